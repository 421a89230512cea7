"""What users call steps and users: numbers for an `Instance`, and names for a `Workflow`."""

import re
import reprlib
import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from . import _arguments as checked
from . import _native
from ._containers import is_missing
from ._errors import InputError, warn

MOST_CHOICES_LISTED = 12
# Unicode does not take these apart into a letter and an accent.
PLAIN_LETTERS = str.maketrans("øłđħ\N{LATIN SMALL LETTER DOTLESS I}", "oldhi")
# A gap between digits counts, since `1 12` is not `11 2`.
GAPS = re.compile(r"(?<=[^\d\s_-])[\s_-]+|[\s_-]+(?=[^\d\s_-])|^\s+|\s+$")


def spelt(name: object) -> str:
    return str(name).encode(errors="replace").decode()


def folded(name: object) -> str:
    """A name without its case, spacing, accents and invisible characters."""
    letters = unicodedata.normalize("NFKD", str(name)).casefold()
    if not letters.isascii():
        kept = (each for each in letters if not unicodedata.combining(each) and unicodedata.category(each) != "Cf")
        letters = "".join(kept).translate(PLAIN_LETTERS)
    return " ".join(GAPS.sub("", letters).split())


class NameList:
    """The names of a workflow's steps or of its users, numbered from 1 as they come."""

    def __init__(self, what: str, names: Sequence[Hashable] = ()) -> None:
        self.what = what
        self.names: list[Hashable] = []
        self.numbers: dict[Hashable, int] = {}
        for name in names:
            if name in self:
                raise InputError(f"the {what} {name!r} is listed twice")
            self.add(name)

    def __contains__(self, name: object) -> bool:
        try:
            return name in self.numbers
        except TypeError:
            raise checked.wrong(f"a {self.what}'s name", "a text, or another hashable value", name) from None

    def add(self, name: Hashable) -> int:
        """The name's number, which is a new one if the name is."""
        if name not in self:
            self.names.append(name)
            self.numbers[name] = len(self.names)
        return self.numbers[name]

    def number(self, name: object) -> int:
        if name not in self:
            raise self.unknown(name)
        return self.numbers[name]

    def unknown(self, name: object) -> InputError:
        by_spelling = {spelt(known): known for known in self.names}
        nearest = _native.nearest(spelt(name), list(by_spelling))
        sentences = [f"unknown {self.what} {reprlib.repr(name)}."]
        if nearest is not None:
            sentences.append(f"Did you mean {by_spelling[nearest]!r}?")
        if 0 < len(self.names) <= MOST_CHOICES_LISTED:
            sentences.append(f"The {self.what}s are {', '.join(map(repr, self.names))}.")
        if self.what == "user":
            sentences.append("A user is known once it is authorised.")
        return InputError(" ".join(sentences))


class UserList(NameList):
    """A workflow's users, who may also come one by one. The first `listed` were given at its start."""

    def __init__(self, names: Sequence[Hashable], listed: int) -> None:
        self.listed = listed
        self.by_folded_name: dict[str, Hashable] = {}
        super().__init__("user", names)

    def add(self, name: Hashable) -> int:
        if name not in self:
            self.by_folded_name.setdefault(folded(name), name)
        return super().add(name)

    def warn_if_doubtful(self, name: Hashable) -> None:
        """A slip in a name makes a second person, who can turn unsat into sat."""
        if name in self:
            return
        advice = "If they are two people, list both in `users`"
        if name is not None and is_missing(name):
            warn(f"{name!r} becomes a new user, but looks like an empty cell")
        elif (key := folded(name)) in self.by_folded_name:
            warn(f"{name!r} becomes a new user, but looks like {self.by_folded_name[key]!r}. {advice}")
        elif isinstance(name, str) and self.listed:
            by_spelling = {spelt(known): known for known in self.names[: self.listed]}
            if (near := _native.nearest(spelt(name), list(by_spelling))) is not None:
                warn(
                    f"{name!r} is not in `users`, and becomes a new user. Did you mean {by_spelling[near]!r}? {advice}"
                )


@dataclass
class Extras:
    """What a workflow has beside its instance and the names of its steps and users. Hard weights are infinite."""

    constraint_names: list[str | None] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)
    grant_cost: float = 1
    roles: list[tuple[str, list[int], list[int]]] = field(default_factory=list)
    """Each with the numbers of its steps and of its members."""


class Naming:
    """Steps and users as their own numbers."""

    extras = Extras()

    @cached_property
    def native(self) -> _native.Names:
        """The library's names, which make the sentences and read the plans."""
        return _native.Names([], [], [], [])

    def step(self, number: int) -> Any:  # noqa: ANN401
        return number

    def user(self, number: int) -> Any:  # noqa: ANN401
        return number

    def step_text(self, number: int) -> str:
        return f"s{number}"

    def user_text(self, number: int) -> str:
        return f"u{number}"

    def step_number(self, step: object) -> int:
        return checked.whole("a step", step)

    def user_number(self, user: object) -> int:
        return checked.whole("a user", user)

    def plan(self, users: list[int]) -> dict[Any, Any]:
        return dict(enumerate(users, 1))


NUMBERS = Naming()


class Names(Naming):
    """Steps and users by a workflow's names, which need not be texts."""

    def __init__(self, steps: NameList, users: NameList, extras: Extras) -> None:
        self.steps = steps
        self.users = users
        self.extras = extras

    @cached_property
    def native(self) -> _native.Names:
        steps, users = ([spelt(name) for name in each.names] for each in [self.steps, self.users])
        return _native.Names(steps, users, self.extras.constraint_names, self.extras.roles)

    def step(self, number: int) -> Hashable:
        return self.steps.names[number - 1]

    def user(self, number: int) -> Hashable:
        return self.users.names[number - 1]

    def step_text(self, number: int) -> str:
        return str(self.step(number))

    def user_text(self, number: int) -> str:
        return str(self.user(number))

    def step_number(self, step: object) -> int:
        return self.steps.number(step)

    def user_number(self, user: object) -> int:
        return self.users.number(user)

    def plan(self, users: list[int]) -> dict[Any, Any]:
        return dict(zip(self.steps.names, map(self.user, users), strict=True))
