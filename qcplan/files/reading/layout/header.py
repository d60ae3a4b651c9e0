"""Where the titles end and the data begin."""

import re
from typing import NamedTuple

from qcplan.errors import InputError
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.grid import CellGrid
from qcplan.files.reading.words.cells import (
    is_comment,
    is_error_value,
    is_missing,
    is_number,
    is_status,
    resembles_number,
)
from qcplan.files.reading.words.headings import Heading, topic_of
from qcplan.files.reading.words.vocabulary import (
    LONGEST_NAME,
    WORDS,
    code_of,
)
from qcplan.lifetimes.units import canonical_unit

TOP_ROWS = 200
_LONGEST_TEXT = 10_000
_ROWS_BELOW = 20
# O, l and I are mistyped digits, and F312 may be a failure at 312.
_CODED_NAME = re.compile(r"(?![OolI])[A-Za-z](?:\d$|.*[A-Za-z])")
_TELLING = ("time", "status", "count", "mode")


class Header(NamedTuple):
    names: list[str]
    """One for each column; empty where it has none."""
    first_row: int


def find_header(grid: CellGrid, hints: Hints) -> Header:
    if grid.header is not None:
        return Header(list(grid.header), 0)
    if hints.header_row == 0:
        return Header([""] * len(grid.columns), 0)
    if hints.header_row is not None:
        at = int(grid.lines.searchsorted(hints.header_row))
        if at == len(grid.lines) or not any(grid.row(at)):
            raise InputError(f"`header_row`: there is nothing on {grid.noun} {hints.header_row}.")
        return Header([cell.removeprefix("# ")[:LONGEST_NAME] for cell in grid.row(at)], at + 1)
    top = _top_rows(grid)
    rows = [(index, row) for index, row in top if not is_comment_row(row)]
    is_data = [
        _is_data(row, [below for _, below in rows[at + 1 : at + _ROWS_BELOW]], hints)
        for at, (_, row) in enumerate(rows)
    ]
    if not any(is_data):
        return _header_of_words(rows, len(grid.columns))
    first_data = rows[is_data.index(True)]
    candidates = [
        Header(_names(rows, is_data, at), rows[at][0] + 1)
        for at in range(len(rows) - 1)
        if not is_data[at] and is_data[at + 1]
    ]
    candidates += _commented_header(top, *first_data)
    # The first rows under a header may be unreadable, and must be refused, not skipped.
    candidates += [
        Header(row, index + 1)
        for index, row in rows
        if index < first_data[0] and _telling(row) and _has_short_names(row)
    ]
    # Below the first rows of data, only a header with known names ends a block of settings.
    candidates = [
        header
        for header in candidates
        if (
            header.first_row <= first_data[0]
            or _telling(header.names)
            or _follows_settings(header, top)
        )
        and not _is_title(header, rows)
    ]
    if not candidates:
        return Header([""] * len(grid.columns), first_data[0])
    return max(candidates, key=lambda header: _rank(header.names))


def is_comment_row(row: list[str]) -> bool:
    return is_comment(next(filter(None, row), "")) or "".join(row) == "#"


def is_blank_row(row: list[str]) -> bool:
    """True also for a rule drawn with dashes."""
    return all(not cell or (len(cell) > 2 and not cell.strip("-=_:+ ")) for cell in row)


def _top_rows(grid: CellGrid) -> list[tuple[int, list[str]]]:
    """The rows around the first value, however long the text above it is."""
    rows = enumerate(zip(*grid.columns, strict=True))
    top: list[tuple[int, list[str]]] = []
    first_value = None
    for index, row in rows:
        if any(row) and not is_blank_row(list(row)):
            top.append((index, [cell[:LONGEST_NAME] for cell in row]))
            is_text = _filled(top[-1][1]) == 1 and " " in "".join(row) and not is_number(max(row))
            if first_value is None and not is_text:
                first_value = len(top)
            if len(top) == TOP_ROWS + (_LONGEST_TEXT if first_value is None else first_value):
                break
    return top


