"""What the lot log holds: verdicts, the inspections that are due, and the plans that were used."""

from dataclasses import dataclass, replace

from qcplan.guards import limits
from qcplan.inspection.lots.switching import InspectionDue, inspections_due
from qcplan.reporting.text import lot_log
from qcplan.reporting.text.table import Table
from qcplan.storage.lot_log import LoggedLot, LotLog, plan_in, read_log
from qcplan.web.cache import token_of
from qcplan.web.jobs.plans import PlanCard, PlanView, card_of, report, table_answers, view_of


@dataclass(frozen=True)
class LogView:
    answer: str
    due: tuple[InspectionDue, ...]
    tables: list[tuple[Table, str]]
    """A table for each product and supplier, with the token of its last plan."""
    older: int
    """How many verdicts are not listed."""


def log_view(path: str, product: str | None, supplier: str | None) -> LogView:
    log = read_log(path, product=product, supplier=supplier)
    recent = LotLog(log.lots[-limits.LOTS_LISTED :], log.resumptions)
    tables = [
        (replace(table, rows=table.rows[::-1]), token_of(series.lots[-1].plan_file))
        for table, series in zip(lot_log.tables(recent), recent.series(), strict=True)
    ]
    older = len(log.lots) - len(recent.lots)
    return LogView(lot_log.answer(log), inspections_due(log), tables, older)


def log_report(
    path: str, product: str | None, supplier: str | None, paper: str, as_page: bool
) -> tuple[bytes, tuple[str, ...]]:
    return report(read_log(path, product=product, supplier=supplier), paper, as_page)


def standing_answers(path: str, product: str, supplier: str) -> dict[str, str]:
    """Return the answers that give the last AQL plan again, all but the size of the lot."""
    answers = {"start": "aql", "inspection": "log", "product": product, "supplier": supplier}
    for row in reversed(read_log(path, product=product, supplier=supplier).lots):
        if terms := table_answers(plan_in(row.plan_file)):
            return answers | terms
    return answers


def used_plans(path: str) -> list[PlanCard]:
    """Return the plans in the log, the most recently used first."""
    rows: dict[tuple[str, ...], LoggedLot] = {}
    for row in reversed(read_log(path).lots):
        rows.setdefault((row.plan_id, row.product, row.supplier), row)
    texts = [row.plan_file for row in rows.values()][: limits.PLANS_LISTED]
    return [card_of(plan_in(text), text) for text in texts]


def logged_plan(path: str, token: str) -> PlanView | None:
    texts = {row.plan_file for row in read_log(path).lots}
    return next((view_of(plan_in(text), text) for text in texts if token_of(text) == token), None)
