"""Checking a plan."""

import os
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any, TypeAlias

from . import _arguments as checked
from ._containers import has_default_index, is_collection, is_frame, is_missing, is_series, keyed, several
from ._errors import InputError, warn
from ._instance import Instance
from ._names import Naming
from ._read import unpack
from ._solve import Answer
from ._workflow import Workflow, numbered

GivenPlan: TypeAlias = Mapping[Any, Any] | Iterable[Any] | Answer | checked.PathLike | None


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


def check(instance: Instance | Workflow, plan: GivenPlan, *, partial: bool = False) -> list[Violation]:
    """Everything that is wrong with a plan. The plan is valid if the list is empty.

    The plan is a dict or Series from steps to users, the users in step order, or an `Answer`. It may also be a text
    such as `"s1: u7\\ns2: u3"`, or the `Path` of a file with one. A plan that lacks a step raises `InputError`, unless
    it is `partial`. The list then has what is broken whoever takes the other steps.
    """
    problem, names = numbered(instance)
    return violations(problem, names, users_by_step(plan, problem, names, partial))


def violations(instance: Instance, names: Naming, users: dict[int, int]) -> list[Violation]:
    unauthorised, broken = instance._model.violations(list(users.items()))
    found = []
    for step in unauthorised:
        user = users[step]
        sentence = f"{names.user_text(user)} is not authorised for {names.step_text(step)}"
        found.append(Violation(sentence, instance._line_of_user(user), names.step(step), names.user(user)))
    for position in broken:
        sentence = names.native.sentence(instance._model, position)
        found.append(Violation(sentence, instance._line_of_constraint(position), position=position))
    return found


def users_by_step(given: object, instance: Instance, names: Naming, partial: bool) -> dict[int, int]:
    """A plan in any form, by the numbers of its steps and users."""
    plan = given.plan if isinstance(given, Answer) else given
    if plan is None:
        raise InputError("there is no plan to check: only an answer whose verdict is `sat` has one")
    if isinstance(plan, str):
        return read_plan(plan.encode(errors="replace"), instance, names, partial)
    if isinstance(plan, os.PathLike):
        path = checked.path("plan", plan)
        content = unpack(path)
        try:
            return read_plan(content, instance, names, partial)
        except InputError as error:
            raise InputError(f"{path}, {error}") from None
    if (by_step := keyed_by_step(plan, instance.k, names)) is not None:
        return from_mapping(by_step, instance.k, names, partial)
    is_table = is_frame(plan) and len(getattr(plan, "columns", ())) != 1
    if not is_collection(plan) or isinstance(plan, Set) or is_table:
        raise checked.wrong("plan", "a dict from steps to users, or a list of users in step order", plan)
    users = several(plan)
    if len(users) != instance.k:
        raise InputError(f"the plan has {len(users)} users, but there are {instance.k} steps")
    return from_mapping({names.step(step): user for step, user in enumerate(users, 1)}, instance.k, names, partial)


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


def read_plan(content: bytes, instance: Instance, names: Naming, partial: bool) -> dict[int, int]:
    if partial:
        return dict(names.native.read_partial_plan(instance._model, content))
    return dict(enumerate(names.native.read_plan(instance._model, content), 1))


def from_mapping(plan: Mapping[object, object], k: int, names: Naming, partial: bool) -> dict[int, int]:
    taken = {step: user for step, user in plan.items() if not (partial and (user is None or is_missing(user)))}
    users = {names.step_number(step): names.user_number(user) for step, user in taken.items()}
    steps = range(1, k + 1)
    for step in users:
        if step not in steps:
            raise InputError(f"there is no step {step}: steps are numbered from 1 to {k}")
    for step in steps:
        if step not in users and not partial:
            raise InputError(f"{names.step_text(step)} has no user")
    return users
