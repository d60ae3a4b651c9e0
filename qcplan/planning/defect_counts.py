"""The counts that a file gives for a plan that counts defects, or that has classes of defect."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from qcplan.lifetimes.sample import SourceFile
from qcplan.wording.summaries import units_read, with_origin
from qcplan.wording.translation import ngettext


class FoundInSample(NamedTuple):
    tested: int
    found: int


@dataclass(frozen=True)
class DefectCounts:
    classes: Mapping[str, tuple[FoundInSample, ...]]
    """The count of each sample, by the name of its class. With no classes, the name is empty."""
    _: KW_ONLY
    failed_serials: tuple[str, ...] = ()
    """The serial number of each unit that had a defect, if the file names it."""
    lot: str | None = None
    unit: None = None
    origin: str = ""
    file: SourceFile | None = None
    warnings: tuple[str, ...] = ()

    def typed(self, name: str, first_size: int) -> tuple[tuple[int, ...], int]:
        """Return a class's count in each sample, and its units in all, as a person types them.

        A second sample counts only once the first has its `first_size` units.
        """
        samples = self.classes.get(name, ())
        samples = samples[:1] if samples and samples[0].tested < first_size else samples
        return tuple(each.found for each in samples), sum(each.tested for each in samples)

    @property
    def units(self) -> int:
        return max(sum(each.tested for each in samples) for samples in self.classes.values())

    @property
    def failures(self) -> int:
        return sum(each.found for samples in self.classes.values() for each in samples)

    @property
    def summary(self) -> str:
        """What was read, such as "3 defects in 13 units, from Defects"."""
        found = ngettext("{n:,} defect in {units}", "{n:,} defects in {units}", self.failures)
        return with_origin(found.format(n=self.failures, units=units_read(self.units)), self.origin)
