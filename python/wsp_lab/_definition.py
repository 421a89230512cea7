"""An experiment, or one family at one point, as arguments for the program."""

import json
import numbers
import os
import re
from collections.abc import Mapping
from datetime import timedelta
from decimal import Decimal
from typing import Any, NamedTuple, SupportsFloat, TypeAlias

from . import _arguments as checked
from ._containers import (
    integer_if_whole,
    is_collection,
    is_duration,
    is_frame,
    is_series,
    keyed,
    rows_of,
    scalar,
    several,
)
from ._errors import InputError
from ._functions import OptionValues, described
from ._program import flags

Experiment: TypeAlias = checked.PathLike | Mapping[str, Any]
Family: TypeAlias = str | Mapping[str, Any]
Parameters: TypeAlias = Mapping[str, SupportsFloat]
Shapes: TypeAlias = str | Mapping[str, checked.Whole]

# Below these keys a number may be kept as text, so `1.0` is not `1`.
TEXT_KEYS = {"name", "solvers", "families"}
# These take a list of plain values, as each parameter does.
VALUE_KEYS = {"k", "n", "files", "command", "generator"}
# These take a list of names or dicts. Each such dict has one of `OWN_KEYS`.
LIST_KEYS = {"points", "families", "solvers", "constraints"}
OWN_KEYS = {"k", "name", "type"}


class Source(NamedTuple):
    """Where the program finds an experiment."""

    argument: str
    content: bytes = b""


def plain(value: Any, keys: tuple[str, ...] = ()) -> object:  # noqa: ANN401
    """What JSON can hold of a value in an experiment. `keys` lead to it."""
    if isinstance(value, re.Pattern):
        return value.pattern
    if callable(value) and keys[-1:] == ("generator",):
        return described(value)
    value = scalar(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, timedelta):
        return value.total_seconds()
    if is_duration(value):
        return checked.seconds(keys[-1], value)
    if value is None or isinstance(value, str | int | float):
        return value if TEXT_KEYS.intersection(keys[:1]) else integer_if_whole(value)
    if isinstance(value, numbers.Real | Decimal):
        return plain(float(value), keys)
    if is_frame(value):
        return plain(from_frame(value, keys), keys)
    pairs = None if is_list(value, keys) else keyed(value)
    if pairs is not None and keys == ("solvers",) and callable(pairs.get("function")):
        pairs = with_function_described(pairs)
    if pairs is not None:
        return {scalar(key): plain(each, (*keys, str(key).lower())) for key, each in pairs.items()}
    if is_collection(value):
        return [plain(each, keys) for each in value]
    raise checked.wrong("a value", "a number, a text, a list or a dict", value)


def with_function_described(solver: Mapping[Any, Any]) -> dict[Any, Any]:
    """The program gets each option's values as texts, and the function gets the values themselves."""
    options = {} if solver.get("options") is None else keyed(solver["options"])
    if options is None:
        raise checked.wrong("options", "a dict of names and lists of values", solver["options"])
    values: OptionValues = {}
    for name, choices in options.items():
        listed = [scalar(each) for each in (choices if is_collection(choices) else [choices])]
        values[name] = {getattr(each, "__name__", str(each)): each for each in listed}
        if len(values[name]) < len(listed):
            raise InputError(f"two values of the option {name} are written alike, so their solvers would have one name")
    texts = {name: list(by_text) for name, by_text in values.items()}
    return {**solver, "function": described(solver["function"], values), "options": texts or None}


def takes_values(keys: tuple[str, ...]) -> bool:
    return keys[-2:-1] in [("parameters",), ("options",)] or bool(VALUE_KEYS.intersection(keys[-1:]))


def is_list(value: Any, keys: tuple[str, ...]) -> bool:  # noqa: ANN401
    """Whether a Series or a named tuple stands for its values. A column of a filtered frame has numbers for labels."""
    if is_series(value):
        labels = list(value.index)
    elif isinstance(value, tuple):
        labels = list(getattr(value, "_fields", []))
    else:
        return False
    if not labels or not all(isinstance(label, str) for label in labels):
        return True
    return "to" not in labels if takes_values(keys) else keys[-1] in LIST_KEYS and OWN_KEYS.isdisjoint(labels)


def from_frame(frame: Any, keys: tuple[str, ...]) -> object:  # noqa: ANN401
    """A frame is a list of dicts where one is taken. Elsewhere it is one dict, or one column of values."""
    if takes_values(keys) and frame.shape[1] == 1:
        return several(frame)
    return rows_of(frame) if keys[-1] in LIST_KEYS or frame.shape[0] != 1 else keyed(frame)


def with_name(definition: Mapping[str, Any], default: str) -> dict[str, Any]:
    has_name = any(str(key).lower() == "name" for key in definition)
    return dict(definition) if has_name else {**definition, "name": default}


def source_of(experiment: object) -> Source:
    if isinstance(experiment, str | os.PathLike):
        return Source(checked.path("experiment", experiment))
    definition = keyed(experiment)
    if definition is None:
        raise checked.wrong("experiment", "a built-in name, the path of a YAML file or a dict", experiment)
    try:
        # With one value a line, a message can quote the one at fault.
        content = json.dumps(plain(with_name(definition, "experiment")), indent=1, ensure_ascii=False)
        return Source("-", content.encode())
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"in the experiment: {error}") from error


def population(
    k: object,
    n: object,
    *,
    seed: object,
    rule: object,
    shapes: object,
    family: object,
    experiment: object,
    parameters: object,
) -> tuple[list[str], bytes]:
    """The flags and the standard input by which `wsp generate` and `wsp calibrate` choose what to draw from."""
    point = {name: checked.whole(name, size) for name, size in [("k", k), ("n", n)] if size is not None}
    if experiment is None and len(point) < 2:
        raise InputError("give the number of steps as k, and of users as n")
    if (values := keyed(parameters)) is not None:
        parameters = values
    elif parameters is not None and not isinstance(parameters, str | list | tuple):
        raise checked.wrong("parameters", "a dict of names and numbers", parameters)
    if (definition := keyed(family)) is not None:
        if experiment is not None:
            raise InputError("with an experiment, family must be the name of one of its families")
        experiment = {"points": point, "parameters": parameters or None, "families": [with_name(definition, "family")]}
        family = None
    elif parameters and experiment is None:
        raise InputError("parameters are for a family of your own: give it as a dict, or give its experiment")

    source = None if experiment is None else source_of(experiment)
    arguments = [f"-{name}{size}" for name, size in point.items()]
    arguments += flags(
        seed=None if seed is None else checked.whole("seed", seed),
        rule=None if rule is None else checked.text("rule", rule),
        shapes=None if shapes is None else checked.settings("shapes", shapes),
        family=None if family is None else checked.text("family", family),
        experiment=None if source is None else source.argument,
        set=checked.settings("parameters", parameters) if parameters else None,
    )
    return arguments, b"" if source is None else source.content
