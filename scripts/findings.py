"""The tables of the three studies in docs/findings.md."""

from itertools import pairwise

from measurements import percent
from reference import Row, Table, fit, number, rows


def count(row: Row) -> str:
    return f"{row['count']} ({row['count_low']} to {row['count_high']})"


def nodes(row: Row) -> str:
    values = (float(row[f"{name}_nodes"]) for name in ("median", "q1", "q3"))
    median, q1, q3 = (number(value) if value >= 10 else f"{value:.0f}" for value in values)
    return f"{median} ({q1} to {q3})"


def width() -> Table:
    table = [["k", "Count (95% interval)", "75% sat at", "25% sat at", "Relative width"]]
    for row in rows("study-width", "pt.csv"):
        relative = (int(row["count_sat25"]) - int(row["count_sat75"])) / int(row["count"])
        table.append([row["k"], count(row), row["count_sat75"], row["count_sat25"], f"{relative:.2f}"])
    return [*table, ["Exponent", "", "", "", str(fit("study-width", model="width ~ k^a"))]]


def crossing(column: list[Row], share: str) -> str:
    """The SoD count at which one of the columns of shares falls to a half, between the grid's points."""
    for before, after in pairwise(column):
        above, below = float(before[share]), float(after[share])
        if above > 0.5 >= below:
            step = float(after["separations"]) - float(before["separations"])
            return f"{float(before['separations']) + step * (above - 0.5) / (above - below):.0f}"
    return "0" if float(column[0][share]) <= 0.5 else "past the grid"


def phase_diagram() -> Table:
    table = [["Density", "SoD count at half sat (95% band)", "Hardest SoD count", "Sat there", "Nodes (quartiles)"]]
    cells = rows("study-phase-diagram", "summary.csv")
    for density in sorted({cell["density"] for cell in cells}, key=float)[1::2]:
        column = [cell for cell in cells if cell["density"] == density]
        column.sort(key=lambda cell: float(cell["separations"]))
        middle, low, high = (crossing(column, f"sat_share{end}") for end in ("", "_low", "_high"))
        hardest = max(column, key=lambda cell: float(cell["median_nodes"]))
        at = f"{float(hardest['separations']):.0f}"
        table.append([density, f"{middle} ({low} to {high})", at, percent(hardest), nodes(hardest)])
    return table


def count_and_nodes(folder: str, **wanted: str) -> list[str]:
    return [count(rows(folder, "pt.csv", **wanted)[0]), nodes(rows(folder, "summary.csv", **wanted)[0])]


def roles() -> Table:
    table = [["Rights", "Anywhere: count", "Nodes", "Local: count", "Nodes"]]
    places = ("anywhere", "local")
    for value in (row["roles"] for row in rows("study-roles", "pt.csv", family="anywhere")):
        cells = (cell for place in places for cell in count_and_nodes("study-roles", family=place, roles=value))
        table.append([f"{float(value):.0f} roles", *cells])
    for rights in ("independent", "firewall"):
        cells = (cell for place in places for cell in count_and_nodes("study-real-rights", family=f"{rights} {place}"))
        table.append([rights.capitalize(), *cells])
    return table
