"""Running an experiment."""

from collections.abc import Iterable
from typing import SupportsFloat

from . import _arguments as checked
from ._arguments import Duration, PathLike, Whole
from ._containers import several
from ._definition import Experiment, source_of
from ._errors import warn
from ._program import Reply, call, flags
from ._progress import ProgressChoice
from ._results import Results, load


def run(
    experiment: Experiment,
    out: PathLike | None = None,
    *,
    solvers: str | Iterable[str] | None = None,
    instances: Whole | None = None,
    time_limit: Duration | None = None,
    memory_limit: SupportsFloat | str | None = None,
    certify: Whole | str | bool | None = None,
    check_time_limit: Duration | None = None,
    max_k: Whole | None = None,
    max_n: Whole | None = None,
    jobs: Whole | None = None,
    budget: Duration | None = None,
    shard: str | None = None,
    calibration: PathLike | Iterable[PathLike] = (),
    only_calibrate: bool = False,
    retry_failed: bool = False,
    keep_trying: bool = False,
    allow_mixed: bool = False,
    progress: ProgressChoice = None,
) -> Results:
    """Runs an experiment into the folder `out`, or results/NAME, and loads that. The same call again continues.

    The experiment is a built-in name, a YAML file, or a dict with the file's keys, whose paths are relative to the
    current folder. The other arguments are the flags of `wsp run`. Runs without a verdict, and a spent budget, give
    a warning.

    `progress` shows a bar in a terminal or notebook by default. It may be `True`, `False`, or a function that is given
    a `Progress` five times a second. Ctrl-C, or an exception in that function, stops the work and keeps its rows.
    """
    source = source_of(experiment)
    counts = {"instances": instances, "max_k": max_k, "max_n": max_n}
    durations = {"time_limit": time_limit, "check_time_limit": check_time_limit, "budget": budget}
    arguments = flags(
        out=None if out is None else checked.path("out", out),
        memory_limit=None if memory_limit is None else checked.spelt_out("memory_limit", memory_limit),
        certify=None if certify is None else checked.spelt_out("certify", certify),
        jobs=None if jobs is None else checked.jobs(jobs),
        shard=None if shard is None else checked.text("shard", shard),
        only_calibrate=bool(only_calibrate),
        retry_failed=bool(retry_failed),
        keep_trying=bool(keep_trying),
        allow_mixed=bool(allow_mixed),
        **{name: checked.whole(name, value, 1) for name, value in counts.items() if value is not None},
        **{name: checked.seconds(name, value) for name, value in durations.items() if value is not None},
    )
    if solvers is not None:
        arguments += flags(solvers=",".join(checked.text("a solver", name) for name in several(solvers)))
    for folder in several(calibration):
        arguments += flags(calibration=checked.path("calibration", folder))

    reply = call(["run", source.argument, *arguments], experiment=source.content, progress=progress)
    warn_of_troubles(reply)
    return load(reply.messages["folder"]["path"] if out is None else out)


def merge(folder: PathLike, *, allow_mixed: bool = False) -> Results:
    """Joins the shards of a results folder on disk, as `wsp merge` does, and loads it."""
    warn_of_troubles(call(["merge", checked.path("folder", folder), *flags(allow_mixed=bool(allow_mixed))]))
    return load(folder)


def warn_of_troubles(reply: Reply) -> None:
    if reply.troubles:
        warn("\n".join(reply.troubles))
