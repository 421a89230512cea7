"""A results folder's CSVs as polars frames.

The program is the one reader of results: it merges shards, drops replaced rows, mends what a spreadsheet saved and
fills in newer columns. polars reads what it writes, with the types that src/schema/ declares. Only large files that
are already in that form are read as they stand.
"""

import csv
import io
import os
import re
import tempfile
from pathlib import Path
from typing import Any, TypeAlias

import polars as pl

from ._errors import InputError
from ._forked import has_lost_threads
from ._program import call

# What `wsp binding describe` prints of a folder. Its `headers` give each file's headings, and each heading has a
# `name` and the declaration of its `column`, which a parameter lacks.
Description: TypeAlias = dict[str, Any]
Header: TypeAlias = list[dict[str, Any]]

TYPES = {
    "text": pl.String,
    "word": pl.String,
    "whole": pl.Int64,
    "seed": pl.UInt64,
    "number": pl.Float64,
    "flag": pl.Boolean,
}
# Users' text has an apostrophe before what a spreadsheet would take for a formula.
GUARD = r"^'([=+\-@'])"
# The program reads so much in a fraction of a second.
MOST_BYTES_FOR_THE_PROGRAM = 1 << 22


def schema_of(header: Header) -> dict[str, type[pl.DataType]]:
    return {each["name"]: TYPES[each["column"]["type"]] if each["column"] else pl.Float64 for each in header}


def read_written(path: Path, header: Header) -> pl.DataFrame:
    """Reads a file as the program writes them."""
    schema = schema_of(header)
    if has_lost_threads():
        return read_without_threads(path.read_bytes().decode(), schema)
    frame = pl.read_csv(path.absolute(), schema=schema, glob=False)
    guarded = [name for name, kind in schema.items() if kind == pl.String and frame[name].str.starts_with("'").any()]
    return frame.with_columns(pl.col(name).str.replace(GUARD, "$1") for name in guarded)


def read_without_threads(text: str, schema: dict[str, type[pl.DataType]]) -> pl.DataFrame:
    def unguarded(field: str) -> str:
        return re.sub(GUARD, r"\1", field) if field.startswith("'") else field

    def column(name: str, fields: list[str]) -> pl.Series:
        convert: Any = {pl.String: unguarded, pl.Float64: float, pl.Boolean: "true".__eq__}.get(schema[name], int)
        return pl.Series(name, [convert(field) if field else None for field in fields], schema[name])

    rows = list(csv.reader(io.StringIO(text, newline="")))[1:]
    return pl.DataFrame([column(name, [row[at] for row in rows]) for at, name in enumerate(schema)])


def from_program(what: str, folder: Path | str) -> tuple[dict[str, pl.DataFrame], Description]:
    """The tables of `wsp binding rows` or `wsp binding summaries`, by their files' names."""
    with tempfile.TemporaryDirectory(prefix="wsp-tables-") as into:
        description = call(["binding", what, str(folder), into]).json()
        try:
            frames = {path.name: read_written(path, description["headers"][path.name]) for path in Path(into).iterdir()}
        except (pl.exceptions.PolarsError, OverflowError, TypeError) as error:
            raise InputError(f"{folder} has a number that is too large for its column: {error}") from error
    return frames, description


def stored_rows(folder: str, files: list[str]) -> tuple[dict[str, pl.DataFrame], Description]:
    """The tables of rows that these files hold."""
    description = call(["binding", "describe", folder]).json()
    paths = [Path(folder, name) for name in files]
    is_large = sum(path.stat().st_size for path in paths if path.is_file()) > MOST_BYTES_FOR_THE_PROGRAM
    if is_large and description["manifest"] and not description["has_shards"] and not has_lost_threads():
        frames = {path.name: frame for path in paths if (frame := read_if_plain(path, description)) is not None}
        if len(frames) == len(paths):
            return frames, description
    return from_program("rows", folder)


def read_if_plain(path: Path, description: Description) -> pl.DataFrame | None:
    """The file's rows, if it is as the program writes them today."""
    header = description["headers"][path.name]
    if not path.exists():
        return pl.DataFrame(schema=schema_of(header))
    try:
        with path.open("rb") as file:
            first_line = file.readline(1 << 16).decode(errors="replace")
            file.seek(-1, os.SEEK_END)
            if first_line != ",".join(schema_of(header)) + "\n" or file.read() != b"\n":
                return None
        frame = read_written(path, header)
    except (OSError, pl.exceptions.PolarsError):
        return None
    key = [each["name"] for each in header if not each["column"] or each["column"]["is_key"]]
    has_repeats = frame.select(key).hash_rows().n_unique() < frame.height
    return frame if not has_repeats and is_as_declared(frame, header, description) else None


def is_as_declared(frame: pl.DataFrame, header: Header, description: Description) -> bool:
    known = {"family": description["families"], "solver": list(description["manifest"]["solver_versions"])}
    tests = []
    for heading in header:
        values, column = pl.col(heading["name"]), heading["column"]
        kind = frame.schema[heading["name"]]
        if not (column and column["may_be_empty"]):
            tests.append(values.is_not_null())
        if kind.is_float():
            tests.append(values.is_finite())
        # A statistic's column has no name of its own, and may be negative.
        if column and column["name"] and kind.is_numeric():
            tests.append(values >= 0)
        if column and (words := column.get("words") or known.get(column["name"])):
            tests.append(values.is_in(words))
        if column and column["name"] == "recipe":
            # A row that is short of fields reads as one without a recipe.
            tests.append(values.is_null() == (pl.col("family").is_null() | pl.col("file").is_not_null()))
    return bool(frame.select(pl.all_horizontal(test.all() for test in tests)).item())
