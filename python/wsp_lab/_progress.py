"""Shows how far a long call has come, as a bar in a terminal or notebook, or to a function of the user's."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NoReturn, TextIO, TypeAlias

from ._arguments import wrong
from ._containers import scalar

if TYPE_CHECKING:
    from tqdm import tqdm


@dataclass(frozen=True)
class Progress:
    """How far a stage of the work has come. A calibration does not know its `total` of solves.

    In the stage `solving`, `done` counts nodes, and `total` is an estimate of those that a refutation takes.
    """

    stage: str
    done: int
    total: int | None
    seconds: float | None = None
    """Of a solve, so far."""
    seconds_left: float | None = None
    """An estimate, for a solve that finds no plan."""
    text: str = field(default="", repr=False)
    """The line that a terminal shows of a solve."""


def of_solve(reading: Mapping[str, Any]) -> Progress:
    total = None if reading["nodes_left"] is None else reading["nodes"] + round(reading["nodes_left"])
    return Progress("solving", reading["nodes"], total, reading["seconds"], reading["seconds_left"], reading["text"])


ProgressChoice: TypeAlias = bool | Callable[[Progress], object] | None


def is_in_notebook() -> bool:
    return type(sys.stderr).__module__.startswith("ipykernel")


class Display:
    """Shows nothing."""

    def show(self, progress: Progress) -> None:
        pass

    def note(self, text: str) -> None:
        pass

    def close(self) -> None:
        pass


class Callback(Display):
    def __init__(self, function: Callable[[Progress], object]) -> None:
        self.function = function

    def show(self, progress: Progress) -> None:
        self.function(progress)


class Bar(Display):
    """One line, which is gone when the work is."""

    def __init__(self) -> None:
        # A notebook shows standard error as it shows failures.
        self.stream: TextIO = sys.stdout if is_in_notebook() else sys.stderr
        self.stage = ""
        self.bar: tqdm[NoReturn] | None = None

    def show(self, progress: Progress) -> None:
        from tqdm import tqdm

        if self.bar is not None and progress.stage == self.stage:
            self.bar.set_description_str(progress.text or progress.stage, refresh=False)
            self.bar.update(progress.done - self.bar.n)
            return
        self.close()
        self.stage = progress.stage
        self.bar = tqdm(
            desc=progress.text or progress.stage,
            bar_format="{desc}" if progress.text else None,
            total=None if progress.text else progress.total,
            initial=progress.done,
            unit=" solves",
            miniters=0,
            leave=False,
            file=self.stream,
        )

    def note(self, text: str) -> None:
        self.close()
        print(text, file=self.stream)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
        self.bar = None


def display_for(choice: ProgressChoice) -> Display:
    if callable(choice):
        return Callback(choice)
    choice = scalar(choice)
    if choice is None:
        choice = is_in_notebook() or (sys.stderr is not None and sys.stderr.isatty())
    if not isinstance(choice, bool):
        raise wrong("progress", "True, False, None or a function", choice)
    return Bar() if choice else Display()
