"""A workflow with names in place of numbers."""

import copy
import dataclasses
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from . import _arguments as checked
from . import _html, _native
from ._attributes import Attributes
from ._constraints import Constraints, Group, NumberedConstraint, Weight
from ._errors import InputError, warn
from ._groups import declared, listed
from ._instance import Instance
from ._names import NUMBERS, Extras, NameList, Names, Naming, UserList, spelt


class Workflow(Constraints):
    """Steps, users and constraints by name. A user may do only what `authorise` has granted.

    Every function that takes an `Instance` takes it too, and answers in its names. A name is a text or any other
    hashable value. A constraint may name only users who have been authorised or are listed in `users`. It may have a
    `name` of its own, and a `weight`, which is what `repair` pays to waive it.
    """

    def __init__(self, steps: Group, users: Group = (), *, grant_cost: Weight = 1) -> None:
        self._steps = NameList("step", declared(steps))
        listed_users = declared(users)
        self._users = UserList(listed_users, len(listed_users))
        self._authorised: list[set[int]] = [set() for _ in self._steps.names]
        self._attributes = Attributes()
        self._constraints = []
        self._extras = Extras(grant_cost=checked.weight("grant_cost", grant_cost))
        self._lines = None
        # This refuses too few or too many steps.
        self.to_instance()

    @property
    def steps(self) -> list[Any]:
        """The steps, in the order of their numbers in `to_instance`."""
        return list(self._steps.names)

    @property
    def users(self) -> list[Any]:
        """The users, in the order of their numbers in `to_instance`."""
        return list(self._users.names)

    @property
    def constraints(self) -> list[str]:
        """Each constraint as a sentence, in the order in which they were added."""
        instance, names = numbered(self)
        return [names.native.sentence(instance._model, position) for position in range(len(self._constraints))]

    @property
    def grant_cost(self) -> float:
        """What `repair` pays for each step that goes to an unauthorised user. It is infinite if that is never done."""
        return self._extras.grant_cost

    @grant_cost.setter
    def grant_cost(self, weight: Weight) -> None:
        self._extras.grant_cost = checked.weight("grant_cost", weight)

    @property
    def roles(self) -> dict[str, list[Any]]:
        """The members of each role that its file has declared."""
        return {name: [self._users.names[user - 1] for user in members] for name, _, members in self._extras.roles}

    def authorised(self, step: Hashable) -> list[Any]:
        """The users who may do a step."""
        return [self._users.names[user - 1] for user in sorted(self._authorised[self._steps.number(step) - 1])]

    def authorise(self, user: Hashable, steps: Group) -> None:
        """Lets a user do these steps, beside any that were granted before.

        A new user whose name looks like a slip for a known one gives a warning.
        """
        granted = [self._steps.number(step) for step in listed(steps, self._steps)]
        self._users.warn_if_doubtful(user)
        number = self._users.add(user)
        self._lines = None
        for step in granted:
            self._authorised[step - 1].add(number)

    authorize = authorise

    def attribute(self, name: str, values: Mapping[Any, object] | Iterable[object]) -> None:
        """Gives users their values of an attribute, such as a department. In the end, each user needs one.

        The users with one value form a class. Numbers are compared as numbers, and texts as they are written.
        """
        known = self._attributes.update(name, values, self._users)
        if doubt := _native.doubt_about_values(known, list(self._attributes.values[known].values())):
            warn(doubt)

    def copy(self) -> "Workflow":
        """A workflow that can be changed without changing this one."""
        # The names themselves are shared, since a copy of one need not equal it.
        return copy.deepcopy(self, {id(name): name for name in self._steps.names + self._users.names})

    __copy__ = copy

    def to_instance(self) -> Instance:
        """The workflow with its steps and users numbered from 1, in the order of `steps` and `users`."""
        # An instance needs a user. One who may do nothing changes no answer.
        users = max(len(self._users.names), 1)
        attributes = self._attributes.in_user_order(self._users) if self._users.names else []
        model = _native.build(users, [list(users) for users in self._authorised], attributes, self._constraints)
        return Instance(model, lines=self._lines)

    def to_text(self, format: str = "matrix") -> str:
        """The text of `to_instance()`, for other solvers, or with `yaml` that of a workflow file, which has the names.

        A file has each name as text, so two that would be the same there are refused.
        """
        instance, names = numbered(self)
        if not checked.is_yaml(format):
            return instance.to_text(format)
        for name in self._steps.names + self._users.names:
            if spelt(name) != str(name):
                raise InputError(f"the name {name!r} is not Unicode text, so a file cannot hold it")
        return names.native.yaml(instance._model, (self._extras.weights, self.grant_cost))

    def save(self, path: checked.PathLike, format: str = "yaml") -> None:
        """Writes `to_text(format)` to a file. `read` gives the workflow back, and every command takes the file."""
        checked.write(path, self.to_text(format).encode())

    def _content(self) -> dict[str, Any]:
        constraints = [(*constraint[:-1], list(constraint.when)) for constraint in self._constraints]
        content = {"steps": self.steps, "users": self.users, "authorised": self._authorised, "rules": constraints}
        return {**content, "attributes": self._attributes.values, "extras": dataclasses.asdict(self._extras)}

    def __getstate__(self) -> dict[str, Any]:
        return {**self._content(), "listed_users": self._users.listed}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._steps = NameList("step", state["steps"])
        self._users = UserList(state["users"], state.get("listed_users", 0))
        self._authorised = state["authorised"]
        self._attributes = Attributes(state.get("attributes"))
        self._constraints = [NumberedConstraint(*constraint) for constraint in state["rules"]]
        self._extras = Extras(**state["extras"]) if "extras" in state else plain_extras(len(self._constraints))
        self._lines = None

    def __eq__(self, other: object) -> bool:
        return self._content() == other._content() if isinstance(other, Workflow) else NotImplemented

    def _sizes(self) -> str:
        counts = {"step": len(self._steps.names), "user": len(self._users.names), "constraint": len(self._constraints)}
        return "Workflow of " + ", ".join(_html.counted(count, noun) for noun, count in counts.items())

    def _rights(self) -> list[tuple[Hashable, str]]:
        return [(step, ", ".join(map(str, self.authorised(step))) or "nobody") for step in self._steps.names]

    def __repr__(self) -> str:
        return f"<{self._sizes()}>"

    def __str__(self) -> str:
        lines = [f"{step} may go to {users}" for step, users in self._rights()] + self.constraints
        return "\n  ".join([self._sizes(), *lines])

    def _repr_html_(self) -> str:
        rights = _html.table(self._sizes(), ["step", "may go to"], self._rights())
        return rights + _html.table("", ["constraint"], [[sentence] for sentence in self.constraints])


