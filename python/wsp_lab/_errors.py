"""The package's exceptions and warnings."""

import inspect
import os
import warnings
from typing import TypeVar

Best = TypeVar("Best")

PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep


class InputError(ValueError):
    """An argument or a file is wrong, a solver is missing, or a file cannot be read or written."""


class UnknownKeyError(InputError, KeyError):
    """A mapping has no such name. Being a `KeyError` keeps `in` and `get` working."""

    def __str__(self) -> str:
        return str(self.args[0])


class RunError(RuntimeError):
    """A solver or the `wsp` program failed, through no fault of the input."""


class WspWarning(UserWarning):
    """Input that looks like a mistake, or results that are less than they seem."""


def warn(message: str) -> None:
    """Warns at the line that called the package."""
    level = 1
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(PACKAGE_FOLDER):
        frame = frame.f_back
        level += 1
    warnings.warn(message, WspWarning, stacklevel=level)


def unless_interrupted(answer: Best, interruption: BaseException | None) -> Best:
    """Ctrl-C must still stop the caller's loop, so the best answer so far becomes the exception's `answer`."""
    if interruption is None:
        return answer
    interruption.answer = answer  # type: ignore[attr-defined]
    if isinstance(interruption, KeyboardInterrupt):
        interruption.args = (str(answer),)
    raise interruption
