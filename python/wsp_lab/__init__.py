"""A solver, generator and benchmark harness for the Workflow Satisfiability Problem.

>>> import wsp_lab as wsp
>>> order = wsp.Workflow(["create", "approve"])
>>> order.authorise("clerk", ["create"])
>>> order.authorise("manager", ["create", "approve"])
>>> order.separate("create", "approve")
>>> wsp.solve(order).plan
{'create': 'clerk', 'approve': 'manager'}

The manual is docs/python.md.
"""

from ._calibrate import Calibration, calibrate
from ._check import Violation, check
from ._compare import compare
from ._errors import InputError, RunError, WspWarning
from ._estimate import Estimate, estimate
from ._explain import Explanation, Shortage, explain
from ._figures import Figure
from ._generate import generate
from ._instance import Constraint, Instance
from ._native import VERSION
from ._progress import Progress
from ._questions import Options, Repair, Resilience, options, repair, resilience
from ._read import parse, read
from ._results import Results, load
from ._run import merge, run
from ._solve import Answer, solve, solvers
from ._verify import Verification, verify
from ._workflow import Workflow

__version__ = VERSION

__all__ = [
    "Answer",
    "Calibration",
    "Constraint",
    "Estimate",
    "Explanation",
    "Figure",
    "InputError",
    "Instance",
    "Options",
    "Progress",
    "Repair",
    "Resilience",
    "Results",
    "RunError",
    "Shortage",
    "Verification",
    "Violation",
    "Workflow",
    "WspWarning",
    "calibrate",
    "check",
    "compare",
    "estimate",
    "explain",
    "generate",
    "load",
    "merge",
    "options",
    "parse",
    "read",
    "repair",
    "resilience",
    "run",
    "solve",
    "solvers",
    "verify",
]

# Users' pickles then name no private module, which a later release may rename.
for _name in __all__:
    globals()[_name].__module__ = __name__
