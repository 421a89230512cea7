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


def estimate(
    instance: Instance | Workflow, *, work: checked.Whole | None = None, time_limit: checked.Duration | None = None
) -> Estimate:
    """Estimates the size of the refutation, as `wsp estimate` does. Four times the `work` halves the interval."""
    problem, _ = numbered(instance)
    amount = None if work is None else checked.work(work)
    found, spent, interruption = _native.estimate(problem._model, amount, checked.time_limit(time_limit))
    nodes, low, high, seconds = found["size"] or (None, None, None, None)
    is_final = found["verdict"] != "unknown"
    answer = Estimate(
        found["verdict"], nodes, low, high, seconds, final=is_final, solve_seconds=spent, _text=found["heading"]
    )
    return unless_interrupted(answer, interruption)
