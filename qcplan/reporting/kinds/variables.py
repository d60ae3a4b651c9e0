"""The variables plan in words, and the histogram of a lot's measurements."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from qcplan.planning.kinds.variables import K_DIGITS, SIGMA_DIGITS, VariablesPlan
from qcplan.planning.requirements.life import complement
from qcplan.reporting.kinds.words import PlanWords, drawing
from qcplan.reporting.text import measurements
from qcplan.reporting.text.record import Record
from qcplan.reporting.text.risks import stated
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext
from qcplan.wording.words import counted, grouped, number, percent, rounded

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

    from qcplan.planning.judge import Judgement

# The table of pairs of Q goes from k to the middle in these steps. Its edge is steepest near k.
_STEPS = np.linspace(0, 1, 13)[1:] ** 2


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

    def formulas(self) -> list[str]:
        """Return the formula of Q at each limit."""
        found = []
        if (lower := self.ends.get("lower")) is not None:
            text = _("Q = (mean - {limit}) / s") if lower >= 0 else _("Q = (mean + {limit}) / s")
            found.append(text.format(limit=number(abs(lower), 12)))
        if (upper := self.ends.get("upper")) is not None:
            found.append(_("Q = ({limit} - mean) / s").format(limit=number(upper, 12)))
        return found

    def mean_bounds(self, sigma: float) -> dict[str, str]:
        """Return the least and greatest mean that pass, rounded inward, when sigma is known."""
        rule, ends = self.plan.rule, self.ends
        q = rule.fixed_q
        step = Decimal(1).scaleb(math.floor(math.log10(sigma)) - SIGMA_DIGITS)
        ways = {"lower": (1, math.ceil), "upper": (-1, math.floor)}
        return {
            side: f"{ways[side][1](Decimal(limit + ways[side][0] * q * sigma) / step) * step:f}"
            for side, limit in ends.items()
        }

    def rule(self) -> list[str]:
        plan, otherwise = self.plan, _("Otherwise reject it.")
        measure = ngettext("Measure {n:,} unit.", "Measure {n:,} units.", plan.n).format(n=plan.n)
        if sigma := plan.requirement.sigma:
            bounds = {side: plan.with_unit(at) for side, at in self.mean_bounds(sigma).items()}
            text = _("Accept the lot if their mean is at least {lower} and at most {upper}.")
            if "upper" not in bounds:
                text = _("Accept the lot if their mean is at least {lower}.")
            elif "lower" not in bounds:
                text = _("Accept the lot if their mean is at most {upper}.")
            return [measure, text.format(**bounds), otherwise]
        measure = _("Measure {n:,} units, and find their mean and standard deviation s.").format(
            n=plan.n
        )
        first, *second = self.formulas()
        if not second:
            text = _("Accept the lot if {formula} is at least {k}.")
            return [measure, text.format(formula=first, k=plan.k_text), otherwise]
        enough = self._pairs()[-1][0] if self.has_pairs else plan.k_text
        text = _("Accept the lot if {first} and {second} are both at least {k}.")
        if self.has_pairs:
            otherwise = _("Reject it if one is below {k}. In between, use the table of Q.").format(
                k=plan.k_text
            )
        return [measure, text.format(first=first, second=second[0], k=enough), otherwise]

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
        title = _("Table of Q: accept if the two values of Q reach both numbers of any row")
        note = _("Between the rows, qcplan decides exactly from the readings.")
        return Table(title, [_("Smaller Q"), _("Larger Q")], self._pairs(), note)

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
        bad = _(
            "Consumer's risk: a lot with {share} out of specification is accepted {risk} of the "
            "time (limit {limit})."
        )
        good = _(
            "Producer's risk: a lot with {share} out of specification is rejected {risk} of the "
            "time (limit {limit})."
        )
        found = [
            stated(text, side, self.chance, share=percent(side.p, 6 if plan.requirement.rql else 3))
            for text, side in ((bad, plan.consumer), (good, plan.producer))
            if side
        ]
        return [*found, *(self.quality_needed() if plan.requirement.n else [])]

    def quality_needed(self) -> list[str]:
        """Say how good a lot must be to pass as often as the producer's risk asks."""
        passing = percent(complement(self.plan.requirement.producer_risk), 6)
        if not (share := self.plan.good_p):
            return [_("No lot is good enough to pass {chance} of the time.").format(chance=passing)]
        text = _(
            "To pass {chance} of the time, a lot may have at most {share} out of specification."
        )
        return [text.format(chance=passing, share=percent(share, 2, up=False))]

    @property
    def has_worst_case(self) -> bool:
        asked = self.plan.requirement
        return asked.skew is not None or (len(self.ends) > 1 and not asked.sigma)

    @property
    def skews(self) -> str:
        """The words for the skew that the risks allow for, or nothing if the lot must be normal."""
        if not (skew := self.plan.requirement.skew):
            return ""
        toward = "either limit" if len(self.ends) > 1 else f"the {next(iter(self.ends))} limit"
        return f"a skewness of up to {number(skew, 8)} toward {toward}"

    def steps(self) -> list[str]:
        last = _("Find their mean, and apply the rule above.")
        if not self.plan.requirement.sigma:
            last = _(
                "Get their mean and s from a spreadsheet (AVERAGE and STDEV.S, which divides by "
                "n - 1). Work out Q, keep its sign, and apply the rule above."
            )
        return [
            drawing(self.plan.n),
            joined(
                [
                    _("Measure each unit, and record every digit that the gauge shows."),
                    measurements.specification(self.plan.limits),
                    _("Never ship a unit that is out of specification."),
                ]
            ),
            joined([last, _("The table of Q is on the last page.") if self.has_pairs else ""]),
        ]

    def totals(self) -> list[str]:
        if self.plan.requirement.sigma:
            return [_("Units measured"), _("Mean")]
        names = {"lower": _("Q, lower"), "upper": _("Q, upper")}
        return [_("Units"), _("Mean"), "s", *(names[side] for side in self.ends)]

    def record(self) -> Record:
        return measurements.blank_readings(self.plan.limits, self.plan.n)

    def asked(self) -> list[list[str]]:
        sigma = self.plan.requirement.sigma
        return [
            *measurements.limit_rows(self.plan.limits),
            [_("Sigma"), self.value(sigma) if sigma else _("not known")],
            *self.qualities(),
            ["k", self.plan.k_text],
        ]

    def qualities(self) -> list[list[str]]:
        asked = self.plan.requirement
        shares = {
            _("Share in specification to show"): asked.reliability,
            _("Quality to reject (RQL)"): asked.rql,
            _("Quality to accept (AQL)"): asked.aql,
        }
        return [[name, percent(share, 8)] for name, share in shares.items() if share]

    def assumptions(self) -> list[str]:
        asked = self.plan.requirement
        shape = _("The lot's measurements follow a normal distribution, even far out in its tails.")
        if asked.skew:
            shape = _(
                "The lot's measurements are normal, or like a gamma with a skewness of up to "
                "{skew} toward a limit."
            ).format(skew=number(asked.skew, 8))
        found = [
            shape,
            _("Units are drawn at random, and the gauge's error is small beside their spread."),
        ]
        if asked.sigma:
            known = _("Every lot has a standard deviation of {sigma}.")
            found.append(known.format(sigma=self.value(asked.sigma)))
        return found

    def notes(self) -> list[str]:
        plan = self.plan
        lots = f"for {self.skews}" if self.skews else "only for a normal lot"
        found = [f"The plan's k is {plan.k_text}. Its risks hold {lots}."]
        if self.skews and len(self.ends) == 1:
            found.append("A long tail on the other side can raise the producer's risk greatly.")
        if self.has_pairs:
            found.append(
                "They hold whether the bad units are too small, too large, or some of each. The "
                "plan "
                f"accepts a lot if at most {percent(plan.rule.allowed, 4)} of it is estimated "
                "to be out of specification."
            )
        return [" ".join(found)]

    def counting_plan(self) -> tuple[str, int | None]:
        """Name the pass/fail plan to compare with, and give its sample size if it has one."""
        return "A pass/fail plan with the same risks", self.plan.attributes_n

    def effort(self) -> str:
        name, units = self.counting_plan()
        if units is None:
            return ""
        compared = f"{name} takes {counted(units, 'unit')}, against {self.plan.n:,} here."
        if units > self.plan.n:
            return compared
        return f"{compared} So pass or fail is the better plan, and it holds for any distribution."

    def better_plan(self) -> str:
        _name, units = self.counting_plan()
        return self.effort() if units and units <= self.plan.n else ""

    def findings(self, result: Judgement) -> list[Table]:
        found, k = result.findings.measured, self.plan.k
        assert found is not None
        mean = self.plan.mean_text(found.mean, found.sd, result.rows)
        rows = [[_("Units measured"), grouped(result.tested)], [_("Mean"), mean]]
        if found.sd:
            rows.append([_("Standard deviation"), self.value(found.sd, 4)])
        qs = {_("Q at the lower limit"): found.q_lower, _("Q at the upper limit"): found.q_upper}
        for name, q in qs.items():
            if q is not None:
                rows.append([name, f"{rounded(q, K_DIGITS, up=q >= k)} (k = {self.plan.k_text})"])
        if (outside := found.out_of_specification) is not None:
            rows.append([_("Units out of specification"), grouped(outside)])
        p_value = found.normality_p_value
        normal = _("not tested") if p_value is None else f"Shapiro-Wilk p = {number(p_value, 2)}"
        return [
            Table(_("The sample"), ["", ""], [*rows, [_("Normal distribution"), normal]], labels=2)
        ]

    def readings(self, result: Judgement) -> Table | None:
        return measurements.readings(self.plan.limits, result)

    def results_chart(self, result: Judgement) -> Callable[[FigureBase], None] | None:
        return measurements.histogram(self.plan.limits, result)
