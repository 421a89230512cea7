"""Comparing two results folders."""

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from . import _arguments as checked
from ._program import call, flags
from ._results import Results
from ._run import warn_of_troubles

if TYPE_CHECKING:
    import polars as pl


def compare(
    old: checked.PathLike | Results, new: checked.PathLike | Results, *, out: checked.PathLike | None = None
) -> "pl.DataFrame":
    """The times in `new` over those in `old`, with the columns of ratios.csv, as `wsp compare` gives them.

    Verdicts that changed and differences of machine give warnings. The scatter plots go to the folder `out`, if given.
    """
    from ._forked import usable
    from ._tables import read_written

    folders = [str(each.folder) if isinstance(each, Results) else checked.path("a folder", each) for each in (old, new)]
    with tempfile.TemporaryDirectory(prefix="wsp-compare-") as scratch:
        figures = scratch if out is None else checked.path("out", out)
        reply = call(["compare", "--csv", *flags(out=figures), "--", *folders])
        warn_of_troubles(reply)
        path = Path(scratch, "ratios.csv")
        path.write_bytes(reply.output)
        return usable(read_written(path, reply.messages["header"]["headings"]))
