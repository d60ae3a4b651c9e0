"""The variables plan: measure n units, and accept if their mean is far enough inside the limits."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import ndtr

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.measurements import Measurements
from qcplan.numerics.arrays import floats
from qcplan.planning.counting.goal import Goal, quality
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import Binomial
from qcplan.planning.counting.one_sample_search import SingleSearch
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT, Decision, FailedUnit, Results
from qcplan.planning.findings import MeasuredFindings, VerdictFindings
from qcplan.planning.measuring import assumptions
from qcplan.planning.measuring.limits import Limits, measured
from qcplan.planning.measuring.oc_curve import VariablesOCCurve
from qcplan.planning.measuring.rule import Gauging, MeasuringRule
from qcplan.planning.measuring.search import smallest_rule
from qcplan.planning.plan import Plan, Risk
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import refuse_unused
from qcplan.planning.requirements.variables import VariablesRequirement, VariablesTest
from qcplan.wording.words import counted, number, percent, rounded

K_DIGITS = 5
_TOO_COARSE = "The gauge is too coarse to show how the units vary. Measure with a finer one."


@dataclass(frozen=True, kw_only=True)
class VariablesPlan(Plan):
    type_name: ClassVar[str] = "variables"
    judged_by: ClassVar[tuple[str, ...]] = ("data", "mean", "sd", "tested")
    rows_type: ClassVar[type] = Measurements

    requirement: VariablesRequirement = field(repr=False)
    consumer: Risk = field()
    producer: Risk = field()
    sample_size: int
    k: float

    @classmethod
    def designed(cls, test: VariablesTest, common: Requirement, kind: Kind) -> Self:
        refuse_unused(common, "a variables plan", "c", "n", "model")
        asked = test.recorded(common)
        gauging = _gauging(asked)
        if (best := 2 * ndtr(-gauging.half_width)) > asked.aql:
            raise InputError(
                f"With this `sigma`, even a lot in the middle has {percent(best)} outside the "
                "limits, so none is as good as the `aql`. Check sigma and the limits."
            )
        rule = smallest_rule(asked, gauging)
        if rule.n > (asked.lot_size or math.inf):
            raise InputError(
                f"The plan needs {rule.n:,} units, more than the `lot_size`. Measure every unit, "
                "or allow more risk."
            )
        good, bad = rule.acceptance(*gauging.lots(floats([asked.aql, asked.rql])))
        # k is the root of an equation, and may pass the limit by the error of its last digits.
        producer_risk = min(1 - float(good.min()), asked.producer_risk)
        return cls(
            kind="variables",
            consumer=Risk(asked.rql, float(bad.max()), asked.consumer_risk, float(rule.n)),
            producer=Risk(asked.aql, producer_risk, asked.producer_risk, float(rule.n)),
            requirement=asked,
            sample_size=rule.n,
            k=rule.k,
        )

    @property
    def n(self) -> int:
        return self.sample_size

    @cached_property
    def limits(self) -> Limits:
        asked = self.requirement
        return Limits(asked.lower_limit, asked.upper_limit, asked.unit)

    @cached_property
    def rule(self) -> MeasuringRule:
        return MeasuringRule(self.n, self.k, _gauging(self.requirement))

    @property
    def k_text(self) -> str:
        return rounded(self.k, K_DIGITS, up=True)

    @cached_property
    def attributes_n(self) -> int | None:
        """The sample of the pass/fail plan with the same risks."""
        asked, model = self.requirement, Binomial()
        bad, good = quality(model, asked.rql, bad=True), quality(model, asked.aql, bad=False)
        with suppress(InputError):
            goal = Goal(model, bad, asked.consumer_risk, good, asked.producer_risk)
            return SingleSearch(goal).best().most_units
        return None

    def numbers(self) -> dict[str, float | None]:
        return {"n": self.n, "k": self.k}

    def rule_values(self) -> object:
        return self.n, self.k_text

    def oc_curve_under(self, model_name: str, lot_size: int | None) -> VariablesOCCurve:
        asked = self.requirement
        if (model_name, lot_size) != (asked.model, asked.lot_size):
            raise InputError("A variables plan's curve takes no `model` or `lot_size`. Drop them.")
        return VariablesOCCurve(self.rule, bad=asked.rql, good=asked.aql)

    def check(self) -> None:
        asked = self.requirement
        ends = {name: getattr(asked, name) for name in ("lower_limit", "upper_limit", "sigma")}
        VariablesTest(asked.rql, asked.aql, **ends)
        checks.positive(self.k, "its k")
        checks.whole(self.n, "its sample", self.rule.gauging.least_n, limits.MEASURED_UNITS)

    def results_of(self, values: Any) -> dict[str, Any]:
        return {"data": Measurements(values)}

    def decide(self, results: Results) -> Decision:
        asked, outside, p_value = self.requirement, None, None
        failed: tuple[FailedUnit, ...] = ()
        if isinstance(rows := results.data, Measurements):
            n, mean, sd = _summary(rows)
            failed, p_value = self.limits.units_outside(rows), assumptions.normality(rows.values)
            outside = len(failed)
        else:
            n, mean, sd = self._typed(results)
        warnings = [
            *assumptions.not_normal(p_value),
            *assumptions.wider_than_known(sd, asked.sigma, n),
        ]
        qs = self._qs(mean, asked.sigma or sd)
        verdict, reason = self._verdict(n, mean, qs)
        if n > self.n:
            warnings.append(
                f"{n:,} units were measured where the plan takes {self.n:,}, and all were used. "
                "The plan's risks are stated for its own sample."
            )
        if outside and verdict == ACCEPT:
            warnings.append(
                f"The lot passes, but the sample has {counted(outside, 'unit')} out of "
                "specification. Never ship a unit that is."
            )
        found = MeasuredFindings(
            mean, sd, qs.get("lower"), qs.get("upper"), self.k, outside, p_value
        )
        return Decision(
            verdict, reason, outside or 0, n, tuple(warnings),
            findings=VerdictFindings(measured=found), failed_units=failed,
        )  # fmt: skip

    def _typed(self, results: Results) -> tuple[int, float, float | None]:
        if results.mean is None or (results.sd is None and not self.requirement.sigma):
            raise InputError("Give the sample's `mean` and `sd`, or its measurements as `data`.")
        if results.sd == 0:
            raise InputError(f"`sd` is 0. {_TOO_COARSE}")
        n = self.n if results.tested is None else results.tested
        return (
            checks.whole(n, "`tested`", 1, limits.SAMPLE_SIZE),
            measured(results.mean, "`mean`"),
            None if results.sd is None else checks.positive(results.sd, "`sd`"),
        )

    def _qs(self, mean: float, spread: float | None) -> dict[str, float]:
        asked = self.requirement
        ends = {"lower": (asked.lower_limit, 1), "upper": (asked.upper_limit, -1)}
        return {
            name: sign * (mean - limit) / spread
            for name, (limit, sign) in ends.items()
            if limit is not None and spread
        }

    def _verdict(self, n: int, mean: float, qs: dict[str, float]) -> tuple[str, str]:
        if n < self.n:
            return CONTINUE, f"{n:,} of {self.n:,} units are measured. Measure {self.n - n:,} more."
        side = min(qs, key=qs.__getitem__)
        if qs[side] < 0:
            return (
                REJECT,
                f"The mean, {self.with_unit(number(mean, 8))}, is beyond the {side} limit.",
            )
        passes = self.rule.accepts(tuple(qs.values()))
        # Rounded as k is where it passes, so that the two never print in the wrong order.
        q = rounded(qs[side], K_DIGITS, up=qs[side] >= self.k)
        found = f"Q is {q} at the {side} limit, and the plan needs at least k = {self.k_text}."
        if len(qs) > 1 and qs[side] >= self.k:
            both = percent(float(self.rule.outside(floats([*qs.values()])).sum()), 4)
            found += (
                f" {'At' if passes else 'But at'} both limits together, an estimated {both} is "
                f"outside, and the plan allows {percent(self.rule.allowed, 4)}."
            )
        return ACCEPT if passes else REJECT, found


def _gauging(asked: VariablesRequirement) -> Gauging:
    low, high, sigma = asked.lower_limit, asked.upper_limit, asked.sigma
    if low is None or high is None:
        return Gauging(False, sigma is not None, math.inf)
    return Gauging(True, sigma is not None, (high - low) / 2 / sigma if sigma else math.inf)


def _summary(rows: Measurements) -> tuple[int, float, float | None]:
    values = rows.values
    measured(float(np.abs(values).max()), "the largest measurement")
    if len(values) == 1:
        return 1, float(values[0]), None
    if not np.ptp(values):
        raise InputError(f"All {len(values):,} measurements are {values[0]:.12g}. {_TOO_COARSE}")
    return len(values), float(values.mean()), float(values.std(ddof=1))
