"""An experiment, or one family at one point, as arguments for the program."""

import json
import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, NamedTuple, SupportsFloat, TypeAlias

from . import _arguments as checked
from ._errors import InputError
from ._program import flags

Experiment: TypeAlias = checked.PathLike | Mapping[str, Any]
Family: TypeAlias = str | Mapping[str, Any]
Parameters: TypeAlias = Mapping[str, SupportsFloat]
Shapes: TypeAlias = str | Mapping[str, checked.Whole]


class Source(NamedTuple):
    """Where the program finds an experiment."""

    argument: str
    content: bytes = b""


def plain(value: object) -> object:
    """What JSON can hold of paths, ranges, sets, durations and the numbers and arrays of numpy."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    raise checked.wrong("a value", "a number, a text, a list or a dict", value)


def with_name(definition: Mapping[str, Any], default: str) -> dict[str, Any]:
    has_name = any(str(key).lower() == "name" for key in definition)
    return dict(definition) if has_name else {**definition, "name": default}


def source_of(experiment: object) -> Source:
    if isinstance(experiment, str | os.PathLike):
        return Source(checked.path("experiment", experiment))
    if not isinstance(experiment, Mapping):
        raise checked.wrong("experiment", "a built-in name, the path of a YAML file or a dict", experiment)
    try:
        # With one value a line, a message can quote the one at fault.
        content = json.dumps(with_name(experiment, "experiment"), indent=1, ensure_ascii=False, default=plain)
        return Source("-", content.encode())
    except (TypeError, ValueError, RecursionError) as error:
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
    if isinstance(family, Mapping):
        if experiment is not None:
            raise InputError("with an experiment, family must be the name of one of its families")
        experiment = {"points": point, "parameters": parameters or None, "families": [with_name(family, "family")]}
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
