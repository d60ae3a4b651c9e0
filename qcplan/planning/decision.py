"""What an inspector reports, and what a plan's rule makes of it."""

from dataclasses import dataclass, field

from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.planning.defect_counts import DefectCounts
from qcplan.planning.findings import VerdictFindings

ACCEPT, REJECT, CONTINUE = "accept", "reject", "continue"
Rows = Sample | Measurements | UnitTimes | DefectCounts


@dataclass(frozen=True)
class Results:
    """What the inspector reports. A plan's `judged_by` names the fields that it takes."""

    data: Rows | None = None
    failures: tuple[int, ...] | None = None
    tested: int | None = None
    elapsed: float | None = None
    total_time: float | None = None
    mean: float | None = None
    sd: float | None = None
    defects: tuple[tuple[str, int], ...] | None = None
    """A class's name and its count, once for each of its samples."""


@dataclass(frozen=True)
class FailedUnit:
    serial: str
    count: int
    between: tuple[float, float] | None
    """When it was last seen working, and first seen failed. None in a pass/fail test."""
    value: float | None = None
    """The reading that was out of specification, if the unit was measured."""


@dataclass(frozen=True)
class Decision:
    verdict: str
    reason: str
    failures: int
    tested: int
    warnings: tuple[str, ...] = ()
    life_lower_bound: float | None = None
    p_upper_bound: float | None = None
    findings: VerdictFindings = field(default_factory=VerdictFindings)
    failed_units: tuple[FailedUnit, ...] = ()
