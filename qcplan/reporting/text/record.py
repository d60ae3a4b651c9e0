"""The table on a work sheet that the inspector fills in by pen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from qcplan.wording.translation import gettext as _

# This many rows and blocks fit on page 1, with room to write.
ROWS, BLOCKS = 10, 3
# A record of failures has room for a few more than most plans allow.
_LEAST_ROWS = 6
# A line of boxes is one line of fixed-width text over a ruled background. Table cells would take
# WeasyPrint many times as long. The style sheet has the same two numbers.
_LINE_LETTERS, _LINES_A_BLOCK = 120, 5
READINGS_A_LINE = 10


@dataclass(frozen=True)
class BoxLines:
    """Numbered boxes, one for each unit."""

    across: int
    lines: Sequence[str]
    letters: int
    """Its width, which is less than a whole line's if it holds the last few units."""


@dataclass(frozen=True)
class Record:
    """The table of a work sheet. It is printed as blocks side by side."""

    title: str
    headers: list[str]
    blocks: list[list[list[str]]]
    printed: int
    """How many of the first columns are printed rather than blank."""
    is_named: bool = False
    """Whether the first column holds names, which need more room than numbers."""
    more: Sequence[BoxLines] = ()
    """Boxes for the readings that do not fit on page 1. They follow it."""
    more_note: str = ""


def record(
    title: str, headers: list[str], rows: Sequence[Sequence[str]], most: int = BLOCKS
) -> Record:
    """Build the table from the cells to print. Other cells are blank. `most` limits the blocks."""
    filled = [[*row, *[""] * (len(headers) - len(row))] for row in rows]
    blocks = side_by_side(filled, min(most, math.ceil(len(filled) / ROWS)))
    return Record(title, headers, blocks, min(map(len, rows)))


def failure_record(title: str, headers: list[str], failures: int) -> Record:
    """Build a table with a row for each failure, as far as the page has room."""
    if failures > (room := ROWS * BLOCKS):
        title = _("{title}. Continue overleaf if needed").format(title=title)
    return record(title, headers, numbered(min(max(failures, _LEAST_ROWS), room)))


def side_by_side(rows: Sequence[Sequence[str]], blocks: int) -> list[list[list[str]]]:
    height = math.ceil(len(rows) / blocks)
    return [[[*row] for row in rows[top : top + height]] for top in range(0, len(rows), height)]


def numbered(count: int) -> list[list[str]]:
    return [[str(index + 1)] for index in range(count)]


def box_lines(places: range, across: int) -> list[BoxLines]:
    width = _LINE_LETTERS // across
    lines = [
        "".join(f"{place:<{width}}" for place in places[at : at + across]).rstrip()
        for at in range(0, len(places), across)
    ]
    last = [BoxLines(across, [lines.pop()], rest * width)] if (rest := len(places) % across) else []
    starts = range(0, len(lines), _LINES_A_BLOCK)
    return [
        *(BoxLines(across, lines[at : at + _LINES_A_BLOCK], _LINE_LETTERS) for at in starts),
        *last,
    ]
