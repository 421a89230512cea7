"""The figures of a results folder, as the program draws them."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from . import _arguments as checked
from . import _native
from ._errors import InputError, UnknownKeyError
from ._program import call


@dataclass(frozen=True)
class Figure:
    """One figure. It shows itself in a notebook."""

    name: str
    svg: str = field(repr=False)
    png: bytes = field(repr=False)

    def save(self, path: checked.PathLike) -> None:
        """Writes it as SVG or PNG, by the file's extension."""
        spelt = checked.path("path", path)
        content = {".svg": self.svg.encode(), ".png": self.png}.get(os.path.splitext(spelt)[1].lower())
        if content is None:
            raise InputError(f"cannot save a figure as {spelt}: its name must end in .svg or .png")
        checked.write(spelt, content)

    def _repr_svg_(self) -> str:
        return self.svg


class Figures(Mapping[str, Figure]):
    """Figures by name. A wrong name gets a suggestion."""

    def __init__(self, figures: dict[str, Figure]) -> None:
        self._figures = figures

    def __getitem__(self, name: str) -> Figure:
        if name in self._figures:
            return self._figures[name]
        nearest = _native.nearest(ascii(name), list(self))
        advice = "" if nearest is None else f" Did you mean {nearest!r}?"
        raise UnknownKeyError(f"unknown figure {name!r}.{advice} The figures are {list(self)}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __repr__(self) -> str:
        return f"<Figures: {', '.join(self) or 'none'}>"

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)


def draw(folder: Path) -> dict[str, Figure]:
    with tempfile.TemporaryDirectory(prefix="wsp-figures-") as into:
        names = call(["binding", "figures", str(folder), into]).json()
        return {
            name: Figure(name, Path(into, f"{name}.svg").read_text("utf-8"), Path(into, f"{name}.png").read_bytes())
            for name in names
        }
