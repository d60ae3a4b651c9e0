"""The lot log, in words and tables."""

from collections import Counter

from qcplan.inspection.lots.submissions import FIRST
from qcplan.inspection.lots.switching import inspections_due
from qcplan.planning.decision import ACCEPT, REJECT
from qcplan.reporting.text.table import Table
from qcplan.storage.lot_log import LoggedLot, LotLog
from qcplan.wording.words import counted

_USUAL = (FIRST, "normal")


def answer(log: LotLog) -> str:
    if not log.lots:
        return "No verdicts are logged."
    first = Counter(row.verdict for row in log.lots if row.is_first_verdict)
    return (
        f"{counted(len(log.lots), 'verdict')}. On first submission, "
        f"{first[ACCEPT]:,} of {counted(first[ACCEPT] + first[REJECT], 'lot')} passed."
    )


def series_name(row: LoggedLot) -> str:
    product = row.product or "Unnamed product"
    return f"{product}, from {row.supplier}" if row.supplier else product


def tables(log: LotLog) -> list[Table]:
    """One for each product and supplier."""
    headers = ["No.", "Date", "Lot", "Plan", "Verdict", "Tested", "Failed"]
    return [
        Table(
            series_name(series.lots[-1]),
            headers,
            [_cells(row) for row in series.lots],
            " ".join(
                f"Inspection was resumed on {_date(each.resumed_at)}, after no. {each.after}."
                for each in series.resumptions
            ),
            labels=5,
        )
        for series in log.series()
    ]


def report_tables(log: LotLog) -> list[Table]:
    """With the inspection that is due, where lots were judged by the AQL tables."""
    rows = [list(vars(each).values()) for each in inspections_due(log)]
    headers = ["Product", "Supplier", "Inspection", "Because"]
    return [
        *tables(log),
        *([Table("Due for the next lot", headers, rows, labels=4)] if rows else []),
    ]


def _date(moment: str) -> str:
    return moment.partition("T")[0]


def _cells(row: LoggedLot) -> list[str]:
    inspections = (each.inspection for each in row.findings.switching)
    marks = [mark for mark in dict.fromkeys([*inspections, row.submission]) if mark not in _USUAL]
    verdict = row.verdict.upper() + (f" ({', '.join(marks)})" if marks else "")
    names = [str(row.number), _date(row.judged_at), row.lot or "-", row.plan_id, verdict]
    return [*names, f"{row.tested:,}", f"{row.failures:,}"]


def view(log: LotLog) -> tuple[str, list[Table], tuple[str, ...]]:
    return answer(log), report_tables(log), ()
