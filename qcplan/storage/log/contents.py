"""What `read_log` gives: the rows from `judge`, the inspections, and their sums."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from qcplan.inspection.lots.records import Entry, GivenVerdict, InspectionRecord
from qcplan.inspection.lots.submissions import FIRST, RESUBMISSION, Lot
from qcplan.inspection.lots.switching import CheckHistory, Series
from qcplan.planning.decision import ACCEPT
from qcplan.planning.findings import VerdictFindings
from qcplan.planning.plan import Plan
from qcplan.planning.standards.switching import Due
from qcplan.storage.log.inspection import change_warnings, stored_plan
from qcplan.storage.log.loading import key_of
from qcplan.storage.log.search import ListedInspection
from qcplan.values import notebook
from qcplan.values.plain import NOT_IN_JSON, plain
from qcplan.wording.words import counted


def plan_in(text: str) -> Plan:
    """Open the text of a single check's plan file."""
    plan = stored_plan(text)
    assert isinstance(plan, Plan)
    return plan


@dataclass(frozen=True)
class LoggedLot:
    """One verdict that `judge` added to the log."""

    number: int
    judged_at: str
    """The time in ISO 8601, with the bench's offset from UTC."""
    product: str
    supplier: str
    lot: str
    plan_id: str
    tested: int
    failures: int
    verdict: str
    submission: str
    """`first`; `continuation` of an undecided test; `resubmission` of a decided check."""
    reason: str
    results_file: str | None
    results_sha256: str | None
    characteristic: str
    by: str
    void: bool
    is_first_verdict: bool = field(repr=False, metadata=NOT_IN_JSON)
    """Whether this row is the first to accept or reject its lot in this check."""
    findings: VerdictFindings = field(repr=False, metadata=NOT_IN_JSON)
    plan_file: str = field(repr=False, metadata=NOT_IN_JSON)
    warnings: tuple[str, ...] = field(default=(), repr=False, metadata=NOT_IN_JSON)
    """What the log says against this verdict. `log_verdict` gives all that the command does."""

    @property
    def figures(self) -> Mapping[str, Any]:
        """The findings under their names in JSON, as released templates read them."""
        return self.findings.as_json()

    @property
    def plan(self) -> Plan:
        return plan_in(self.plan_file).labelled(lot=self.lot)


@dataclass(frozen=True)
class Resumption:
    """A discontinued series was started again, after the row whose number is `after`."""

    after: int
    resumed_at: str
    product: str
    supplier: str
    by: str = ""
    why: str = ""


@dataclass(frozen=True)
class LotSummary:
    lots: int
    accepted_first_time: int
    undecided: int
    """The lots whose first submission is still open, and may yet be accepted."""

    @classmethod
    def of(cls, lots: Iterable[Lot]) -> "LotSummary":
        verdicts = [lot.first_verdict for lot in lots if lot.valid]
        return cls(len(verdicts), verdicts.count(ACCEPT), verdicts.count(None))


