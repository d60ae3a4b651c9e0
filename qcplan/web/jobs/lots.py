"""The slow work on the lot log: its report, its CSV file, and the plans that were used."""

from typing import Any

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.storage.formats import csv_bytes
from qcplan.storage.log.search import LotSearch
from qcplan.storage.lot_log import LoggedLot, plan_in, read_log
from qcplan.tasks.lots.finding import last_verdicts
from qcplan.web.cache import token_of
from qcplan.web.jobs.plans import PlanCard, PlanView, card_of, report, table_answers, view_of

# The plans that are offered again are those of this many of the last verdicts.
_RECENT = 300


def log_report(
    path: str, wanted: dict[str, Any], paper: str, as_page: bool
) -> tuple[bytes, tuple[str, ...]]:
    return report(read_log(path, **wanted), paper, as_page)


def log_csv(path: str, wanted: dict[str, Any]) -> bytes:
    if not (rows := read_log(path, **wanted).rows):
        raise InputError("No lot matches, so there is nothing to export. Widen the search.")
    return csv_bytes(rows, for_excel=True)


def standing_answers(path: str, product: str, supplier: str) -> dict[str, str]:
    """Return the answers that give the last AQL plan again, all but the size of the lot."""
    answers = {"start": "aql", "inspection": "log", "product": product, "supplier": supplier}
    for row in last_verdicts(path, LotSearch(product, supplier), _RECENT):
        if terms := table_answers(plan_in(row.plan_file)):
            return answers | terms
    return answers


def used_plans(path: str) -> list[PlanCard]:
    """Return the plans in the log, the most recently used first."""
    rows: dict[tuple[str, ...], LoggedLot] = {}
    for row in last_verdicts(path, LotSearch(), _RECENT):
        rows.setdefault((row.plan_id, row.product, row.supplier), row)
    texts = [row.plan_file for row in rows.values()][: limits.PLANS_LISTED]
    return [card_of(plan_in(text), text) for text in texts]


def logged_plan(path: str, token: str) -> PlanView | None:
    for count in (_RECENT, limits.ROWS):
        for text in {row.plan_file for row in last_verdicts(path, LotSearch(), count)}:
            if token_of(text) == token:
                return view_of(plan_in(text), text)
    return None
