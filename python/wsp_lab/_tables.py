"""A results folder's CSVs as polars frames.

The program is the one reader of results: it merges shards, drops replaced rows, mends what a spreadsheet saved and
fills in newer columns. polars reads what it writes. Only large files that need none of that are read as they stand.
"""

import csv
import os
import re
import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

import polars as pl

from . import _native
from ._arguments import whole
from ._errors import InputError
from ._forked import has_lost_threads
from ._generate import KINDS
from ._program import call

TEXTS = {"family", "solver", "status", "rule", "shapes", "file", "detail", "note", "recipe"}
TEXTS |= {"baseline", "slice", "model", "parameter"}
BOOLEANS = {"complete", "mean_is_lower_bound", "median_is_lower_bound", "settled", "certified"}
FRACTIONS = {"sat_share", "sat_share_low", "sat_share_high", "estimate", "low", "high", "ratio"}
FRACTION_ENDINGS = ("_seconds", "_mb", "_nodes", "_per_node")
# Users' text stands in these, with an apostrophe before what a spreadsheet would take for a formula.
GUARDED = {"family", "solver", "baseline", "file", "detail"}
GUARD = r"^'([=+\-@'])"

# The program reads so much in a fraction of a second.
MOST_BYTES_FOR_THE_PROGRAM = 1 << 22
# With the family, the point and the parameters, these tell a table's rows apart.
RUN_KEY = [*KINDS, "count", "file", "solver", "instance"]
KEYS = {
    "runs.csv": RUN_KEY,
    "sweep.csv": RUN_KEY,
    "pt.csv": [],
    "pt-probes.csv": ["count"],
    "pt-thresholds.csv": ["base_sod", "instance"],
}
NEVER_EMPTY = {"k", "n", "instance", "solver", "status", "solve_seconds", "sat_below", "instances", "unknown"}
LATER_COLUMNS = {"count", "recipe", "certified", "check_seconds", "count_sat75", "count_sat25"}
STATUSES = ["sat", "unsat", "timeout", "memout", "error"]


def column_type(name: str, parameters: Collection[str]) -> type[pl.DataType]:
    if name in parameters or name in FRACTIONS or name.endswith(FRACTION_ENDINGS):
        return pl.Float64
    if name in TEXTS:
        return pl.String
    if name in BOOLEANS:
        return pl.Boolean
    return pl.UInt64 if name == "seed" else pl.Int64


def header_of(path: Path) -> list[str]:
    with path.open("rb") as file:
        return file.readline(1 << 16).decode(errors="replace").removesuffix("\n").split(",")


def read_written(path: Path, parameters: Collection[str]) -> pl.DataFrame:
    """Reads a file as the program writes them."""
    schema = {name: column_type(name, parameters) for name in header_of(path)}
    if has_lost_threads():
        return read_without_threads(path, schema)
    frame = pl.read_csv(path.absolute(), schema=schema, glob=False)
    guarded = [name for name in GUARDED.intersection(schema) if frame[name].str.starts_with("'").any()]
    return frame.with_columns(pl.col(name).str.replace(GUARD, "$1") for name in guarded)


def read_without_threads(path: Path, schema: dict[str, type[pl.DataType]]) -> pl.DataFrame:
    def column(name: str, cells: list[str]) -> pl.Series:
        kind = schema[name]
        if name in GUARDED:
            cells = [re.sub(GUARD, r"\1", cell) if cell.startswith("'") else cell for cell in cells]
        convert: Any = {pl.String: str, pl.Float64: float, pl.Boolean: "true".__eq__}.get(kind, int)
        return pl.Series(name, [convert(cell) if cell else None for cell in cells], kind)

    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    return pl.DataFrame([column(name, [row[at] for row in rows]) for at, name in enumerate(schema)])


def from_program(what: str, folder: Path | str) -> tuple[dict[str, pl.DataFrame], list[str]]:
    """The tables of `wsp binding rows` or `wsp binding summaries`, by their files' names, and the parameters."""
    with tempfile.TemporaryDirectory(prefix="wsp-tables-") as into:
        parameters = call(["binding", what, str(folder), into]).json()
        try:
            return {path.name: read_written(path, parameters) for path in Path(into).iterdir()}, parameters
        except (pl.exceptions.PolarsError, OverflowError, TypeError) as error:
            raise InputError(f"{folder} has a number that is too large for its column: {error}") from error


