"""A grid as a table: without titles, empty rows, comments, summaries and footnotes."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import compress, count

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.files.reading.layout.grid import CellGrid
from qcplan.files.reading.layout.header import TOP_ROWS, find_header, is_blank_row, is_comment_row
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.words.cells import (
    is_error_value,
    is_missing,
    is_number,
    is_status,
    resembles_number,
)
from qcplan.files.reading.words.headings import topic_of
from qcplan.files.reading.words.messages import Notes, quoted
from qcplan.files.reading.words.vocabulary import (
    WORDS,
    Status,
    mentions_survival,
    says,
    status_of,
)

_SUMMARY = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?|sum|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count"
    r"|std?\.? ?dev(?:iation)?|std|sd|standard deviation|variance|mt[tb]f|n(?= ?[:=])"
    r"|summe|gesamt|mittelwert|moyenne|promedio|المتوسط|المجموع)"
    r"(?: (?:of|life|lifetime|time|hours|cycles|units|failures|failed|tested|value))*"
    r"\.?(?: ?\(\w+\))?(?: ?[:=] ?[\d.,]*)?",
    re.IGNORECASE,
)
_ASIDE = re.compile(rf"#|//|[-=_:+ ]{{3}}|(?:{_SUMMARY.pattern})$", re.IGNORECASE)
_MOST_SIDEWAYS_ROWS = 6


def table_of(grid: CellGrid, hints: Hints, notes: Notes) -> DataTable:
    grid = _upright(grid) if hints.header_row is None else grid
    notes.noun = grid.noun
    names, first_row = find_header(grid, hints)
    has_header = grid.header is None and any(names)
    if grid.header and is_number(names[0]) and hints.time_column is None:
        doubt = f"The first column is named {quoted(names[0])}, which may be a unit's time."
        remedy = "If the data have no headings, load them with header=None."
        if hints.judging:
            raise InputError(f"{doubt} {remedy}")
        notes.add(f"{doubt} {remedy}")
    titles = _rows_above(grid, first_row, hints, notes)
    columns = [
        Column(name, number, cells[first_row:])
        for number, name, cells in zip(count(1), _aligned(names, grid, first_row), grid.columns)
    ]
    overlong = np.zeros(len(grid.lines) - first_row, dtype=bool)
    if grid.widths is not None and first_row and any(names):
        overlong = grid.widths[first_row:] > grid.widths[first_row - 1]
    columns = [column for column in columns if column.name or any(column.cells)]
    line = int(grid.lines[first_row - 1]) if has_header else None
    lines = grid.lines[first_row:]
    table = DataTable(columns, lines, overlong, grid.delimiter, line, titles, hints, notes)
    if columns:
        table = table.without(_empty_rows(table) + _asides(table, hints, notes))
        table = table.without(_footnotes(table, hints, notes))
    if not columns or not len(table):
        wanted = "lifetimes" if hints.timed else "results"
        raise InputError(f"There are no {wanted} in the data. Give one row for each unit.")
    return table


def _upright(grid: CellGrid) -> CellGrid:
    """The grid turned, if its names run down the first column and its times along a row."""
    if grid.header is not None or len(grid.lines) > _MOST_SIDEWAYS_ROWS or len(grid.columns) < 4:
        return grid
    rows = [row for row in map(grid.row, range(len(grid.lines))) if any(row[1:])]
    labelled = not any(resembles_number(row[0]) for row in rows)
    times = [row for row in rows if topic_of(row[0]) == "time" and all(map(is_number, row[1:4]))]
    if not labelled or not times:
        return grid
    lines = np.arange(1, len(grid.columns) + 1)
    return replace(grid, columns=rows, lines=lines, noun="column", widths=None)


def _aligned(names: list[str], grid: CellGrid, first_row: int) -> list[str]:
    """R and pandas write no name, not even an empty one, over the row numbers."""
    if len(names) < 2 or names[-1] or not names[0] or grid.widths is None or not first_row:
        return names
    first = Column("", 1, list(filter(None, grid.columns[0][first_row : first_row + TOP_ROWS])))
    is_short = grid.widths[first_row - 1] == len(names) - 1
    numbers_rows = first.is_index and first.cells[0] in ("0", "1") and grid.columns[-1][first_row]
    return ["", *names[:-1]] if is_short and numbers_rows else names


def _rows_above(grid: CellGrid, first_row: int, hints: Hints, notes: Notes) -> list[str]:
    """Titles and settings may stand above the header; another table may not."""
    above = [list(filter(None, grid.row(index))) for index in range(first_row - 1)]
    suspects = []
    for line, filled in zip(grid.lines, above, strict=False):
        if filled and not is_comment_row(filled):
            has_status = any(map(is_status, filled))
            if is_number(filled[0]) or (has_status and any(map(resembles_number, filled))):
                suspects.append((line, has_status))
    if hints.header_row is None and hints.measuring and above and _is_unsure(grid, first_row - 1):
        raise AmbiguousData(
            "Cannot tell the headings from a first row that has no measurement.",
            [
                Interpretation(f"they are on {grid.noun} {line}", {"header_row": line})
                for line in grid.lines[first_row - 2 : first_row].tolist()
            ],
        )
    is_unit = any(has_status or hints.measuring for _, has_status in suspects)
    if hints.header_row is None and (len(suspects) > 1 or is_unit):
        header = int(grid.lines[first_row - 1])
        raise AmbiguousData(
            f"There are data on {grid.noun} {suspects[0][0]}, above what looks like a header on "
            f"{grid.noun} {header}. Keep one table, header first.",
            [Interpretation("nothing above it is a unit", {"header_row": header})],
        )
    for line, _ in suspects:
        notes.left_out(line, "it is above the header")
    return [*grid.description, *map("\t".join, filter(None, above))]


def _is_unsure(grid: CellGrid, header: int) -> bool:
    """Whether the header could be a unit such as "A, overload", under the true header."""
    names, above = grid.row(header), grid.row(header - 1)
    is_known = any(topic_of(name) != "unknown" or "(" in name for name in names)
    is_title = is_comment_row(above) or any(re.search(r"[:=\d]| \w+ ", cell) for cell in above)
    return all(above) and not is_title and (not is_known or any(map(is_status, names)))


def _empty_rows(table: DataTable) -> list[int]:
    """In a list from Python, a gap is a missing value, which is reported later."""
    if table.delimiter is None and table.columns[0].number == len(table.columns) == 1:
        return []
    filled = np.zeros(len(table), dtype=bool)
    for column in table.columns:
        if all(column.cells):
            return []
        filled |= np.fromiter(map(bool, column.cells), dtype=bool, count=len(table))
    return [int(row) for row in np.flatnonzero(~filled)]


def _asides(table: DataTable, hints: Hints, notes: Notes) -> list[int]:
    """Rules, comments, summaries, and the header where it comes again."""
    names = [column.name.casefold() for column in table.columns]
    suspects: set[int] = set()
    for column in table.columns:
        different = _texts(column)
        odd = set(filter(_ASIDE.match, different))
        if column.name and column.name in different:
            odd.add(column.name)
        if odd:
            suspects.update(compress(count(), map(odd.__contains__, column.cells)))
    asides = []
    for index in sorted(suspects):
        row = table.row(index)
        if is_blank_row(row):
            reason = None
        elif is_comment_row(row):
            if _is_numbered_unit(row):
                continue
            table.remarks.append("\t".join(filter(None, row)))
            reason = "it is a comment" if any(map(resembles_number, row)) else None
            if hints.judging and any(status_of(cell) >= Status.FAILED for cell in row):
                raise InputError(
                    f"The comment on {table.place(index)} could be a failed unit. "
                    "Make it a row of results, or delete it."
                )
        elif [cell.casefold() for cell in row] == names and not all(map(is_status, row)):
            reason = "it repeats the header"
        elif label := _summary_label(table, row):
            reason = f"the {quoted(label)} row is a summary, not a unit"
        else:
            continue
        asides.append(index)
        if reason:
            notes.left_out(table.lines[index], reason)
    return asides


def _texts(column: Column) -> Collection[str]:
    """The different cells, but for the many numbers and serials, which no aside looks like."""
    if len(set(column.sample)) < len(column.sample) / 2 and not column.is_numeric:
        return column.distinct
    texts = rf"\0((?![A-Za-z]{{0,3}}-?\d)[^\0]+|{re.escape(column.name)})"
    texts = r"\0([^\d\0][^\0]*)" if column.is_numeric else texts
    return set(re.findall(texts, "\0" + "\0".join(column.cells))) - {""}


def _is_numbered_unit(row: list[str]) -> bool:
    """True for a row of data whose serial number is written like "#A12"."""
    serial, *rest = filter(None, row)
    return re.fullmatch(r"#[A-Za-z][\w-]*\d\w*", serial) is not None and bool(rest)


def _summary_label(table: DataTable, row: list[str]) -> str | None:
    if any(map(is_status, row)):
        return None
    at = next((at for at, cell in enumerate(row) if cell and not is_number(cell)), None)
    if at is None or not _SUMMARY.fullmatch(row[at]):
        return None
    # Max may be an operator, min a unit and "average" a remark.
    is_sparse = row.count("") > table.row(0).count("")
    leads_row = not any(row[:at]) and row[at].casefold() not in ("max", "min")
    is_remark = table.columns[at].name != "" and any(row[:at]) and not is_sparse
    is_alone = table.columns[at].distinct[row[at]] == 1
    return row[at] if leads_row or (is_alone and not is_remark) else None


def _footnotes(table: DataTable, hints: Hints, notes: Notes) -> list[int]:
    """Lines of prose under the table, such as "Tested by J. Smith"."""
    rows: list[int] = []
    for index in range(len(table) - 1, max(len(table) - TOP_ROWS, 0), -1):
        filled = list(filter(None, table.row(index)))
        if len(filled) != 1 or not _is_prose(filled[0], hints):
            break
        if len(table.columns) == 1 and not is_number(table.row(0)[0]):
            break
        # Among measurements or statuses, words such as "out of range" tell of a unit.
        column = table.columns[table.row(index).index(filled[0])]
        is_measured = hints.measuring and column.is_numeric and column.topic != "other"
        if is_measured or (hints.judging and column.topic == "status"):
            break
        rows.append(index)
        table.remarks.append(filled[0])
        notes.left_out(table.lines[index], f"{quoted(filled[0])} is a note")
    return rows


def _is_prose(text: str, hints: Hints) -> bool:
    if resembles_number(text) or is_missing(text) or is_error_value(text):
        return False
    if mentions_survival(text) or says(text, WORDS.plainly_failed) or text[0].isdecimal():
        return False
    words = re.findall(r"[^\W\d_]{2,}", text[:200])
    return len(words) > 1 or (not hints.judging and text.casefold().strip("*- ") in ("end", "eof"))
