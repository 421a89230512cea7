"""The methods that add constraints to a workflow."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, SupportsFloat, TypeAlias

from . import _arguments as checked
from . import _html, _native
from ._attributes import Attributes
from ._containers import is_collection, is_frame, is_series, keyed, rows_of, several
from ._errors import InputError, warn
from ._groups import listed
from ._instance import Lines
from ._names import Extras, NameList, UserList

Group: TypeAlias = Iterable[Hashable]
"""Some steps or some users. A lone name stands for itself, and a dict or Series of Booleans for its true keys."""

Weight: TypeAlias = SupportsFloat | str
"""What a repair pays for a change: a number, or `"hard"` for one that it never makes."""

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


class Constraints:
    """The part of a `Workflow` that takes constraints by name and keeps them by number."""

    _steps: NameList
    _users: UserList
    _attributes: Attributes
    _constraints: list[NumberedConstraint]
    _extras: Extras
    _lines: Lines | None

    def separate(
        self, *steps: Hashable | Group, by: str | None = None, name: str | None = None, weight: Weight = 1
    ) -> None:
        """Separation of duty: the steps all go to different users, or to different classes `by` an attribute."""
        self._add("sod", name, weight, steps=self._scope(steps[0] if len(steps) == 1 else steps, least=2), by=by)

    def bind(
        self, *steps: Hashable | Group, by: str | None = None, name: str | None = None, weight: Weight = 1
    ) -> None:
        """Binding of duty: the steps go to one user, or to one class `by` an attribute."""
        self._add("bod", name, weight, steps=self._scope(steps[0] if len(steps) == 1 else steps, least=2), by=by)

    def at_most(
        self, limit: checked.Whole, steps: Group, *, by: str | None = None, name: str | None = None, weight: Weight = 1
    ) -> None:
        """The steps go to at most `limit` different users, or classes `by` an attribute."""
        self._add("at-most", name, weight, limit=as_limit(limit), steps=self._scope(steps), by=by)

    def at_least(
        self, limit: checked.Whole, steps: Group, *, by: str | None = None, name: str | None = None, weight: Weight = 1
    ) -> None:
        """The steps go to at least `limit` different users, or classes `by` an attribute."""
        self._add("at-least", name, weight, limit=as_limit(limit), steps=self._scope(steps), by=by)

    def senior(
        self, senior: Hashable, junior: Hashable, by: str, *, name: str | None = None, weight: Weight = 1
    ) -> None:
        """The user of the step `senior` has a greater value than the user of `junior`, of an attribute of numbers."""
        values = list(self._attributes.values[self._attributes.known(by)].values())
        # This refuses words.
        trial = NumberedConstraint("senior", None, [1, 1], [], [], by)
        _native.build(max(len(values), 1), [[]], [(by, values or ["0"])], [trial])
        self._add("senior", name, weight, steps=self._scope([senior, junior]), by=by)

    def super_user_at_least(
        self, limit: checked.Whole, steps: Group, super_users: Group, *, name: str | None = None, weight: Weight = 1
    ) -> None:
        """The steps go to more than `limit` different users, or else only to super users."""
        self._add("sual", name, weight, limit=as_limit(limit), steps=self._scope(steps), user_sets=[super_users])

    def one_team(self, steps: Group, teams: Iterable[Group], *, name: str | None = None, weight: Weight = 1) -> None:
        """The steps all go to members of one of the teams, which may overlap."""
        by_name = None if is_series(teams) or is_frame(teams) else keyed(teams)
        given = several(teams if by_name is None else by_name.values())
        if not given or not all(map(is_collection, given)):
            raise checked.wrong("teams", "a list of one or more lists of users", teams)
        self._add("wl", name, weight, steps=self._scope(steps), user_sets=given)

    def assignment_dependent(
        self,
        first: Hashable,
        second: Hashable,
        if_users: Group,
        then_users: Group,
        *,
        name: str | None = None,
        weight: Weight = 1,
    ) -> None:
        """If `first` goes to one of `if_users`, then `second` goes to one of `then_users`."""
        steps = [self._steps.number(first), self._steps.number(second)]
        self._add("ada", name, weight, steps=steps, user_sets=[if_users, then_users])

    def capacity(self, user: Hashable, limit: checked.Whole, *, name: str | None = None, weight: Weight = 1) -> None:
        """The user does at most `limit` steps."""
        self._add("capacity", name, weight, limit=as_limit(limit), steps=[], user_sets=[[user]])

    def any_of(
        self,
        options: Iterable[Mapping[Any, Group]],
        *,
        when: Iterable[Mapping[str, Any]] = (),
        name: str | None = None,
        weight: Weight = 1,
    ) -> None:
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
        self._append(NumberedConstraint("any-of", None, [], [], functions, None, conditions), name, weight)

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
        name: str | None,
        weight: Weight,
        *,
        steps: list[int],
        limit: int | None = None,
        user_sets: Iterable[object] = (),
        by: object = None,
    ) -> None:
        attribute = None if by is None else self._attributes.known(by)
        sets = [self._user_set(users) for users in user_sets]
        if attribute is not None and "" in self._attributes.values[attribute].values():
            warn(f"some users' value of {attribute!r} is empty, and they count as one class")
        self._append(NumberedConstraint(type, limit, steps, sets, [], attribute), name, weight)

    def _append(self, constraint: NumberedConstraint, name: str | None, weight: Weight) -> None:
        text = None if name is None else checked.text("name", name)
        self._extras.weights.append(checked.weight("weight", weight))
        self._extras.constraint_names.append(text)
        self._constraints.append(constraint)
        self._lines = None


def as_limit(value: object) -> int:
    return checked.whole("limit", value, 0, LARGEST_LIMIT)
