"""A grid as a table: upright, under its header, and without the titles above it."""

from dataclasses import replace
from itertools import count

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.reading.hints import AmbiguousData, Hints, suppose
from qcplan.reading.layout.asides import without_asides
from qcplan.reading.layout.grid import CellGrid
from qcplan.reading.layout.header import TOP_ROWS, find_header
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.words.headings import topic_of
from qcplan.reading.words.looks import is_comment_row, is_number, is_status, resembles_number
from qcplan.reading.words.messages import Notes, quoted

_MOST_SIDEWAYS_ROWS = 6


def table_of(grid: CellGrid, hints: Hints, notes: Notes) -> DataTable:
    grid = _turned_if_sideways(grid) if hints.header_row is None else grid
    notes.noun = grid.noun
    names, at = find_header(grid, hints)
    if grid.header and is_number(names[0]) and hints.time_column is None:
        doubt = f"The first column is named {quoted(names[0])}, which may be a unit's time."
        doubt += " If the data have no headings, load them with header=None."
        notes.add(doubt)
    titles = [*grid.description, *_rows_above(grid, at, hints, notes)]
    line = int(grid.lines[at]) if grid.header is None and any(names) else None
    lines, body = grid.lines[at + 1 :], [cells[at + 1 :] for cells in grid.columns]
    overlong = np.zeros(len(lines), dtype=bool)
    if grid.widths is not None and line is not None:
        overlong = grid.widths[at + 1 :] > grid.widths[at]
        lacks_one = grid.widths[at] == len(names) - 1 and names[0] and not names[-1]
        if lacks_one and _numbers_rows(body):
            names = ["", *names[:-1]]
    columns = [one for one in map(Column, names, count(1), body) if one.name or any(one.cells)]
    table = DataTable(columns, lines, overlong, grid.delimiter, line, titles, hints, notes)
    if not columns or not len(table := without_asides(table)):
        raise InputError("There are no lifetimes in the data. Give one row for each unit.")
    return table


def _turned_if_sideways(grid: CellGrid) -> CellGrid:
    """Return the grid turned, if its names run down the first column and its times along a row."""
    if grid.header is not None or len(grid.lines) > _MOST_SIDEWAYS_ROWS or len(grid.columns) < 4:
        return grid
    rows = [row for row in map(grid.row, range(len(grid.lines))) if any(row[1:])]
    has_times = any(topic_of(row[0]) == "time" and all(map(is_number, row[1:4])) for row in rows)
    if not has_times or any(resembles_number(row[0]) for row in rows):
        return grid
    lines = np.arange(1, len(grid.columns) + 1)
    return replace(grid, columns=rows, lines=lines, noun="column", widths=None)


def _numbers_rows(body: list[list[str]]) -> bool:
    """R and pandas write no name, not even an empty one, over their row numbers."""
    first = Column("", 1, list(filter(None, body[0][:TOP_ROWS])))
    return first.is_index and first.cells[0] in ("0", "1") and body[-1][0] != ""


def _rows_above(grid: CellGrid, header: int, hints: Hints, notes: Notes) -> list[str]:
    """Titles and settings may stand above the header; another table may not."""
    above = {int(grid.lines[at]): list(filter(None, grid.row(at))) for at in range(header)}
    rows = {line: row for line, row in above.items() if row and not is_comment_row(row)}
    with_status = [line for line, row in rows.items() if any(map(is_status, row))]
    units = [line for line in with_status if any(map(resembles_number, rows[line]))]
    suspects = [line for line, row in rows.items() if is_number(row[0]) or line in units]
    if hints.header_row is None and above:
        lower = int(grid.lines[header])
        if units or len(suspects) > 1:
            raise AmbiguousData(
                f"There are data on {grid.noun} {suspects[0]}, above what looks like a header on "
                f"{grid.noun} {lower}. Keep one table, header first.",
                [suppose("nothing above it is a unit", header_row=lower)],
            )
    for line in suspects:
        notes.left_out(line, "it is above the header")
    return ["\t".join(row) for row in above.values() if row]
