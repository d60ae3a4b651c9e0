"""The variables plan in words, and the histogram of a lot's measurements."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from qcplan.planning.kinds.variables import K_DIGITS, VariablesPlan
from qcplan.planning.plan import Risk
from qcplan.planning.requirements.life import complement
from qcplan.reporting.kinds.words import PlanWords
from qcplan.reporting.text import measurements
from qcplan.reporting.text.record import Record
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import chance_text, counted, listed, number, percent, rounded

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

    from qcplan.planning.judge import Judgement

# The table of pairs of Q goes from k to the middle in these steps. Its edge is steepest near k.
_STEPS = np.linspace(0, 1, 13)[1:] ** 2
# A bound on the mean is printed to a thousandth of sigma.
_SIGMA_DIGITS = 3


class VariablesWords(PlanWords[VariablesPlan]):
    @property
    def ends(self) -> dict[str, float]:
        return self.plan.limits.by_side

    @property
    def has_pairs(self) -> bool:
        """Whether the Q at one limit depends on that at the other."""
        rule = self.plan.rule
        return len(self.ends) > 1 and not self.plan.requirement.sigma and rule.middle_q > rule.k

    def value(self, value: float | None, digits: int = 12) -> str:
        return self.plan.with_unit(number(value, digits))

    def _formula(self, side: str) -> str:
        limit = self.ends[side]
        lower = f"mean {'-' if limit >= 0 else '+'} {number(abs(limit), 12)}"
        return f"({lower if side == 'lower' else f'{number(limit, 12)} - mean'}) / s"

    def mean_bounds(self, sigma: float) -> dict[str, str]:
        """With sigma known, the least and the greatest mean that pass, rounded inward."""
        rule, ends = self.plan.rule, self.ends
        q = rule.fixed_q
        step = Decimal(1).scaleb(math.floor(math.log10(sigma)) - _SIGMA_DIGITS)
        ways = {"lower": (1, math.ceil), "upper": (-1, math.floor)}
        return {
            side: f"{ways[side][1](Decimal(limit + ways[side][0] * q * sigma) / step) * step:f}"
            for side, limit in ends.items()
        }

    def rule(self) -> list[str]:
        plan, ends = self.plan, self.ends
        measure, k = f"Measure {counted(plan.n, 'unit')}", plan.k_text
        if sigma := plan.requirement.sigma:
            bounds = self.mean_bounds(sigma)
            words = {"lower": "at least", "upper": "at most"}
            wanted = listed(f"{words[side]} {plan.with_unit(at)}" for side, at in bounds.items())
            return [
                f"{measure}.",
                f"Accept the lot if their mean is {wanted}.",
                "Otherwise reject it.",
            ]
        measure += ", and find their mean and standard deviation s."
        formulas = listed(f"Q = {self._formula(side)}" for side in ends)
        if not self.has_pairs:
            verb = "is" if len(ends) == 1 else "are both"
            return [
                measure,
                f"Accept the lot if {formulas} {verb} at least {k}.",
                "Otherwise reject it.",
            ]
        return [
            measure,
            f"Accept the lot if {formulas} are both at least {self._pairs()[-1][0]}.",
            f"Reject it if one is below {k}. In between, use the table of Q.",
        ]

    def _pairs(self) -> list[list[str]]:
        rule = self.plan.rule
        smaller = [
            rounded(q, K_DIGITS, up=True) for q in rule.k + (rule.middle_q - rule.k) * _STEPS
        ]
        return [
            [q, rounded(max(float(rule.other_q(float(q))), float(q)), K_DIGITS, up=True)]
            for q in dict.fromkeys(smaller)
        ]

    def long_rule(self) -> Table | None:
        if not self.has_pairs:
            return None
        title = "Table of Q: accept if the two reach both numbers of any row"
        note = "Between the rows, `qcplan judge` decides exactly."
        return Table(title, ["Smaller Q", "Larger Q"], self._pairs(), note)

    def rule_tables(self) -> list[Table]:
        return [table] if (table := self.long_rule()) else []

    def source(self) -> list[str]:
        asked, consumer = self.plan.requirement, self.plan.consumer
        if asked.reliability is None or consumer.risk > consumer.limit:
            return []
        shown = _(
            "A pass shows with {confidence} confidence that at least {share} of the lot is in "
            "specification, if its measurements follow a normal distribution."
        )
        if asked.skew:
            shown = _(
                "A pass shows with {confidence} confidence that at least {share} of the lot is in "
                "specification, if the skewness of its measurements is at most {skew}."
            )
        confidence, share = (
            percent(complement(asked.consumer_risk), 8),
            percent(asked.reliability, 8),
        )
        return [shown.format(confidence=confidence, share=share, skew=number(asked.skew, 8))]

    def risks(self) -> list[str]:
        plan = self.plan
        sides = (("Consumer", plan.consumer, "accepted"), ("Producer", plan.producer, "rejected"))
        stated = [
            f"{name}'s risk: a lot with {percent(side.p, 6 if plan.requirement.rql else 3)} out of "
            f"specification is {fate} {self.how_often(side)} of the time "
            f"(limit {percent(side.limit, 6)})."
            for name, side, fate in sides
            if side
        ]
        return [*stated, *(self.quality_needed() if plan.requirement.n else [])]

    def quality_needed(self) -> list[str]:
        """Say how good a lot must be to pass as often as the producer's risk asks."""
        passing = percent(complement(self.plan.requirement.producer_risk), 6)
        if not (share := self.plan.good_p):
            return [f"No lot is good enough to pass {passing} of the time."]
        most = percent(share, 2, up=False)
        return [
            f"To pass {passing} of the time, a lot may have at most {most} out of specification."
        ]

    def how_often(self, side: Risk) -> str:
        """Write a risk. With two limits or a skew, it is the worst of several lots."""
        asked = self.plan.requirement
        is_worst = asked.skew is not None or (len(self.ends) > 1 and not asked.sigma)
        return chance_text(side.risk, is_bound=is_worst)

    @property
    def skews(self) -> str:
        """The words for the skew that the risks allow for, or nothing if the lot must be normal."""
        if not (skew := self.plan.requirement.skew):
            return ""
        toward = "either limit" if len(self.ends) > 1 else f"the {next(iter(self.ends))} limit"
        return f"a skewness of up to {number(skew, 8)} toward {toward}"

    def steps(self) -> list[str]:
        last = "Find their mean, and apply the rule above."
        if not self.plan.requirement.sigma:
            last = (
                "Find the mean, and s with n - 1 as the divisor (STDEV.S in a spreadsheet). Work "
                "out Q, keep its sign, and apply the rule above."
            )
        ends = listed(f"{side} limit is {self.value(limit)}" for side, limit in self.ends.items())
        return [
            f"Draw {counted(self.plan.n, 'unit')} at random from the whole lot.",
            f"Measure each, and record every digit that the gauge shows. The {ends}: never ship "
            "a unit that is beyond a limit.",
            last + (" The table of Q is on the last page." if self.has_pairs else ""),
        ]

    def totals(self) -> list[str]:
        if self.plan.requirement.sigma:
            return ["Units measured", "Mean"]
        return ["Units", "Mean", "s", *(f"Q, {side}" for side in self.ends)]

    def record(self) -> Record:
        return measurements.blank_readings(self.plan.limits, self.plan.n)

    def asked(self) -> list[list[str]]:
        sigma = self.plan.requirement.sigma
        return [
            *measurements.limit_rows(self.plan.limits),
            ["Sigma", self.value(sigma) if sigma else "not known"],
            *self.qualities(),
            ["k", self.plan.k_text],
        ]

    def qualities(self) -> list[list[str]]:
        asked = self.plan.requirement
        shares = {
            "Share in specification to show": asked.reliability,
            "Quality to reject (RQL)": asked.rql,
            "Quality to accept (AQL)": asked.aql,
        }
        return [[name, percent(share, 8)] for name, share in shares.items() if share]

    def assumptions(self) -> list[str]:
        found = [
            "The lot's measurements follow a normal distribution, even far out in its tails.",
            "Units are drawn at random, and the gauge's error is small beside their spread.",
        ]
        if self.skews:
            found[0] = f"The lot's measurements are normal, or like a gamma with {self.skews}."
        if sigma := self.plan.requirement.sigma:
            found.append(f"Every lot has a standard deviation of {self.value(sigma)}.")
        return found

    def notes(self) -> list[str]:
        plan = self.plan
        lots = f"for {self.skews}" if self.skews else "only for a normal lot"
        found = [f"The plan's k is {plan.k_text}. Its risks hold {lots}."]
        if self.has_pairs:
            found.append(
                "They hold however the units outside split between the two limits. Exactly, the "
                f"estimated shares beyond the two may sum to {percent(plan.rule.allowed, 4)}."
            )
        return [" ".join(found)]

    def effort(self) -> str:
        if (counting := self.plan.attributes_n) is None:
            return ""
        return (
            f"A pass/fail plan with the same risks takes {counted(counting, 'unit')}, against "
            f"{self.plan.n:,} here.{self.if_counting_is_smaller(counting)}"
        )

    def if_counting_is_smaller(self, counting: int) -> str:
        smaller = " So pass or fail is the better plan, and it holds for any distribution."
        return smaller if counting <= self.plan.n else ""

    def findings(self, result: Judgement) -> list[Table]:
        found, k = result.findings.measured, self.plan.k
        assert found is not None
        rows = [["Units measured", f"{result.tested:,}"], ["Mean", self.value(found.mean, 8)]]
        if found.sd:
            rows.append(["Standard deviation", self.value(found.sd, 6)])
        for side, q in (("lower", found.q_lower), ("upper", found.q_upper)):
            if q is not None:
                shown = rounded(q, K_DIGITS, up=q >= k)
                rows.append([f"Q at the {side} limit", f"{shown} (k = {self.plan.k_text})"])
        if (outside := found.out_of_specification) is not None:
            rows.append(["Units out of specification", f"{outside:,}"])
        p_value = found.normality_p_value
        normal = "not tested" if p_value is None else f"Shapiro-Wilk p = {number(p_value, 2)}"
        return [Table("The sample", ["", ""], [*rows, ["Normal distribution", normal]], labels=2)]

    def readings(self, result: Judgement) -> Table | None:
        return measurements.readings(self.plan.limits, result)

    def results_chart(self, result: Judgement) -> Callable[[FigureBase], None] | None:
        return measurements.histogram(self.plan.limits, result)
