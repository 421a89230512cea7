"""Tables that show the reference results without judging them."""

import json
import math
from statistics import median

from reference import FAMILIES, ROOT, Row, Table, counts, duration, number, reach, rows


def percent(row: Row) -> str:
    return f"{float(row['sat_share']):.0%}"


def span(values: set[int]) -> str:
    return f"{min(values)} to {max(values)}" if len(values) > 1 else str(min(values))


def matrix() -> Table:
    table = [["Solver", "Paper", "Ours", "In time at that k", "In time at the next"]]
    for row in rows("solver-matrix", "frontier.csv"):
        least, most = reach(row)
        ours = f"{least} or more" if math.isinf(most) else span({least, int(most)})
        probes = (in_time(row["solver"], row[column]) for column in ("largest_k", "first_missed_k"))
        table.append([row["solver"], row["paper_k"], ours, *probes])
    return table


def in_time(solver: str, k: str) -> str:
    statuses = [row["status"] for row in rows("solver-matrix", "runs.csv", solver=solver, k=k)]
    return f"{statuses.count('sat') + statuses.count('unsat')} of {len(statuses)}" if statuses else ""


def rules() -> Table:
    steps = list(counts("sod", "k", "pt-text-rule"))
    table = [["Count", "Rule", *(f"k = {k}" for k in steps)]]
    for family in ("sod", "am3"):
        for rule, folder in [("published", "pt-calibrate"), ("text", "pt-text-rule")]:
            found = counts(family, "k", folder)
            cells = (f"{found[k].value:.0f} ({found[k].low:.0f} to {found[k].high:.0f})" for k in steps)
            table.append([f"`{family}`", rule, *cells])
    return table


def runs() -> Table:
    table = [["Run", "k", "n", "Instances a point", "Time-outs", "Solvers", "Processor"]]
    for folder in sorted(path.name for path in ROOT.iterdir()):
        manifest = json.loads((ROOT / folder / "manifest.json").read_text(encoding="utf-8"))
        is_calibration = manifest["experiment"]["kind"] == "calibration"
        points = rows(folder, "pt.csv" if is_calibration else "summary.csv")
        spans = (span({int(row[column]) for row in points}) for column in ("k", "n", "instances"))
        timeouts = sum(int(row["undecided" if is_calibration else "timeout"]) for row in points)
        solvers = ", ".join(f"{name} {' and '.join(each)}" for name, each in manifest["solver_versions"].items())
        link = f"[{folder}](../plots/reference/{folder})"
        table.append([link, *spans, str(timeouts), solvers or "native", ", ".join(manifest["cpus"]) or "not timed"])
    return table


def costs() -> Table:
    table = [["Run", "Solves", "Minutes on one core"]]
    for folder in sorted(path.parent.name for path in ROOT.glob("*/runs.csv")):
        seconds = [float(row["wall_seconds"] or 0) for row in rows(folder, "runs.csv")]
        table.append([folder, f"{len(seconds):,}", number(sum(seconds) / 60)])
    return table


def bench() -> Table:
    table = [["Family", "k", "Solver", "Instances", "Its total", "Native total", "Ratio"]]
    for row in rows("bench", "ratios.csv", timeouts=0):
        if row["solver"] != "native":
            totals = (duration(float(row[column])) for column in ("total_seconds", "baseline_total_seconds"))
            names = [f"`{row['family']}`", row["k"], row["solver"], row["instances"]]
            table.append([*names, *totals, number(float(row["ratio"]))])
    return table


def native_times() -> Table:
    steps = (35, 45, 55)
    table = [["Family", *(f"k = {k}" for k in steps)]]
    for family in FAMILIES:
        found = (row for k in steps for row in rows("scaling-10k", "summary.csv", family=family, k=k))
        cells = (f"{duration(float(row['mean_seconds']))}, {number(float(row['mean_nodes']))} nodes" for row in found)
        table.append([f"`{family}`", *cells])
    return table


def median_time(runs: list[Row]) -> str:
    """A time-out counts at its limit."""
    return duration(median(float(row["solve_seconds"]) for row in runs))


def past_55() -> Table:
    table = [["k", "SoD count", "Sat", "Unsat", "Time-outs", "Median", "Of the sat", "Of the others"]]
    for folder in ("sod-past-55", "sod-74"):
        for point in rows(folder, "summary.csv"):
            runs = rows(folder, "runs.csv", k=point["k"])
            sat = [row for row in runs if row["status"] == "sat"]
            others = [row for row in runs if row["status"] != "sat"]
            sod = next(word for word in runs[0]["recipe"].split() if word.startswith("sod=")).removeprefix("sod=")
            tallies = (point[status] for status in ("sat", "unsat", "timeout"))
            table.append([point["k"], sod, *tallies, *(median_time(each) for each in (runs, sat, others))])
    return table


def certified() -> Table:
    table = [["k", "Rows", "Families", "Median check", "Longest check"]]
    runs = rows("scaling-10k", "runs.csv", certified="true")
    for k in sorted({row["k"] for row in runs}, key=int):
        at_k = [row for row in runs if row["k"] == k]
        seconds = [float(row["check_seconds"]) for row in at_k]
        families = len({row["family"] for row in at_k})
        table.append([k, str(len(at_k)), str(families), duration(median(seconds)), duration(max(seconds))])
    return table
