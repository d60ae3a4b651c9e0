"""How the results of studies show themselves in Python: a heading, their rows and warnings."""

from collections.abc import Sequence
from html import escape
from typing import Any

from qcplan.words import number, printable


def as_text(heading: str, rows: Sequence[Any], warnings: Sequence[str]) -> str:
    columns = [[cell.rjust(max(map(len, cells))) for cell in cells] for cells in _columns(rows)]
    lines = [heading, *map("  ".join, zip(*columns, strict=True))]
    return printable("\n".join([*lines, *(f"Warning: {text}" for text in warnings)]))


def as_html(heading: str, rows: Sequence[Any], warnings: Sequence[str]) -> str:
    lines = ""
    for cells in zip(*_columns(rows), strict=True):
        tag = "td" if lines else "th"
        lines += f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"
    notes = "".join(f"<p>Warning: {escape(text)}</p>" for text in warnings)
    return f"<p><b>{escape(heading)}</b></p><table>{lines}</table>{notes}"


def _columns(rows: Sequence[Any]) -> list[list[str]]:
    """Each field that any row has a value for, under its name."""
    columns = {name: [vars(row)[name] for row in rows] for name in (vars(rows[0]) if rows else ())}
    return [
        [name, *(value if isinstance(value, str) else number(value) for value in values)]
        for name, values in columns.items()
        if any(value is not None for value in values)
    ]
