"""A results folder."""

import contextlib
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _arguments as checked
from . import _html
from ._containers import is_frame, keyed, scalar
from ._errors import InputError, warn
from ._figures import Figure, Figures, draw
from ._generate import generate
from ._instance import Instance
from ._program import call
from ._read import instance_from, read
from ._workflow import numbered

# Importing polars starts threads and installs a signal handler, so that waits until there are results to load.
if TYPE_CHECKING:
    import polars as pl

ROW_FILES = ["runs.csv", "sweep.csv", "pt.csv", "pt-probes.csv", "pt-thresholds.csv", "pt-verdicts.csv"]


class Results:
    """The rows of a results folder as polars frames, with its summaries and figures.

    The rows are read at once. Summaries and figures are made from the folder's rows when they are first asked for, so
    they are never those of an earlier run. Only `report` writes to the folder.
    """

    folder: Path
    manifest: dict[str, Any] | None
    """What made the folder: the experiment, versions, CPUs and dates. A folder of bare CSVs has none."""
    parameters: list[str]
    """The names of the study's parameters, each of which is a column."""

    def __init__(self, folder: checked.PathLike) -> None:
        from ._tables import stored_rows

        spelt = checked.path("folder", folder)
        self.folder = Path(spelt).absolute()
        self._state_when_read = self._state_on_disk()
        self._tables, description = stored_rows(spelt, ROW_FILES)
        self.manifest = description["manifest"]
        self.parameters = description["parameters"]
        self._figures: dict[str, Figure] | None = None

    @property
    def runs(self) -> "pl.DataFrame":
        """A row for each timed solve."""
        return self._frame("runs.csv")

    @property
    def sweep(self) -> "pl.DataFrame":
        """A row for each solve of the sweep across the phase transition."""
        return self._frame("sweep.csv")

    @property
    def pt(self) -> "pl.DataFrame":
        """A row for each calibrated count."""
        return self._frame("pt.csv")

    @property
    def probes(self) -> "pl.DataFrame":
        """A row for each count that was tried on a whole calibration sample."""
        return self._frame("pt-probes.csv")

    @property
    def thresholds(self) -> "pl.DataFrame":
        """A row for each calibration instance."""
        return self._frame("pt-thresholds.csv")

    @property
    def probe_verdicts(self) -> "pl.DataFrame":
        """A row for each calibration instance and count, in the families that have a generator."""
        return self._frame("pt-verdicts.csv")

    @property
    def summary(self) -> "pl.DataFrame":
        """Statistics of `runs`, for each family, point, setting of the parameters and solver."""
        return self._derived("summary.csv")

    @property
    def sweep_summary(self) -> "pl.DataFrame":
        """Statistics of `sweep`, for each count."""
        return self._derived("sweep-summary.csv")

    @property
    def fits(self) -> "pl.DataFrame":
        """Fitted growth of times, counts and widths."""
        return self._derived("fits.csv")

    @property
    def ratios(self) -> "pl.DataFrame":
        """Each solver against the first."""
        return self._derived("ratios.csv")

    @property
    def frontier(self) -> "pl.DataFrame":
        """The largest k that each solver reached in a frontier search."""
        return self._derived("frontier.csv")

    @property
    def figures(self) -> Mapping[str, Figure]:
        """The figures that `wsp plot` draws, by name."""
        if self._figures is None:
            self._figures = draw(self.folder)
            self._warn_if_changed()
        return Figures(self._figures)

    def instance(self, row: "Mapping[str, Any] | pl.DataFrame | checked.Whole") -> Instance:
        """The instance of a row of `runs` or `sweep`, given as a dict, a frame of one row, or an index into `runs`."""
        cells = self._cells_of(row)
        if isinstance(recipe := cells.get("recipe"), str) and recipe.startswith("generator="):
            return instance_from(call(["binding", "regenerate", "--", str(self.folder), recipe]).output)
        if isinstance(recipe, str) and recipe:
            return generate(recipe=recipe)
        if isinstance(file := cells.get("file"), str) and file:
            path = call(["binding", "locate", "--", str(self.folder), checked.text("file", file)]).json()
            return numbered(read(path))[0]
        raise InputError("the row has neither a `recipe` nor a `file`: take a whole row of runs or sweep")

    def report(self) -> Path:
        """Writes report.html and tables.tex into the folder, and gives the path of the first."""
        call(["report", str(self.folder)])
        return self.folder / "report.html"

    def _cells_of(self, row: Any) -> Mapping[str, Any]:  # noqa: ANN401
        if is_frame(row) and row.shape[0] != 1:
            raise InputError(f"the frame has {row.shape[0]} rows, but an instance is that of one")
        if (cells := keyed(row)) is not None:
            return cells
        if hasattr(row, "__index__") or isinstance(scalar(row), float):
            return self.runs.row(checked.whole("row", row, -self.runs.height, self.runs.height - 1), named=True)
        raise checked.wrong("row", "a dict, such as runs.row(0, named=True) gives", row)

    def _frame(self, name: str) -> "pl.DataFrame":
        from ._forked import usable

        self._tables[name] = usable(self._tables[name])
        return self._tables[name]

    def __getstate__(self) -> dict[str, Any]:
        # polars' own pickling takes threads, which a forked process may lack.
        return {**vars(self), "_tables": {name: self._frame(name) for name in self._tables}}

    def _derived(self, name: str) -> "pl.DataFrame":
        from ._tables import from_program

        if name not in self._tables:
            summaries, _ = from_program("summaries", self.folder)
            self._tables.update(summaries)
            self._warn_if_changed()
        return self._frame(name)

    def _state_on_disk(self) -> dict[Path, tuple[int, int]]:
        state = {}
        for folder in [self.folder, *self.folder.glob("shards/*")]:
            for name in ROW_FILES:
                with contextlib.suppress(OSError):
                    status = (folder / name).stat()
                    state[folder / name] = (status.st_size, status.st_mtime_ns)
        return state

    def _warn_if_changed(self) -> None:
        if self._state_on_disk() != self._state_when_read:
            warn(f"{self.folder} has changed since it was loaded, and this shows its present rows: load it again")

    def __repr__(self) -> str:
        sizes = f"{_html.counted(self.runs.height, 'run')} and {_html.counted(self.pt.height, 'calibrated count')}"
        return f"<Results in {str(self.folder)!r}: {sizes}>"

    def _repr_html_(self) -> str:
        frames = {name: getattr(self, name) for name in ["runs", "sweep", "pt", "probes", "thresholds"]}
        rows = [(name, frame.height) for name, frame in frames.items() if frame.height]
        return _html.table(f"Results in {self.folder}", ["frame", "rows"], rows)


def load(folder: checked.PathLike) -> Results:
    """Loads a results folder of any release, also while its experiment runs."""
    return Results(folder)
