"""How large a refutation is likely to be, without making it."""

from dataclasses import dataclass, field

from . import _arguments as checked
from . import _native
from ._errors import unless_interrupted
from ._instance import Instance
from ._questions import Findings
from ._solve import Verdict
from ._workflow import Workflow, numbered


@dataclass(frozen=True)
class Estimate(Findings):
    """What the native solver needs to show that there is no plan. It has no numbers if a plan has turned up."""

    verdict: Verdict
    """If it is `unsat`, the numbers are exact."""
    nodes: float | None
    nodes_low: float | None
    nodes_high: float | None
    """With `nodes_low`, a 95% interval."""
    seconds: float | None = field(compare=False)
    """CPU time on this machine."""
    other_engines_lead: bool
    """If so, they are likely to end far sooner than the tree search, which the numbers are for."""


def estimate(
    instance: Instance | Workflow, *, work: checked.Whole | None = None, time_limit: checked.Duration | None = None
) -> Estimate:
    """Estimates the size of the refutation, as `wsp estimate` does. Four times the `work` halves the interval."""
    problem, _ = numbered(instance)
    amount = None if work is None else checked.work(work)
    found, spent, interruption = _native.estimate(problem._model, amount, checked.time_limit(time_limit))
    nodes, low, high, seconds = found["size"] or (None, None, None, None)
    answer = Estimate(
        verdict=found["verdict"],
        nodes=nodes,
        nodes_low=low,
        nodes_high=high,
        seconds=seconds,
        other_engines_lead=found["other_engines_lead"],
        final=found["verdict"] != "unknown",
        solve_seconds=spent,
        _text=found["heading"],
    )
    return unless_interrupted(answer, interruption)
