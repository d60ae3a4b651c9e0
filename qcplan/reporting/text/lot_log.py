"""The lot log, in words and tables."""

from collections.abc import Iterator

from qcplan.inspection.lots.submissions import FIRST
from qcplan.inspection.lots.switching import inspections_due
from qcplan.planning.decision import CONTINUE
from qcplan.reporting.lots.trends import Trend, commonest_failures, series_name, trends
from qcplan.reporting.text.table import Table
from qcplan.storage.log.contents import LoggedLot, LotLog
from qcplan.storage.log.search import ListedInspection
from qcplan.wording.fields import as_typed
from qcplan.wording.words import counted, number, percent

_ONLY_AQL = (
    "Only the checks by an AQL switch. A lot that passed those may still be undecided, or may have "
    "failed another check."
)
_USUAL = (FIRST, "normal", None)
_TREND_LOTS, _FAILURES_LISTED, _DEFECTS_NAMED = 10, 10, 3


def answer(log: LotLog) -> str:
    started = sum(each.revision is not None for each in log.inspections)
    sizes = [
        counted(n, noun) for n, noun in ((started, "inspection"), (len(log.lots), "verdict")) if n
    ]
    if not sizes:
        return "No verdicts are logged."
    summary = log.summary
    if summary.lots == summary.undecided:
        return f"{' and '.join(sizes)}. No lot is decided yet."
    decided = counted(summary.lots - summary.undecided, "lot")
    waiting = f" Not decided yet: {counted(summary.undecided, 'lot')}." if summary.undecided else ""
    return (
        f"{' and '.join(sizes)}. On first submission, {summary.accepted_first_time:,} of "
        f"{decided} passed.{waiting}"
    )


def tables(log: LotLog) -> list[Table]:
    """Return the rows from `judge`, in one table for each product and supplier."""
    headers = ["No.", "Date", "Lot", "Plan", "Verdict", "Tested", "Failed"]
    return [
        Table(
            series_name(series),
            headers,
            [cells for row in series.lots for cells in _cells(row)],
            _resumptions(series),
            labels=5,
        )
        for series in log.series()
        if series.lots
    ]


def report_tables(log: LotLog) -> list[Table]:
    """Return the lots of each series, what they show together, and the inspection that is due."""
    every = log.series()
    found = [table for series in every for table in _of_series(series)]
    if len(every) > 1:
        headers = ["Product and supplier", "Lots decided", "Accepted first time", "Share"]
        found.append(Table("Lots accepted first time", headers, [*map(_score, every)], labels=1))
    if rows := [row for series in every for row in _due(series)]:
        headers = ["Product", "Supplier", "Inspection", "Because, in the checks by an AQL"]
        found.append(Table("Due for the next lot", headers, rows, _ONLY_AQL, labels=4))
    return found


def _due(series: LotLog) -> Iterator[list[str]]:
    """Words such as "the last lot passed" must not be read as the verdict on an undecided lot."""
    last = next((each for each in reversed(series.inspections) if not each.void), None)
    for due in inspections_due(series):
        reason = due.reason
        if last and last.verdict == CONTINUE:
            reason += f"; lot {last.lot or '-'} as a whole is not decided"
        yield [due.product, due.supplier, due.inspection, reason]


def _of_series(series: LotLog) -> Iterator[Table]:
    name = series_name(series)
    yield from tables(series)
    if listed := [each for each in series.inspections if each.revision or each.disposition]:
        headers = ["No.", "Date", "Lot", "Revision", "Verdict", "Disposition"]
        note = "" if series.lots else _resumptions(series)
        yield Table(f"{name}: inspections", headers, [*map(_line, listed)], note, labels=6)
    if failures := commonest_failures(series)[:_FAILURES_LISTED]:
        rows = [
            [
                each.name,
                ", ".join(f"{n} ({k:,})" for n, k in each.defects.most_common(_DEFECTS_NAMED))
                or "-",
                *(f"{count:,}" for count in (each.lots, each.with_failures, each.rejected)),
            ]
            for each in failures
        ]
        headers = ["Characteristic", "Defects named", "Lots", "With failures", "Rejected"]
        yield Table(f"{name}: commonest failures", headers, rows, labels=2)
    for trend in trends(series):
        yield _trend_table(name, trend)


