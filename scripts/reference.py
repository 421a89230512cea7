"""Reads the reference results, as estimates with 95% intervals."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path

ROOT = Path("results/reference")
UI_FAMILIES = ["sod", "am3"]
FAMILIES = [*UI_FAMILIES, "sual", "wl", "ada"]

Row = dict[str, str]
# The first line holds the headings.
Table = list[list[str]]


def rows(folder: str, name: str, **wanted: object) -> list[Row]:
    """The rows that have the wanted cells. A run that has not been made has none."""
    if not (ROOT / folder).exists():
        return []
    with (ROOT / folder / name).open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if all(row[key] == str(value) for key, value in wanted.items())]


def number(value: float, digits: int = 2) -> str:
    """So many significant digits, without an exponent."""
    if value == 0 or math.isinf(value):
        return "0" if value == 0 else "∞"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def duration(seconds: float) -> str:
    if seconds < 0.000995:
        return f"{number(seconds * 1e6)} µs"
    return f"{number(seconds * 1000)} ms" if seconds < 0.0995 else f"{number(seconds)} s"


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float

    @classmethod
    def of(cls, row: Row, value: str, low: str, high: str) -> "Estimate":
        return cls(float(row[value]), float(row[low] or "-inf"), float(row[high] or "inf"))

    def over(self, other: "Estimate") -> "Estimate":
        """The quotient of two means, whose errors are taken to be independent on the logarithmic scale.

        A mean's interval reaches further up than down, so each end of the quotient has a factor of its own.
        """
        quotient = self.value / other.value
        down = math.hypot(math.log(self.value / self.low), math.log(other.high / other.value))
        up = math.hypot(math.log(self.high / self.value), math.log(other.value / other.low))
        return Estimate(quotient, quotient / math.exp(down), quotient * math.exp(up))

    def __str__(self) -> str:
        return f"{number(self.value)} ({number(self.low)} to {number(self.high)})"


def fit(folder: str, **wanted: str) -> Estimate | None:
    return next((Estimate.of(row, "estimate", "low", "high") for row in rows(folder, "fits.csv", **wanted)), None)


def reach(frontier_row: Row) -> tuple[int, float]:
    """The least and the most that a solver's largest k can be. They differ until its search has ended."""
    return int(frontier_row["largest_k"] or 0), float(frontier_row["first_missed_k"] or "inf") - 1


def mean_times(folder: str, solver: str, family: str, along: str) -> dict[int, Estimate]:
    """By k or n, at the points that are complete and have no time-out."""
    found = rows(folder, "summary.csv", solver=solver, family=family, complete="true", timeout=0)
    return {int(row[along]): Estimate.of(row, "mean_seconds", "mean_low_seconds", "mean_high_seconds") for row in found}


def counts(family: str, along: str, folder: str = "pt-calibrate") -> dict[int, Estimate]:
    """By k along n = 10k, or by n along k = 18."""
    found = rows(folder, "pt.csv", family=family)
    on_slice = (row for row in found if (row["k"] == "18" if along == "n" else int(row["n"]) == 10 * int(row["k"])))
    return {int(row[along]): Estimate.of(row, "count", "count_low", "count_high") for row in on_slice}
