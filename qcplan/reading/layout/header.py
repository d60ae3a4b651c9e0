"""Where the titles end and the data begin."""

import re
from itertools import pairwise
from typing import NamedTuple

from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import canonical_unit
from qcplan.reading.hints import Hints
from qcplan.reading.layout.grid import CellGrid
from qcplan.reading.words import looks
from qcplan.reading.words.headings import Heading, topic_of
from qcplan.reading.words.looks import is_number, is_status, resembles_number
from qcplan.reading.words.vocabulary import LONGEST_NAME, WORDS, code_of

TOP_ROWS = 200
_LONGEST_TEXT = 10_000
_ROWS_BELOW = 20
# O, l and I are mistyped digits, and F312 may be a failure at 312.
_CODED_NAME = re.compile(r"(?![OolI])[A-Za-z](?:\d$|.*[A-Za-z])")


class GridRow(NamedTuple):
    cells: list[str]
    at: int

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))

    @property
    def known_topics(self) -> int:
        """How many of the topics of life data, such as time and status, the row names."""
        return len(set(map(topic_of, self.filled)) & {"time", "status", "count", "mode"})


def find_header(grid: CellGrid, hints: Hints) -> GridRow:
    """Return a name for each column, empty where it has none. The data begin in the next row."""
    nameless = [""] * len(grid.columns)
    if grid.header is not None or hints.header_row == 0:
        return GridRow(list(grid.header or nameless), -1)
    if hints.header_row is not None:
        return _named_header(grid, int(hints.header_row))
    top = _top_rows(grid)
    rows = [row for row in top if not looks.is_comment_row(row.cells)]
    data = [row.at for n, row in enumerate(rows) if _is_data(rows[n : n + _ROWS_BELOW], hints)]
    if data:
        return max(_candidates(top, rows, data), key=_rank, default=GridRow(nameless, data[0] - 1))
    # With no value to go by, it is the first full row, unless its words come again below.
    full = max(rows, key=lambda row: len(row.filled), default=GridRow(nameless, -1))
    repeated = any(row.cells[-1] == full.cells[-1] != "" for row in rows if row.at > full.at)
    return GridRow(nameless, full.at - 1) if repeated else full


def _named_header(grid: CellGrid, line: int) -> GridRow:
    at = int(grid.lines.searchsorted(line))
    if at == len(grid.lines) or not any(grid.row(at)):
        raise InputError(f"`header_row`: there is nothing on {grid.noun} {line}.")
    header = GridRow([cell.removeprefix("# ")[:LONGEST_NAME] for cell in grid.row(at)], at)
    if at + 2 >= len(grid.lines):
        return header
    units = GridRow(grid.row(at + 1), at + 1)
    under = [cell for unit, cell in zip(units.cells, grid.row(at + 2), strict=True) if unit]
    return (any(map(is_number, under)) and _with_units(header, units)) or header


def _top_rows(grid: CellGrid) -> list[GridRow]:
    """Return the rows around the first value, however long the text above it is."""
    top: list[GridRow] = []
    most = TOP_ROWS + _LONGEST_TEXT
    for at, cells in enumerate(zip(*grid.columns, strict=True)):
        if any(cells) and not looks.is_rule(cells):
            top.append(GridRow([cell[:LONGEST_NAME] for cell in cells], at))
            first, *others = top[-1].filled
            if others or " " not in first or is_number(first):
                most = min(most, len(top) + TOP_ROWS)
            if len(top) == most:
                break
    return top


def _is_data(rows: list[GridRow], hints: Hints) -> bool:
    """Say whether the first of these rows holds values, and not names."""
    row, *below = rows
    pairs = list(zip(row.cells, below[0].cells, strict=True)) if below else []
    if any(resembles_number(cell) and topic_of(cell) == "unknown" for cell in row.filled):
        # A header may have names such as V1, or a date or a stray figure beside it.
        figures = [(cell, under) for cell, under in pairs if resembles_number(cell)]
        is_coded = all(_CODED_NAME.match(cell) and is_number(under) for cell, under in figures)
        over_numbers = [c for c, under in pairs if is_number(under) and not resembles_number(c)]
        heads_times = row.known_topics > 1 and "time" in map(topic_of, over_numbers)
        return not (pairs and (is_coded or heads_times))
    gaps = [looks.is_missing(cell) or looks.is_error_value(cell) for cell in row.filled]
    if all(gaps) or any(map(is_number, row.filled)):
        return True
    failed = None if hints.failed_value is None else code_of(str(hints.failed_value))
    columns = [cells for cells in zip(*(one.cells for one in rows), strict=True) if cells[0]]
    marked = [cells for cells in columns if is_status(cells[0]) or code_of(cells[0]) == failed]
    if not marked:
        # A word that comes again below, among the failures, is the code of a survivor.
        again = [under for cell, *under in columns if cell in under and topic_of(cell) == "unknown"]
        return any(code_of(cell) == failed for under in again for cell in under)
    # "Failed" is a header as well as a status.
    names = map(Heading, row.filled)
    is_label = any(name.topic in ("time", "count") or name.is_plain_label for name in names)
    if is_label or any(Heading(cell).side and is_number(under) for cell, under in pairs):
        return False
    cell, *under = filter(None, marked[0])
    is_name = topic_of(cell) == "status" or code_of(cell) in WORDS.everyday_statuses
    return not (is_name and under) or any(gaps) or any(map(is_status, under))


