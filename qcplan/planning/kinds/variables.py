"""The variables plan: measure n units, and accept if their mean is far enough inside the limits."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import ndtr

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.measurements import Measurements
from qcplan.numerics.arrays import Array, floats
from qcplan.planning.counting.goal import Goal, quality
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import Binomial
from qcplan.planning.counting.one_sample_search import SingleSearch
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT, Decision, FailedUnit, Results
from qcplan.planning.findings import MeasuredFindings, VerdictFindings
from qcplan.planning.kinds.counted import more_than_planned
from qcplan.planning.measuring import assumptions
from qcplan.planning.measuring.given import checked_sample, rule_showing, share_accepted
from qcplan.planning.measuring.limits import Limits, measured, set_aside, summary_of
from qcplan.planning.measuring.oc_curve import VariablesOCCurve
from qcplan.planning.measuring.rule import MeasuringRule, MeasuringSetup
from qcplan.planning.measuring.search import smallest_rule
from qcplan.planning.plan import Plan, Risk
from qcplan.planning.practice import over_limits
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import refuse_unused
from qcplan.planning.requirements.variables import VariablesRequirement, VariablesTest
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import percent, rounded

K_DIGITS = 5
# With sigma known, a mean is printed to a thousandth of sigma.
SIGMA_DIGITS = 3
_ROOT_ERROR = 1e-7
_TOO_COARSE = "The gauge is too coarse to show how the units vary. Measure with a finer one."


@dataclass(frozen=True, kw_only=True)
class VariablesPlan(Plan):
    type_name: ClassVar[str] = "variables"
    judged_by: ClassVar[tuple[str, ...]] = ("data", "mean", "sd", "tested")
    rows_type: ClassVar[type] = Measurements
    allows_for: ClassVar[str] = "skew"

    requirement: VariablesRequirement = field(repr=False)
    consumer: Risk = field()
    producer: Risk | None = None
    sample_size: int
    k: float

    @classmethod
    def designed(cls, test: VariablesTest, common: Requirement, kind: Kind) -> Self:
        refuse_unused(common, "a variables plan", "c", "model")
        asked = test.recorded(common)
        rule = _rule_for(asked, setup_of(asked))
        if rule.n > (asked.lot_size or math.inf):
            raise InputError(
                f"The plan needs {rule.n:,} units, more than the `lot_size`. Measure every unit, "
                "or allow more risk."
            )
        plan = cls.rated(asked, rule, asked.rql)
        remedies = "Use a larger k, or more units.", "Measure more units."
        return replace(plan, warnings=tuple(over_limits(plan, *remedies)))

    @classmethod
    def rated(
        cls, asked: VariablesRequirement, rule: MeasuringRule, rql: float | None, **more: Any
    ) -> Self:
        """Make the plan of this rule, with its risks at `rql` and at any AQL that was asked for.

        With no `rql`, the consumer's risk is stated for the lot that passes as often as its limit.
        """
        if not (rql := rql or share_accepted(rule, asked.consumer_risk, "consumer")):
            raise InputError("This plan accepts hardly any lot. Check `n`, `k` and the limits.")
        good, bad = rule.acceptance(*rule.setup.lots(floats([asked.aql or rql, rql])))

        def risk(p: float, achieved: float, limit: float) -> Risk:
            # k or p is the root of an equation, and may pass the limit by its last digits.
            is_at_limit = math.isclose(achieved, limit, abs_tol=_ROOT_ERROR)
            return Risk(p, min(achieved, limit) if is_at_limit else achieved, limit, float(rule.n))

        return cls(
            kind="variables",
            consumer=risk(rql, float(bad.max()), asked.consumer_risk),
            producer=risk(asked.aql, 1 - float(good.min()), asked.producer_risk)
            if asked.aql
            else None,
            requirement=asked,
            sample_size=rule.n,
            k=rule.k,
            **more,
        )

    @property
    def n(self) -> int:
        return self.sample_size

    @cached_property
    def limits(self) -> Limits:
        return self.requirement.limits

    @cached_property
    def rule(self) -> MeasuringRule:
        return MeasuringRule(self.n, self.k, setup_of(self.requirement))

    @property
    def k_text(self) -> str:
        return rounded(self.k, K_DIGITS, up=True)

    @cached_property
    def attributes_n(self) -> int | None:
        """The sample of the pass/fail plan with the same risks."""
        asked, model = self.requirement, Binomial()
        if asked.n is not None or asked.aql is None or asked.rql is None:
            return None
        bad, good = quality(model, asked.rql, bad=True), quality(model, asked.aql, bad=False)
        with suppress(InputError):
            goal = Goal(model, bad, asked.consumer_risk, good, asked.producer_risk)
            return SingleSearch(goal).best().most_units
        return None

    @cached_property
    def good_p(self) -> float | None:
        """The greatest share outside the limits that meets the producer's risk, however it lies."""
        return self.oc_curve.good_fraction(1 - self.requirement.producer_risk)

    def numbers(self) -> dict[str, float | None]:
        return {"n": self.n, "k": self.k}

    def rule_values(self) -> object:
        return self.n, self.k_text

    def oc_curve_under(self, model_name: str, lot_size: int | None) -> VariablesOCCurve:
        asked = self.requirement
        if (model_name, lot_size) != (asked.model, asked.lot_size):
            raise InputError("A variables plan's curve takes no `model` or `lot_size`. Drop them.")
        good = self.producer.p if self.producer else None
        return VariablesOCCurve(self.rule, bad=self.consumer.p, good=good)

    def check(self) -> None:
        asked = self.requirement
        ends = {name: getattr(asked, name) for name in ("lower_limit", "upper_limit", "sigma")}
        VariablesTest(None, self.producer.p if self.producer else None, k=self.k, **ends)
        checks.probability(self.consumer.p, "its quality to reject")
        checks.whole(self.n, "its sample", self.rule.setup.least_n, limits.MEASURED_UNITS)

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
            *self._shape_cautions(rows, p_value),
            *assumptions.wider_than_known(sd, asked.sigma, n),
        ]
        qs = self._qs(mean, asked.sigma or sd)
        verdict, reason = self._verdict(n, self.mean_text(mean, sd, rows), qs)
        if n > self.n:
            warnings.append(
                joined([more_than_planned(n, self.n), _("All the readings were used.")])
            )
        found = MeasuredFindings(
            mean, sd, qs.get("lower"), qs.get("upper"), self.k, outside, p_value
        )
        findings = VerdictFindings(measured=found)
        decision = Decision(
            verdict, reason, outside or 0, n, findings=findings, failed_units=failed
        )
        return replace(decision, warnings=(*warnings, *set_aside(decision)))

    def mean_text(self, mean: float, sd: float | None, rows: object) -> str:
        """Write a mean with one decimal more than the readings, and its unit.

        A known sigma fixes the digits instead, since the rule then compares the mean itself.
        """
        if sigma := self.requirement.sigma:
            return self.limits.mean_text(mean, SIGMA_DIGITS - math.floor(math.log10(sigma)))
        # Readings that a program worked out have more digits than the spread gives meaning to.
        decimals = 2 - math.floor(math.log10(sd or abs(mean) / 1e6 or 1))
        if isinstance(rows, Measurements):
            shown = (d for d in range(decimals) if _are_rounded(rows.values, d))
            decimals = next(shown, decimals - 1) + 1
        return self.limits.mean_text(mean, decimals)

    def _shape_cautions(self, rows: object, p_value: float | None) -> list[str]:
        """Warn if the readings fit no distribution that the plan's risks hold for."""
        skew = self.requirement.skew
        if not (skew and isinstance(rows, Measurements)):
            return assumptions.not_normal(p_value)
        signs = [{"lower": -1, "upper": 1}[side] for side in self.limits.by_side]
        skews = [0.0, *(sign * skew * part for sign in signs for part in (0.5, 1))]
        return assumptions.too_skewed(assumptions.skewed_normality(rows.values, skews))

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

    def _verdict(self, n: int, mean: str, qs: dict[str, float]) -> tuple[str, str]:
        """Give the reason in everyday words first, and then Q and k for the engineer."""
        if n < self.n:
            reason = _("{n:,} of {planned:,} units are measured. Measure {left:,} more.")
            return CONTINUE, reason.format(n=n, planned=self.n, left=self.n - n)
        side = min(qs, key=qs.__getitem__)
        is_lower, q = side == "lower", qs[side]
        values = {
            "mean": mean,
            "limit": self.limits.text(self.limits.by_side[side]),
            "share": percent(float(ndtr(-q)), 2),
            # Rounded as k is where it passes, so that the two never print in the wrong order.
            "q": rounded(q, K_DIGITS, up=q >= self.k),
            "k": self.k_text,
        }
        if q < 0:
            return REJECT, (
                _("The mean, {mean}, is beyond the lower limit.")
                if is_lower
                else _("The mean, {mean}, is beyond the upper limit.")
            ).format(**values)
        passes = self.rule.accepts(tuple(qs.values()))
        sentences = [
            _everyday_reason(passes, q < self.k, is_lower),
            _("Q is {q} at the lower limit, and the plan needs at least k = {k}.")
            if is_lower
            else _("Q is {q} at the upper limit, and the plan needs at least k = {k}."),
        ]
        if len(qs) > 1 and q >= self.k:
            values["both"] = percent(float(self.rule.outside(floats([*qs.values()])).sum()), 4)
            values["allowed"] = percent(self.rule.allowed, 4)
            sentences.append(
                _(
                    "At both limits together, an estimated {both} is outside, and the plan allows "
                    "{allowed}."
                )
            )
        return ACCEPT if passes else REJECT, joined(s.format(**values) for s in sentences)


