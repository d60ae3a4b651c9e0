"""The double plan in words."""

from qcplan.planning.kinds.double import DoublePlan
from qcplan.reporting.kinds.counted import CountedWords
from qcplan.reporting.text.record import BLOCKS, ROWS, Record
from qcplan.wording.translation import gettext as _


class DoubleWords(CountedWords[DoublePlan]):
    def record(self) -> Record:
        units = [
            [f"{sample}.{unit + 1}"]
            for sample, stage in enumerate(self.plan.stages, start=1)
            for unit in range(min(stage.n, ROWS * BLOCKS))
        ]
        return self.record_of(
            units, [_("Sample")], _("Record of units (2.1 is the first unit of sample 2)")
        )

    def effort(self) -> str:
        again = f" A second sample takes another {self.plan.duration}."
        return self.average_sample() + (again if self.plan.test_time else "")