def stored_rows(folder: str, layout: dict[str, Any]) -> tuple[dict[str, pl.DataFrame], list[str]]:
    """The five tables of rows, and the parameters. `layout` is what `wsp binding layout` prints."""
    paths = [Path(folder, name) for name in KEYS]
    is_large = sum(path.stat().st_size for path in paths if path.is_file()) > MOST_BYTES_FOR_THE_PROGRAM
    if is_large and layout["manifest"] is not None and not layout["has_shards"] and not has_lost_threads():
        frames = {path.name: frame for path in paths if (frame := read_if_plain(path, layout)) is not None}
        if len(frames) == len(paths):
            return frames, layout["parameters"]
    return from_program("rows", folder)


def read_if_plain(path: Path, layout: dict[str, Any]) -> pl.DataFrame | None:
    """The file's rows, if the program would give the same ones."""
    parameters = layout["parameters"]
    schema = {name: column_type(name, parameters) for name in layout["columns"][path.name]}
    if not path.exists():
        return pl.DataFrame(schema=schema)
    try:
        header = header_of(path)
        missing = [name for name in schema if name not in header]
        is_in_order = header == [name for name in schema if name in header]
        if not (is_in_order and LATER_COLUMNS.issuperset(missing) and ends_whole(path)):
            return None
        frame = read_written(path, parameters).with_columns(pl.lit(None, schema[name]).alias(name) for name in missing)
        frame = frame.select(list(schema))
        if "recipe" in missing:
            frame = with_paper_recipes(frame)
    except (OSError, InputError, pl.exceptions.PolarsError):
        return None
    key = ["family", "k", "n", *parameters, *KEYS[path.name]]
    has_repeats = frame.select(key).hash_rows().n_unique() < frame.height
    return frame if not has_repeats and has_usual_cells(frame, layout) else None


def ends_whole(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(-1, os.SEEK_END)
        return file.read() == b"\n"


def has_usual_cells(frame: pl.DataFrame, layout: dict[str, Any]) -> bool:
    parameters = layout["parameters"]
    tests = [pl.col("family").is_in(layout["families"]) | pl.col("family").is_null()]
    for name, kind in frame.schema.items():
        if name in NEVER_EMPTY or name in parameters:
            tests.append(pl.col(name).is_not_null())
        if kind.is_float():
            tests.append(pl.col(name).is_finite())
        if kind.is_numeric() and name not in parameters:
            tests.append(pl.col(name) >= 0)
    if "status" in frame.columns:
        tests.append(pl.col("status").is_in(STATUSES))
        tests.append(pl.col("solver").is_in(list(layout["manifest"]["solver_versions"])))
        tests.append(pl.col("recipe").is_null() == pl.col("family").is_null())
    return bool(frame.select(pl.all_horizontal(test.all() for test in tests)).item())


def with_paper_recipes(runs: pl.DataFrame) -> pl.DataFrame:
    """Fills in `count` and `recipe`, which release 0.1.0 did not store, from the columns of the paper's families."""
    columns = ["k", "n", *KINDS, "seed", "rule", "shapes"]
    # The rows of a sample stand together, and their recipes differ only in the instance's number at the end.
    starts_sample = pl.any_horizontal(pl.col(columns).ne_missing(pl.col(columns).shift()))
    beginnings = pl.Series(
        [recipe_beginning(*row) for row in runs.filter(starts_sample).select(columns).iter_rows()], dtype=pl.String
    )
    recipe = pl.lit(beginnings).gather(starts_sample.cum_sum() - 1) + pl.col("instance").cast(pl.String)
    # Every family has k at-most constraints, which the count of family am3 leaves out.
    counts = {kind: pl.col(kind) for kind in KINDS} | {"am3": (pl.col("am3") - pl.col("k")).clip(0)}
    return runs.with_columns(
        recipe=recipe,
        count=pl.coalesce(pl.when(pl.col("family") == kind).then(count) for kind, count in counts.items()),
    )


def recipe_beginning(*cells: Any) -> str | None:  # noqa: ANN401
    """A recipe up to the instance's number. A row of an instance file has none."""
    k, n, *counts, seed, rule, shapes = cells
    if rule is None:
        return None
    for number in [k, n, *counts, seed]:
        whole("a cell", number)
    return str(_native.paper_recipe(k, n, counts, seed, 0, rule, shapes)).removesuffix("0")
