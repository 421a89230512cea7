"""Why an instance has no valid plan."""

from dataclasses import dataclass, field
from html import escape
from typing import Any

from . import _arguments as checked
from . import _native
from ._instance import Instance
from ._solve import Verdict
from ._workflow import Workflow, numbered


@dataclass(frozen=True)
class Shortage:
    """Some steps need more different users than may do them. It prints as a sentence."""

    steps: list[Any]
    needed: int
    users: list[Any]
    _sentence: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._sentence


@dataclass(frozen=True)
class Explanation:
    """Why there is no plan: steps that nobody may do, or else constraints that conflict. It prints as a paragraph."""

    verdict: Verdict
    steps: list[Any]
    """The steps that nobody may do."""
    constraints: list[str]
    """Each conflicting constraint as a sentence."""
    positions: list[int]
    """Their indices among the `constraints` of the instance or workflow."""
    lines: list[int]
    """Their lines, if the instance was read."""
    minimal: bool
    """Whether the others can hold without any one of them. Other and smaller conflicts may exist."""
    _heading: str = field(repr=False, compare=False)
    shortage: Shortage | None = None
    """If the conflict comes down to too few people."""

    def __str__(self) -> str:
        places = [f"line {line}: " for line in self.lines] or [""] * len(self.constraints)
        sentences = [place + sentence for place, sentence in zip(places, self.constraints, strict=True)]
        return "\n  ".join([self._heading, *sentences]) + (f"\n{self.shortage}" if self.shortage else "")

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{escape(str(self))}</pre>'


def explain(
    instance: Instance | Workflow, *, time_limit: checked.Duration | None = None, jobs: checked.Whole = 1
) -> Explanation:
    """Finds a minimal set of conflicting constraints with the native solver. The time limit covers the whole search."""
    problem, names = numbered(instance)
    seconds = checked.time_limit(time_limit)
    verdict, steps, positions, minimal = _native.explain(problem._model, seconds, checked.jobs(jobs))
    shortage = None
    if minimal and positions and (found := _native.shortage(problem._model, names.native, positions)):
        crowded, needed, users, sentence = found
        shortage = Shortage(list(map(names.step, crowded)), needed, list(map(names.user, users)), sentence)
    return Explanation(
        verdict=verdict,
        steps=[names.step(step) for step in steps],
        constraints=[names.native.sentence(problem._model, position) for position in positions],
        positions=positions,
        lines=[line for line in map(problem._line_of_constraint, positions) if line is not None],
        minimal=minimal,
        _heading=heading(verdict, list(map(names.step_text, steps)), len(positions), minimal),
        shortage=shortage,
    )


def heading(verdict: Verdict, steps: list[str], conflicting: int, minimal: bool) -> str:
    if verdict == "sat":
        return "There is a valid plan, so nothing conflicts."
    if verdict == "unknown":
        return "Time ran out."
    if steps:
        return f"Nobody is authorised for {', '.join(steps)}."
    if not minimal:
        return "These constraints conflict. Time ran out, so some may not be needed:"
    if conflicting == 1:
        return "With these authorisations, this constraint cannot hold:"
    return f"With these authorisations, these {conflicting} constraints conflict. Without any one, the others can hold:"
