"""The time run and the failures of units that are repaired or replaced, for an MTBF plan."""

from dataclasses import KW_ONLY, dataclass, field

from qcplan.lifetimes.sample import SourceFile
from qcplan.numerics.arrays import Array
from qcplan.wording.words import counted, number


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
        time = f"{time} {self.unit}" if self.unit else f"a total time of {time}"
        source = f", from {self.origin}" if self.origin else ""
        units = counted(self.units, "unit")
        return f"{counted(self.failures, 'failure')} in {time} on {units}{source}"
