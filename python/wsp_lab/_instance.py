"""Instances, and reading and writing them."""

import contextlib
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _arguments as checked
from . import _native
from ._errors import InputError
from ._html import counted

if TYPE_CHECKING:
    from ._workflow import Workflow


@dataclass(frozen=True)
class Constraint:
    """One constraint of an instance. It prints as a sentence, and what its type lacks is empty."""

    type: str
    """`sod`, `bod`, `at-most`, `at-least`, `sual`, `wl`, `ada`, `capacity`, `senior` or `any-of`."""
    limit: int | None
    steps: list[int]
    user_sets: list[list[int]]
    """The super users, the teams, the two sets of `ada`, or the one user of `capacity`."""
    options: list[list[tuple[int, list[int]]]]
    """For each option of `any-of`, steps with the users who may do them."""
    sentence: str
    line: int | None = field(compare=False)
    """Its line, if the instance was read."""
    by: str | None = None
    """The attribute whose classes it counts in place of users, or by which its first step is senior to its second."""
    when: Sequence[tuple[str, int, list[int]]] = ()
    """The conditions of `any-of`: each has `at-most` or `at-least`, a number of users, and steps."""

    def __str__(self) -> str:
        return self.sentence


@dataclass(frozen=True)
class Lines:
    """Where an instance's parts stand in the text that it was read from."""

    of_constraints: list[int]
    of_users: list[int | None]


class Instance:
    """Steps, users, authorisations and constraints. Steps and users are numbered from 1.

    It comes from `generate`, `read`, `parse` or `Workflow.to_instance`, and never changes. Two are equal if they have
    the same authorisations and the same constraints in the same order.
    """

    __slots__ = ("_lines", "_model", "_recipe")

    def __init__(
        self, model: _native.Instance, recipe: _native.Recipe | str | None = None, lines: Lines | None = None
    ) -> None:
        if not isinstance(model, _native.Instance):
            raise InputError("an Instance comes from generate, read, parse or Workflow.to_instance")
        self._model = model
        self._recipe = recipe
        self._lines = lines

    @property
    def k(self) -> int:
        """The number of steps."""
        return self._model.k

    @property
    def n(self) -> int:
        """The number of users."""
        return self._model.n

    @property
    def recipe(self) -> str | None:
        """The line from which `generate(recipe=...)` makes it again, if it was generated."""
        return None if self._recipe is None else str(self._recipe)

    @property
    def constraints(self) -> list[Constraint]:
        """The constraints, in order."""
        return [self._constraint(position) for position in range(self._model.constraint_count)]

    @property
    def attributes(self) -> dict[str, list[str]]:
        """By its name, each attribute's values as texts, in the order of the users."""
        return dict(self._model.attributes())

    def to_workflow(self) -> "Workflow":
        """A workflow to add to, whose steps and users are named by their numbers."""
        from ._workflow import from_instance

        return from_instance(self)

    def authorised(self, step: checked.Whole) -> list[int]:
        """The users who may do a step."""
        return self._model.authorised(checked.whole("step", step))

    def to_text(self, format: str = "matrix") -> str:
        """The instance in the format `matrix` or `listing`, or as a workflow file with `yaml`."""
        if checked.is_yaml(format):
            return _native.Names([], [], [], []).yaml(self._model, ([], 1))
        return self._model.text(checked.text("format", format))

    def save(self, path: checked.PathLike, format: str = "matrix") -> None:
        """Writes `to_text(format)` to a file."""
        checked.write(path, self.to_text(format).encode())

    def encode(self, to: str, *, formulation: str = "pbpb", transitivity: bool = True) -> str:
        """A solver's input: `dimacs`, `opb`, `lp`, `smt2`, `cpsat` or `flatzinc`, under `udpb`, `pbpb` or `cs`."""
        return self._model.encode(checked.text("to", to), checked.text("formulation", formulation), bool(transitivity))

    def _constraint(self, position: int) -> Constraint:
        kind, limit, steps, user_sets, options, by, when = self._model.constraint(position)
        sentence, line = self._model.sentence(position), self._line_of_constraint(position)
        return Constraint(kind, limit, steps, user_sets, options, sentence, line, by, tuple(when))

    def _line_of_constraint(self, position: int) -> int | None:
        return None if self._lines is None else self._lines.of_constraints[position]

    def _line_of_user(self, user: int) -> int | None:
        return None if self._lines is None else self._lines.of_users[user - 1]

    def __eq__(self, other: object) -> bool:
        return self._model == other._model if isinstance(other, Instance) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_text())

    def __repr__(self) -> str:
        sizes = [counted(self.k, "step"), counted(self.n, "user"), counted(self._model.constraint_count, "constraint")]
        origin = "" if self._recipe is None else f" from {self.recipe!r}"
        return f"<Instance of {', '.join(sizes)}{origin}>"

    def __getstate__(self) -> dict[str, Any]:
        lines = self._lines and (self._lines.of_constraints, self._lines.of_users)
        return {"text": self.to_text(), "recipe": self.recipe, "lines": lines}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._model, *_ = _native.parse(state["text"].encode(), "")
        self._recipe = state["recipe"]
        self._lines = state["lines"] and Lines(*state["lines"])


@contextlib.contextmanager
def as_file(instance: Instance) -> Iterator[str]:
    """A temporary file with the instance, for the program."""
    with tempfile.NamedTemporaryFile(prefix="wsp-instance-", suffix=".txt") as file:
        file.write(instance.to_text().encode())
        file.flush()
        yield file.name
