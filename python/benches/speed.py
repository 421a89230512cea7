"""Measures what the package costs beside Rust and the program. `make bench-python` runs it, on two idle cores.

Usage: speed.py BASELINE WSP [PART...], where BASELINE is baseline.rs, built, and WSP is the program to compare with.
"""

import json
import os
import random
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import polars as pl
import wsp_lab as wsp

BASELINE, PROGRAM, *CHOSEN_PARTS = sys.argv[1:]
ROUNDS = 5
ROWS = 1_000_000

Timer = Callable[[], float]


def compare(label: str, target: str, first: Timer, second: Timer) -> None:
    """The two take turns, so that a drift in the machine's speed affects both."""
    times = [(first(), second()) for _ in range(ROUNDS)]
    ratios = [one / other for one, other in times]
    medians = " against ".join(f"{1000 * statistics.median(side):.4g} ms" for side in zip(*times, strict=True))
    spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
    print(f"{label}: {statistics.median(ratios):.2f} times ({spread}; target {target}), {medians}", flush=True)


def small_instances() -> None:
    instances = 4000
    recipe = str(wsp.generate(k=18, n=180, am3=18, sod=36).recipe)
    nodes = set()

    def python() -> float:
        total = 0
        start = time.process_time()
        for number in range(instances):
            total += wsp.solve(wsp.generate(k=18, n=180, am3=18, sod=36, seed=1, instance=number)).nodes or 0
        nodes.add(total)
        return (time.process_time() - start) / instances

    def rust() -> float:
        seconds, total = subprocess.check_output([BASELINE, recipe, str(instances)]).split()
        nodes.add(int(total))
        return float(seconds) / instances

    compare("Generating and solving at k = 18, Python against Rust", "at most 1.5", python, rust)
    assert len(nodes) == 1, "the two did not do the same work"


def threads() -> None:
    instances = [wsp.generate(k=40, n=400, am3=40, sod=82, instance=number) for number in range(300)]

    def with_threads(count: int) -> float:
        start = time.perf_counter()
        with ThreadPoolExecutor(count) as pool:
            list(pool.map(wsp.solve, instances))
        return time.perf_counter() - start

    label = f"{len(instances)} solves at k = 40, one thread against two"
    compare(label, "at least 1.8", lambda: with_threads(1), lambda: with_threads(2))


def solver() -> None:
    instances = [wsp.generate(k=45, n=450, am3=45, sod=94, instance=number) for number in range(50)]
    nodes = set()

    def wheel() -> float:
        answers = [wsp.solve(instance) for instance in instances]
        nodes.add(sum(answer.nodes or 0 for answer in answers))
        return sum(answer.solve_seconds for answer in answers)

    def program() -> float:
        answers = list(map(json.loads, subprocess.check_output([PROGRAM, "solve", "--json", "files"]).splitlines()))
        nodes.add(sum(answer["nodes"] for answer in answers))
        return float(sum(answer["solve_seconds"] for answer in answers))

    os.mkdir("files")
    for number, instance in enumerate(instances):
        instance.save(f"files/{number}.txt")
    compare(f"{len(instances)} solves at k = 45, the wheel against the program", "1", wheel, program)
    assert len(nodes) == 1, "the two did not do the same work"


def loading() -> None:
    """Each time is that of a new interpreter, with its start and its imports."""
    experiment = {"points": {"k": [18, 22], "n": "10k"}, "families": ["sod", "am3", "sual", "wl", "ada"]}
    runs = wsp.run(experiment, "large", progress=False).runs
    number = pl.col("instance") * (ROWS // runs.height) + pl.col("copy")
    today = runs.join(pl.DataFrame({"copy": range(ROWS // runs.height)}), how="cross", maintain_order="left_right")
    today = today.with_columns(instance=number, recipe=pl.col("recipe").str.replace(r"\d+$", "") + number.cast(str))
    first_columns = runs.columns[: runs.columns.index("detail") + 1]

    def load() -> float:
        start = time.perf_counter()
        script = f"import wsp_lab; assert wsp_lab.load('large').runs.height == {ROWS}"
        subprocess.run([sys.executable, "-c", script], check=True)
        return time.perf_counter() - start

    for label, columns in [("today's", runs.columns), ("release 0.1.0's", first_columns)]:
        today.select(columns).write_csv("large/runs.csv")
        seconds = statistics.median(load() for _ in range(3))
        print(f"Loading a million rows in {label} columns: {seconds:.2f} s", flush=True)


def own_family() -> None:
    def escort(k: int, n: int, count: int, rng: random.Random) -> str:
        def some_steps(size: int) -> str:
            return " ".join(f"s{step}" for step in rng.sample(range(1, k + 1), size))

        lines = [f"#Steps: {k}", f"#Users: {n}", f"#Constraints: {n + k + count}"]
        lines += [f"Authorisations u{user} {some_steps(rng.randint(1, k // 2))}" for user in range(1, n + 1)]
        lines += [f"At-most-k 3 {some_steps(5)}" for _ in range(k)]
        return "\n".join(lines + [f"Separation-of-duty {some_steps(2)}" for _ in range(count)])

    start = time.perf_counter()
    wsp.calibrate(24, 240, family={"generator": escort, "count": "calibrate"}, instances=100, progress=False)
    print(f"Calibrating a function at k = 24: {time.perf_counter() - start:.1f} s (target under 15 s)", flush=True)


def own_solver() -> None:
    def solve(instance: wsp.Instance) -> object:
        start = time.process_time()
        plan = wsp.solve(instance).plan
        print("took", time.process_time() - start)
        return plan

    mine = {"name": "mine", "function": solve, "statistics": {"took": "took (.*)"}}
    runs = wsp.run({"points": {"k": [10, 35], "n": "10k"}, "instances": 20, "solvers": [mine]}, progress=False).runs
    gap = max(abs(recorded - taken) for recorded, taken in runs.select("solve_seconds", "took").rows())
    print(f"A function's recorded time is at most {1000 * gap:.2f} ms from its own (target 1 ms)", flush=True)


def interrupts() -> None:
    endless = wsp.generate(k=150, n=1500, am3=150, sod=300)
    calls: dict[str, Callable[[], object]] = {
        "solve": lambda: wsp.solve(endless),
        "solve with CaDiCaL": lambda: wsp.solve(endless, "cadical-udpb"),
        "explain": lambda: wsp.explain(endless),
        "calibrate": lambda: wsp.calibrate(150, 1500, progress=False),
        "run": lambda: wsp.run({"points": {"k": 150, "n": 1500}}, "endless", progress=False),
    }
    for name, call in calls.items():
        delay = 0.5
        due = time.perf_counter() + delay
        threading.Timer(delay, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            call()
        except KeyboardInterrupt:
            print(f"Ctrl-C stops {name} in {time.perf_counter() - due:.2f} s (target under 1 s)", flush=True)
        else:
            raise AssertionError(f"{name} ended by itself")


BASELINE, PROGRAM = os.path.abspath(BASELINE), os.path.abspath(PROGRAM)
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for part in [small_instances, threads, solver, loading, own_family, own_solver, interrupts]:
        if part.__name__ in CHOSEN_PARTS or not CHOSEN_PARTS:
            part()
