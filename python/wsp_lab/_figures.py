"""The figures of a results folder, as the program draws them."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from . import _arguments as checked
from . import _native
from ._errors import InputError, UnknownKeyError
from ._program import call, flags

if TYPE_CHECKING:
    import polars as pl

# The columns of a figure's points that hold no numbers.
WORDS = {"series", "quantity", "flag"}


@dataclass(frozen=True)
class Figure:
    """One figure. It shows itself in a notebook."""

    name: str
    svg: str = field(repr=False)
    png: bytes = field(repr=False)
    csv: str = field(default="", repr=False, compare=False)
    """Its points, one row each."""
    _folder: Path | None = field(default=None, repr=False, compare=False)

    @property
    def data(self) -> "pl.DataFrame":
        """The points of `csv` as a frame. Times are in seconds. A figure that release 0.2.0 pickled has none."""
        import polars as pl

        from ._tables import read_without_threads

        names = filter(None, self.csv.partition("\n")[0].split(","))
        return read_without_threads(self.csv, {name: pl.String if name in WORDS else pl.Float64 for name in names})

    def save(self, path: checked.PathLike, *, style: str | None = None, width: str | float | None = None) -> None:
        """Writes it as SVG, PNG, PDF or CSV, by the file's extension.

        The style is `screen` or `paper`, and a PDF is for paper. That has a `width`, in inches or such as `"8.9cm"`,
        and is drawn anew from the folder's rows.
        """
        spelt = checked.path("path", path)
        extension = os.path.splitext(spelt)[1].lower()
        if extension not in (".svg", ".png", ".pdf", ".csv"):
            raise InputError(f"cannot save a figure as {spelt}: its name must end in .svg or .png, or in .pdf or .csv")
        if style is None:
            style = "paper" if extension == ".pdf" or width is not None else "screen"
        if style != "screen" or width is not None:
            content = self._drawn_anew(extension, flags(style=checked.text("style", style), width=width))
        elif extension == ".pdf":
            raise InputError('a PDF is drawn with style="paper"')
        else:
            content = {".svg": self.svg.encode(), ".png": self.png, ".csv": self.csv.encode()}[extension]
        checked.write(spelt, content)

    def _drawn_anew(self, extension: str, style_flags: list[str]) -> bytes:
        with tempfile.TemporaryDirectory(prefix="wsp-figures-") as into:
            names = call(["binding", "figures", str(self._folder), into, *style_flags]).json() if self._folder else []
            if self.name not in names:
                raise InputError(f"the rows of the figure {self.name} are not at hand: load its folder again")
            return Path(into, self.name + extension).read_bytes()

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
        figures = {}
        for name in names:
            svg, png, csv = (Path(into, f"{name}.{extension}").read_bytes() for extension in ["svg", "png", "csv"])
            figures[name] = Figure(name, svg.decode(), png, csv.decode(), folder)
        return figures
