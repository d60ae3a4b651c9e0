"""Read one table for one plan, and refuse to finish while a cell is not accounted for."""

from dataclasses import replace

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.planning.decision import Rows
from qcplan.reading.columns.roles import refuse_shares
from qcplan.reading.columns.unused import check_split_numbers
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns import facts, identity, remarks
from qcplan.reading.results.columns.roles import give_roles
from qcplan.reading.results.kinds.counts import counts_of
from qcplan.reading.results.kinds.lives import lives_of
from qcplan.reading.results.kinds.measurements import measurements_of
from qcplan.reading.results.kinds.running_time import running_time_of
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import Read, ResultsTable
from qcplan.reading.results.words.terms import terms_of
from qcplan.reading.words.looks import UNCALCULATED, is_missing
from qcplan.wording.translation import gettext as _

DESCRIBING_ROLES = {
    "description",
    "portion",
    "requirement",
    "statistic",
    "ignored",
    "limit",
    "unit",
}
DESCRIBING_ROLES |= {"serial", "lot", "group", "check"}
_READERS = {
    Wanted.PASSES: counts_of,
    Wanted.DEFECTS: counts_of,
    Wanted.MEASUREMENTS: measurements_of,
    Wanted.LIVES: lives_of,
    Wanted.RUNNING_TIME: running_time_of,
}


def read_table(table: ResultsTable) -> tuple[ResultsTable, Read]:
    """Return the table without its unused lines, and its results, which may be none yet."""
    give_roles(table)
    _refuse_shares(table)
    check_formulas(table)
    check_split_numbers(table)
    identity.settle_serials(table)
    table = _latest_totals(_without_unused_lines(table))
    if not len(table):
        return table, Read(None, [])
    is_counted = table.need.takes_counts and not table.all("value", "deviation")
    if is_counted and table.all("status", "failures", "passes"):
        table.need = replace(table.need, wanted=Wanted.PASSES)
    check_columns(table, only="unknown")
    facts.check_idle_time(table)
    read = _READERS[table.need.wanted](table)
    check_columns(table)
    settle_doubts(
        table, table.need.verdict(read.data) if read.data and table.doubts else "continue"
    )
    return table, read


def check_columns(table: ResultsTable, only: str | None = None) -> None:
    """Ask about a column that no reader took, unless it only names or describes the units."""
    for column in table.all(only) if only else table.columns:
        if (
            column.role not in DESCRIBING_ROLES
            and column.role not in table.taken
            and any(column.cells)
        ):
            marks = table.adding(
                "it says which units failed", status_column=table.choice_of(column)
            )
            raise table.unaccounted(column, marks)


def _refuse_shares(table: ResultsTable) -> None:
    has_counts = table.all("status", "failures", "passes", "value", "time")
    refuse_shares(
        table.all("failures", "passes", "count") + ([] if has_counts else table.all("share"))
    )


def check_formulas(table: ResultsTable) -> None:
    for column in table.columns if table.delimiter is None else []:
        if column.role not in ("description", "ignored") and UNCALCULATED in column.distinct:
            raise InputError(
                f"The formula in {column.label} on {table.place_of(column, UNCALCULATED)} was "
                "never calculated. Open the workbook in a spreadsheet, calculate it, and save it."
            )


def settle_doubts(table: ResultsTable, verdict: str | None) -> None:
    for doubt in table.doubts:
        if verdict not in doubt.harmless_to:
            raise doubt.error
        table.notes.add(doubt.warning)


def _latest_totals(table: ResultsTable) -> ResultsTable:
    """Where one log heads both its time and its failures as cumulative, its last row says all."""
    columns = table.all("time", "failures")
    if table.need.wanted is not Wanted.RUNNING_TIME or len(columns) != 2 or table["serial"]:
        return table
    are_running = all("cumulative" in terms_of(c.name) and c.whole_numbers for c in columns)
    are_rising = all(c.whole_numbers == sorted(c.whole_numbers) for c in columns)
    is_one_log = all(len(c.distinct) == 1 for c in table.all("description", "check"))
    if are_running and are_rising and is_one_log and not table.all("remark", "defect", "status"):
        table.notes.add(
            _("The times and failures are running totals, so only the last row was used.")
        )
        return table.without(list(range(len(table) - 1)))
    return table


def _without_unused_lines(table: ResultsTable) -> ResultsTable:
    """A printed form may have more numbered lines than there are units. Those come last."""
    results = [one for one in table.columns if one.role not in DESCRIBING_ROLES]
    is_blank = (
        np.array([[not cell for cell in one.cells] for one in results])
        .reshape(-1, len(table))
        .all(axis=0)
    )
    used = int(np.flatnonzero(~is_blank).max(initial=-1)) + 1
    # In an MTBF test the failures of every unit count, however many units there are.
    is_spare = all(_is_preprinted(column, used) for column in table.columns) and not (
        table.need.wanted is Wanted.RUNNING_TIME and table["serial"]
    )
    if not results or used == len(table) or not (is_spare or table.need.is_timed):
        return table
    rows = list(range(used, len(table)))
    if is_spare:
        table.notes.add(
            _("Nothing is filled in on {place}, so no unit was counted there.").format(
                place=table.places(rows)
            )
        )
    else:
        remarks.note_untested(table, rows)
    return table.without(rows)


def _is_preprinted(column: Column, used: int) -> bool:
    """Say whether the cells after the `used` rows are empty, repeat the last, or count on."""
    cells = column.cells[max(used - 1, 0) :]
    if all(map(is_missing, column.cells[used:])) or (
        column.role != "serial" and len(set(cells)) == 1
    ):
        return True
    return column.cells == [str(number) for number in range(1, len(column.cells) + 1)]


def with_source(table: ResultsTable, data: Rows, warnings: tuple[str, ...]) -> Rows:
    """Return the results with what they say of their file, their lot and their columns."""
    return replace(data, origin=table.origin, lot=table.lot, file=table.file, warnings=warnings)
