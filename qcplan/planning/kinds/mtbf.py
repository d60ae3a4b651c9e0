"""The fixed MTBF plan: run for a total time, and accept at c failures or fewer."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.numerics.arrays import floats
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.tally import SAME_TIME
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT, Decision, FailedUnit, Results
from qcplan.planning.findings import MTBFFindings, VerdictFindings
from qcplan.planning.kinds.counted import ran_too_long
from qcplan.planning.plan import Plan, PlanSize, Risk
from qcplan.planning.practice import impractical, over_limits
from qcplan.planning.requirements.failure_rate import parse_failure_rate
from qcplan.planning.requirements.mtbf import MTBFRequirement, MTBFTest
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import refuse_unused
from qcplan.planning.timing.oc_curve import MTBFOCCurve
from qcplan.planning.timing.process import Staircase, fixed_length
from qcplan.planning.timing.search import fixed_time, least_c
from qcplan.wording.counts import (
    allowed,
    too_many,
)
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext
from qcplan.wording.words import grouped, number, rounded

TIME_DIGITS = 4
# A test that ran longer than this share of its time may have counted late failures.
_OVERRUN = 1.001
# A time on test that is this many times the planned one may have been multiplied by the factor.
_FAR_OVERRUN = 1.5


@dataclass(frozen=True, kw_only=True)
class MTBFPlan(Plan):
    type_name: ClassVar[str] = "mtbf"
    judged_by: ClassVar[tuple[str, ...]] = ("data", "failures", "total_time")
    rows_type: ClassVar[type] = UnitTimes

    requirement: MTBFRequirement = field(repr=False)
    consumer: Risk = field()
    producer: Risk | None = None
    test_time: float | None = None
    """The time that each unit runs, if the number of units was given."""
    total_time: float
    """The time over all units. A sequential plan runs at most this long."""
    most_failures: int

    @classmethod
    def designed(cls, test: MTBFTest, common: Requirement, kind: Kind) -> Self:
        refuse_unused(common, "an MTBF plan", "lot_size", "model")
        plan = cls.searched(test.requirement(common))
        return replace(plan, warnings=(*test.cautions(), *impractical(plan), *plan.cautions()))

    @classmethod
    def searched(cls, asked: MTBFRequirement) -> Self:
        c = asked.c
        if asked.total_time and c is None:
            raise InputError("Give `c`, the failures that the plan allows in its `total_time`.")
        if asked.good_mtbf and not asked.total_time:
            least = fixed_c(asked, limits.ACCEPTANCE_NUMBER)
            if c is not None and c < least:
                raise InputError(
                    f"With `c={c}`, no test holds both risks. Allow {least:,} failures or more, "
                    "or leave out `c`."
                )
            c = c or least
        time = asked.total_time or asked.mtbf_on_test * fixed_time(c or 0, asked.consumer_risk)
        staircase = fixed_length(time / asked.mtbf_on_test, c or 0)
        return cls.rated(asked, staircase, kind="single", total_time=time, most_failures=c or 0)

    @classmethod
    def rated(cls, asked: MTBFRequirement, staircase: Staircase, **rule: Any) -> Self:
        """Make the plan that has the fields `rule`, with the risks of its `staircase`."""
        passing = staircase.acceptance(1 / floats([1, asked.good_ratio_on_test or 1])).tolist()
        producer = Risk(None, 1 - passing[1], asked.producer_risk, None)
        return cls(
            requirement=asked,
            test_time=rule["total_time"] / asked.n if asked.n else None,
            consumer=Risk(None, passing[0], asked.consumer_risk, None),
            producer=producer if asked.good_mtbf else None,
            **rule,
        )

    def cautions(self) -> Iterator[str]:
        return over_limits(self, "Test for longer.", "Allow more failures, in a longer test.")

    @property
    def c(self) -> int:
        return self.most_failures

    @property
    def specified_life(self) -> float:
        return self.requirement.mtbf

    @cached_property
    def staircase(self) -> Staircase:
        return fixed_length(self.total_time / self.requirement.mtbf_on_test, self.c)

    def time_text(self, time: float) -> str:
        """Write a time to run, rounded up. A time that the user gave is kept as it is."""
        return self.with_unit(grouped(self._time_digits(time)))

    def time_for_each(self, time: float, units: int) -> str:
        """Share out a time as `time_text` writes it, so that the parts add up to what is shown."""
        if units < 2:
            return ""
        each = float(self._time_digits(time)) / units
        if (exact := number(each, 12)) == number(each, TIME_DIGITS + 2):
            return _("That is {time} for each unit.").format(time=self.with_unit(grouped(exact)))
        return _("That is about {time} for each unit.").format(time=self.time_text(each))

    def _time_digits(self, time: float) -> str:
        is_given = time == self.requirement.total_time
        return number(time, 12) if is_given else rounded(time, TIME_DIGITS, up=True)

    @property
    def size(self) -> PlanSize:
        return PlanSize(self.n or 0, self.total_time)

    def numbers(self) -> dict[str, float | None]:
        return super().numbers() | {"total_time": self.total_time}

    def rule_values(self) -> object:
        return self.time_text(self.total_time), self.c

    def oc_curve_under(self, model_name: str, lot_size: int | None) -> MTBFOCCurve:
        asked = self.requirement
        if model_name != asked.model or lot_size is not None:
            raise InputError("An MTBF plan takes no `model` and no `lot_size`. Leave them out.")
        good = asked.good_mtbf and asked.good_mtbf / asked.mtbf
        spread = asked.factors[1] / asked.factors[0]
        return MTBFOCCurve(self.staircase, asked.mtbf_on_test, spread, bad=1.0, good=good)

    def check(self) -> None:
        asked = self.requirement
        MTBFTest(asked.mtbf, asked.good_mtbf, total_time=self.total_time)
        checks.pair(asked.factors, "its acceleration", checks.positive)
        if asked.failure_rate:
            parse_failure_rate(str(asked.failure_rate))
        checks.whole(self.c, "its acceptance number", 0, limits.ACCEPTANCE_NUMBER)

    def decide(self, results: Results) -> Decision:
        if isinstance(rows := results.data, UnitTimes):
            counts, time, units = (rows.failures,), rows.total_time, rows.units
            failed = tuple(FailedUnit(serial, 1, None) for serial in rows.failed_serials)
        elif results.total_time is None or len(results.failures or ()) != 1:
            raise InputError(
                "An MTBF plan needs `total_time` and `failures`, each once and over all units."
            )
        else:
            counts, time, units, failed = results.failures, results.total_time, self.n or 0, ()  # type: ignore[assignment]
        failures = checks.whole(counts[0], "`failures`", 0, limits.SAMPLE_SIZE)
        time = checks.time(time, "`total_time`")
        verdict, why, warnings = self.verdict_at(failures, time)
        left = self.accept_time(failures) - time if verdict == CONTINUE else None
        if left is not None:
            why = joined(
                [
                    _("Run {time} more, added up over all units.").format(
                        time=self.time_text(left)
                    ),
                    self.time_for_each(left, units),
                    _("Then accept the lot if there is no new failure."),
                    why,
                ]
            )
        asked = self.requirement
        if asked.factors[1] > 1 and time > self.total_time * _FAR_OVERRUN:
            warnings += (
                _(
                    "This is much more time than the plan asks for. Give the time that the units "
                    "really ran on test. Do not multiply it by the acceleration."
                ),
            )
        bound = self.lower_bound(verdict, failures, time)
        rate = asked.failure_rate.span / bound if asked.failure_rate and bound else None
        so_far = ngettext(
            "There was {n:,} failure in {time}.", "There were {n:,} failures in {time}.", failures
        ).format(n=failures, time=self.with_unit(grouped(number(time, 12))))
        findings = VerdictFindings(mtbf=MTBFFindings(time, left, bound, rate))
        return Decision(
            verdict, joined([so_far, why]), failures, units, warnings, bound, None, findings, failed
        )

    def lower_bound(self, verdict: str, failures: int, time: float) -> float | None:
        """Return the least MTBF in use that the results allow, if it can be computed exactly."""
        asked = self.requirement
        return time * asked.factors[0] / fixed_time(failures, asked.consumer_risk)

    def accept_time(self, failures: int) -> float:
        return self.total_time

    def verdict_at(self, failures: int, time: float) -> tuple[str, str, tuple[str, ...]]:
        """Return the verdict, the part of the rule that gives it, and any warnings."""
        if failures > self.c:
            late = ran_too_long(self.time_text(self.total_time))
            warnings = (late,) if time > self.total_time * _OVERRUN else ()
            return REJECT, too_many(self.c + 1), warnings
        if time >= self.total_time * (1 - SAME_TIME):
            return ACCEPT, allowed(self.c), ()
        return CONTINUE, self.rejecting(), ()

    def rejecting(self) -> str:
        """State when to reject. It counts failures and not units, since a unit can fail again."""
        if not self.c:
            return _("Reject the lot at the first failure.")
        return _("Reject the lot at failure number {r:,}.").format(r=self.c + 1)


def fixed_c(asked: MTBFRequirement, most: int) -> int:
    """Return the least acceptance number of a fixed plan that holds both risks."""
    if (ratio := asked.good_ratio_on_test or 0) <= 1:
        raise InputError(
            "`acceleration_range` is too wide: a good lot at its high end fails as often on test "
            "as a bad lot at its low end. Narrow it, or give a longer `good_mtbf`."
        )
    if (c := least_c(ratio, asked.consumer_risk, asked.producer_risk, most)) > most:
        raise InputError(
            f"`good_mtbf` is too close to `mtbf`: the test would need over {most:,} failures. "
            "Set them further apart, or allow more risk."
        )
    return c
