"""The attributes of a workflow's users."""

from collections.abc import Hashable

from . import _arguments as checked
from . import _native
from ._containers import is_collection, is_missing, keyed, scalar, several
from ._errors import InputError
from ._names import NameList


class Attributes:
    """By its name, each attribute's values by the number of the user."""

    def __init__(self, values: dict[str, dict[int, str]] | None = None) -> None:
        self.values = values or {}

    def name_like(self, name: str) -> str | None:
        return next((known for known in self.values if known.lower() == name.lower()), None)

    def known(self, name: object) -> str:
        """The name as it was first spelt."""
        typed = checked.text("by", name)
        if not self.values:
            raise InputError(f"unknown attribute {typed!r}: give it with `attribute` first")
        return self.name_like(typed) or _native.choose("attribute", typed, list(self.values))

    def update(self, name: object, values: object, users: NameList) -> str:
        """Sets some users' values, and gives the attribute's name."""
        typed = checked.text("name", name)
        texts = {users.number(user): as_text(user, value) for user, value in by_user(values, users).items()}
        known = self.name_like(typed) or typed
        self.values.setdefault(known, {}).update(texts)
        return known

    def in_user_order(self, users: NameList) -> list[tuple[str, list[str]]]:
        numbers = range(1, len(users.names) + 1)
        for name, values in self.values.items():
            if lacking := [users.names[number - 1] for number in numbers if number not in values]:
                raise InputError(f"the user {lacking[0]!r} has no value of the attribute {name!r}")
        return [(name, [values[number] for number in numbers]) for name, values in self.values.items()]


def by_user(values: object, users: NameList) -> dict[Hashable, object]:
    if (pairs := keyed(values)) is not None:
        return pairs
    if is_collection(values) and not isinstance(values, set | frozenset):
        listed = several(values)
        if len(listed) == len(users.names):
            return dict(zip(users.names, listed, strict=True))
    raise checked.wrong("values", "a dict from users to values, or a list with a value for each user", values)


def as_text(user: Hashable, value: object) -> str:
    value = scalar(value)
    if value is None or is_missing(value) or is_collection(value):
        raise checked.wrong(f"the value of {user!r}", "a text or a number", value)
    return str(value)
