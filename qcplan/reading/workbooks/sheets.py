"""The right sheet of a workbook as a grid."""

import io
from dataclasses import replace
from functools import partial

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook

from qcplan.guards.errors import InputError
from qcplan.reading.hints import AmbiguousData, Hints, suppose
from qcplan.reading.layout.grid import CellGrid, cells_of, check_size
from qcplan.reading.layout.header import TOP_ROWS, find_header
from qcplan.reading.words.headings import topic_of
from qcplan.reading.words.looks import UNCALCULATED, StoredNumber, is_value, numeral_of
from qcplan.reading.words.messages import Notes, nearest, quoted, shortened, some
from qcplan.reading.words.vocabulary import mentions_survival
from qcplan.reading.workbooks.binary import scan_xls, scan_xlsb
from qcplan.reading.workbooks.marks import Cell, Package, SheetMarks, is_percent, text_around
from qcplan.reading.workbooks.ods import scan_ods
from qcplan.reading.workbooks.xlsx import scan_xlsx
from qcplan.wording.translation import gettext as _

_PLACEHOLDERS = ("", "0", "False")


def visible_sheets(data: bytes, hints: Hints) -> dict[str, CellGrid]:
    """Return every visible sheet that has cells, by its name."""
    return {name: grid for name, (grid, _) in _opened(data, hints).items()}


def _opened(
    data: bytes, hints: Hints, hidden: list[str] | None = None
) -> dict[str, tuple[CellGrid, SheetMarks]]:
    try:
        return _load(data, hints, [] if hidden is None else hidden)
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # Damage raises many kinds, and a Rust panic is not an Exception.
        raise InputError(
            "The workbook is damaged or locked. Open it, and save it again as .xlsx or CSV."
        ) from None


def grid_of_workbook(data: bytes, hints: Hints, notes: Notes) -> CellGrid:
    sheets = _opened(data, hints)
    scores = {name: len(sheets) > 1 and _likelihood(sheets[name][0], hints) for name in sheets}
    best = [name for name in sheets if scores[name] == max(scores.values())]
    if len(best) > 1:
        raise AmbiguousData(
            f"The sheets {some(map(quoted, best))} could each hold the data.",
            (suppose(f"it is {quoted(name)}", sheet=shortened(name)) for name in best),
        )
    if not best:
        return CellGrid([], np.arange(0))
    if len(sheets) > 1:
        others = some(quoted(name) for name in sheets if name != best[0])
        notes.add(f"Read the sheet {quoted(best[0])}, not {others}. `sheet` chooses another.")
    return _with_stale_note(*sheets[best[0]], notes)


def sheets_of_results(data: bytes, hints: Hints, notes: Notes) -> dict[str, CellGrid]:
    """Return the sheet that was asked for, or else every sheet that has cells."""
    if hints.sheet is not None:
        notes.add(_("Read only the sheet {name}, as asked.").format(name=quoted(hints.sheet)))
    hidden: list[str] = []
    sheets = _opened(data, hints, hidden)
    grids = {name: _with_stale_note(*one, notes) for name, one in sheets.items()}
    if not all(marks.has_all_comments for _grid, marks in sheets.values()):
        notes.add(
            _(
                "Cell notes, colours and strike-through are not read from this kind of workbook. "
                "If any of them marks a result, save it as .xlsx."
            )
        )
    for name in hidden if hints.sheet is None else []:
        try:
            for grid, _marks in _opened(data, replace(hints, sheet=name)).values():
                grids[name] = replace(grid, is_hidden=True)
        except InputError:
            notes.add(_("Did not read the hidden sheet {name}.").format(name=quoted(name)))
    return grids


def _with_stale_note(grid: CellGrid, marks: SheetMarks, notes: Notes) -> CellGrid:
    if marks.stale and any(grid.columns[at][row] in _PLACEHOLDERS for row, at in marks.formulas):
        notes.add(
            _(
                "The workbook asks to be calculated again, so its formulas' stored results may be"
                " out of date. Open it in a spreadsheet program, and save it."
            )
        )
    return grid


