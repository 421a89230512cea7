"""Hands a user's function to the program, which calls it through `_worker`."""

import base64
import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

from ._errors import InputError

ANY_OTHER = "**"
# For each of a solver's options, its values by the texts that the program knows them by.
OptionValues: TypeAlias = dict[str, dict[str, object]]


def described(function: Callable[..., object], options: OptionValues | None = None) -> dict[str, Any]:
    """The function as src/system/python.rs reads it. It may be defined in a notebook, or be a lambda."""
    import cloudpickle  # type: ignore[import-untyped]

    name = getattr(function, "__name__", type(function).__name__)
    try:
        pickled = cloudpickle.dumps((function, options or {}))
    except Exception as error:
        raise InputError(f"the function {name} cannot be sent to another process: {error}") from error
    # What it imports must be found there too.
    payload = pickle.dumps(([os.path.abspath(folder) for folder in sys.path], pickled))
    return {
        "function": name,
        "python": sys.executable,
        "pickle": base64.b64encode(payload).decode(),
        "takes": argument_names(function) or None,
        "source": source_hash(function),
    }


def source_hash(function: Callable[..., object]) -> str | None:
    try:
        return hashlib.sha256(inspect.getsource(function).encode()).hexdigest()
    except (OSError, TypeError):
        return None


def restored(text: str) -> tuple[Callable[..., object], OptionValues]:
    folders, pickled = pickle.loads(base64.b64decode(text))
    sys.path[:0] = folders
    function, options = pickle.loads(pickled)
    return function, options


def argument_names(function: Callable[..., object]) -> list[str]:
    """The names by which it can be given values."""
    parameters = inspect.signature(function).parameters.values()
    named = [each.name for each in parameters if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
    return named + [ANY_OTHER for each in parameters if each.kind == each.VAR_KEYWORD]


def taken_by(function: Callable[..., object], values: dict[str, Any], *, by_name_only: bool = False) -> dict[str, Any]:
    """The values that the function has an argument for."""
    names = argument_names(function)
    takes_any = ANY_OTHER in names and not by_name_only
    return {name: value for name, value in values.items() if name in names or takes_any}
