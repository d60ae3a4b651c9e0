"""A plan from the AQL tables that measures each unit, and counts those outside the limits."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.measurements import Measurements
from qcplan.planning.decision import ACCEPT, Decision, Results
from qcplan.planning.findings import MeasuredFindings
from qcplan.planning.kinds.aql import AQLPlan
from qcplan.planning.measuring.limits import Limits, set_aside, summary_of
from qcplan.planning.requirements.aql import MeasuredAQLRequirement
from qcplan.wording.counts import (
    Counted,
)


@dataclass(frozen=True, kw_only=True)
class LimitsPlan(AQLPlan):
    """It assumes nothing about the distribution of the measurements."""

    type_name: ClassVar[str] = "aql_limits"
    rows_type: ClassVar[type] = Measurements

    requirement: MeasuredAQLRequirement = field()

    @cached_property
    def limits(self) -> Limits:
        return self.requirement.limits

    def check(self) -> None:
        super().check()
        if not self.limits or self.requirement.counts_defects:
            raise InputError("its parts do not belong to one plan")

    def results_of(self, values: Any) -> dict[str, Any]:
        """Take one whole number for each sample as its count, and anything else as readings."""
        numbers = np.atleast_1d(np.array(values, dtype=object)).tolist()
        are_whole = all(isinstance(each, int | np.integer) for each in numbers)
        if not (are_whole and 0 < len(numbers) <= len(self.stages)):
            return {"data": Measurements(values)}
        if np.ndim(values) and not any(map(self.limits.is_outside, numbers)):
            raise InputError(
                f"{numbers} could be counts or readings. Give a count as a number alone, with no "
                "list, or give the readings as floats."
            )
        return {"failures": tuple(numbers)}

    @property
    def what_counts(self) -> Counted:
        return "outside"

    def decide(self, results: Results) -> Decision:
        if not isinstance(rows := results.data, Measurements):
            decision = super().decide(results)
            return replace(decision, warnings=(*decision.warnings, *set_aside(decision)))
        outside = self.limits.is_outside(rows.values)
        samples = [outside]
        if len(self.stages) > 1 and len(outside) > self.n:
            samples = [outside[: self.n], outside[self.n :]]
        counts = tuple(int(each.sum()) for each in samples)
        decision = super().decide(Results(failures=counts, tested=len(outside)))
        if decision.verdict == ACCEPT and sum(counts) >= self.stages[-1].reject:
            raise InputError(
                f"The first {self.n:,} readings accept the lot, but all {len(outside):,} together "
                "reject it. The verdict depends on which units were drawn first. Give only the "
                "first sample, or give each sample's count with `failures`."
            )
        failed, (_, mean, sd) = self.limits.units_outside(rows), summary_of(rows)
        measured = MeasuredFindings(mean, sd, out_of_specification=len(failed))
        decision = replace(
            decision, findings=replace(decision.findings, measured=measured), failed_units=failed
        )
        return replace(decision, warnings=(*decision.warnings, *set_aside(decision)))
