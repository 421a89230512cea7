"""What people ask of a real workflow, beyond whether it has a plan.

Under a time limit each gives its best answer so far, whose `final` is false. After Ctrl-C that is the `answer` of the
`KeyboardInterrupt`.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

from . import _arguments as checked
from . import _native
from ._check import GivenPlan, users_by_step, violations
from ._containers import several
from ._errors import InputError, unless_interrupted
from ._instance import Instance
from ._names import Naming
from ._solve import Verdict
from ._workflow import Workflow, numbered


@dataclass(frozen=True, kw_only=True)
class Findings:
    """It prints as a paragraph. Two are equal whatever their times."""

    final: bool
    """Whether more time would change nothing."""
    solve_seconds: float = field(compare=False)
    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{escape(self._text)}</pre>'


@dataclass(frozen=True)
class Repair(Findings):
    """The cheapest repair that was found."""

    verdict: Literal["optimal", "feasible", "impossible", "unknown"]
    cost: float | None
    lower_bound: float | None
    plan: dict[Any, Any] | None
    """It is valid but for the waivers and grants."""
    waived: list[str]
    """Each constraint that the plan breaks, as a sentence."""
    positions: list[int]
    """Their indices among the `constraints` of the instance or workflow."""
    granted: list[dict[str, Any]]
    """Each `step` that goes to a `user` who is not authorised for it."""


@dataclass(frozen=True)
class Resilience(Findings):
    """Who can be away."""

    verdict: Verdict
    """With everyone there."""
    absences: int | None
    """Any so many users can be away. It is a lower bound if the answer is not final."""
    blocking: list[Any] | None
    """A smallest set of users whose absence leaves no plan, if it has at most `absent` members."""
    indispensable: list[Any]
    """Those whose absence alone leaves no plan."""


@dataclass(frozen=True)
class Options(Findings):
    """Who can still take each step."""

    verdict: Verdict
    """Whether any valid plan agrees with the given steps."""
    options: dict[Any, list[Any]]
    """For each step, the users who have it in such a plan."""
    undecided: dict[Any, list[Any]]
    """For each step, those who were neither confirmed nor ruled out in time."""


def repair(
    instance: Instance | Workflow,
    *,
    allow: str | Iterable[str] = ("waive", "grant"),
    time_limit: checked.Duration | None = None,
) -> Repair:
    """Finds the plan whose waived constraints and granted steps weigh least. `allow` may name one kind of change."""
    problem, names = numbered(instance)
    words = allow.split(",") if isinstance(allow, str) else several(allow)
    kinds = {_native.choose("kind of change", checked.text("allow", word), ["waive", "grant"]) for word in words}
    weights = names.extras.weights if "waive" in kinds else [math.inf] * problem._model.constraint_count
    grant_cost = names.extras.grant_cost if "grant" in kinds else math.inf
    found, seconds, interruption = _native.repair(problem._model, (weights, grant_cost), checked.time_limit(time_limit))
    users = found["plan"]
    waived = [names.native.sentence(problem._model, position) for position in found["waived"]]
    granted = [(step, users[step - 1]) for step in found["granted"]]
    changes = [f"waive {sentence}" for sentence in waived]
    changes += [f"grant {names.step_text(step)} to {names.user_text(user)}" for step, user in granted]
    answer = Repair(
        verdict=found["verdict"],
        cost=found["cost"],
        lower_bound=found["lower_bound"],
        plan=None if users is None else names.plan(users),
        waived=waived,
        positions=found["waived"],
        granted=[{"step": names.step(step), "user": names.user(user)} for step, user in granted],
        final=found["verdict"] in ("optimal", "impossible"),
        solve_seconds=seconds,
        _text="\n  ".join([found["heading"], *changes]),
    )
    return unless_interrupted(answer, interruption)


def resilience(
    instance: Instance | Workflow, absent: checked.Whole = 3, *, time_limit: checked.Duration | None = None
) -> Resilience:
    """Finds whether any `absent` users can leave before the workflow starts, and else the fewest who cannot."""
    problem, names = numbered(instance)
    most = checked.whole("absent", absent)
    found, seconds, interruption = _native.resilience(problem._model, most, checked.time_limit(time_limit))
    blocking = found["blocking"]
    lines = [f"blocking: {listed(blocking, names)}"] if blocking else []
    lines += [] if found["absences"] is None else [f"indispensable: {listed(found['indispensable'], names)}"]
    answer = Resilience(
        verdict=found["verdict"],
        absences=found["absences"],
        blocking=None if blocking is None else list(map(names.user, blocking)),
        indispensable=list(map(names.user, found["indispensable"])),
        final=found["is_final"],
        solve_seconds=seconds,
        _text="\n  ".join([found["heading"], *lines]),
    )
    return unless_interrupted(answer, interruption)


def options(
    instance: Instance | Workflow, given: GivenPlan = None, *, time_limit: checked.Duration | None = None
) -> Options:
    """Finds who has each step in some valid plan that agrees with a half-done one, which is given as `check` takes it.

    Given steps that break an authorisation or a constraint already raise `InputError`.
    """
    problem, names = numbered(instance)
    users = {} if given is None else users_by_step(given, problem, names, partial=True)
    if users and (broken := violations(problem, names, users)):
        raise InputError(f"the given steps are invalid already: {broken[0]}")
    found, seconds, interruption = _native.options(problem._model, list(users.items()), checked.time_limit(time_limit))

    def by_step(key: str) -> dict[Any, list[Any]]:
        return {names.step(step): list(map(names.user, each)) for step, each in enumerate(found[key], 1)}

    lines = [
        f"{names.step_text(step)}: {listed(sure, names)}" + (f" (undecided: {listed(rest, names)})" if rest else "")
        for step, (sure, rest) in enumerate(zip(found["options"], found["undecided"], strict=True), 1)
    ]
    answer = Options(
        verdict=found["verdict"],
        options=by_step("options"),
        undecided=by_step("undecided"),
        final=found["is_final"],
        solve_seconds=seconds,
        _text="\n  ".join([found["heading"], *(lines if found["verdict"] == "sat" else [])]),
    )
    return unless_interrupted(answer, interruption)


def listed(users: list[int], names: Naming) -> str:
    return ", ".join(map(names.user_text, users)) or "nobody"
