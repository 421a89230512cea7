"""The containers and scalars of numpy, pandas and polars as Python's own.

They are known by what they can do, so none of those packages is imported.
"""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError

LARGEST_EXACT_FLOAT = 2**53


def scalar(value: Any) -> Any:  # noqa: ANN401
    """Python's own value for a scalar of numpy or an array without dimensions. Anything else stays as it is."""
    if getattr(value, "ndim", None) != 0 or not hasattr(value, "dtype"):
        return value
    # A float32 of 0.2 is meant as 0.2, and not as 0.20000000298.
    if value.dtype.kind == "f":
        return float(str(value))
    # numpy would make a bare count of some durations and dates, and a tuple of a record.
    return value[()] if value.dtype.kind in "mMV" else value.item()


def is_duration(value: object) -> bool:
    """Whether it is a `timedelta64`, which numpy counts among the integers."""
    return isinstance(value, numbers.Integral) and getattr(getattr(value, "dtype", None), "kind", None) == "m"


def seconds_in(duration: Any) -> float:  # noqa: ANN401
    """The length of a `timedelta64`. Months and years have none."""
    try:
        return float(duration / type(duration)(1, "s"))
    except (TypeError, OverflowError):
        return float("nan")


def integer_if_whole(value: object) -> object:
    """Arrays, and columns with empty cells, hold whole numbers as floats."""
    value = scalar(value)
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < LARGEST_EXACT_FLOAT else value


def is_missing(value: object) -> bool:
    """Whether it stands for an empty cell."""
    return (
        value is None or type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and value != value)
    )


def is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", None) != 0


def is_frame(value: object) -> bool:
    return hasattr(type(value), "columns") and hasattr(value, "shape")


def is_series(value: object) -> bool:
    """Whether it is a Series of pandas, which has keys but iterates over its values. One of polars has no keys."""
    return hasattr(type(value), "iloc") and not is_frame(value)


def has_default_index(series: Any) -> bool:  # noqa: ANN401
    return list(series.index) == list(range(len(series)))


def several(value: Any) -> list[Any]:  # noqa: ANN401
    """The items of a collection, or of a frame's only column. Anything else, and a text too, stands for itself."""
    if is_frame(value) and value.shape[1] == 1:
        return list(value[value.columns[0]])
    return list(value) if is_collection(value) else [scalar(value)]


def rows_of(frame: Any) -> list[dict[Any, Any]]:  # noqa: ANN401
    rows = frame.iter_rows() if hasattr(frame, "iter_rows") else frame.itertuples(index=False, name=None)
    return [from_pairs(frame.columns, row) for row in rows]


def keyed(value: Any) -> dict[Any, Any] | None:  # noqa: ANN401
    """A dict of whatever has keys: a mapping, a Series, a frame of one row, a named tuple or a record."""
    if isinstance(value, Mapping):
        return dict(value)
    if is_frame(value):
        return rows_of(value)[0] if value.shape[0] == 1 else None
    if is_series(value):
        return from_pairs(value.index, value)
    if hasattr(type(value), "keys") and hasattr(type(value), "__getitem__"):
        keys = list(value.keys())
        return from_pairs(keys, [value[key] for key in keys])
    if isinstance(value, tuple) and (fields := getattr(value, "_fields", None)):
        return from_pairs(fields, value)
    if getattr(value, "ndim", None) == 0 and (fields := getattr(getattr(value, "dtype", None), "names", None)):
        return {field: value[field] for field in fields}
    return None


def from_pairs(keys: Iterable[Any], values: Iterable[Any]) -> dict[Any, Any]:
    pairs = {}
    for key, value in zip(keys, values, strict=True):
        if key in pairs:
            raise InputError(f"the label {key!r} stands twice, so it is unclear which of its values is meant")
        pairs[key] = value
    return pairs
