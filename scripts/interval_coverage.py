"""Measures how often intervals for a mean hold the true mean, by resampling the reference runs.

Run it from the project's root with `.venv/bin/python scripts/interval_coverage.py`. It prints the table in
docs/reports.md. The times of each reference point stand for a population, whose mean is known. Samples are drawn from
it with replacement, and each method's interval either holds that mean or misses it.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray
from reference import ROOT, rows

Array = NDArray[np.float64]
# The lower and the upper ends, for each of many samples.
Intervals = tuple[Array, Array]

LEAST_RUNS = 70
SAMPLES_PER_POINT = 1000
RESAMPLES = 999
# Student's 97.5% quantile for each size of sample.
T_QUANTILES = {10: 2.262157, 100: 1.984217}
# Keeps a sample of equal times from dividing by zero.
TINY = 1e-30


def populations() -> list[Array]:
    """The times of each point of the paper's families with enough runs, all with a verdict, scaled to a mean of 1."""
    points = defaultdict(list)
    for path in sorted([*ROOT.glob("*/runs.csv"), *ROOT.glob("*/sweep.csv")]):
        # Only the paper's families have a rule.
        for row in (row for row in rows(path.parent.name, path.name) if row["rule"]):
            points[path, row["family"], row["k"], row["n"], row["sod"], row["solver"]].append(row)
    usable = (
        np.array([float(row["solve_seconds"]) for row in runs])
        for runs in points.values()
        if len(runs) >= LEAST_RUNS and all(row["status"] in ("sat", "unsat") for row in runs)
    )
    return [times / times.mean() for times in usable]


def standard_errors(samples: Array) -> Array:
    return np.asarray(samples.std(axis=1, ddof=1) / math.sqrt(samples.shape[1]) + TINY)


class Samples:
    """Many samples of one size, one in each row, with the means and errors of their bootstrap resamples."""

    def __init__(self, times: Array, weights: Array) -> None:
        size = times.shape[1]
        self.times = times
        self.t = T_QUANTILES[size]
        self.means = times.mean(axis=1)
        self.errors = standard_errors(times)
        self.resampled_means = times @ weights
        variances = np.maximum((times * times) @ weights - self.resampled_means**2, TINY)
        self.resampled_errors = np.sqrt(variances / (size - 1))

    def student(self) -> Intervals:
        return self.means - self.t * self.errors, self.means + self.t * self.errors

    def log_student(self) -> Intervals:
        factors = np.exp(self.t * self.errors / self.means)
        return self.means / factors, self.means * factors

    def with_longer_run(self) -> Intervals:
        """The method of src/statistics.rs."""
        longer = self.times.max(axis=1) + self.times.std(axis=1, ddof=1)
        extended = np.column_stack([self.times, longer])
        means = extended.mean(axis=1)
        return self.log_student()[0], means * np.exp(self.t * standard_errors(extended) / means)

    def bootstrap_t(self, level: float = 0.95) -> Intervals:
        pivots = (self.resampled_means - self.means[:, None]) / self.resampled_errors
        low, high = np.quantile(pivots, [(1 - level) / 2, (1 + level) / 2], axis=1)
        return self.means - high * self.errors, self.means - low * self.errors

    def log_bootstrap_t(self) -> Intervals:
        pivots = np.log(self.resampled_means / self.means[:, None]) * self.resampled_means / self.resampled_errors
        low, high = np.quantile(pivots, [0.025, 0.975], axis=1) * self.errors / self.means
        return self.means * np.exp(-high), self.means * np.exp(np.minimum(-low, 100))

    def bca(self) -> Intervals:
        normal = NormalDist()
        shares_below = (self.resampled_means < self.means[:, None]).mean(axis=1)
        bias = np.vectorize(normal.inv_cdf)(np.clip(shares_below, 1 / RESAMPLES, 1 - 1 / RESAMPLES))
        deviations = self.times - self.means[:, None]
        acceleration = (deviations**3).sum(axis=1) / (6 * ((deviations**2).sum(axis=1) + TINY) ** 1.5)
        ordered = np.sort(self.resampled_means, axis=1)

        def end(share: float) -> Array:
            shifted = bias + normal.inv_cdf(share)
            shares = np.vectorize(normal.cdf)(bias + shifted / (1 - acceleration * shifted))
            return np.asarray(ordered[np.arange(len(ordered)), np.rint(shares * (RESAMPLES - 1)).astype(int)])

        return end(0.025), end(0.975)


METHODS: dict[str, Callable[[Samples], Intervals]] = {
    "Student": Samples.student,
    "Student on the logarithmic scale": Samples.log_student,
    "BCa bootstrap": Samples.bca,
    "Bootstrap-t": Samples.bootstrap_t,
    "Bootstrap-t on the logarithmic scale": Samples.log_bootstrap_t,
    "Bootstrap-t, calibrated to a level of 97%": lambda samples: samples.bootstrap_t(0.97),
    "**Ours**": Samples.with_longer_run,
}


def measure(points: list[Array], size: int) -> dict[str, list[str]]:
    """Each method's average coverage, its worst coverage, and its median width as a share of the mean."""
    generator = np.random.default_rng(size)
    weights = generator.multinomial(size, [1 / size] * size, size=RESAMPLES).T / size
    coverages = defaultdict(list)
    widths = defaultdict(list)
    for times in points:
        samples = Samples(generator.choice(times, (SAMPLES_PER_POINT, size)), weights)
        for name, method in METHODS.items():
            low, high = method(samples)
            coverages[name].append(np.mean((low <= 1) & (high >= 1)))
            widths[name].append(np.median(high - low))
    return {
        name: [f"{np.mean(coverages[name]):.1%}", f"{min(coverages[name]):.0%}", f"{np.median(widths[name]):.2f}"]
        for name in METHODS
    }


def main() -> None:
    points = populations()
    measured = [measure(points, size) for size in T_QUANTILES]
    headings = ["Method", *(text for size in T_QUANTILES for text in (f"{size} runs: average", "Worst", "Width"))]
    lines = [[name, *(cell for by_method in measured for cell in by_method[name])] for name in METHODS]
    print(f"{len(points)} points, {SAMPLES_PER_POINT} samples of each size at each\n")
    for cells in [headings, ["---"] * len(headings), *lines]:
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
