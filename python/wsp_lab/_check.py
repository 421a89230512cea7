"""Checking a plan."""

import os
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

from . import _arguments as checked
from ._containers import has_default_index, is_collection, is_frame, is_series, keyed, several
from ._errors import InputError, warn
from ._instance import Instance, unpack
from ._names import Naming
from ._solve import Answer
from ._workflow import Workflow, numbered


@dataclass(frozen=True)
class Violation:
    """One reason why a plan is not valid. It prints as a sentence."""

    sentence: str
    line: int | None = None
    """The line of the authorisation or constraint, if the instance was read."""
    step: Any = None
    """A step whose `user` is not authorised for it."""
    user: Any = None
    position: int | None = None
    """The index among `constraints` of a constraint that does not hold."""

    def __str__(self) -> str:
        return self.sentence if self.line is None else f"line {self.line}: {self.sentence}"

    def __repr__(self) -> str:
        return f"<Violation: {self}>"


def check(
    instance: Instance | Workflow, plan: Mapping[Any, Any] | Iterable[Any] | Answer | checked.PathLike | None
) -> list[Violation]:
    """Everything that is wrong with a plan. The plan is valid if the list is empty.

    The plan is a dict or Series from steps to users, the users in step order, or an `Answer`. It may also be a text
    such as `"s1: u7\\ns2: u3"`, or the `Path` of a file with one. A plan that lacks a step raises `InputError`.
    """
    problem, names = numbered(instance)
    users = users_in_step_order(plan.plan if isinstance(plan, Answer) else plan, problem, names)
    unauthorised, broken = problem._model.violations(users)
    violations = []
    for step in unauthorised:
        user = users[step - 1]
        sentence = names.words(f"u{user} is not authorised for s{step}")
        violations.append(Violation(sentence, problem._line_of_user(user), names.step(step), names.user(user)))
    for position in broken:
        sentence = names.words(problem._model.sentence(position))
        violations.append(Violation(sentence, problem._line_of_constraint(position), position=position))
    return violations


def users_in_step_order(plan: object, instance: Instance, names: Naming) -> list[int]:
    if plan is None:
        raise InputError("there is no plan to check: only an answer whose verdict is `sat` has one")
    if isinstance(plan, str):
        return instance._model.read_plan(plan.encode(errors="replace"))
    if isinstance(plan, os.PathLike):
        return read_plan_file(checked.path("plan", plan), instance)
    if (by_step := keyed_by_step(plan, instance.k, names)) is not None:
        return from_mapping(by_step, instance.k, names)
    is_table = is_frame(plan) and len(getattr(plan, "columns", ())) != 1
    if is_collection(plan) and not isinstance(plan, Set) and not is_table:
        return [names.user_number(user) for user in several(plan)]
    raise checked.wrong("plan", "a dict from steps to users, or a list of users in step order", plan)


def keyed_by_step(plan: Any, k: int, names: Naming) -> dict[Any, Any] | None:  # noqa: ANN401
    """The plan as a dict, unless it is a sequence."""
    if isinstance(plan, Mapping | list):
        return keyed(plan)
    steps = [names.step(number) for number in range(1, k + 1)]
    if is_frame(plan) and plan.shape[1] == 1 and plan.columns[0] not in steps:
        plan = plan[plan.columns[0]]
    if isinstance(plan, tuple) and set(steps).isdisjoint(getattr(plan, "_fields", ())):
        return None
    if is_series(plan) and has_default_index(plan):
        if set(steps) != set(range(k)) or steps == list(range(k)):
            return None
        if type(plan.index).__name__ == "RangeIndex":
            warn("the Series has the default index, so it is read in step order: give a dict to name the steps")
            return None
    return keyed(plan)


def read_plan_file(path: str, instance: Instance) -> list[int]:
    content = unpack(path)
    try:
        return instance._model.read_plan(content)
    except InputError as error:
        raise InputError(f"{path}, {error}") from None


def from_mapping(plan: Mapping[object, object], k: int, names: Naming) -> list[int]:
    users = {names.step_number(step): names.user_number(user) for step, user in plan.items()}
    steps = range(1, k + 1)
    for step in users:
        if step not in steps:
            raise InputError(f"there is no step {step}: steps are numbered from 1 to {k}")
    for step in steps:
        if step not in users:
            raise InputError(names.words(f"s{step} has no user"))
    return [users[step] for step in steps]
