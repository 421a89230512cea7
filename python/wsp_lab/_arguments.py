"""Users' arguments as plain numbers and texts, or an `InputError` that names the one at fault."""

import numbers
import os
import reprlib
from datetime import timedelta
from decimal import Decimal
from typing import Any, SupportsFloat, SupportsIndex, SupportsInt, TypeAlias

from . import _native
from ._containers import integer_if_whole, is_duration, keyed, scalar, seconds_in
from ._errors import InputError

Whole: TypeAlias = SupportsIndex
Duration: TypeAlias = SupportsFloat | str | timedelta
PathLike: TypeAlias = str | os.PathLike[str]

LARGEST_WHOLE = 2**64 - 1
MOST_JOBS = 4096
TEN_YEARS = timedelta(days=3650).total_seconds()


def wrong(name: str, expected: str, value: object) -> InputError:
    is_unprintable = isinstance(value, int) and value.bit_length() > 256
    return InputError(f"{name} must be {expected}, not {'so large' if is_unprintable else reprlib.repr(value)}")


def whole(name: str, value: object, least: int = 0, most: int = LARGEST_WHOLE) -> int:
    """Takes numpy's integers too, and the floats that pandas makes of a column with empty cells."""
    if type(value) is int and least <= value <= most:
        return value
    number = integer_if_whole(value)
    is_integer = isinstance(number, numbers.Integral) and not isinstance(number, bool) and not is_duration(number)
    if is_integer and isinstance(number, SupportsInt) and least <= int(number) <= most:
        return int(number)
    raise wrong(name, f"a whole number from {least} to {'2**64 - 1' if most == LARGEST_WHOLE else most}", value)


def work(value: object) -> int:
    return whole("work", value, 1, 10**15)


def jobs(value: object) -> int:
    return whole("jobs", value, 1, MOST_JOBS)


def text(name: str, value: object) -> str:
    """A text that both Rust and a command line can hold."""
    value = scalar(value)
    if isinstance(value, str) and "\0" not in value and value.encode(errors="replace").decode() == value:
        return value
    raise wrong(name, "a text", value)


def seconds(name: str, value: object) -> float:
    number: Any = None
    value = scalar(value)
    if is_duration(value):
        number = seconds_in(value)
    elif isinstance(value, timedelta):
        number = value.total_seconds()
    elif isinstance(value, str):
        number = _native.duration(text(name, value))
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = value
    if number is None or not 0 < number <= TEN_YEARS:
        raise wrong(name, "a duration above zero and under ten years, such as 90, 1.5, '5m' or '2h'", value)
    return float(number)


def path(name: str, value: object) -> str:
    """A path that the program takes neither for a flag nor for standard input."""
    try:
        spelt = os.fsdecode(os.fsencode(value)) if isinstance(value, str | bytes | os.PathLike) else ""
    except UnicodeError:
        spelt = ""
    if not spelt or "\0" in spelt:
        raise wrong(name, "a path", value)
    return os.path.join(os.curdir, spelt) if spelt.startswith("-") else os.path.expanduser(spelt)


def spelt_out(name: str, value: object) -> str:
    """A number or a text, as a flag takes it."""
    return text(name, str(integer_if_whole(value)))


def settings(name: str, value: object) -> str:
    """A mapping as `name=value,name=value`."""
    if (pairs := keyed(value)) is not None:
        value = ",".join(f"{key}={integer_if_whole(number)}" for key, number in pairs.items())
    if not isinstance(value, str):
        raise wrong(name, "a dict of names and numbers", value)
    return text(name, value)


def write(destination: object, content: bytes) -> None:
    spelt = path("the file", destination)
    try:
        with open(spelt, "wb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"cannot write {spelt}: {error.strerror}") from error


def is_yaml(format: object) -> bool:
    """Whether a format is that of workflow files, and not one of instances."""
    return _native.choose("format", text("format", format), ["matrix", "listing", "yaml"]) == "yaml"


def weight(name: str, value: object) -> float:
    """A hard weight is infinite."""
    value = scalar(value)
    if isinstance(value, str):
        spelt = text(name, value)
    elif isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool) and not is_duration(value):
        try:
            spelt = repr(float(value))
        except (OverflowError, ValueError) as error:
            raise wrong(name, 'a number, or "hard"', value) from error
    else:
        raise wrong(name, 'a number, or "hard"', value)
    return _native.weight("hard" if spelt == "inf" else spelt)


def time_limit(value: object) -> float | None:
    return None if value is None else seconds("time_limit", value)
