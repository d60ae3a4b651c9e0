"""The double plan in words."""

from qcplan.planning.kinds.double import DoublePlan
from qcplan.reporting.kinds.counted import CountedWords
from qcplan.reporting.text.record import BLOCKS, ROWS, Record


class DoubleWords(CountedWords[DoublePlan]):
    def rule(self) -> list[str]:
        last = self.plan.stages[-1]
        return [
            *self.first_stage(),
            f"Otherwise {self.verb.lower()} {last.n:,} more{self.how_long}, and accept if "
            f"{self.at_most(last.accept or 0)} in both samples together; if more do, reject.",
        ]

    def steps(self) -> list[str]:
        first, last = self.plan.stages[0], self.plan.stages[-1]
        low, high = (first.accept or 0) + 1, first.reject - 1
        between = f"{low:,}" if low == high else f"from {low:,} to {high:,}"
        return [
            *self.first_steps(),
            f"If that count is {between}, draw {last.n:,} more and repeat step 2. Add both "
            f"samples' failures: accept up to {last.accept:,}, and reject at {last.reject:,}.",
        ]

    def record(self) -> Record:
        units = [
            [f"{sample}.{unit + 1}"]
            for sample, stage in enumerate(self.plan.stages, start=1)
            for unit in range(min(stage.n, ROWS * BLOCKS))
        ]
        return self.record_of(units, ["Sample"], " (sample.unit)")

    def effort(self) -> str:
        again = f" A second sample takes another {self.plan.duration}."
        return self.average_sample() + (again if self.plan.test_time else "")
