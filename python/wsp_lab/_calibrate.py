"""Finding the phase transition."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

from . import _arguments as checked
from ._arguments import Whole
from ._definition import Experiment, Family, Parameters, Shapes, population
from ._errors import InputError, warn
from ._generate import generate, of_family
from ._instance import Instance
from ._program import UNKNOWN, call, flags
from ._progress import ProgressChoice

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class Calibration:
    """Where a family's phase transition lies. The fields are the columns of pt.csv."""

    family: str
    k: int
    n: int
    parameters: dict[str, float] = field(hash=False)
    count: int
    """The count whose sat share is nearest to a half."""
    sat_share: float | None
    count_low: int
    count_high: int | None
    """With `count_low`, a 95% interval."""
    instances: int
    undecided: int
    base_sod: int
    time_limit_seconds: float | None
    note: str | None
    """Why the count needs care, if it does."""
    count_sat75: int | None
    count_sat25: int | None
    recipe: str
    """The family's recipe at the count. It is empty for a family with a generator."""
    _probes: list[list[int]] = field(repr=False, hash=False)
    _generating: tuple[list[str], bytes] | None = field(default=None, repr=False, compare=False)
    plans_only_work: int | None = None
    """With the note `plans-only`: the local search's work at each count. The count is then a lower bound."""
    plans_only_rise: int | None = None
    """How much higher the count is than with a quarter of that work."""

    @property
    def probes(self) -> "pl.DataFrame":
        """The sample's verdicts at each count that was tried, or with `curves` at each count where they change."""
        import polars as pl

        from ._forked import usable

        schema = dict.fromkeys(["count", "sat", "unsat", "unknown"], pl.Int64)
        return usable(pl.DataFrame({name: [row[at] for row in self._probes] for at, name in enumerate(schema)}, schema))

    def instance(self, number: Whole = 0) -> Instance:
        """An instance of the family at the count."""
        if self._generating is not None:
            return of_family(*self._generating, checked.whole("number", number))
        return generate(recipe=self.recipe, instance=number)


def calibrate(
    k: Whole | None = None,
    n: Whole | None = None,
    family: Family | None = None,
    *,
    instances: Whole | None = None,
    seed: Whole | None = None,
    rule: str | None = None,
    shapes: Shapes | None = None,
    experiment: Experiment | None = None,
    parameters: Parameters | None = None,
    curves: bool = False,
    plans_only: bool = False,
    work: Whole | None = None,
    time_limit: checked.Duration | None = None,
    jobs: Whole | None = None,
    progress: ProgressChoice = None,
) -> Calibration:
    """Finds the constraint count at which half of a family's instances are satisfiable, as `wsp calibrate` does.

    The family is chosen as for `generate`, and is `sod` by default. The sample has 100 `instances`, and each solve
    a `time_limit` of 600 s, unless `experiment` says otherwise. `curves` also finds the whole curve and its quartiles.
    `plans_only` finds a lower bound with the local search alone, which gets so much `work` at each count.
    """
    if work is not None and not plans_only:
        raise InputError("work needs plans_only=True")
    if plans_only and (curves or time_limit is not None):
        raise InputError("plans_only takes neither curves nor a time_limit: it refutes nothing, and counts its work")
    arguments, content = population(
        k, n, seed=seed, rule=rule, shapes=shapes, family=family, experiment=experiment, parameters=parameters
    )
    settings = flags(
        instances=None if instances is None else checked.whole("instances", instances, 1),
        time_limit=None if time_limit is None else checked.seconds("time_limit", time_limit),
        jobs=None if jobs is None else checked.jobs(jobs),
        curves=bool(curves),
        plans_only=bool(plans_only),
        work=None if work is None else checked.work(work),
    )
    reply = call(["calibrate", "--json", *arguments, *settings], experiment=content, progress=progress)
    if reply.status == UNKNOWN:
        warn("time-outs leave the count undecided: give a longer time_limit")
    found = reply.json()
    columns = [each.name for each in fields(Calibration) if each.name != "parameters" and not each.name.startswith("_")]
    cells = {column: found.pop(column, None) for column in columns}
    generating = None if cells["recipe"] else ([*arguments, *flags(count=cells["count"])], content)
    return Calibration(**cells, parameters=found, _probes=reply.messages["probes"]["rows"], _generating=generating)
