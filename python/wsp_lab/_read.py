"""Reading instances and workflow files."""

import contextlib
import os
import sys

from . import _arguments as checked
from . import _native
from ._errors import InputError, warn
from ._instance import Instance, Lines
from ._program import call
from ._workflow import Workflow, from_instance, numbered

# A larger file goes through the program, which checks its size before it takes the memory.
MOST_BYTES_READ_HERE = 1 << 26


def from_bytes(data: bytes, path: str = "") -> Instance | Workflow:
    """`path` names the file in messages, and the files that a workflow names are looked for beside it."""
    origin = path and f"{path}, "
    try:
        model, warnings, constraint_lines, user_lines, parts = _native.parse(data, os.path.dirname(path))
    except InputError as error:
        raise InputError(f"{origin}{error}") from None
    for warning in warnings:
        warn(f"{origin}{warning}")
    instance = Instance(model, lines=Lines(constraint_lines, user_lines))
    if parts is None:
        return instance
    if sys.stderr is not None:
        sys.stderr.writelines(note + "\n" for note in parts.notes)
    return from_instance(instance, parts)


def instance_from(data: bytes) -> Instance:
    """For a text that the program has written."""
    return numbered(from_bytes(data))[0]


def parse(text: str | bytes) -> Instance | Workflow:
    """Reads an instance from a text in either format, or a workflow from the text of a workflow file."""
    if not isinstance(text, str | bytes | bytearray):
        raise checked.wrong("text", "the text of an instance", text)
    return from_bytes(text.encode(errors="replace") if isinstance(text, str) else bytes(text))


def read(path: checked.PathLike) -> Instance | Workflow:
    """Reads an instance file in either format, or a workflow file. It may be compressed with gzip or xz."""
    spelt = checked.path("path", path)
    with contextlib.suppress(OSError, InputError):
        if os.path.isfile(spelt) and os.path.getsize(spelt) <= MOST_BYTES_READ_HERE:
            with open(spelt, "rb") as file:
                return from_bytes(file.read(), spelt)
    # The file is compressed, large or at fault. The program unpacks it, or says why it cannot.
    return from_bytes(unpack(spelt), spelt)


def unpack(path: str) -> bytes:
    return call(["binding", "unpack", path]).output
