"""The paper's claims against the reference results. docs/paper.md states the rules that give each verdict."""

import math
from collections.abc import Callable
from itertools import pairwise
from statistics import linear_regression

from reference import FAMILIES, UI_FAMILIES, Estimate, Table, counts, fit, mean_times, reach, rows

CONFIRMED = "confirmed"
CONTRADICTED = "**contradicted**"
NOT_REACHED = "not reached"
HEADINGS = ["Statement", "Measured", "Verdict"]
NOT_RUN = ["no complete run", NOT_REACHED]
# "About" and "alike" are within these factors.
ABOUT = 4 / 3
ALIKE = 3
# A line fits if no count is further from it than this share of the largest, or than one constraint.
LINE_TOLERANCE = 0.15


def verdict(holds: bool, fails: bool) -> str:
    return CONFIRMED if holds else CONTRADICTED if fails else NOT_REACHED


def near(found: Estimate, target: float, factor: float) -> str:
    least = target / factor
    most = target * factor
    is_sharp = least / factor <= found.low and found.high <= most * factor
    return verdict(least <= found.value <= most and is_sharp, found.high < least or found.low > most)


def above(found: Estimate, bound: float) -> str:
    return verdict(found.low > bound, found.high < bound)


def below(found: Estimate, bound: float) -> str:
    return verdict(found.high < bound, found.low > bound)


def all_of(verdicts: list[str]) -> str:
    return verdict(set(verdicts) == {CONFIRMED}, CONTRADICTED in verdicts)


def along_a_line(points: dict[float, float], slope: Estimate | None, unit: str) -> list[str]:
    """The measurement and the verdict on "these counts grow along a line"."""
    if slope is None:
        return NOT_RUN
    line = linear_regression(list(points), list(points.values()))
    furthest = max(abs(count - line.slope * x - line.intercept) for x, count in points.items())
    fits = furthest <= max(1, LINE_TOLERANCE * max(points.values()))
    measured = f"{slope} for each {unit}, and at most {furthest:.1f} off the line"
    return [measured, above(slope, 0) if fits else CONTRADICTED]


def counts_along_10k() -> Table:
    table = [HEADINGS]
    for family in FAMILIES:
        points = {float(k): count.value for k, count in counts(family, "k").items()}
        slope = fit("pt-calibrate", slice="n = 10k", family=family)
        table.append([f"The `{family}` count grows linearly", *along_a_line(points, slope, "step")])
    am3 = counts("am3", "k")
    for k in (25, 40, max(am3)):
        share = Estimate(am3[k].value / k, am3[k].low / k, am3[k].high / k)
        table.append([f"The `am3` count is about 0.25k at k = {k}", f"{share} times k", near(share, 0.25, ABOUT)])
    return table


def counts_along_k18() -> Table:
    table = [HEADINGS]
    for family in FAMILIES:
        points = {math.log2(n): count.value for n, count in counts(family, "n").items()}
        values = list(points.values())
        early = values[3] - values[0]
        late = values[-1] - values[-4]
        levels_off = late <= early / 10
        gains = f"Gains {early:.0f} in the first three doublings and {late:.0f} in the last three, to {values[-1]:.0f}"
        if family == "sod":
            table.append(["The `sod` count converges", gains, verdict(levels_off, not levels_off)])
        else:
            line = along_a_line(points, fit("pt-calibrate", slice="k = 18", family=family), "doubling")
            table.append([f"The `{family}` count grows like log n", *([gains, CONTRADICTED] if levels_off else line)])
    return table