def _candidates(top: list[GridRow], rows: list[GridRow], data: list[int]) -> list[GridRow]:
    """Return the rows that could be the header. `rows` has no comments, and `data` says which are
    data.
    """
    above = {row.at: upper for upper, row in pairwise(rows) if upper.at not in data}
    found = [_completed(above[at], above.get(above[at].at)) for at in data if at in above]
    found += [one for a, b in pairwise(top) if b.at == data[0] for one in _commented_header(a, b)]
    # The first rows under a header may be unreadable, and must be refused, not skipped.
    for row in rows:
        is_short = len(row.filled) > 1 or len(row.filled[0].split("(")[0].split()) == 1
        if row.at < data[0] and row.known_topics and is_short:
            found.append(row)
    # Below the first rows of data, only a header with known names ends a block of settings.
    found = [
        row for row in found if row.at < data[0] or row.known_topics or _follows_settings(row, top)
    ]
    return [row for row in found if not _is_title(row, rows)]


def _completed(row: GridRow, above: GridRow | None) -> GridRow:
    """Return the row, with the one above it if the header takes two rows."""
    if above is None:
        return row
    text = "".join(row.cells)
    is_title = len(above.filled) == 1 and len(text) > 3 and "(" not in text
    has_names = above.known_topics or (
        any(row.cells[1:]) and len(above.filled) > 1 and not row.known_topics
    )
    fits = has_names and len(above.filled) >= len(row.filled) and not is_title
    if fits and (whole := _with_units(above, row)):
        return whole
    both = [name or upper for upper, name in zip(above.cells, row.cells, strict=True)]
    return GridRow(both, row.at) if len(above.filled) > 1 else row


def _with_units(header: GridRow, row: GridRow) -> GridRow | None:
    """Return the names with their units, or None if the row under them has no units."""
    pairs = [(name, cell.strip("-")) for name, cell in zip(header.cells, row.cells, strict=True)]
    if not any(cell for _, cell in pairs) or not all(_is_unit(*pair) for pair in pairs if pair[1]):
        return None
    bare = [(name, cell[:LONGEST_NAME].strip("()[]-")) for name, cell in pairs]
    return GridRow([f"{name} ({unit})" if unit else name for name, unit in bare], row.at)


def _is_unit(name: str, cell: str) -> bool:
    if canonical_unit(cell) or cell.casefold() in WORDS.other_units:
        # Under "Failed", Y is a yes and not years.
        return len(cell) > 1 or topic_of(name) != "status"
    return cell[0] in "([" and not resembles_number(cell)


def _commented_header(above: GridRow, first: GridRow) -> list[GridRow]:
    """Return a header such as "# hours,status", just above the first row of data."""
    if not looks.is_comment_row(above.cells) or any(map(resembles_number, above.cells)):
        return []
    names = [name if name.startswith("# of") else name.lstrip("#/ ") for name in above.cells]
    header, width = GridRow(names, first.at - 1), len(first.filled)
    fits = len(header.filled) == width and (width > 1 or len(names[0].split()) == 1)
    return [header] if fits and header.known_topics else []


def _is_title(header: GridRow, rows: list[GridRow]) -> bool:
    """Say whether a row is a title: one cell at the left, over rows that have more."""
    below = [row for row in rows if row.at > header.at][:_ROWS_BELOW]
    if len(header.filled) > 1 or 2 * sum(len(row.filled) > 1 for row in below) <= len(below):
        return False
    return not any(any(row.cells[: header.cells.index(header.filled[0])]) for row in below)


def _follows_settings(header: GridRow, top: list[GridRow]) -> bool:
    """Say whether every row above the header reads like a setting: a name, then its value."""
    above = [row.filled[0] for row in top if row.at < header.at]
    below = [row for row in top if row.at > header.at]
    settings = not any(resembles_number(cell) or is_status(cell) for cell in above)
    return settings and len(below) > len(above) and len(header.filled) >= len(below[0].filled)


def _rank(header: GridRow) -> tuple[bool, int, int, bool]:
    is_result = any(Heading(name).tells_failure for name in header.filled)
    return len(header.filled) > 1, header.known_topics, len(header.filled), not is_result