def _load(data: bytes, hints: Hints, hidden: list[str]) -> dict[str, tuple[CellGrid, SheetMarks]]:
    """Return the sheet that was asked for, or else every visible sheet that has cells."""
    choose = partial(_chosen_sheets, hints.sheet, hidden)
    if not data.startswith(b"PK"):
        data, marks = scan_xls(data, choose)
    elif "content.xml" in (package := Package(data)).parts:
        data, marks = scan_ods(package, choose)
    elif "xl/workbook.bin" in package.parts:
        data, marks = scan_xlsb(package, choose)
    elif any(name.endswith("workbook.xml") for name in package.parts):
        data, marks = scan_xlsx(package, choose)
        marks = {name: replace(one, has_all_comments=True) for name, one in marks.items()}
    else:
        raise InputError("This file is not a workbook. Save it as .xlsx or CSV.")
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        grids = {name: _grid(book.get_sheet_by_name(name), marks[name], hints) for name in marks}
    return {name: (grid, marks[name]) for name, grid in grids.items() if grid.columns}


def _chosen_sheets(wanted: object, hidden: list[str], visible: dict[str, bool]) -> list[str]:
    """Return the sheets to read, and add the names of those that are not visible to `hidden`."""
    hidden += [name for name in visible if not visible[name]]
    if wanted is None:
        return [name for name in visible if visible[name]]
    named = [name for name in visible if name.strip().casefold() == str(wanted).strip().casefold()]
    numbered = [name for number, name in enumerate(visible, 1) if str(number) == str(wanted)]
    if not named + numbered:
        choices = nearest(str(wanted), visible)
        raise InputError(f"`sheet`: there is no sheet {quoted(wanted)}. {choices}")
    return (named + numbered)[:1]


def _grid(sheet: CalamineSheet, marks: SheetMarks, hints: Hints) -> CellGrid:
    """Empty rows and columns at the edge keep their numbers: column C is number 3."""
    bottom, right = sheet.end or (-1, -1)
    height, width = max(bottom + 1, marks.rows), max(right + 1, marks.columns)
    check_size(height, width)
    rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
    columns = [cells_of([row[at] for row in rows]) if at <= right else [] for at in range(width)]
    for cells in columns:
        cells += [""] * (height - len(cells))
    for (row, at), number_format in marks.formats.items():
        if (cell := columns[at][row]).isdecimal() or isinstance(cell, StoredNumber):
            columns[at][row] = _as_shown(cell, number_format, hints)
    for row, at in marks.errors:
        columns[at][row] = "#VALUE!"
    calculated = {at for row, at in marks.formulas if columns[at][row] not in _PLACEHOLDERS}
    for (row, at), stored in marks.formulas.items():
        if not stored or (marks.stale and at not in calculated):
            columns[at][row] = UNCALCULATED
    _fill_merged_cells(columns, marks.merged or sheet.merged_cell_ranges or [])
    hidden = frozenset(row + 1 for row in marks.hidden)
    comments = {(row + 1, at + 1): text for (row, at), text in marks.comments.items()}
    return CellGrid(columns, np.arange(1, height + 1), hidden=hidden, comments=comments)


def _as_shown(cell: str, number_format: str, hints: Hints) -> str:
    """A unit or a survivor's mark in a cell's format counts as if it were typed."""
    if hints.shows_percent and is_percent(number_format):
        return f"{100 * float(cell):.12g}%"
    before, after = text_around(number_format, float(cell))
    typed = f"{before if before in ('<', '>', '<=', '>=', '≤', '≥') else ''}{cell} {after}".strip()
    # A unit that qcplan does not know must not pass for the unit of a plan.
    is_unit = hints.judging and after[:1].isalpha() and topic_of(after) != "count"
    is_mark = after in ("*", "(+)", "(S)", "(C)") or mentions_survival(after)
    return StoredNumber(typed) if numeral_of(typed) or is_unit or is_mark else cell


def _fill_merged_cells(columns: list[list[str]], merged: list[tuple[Cell, Cell]]) -> None:
    """A status or a tester merged down several rows belongs to each of them."""
    # A row with nothing of its own is the lower half of a tall row, not another unit.
    has_own_cells = list(map(any, zip(*columns, strict=True))) if merged else []
    budget = len(has_own_cells) * len(columns)
    for (first, at), (last, last_column) in merged:
        if at == last_column < len(columns) and budget > 0:
            rows = range(first + 1, min(last + 1, len(has_own_cells)))
            budget -= len(rows)
            for row in filter(has_own_cells.__getitem__, rows):
                columns[at][row] = columns[at][first]


def _likelihood(grid: CellGrid, hints: Hints) -> int:
    """Score a sheet: 2 if a heading names times, 1 if it has values, and 0 if it has neither."""
    names, at = find_header(grid, replace(hints, header_row=None))
    values = any(any(map(is_value, cells[at + 1 :][:TOP_ROWS])) for cells in grid.columns)
    return 2 if values and any(topic_of(name) == "time" for name in names) else int(values)
