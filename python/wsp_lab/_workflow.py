"""A workflow with names in place of numbers."""

import copy
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from . import _arguments as checked
from . import _html, _native
from ._attributes import Attributes
from ._containers import is_collection, is_frame, is_series, keyed, rows_of, several
from ._errors import InputError, warn
from ._groups import declared, listed
from ._instance import Instance
from ._names import NUMBERS, NameList, Names, Naming, UserList

Group: TypeAlias = Iterable[Hashable]
"""Some steps or some users. A lone name stands for itself, and a dict or Series of Booleans for its true keys."""

LARGEST_LIMIT = 10**9


class NumberedConstraint(NamedTuple):
    """A constraint as the extension takes it."""

    type: str
    limit: int | None
    steps: list[int]
    user_sets: list[list[int]]
    options: list[list[tuple[int, list[int]]]]
    by: str | None = None
    when: Sequence[tuple[str, int, list[int]]] = ()


class Workflow:
    """Steps, users and constraints by name. A user may do only what `authorise` has granted.

    `solve`, `check` and `explain` take it in place of an `Instance`, and answer in its names. A name is a text or any
    other hashable value. A constraint may name only users who have been authorised or are listed in `users`.
    """

    def __init__(self, steps: Group, users: Group = ()) -> None:
        self._steps = NameList("step", declared(steps))
        listed_users = declared(users)
        self._users = UserList(listed_users, len(listed_users))
        self._authorised: list[set[int]] = [set() for _ in self._steps.names]
        self._attributes = Attributes()
        self._constraints: list[NumberedConstraint] = []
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
        return [names.words(constraint.sentence) for constraint in instance.constraints]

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

    def separate(self, *steps: Hashable | Group, by: str | None = None) -> None:
        """Separation of duty: the steps all go to different users, or to different classes `by` an attribute."""
        self._add("sod", steps=self._scope(steps[0] if len(steps) == 1 else steps, least=2), by=by)

    def bind(self, *steps: Hashable | Group, by: str | None = None) -> None:
        """Binding of duty: the steps go to one user, or to one class `by` an attribute."""
        self._add("bod", steps=self._scope(steps[0] if len(steps) == 1 else steps, least=2), by=by)

    def at_most(self, limit: checked.Whole, steps: Group, *, by: str | None = None) -> None:
        """The steps go to at most `limit` different users, or classes `by` an attribute."""
        self._add("at-most", limit=as_limit(limit), steps=self._scope(steps), by=by)

    def at_least(self, limit: checked.Whole, steps: Group, *, by: str | None = None) -> None:
        """The steps go to at least `limit` different users, or classes `by` an attribute."""
        self._add("at-least", limit=as_limit(limit), steps=self._scope(steps), by=by)

    def senior(self, senior: Hashable, junior: Hashable, by: str) -> None:
        """The user of the step `senior` has a greater value than the user of `junior`, of an attribute of numbers."""
        values = list(self._attributes.values[self._attributes.known(by)].values())
        # This refuses words.
        trial = NumberedConstraint("senior", None, [1, 1], [], [], by)
        _native.build(max(len(values), 1), [[]], [(by, values or ["0"])], [trial])
        self._add("senior", steps=self._scope([senior, junior]), by=by)

    def super_user_at_least(self, limit: checked.Whole, steps: Group, super_users: Group) -> None:
        """The steps go to more than `limit` different users, or else only to super users."""
        self._add("sual", limit=as_limit(limit), steps=self._scope(steps), user_sets=[super_users])

    def one_team(self, steps: Group, teams: Iterable[Group]) -> None:
        """The steps all go to members of one of the teams, which may overlap."""
        by_name = None if is_series(teams) or is_frame(teams) else keyed(teams)
        given = several(teams if by_name is None else by_name.values())
        if not given or not all(map(is_collection, given)):
            raise checked.wrong("teams", "a list of one or more lists of users", teams)
        self._add("wl", steps=self._scope(steps), user_sets=given)

    def assignment_dependent(self, first: Hashable, second: Hashable, if_users: Group, then_users: Group) -> None:
        """If `first` goes to one of `if_users`, then `second` goes to one of `then_users`."""
        steps = [self._steps.number(first), self._steps.number(second)]
        self._add("ada", steps=steps, user_sets=[if_users, then_users])

    def capacity(self, user: Hashable, limit: checked.Whole) -> None:
        """The user does at most `limit` steps."""
        self._add("capacity", limit=as_limit(limit), steps=[], user_sets=[[user]])

    def any_of(self, options: Iterable[Mapping[Any, Group]], *, when: Iterable[Mapping[str, Any]] = ()) -> None:
        """The plan follows one of the options, each of which maps some steps to the users who may do them.

        With `when`, that is asked only of plans that meet all its conditions on how many users some steps have, such
        as `{"at-most": 1, "steps": ["pay", "audit"]}` or the same with `at-least`. No options then forbid those plans.
        """
        conditions = [self._condition(each) for each in ([when] if isinstance(when, Mapping) else several(when))]
        read = rows_of(options) if is_frame(options) else [keyed(option) for option in several(options)]
        given = [option for option in read if option is not None]
        if not (given or conditions) or len(given) < len(read):
            raise checked.wrong("options", "a list of one or more dicts of steps and their users", options)
        functions = [
            [(self._steps.number(step), self._user_set(users)) for step, users in option.items()] for option in given
        ]
        self._constraints.append(NumberedConstraint("any-of", None, [], [], functions, None, conditions))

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
        return Instance(
            _native.build(users, [list(users) for users in self._authorised], attributes, self._constraints)
        )

    def to_text(self, format: str = "matrix") -> str:
        """The text of `to_instance()`, for the command line and other solvers."""
        return self.to_instance().to_text(format)

    def _scope(self, steps: object, least: int = 1) -> list[int]:
        names = listed(steps, self._steps)
        scope = [self._steps.number(step) for step in NameList("step", names).names]
        if len(scope) < least:
            raise InputError(f"this constraint needs at least {_html.counted(least, 'step')}, but has {len(scope)}")
        return scope

    def _user_set(self, users: object) -> list[int]:
        return sorted({self._users.number(user) for user in listed(users, self._users)})

    def _condition(self, condition: object) -> tuple[str, int, list[int]]:
        pairs = {
            str(key).lower().replace("_", "-").replace(" ", "-"): value
            for key, value in (keyed(condition) or {}).items()
        }
        for bound in ["at-most", "at-least"]:
            if set(pairs) == {bound, "steps"}:
                return bound, as_limit(pairs[bound]), self._scope(pairs["steps"])
        raise checked.wrong("a condition", 'a dict such as {"at-most": 1, "steps": [...]}', condition)

    def _add(
        self,
        type: str,
        *,
        steps: list[int],
        limit: int | None = None,
        user_sets: Iterable[object] = (),
        by: object = None,
    ) -> None:
        attribute = None if by is None else self._attributes.known(by)
        sets = [self._user_set(users) for users in user_sets]
        self._constraints.append(NumberedConstraint(type, limit, steps, sets, [], attribute))

    def _content(self) -> dict[str, Any]:
        constraints = [(*constraint[:-1], list(constraint.when)) for constraint in self._constraints]
        content = {"steps": self.steps, "users": self.users, "authorised": self._authorised, "rules": constraints}
        return {**content, "attributes": self._attributes.values}

    def __getstate__(self) -> dict[str, Any]:
        return {**self._content(), "listed_users": self._users.listed}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._steps = NameList("step", state["steps"])
        self._users = UserList(state["users"], state.get("listed_users", 0))
        self._authorised = state["authorised"]
        self._attributes = Attributes(state.get("attributes"))
        self._constraints = [NumberedConstraint(*constraint) for constraint in state["rules"]]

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


def from_instance(instance: Instance) -> Workflow:
    steps, users = range(1, instance.k + 1), range(1, instance.n + 1)
    workflow = Workflow(steps, users)
    workflow._authorised = [set(instance.authorised(step)) for step in steps]
    workflow._attributes = Attributes(
        {name: dict(enumerate(values, 1)) for name, values in instance.attributes.items()}
    )
    model = instance._model
    workflow._constraints = [NumberedConstraint(*model.constraint(at)) for at in range(model.constraint_count)]
    return workflow


def as_limit(value: object) -> int:
    return checked.whole("limit", value, 0, LARGEST_LIMIT)


def numbered(problem: object) -> tuple[Instance, Naming]:
    """The instance behind an `Instance` or a `Workflow`, and what its owner calls its steps and users."""
    if isinstance(problem, Instance):
        return problem, NUMBERS
    if isinstance(problem, Workflow):
        return problem.to_instance(), Names(problem._steps, problem._users, list(problem._attributes.values))
    raise checked.wrong("instance", "a Workflow, or an Instance from generate, read or parse", problem)
