"""The variables plan in words, and the histogram of a lot's measurements."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from qcplan.guards import limits
from qcplan.lifetimes.measurements import Measurements
from qcplan.planning.kinds.variables import K_DIGITS, VariablesPlan
from qcplan.reporting.kinds.words import PlanWords
from qcplan.reporting.text.record import ROWS, Record, numbered, record
from qcplan.reporting.text.table import Table
from qcplan.wording.words import counted, listed, number, percent, rounded

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

    from qcplan.planning.judge import Judgement

# The columns of measurements on a sheet, and on a certificate.
_SHEET_BLOCKS, _CERTIFICATE_BLOCKS = 6, 5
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

    def _mean_bounds(self, sigma: float) -> dict[str, str]:
        """With sigma known, the least and the greatest mean that pass, rounded inward."""
        rule, ends = self.plan.rule, self.ends
        q = float(rule.nearer_q(2 * rule.gauging.half_width)) if len(ends) > 1 else rule.k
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
            bounds = self._mean_bounds(sigma)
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

    def risks(self) -> list[str]:
        sides = (
            ("Consumer", self.plan.consumer, "accepted"),
            ("Producer", self.plan.producer, "rejected"),
        )
        most = "at most " if len(self.ends) > 1 and not self.plan.requirement.sigma else ""
        return [
            f"{name}'s risk: a lot with {percent(side.p, 6)} out of specification is {fate} {most}"
            f"{percent(side.risk)} of the time (limit {percent(side.limit, 6)})."
            for name, side, fate in sides
            if side
        ]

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
        n, room = self.plan.n, ROWS * _SHEET_BLOCKS
        unit = f" ({self.plan.requirement.unit})" if self.plan.requirement.unit else ""
        title = f"Measurements{unit}" + (". Continue overleaf" if n > room else "")
        return record(title, ["Unit", "Value"], numbered(min(n, room)), _SHEET_BLOCKS)

    def asked(self) -> list[list[str]]:
        asked = self.plan.requirement
        return [
            *([f"{side.title()} limit", self.value(limit)] for side, limit in self.ends.items()),
            ["Sigma", self.value(asked.sigma) if asked.sigma else "not known"],
            ["Quality to reject (RQL)", percent(asked.rql, 8)],
            ["Quality to accept (AQL)", percent(asked.aql, 8)],
            ["k", self.plan.k_text],
        ]

    def assumptions(self) -> list[str]:
        found = [
            "The lot's measurements follow a normal distribution, even far out in its tails.",
            "Units are drawn at random, and the gauge's error is small beside their spread.",
        ]
        if sigma := self.plan.requirement.sigma:
            found.append(f"Every lot has a standard deviation of {self.value(sigma)}.")
        return found

    def notes(self) -> list[str]:
        plan = self.plan
        found = [f"The plan's k is {plan.k_text}. Its risks hold only for a normal lot."]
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
            f"{self.plan.n:,} here."
        )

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
        if not isinstance(rows := result.rows, Measurements):
            return None
        values = rows.values[: limits.FAILED_UNITS_LISTED].tolist()
        names = rows.serials or [str(index + 1) for index in range(len(values))]
        cells = [
            f"{name}: {value:.12g}{' *' if self.plan.limits.is_outside(value) else ''}"
            for name, value in zip(names, values, strict=False)
        ]
        lines = [
            cells[at : at + _CERTIFICATE_BLOCKS] for at in range(0, len(cells), _CERTIFICATE_BLOCKS)
        ]
        note = "A star marks a unit that is out of specification."
        if rest := len(rows.values) - len(values):
            note += f" The results file has the other {rest:,}."
        return Table(
            "Measurements, by unit", [""] * len(lines[0]), lines, note, _CERTIFICATE_BLOCKS
        )

    def results_chart(self, result: Judgement) -> Callable[[FigureBase], None] | None:
        rows = result.rows
        return partial(self._histogram, rows) if isinstance(rows, Measurements) else None

    def _histogram(self, rows: Measurements, figure: FigureBase) -> None:
        from qcplan.reporting.charts.canvas import ACCENT, INK, SHADE

        axes, unit = figure.subplots(), self.plan.requirement.unit or rows.unit
        axes.hist(rows.values, bins="sturges", color=SHADE, edgecolor=ACCENT)
        for (side, limit), dash in zip(self.ends.items(), ("-", "-."), strict=False):
            axes.axvline(limit, color=INK, ls=dash, label=f"{side.title()} limit {limit:.12g}")
        axes.axvline(rows.values.mean(), color=ACCENT, ls="--", label="Mean")
        axes.set(xlabel=f"Measurement ({unit})" if unit else "Measurement", ylabel="Units")
        axes.locator_params(axis="y", integer=True)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