def _is_data(row: list[str], below: list[list[str]], hints: Hints) -> bool:
    if any(cell and resembles_number(cell) and topic_of(cell) == "unknown" for cell in row):
        return not _heads_times(row, below)
    if any(map(is_number, row)) or all(is_missing(cell) or is_error_value(cell) for cell in row):
        return True
    failed = None if hints.failed_value is None else code_of(str(hints.failed_value))
    marked = [
        at for at, cell in enumerate(row) if cell and (is_status(cell) or code_of(cell) == failed)
    ]
    if not marked:
        # A word that comes again below, among the failures, is the code of a survivor.
        return any(
            cell and cell in under and failed in map(code_of, under)
            for cell, *under in zip(row, *below, strict=True)
            if failed is not None and topic_of(cell) == "unknown"
        )
    # "Failed" is a header as well as a status.
    if any(topic_of(cell) in ("time", "count") or Heading(cell).is_plain_label for cell in row):
        return False
    first_below = zip(row, below[0], strict=True) if below else ()
    if any(Heading(cell).side and is_number(under) for cell, under in first_below):
        return False
    under = [other[marked[0]] for other in below if other[marked[0]]]
    is_name = (
        topic_of(row[marked[0]]) == "status" or code_of(row[marked[0]]) in WORDS.everyday_statuses
    )
    named = is_name and not any(map(is_missing, filter(None, row)))
    return not (named and under and not any(map(is_status, under)))


def _heads_times(row: list[str], below: list[list[str]]) -> bool:
    """True for names such as V1, and for a header with a date or a stray figure beside it."""
    pairs = list(zip(row, below[0], strict=True)) if below else []
    if pairs and all(
        _CODED_NAME.match(c) and is_number(u) for c, u in pairs if resembles_number(c)
    ):
        return True
    return _telling(row) > 1 and any(
        topic_of(cell) == "time" and not resembles_number(cell) and is_number(under)
        for cell, under in pairs
    )


def _names(rows: list[tuple[int, list[str]]], is_data: list[bool], at: int) -> list[str]:
    """The row's cells, completed from the row above if the header takes two rows."""
    row = rows[at][1]
    if at == 0 or is_data[at - 1]:
        return row
    above = rows[at - 1][1]
    holds_units = all(canonical_unit(cell) or cell[0] in "([-" for cell in row if cell)
    under_title = _filled(above) == 1 and len("".join(row)) > 3 and "(" not in "".join(row)
    if holds_units and _filled(above) >= _filled(row) and _telling(above) and not under_title:
        pairs = zip(above, row, strict=True)
        return [
            f"{name} ({unit.strip('()[]')})" if unit.strip("-") else name for name, unit in pairs
        ]
    if _filled(above) > 1:
        return [name or upper for name, upper in zip(row, above, strict=True)]
    return row


def _commented_header(top: list[tuple[int, list[str]]], index: int, row: list[str]) -> list[Header]:
    """A header such as "# hours,status", just above the first row of data."""
    above = [other for at, other in top if at < index]
    if not above or not is_comment_row(above[-1]) or any(map(resembles_number, above[-1])):
        return []
    names = [name if name.startswith("# of") else name.lstrip("#/ ") for name in above[-1]]
    fits = _filled(names) == _filled(row) and (_filled(row) > 1 or len(names[0].split()) == 1)
    return [Header(names, index)] if fits and _telling(names) else []


def _header_of_words(rows: list[tuple[int, list[str]]], width: int) -> Header:
    """With no value to go by, the first full row, unless its words come again below."""
    if not rows:
        return Header([""] * width, 0)
    index, names = max(rows, key=lambda row: _filled(row[1]))
    repeated = any(row[-1] == names[-1] != "" for at, row in rows if at > index)
    return Header([""] * width, index) if repeated else Header(names, index + 1)


def _is_title(header: Header, rows: list[tuple[int, list[str]]]) -> bool:
    """One cell at the left, over rows that have more."""
    below = [row for index, row in rows if index >= header.first_row][:_ROWS_BELOW]
    if _filled(header.names) > 1 or 2 * sum(_filled(row) > 1 for row in below) <= len(below):
        return False
    column = next(at for at, name in enumerate(header.names) if name)
    return not any(any(row[:column]) for row in below)


def _follows_settings(header: Header, top: list[tuple[int, list[str]]]) -> bool:
    """Whether every row above the header reads like a setting: a name, then its value."""
    above = [next(filter(None, row)) for index, row in top if index < header.first_row - 1]
    below = [row for index, row in top if index >= header.first_row]
    settings = not any(resembles_number(cell) or is_status(cell) for cell in above)
    return settings and len(below) > len(above) and _filled(header.names) >= _filled(below[0])


def _has_short_names(row: list[str]) -> bool:
    return _filled(row) > 1 or len("".join(row).split("(")[0].split()) == 1


def _rank(names: list[str]) -> tuple[bool, int, int, bool]:
    is_result = any(Heading(name).tells_failure for name in names)
    return _filled(names) > 1, _telling(names), _filled(names), not is_result


def _telling(names: list[str]) -> int:
    return len({topic_of(name) for name in names if name} & set(_TELLING))


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))
