"""Frames in a process that was forked after polars had started its threads.

A fork copies no thread, so polars would wait for ever for its own. Building a frame from lists needs none of them,
nor does reading its cells. Here frames are built in that way, and what may need a thread raises instead.
"""

import contextlib
import functools
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import polars as pl

from ._errors import RunError

TASKS = Path("/proc/self/task")
# Linux's PF_FORKNOEXEC, among the flags in /proc/self/stat.
FORKED_WITHOUT_EXEC = 0x40

# What needs no thread, from polars 1.30 on. The tests try each.
READERS = "__len__ __iter__ __repr__ __str__ _repr_html_ shape head tail slice item is_empty equals"
FRAME_READERS = (
    f"{READERS} __contains__ height width columns dtypes schema get_column row rows iter_rows to_dict to_dicts"
)
SERIES_READERS = (
    f"{READERS} __eq__ __ne__ __lt__ __le__ __gt__ __ge__ __array__ name dtype len to_list to_numpy "
    "count null_count sum mean std min max any all"
)

lost_threads_by_process: dict[int, bool] = {}


def has_lost_threads() -> bool:
    if (process := os.getpid()) not in lost_threads_by_process:
        lost_threads_by_process[process] = is_forked_without_threads()
    return lost_threads_by_process[process]


def is_forked_without_threads() -> bool:
    """Looks at the process itself, since this package may have been imported only after the fork."""
    try:
        flags = int(Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6])
    except OSError:
        return False
    if not flags & FORKED_WITHOUT_EXEC:
        return False
    before = set(TASKS.iterdir())
    # This starts the threads, unless polars believes that it has them. New ones may not have their names yet.
    pl.thread_pool_size()
    return not any(task not in before or is_of_polars(task) for task in TASKS.iterdir())


def is_of_polars(task: Path) -> bool:
    prefix = os.environb.get(b"POLARS_THREAD_NAME", b"polars")
    with contextlib.suppress(OSError):
        return re.match(re.escape(prefix) + rb"-\d", (task / "comm").read_bytes()) is not None
    return False


def usable(frame: pl.DataFrame) -> pl.DataFrame:
    """The frame itself, or one that cannot hang if polars has lost its threads."""
    if isinstance(frame, ForkedFrame) or not has_lost_threads():
        return frame
    # Joining the chunks in which the parent read a file would take threads.
    is_in_chunks = max(frame.n_chunks("all"), default=1) > 1
    return ForkedFrame(pl.DataFrame(frame.to_dict(as_series=False), frame.schema) if is_in_chunks else frame)


def refuse(*_: object) -> NoReturn:
    raise RunError(
        "polars cannot compute in this process, which was forked after polars had started its threads. Start workers "
        'with `multiprocessing.get_context("spawn")`, return the frame to the parent, or use `rows()` or `to_list()`'
    )


def guarded(value: object) -> object:
    if isinstance(value, pl.DataFrame):
        return ForkedFrame(value)
    if isinstance(value, pl.Series):
        return ForkedSeries(value)
    return {key: guarded(each) for key, each in value.items()} if isinstance(value, dict) else value


def unguarded(value: object) -> object:
    return value._plain if isinstance(value, ForkedFrame | ForkedSeries) else value


def reader(base: type, name: str) -> object:
    def method(self: object, *arguments: object, **options: object) -> object:
        return guarded(getattr(unguarded(self), name)(*map(unguarded, arguments), **options))

    original = getattr(base, name)
    if isinstance(original, property):
        return property(lambda self: getattr(self._plain, name), refuse if original.fset else None)
    return functools.wraps(original)(method)


def with_readers(names: str) -> Callable[[type], Any]:
    """All that polars does starts from `_df` or `_s`. Those raise, so only the named readers are left."""

    def add_readers(cls: type) -> type:
        for name in names.split():
            setattr(cls, name, reader(cls.__bases__[0], name))
        setattr(cls, "_df" if issubclass(cls, pl.DataFrame) else "_s", property(refuse))
        return cls

    return add_readers


def is_simple_index(index: object) -> bool:
    """A name, a number or a run of rows. Gathering other rows takes threads."""
    return index.step in (None, 1) if isinstance(index, slice) else isinstance(index, str | int)


@with_readers(FRAME_READERS)
class ForkedFrame(pl.DataFrame):
    """A frame that can be read, and that is an ordinary one again once it is pickled."""

    def __init__(self, plain: pl.DataFrame) -> None:
        self._plain = plain

    def __getitem__(self, key: Any) -> Any:  # noqa: ANN401
        are_columns = isinstance(key, list) and all(isinstance(name, str) for name in key)
        is_simple = are_columns or all(map(is_simple_index, key if isinstance(key, tuple) else [key]))
        return guarded(self._plain[key]) if is_simple else refuse()

    def __reduce__(self) -> tuple[Any, ...]:
        return pl.DataFrame, (self._plain.to_dict(as_series=False), dict(self._plain.schema))


@with_readers(SERIES_READERS)
class ForkedSeries(pl.Series):
    """A column of such a frame."""

    def __init__(self, plain: pl.Series) -> None:
        self._plain = plain

    def __getitem__(self, key: Any) -> Any:  # noqa: ANN401
        return guarded(self._plain[key]) if is_simple_index(key) else refuse()

    def __reduce__(self) -> tuple[Any, ...]:
        return pl.Series, (self._plain.name, self._plain.to_list(), self._plain.dtype)
