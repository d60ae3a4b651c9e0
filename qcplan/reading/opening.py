"""The first steps of every reading: from a source to the rows of one lot."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import filterfalse
from typing import TypeVar

import numpy as np

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.reading.columns.roles import give_chosen_roles
from qcplan.reading.hints import AmbiguousData, Hints, UnreadableData, suppose
from qcplan.reading.layout.table import DataTable
from qcplan.reading.layout.tidying import table_of
from qcplan.reading.sources.content import grid_of
from qcplan.reading.words.looks import UNCALCULATED, is_missing
from qcplan.reading.words.messages import Notes, nearest, quoted, runs, shortened, some
from qcplan.wording.names import name_key
from qcplan.wording.translation import ngettext

_Table = TypeVar("_Table", bound=DataTable)
# After a colon or in the next cell, any word is a name. After a space it must look like one.
_LOT_IN_REMARK = re.compile(
    r"(?<!per )(?<!in )\b(?:lot|batch)(?: (?:no\.?|number|id))?(?: ?[:=#\t][\s:]*|[ ,;]+"
    r"(?=(?:[\w./-]*\d[\w./-]*|(?-i:[A-Z-]+))\s*(?:[,;\t]|$)))(\w[\w./-]*)",
    re.IGNORECASE,
)


@contextmanager
def with_reading_notes() -> Iterator[Notes]:
    """Any error in the block also tells of a guessed encoding, which may be its cause."""
    notes = Notes()
    try:
        yield notes
    except InputError as error:
        error.args = (f"{error} {notes.encoding}".rstrip(),)
        raise error if isinstance(error, UnreadableData) else UnreadableData(*error.args) from None


@contextmanager
def opened(source: object, hints: Hints) -> Iterator[DataTable]:
    """Open a source of past lifetimes as a table, with the roles that the user chose."""
    with with_reading_notes() as notes:
        grid, _file = grid_of(source, hints, notes)
        table, hidden = table_of(grid, hints, notes), grid.hidden
        del grid
        give_chosen_roles(table)
        if hints.lot is not None and table["lot"]:
            table = rows_of_lot(table, str(hints.lot))
        _note_hidden_rows(table, hidden)
        _check_formulas(table)
        table.lot = lot_of(table)
        yield table


def rows_of_lot(table: _Table, lot: str) -> _Table:
    for column in table.all("lot"):
        if own := {cell for cell in column.distinct if name_key(cell) == name_key(lot)}:
            own.update(filter(is_missing, column.distinct))
            if others := [row for row, cell in enumerate(column.cells) if cell not in own]:
                said = ngettext(
                    "Read only the lot {lot}, not {n:,} other row.",
                    "Read only the lot {lot}, not {n:,} other rows.",
                    len(others),
                )
                table.notes.add(said.format(lot=quoted(lot), n=len(others)))
            return table.without(others)
    lots = [cell for column in table.all("lot") for cell in column.distinct if cell]
    raise InputError(f"`lot`: no row is from the lot {quoted(lot)}. {nearest(lot, lots)}")


def lot_of(table: DataTable) -> str | None:
    """Return the one lot that the rows, or else the remarks around them, say they are from."""
    hints, found = table.hints, list[str]()
    lots = {column.label: list(column.distinct) for column in table.all("lot")}
    if table.lacks("lot"):
        remarks = (remark[: limits.LABEL_LENGTH] for remark in table.remarks)
        lots = {"the titles": [lot for one in remarks for lot in _LOT_IN_REMARK.findall(one)]}
    for place, cells in lots.items():
        names: dict[str, str] = {}
        for cell in filterfalse(is_missing, cells):
            names.setdefault(name_key(cell), shortened(cell, limits.LABEL_LENGTH))
        if len(names) == 1:
            found += names.values()
        elif names and hints.judging:
            picks = [suppose(f"it is {quoted(name)}", lot=name) for name in names.values()]
            all_one = suppose("they are all one lot", lot_column="none")
            raise AmbiguousData(
                f"The results hold several lots in {place}: {some(map(quoted, names.values()))}. "
                "Judge one at a time.",
                picks if table["lot"] and hints.lot is None else [all_one],
            )
    for column in table.all("lot") if hints.judging else []:
        table.refuse(
            np.array(list(map(is_missing, column.cells))),
            f"There is no lot in {column.label} on {{}}. Fill in every row, or give "
            "`lot_column='none'`.",
        )
    named = [x for x in found if hints.lot is None or name_key(x) == name_key(str(hints.lot))]
    if found and not named:
        raise InputError(
            f"`lot` is {quoted(hints.lot)}, but the file says that it is from the lot "
            f"{quoted(found[0])}. Correct one of them, or give `lot_column='none'`."
        )
    return named[0] if named else None


def _note_hidden_rows(table: DataTable, hidden: frozenset[int]) -> None:
    if hidden and (lines := sorted(hidden.intersection(table.lines.tolist()))):
        table.notes.add(
            f"The sheet hides, filters out or strikes through row{'s' * (len(lines) > 1)} "
            f"{runs(lines)}. Such rows were read like any other. Delete those that are not data."
        )


def _check_formulas(table: DataTable) -> None:
    """Refuse uncalculated formulas, unless their heading shows that they are not needed."""
    empty = [c for c in table.columns if table.delimiter is None and UNCALCULATED in c.cells]
    has_times = table["time"] or any(c.topic == "time" and c not in empty for c in table.columns)
    for column in empty:
        is_label = column.topic == "other" and not (column.serial_rank or column.names_lot)
        is_extra = has_times and column.topic in ("time", "unknown")
        if column.role != "unused" or not (is_label or is_extra):
            raise InputError(
                f"The formula in {column.label} on {table.place_of(column, UNCALCULATED)} was "
                "never calculated. Open the workbook in a spreadsheet, calculate it, and save it."
            )
