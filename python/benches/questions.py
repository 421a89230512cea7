"""Times repair beside CP-SAT, and the four questions on workflows like real ones. `make bench-questions` runs it.

Usage: questions.py WSP [repair] [offices] [RIGHTS_FILE], where RIGHTS_FILE has a line `user permission` for each right.
"""

import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import wsp_lab as wsp
from repair_model import RepairModel

PROGRAM, *CHOSEN = sys.argv[1:]
# Steps and SoD constraints, far past the transition.
OVERLOADED = [(20, 70), (25, 80), (30, 90), (20, 100), (28, 100), (35, 110)]
CP_SAT_SECONDS = 60
STEPS, STAFF = 60, 500
OFFICES = 60
LIMIT_SECONDS = 2
QUESTIONS = [["repair"], ["resilience"], ["options"], ["solve", "--fewest-users"]]


def repair() -> None:
    ours = theirs = 0.0
    for k, separations in OVERLOADED:
        for number in range(3):
            instance = wsp.generate(k=k, n=10 * k, am3=k, sod=separations, instance=number)
            found = wsp.repair(instance, allow="waive")
            cost, seconds = RepairModel(instance, [1] * (k + separations), math.inf).cheapest(CP_SAT_SECONDS)
            assert cost is not None and (found.cost == cost or math.isnan(cost))
            bound = "over " if math.isnan(cost) else ""
            print(f"{instance.recipe}: cost {found.cost} in {found.solve_seconds:.4f} s, CP-SAT {bound}{seconds:.1f} s")
            ours, theirs = ours + found.solve_seconds, theirs + seconds
    print(f"repair: {ours:.2f} s in all, and CP-SAT {theirs / ours:.0f} times as long (aim 200)")


def rights_by_role(rng: random.Random) -> list[set[int]]:
    """In half of the offices a role keeps to one stretch of the workflow."""
    count, is_local = rng.choice([12, 20, 30]), rng.random() < 0.5
    starts = [role * (STEPS - 8) // (count - 1) for role in range(count)]
    roles = [set(rng.sample(range(start, start + 8) if is_local else range(STEPS), 6)) for start in starts]
    for step in set(range(STEPS)).difference(*roles):
        rng.choice(roles).add(step)
    return [set().union(*rng.sample(roles, rng.randint(1, 3))) for _ in range(STAFF)]


def real_rights(rng: random.Random, path: Path) -> list[set[int]]:
    pairs = {tuple(line.split()) for line in path.read_text().splitlines() if line.strip()}
    common = sorted(name for name, holders in Counter(name for _, name in pairs).items() if holders >= 8)
    drawn = rng.sample(common, STEPS) if len(common) >= STEPS else rng.choices(common, k=STEPS)
    users = sorted({user for user, _ in pairs})
    return [{step for step, name in enumerate(drawn) if (user, name) in pairs} for user in users]


def office(rng: random.Random, rights: list[set[int]], has_capacities: bool, strictness: int = 1) -> wsp.Workflow:
    """`strictness` multiplies the constraints by attributes and the bindings, which often leave it without a plan."""
    workflow = wsp.Workflow(range(STEPS), range(len(rights)))
    for user, steps in enumerate(rights):
        workflow.authorise(user, sorted(steps))
    departments = rng.choice([6, 12, 20])
    workflow.attribute("department", [rng.randrange(departments) for _ in rights])
    workflow.attribute("grade", [min(rng.randint(1, 6), rng.randint(1, 6)) for _ in rights])

    def nearby(size: int) -> list[int]:
        start = rng.randint(0, STEPS - 10)
        return rng.sample(range(start, start + 10), size)

    for _ in range(rng.choice([30, 50, 70])):
        workflow.separate(nearby(2))
    for _ in range(rng.choice([5, 10, 20])):
        workflow.at_most(3, nearby(5))
    for _ in range(5 * strictness):
        workflow.separate(nearby(2), by="department")
        workflow.bind(nearby(2), by="department")
        senior, junior = nearby(2)
        workflow.senior(senior, junior, "grade")
    for _ in range(strictness):
        workflow.bind(nearby(2))
    for user in rng.sample(range(len(rights)), len(rights) if has_capacities else 10):
        workflow.capacity(user, rng.randint(2, 6))
    return workflow


def ask(question: list[str], path: str) -> tuple[dict[str, Any], float, float]:
    """The answer, and the whole process's CPU seconds and megabytes."""
    command = [PROGRAM, *question, path, "--json", "--time-limit", str(LIMIT_SECONDS)]
    # A child's peak counts what it was forked from, so GNU time stands between.
    timed = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", *command], capture_output=True, text=True)
    user, system, kilobytes = map(float, timed.stderr.split()[-3:])
    return json.loads(timed.stdout), user + system, kilobytes / 1000


def offices(label: str, rights_file: Path | None, has_capacities: bool) -> None:
    """Repair is asked of those without a plan, and the others of those with one."""
    results: dict[str, list[tuple[dict[str, Any], float, float]]] = {" ".join(each): [] for each in QUESTIONS}
    for seed in range(OFFICES):
        rng = random.Random(seed)
        rights = real_rights(rng, rights_file) if rights_file else rights_by_role(rng)
        workflow = office(rng, rights, has_capacities, strictness=2 if seed % 3 == 2 else 1)
        workflow.save("office.yaml")
        for question in QUESTIONS[1:] if wsp.solve(workflow).plan else QUESTIONS[:1]:
            results[" ".join(question)].append(ask(question, "office.yaml"))
    for name, asked in results.items():
        final = [seconds for answer, seconds, _ in asked if answer.get("final", answer.get("minimal"))]
        times = f", median {statistics.median(final):.2f} s, longest {max(final):.2f} s" if final else ""
        costs = f", costs up to {max(answer['cost'] for answer, *_ in asked)}" if name == "repair" and asked else ""
        memory = max((megabytes for *_, megabytes in asked), default=0)
        print(f"{label}, {name}: {len(final)} of {len(asked)} final{times}, {memory:.0f} MB{costs}", flush=True)


PROGRAM = os.path.abspath(PROGRAM)
FILES = [Path(name).resolve() for name in CHOSEN if name not in ("repair", "offices")]
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    if "offices" in CHOSEN or not CHOSEN:
        offices("roles", None, has_capacities=False)
        offices("roles, and a capacity for everyone", None, has_capacities=True)
    for file in FILES:
        offices(file.name, file, has_capacities=False)
    if "repair" in CHOSEN or not CHOSEN:
        repair()
