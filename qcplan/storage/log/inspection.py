"""One inspection as the log holds it, with its plan and its place among the lot's others."""

import sqlite3
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property, lru_cache
from typing import NamedTuple

from qcplan.guards import limits
from qcplan.inspection.lots.dispositions import allowed_dispositions
from qcplan.inspection.lots.progress import Progress
from qcplan.inspection.lots.random_order import carton_and_position, random_order
from qcplan.inspection.lots.records import InspectionRecord
from qcplan.inspection.lots.resubmission_risk import risk_of_any_try
from qcplan.inspection.lots.submissions import Lot
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic, named_warnings
from qcplan.lifetimes.sample import SourceFile
from qcplan.planning.decision import ACCEPT, REJECT
from qcplan.planning.plan import Labels, Plan
from qcplan.storage.log import chain
from qcplan.storage.log.loading import lot_of, plan_file, with_their_lots
from qcplan.storage.plan_file import parse_any_plan
from qcplan.wording.fields import as_typed
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import rounded


@lru_cache(maxsize=32)
def stored_plan(text: str) -> Plan | LotPlan:
    """Open the text of a plan file. Many lots share a plan, so the last few are kept."""
    return parse_any_plan(text.encode(), "the lot log")


def lot_plan_of(record: InspectionRecord, text: str) -> LotPlan:
    """Return an inspection's plan. A single check is a product with one characteristic."""
    if isinstance(plan := stored_plan(text), LotPlan):
        return plan.labelled(lot=record.lot, supplier=record.supplier)
    only = PlannedCharacteristic(record.checks[0].name, "", False, plan)
    labels = Labels(record.product, record.lot, record.supplier)
    return LotPlan(record.product, "", "", plan.requirement.lot_size or 0, (only,), labels)


