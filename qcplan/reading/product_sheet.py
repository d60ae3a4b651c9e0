"""A product file that is a spreadsheet: one row for each characteristic, and keys as headings."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.products.mistakes import Mistake
from qcplan.reading.hints import Hints
from qcplan.reading.layout.grid import CellGrid, grid_of_rows
from qcplan.reading.sources.decoding import plain_lines
from qcplan.reading.words.looks import UNCALCULATED, StoredNumber
from qcplan.wording.words import listed

_HEAD = ("product", "revision", "drawing")
_SPELLINGS = {"characteristic": "name", "characteristic name": "name", "rev": "revision"}
_SPELLINGS |= {"spec": "specification", "classes": "class", "drawing no": "drawing"}
# These columns only describe a row.
_ASIDES = ("no", "nr", "#", "number", "item", "note", "notes", "comment", "comments")
_BLANKS = ("", "-", "\u2013", "\u2014", "n/a")
_FREE_TEXT = (*_HEAD, "name", "method", "data", "table", "sheet")
# A title block may have a cell "Name" too. The headings have more of these beside theirs.
_USUAL_KEYS = ("method", "specification", "aql", "aql (%)", "class", "rql", "life", "mtbf")
_HEADER_ROWS = 60
_DECIMAL_COMMA = re.compile(r"(?<![\d,.])(?![1-9]\d{0,2},\d{3}(?!\d))(\d+),(\d+)(?![\d,.])")
_POINT_OR_THOUSANDS = re.compile(r"(?<![\d,.])[1-9]\d{0,2}\.\d{3}(?![\d,.])")

KeyFault = Callable[[str], str | None]
"""Given a heading, it says why that is no key of a characteristic, or returns None."""


@dataclass
class ProductSheet:
    document: dict[str, Any] = field(default_factory=dict)
    """The same keys and values that a TOML file would give."""
    mistakes: list[Mistake] = field(default_factory=list)


def read_product_sheet(content: bytes | str, name: str, key_fault: KeyFault) -> ProductSheet:
    """Read a workbook's bytes, or the text of a CSV file."""
    grid, top = _the_table(content, name)
    sheet, rows = ProductSheet(), [grid.row(at) for at in range(len(grid.lines))]
    heads = [pair for row in rows[:top] for pair in _above(row, key_fault, sheet)]
    body = [at for at in range(top + 1, len(rows)) if any(rows[at]) and rows[at] != rows[top]]
    keys = _keys(rows[top], [rows[at] for at in body], key_fault, sheet)
    numeric = [rows[at][i] for at in body for i, key in keys.items() if key not in _FREE_TEXT]
    has_commas = grid.delimiter == ";" or any(map(_DECIMAL_COMMA.search, numeric))
    entries = []
    for at in body:
        cells = {keys[i]: rows[at][i] for i in keys if rows[at][i].casefold() not in _BLANKS}
        heads += [(key, str(cells.pop(key))) for key in _HEAD if key in cells]
        if not cells:
            continue
        place = str(cells.get("name", f"{grid.noun.capitalize()} {grid.lines[at]}"))[:80]
        faults = [*_faults(cells, has_commas, grid.delimiter, sum(map(bool, rows[top])))]
        if grid.lines[at] in grid.hidden:
            faults.append("Its row is hidden or struck through. Restore the row, or delete it.")
        sheet.mistakes += (Mistake(place, text) for text in faults)
        entries.append(dict(filter(None, (_entry(*pair) for pair in cells.items()))))
    for key in _HEAD:
        values = list(dict.fromkeys(value for own, value in heads if own == key))
        sheet.document |= {key: values[0]} if values else {}
        if len(values) > 1:
            several = listed(f"'{value:.40}'" for value in values[:3])
            sheet.mistakes.append(Mistake("", f"The {key} is given as {several}. Keep one."))
    sheet.document["characteristic"] = entries
    return sheet


def _the_table(content: bytes | str, name: str) -> tuple[CellGrid, int]:
    """Find the one grid that has a row of headings, and the index of that row."""
    if isinstance(content, bytes):
        from qcplan.reading.workbooks.sheets import visible_sheets

        grids = visible_sheets(content, Hints(shows_percent=True))
    else:
        grids = {"": _grid_of_csv(content)}
    tops = {
        title: _header_row(map(grid.row, range(len(grid.lines)))) for title, grid in grids.items()
    }
    found = {title: top for title, (top, width) in tops.items() if width}
    if len(found) > 1:
        titles = listed(f"'{title:.40}'" for title in found)
        raise InputError(f"In {name}, the sheets {titles} each list characteristics. Keep one.")
    for title, top in found.items():
        return grids[title], top
    raise InputError(
        f"{name} is not a product file. In TOML, start each characteristic with "
        "[[characteristic]]. In a spreadsheet, give a row of headings such as name, method, "
        "specification and aql, and then a row for each characteristic."
    )


