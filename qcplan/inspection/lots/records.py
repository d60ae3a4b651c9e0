"""What the lot log knows of one inspection. Nothing here is ever changed, only added to."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT, Results
from qcplan.planning.findings import VerdictFindings
from qcplan.values.frozen import FrozenMap

RELEASE, SORT, CONCESSION = "release", "sort", "concession"
DISPOSITIONS = (RELEASE, "return", "scrap", SORT, "rework", CONCESSION)
# What can be made void.
ENTRY, START, CLOSING = "entry", "start", "closing"


def overall(verdicts: Iterable[str]) -> str:
    """Accept only if all of the verdicts accept. One rejection rejects."""
    found = set(verdicts)
    return REJECT if REJECT in found else ACCEPT if found == {ACCEPT} else CONTINUE


@dataclass(frozen=True)
class Person:
    """Someone who writes to the log. A name is verified only if its owner signed in."""

    name: str
    verified: bool = False


@dataclass(frozen=True)
class Signature:
    by: str
    """It is empty in a row from a version 1 log."""
    at: str
    """The time in ISO 8601, with the bench's offset from UTC."""
    verified: bool = False


@dataclass(frozen=True)
class UnitReading:
    """The result of one unit: a measured `value`, or else its `failures`, 0 for a pass."""

    unit: int
    """Its place in the characteristic's sample, from 1. A second sample counts on."""
    value: float | None = None
    _: KW_ONLY
    failures: int | None = None
    defect: str = ""
    """What was wrong with it, in the inspector's words."""
    defect_class: str = ""


@dataclass(frozen=True)
class Observation:
    """What one entry says of one characteristic: all of one sample so far, or some more units."""

    characteristic: str
    results: Results | None = None
    """Everything found so far in this sample. Its `tested` counts this sample alone."""
    readings: tuple[UnitReading, ...] = ()
    sample: int | None = None
    """1 or 2. It is always set once the entry is stored."""
    defect: str = ""
    """What was wrong with the units that `results` counts."""


@dataclass(frozen=True)
class SampleCount:
    """The count in one class of defect. Each class has a sample of its own."""

    defect_class: str
    verdict: str
    tested: int
    failures: int | None
    inspection: str | None


@dataclass(frozen=True)
class GivenVerdict:
    """The verdict on one characteristic, kept as it was given."""

    name: str
    verdict: str = CONTINUE
    tested: int = 0
    failures: int = 0
    reason: str = ""
    """It is empty while the characteristic has no results."""
    warnings: tuple[str, ...] = ()
    findings: VerdictFindings = field(default_factory=VerdictFindings, repr=False)
    time_left: float | None = None
    """How long each unit of a running life test must still run, in the plan's unit."""
    ends_at: str | None = None
    """When that test ends if it runs without a break. Only a unit of time gives this."""
    defects: tuple[tuple[str, int], ...] = ()
    """Each defect that the inspectors named, with its count."""

    @property
    def counts(self) -> tuple[SampleCount, ...]:
        """The counts that may be shown side by side, and must never be added."""
        classes = (
            SampleCount(each.name, each.verdict, each.tested, each.failures, each.inspection)
            for each in self.findings.switching
        )
        failures = self.failures if self.reason else None
        return tuple(classes) or (SampleCount("", self.verdict, self.tested, failures, None),)


@dataclass(frozen=True)
class Void:
    """An entry, a start or a closing was taken back."""

    subject: str
    """`entry`, `start` or `closing`."""
    entry: int | None
    why: str
    signed: Signature
    after: int
    """The number of the inspection's last entry at that time."""
    reopens: int | None = None
    """The closing that this undid, by its `id`."""
    verdicts: tuple[GivenVerdict, ...] = ()
    """The new verdicts on the characteristics that the entry was about."""


@dataclass(frozen=True)
class Entry:
    number: int
    """From 1 in each inspection. A row from `judge` keeps its number in the log."""
    signed: Signature
    verdicts: tuple[GivenVerdict, ...]
    """The verdicts that were given on its characteristics when it was recorded."""
    observations: tuple[Observation, ...] = field(default=(), repr=False)
    gauge: str = ""
    file_name: str | None = None
    file_sha256: str | None = None
    answers: tuple[str, ...] = ()
    """The answers, as name=value, that settled how the file was read."""
    warnings: tuple[str, ...] = ()
    void: Void | None = None


