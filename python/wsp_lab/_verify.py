"""Having a proof of unsatisfiability checked."""

from dataclasses import dataclass, field
from typing import Literal, SupportsFloat

from . import _arguments as checked
from ._instance import Instance, as_file
from ._program import call, flags
from ._workflow import Workflow, numbered


@dataclass(frozen=True)
class Verification:
    """What VeriPB made of a proof. It is true only if the proof was verified."""

    status: Literal["verified", "refused", "unknown"]
    detail: str
    """Why it was refused, or which limit was reached."""
    check_seconds: float | None = field(compare=False)
    checker_version: str

    def __bool__(self) -> bool:
        return self.status == "verified"


def verify(
    instance: Instance | Workflow,
    proof: checked.PathLike,
    *,
    time_limit: checked.Duration | None = None,
    memory_limit: SupportsFloat | str | None = None,
) -> Verification:
    """Has VeriPB check that the file `proof` shows the instance to have no plan. `solve(proof=...)` writes such files.

    Without VeriPB it raises `InputError`, which says how to install it.
    """
    problem, _ = numbered(instance)
    limits = flags(
        time_limit=checked.time_limit(time_limit),
        memory_limit=None if memory_limit is None else checked.spelt_out("memory_limit", memory_limit),
    )
    with as_file(problem) as file:
        found = call(["verify", file, checked.path("proof", proof), "--json", *limits]).json()
    return Verification(found["status"], found["detail"], found["check_seconds"], found["checker_version"])
