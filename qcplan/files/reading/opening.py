"""The first steps of every reading: from a source to the rows of one lot."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import filterfalse
from typing import NamedTuple

import numpy as np

from qcplan import limits
from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import Roles, chosen_roles
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation, UnreadableData
from qcplan.files.reading.layout.table import DataTable
from qcplan.files.reading.layout.tidying import table_of
from qcplan.files.reading.sources.content import grid_of
from qcplan.files.reading.words.cells import UNCALCULATED, is_missing
from qcplan.files.reading.words.headings import Topic, names_lot, serial_rank
from qcplan.files.reading.words.messages import Notes, nearest, quoted, runs, shortened, some
from qcplan.files.reading.words.vocabulary import label_key
from qcplan.lifetimes.sample import SourceFile
from qcplan.words import counted

# After a colon or in the next cell, any word is a name. After a space it must look like one.
_LOT_IN_REMARK = re.compile(
    r"(?<!per )(?<!in )\b(?:lot|batch)(?: (?:no\.?|number|id))?(?: ?[:=#\t][\s:]*|[ ,;]+"
    r"(?=(?:[\w./-]*\d[\w./-]*|(?-i:[A-Z-]+))\s*(?:[,;\t]|$)))(\w[\w./-]*)",
    re.IGNORECASE,
)
_ONE_LOT = Interpretation("they are all one lot", {"lot_column": "none"})


class Opened(NamedTuple):
    roles: Roles
    notes: Notes
    lot: str | None
    file: SourceFile | None


@contextmanager
def opened(source: object, hints: Hints) -> Iterator[Opened]:
    """Any error in the block also tells of a guessed encoding, which may be its cause."""
    notes = Notes()
    try:
        grid, file = grid_of(source, hints, notes)
        roles = chosen_roles(table_of(grid, hints, notes), hints)
        del grid
        if hints.lot is not None and roles["lot"]:
            roles = chosen_roles(_rows_of_lot(roles, str(hints.lot), notes), hints)
        _check_hidden_rows(roles.table, hints, notes)
        _check_formulas(roles, hints)
        yield Opened(roles, notes, _lot(roles, hints), file)
    except InputError as error:
        error.args = (f"{error} {notes.encoding}".rstrip(),)
        raise error if isinstance(error, UnreadableData) else UnreadableData(*error.args) from None


def _rows_of_lot(roles: Roles, lot: str, notes: Notes) -> DataTable:
    table = roles.table
    for column in roles.all("lot"):
        keys = {cell: label_key(cell) for cell in column.distinct}
        if label_key(lot) in keys.values():
            others = [
                row
                for row, cell in enumerate(column.cells)
                if keys[cell] != label_key(lot) and not is_missing(cell)
            ]
            if others:
                notes.add(
                    f"Read only the lot {quoted(lot)}, not {counted(len(others), 'other row')}."
                )
            return table.without(others)
    lots = [cell for column in roles.all("lot") for cell in column.distinct if cell]
    raise InputError(f"`lot`: no row is from the lot {quoted(lot)}. {nearest(lot, lots)}")


def _lot(roles: Roles, hints: Hints) -> str | None:
    """The one lot that the rows, or else the remarks around them, say they are from."""
    table, found = roles.table, list[str]()
    lots = {column.label: list(column.distinct) for column in roles.all("lot")}
    if roles.lacks("lot"):
        remarks = (remark[: limits.LABEL_LENGTH] for remark in table.remarks)
        lots = {"the titles": [lot for one in remarks for lot in _LOT_IN_REMARK.findall(one)]}
    for place, cells in lots.items():
        names: dict[str, str] = {}
        for cell in filterfalse(is_missing, cells):
            names.setdefault(label_key(cell), shortened(cell, limits.LABEL_LENGTH))
        if len(names) > 1 and hints.judging:
            picks = [Interpretation(f"it is {quoted(n)}", {"lot": n}) for n in names.values()]
            raise AmbiguousData(
                f"The results hold several lots in {place}: {some(map(quoted, names.values()))}. "
                "Judge one at a time.",
                picks if roles["lot"] and hints.lot is None else [_ONE_LOT],
            )
        if len(names) == 1:
            found += names.values()
    for column in roles.all("lot") if hints.judging else []:
        table.refuse(
            np.array(list(map(is_missing, column.cells))),
            f"There is no lot in {column.label} on {{}}. Fill in every row, or give "
            "`lot_column='none'`.",
        )
    named = [
        lot for lot in found if hints.lot is None or label_key(lot) == label_key(str(hints.lot))
    ]
    if found and not named:
        raise InputError(
            f"`lot` is {quoted(hints.lot)}, but the file says that it is from the lot "
            f"{quoted(found[0])}. Correct one of them, or give `lot_column='none'`."
        )
    return named[0] if named else None


def _check_hidden_rows(table: DataTable, hints: Hints, notes: Notes) -> None:
    lines = sorted(table.hidden.intersection(table.lines.tolist())) if table.hidden else []
    if lines:
        hidden = f"The sheet hides or filters out row{'s' if len(lines) > 1 else ''} {runs(lines)}."
        if hints.judging:
            raise InputError(
                f"{hidden} Show the rows that belong to this lot, and delete the others. If a "
                "column tells the lots apart, `lot` picks one."
            )
        notes.add(f"{hidden} Hidden rows were read like any other. Delete those that are not data.")


def _check_formulas(roles: Roles, hints: Hints) -> None:
    """Formulas without results hide what a column is, so its heading must say that it is spare."""
    table = roles.table
    empty = [c for c in table.columns if table.delimiter is None and UNCALCULATED in c.cells]
    has_times = roles["time"] or any(
        c.topic is Topic.TIME and c not in empty for c in table.columns
    )
    for column in empty:
        is_label = column.topic is Topic.OTHER and not (
            serial_rank(column.name) or names_lot(column.name)
        )
        is_extra = has_times and not hints.judging and column.topic in (Topic.TIME, Topic.UNKNOWN)
        if column in roles.of or not (is_label or is_extra):
            raise InputError(
                f"The formula in {column.label} on {table.place_of(column, UNCALCULATED)} was "
                "never calculated. Open the workbook in a spreadsheet, calculate it, and save it."
            )