def plain_extras(constraints: int) -> Extras:
    return Extras([None] * constraints, [1] * constraints)


def from_instance(instance: Instance, parts: _native.WorkflowParts | None = None) -> Workflow:
    """Without the parts of a workflow file, steps and users are named by their numbers."""
    steps, users = range(1, instance.k + 1), range(1, instance.n + 1)
    if parts is None:
        workflow = Workflow(steps, users)
        workflow._extras = plain_extras(instance._model.constraint_count)
    else:
        workflow = Workflow(parts.steps, parts.users)
        workflow._extras = Extras(parts.constraints, *parts.weights, parts.roles)
        workflow._lines = instance._lines
    workflow._authorised = [set(instance.authorised(step)) for step in steps]
    workflow._attributes = Attributes(
        {name: dict(enumerate(values, 1)) for name, values in instance.attributes.items()}
    )
    model = instance._model
    workflow._constraints = [NumberedConstraint(*model.constraint(at)) for at in range(model.constraint_count)]
    return workflow


def numbered(problem: object) -> tuple[Instance, Naming]:
    """The instance behind an `Instance` or a `Workflow`, and what its owner calls its steps and users."""
    if isinstance(problem, Instance):
        return problem, NUMBERS
    if isinstance(problem, Workflow):
        return problem.to_instance(), Names(problem._steps, problem._users, problem._extras)
    raise checked.wrong("instance", "a Workflow, or an Instance from generate, read or parse", problem)
