"""The time run and the failures of units that are repaired or replaced, for an MTBF plan."""

from dataclasses import KW_ONLY, dataclass, field

from qcplan.lifetimes.sample import SourceFile
from qcplan.lifetimes.units import unit_name
from qcplan.numerics.arrays import Array
from qcplan.wording.summaries import failures_read, units_read, with_origin
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import number


@dataclass(frozen=True)
class UnitTimes:
    total_time: float
    failures: int
    """The number of failures in all. A unit may fail several times."""
    units: int
    _: KW_ONLY
    failed_serials: tuple[str, ...] = ()
    """The serial number of each unit that failed."""
    lot: str | None = None
    unit: str | None = None
    """The unit of time, such as hours."""
    stress: Array | None = field(default=None, compare=False)
    """The stress at which each row ran, if the file gives it."""
    origin: str = ""
    file: SourceFile | None = None
    warnings: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        """What was read, such as "2 failures in 9300 hours on 5 units, from Hours and Failures"."""
        time = number(self.total_time, 12)
        found = _("{failures} in a total time of {time} on {units}")
        if self.unit:
            found, time = _("{failures} in {time} on {units}"), f"{time} " + unit_name(self.unit)
        counts = {"failures": failures_read(self.failures), "units": units_read(self.units)}
        return with_origin(found.format(time=time, **counts), self.origin)