def _trend_table(series: str, trend: Trend) -> Table:
    rows = []
    for point in trend.points[-_TREND_LOTS:]:
        ends = point.plan.limits
        lower, upper = (
            number(end, 12) for end in ((ends.lower, ends.upper) if ends else (None,) * 2)
        )
        mean = number(point.mean, 4 + _digits_of_spread(point.mean, point.sd))
        rows.append([str(point.number), point.lot, lower, mean, upper, number(point.sd, 2)])
    unit = trend.points[-1].plan.requirement.unit
    title = f"{series}: {trend.name}" + (f" ({unit})" if unit else "")
    headers = ["No.", "Lot", "Lower limit", "Mean", "Upper limit", "Standard deviation"]
    note = f"These are the last {_TREND_LOTS} lots." if trend.points[_TREND_LOTS:] else ""
    return Table(title, headers, rows, note, labels=2)


def _digits_of_spread(mean: float, sd: float | None) -> int:
    """Return the further digits that a mean needs, to show a tenth of the spread."""
    return max(len(str(int(abs(mean) / sd))) - 2, 0) if sd and abs(mean) < 1e12 * sd else 2


def _score(series: LotLog) -> list[str]:
    accepted, decided = series.summary.accepted_first_time, series.summary.lots
    decided -= series.summary.undecided
    share = percent(accepted / decided) if decided else "-"
    return [series_name(series), f"{decided:,}", f"{accepted:,}", share]


def _resumptions(series: LotLog) -> str:
    sentences = (
        f"Inspection was resumed on {_date(each.resumed_at)}, after no. {each.after}"
        + (f", by {each.by}" if each.by else "")
        + (f": {each.why}" if each.why else ".")
        for each in series.resumptions
    )
    return as_typed(" ".join(sentences))


def _date(moment: str) -> str:
    return moment.partition("T")[0]


def _marked(verdict: str, *marks: str | None) -> str:
    unusual = [mark for mark in dict.fromkeys(marks) if mark and mark not in _USUAL]
    return verdict.upper() + (f" ({', '.join(unusual)})" if unusual else "")


def _line(each: ListedInspection) -> list[str]:
    given = each.record.characteristics
    levels = (count.inspection for own in given for count in own.counts)
    verdict = _marked(each.verdict, *levels, "resubmission" if each.submission > 1 else None)
    state = each.disposition or ("open" if each.open else "-")
    names = [str(each.number), _date(each.started_at), each.lot or "-", each.revision or "-"]
    return [*names, "VOID" if each.void else verdict, state]


def _cells(row: LoggedLot) -> Iterator[list[str]]:
    """Give each class of defect a line of its own, since each has its own sample."""
    only, classes = row.findings.only_class, [each for each in row.findings.switching if each.name]
    verdict = _marked(
        row.verdict, only.inspection if only else None, row.submission, "void" * row.void
    )
    names = [str(row.number), _date(row.judged_at), row.lot or "-"]
    counts = ["", ""] if classes else [f"{row.tested:,}", f"{row.failures:,}"]
    yield [*names, row.characteristic or row.plan_id, verdict, *counts]
    for each in classes:
        counts = [f"{each.tested:,}", "-" if each.failures is None else f"{each.failures:,}"]
        yield [
            *names,
            f"class {each.name}",
            _marked(each.verdict, each.inspection).lower(),
            *counts,
        ]


def view(log: LotLog) -> tuple[str, list[Table], tuple[str, ...]]:
    return answer(log), report_tables(log), log.warnings
