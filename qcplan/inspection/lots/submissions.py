"""What a lot is: which of its inspections repeat others, and what counts as its first try."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import GivenVerdict, InspectionRecord, LotCheck, overall
from qcplan.inspection.lots.switching import FirstResult, track_name
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT
from qcplan.planning.findings import SwitchingOutcome
from qcplan.planning.identity import checksum
from qcplan.wording.fields import as_typed
from qcplan.wording.names import name_key
from qcplan.wording.translation import gettext as _

FIRST, CONTINUATION, RESUBMISSION = "first", "continuation", "resubmission"
# These say what is required of a lot. The other fields only say how it is sampled.
_REQUIRED = ("aql", "rql", "life", "basis", "reliability", "mtbf", "lower_limit", "upper_limit")


class AlreadyOpen(InputError):
    """The lot has an inspection that is not closed. Its number is `number`."""

    def __init__(self, message: str, number: int = 0) -> None:
        super().__init__(message)
        self.number = number


def unnamed_check_key(plan_document: Mapping[str, Any]) -> str:
    """Return the key of a check that has no name, from its plan file.

    A resubmission may have another lot size, sample or inspection, so those do not count.
    """
    asked = plan_document.get("requirement") or {}
    classes = sorted(name_key(each["name"]) for each in plan_document.get("classes") or ())
    # No name's key starts with a space.
    required = [*(asked.get(name) for name in _REQUIRED), asked.get("count") == "defects"]
    return " " + checksum([required, classes])[:12]


@dataclass(frozen=True)
class Lot:
    """All the inspections of one lot of one product from one supplier, oldest first."""

    inspections: tuple[InspectionRecord, ...] = ()

    @classmethod
    def of(cls, records: Iterable[InspectionRecord]) -> "Lot":
        """Join each row from `judge` to the undecided inspection that it continues."""
        found: list[InspectionRecord] = []
        last_of_check: dict[str, int] = {}
        for record in sorted(records, key=lambda each: each.number):
            at = last_of_check.get(record.checks[0].key) if record.is_single_check else None
            if at is not None and found[at].verdict == CONTINUE and not found[at].closing:
                found[at] = _continued(found[at], record)
                continue
            if record.is_single_check:
                last_of_check[record.checks[0].key] = len(found)
            else:
                last_of_check.clear()
            found.append(record)
        return cls(tuple(found))

    @cached_property
    def valid(self) -> tuple[InspectionRecord, ...]:
        return tuple(each for each in self.inspections if not each.is_void)

    def inspection(self, number: int) -> InspectionRecord:
        """Return the inspection that has this number, or that holds the row with it."""
        return self._by_number[number]

    @cached_property
    def _by_number(self) -> dict[int, InspectionRecord]:
        return {number: each for each in self.inspections for number in numbers_of(each)}

    @cached_property
    def _numbers_by_check(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for record in self.valid:
            for check in record.checks:
                found.setdefault(check.key, []).append(record.number)
        return found

    def earlier(self, record: InspectionRecord) -> list[InspectionRecord]:
        """Return the earlier submissions that this inspection repeats."""
        return [
            each
            for each in self.valid
            if each.number < record.number and any(_repeats(record, c, each) for c in record.checks)
        ]

    def submission(self, record: InspectionRecord) -> int:
        if record.is_single_check:
            # Thousands of rows may share a lot's name, such as "n/a", so this must not scan them.
            return 1 + bisect_left(
                self._numbers_by_check.get(record.checks[0].key, ()), record.number
            )
        return 1 + len(self.earlier(record))

    def others(self, record: InspectionRecord) -> list[InspectionRecord]:
        """Return the other inspections that must accept the lot too, since none repeats them."""
        return [each for each in self._latest if each.number != record.number]

    @cached_property
    def _latest(self) -> list[InspectionRecord]:
        started = [each for each in self.valid if not each.is_single_check]

        def is_replaced(old: InspectionRecord) -> bool:
            if old.is_single_check and self._numbers_by_check[old.checks[0].key][-1] > old.number:
                return True
            later = (new for new in started if new.number > old.number)
            return any(_repeats(new, check, old) for new in later for check in new.checks)

        return [each for each in self.valid if not is_replaced(each)]

    def first_tries(self) -> Iterator[tuple[InspectionRecord, LotCheck, GivenVerdict]]:
        """Yield each check where it was first made on this lot, with its verdict."""
        for record in self.valid:
            for check, given in zip(record.checks, record.characteristics, strict=True):
                earlier = (old for old in self.valid if old.number < record.number)
                if not any(_repeats(record, check, old) for old in earlier):
                    yield record, check, given

    @cached_property
    def first_verdict(self) -> str | None:
        """The verdict of all the first tries together. It is None while they may yet accept."""
        tries = list(self.first_tries())
        verdict = overall(given.verdict for _record, _check, given in tries)
        is_given_up = any(r.closing and given.verdict == CONTINUE for r, _check, given in tries)
        return None if verdict == CONTINUE and not is_given_up else verdict

    def first_results(self) -> dict[int, list[FirstResult]]:
        """Return what counts for switching, by the number that gives it a place in its series.

        A lot counts once in each class. If two checks with no name share one, the worse counts.
        """
        worst: dict[tuple[str, str], tuple[int, FirstResult]] = {}
        for record, check, outcome in self._first_decisions():
            place = record.valid_entries[-1].number if record.is_single_check else record.number
            key, lot = check.key if check.name else "", record.lot or f"(unnamed, row {place})"
            kind = name_key(outcome.name)
            required = check.requirements.get(kind, "")
            result = FirstResult(check.name, key, required, lot, (), outcome)
            if (key, kind) not in worst or _gravity(result) > _gravity(worst[key, kind][1]):
                worst[key, kind] = place, result
        found: dict[int, list[FirstResult]] = {}
        for place, result in worst.values():
            if place not in found:
                checks = self.inspection(place).checks
                among = (track_name(c.key, kind) for c in checks for kind in c.requirements)
                result = result._replace(among=tuple(among))
            found.setdefault(place, []).append(result)
        return found

    def _first_decisions(self) -> Iterator[tuple[InspectionRecord, LotCheck, SwitchingOutcome]]:
        """Yield each class of each check where it was first decided, even on a resubmission."""
        for record in self.valid:
            for check, given in zip(record.checks, record.characteristics, strict=True):
                for outcome in given.findings.switching:
                    if outcome.switches and _is_decided(record, given, outcome):
                        earlier = (old for old in self.valid if old.number < record.number)
                        tries = (old for old in earlier if _repeats(record, check, old))
                        if not any(_takes_place_of(outcome, check, old) for old in tries):
                            yield record, check, outcome

    def refuse_if_open(self, record: InspectionRecord) -> None:
        """Refuse a new inspection while one that it would repeat is still open."""
        for old in (each for each in self.earlier(record) if each.is_open):
            message = _(
                "Lot {lot} is already open, as inspection {number}. Go on with that inspection. "
                "To submit the lot again, close it first."
            )
            raise AlreadyOpen(message.format(lot=old.lot, number=old.number), old.number)

    def cautions(self, record: InspectionRecord) -> list[str]:
        """Warn of each other check that keeps an accepted lot from passing."""
        sentences = {
            REJECT: _("Lot {lot} does not pass: inspection {number} has rejected it."),
            CONTINUE: _("Lot {lot} does not pass yet: inspection {number} is not decided."),
        }
        return [
            sentences[other.verdict].format(lot=other.lot, number=other.number)
            for other in self.others(record)
            if other.verdict != ACCEPT and record.verdict == ACCEPT
        ]


def numbers_of(record: InspectionRecord) -> list[int]:
    """Return the numbers in the log that belong to an inspection."""
    return [entry.number for entry in record.entries] if record.is_single_check else [record.number]


def _continued(record: InspectionRecord, row: InspectionRecord) -> InspectionRecord:
    """Add a row to a single check. The last valid row gives the plan and the check's spelling."""
    last = record if row.is_void else row

    def renamed(verdicts: tuple[GivenVerdict, ...]) -> tuple[GivenVerdict, ...]:
        return tuple(replace(each, name=last.checks[0].name) for each in verdicts)

    entries = (*record.entries, *row.entries)
    return replace(
        last,
        number=record.number,
        started=record.started,
        entries=tuple(replace(entry, verdicts=renamed(entry.verdicts)) for entry in entries),
        voids=(*record.voids, *row.voids),
        closings=(*record.closings, *row.closings),
    )


