"""Some steps or some users, given by their names or by a mark for each."""

from collections.abc import Hashable
from typing import Any

from ._arguments import wrong
from ._containers import is_frame, is_missing, is_series, keyed, scalar, several
from ._errors import warn
from ._names import NameList


def listed(group: Any, known: NameList) -> list[Any]:  # noqa: ANN401
    """The names in a group, all of which should be known. A tuple that is itself a name stands for that name."""
    if isinstance(group, tuple) and all(isinstance(part, Hashable) for part in group) and group in known:
        return [group]
    expected = "a list of names, or a dict of names and Booleans"
    if is_frame(group) and group.shape[0] != 1 and group.shape[1] != 1:
        raise wrong(f"the {known.what}s", expected, group)

    keys, values = keys_and_values(group)
    if are_marks(values) and not are_names(group, values, known):
        if not keys:
            raise wrong(f"the {known.what}s", expected, group)
        return marked(keys, values)
    if keys and not is_series(group) and not isinstance(group, tuple) and not is_column(group):
        if has_boolean(values):
            raise wrong(f"the {known.what}s", expected, group)
        # `dict.fromkeys` makes an ordered set, whose values are all `None`.
        if any(value is not None for value in values):
            warn(f"the values are not True and False, so every key counts as one of the {known.what}s")
        return keys
    # Such a Series is an empty row of a table of marks.
    return [] if is_series(group) and all(map(is_missing, values)) else values


def declared(group: object) -> list[Any]:
    """The names with which a workflow starts. Only Booleans are marks here, since a dict may number its keys."""
    keys, values = keys_and_values(group) if not is_frame(group) else ([], [])
    return marked(keys, values) if keys and has_boolean(values) and are_marks(values) else several(group)


def keys_and_values(group: Any) -> tuple[list[Any], list[Any]]:  # noqa: ANN401
    """A list has no keys. A Series may have one twice."""
    if is_column(group) and hasattr(group, "iloc") and group.shape[0] != 1:
        group = group.iloc[:, 0]
    if is_series(group):
        return list(group.index), list(group)
    pairs = keyed(group)
    return ([], several(group)) if pairs is None else (list(pairs), list(pairs.values()))


def is_column(group: Any) -> bool:  # noqa: ANN401
    return is_frame(group) and bool(group.shape[1] == 1)


def has_boolean(values: list[Any]) -> bool:
    return any(isinstance(scalar(value), bool) for value in values)


def are_marks(values: list[Any]) -> bool:
    """Booleans, or ones and zeros. Some may be missing."""
    has_mark = False
    for value in map(scalar, values):
        if not is_missing(value):
            if not (isinstance(value, int | float) and value in (0, 1)):
                return False
            has_mark = True
    return has_mark


def are_names(group: Any, values: list[Any], known: NameList) -> bool:  # noqa: ANN401
    """Whether values that look like marks are the names 0 and 1, as in a list or a column with numbered rows."""
    if has_boolean(values):
        return has_boolean(known.names) and keyed(group) is None
    if is_series(group):
        are_rows_numbered = group.index.dtype.kind in "iu"
        return are_rows_numbered and all(value in known for value in values)
    return (
        all(value in known for value in values)
        if is_column(group) or isinstance(group, tuple)
        else keyed(group) is None
    )


def marked(keys: list[Any], marks: list[Any]) -> list[Any]:
    return [key for key, mark in zip(keys, marks, strict=True) if not is_missing(scalar(mark)) and mark]