def _grid_of_csv(text: str) -> CellGrid:
    """The delimiter is the one that splits the headings. Text that is no table has no cells."""

    def rows(delimiter: str) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(lines), delimiter=delimiter, skipinitialspace=True)

    try:
        lines = plain_lines(text)
        delimiter = max(",;\t|", key=lambda each: _header_row(rows(each))[1])
        return grid_of_rows(rows(delimiter), delimiter=delimiter)
    except (csv.Error, InputError):
        return grid_of_rows([], delimiter=",")


def _key(heading: str) -> str:
    words = " ".join(heading.casefold().split()).rstrip(".:* ")
    return _SPELLINGS.get(words, words)


def _header_row(rows: Iterator[list[str]]) -> tuple[int, int]:
    """Return the index of the headings and their number, which is 0 if there are none."""
    named = (
        (at, sum(_key(cell) in _USUAL_KEYS for cell in row), sum(map(bool, row)))
        for at, row in enumerate(islice(rows, _HEADER_ROWS))
        if "name" in map(_key, row) and sum(map(bool, row)) > 1
    )
    at, _, width = max(named, key=lambda found: found[1], default=(0, 0, 0))
    return at, width


def _above(row: list[str], key_fault: KeyFault, sheet: ProductSheet) -> Iterator[tuple[str, str]]:
    """Give the product, revision and drawing from a row above the headings."""
    cells = [part.strip() for cell in row for part in cell.split(":", 1) if part.strip()]
    for label, value in pairwise(cells):
        if (key := _key(label)) in _HEAD:
            yield from [] if _key(value) in _HEAD else [(key, value)]
        elif key not in _FREE_TEXT and key_fault(key) is None:
            text = (
                f"'{label:.40}' stands above the headings. Give it a column, and fill in each row."
            )
            sheet.mistakes.append(Mistake("", text))


def _keys(
    header: list[str], rows: list[list[str]], key_fault: KeyFault, sheet: ProductSheet
) -> dict[int, str]:
    """Return the key of each column that says something, by the column's index."""
    keys: dict[int, str] = {}
    for at, key in enumerate(map(_key, header)):
        cells = [row[at] for row in rows if row[at].casefold() not in _BLANKS]
        if not cells or key in _ASIDES or (not key and at == 0 and "".join(cells).isdecimal()):
            continue
        if not key:
            fault: str | None = (
                f"Column {at + 1} has no heading, but holds '{cells[0]:.40}'. Give it a heading. "
                "In a CSV file, put text that has a comma between quotes."
            )
        elif key in keys.values():
            fault = f"Two columns are headed '{header[at]:.40}'. Keep one."
        else:
            fault = None if key in _HEAD else key_fault(_without_percent(key))
        if fault:
            sheet.mistakes.append(Mistake("", fault))
        else:
            keys[at] = key
    return keys


def _without_percent(key: str) -> str:
    return re.sub(r" ?(?:\(%\)|\[%\]|%)$", "", key)


def _faults(
    cells: dict[str, str], has_commas: bool, delimiter: str | None, width: int
) -> Iterator[str]:
    for key, cell in cells.items():
        if cell in (UNCALCULATED, "#VALUE!"):
            yield f"The formula under '{key}' has no value. Correct it, and save the workbook."
        elif delimiter and cell.partition("\n")[2].count(delimiter) >= min(width - 1, 2):
            yield f"The text under '{key}' runs over several rows. Close its quotation mark (\")."
        is_typed = key not in _FREE_TEXT and not isinstance(cell, StoredNumber)
        if has_commas and is_typed and (found := _POINT_OR_THOUSANDS.search(cell)):
            whole = found[0].replace(".", "")
            yield f"Under '{key}', {found[0]} could mean {whole}. Write {whole} or {found[0]}0."


def _entry(key: str, cell: str) -> tuple[str, str] | None:
    # An apostrophe keeps a spreadsheet from taking "-0.1 to 0.1" for a formula.
    text = re.sub(r"^'(?=[-+=@])", "", str(cell))
    if key == "remarks" and text.casefold() not in ("check", "ignore"):
        return None
    if key not in (*_FREE_TEXT, "specification", "failed-value", "failed_value", "failed value"):
        text = _DECIMAL_COMMA.sub(r"\1.\2", text)
    if key != _without_percent(key) and text[-1].isdecimal():
        text += "%"
    return _without_percent(key), text