def _repeats(new: InspectionRecord, check: LotCheck, old: InspectionRecord) -> bool:
    """Say whether a check of a later inspection is one more try at an earlier inspection."""
    if any(check.key == each.key for each in old.checks):
        return True
    if new.is_single_check:
        return False
    # A rejection with no name is tried again only by a characteristic that requires the same.
    return not old.is_single_check or (old.verdict == REJECT and check.repeats(old.checks[0]))


def _is_decided(record: InspectionRecord, given: GivenVerdict, outcome: SwitchingOutcome) -> bool:
    """The classes of a single check wait for the verdict on all of them."""
    return CONTINUE not in (outcome.verdict, given.verdict if record.is_single_check else None)


def _takes_place_of(outcome: SwitchingOutcome, check: LotCheck, old: InspectionRecord) -> bool:
    """Say whether an earlier try keeps a later outcome from counting for switching.

    A try that was given up after failures cancels a pass, or a bad start could be dropped.
    """
    for old_check, given in zip(old.checks, old.characteristics, strict=True):
        if check.repeats(old_check):
            kind = name_key(outcome.name)
            same = next((o for o in given.findings.switching if name_key(o.name) == kind), None)
            is_decided = _is_decided(old, given, same) if same else given.verdict != CONTINUE
            return is_decided or (outcome.verdict == ACCEPT and bool((same or given).failures))
    return False


def _gravity(result: FirstResult) -> tuple[bool, bool, bool]:
    outcome = result.outcome
    return outcome.verdict == REJECT, outcome.ends_reduced, not outcome.passes_tightened


def row_submission(lot: Lot, number: int) -> str:
    """Say whether a row from `judge` is a first result, a continuation or a resubmission."""
    record = lot.inspection(number)
    if lot.submission(record) > 1:
        return RESUBMISSION
    return CONTINUATION if any(each.number < number for each in record.valid_entries) else FIRST


def check_continuation(lot: Lot, row: InspectionRecord) -> None:
    """Refuse a row from `judge` that forgets failures, or that bypasses an open inspection.

    `lot` already holds the row.
    """
    record = lot.inspection(row.number)
    Lot(tuple(each for each in lot.inspections if not each.is_single_check)).refuse_if_open(row)
    for before in record.valid_entries[-2:-1]:
        now = {name_key(c.defect_class): c.failures or 0 for c in row.characteristics[0].counts}
        for count in before.verdicts[0].counts:
            if (count.failures or 0) > (given := now.get(name_key(count.defect_class), 0)):
                where = f" in class {count.defect_class}" if count.defect_class else ""
                raise InputError(
                    f"Row {before.number} of the log has {count.failures:,} failed"
                    + as_typed(f"{where} for lot {row.lot}")
                    + f", and this has {given:,}. Give all the results so far, with a count "
                    f"for each sample. If that row is wrong, take it back with `qcplan lots`, "
                    f"`void={before.number}` and `why`. If this is another check, name it with "
                    "`characteristic`."
                )