def order_of_solvers() -> Table:
    found = {row["solver"]: reach(row) for row in rows("solver-matrix", "frontier.csv")}

    def descending(*orders: list[str]) -> list[str]:
        pairs = [(found[ahead], found[behind]) for order in orders for ahead, behind in pairwise(order)]
        surest_lead = min(ahead[0] - behind[1] for ahead, behind in pairs)
        greatest_lead = min(ahead[1] - behind[0] for ahead, behind in pairs)
        measured = f"The narrowest lead is {surest_lead:.0f} steps"
        if surest_lead < greatest_lead:
            measured += " or more"
        return [measured, verdict(surest_lead > 1, greatest_lead < -1)]

    formulations = [[f"{solver}-{each}" for each in ("pbpb", "cs", "udpb")] for solver in ("cpsat", "z3")]
    table = [
        HEADINGS,
        ["PBPB reaches furthest, then CS, then UDPB", *descending(*formulations, ["sat4j-pbpb", "sat4j-udpb"])],
        ["OR-Tools leads Z3", *descending(["cpsat-pbpb", "z3-pbpb"])],
        ["OR-Tools leads SAT4J", *descending(["cpsat-pbpb", "sat4j-pbpb"])],
    ]
    pbpb, cs = (mean_times("cpsat-10k", solver, "sod", "k") for solver in ("cpsat-pbpb", "cpsat-cs"))
    if k := max(pbpb.keys() & cs.keys(), default=0):
        ratio = cs[k].over(pbpb[k])
        table.append([f"OR-Tools is faster with PBPB than CS, at k = {k}", f"{ratio} times", above(ratio, 1)])
    return table


def speeding_up(times: dict[int, Estimate]) -> list[str]:
    """Compares the first ten steps with the last. Only even k take part, since odd k have more authorisations."""
    decades = [k for k in times if k % 10 == 0 and k + 10 in times]
    if len(decades) < 2:
        return NOT_RUN
    first, last = (times[k + 10].over(times[k]) for k in (decades[0], decades[-1]))
    measured = f"Ten steps cost {first} times from k = {decades[0]}, and {last} times from k = {decades[-1]}"
    return [measured, verdict(last.low > first.high, last.high < first.low)]


def alike(times: dict[str, dict[int, Estimate]]) -> list[str]:
    k = max(set.intersection(*(set(each) for each in times.values())), default=0)
    if not k:
        return NOT_RUN
    ratios = {family: times[family][k].over(times["am3"][k]) for family in FAMILIES if family not in UI_FAMILIES}
    listed = ", ".join(f"`{family}` {ratio}" for family, ratio in ratios.items())
    return [f"Times `am3` at k = {k}: {listed}", all_of([near(ratio, 1, ALIKE) for ratio in ratios.values()])]


def times_along_10k() -> Table:
    table = [HEADINGS]
    for folder, solver in [("cpsat-10k", "cpsat-pbpb"), ("cpsat-10k", "cpsat-cs"), ("scaling-10k", "native")]:
        times = {family: mean_times(folder, solver, family, "k") for family in FAMILIES}
        c = fit(folder, solver=solver, family="sod")
        fitted = [f"{c}, to k = {max(times['sod'])}", near(c, 13.2, ABOUT)] if c else NOT_RUN
        table += [
            [f"{solver}: super-exponential", *speeding_up(times["sod"])],
            [f"{solver}: c is about 13.2", *fitted],
            [f"{solver}: non-UI is like UI", *alike(times)],
        ]
    return table


def claimed_growth(solver: str, family: str) -> tuple[str, Callable[[Estimate], str]]:
    """What the paper says of the exponent of n, and the test of it."""
    if solver == "cpsat-pbpb":
        return "about linear", lambda exponent: near(exponent, 1, ABOUT)
    if family in UI_FAMILIES:
        return "sub-linear", lambda exponent: below(exponent, 1)
    return "super-linear", lambda exponent: above(exponent, 1)


def times_along_k18(folder: str, *solvers: str) -> Table:
    table = [HEADINGS]
    for solver in solvers:
        for family in FAMILIES:
            exponent = fit(folder, solver=solver, family=family)
            growth, judge = claimed_growth(solver, family)
            most_users = max(mean_times(folder, solver, family, "n"), default=0)
            measured = [f"a = {exponent}, to n = {most_users}", judge(exponent)] if exponent else NOT_RUN
            table.append([f"{solver} is {growth} on `{family}`", *measured])
    return table