def _are_rounded(values: Array, decimals: int) -> bool:
    return bool(np.allclose(values.round(decimals), values, rtol=1e-13, atol=0))


def _everyday_reason(passes: bool, is_too_close: bool, is_lower: bool) -> str:
    if passes:
        return _("The measurements are far enough inside the specification.")
    if not is_too_close:
        return _("The measurements vary too much to fit between the two limits.")
    if is_lower:
        return _(
            "The measurements are too close to the lower limit: about {share} of the lot is "
            "below {limit}."
        )
    return _(
        "The measurements are too close to the upper limit: about {share} of the lot is above "
        "{limit}."
    )


def _rule_for(asked: VariablesRequirement, setup: MeasuringSetup) -> MeasuringRule:
    if asked.n is not None:
        n = checked_sample(asked.n, setup)
        if asked.k is not None:
            return MeasuringRule(n, asked.k, setup)
        return rule_showing(n, setup, asked.rql or 0.0, asked.consumer_risk)
    if asked.k is not None:
        raise InputError("Give `n` too: the sample of the plan whose `k` this is.")
    if asked.aql is None or asked.rql is None:
        raise InputError("Give `n` to find k, or `aql` to find the least sample.")
    return smallest_rule(asked.aql, asked.rql, asked, setup)


def setup_of(asked: VariablesRequirement) -> MeasuringSetup:
    """Return what is known of the lot. Refuse a sigma with which no lot reaches the AQL."""
    width, sigma = asked.limits.width, asked.sigma
    half_width = width / 2 / sigma if sigma else math.inf
    setup = MeasuringSetup(width < math.inf, sigma is not None, half_width, asked.skew or 0.0)
    if (best := 2 * ndtr(-setup.half_width)) > (asked.aql or 1):
        raise InputError(
            f"With this `sigma`, even a lot in the middle has {percent(best)} outside the "
            "limits, so none is as good as the `aql`. Check sigma and the limits."
        )
    return setup


def _summary(rows: Measurements) -> tuple[int, float, float | None]:
    n, mean, sd = summary_of(rows)
    if n > 1 and not np.ptp(rows.values):
        raise InputError(f"All {n:,} measurements are {rows.values[0]:.12g}. {_TOO_COARSE}")
    return n, mean, sd
