"""The right sheet of an .xlsx workbook as a grid."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from qcplan.errors import InputError
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.grid import CellGrid, cell_of, grid_of_rows
from qcplan.files.reading.layout.header import TOP_ROWS, find_header
from qcplan.files.reading.sources.workbook_guard import checked_workbook
from qcplan.files.reading.words.cells import is_number
from qcplan.files.reading.words.messages import Notes, nearest, quoted, some
from qcplan.files.reading.words.vocabulary import Topic, is_status_word, topic_of

if TYPE_CHECKING:
    from python_calamine import CalamineSheet


def grid_of_workbook(data: bytes, hints: Hints, notes: Notes) -> CellGrid:
    try:
        sheets = _load(data, hints)
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # Damage raises many kinds, and a Rust panic is not an Exception.
        raise InputError(
            "The workbook is damaged or locked. Open it, and save it again as .xlsx or CSV."
        ) from None
    if len(sheets) <= 1:
        return next(iter(sheets.values()), grid_of_rows([]))
    promise = {name: _promise(grid, hints) for name, grid in sheets.items()}
    best = [name for name in sheets if promise[name] == max(promise.values())]
    if len(best) > 1:
        raise InputError(
            f"The sheets {some(map(quoted, best))} could each hold the data. "
            "Choose one with `sheet`."
        )
    others = some(quoted(name) for name in sheets if name != best[0])
    notes.add(f"Read the sheet {quoted(best[0])}, not {others}. `sheet` chooses another.")
    return sheets[best[0]]


def _load(data: bytes, hints: Hints) -> dict[str, CellGrid]:
    """The sheet that was asked for, or else every visible sheet that has cells."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with CalamineWorkbook.from_filelike(checked_workbook(data)) as workbook:
        if hints.sheet is not None:
            names = [_named_sheet(str(hints.sheet), workbook.sheet_names)]
        else:
            names = [
                sheet.name
                for sheet in workbook.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
                and sheet.visible == SheetVisibleEnum.Visible
            ]
        grids = {name: _grid(workbook.get_sheet_by_name(name)) for name in names}
    return {name: grid for name, grid in grids.items() if grid.columns}


def _named_sheet(wanted: str, names: list[str]) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise InputError(f"`sheet`: there is no sheet {quoted(wanted)}. {nearest(wanted, names)}")


def _grid(sheet: CalamineSheet) -> CellGrid:
    if sheet.start is None:
        return grid_of_rows([])
    top, left = sheet.start
    grid = grid_of_rows(list(map(cell_of, row)) for row in sheet.to_python())
    _fill_merged_cells(grid, sheet, top, left)
    # Empty columns at the left keep their numbers: column C is --time-column 3.
    margin = [[""] * len(grid.lines)] * left
    return replace(grid, columns=margin + grid.columns, lines=grid.lines + top, widths=None)


def _fill_merged_cells(grid: CellGrid, sheet: CalamineSheet, top: int, left: int) -> None:
    """A status or a tester merged down several rows belongs to each of them."""
    merged = sheet.merged_cell_ranges
    if not merged:
        return
    # A row with nothing of its own is the lower half of a tall row, not another unit.
    has_own_cells = list(map(any, zip(*grid.columns, strict=True)))
    budget = len(grid.lines) * len(grid.columns)
    for (first, column), (last, last_column) in merged:
        inside = 0 <= column - left < len(grid.columns) and first >= top
        if inside and column == last_column and budget > 0:
            cells = grid.columns[column - left]
            rows = range(first - top + 1, min(last - top + 1, len(cells)))
            budget -= len(rows)
            for row in rows:
                if has_own_cells[row]:
                    cells[row] = cells[first - top]


def _promise(grid: CellGrid, hints: Hints) -> int:
    """2 for a sheet with a telling header, 1 for one with values, 0 for a cover or notes."""
    names, first_row = find_header(grid, hints)
    wanted = Topic.TIME if hints.timed else Topic.STATUS
    values = max(
        sum(is_number(cell) or is_status_word(cell) for cell in cells[first_row:TOP_ROWS])
        for cells in grid.columns
    )
    if values and any(topic_of(name) is wanted for name in names):
        return 2
    return int(values > 0)
