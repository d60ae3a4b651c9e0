"""Read each characteristic's part of a file, and account for what none of them took."""

from collections.abc import Mapping

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.verdict import LotResults
from qcplan.numerics.arrays import Array
from qcplan.planning.decision import REJECT, Results, Rows
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.results import accounting
from qcplan.reading.results.columns import facts, remarks
from qcplan.reading.results.columns.checks import is_verdict, read_marks
from qcplan.reading.results.needs import Need
from qcplan.reading.results.parts import Names, parts_of, renaming_advice
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.words.messages import quoted, some
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import counted


def lot_results(tables: list[ResultsTable], plan: LotPlan, needs: Mapping[str, Need]) -> LotResults:
    names, found = Names(needs), dict[str, Rows]()
    sheets: dict[str, ResultsTable] = {}
    for table in tables:
        failed = np.zeros(len(table), bool)
        for name, rows, part in parts_of(table, names, needs):
            data, lost = read_part(name, part)
            failed[np.array(rows, dtype=int)[: len(lost)][lost]] = True
            if data and name in found:
                raise AmbiguousData(
                    f"The file gives the results of {quoted(name)} twice. Keep one table of them.",
                    [
                        suppose(f"{quoted(t.sheet)} holds all the results", sheet=t.sheet)
                        for t in (sheets[name], table)
                        if t.sheet
                    ],
                )
            if data:
                found[name], sheets[name] = data, table
        _check_the_rest(table, failed, sum(_failures(each) for each in found.values()))
    return finished(tables, plan, needs, found)


def finished(
    tables: list[ResultsTable], plan: LotPlan, needs: Mapping[str, Need], found: Mapping[str, Rows]
) -> LotResults:
    """Settle the doubts about the whole file, and return its results."""
    if not found:
        raise InputError(
            f"The file has no results for {some(map(quoted, needs))}. Head a column with the name "
            "of each characteristic, or fill in the form that `form` writes."
        )
    if any(table.doubts for table in tables):
        is_rejected = any(needs[name].verdict(data) == REJECT for name, data in found.items())
        for table in tables:
            accounting.settle_doubts(table, REJECT if is_rejected else None)
    first = tables[0]
    summary = (
        f"the results of {len(found):,} of {counted(len(plan.characteristics), 'characteristic')}"
    )
    results = {name: Results(data=found[name]) for name in needs if name in found}
    return LotResults(results, first.file, first.notes.warnings(), first.lot, summary)


def read_part(name: str, part: ResultsTable) -> tuple[Rows | None, Array]:
    """Return one characteristic's results, and which rows of its table failed."""
    try:
        part, read = accounting.read_table(part) if len(part) else (part, None)
    except AmbiguousData as error:
        raise AmbiguousData(f"{name}: {error.doubt}".removeprefix(": "), error.readings) from None
    except InputError as error:
        raise InputError(f"{name}: {error}".removeprefix(": ")) from None
    if not read or not read.data:
        return None, np.zeros(0, bool)
    return accounting.with_source(part, read.data, part.notes.warnings()), part.failed


def _failures(data: Rows) -> int:
    return getattr(data, "failures", 0)


def _check_the_rest(table: ResultsTable, failed: Array, failures: int) -> None:
    """What no characteristic took must only describe the units, or agree with their results."""
    for column in table.all("status"):
        if is_verdict(table, column) and (column.sample or len(table.columns) > 1):
            column.role = "requirement"
            if rows := np.flatnonzero((read_marks(table, column) > 0) & ~failed).tolist():
                problem = _("On {place}, {column} says failed, but no characteristic does.").format(
                    place=table.places(rows), column=column.label
                )
                table.doubt(column, problem, "Correct the row.")
    table.take("remark", "defect")
    left = [
        c
        for c in table.columns
        if c.role not in accounting.DESCRIBING_ROLES | table.taken and any(c.cells)
    ]
    if left:
        raise AmbiguousData(
            f"The plan has no characteristic for {some(c.label for c in left)}, which may hold "
            f"results.{renaming_advice(left[0].name, table.characteristics)}",
            [table.ignoring(*left)],
        )
    remarks.check_remarks(table, failed)
    facts.check_facts(table, failed, max(failures, failed.sum()), None)
