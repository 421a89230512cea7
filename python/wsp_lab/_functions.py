"""Hands a user's function to the program, which calls it through `_worker`."""

import base64
import inspect
import os
import pickle
import sys
from collections.abc import Callable
from typing import Any

from ._errors import InputError

ANY_OTHER = "**"


def described(function: Callable[..., object]) -> dict[str, Any]:
    """The function as src/system/python.rs reads it. It may be defined in a notebook, or be a lambda."""
    import cloudpickle  # type: ignore[import-untyped]

    name = getattr(function, "__name__", type(function).__name__)
    try:
        pickled = cloudpickle.dumps(function)
    except Exception as error:
        raise InputError(f"the function {name} cannot be sent to another process: {error}") from error
    # What it imports must be found there too.
    payload = pickle.dumps(([os.path.abspath(folder) for folder in sys.path], pickled))
    return {
        "function": name,
        "python": sys.executable,
        "pickle": base64.b64encode(payload).decode(),
        "takes": argument_names(function) or None,
    }


def restored(text: str) -> Callable[..., object]:
    folders, pickled = pickle.loads(base64.b64decode(text))
    sys.path[:0] = folders
    function: Callable[..., object] = pickle.loads(pickled)
    return function


def argument_names(function: Callable[..., object]) -> list[str]:
    """The names by which it can be given values."""
    parameters = inspect.signature(function).parameters.values()
    named = [each.name for each in parameters if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
    return named + [ANY_OTHER for each in parameters if each.kind == each.VAR_KEYWORD]


def call_with_what_it_takes(function: Callable[..., object], values: dict[str, Any]) -> object:
    names = argument_names(function)
    return function(**{name: value for name, value in values.items() if name in names or ANY_OTHER in names})