@dataclass(frozen=True, repr=False)
class LotLog(notebook.Shown):
    """The part of a lot log that was asked for."""

    lots: tuple[LoggedLot, ...] = ()
    """The rows from `judge`, oldest first."""
    resumptions: tuple[Resumption, ...] = ()
    inspections: tuple[ListedInspection, ...] = ()
    """Every inspection, oldest first. The rows from `judge` are inspections of a single check."""
    whole_lots: tuple[Lot, ...] = field(default=(), repr=False, metadata=NOT_IN_JSON)
    """The lots that those belong to."""
    switching: tuple[Series, ...] = field(default=(), repr=False, metadata=NOT_IN_JSON)
    """Where each series stands today, whichever of its lots were asked for."""
    plan_files: Mapping[tuple[str, str | None], str] = field(
        default_factory=dict, repr=False, metadata=NOT_IN_JSON
    )
    """One plan of each revision, by the product's key and the revision."""
    skew_notes: tuple[str, ...] = field(default=(), repr=False, metadata=NOT_IN_JSON)
    chain_head: tuple[int, str] = field(default=(0, ""), repr=False, metadata=NOT_IN_JSON)
    changes: tuple[str, ...] = field(default=(), repr=False, metadata=NOT_IN_JSON)

    def __repr__(self) -> str:
        started = sum(each.revision is not None for each in self.inspections)
        more = f" and {counted(started, 'inspection')}" if started else ""
        return f"<LotLog of {counted(len(self.lots), 'verdict')}{more}>"

    @cached_property
    def summary(self) -> LotSummary:
        return LotSummary.of(self.whole_lots)

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*change_warnings(self.changes), *self.skew_notes)

    def plot(self, ax: Any = None) -> Any:
        """Draw the lots over time on matplotlib axes, or on new ones, and return them."""
        return notebook.plot(self, ax)

    def series(self) -> list["LotLog"]:
        """Return the part of each product and supplier, in the order of their names."""
        parts: dict[tuple[str, str], dict[str, list[Any]]] = {}
        for name in ("lots", "inspections", "whole_lots", "resumptions", "switching"):
            for each in getattr(self, name):
                named = each.inspections[0] if isinstance(each, Lot) else each
                key = key_of(named.product), key_of(named.supplier)
                if name in ("lots", "inspections") or key in parts:
                    parts.setdefault(key, {}).setdefault(name, []).append(each)
        owns: Any = ({name: tuple(each) for name, each in parts[k].items()} for k in sorted(parts))
        return [LotLog(**own, plan_files=self.plan_files) for own in owns]

    def due(self, defect_class: str, allow_reduced: bool) -> Due:
        """Return the inspection for the next lot, if this is the log of one series."""
        return CheckHistory(next(iter(self.switching), Series())).due(defect_class, allow_reduced)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows of the CSV file: one for each characteristic, or for each of its classes."""
        from_judge = {row.number: row for row in self.lots}
        found = [row for each in self.inspections for row in _rows_of(each, from_judge)]
        return sorted(found, key=lambda row: row["number"])


def _rows_of(
    listed: ListedInspection, from_judge: Mapping[int, LoggedLot]
) -> Iterator[dict[str, Any]]:
    record = listed.record
    if record.is_single_check:
        for entry in (each for each in record.entries if each.number in from_judge):
            yield from _counted(listed, plain(from_judge[entry.number]), entry.verdicts[0])
        return
    last = {given.name: entry for entry in record.valid_entries for given in entry.verdicts}
    for given in record.characteristics:
        yield from _counted(listed, _as_logged(listed, given, last.get(given.name)), given)


def _as_logged(
    listed: ListedInspection, given: GivenVerdict, entry: Entry | None
) -> dict[str, Any]:
    record, signed = listed.record, entry.signed if entry else listed.record.started
    row = LoggedLot(
        *(record.number, signed.at, record.product, record.supplier, record.lot, record.plan_id),
        *(given.tested, given.failures, record.verdict),
        *(RESUBMISSION if listed.submission > 1 else FIRST, given.reason),
        *(entry.file_name if entry else None, entry.file_sha256 if entry else None),
        characteristic=given.name,
        by=signed.by,
        void=record.is_void,
        is_first_verdict=False,
        findings=given.findings,
        plan_file="",
    )
    return dict(plain(row))


def _counted(
    listed: ListedInspection, row: Mapping[str, Any], given: GivenVerdict
) -> Iterator[dict[str, Any]]:
    record: InspectionRecord = listed.record
    measured, closing = given.findings.measured, record.closing
    for count in given.counts:
        yield {
            **row,
            **vars(count),
            # Released scripts read this as the verdict of the whole plan, and never of a part.
            "verdict": row["verdict"],
            "characteristic_verdict": given.verdict,
            "class_verdict": count.verdict if count.defect_class else None,
            "mean": measured and measured.mean,
            "sd": measured and measured.sd,
            "revision": record.revision,
            "order": record.order,
            "lot_size": record.lot_size,
            "inspection_verdict": record.verdict,
            "disposition": record.disposition,
            "closed_by": closing and closing.signed.by,
            "closed_at": closing and closing.signed.at,
            "why": closing and closing.why,
        }
