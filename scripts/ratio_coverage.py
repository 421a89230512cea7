"""Measures how often a ratio's interval holds the true ratio, and how often two equal solvers are called different.

Run it from the project's root with `.venv/bin/python scripts/ratio_coverage.py target/release/wsp`. It prints the table
in docs/reports.md. Samples are drawn from the reference runs, and the program itself judges them.
"""

import csv
import math
import random
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from reference import Row, rows

LEAST_RUNS = 70
LEAST_HARD_K = 45
SAMPLE_COLUMNS = ["family", "k", "n", "am3", "sod", "sual", "wl", "ada", "seed", "rule"]
# How many samples of each size are drawn at a point.
SAMPLES = {10: 1000, 100: 400}

# The baseline's time and the other solver's, on each instance.
Pairs = list[tuple[float, float]]


def times_at_points(folder: str, solver: str) -> dict[tuple[str, ...], dict[str, float]]:
    """The time of each instance with a verdict, by the columns that name its sample."""
    points: dict[tuple[str, ...], dict[str, float]] = defaultdict(dict)
    for row in rows(folder, "runs.csv", solver=solver):
        if row["status"] in ("sat", "unsat"):
            points[tuple(row[column] for column in SAMPLE_COLUMNS)][row["instance"]] = float(row["solve_seconds"])
    return points


def populations(rng: random.Random) -> dict[str, list[Pairs]]:
    native = times_at_points("scaling-10k", "native")
    cpsat = times_at_points("cpsat-10k", "cpsat-pbpb")
    real = [
        [(native[point][each], times[each]) for each in {*times} & {*native[point]}] for point, times in cpsat.items()
    ]
    hard = [list(times.values()) for point, times in native.items() if int(point[1]) >= LEAST_HARD_K]
    unrelated = [list(zip(times, rng.sample(times, len(times)), strict=True)) for times in hard]
    found = {"CP-SAT against native": real, "Native's times against a shuffle of them": unrelated}
    return {name: [sorted(pairs) for pairs in points if len(pairs) >= LEAST_RUNS] for name, points in found.items()}


def judged(program: str, samples: list[Pairs]) -> list[Row]:
    """The row of ratios.csv for each sample, which gets an n of its own."""
    lines = ["family,k,n,instance,solver,status,solve_seconds"]
    for n, sample in enumerate(samples, 1):
        for instance, pair in enumerate(sample):
            lines += [f"sod,1,{n},{instance},{solver},sat,{time}" for solver, time in zip("ab", pair, strict=True)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "runs.csv").write_text("\n".join(lines) + "\n")
        subprocess.run([program, "binding", "summaries", folder, folder], check=True, capture_output=True)
        with Path(folder, "ratios.csv").open() as file:
            return [row for row in csv.DictReader(file) if row["solver"] == "b"]


def coverage(program: str, pairs: Pairs, size: int, rng: random.Random) -> float:
    truth = math.exp(statistics.fmean(math.log(own / baseline) for baseline, own in pairs))
    found = judged(program, [rng.choices(pairs, k=size) for _ in range(SAMPLES[size])])
    return statistics.fmean(float(row["geometric_low"]) <= truth <= float(row["geometric_high"]) for row in found)


def false_alarms(program: str, pairs: Pairs, size: int, rng: random.Random) -> float:
    """A coin gives each instance's two times to the two solvers, which makes them equal."""
    both_ways = pairs + [(own, baseline) for baseline, own in pairs]
    found = judged(program, [rng.choices(both_ways, k=size) for _ in range(SAMPLES[size])])
    return statistics.fmean(float(row["p_value"]) < 0.05 for row in found)


def main(program: str) -> None:
    rng = random.Random(1)
    print("| Population | Points | Instances | Coverage | Worst point | False alarms | Worst point |")
    for name, points in populations(rng).items():
        for size in SAMPLES:
            covered = [coverage(program, pairs, size, rng) for pairs in points]
            alarms = [false_alarms(program, pairs, size, rng) for pairs in points]
            shares = [statistics.fmean(covered), min(covered), statistics.fmean(alarms), max(alarms)]
            print(f"| {name} | {len(points)} | {size} |", *(f"{share:.1%} |" for share in shares), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
