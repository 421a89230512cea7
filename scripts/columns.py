"""The manual's tables of columns, from the declarations in src/schema/. `WSP` names the program."""

import functools
import json
import os
import subprocess
from typing import Any

from reference import Table

TYPES = {"text": "text", "whole": "whole", "seed": "whole", "number": "number", "flag": "true or false"}
EMPTY_DEFAULTS = {"None", "Text::default()"}


@functools.cache
def declared() -> dict[str, list[dict[str, Any]]]:
    """The columns of each file."""
    printed = subprocess.run([os.environ["WSP"], "binding", "columns"], stdout=subprocess.PIPE, check=True)
    return dict(json.loads(printed.stdout))


def row(column: dict[str, Any]) -> list[str]:
    meaning = column["meaning"]
    if words := column.get("words"):
        meaning += ": " + ", ".join(f"`{word}`" for word in words)
    kind = TYPES.get(column["type"], "word") + (", key" if column["is_key"] else "")
    default = "empty" if column["default"] in EMPTY_DEFAULTS else column["default"] or ""
    return [f"`{column['name']}`", kind, default, str(column["since"]), meaning]


def table(file: str) -> Table:
    return [["Column", "Type", "Default", "Since", "Meaning"], *map(row, declared()[file])]
