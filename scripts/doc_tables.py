"""Rewrites the tables in docs/ from results/reference/ and the declared columns.

Run it from the project's root: `make doc-tables`. A table stands between `<!-- table: NAME -->` and `<!-- end -->`.
"""

import re
from collections.abc import Callable
from pathlib import Path

import claims
import columns
import findings
import measurements
from reference import Table

TABLES: dict[str, Callable[[], Table]] = {
    "counts-along-10k": claims.counts_along_10k,
    "counts-along-k18": claims.counts_along_k18,
    "order-of-solvers": claims.order_of_solvers,
    "times-along-10k": claims.times_along_10k,
    "times-along-k18": lambda: claims.times_along_k18("cpsat-k18", "cpsat-pbpb", "cpsat-cs"),
    "times-without-presolve": lambda: claims.times_along_k18("cpsat-k18-nopresolve", "cpsat-cs-nopresolve"),
    "matrix": measurements.matrix,
    "rules": measurements.rules,
    "runs": measurements.runs,
    "costs": measurements.costs,
    "bench": measurements.bench,
    "native-times": measurements.native_times,
    "past-55": measurements.past_55,
    "certified": measurements.certified,
    "width": findings.width,
    "phase-diagram": findings.phase_diagram,
    "roles": findings.roles,
}
REGION = re.compile(r"(<!-- table: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def filled(region: re.Match[str]) -> str:
    name = region[2]
    headings, *rows = TABLES[name]() if name in TABLES else columns.table(name.removeprefix("columns-") + ".csv")
    lines = [headings, ["---"] * len(headings), *rows]
    return region[1] + "".join(f"| {' | '.join(cells)} |\n" for cells in lines) + region[3]


def main() -> None:
    for page in sorted(Path("docs").glob("*.md")):
        page.write_text(REGION.sub(filled, page.read_text(encoding="utf-8")), encoding="utf-8")


if __name__ == "__main__":
    main()