class Strictness(NamedTuple):
    """The inspection that one characteristic, or one of its classes, was planned with."""

    characteristic: str
    defect_class: str
    inspection: str
    reason: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Inspection(InspectionRecord):
    """One submission of one lot, with all that the log holds about it."""

    plan_file: str
    submissions: Lot
    """Every inspection of the same lot."""
    other_plan_files: Mapping[str, str] = field(default_factory=dict)
    """The plans of the earlier submissions, by their hashes."""
    chain_head: tuple[int, str]
    """The number of rows in the log's hash chain, and the hash that covers them."""
    changes: tuple[str, ...] = ()
    """The rows of this lot that no longer match their hashes."""
    files: Mapping[int, SourceFile] = field(default_factory=dict)
    """The file that came with each entry, by the entry's number."""
    entry: int | None = None
    """The entry that the call which returned this has added."""

    @property
    def plan(self) -> LotPlan:
        return lot_plan_of(self, self.plan_file)

    @property
    def sheet(self) -> "InspectionSheet":
        """The sheet to fill in at the bench, for `write_pdf` and `write_html`."""
        return InspectionSheet(self)

    @property
    def submission(self) -> int:
        """It is 1 for the lot's first submission, and more for a resubmission."""
        return self.submissions.submission(self)

    @property
    def earlier(self) -> list[InspectionRecord]:
        return self.submissions.earlier(self)

    @property
    def dispositions(self) -> tuple[str, ...]:
        """The dispositions that it can be closed with now."""
        return allowed_dispositions(self.submissions, self)

    @cached_property
    def units(self) -> tuple[int, ...]:
        """The positions in the lot to pull, from 1, in the order of `plan.places`."""
        if self.seed is None or self.lot_size is None:
            return ()
        count = min(self.plan.units_to_pull, limits.UNITS_LISTED)
        return random_order(self.seed, self.lot_size, count)

    @property
    def carton_positions(self) -> tuple[tuple[int, int], ...]:
        """The carton and the position in it of each of `units`, if the cartons were given."""
        if not (self.cartons and self.lot_size):
            return ()
        return tuple(carton_and_position(unit, self.lot_size, self.cartons) for unit in self.units)

    @property
    def unit_labels(self) -> tuple[str, ...]:
        """Where to find each of `units`, in words."""
        words = _("carton {carton}, no. {position}")
        places = (words.format(carton=c, position=p) for c, p in self.carton_positions)
        return tuple(places) or tuple(_("no. {position}").format(position=u) for u in self.units)

    @property
    def strictness(self) -> tuple[Strictness, ...]:
        """The inspection of each characteristic and class that follows the switching rules."""
        return tuple(
            Strictness(
                each.name, name, standard.inspection, self._as_message(getattr(part, "why", ""))
            )
            for each in self.plan.characteristics
            for name, part in each.parts.items()
            if (standard := getattr(part, "standard", None)) and standard.inspection
        )

    def _as_message(self, text: str | None) -> str:
        return self.messages.get(text or "", text or "")

    @property
    def plan_warnings(self) -> tuple[str, ...]:
        """The plan's `all_warnings`, which can be translated."""
        plan = self.plan
        own = ((e.name, map(self._as_message, e.plan.warnings)) for e in plan.characteristics)
        return (*map(self._as_message, plan.warnings), *named_warnings(own))

    def first_unit(self, characteristic: str) -> int:
        """Return the sheet's number for the first unit that a characteristic takes."""
        return 1 if self.is_single_check else self.plan.places[characteristic].start

    def progress(self, characteristic: str) -> Progress:
        """Return what is recorded of one characteristic, and which sample comes next."""
        planned = self.plan.characteristic(characteristic)
        return Progress.of(planned, self.observations(planned.name))

    @cached_property
    def risk_of_any_try(self) -> float | None:
        """The greatest chance that a bad lot passes this submission or an earlier one."""
        if self.is_single_check:
            return None
        texts = self.other_plan_files
        earlier = [(old, lot_plan_of(old, texts[old.plan_sha256])) for old in self.earlier]
        return risk_of_any_try((self, self.plan), earlier)

    @property
    def resubmission_note(self) -> str:
        if not (earlier := self.earlier):
            return ""
        note = _("This is a resubmission: lot {lot} was inspected before, as inspection {number}.")
        note = note.format(lot=self.lot, number=earlier[-1].number)
        if (risk := self.risk_of_any_try) is None:
            return note
        chance = _(
            "If a bad lot is submitted unchanged, its chance of passing at one of its {tries} "
            "tries is up to {risk}%."
        )
        shown = rounded(100 * risk, 3, up=True)
        return joined((note, chance.format(tries=self.submission, risk=shown)))

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every caution about the lot. One about a single characteristic starts with its name."""
        plan, own = self.plan, [text for entry in self.valid_entries for text in entry.warnings]
        for given, planned in zip(self.characteristics, plan.characteristics, strict=True):
            texts = given.warnings if given.reason else planned.plan.warnings
            name = as_typed(given.name)
            own += [joined((name, self._as_message(t)), ": ") for t in texts if t not in own]
        about_lot = (self.resubmission_note, *self.submissions.cautions(self), *self.remarks)
        about_lot += tuple(self._undone_rejections())
        every = (*change_warnings(self.changes), *about_lot, *own)
        every += (*map(self._as_message, plan.warnings),)
        return tuple(dict.fromkeys(filter(None, every)))

    def _undone_rejections(self) -> Iterator[str]:
        """Whoever releases a lot must see that an entry had rejected it."""
        message = _("Entry {entry} had rejected this lot. {name} made it void, because: {why}")
        for entry in self.entries if self.verdict == ACCEPT else ():
            if entry.void and any(each.verdict == REJECT for each in entry.verdicts):
                yield message.format(
                    entry=entry.number, name=entry.void.signed.by, why=entry.void.why
                )


@dataclass(frozen=True)
class InspectionSheet:
    inspection: Inspection


def _files(
    database: sqlite3.Connection, record: InspectionRecord
) -> Iterator[tuple[int, SourceFile]]:
    """Version 1 kept no files, and one that was altered must not be passed off as the original."""
    for entry in (each for each in record.entries if each.file_sha256):
        query = "SELECT CAST(content AS BLOB) FROM files WHERE sha256 = ?"
        for (content,) in database.execute(query, (entry.file_sha256,)):
            if (file := SourceFile(entry.file_name or "", content)).sha256 == entry.file_sha256:
                yield entry.number, file


def change_warnings(changes: tuple[str, ...]) -> list[str]:
    message = _("The lot log was changed by another program, so do not trust this. {change}")
    return [message.format(change=each) for each in changes[:1]]


def load_inspection(
    database: sqlite3.Connection, number: int, entry: int | None = None
) -> Inspection:
    lot = lot_of(database, number)
    record = lot.inspection(number)
    # The index still knows of a row that was removed from the lot.
    numbers = with_their_lots(database, [number])
    digests = () if record.is_single_check else {old.plan_sha256 for old in lot.earlier(record)}
    return Inspection(
        **{each.name: getattr(record, each.name) for each in fields(record)},
        plan_file=plan_file(database, record.plan_sha256),
        submissions=lot,
        other_plan_files={digest: plan_file(database, digest) for digest in digests},
        chain_head=chain.head(database),
        changes=tuple(chain.changes(database, numbers)),
        files=dict(_files(database, record)),
        entry=entry,
    )
