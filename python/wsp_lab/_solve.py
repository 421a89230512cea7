"""Deciding an instance, with any solver."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, SupportsFloat, TypeAlias

from . import _arguments as checked
from . import _html, _native
from ._containers import keyed
from ._definition import Experiment, source_of, with_name
from ._errors import InputError, RunError, unless_interrupted
from ._instance import Instance, as_file
from ._names import NUMBERS, Naming
from ._program import FAILED, Reply, call, flags
from ._progress import Display, ProgressChoice, display_for, of_solve
from ._workflow import Workflow, numbered

Verdict: TypeAlias = Literal["sat"] | Literal["unsat"] | Literal["unknown"]

UNIQUE_IF_ANOTHER_IS = {"sat": False, "unsat": True, "unknown": None}


@dataclass(frozen=True)
class Answer:
    """What a solver found. Two answers are equal whatever their times."""

    verdict: Verdict
    plan: dict[Any, Any] | None = field(hash=False)
    """The user of each step. The plan checker has accepted it."""
    solver: str
    solve_seconds: float = field(compare=False)
    """CPU time, or time by the clock with several jobs."""
    nodes: int | None
    unique: bool | None = None
    """Whether the plan is the only one, if that was asked and decided."""
    detail: str = field(default="", compare=False)
    """Why there is no verdict, or what else the solver had to say."""
    _has_names: bool = field(default=False, repr=False, compare=False)
    users: int | None = None
    """With `fewest_users`: how many the plan has."""
    minimal: bool | None = None
    """Whether no plan has fewer. If not, the search was stopped first."""
    lower_bound: int | None = None
    """No plan has fewer users than this."""
    advice: str = field(default="", compare=False)
    """After a time-out of the native solver: how far it got, and what would help."""

    def _assignments(self) -> list[tuple[object, object]]:
        pairs = (self.plan or {}).items()
        return [(step, user) if self._has_names else (f"s{step}", f"u{user}") for step, user in pairs]

    def __str__(self) -> str:
        lines = [self.verdict, *(f"{step}: {user}" for step, user in self._assignments())]
        return "\n".join(lines + ([] if self.users is None else [f"# {self.detail}"]))

    def _repr_html_(self) -> str:
        caption = f"{self.verdict}, by {self.solver} in {self.solve_seconds:.3g} s"
        caption += "" if self.users is None else f". {self.detail}"
        caption += self.advice and f". {self.advice}"
        return _html.table(caption, ["step", "user"], self._assignments())


def solve(
    instance: Instance | Workflow,
    solver: str | Mapping[str, Any] = "native",
    *,
    time_limit: checked.Duration | None = None,
    jobs: checked.Whole = 1,
    memory_limit: SupportsFloat | str | None = None,
    unique: bool = False,
    proof: checked.PathLike | None = None,
    experiment: Experiment | None = None,
    fewest_users: bool = False,
    progress: ProgressChoice = None,
) -> Answer:
    """Finds a valid plan, or shows that there is none.

    `solver` is one that `solvers()` lists, one that `experiment` defines, or a dict as in an experiment file.
    `time_limit` is CPU time, after which the verdict is `unknown`. `jobs` gives the native solver several threads, and
    `memory_limit` binds an external solver. With `unique`, the answer also says whether there is a second plan.
    `proof` names a file for `verify`, which is there afterwards only if the verdict is `unsat`. With `fewest_users`,
    the plan has as few users as possible, or as were found within the time limit. After a second, the native
    solver shows its `progress`, as for `run`.

    A solver that fails, or gives an invalid plan, raises `RunError`.
    """
    problem, names = numbered(instance)
    seconds = checked.time_limit(time_limit)
    threads = checked.jobs(jobs)
    is_built_in = isinstance(solver, str) and experiment is None and memory_limit is None and proof is None
    if fewest_users:
        if not is_built_in or solver != "native" or threads > 1 or unique:
            raise InputError("fewest_users is for the native solver, and takes no other argument than time_limit")
        return with_fewest_users(problem, names, seconds)
    if is_built_in and (solver == "native" or (solver == "reference" and threads == 1)):
        name = str(solver)
        nodes: int | None
        display = display_for(progress)
        show = None if type(display) is Display else lambda reading: display.show(of_solve(reading))
        try:
            (verdict, users, nodes, spent), advice = _native.solve(
                problem._model, name == "native", seconds, threads, show
            )
        finally:
            display.close()
        detail = "timeout" if verdict == "unknown" else ""
    else:
        memory = None if memory_limit is None else checked.spelt_out("memory_limit", memory_limit)
        proof_path = None if proof is None else checked.path("proof", proof)
        settings = flags(time_limit=seconds, jobs=threads, memory_limit=memory, proof=proof_path)
        reply = solve_with_program(problem, solver, experiment, settings, progress)
        found, detail, advice = reply.json(), reply.text_of("detail"), reply.text_of("advice")
        name, verdict, users = found["solver"], found["verdict"], found["plan"]
        nodes, spent = found["nodes"], found["solve_seconds"]

    is_unique = None
    if unique and users is not None:
        another, _ = _native.another_plan(problem._model, users, seconds, threads)
        is_unique = UNIQUE_IF_ANOTHER_IS[another]
    plan = None if users is None else names.plan(users)
    return Answer(verdict, plan, name, spent, nodes, is_unique, detail, names is not NUMBERS, advice=advice)


def with_fewest_users(instance: Instance, names: Naming, seconds: float | None) -> Answer:
    found, spent, interruption = _native.fewest_users(instance._model, seconds)
    detail = found["heading"] or ("timeout" if found["verdict"] == "unknown" else "")
    answer = Answer(found["verdict"], None, "native", spent, None, None, detail, names is not NUMBERS)
    if (plan := found["plan"]) is not None:
        users, bound = len(set(plan)), found["lower_bound"]
        answer = replace(answer, plan=names.plan(plan), users=users, minimal=users == bound, lower_bound=bound)
    return unless_interrupted(answer, interruption)


def solve_with_program(
    instance: Instance, solver: object, experiment: object, settings: list[str], progress: ProgressChoice
) -> Reply:
    if (own := keyed(solver)) is not None:
        if experiment is not None:
            raise InputError("with an experiment, solver must be the name of one of its solvers")
        definition = {str(key).lower(): value for key, value in with_name(own, "own").items()}
        # An experiment needs a point, which nothing here uses.
        experiment = {"points": {"k": 18, "n": 180}, "solvers": [definition]}
        solver = definition["name"]
    source = None if experiment is None else source_of(experiment)
    options = flags(solver=checked.text("solver", solver), experiment=source and source.argument)
    with as_file(instance) as file:
        content = source.content if source else b""
        reply = call(["solve", file, "--json", *options, *settings], experiment=content, progress=progress)
    if reply.status == FAILED:
        raise RunError(f"{reply.json()['solver']}: {reply.text_of('detail')}")
    return reply


def solvers() -> dict[str, str | None]:
    """Each built-in solver's version, or `None` if it is not installed."""
    return dict(call(["binding", "solvers"]).json())
