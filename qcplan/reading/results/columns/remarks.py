"""Hold each row's results against its remarks, and note the rows that lack a result."""

import re

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.planning.decision import CONTINUE, REJECT
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns.evidence import is_numeric
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import OpenProblem, ResultsTable
from qcplan.reading.results.words.marks import (
    is_harmless,
    mark_of,
    says_nothing_found,
    tells_of_trouble,
)
from qcplan.reading.results.words.terms import terms_of
from qcplan.reading.words.looks import is_missing
from qcplan.reading.words.messages import quoted, some
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined

_IGNORE = suppose("the results are right and such remarks do not count", remarks="ignore")
_MOST_LINES_NAMED = 20
_NAMING_TERMS = {"person", "method", "place", "label", "lot", "serial", "period", "container"}


def check_remarks(table: ResultsTable, failed: Array) -> None:
    """A row with no failure must not have a remark that could tell of one."""
    table.failed = failed
    for column in table.take("remark", "defect") + table.all("description", "portion"):
        doubtful = {
            cell for cell in column.distinct if cell and _could_tell_of_failure(table, column, cell)
        }
        if rows := [
            at for at, cell in enumerate(column.cells) if cell in doubtful and not failed[at]
        ]:
            cells = some(dict.fromkeys(quoted(column.cells[row]) for row in rows))
            problem = _("No failure was read on {place}, but {column} has {cells}.").format(
                place=table.places(rows), column=column.label, cells=cells
            )
            doubt_remark(table, problem, column)


def check_written_remarks(table: ResultsTable, column: Column, failed: Array) -> None:
    """On qcplan's own form every result is explicit, so only words for a failure raise a doubt."""
    doubtful = np.array(list(map(tells_of_trouble, column.cells)))
    if rows := np.flatnonzero(doubtful & ~failed).tolist():
        cell = quoted(column.cells[rows[0]])
        doubt_remark(
            table,
            _("No failure was read on {place}, but a remark says {cell}.").format(
                place=table.places(rows), cell=cell
            ),
        )


def _could_tell_of_failure(table: ResultsTable, column: Column, cell: str) -> bool:
    terms, is_everywhere = terms_of(column.name), len(column.distinct) == 1 < len(table)
    if column.role == "defect":
        # A test that breaks every unit, to measure its strength, says how each one broke.
        is_mode = table.need.wanted is Wanted.MEASUREMENTS and "cause" in terms
        if is_mode and 2 * len(column.sample) > min(len(table), 200):
            return False
        passed_a_retest = "loss" in terms and mark_of(cell) is not None
        return passed_a_retest or not says_nothing_found(cell)
    if column.role == "remark":
        return tells_of_trouble(cell) if is_everywhere else not is_harmless(cell)
    if (
        is_everywhere
        or terms & {"person", "method"}
        or (column.is_calendar and cell[0].isdecimal())
    ):
        return False
    # A word among numbers, or among blanks, stands out. Paperwork may be written only once.
    is_among_numbers = is_numeric(column) and not terms & _NAMING_TERMS
    is_among_blanks = 2 * column.distinct[""] > len(table) and not re.search(r"\d", cell)
    is_paperwork = "label" in terms and cell == column.cells[0] and cell[0].isupper()
    stands_out = (is_among_numbers and not re.search(r"\d", cell)) or is_among_blanks
    return not is_harmless(cell) if stands_out and not is_paperwork else tells_of_trouble(cell)


def doubt_remark(table: ResultsTable, problem: str, column: Column | None = None) -> None:
    if table.hints.remarks == "ignore":
        table.notes.add(joined((problem, _("The remarks were ignored, as asked."))))
        return
    readings = [*([table.ignoring(column)] if column else []), _IGNORE]
    error = AmbiguousData(f"{problem} If a unit failed, correct its row.", readings)
    table.doubts.append(OpenProblem(error, (REJECT,), problem))


def note_untested(table: ResultsTable, rows: list[int], problem: str = "") -> None:
    """Record that some units lack a result. They are not counted, and the lot cannot pass."""
    if rows:
        first = problem or f"A result is blank or not tested on {table.places(rows)}."
        error = InputError(f"{first} That is not a pass. Give every result of each unit.")
        lines = ", ".join(map(str, sorted(set(table.lines[rows].tolist()))[:_MOST_LINES_NAMED]))
        warning = _("A unit with a missing result was not counted. See these rows: {rows}.")
        if table.noun == "column":
            warning = _("A unit with a missing result was not counted. See these columns: {rows}.")
        table.doubts.append(OpenProblem(error, (REJECT, CONTINUE), warning.format(rows=lines)))


def note_blank_verdicts(table: ResultsTable, column: Column) -> None:
    """Name the rows that lack a verdict of their own, where other cells give their results."""
    if rows := [row for row, cell in enumerate(column.cells) if is_missing(cell)]:
        table.notes.add(
            _("There is no result in {column} on {place}.").format(
                column=column.label, place=table.places(rows)
            )
        )