@dataclass(frozen=True)
class Closing:
    """What a person decided to do with the lot."""

    id: int
    disposition: str
    why: str
    accepted: int | None
    """The units that were kept after sorting."""
    signed: Signature
    void: Void | None = None


@dataclass(frozen=True)
class LotCheck:
    """A characteristic, as the rules of submissions and of switching see it."""

    name: str
    key: str
    """It is equal for the same check in any submission and in any revision."""
    requirements: Mapping[str, str] = field(default_factory=FrozenMap)
    """A fingerprint of what is required, by the key of each class of defect."""
    unnamed_key: str = ""
    """The key that the same check has if `judge` logs it with no name."""

    def repeats(self, earlier: "LotCheck") -> bool:
        """Say whether this is the same check as an earlier one."""
        return earlier.key in (self.key, self.unnamed_key)


@dataclass(frozen=True, repr=False)
class InspectionRecord:
    """One submission of one lot."""

    number: int
    product: str
    supplier: str
    lot: str
    started: Signature
    checks: tuple[LotCheck, ...]
    plan_id: str
    plan_sha256: str
    _: KW_ONLY
    revision: str | None = None
    """It is None for a single check that `judge` logged, which has no stored product."""
    lot_size: int | None = None
    order: str = ""
    cartons: int | None = None
    seed: str | None = None
    remarks: tuple[str, ...] = ()
    """The warnings that were given when it was started."""
    messages: Mapping[str, str] = field(default_factory=FrozenMap, compare=False)
    """The texts of its plan as messages that can be translated, which a plan file cannot hold."""
    entries: tuple[Entry, ...] = ()
    voids: tuple[Void, ...] = ()
    closings: tuple[Closing, ...] = ()

    def __repr__(self) -> str:
        return f"<Inspection {self.number} of lot {self.lot!r}: {self.verdict}>"

    @property
    def is_single_check(self) -> bool:
        return self.revision is None

    @cached_property
    def valid_entries(self) -> tuple[Entry, ...]:
        return tuple(entry for entry in self.entries if entry.void is None)

    @property
    def is_void(self) -> bool:
        """Whether the whole inspection was taken back, and so counts for nothing."""
        if self.is_single_check:
            return not self.valid_entries
        return any(void.subject == START for void in self.voids)

    @cached_property
    def characteristics(self) -> tuple[GivenVerdict, ...]:
        """The last verdict that was given on each characteristic."""
        given = [(entry.number, entry.verdicts) for entry in self.valid_entries]
        given += [(void.after, void.verdicts) for void in self.voids]
        last = {v.name: v for _, verdicts in sorted(given, key=lambda g: g[0]) for v in verdicts}
        return tuple(last.get(check.name) or GivenVerdict(check.name) for check in self.checks)

    @cached_property
    def verdict(self) -> str:
        return overall(each.verdict for each in self.characteristics)

    @property
    def closing(self) -> Closing | None:
        """The closing that is in force."""
        return next((each for each in self.closings if each.void is None), None)

    @property
    def disposition(self) -> str | None:
        return self.closing.disposition if self.closing else None

    @property
    def is_open(self) -> bool:
        """Whether it waits for results or for a person. A single check ends with its verdict."""
        is_over = self.is_single_check and self.verdict != CONTINUE
        return not (self.closing or self.is_void or is_over)

    @property
    def running(self) -> tuple[GivenVerdict, ...]:
        """The life tests that are under way."""
        under_way = (each for each in self.characteristics if each.time_left is not None)
        return tuple(under_way) if self.is_open else ()

    def observations(self, name: str) -> list[Observation]:
        """Return what the valid entries say of one characteristic, in their order."""
        if self.is_single_check:
            # Each row from `judge` gives all the results so far.
            return [each for entry in self.valid_entries[-1:] for each in entry.observations]
        every = (each for entry in self.valid_entries for each in entry.observations)
        return [each for each in every if each.characteristic == name]
