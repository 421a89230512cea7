"""Small tables for notebooks. Whatever stands in them is shown as text."""

from collections.abc import Iterable, Sequence
from html import escape

MOST_ROWS = 50


def table(caption: str, headings: Sequence[str], rows: Sequence[Iterable[object]]) -> str:
    def row(tag: str, cells: Iterable[object]) -> str:
        marked = (f'<{tag} style="text-align: left">{escape(str(cell))}</{tag}>' for cell in cells)
        return f"<tr>{''.join(marked)}</tr>"

    html = f"<p>{escape(caption)}</p>"
    if rows:
        body = "".join(row("td", cells) for cells in rows[:MOST_ROWS])
        html += f"<table><thead>{row('th', headings)}</thead><tbody>{body}</tbody></table>"
    if len(rows) > MOST_ROWS:
        html += f"<p>and {len(rows) - MOST_ROWS} more</p>"
    return html


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
