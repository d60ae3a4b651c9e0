"""The fixed MTBF plan in words."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar

from qcplan.lifetimes.stress_laws import stress_law
from qcplan.lifetimes.units import same_unit
from qcplan.planning.kinds.mtbf import MTBFPlan
from qcplan.planning.requirements.failure_rate import FIT
from qcplan.planning.requirements.life import complement
from qcplan.reporting.kinds.words import PlanWords
from qcplan.reporting.text.assumptions import factor_text, failures_found, of_wear
from qcplan.reporting.text.record import BLOCKS, ROWS, Record, numbered, record
from qcplan.reporting.text.risks import stress_text
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import chance_text, counted, grouped, number, percent, rounded

if TYPE_CHECKING:
    from qcplan.planning.judge import Judgement

P = TypeVar("P", bound=MTBFPlan)
_LEAST_ROWS = 6
_WEAR_OUT = (
    "This assumes a constant failure rate. Many short runs prove nothing about wear-out, which "
    "may come later."
)


class MTBFWords(PlanWords[P]):
    def time(self, value: float | None) -> str:
        """Write a time that was given, with its unit."""
        return self.plan.with_unit(grouped(number(value, 10)))

    @property
    def running(self) -> str:
        plan = self.plan
        total = f"{plan.time_text(plan.total_time)} in all"
        if plan.n and plan.n > 1:
            return f"{plan.n:,} units for {plan.time_text(plan.total_time / plan.n)} each: {total}"
        return f"1 unit for {total}" if plan.n else f"any number of units for {total}"

    @property
    def is_stressed(self) -> bool:
        return self.plan.requirement.acceleration is not None

    def stress_rule(self) -> list[str]:
        """Return the sentence of the rule that says how hard the units are run, if any."""
        asked = self.plan.requirement
        if asked.test_stress is not None:
            law = stress_law(asked.law)
            text = _("Run them at {stress}.")
            if not law.stress_unit:
                text = _("Run them at a stress of {stress}.")
            return [text.format(stress=law.text(asked.test_stress))]
        text = _("Run them under the accelerated conditions ({factor} times use).")
        return [text.format(factor=factor_text(self.plan))] if self.is_stressed else []

    @property
    def _in_use(self) -> str:
        """The words that follow an MTBF or a failure rate, such as " at 25 °C"."""
        stress = stress_text(self.plan, self.plan.requirement.use_stress)
        return stress or (" in normal use" if self.is_stressed else "")

    def source(self) -> list[str]:
        asked = self.plan.requirement
        if not asked.is_demonstrated:
            return []
        return [
            _("No MTBF was specified, so this is what a pass shows."),
            self._bound_text(asked.mtbf, complement(asked.consumer_risk)),
        ]

    def rule(self) -> list[str]:
        c = self.plan.c
        allowed = f"there {'is' if c == 1 else 'are'} at most {counted(c, 'failure')}"
        return [
            f"Run {self.running}.",
            *self.stress_rule(),
            f"Accept the lot if {allowed if c else 'there is no failure'}.",
            f"Reject it at failure number {c + 1:,}.",
        ]

    def risks(self) -> list[str]:
        plan, asked = self.plan, self.plan.requirement
        rate = asked.failure_rate
        quality = f"failure rate is {rate}" if rate else f"MTBF is {self.time(asked.mtbf)}"
        is_worst = bool(asked.acceleration_range)
        consumer = (
            f"Consumer's risk: a lot whose {quality}{self._in_use} is accepted "
            f"{chance_text(plan.consumer.risk, is_bound=is_worst)} of the time "
            f"(limit {percent(asked.consumer_risk, 6)})."
        )
        if plan.producer:
            return [
                consumer,
                f"Producer's risk: a lot whose MTBF is {self.time(asked.good_mtbf)} is rejected "
                f"{chance_text(plan.producer.risk, is_bound=plan.oc_curve.is_band)} of the time "
                f"(limit {percent(asked.producer_risk, 6)}).",
            ]
        if (ratio := plan.good_life_ratio) is None:
            return [consumer]
        good = ratio * asked.mtbf
        times = rounded(ratio, 3, up=True)
        needed = f"an MTBF of {plan.time_text(good)}, {times} times that specified"
        if rate:
            needed = f"a failure rate of at most {rate.text_for(good, up=False)}"
        passing = percent(1 - asked.producer_risk, 6)
        return [consumer, f"To pass {passing} of the time, a lot needs {needed}."]

    def steps(self) -> list[str]:
        return [
            *self.first_steps(),
            "Stop at the total time above, or at the failure that rejects.",
        ]

    def first_steps(self) -> list[str]:
        units = counted(self.plan.n, "unit") if self.plan.n else "the units"
        draw = f"Draw {units} at random from the whole lot, and run them as in service."
        if self.is_stressed:
            draw = _(
                "Draw the units at random from the whole lot, and run them at the stress above. "
                "Record the time that they really run, and do not multiply it by any factor."
            )
        return [
            f"{draw} {_WEAR_OUT}",
            "At each failure, record the total time: the sum of the time that every unit has run. "
            "Repair or replace the unit, and go on. Time under repair does not count.",
        ]

    def heading(self) -> str:
        return "MTBF test sheet"

    def totals(self) -> list[str]:
        return ["Started", "Ended", "Total time", "Failures"]

    def record(self) -> Record:
        rows, room = max(self.plan.c + 1, _LEAST_ROWS), ROWS * BLOCKS
        more = ". Continue overleaf if needed" if rows > room else ""
        headers = ["Failure", "Serial no.", "Total time"]
        return record(f"Record of failures{more}", headers, numbered(min(rows, room)))

    def asked(self) -> list[list[str]]:
        plan, asked = self.plan, self.plan.requirement
        good = [["Good MTBF", self.time(asked.good_mtbf)]] if asked.good_mtbf else []
        total = ["Total time, at most", plan.time_text(plan.total_time)]
        name = "MTBF shown by a pass" if asked.is_demonstrated else "Specified MTBF"
        specified = [name, self.time(asked.mtbf) + self._in_use]
        if asked.failure_rate:
            specified = ["Specified failure rate", f"{asked.failure_rate}{self._in_use}"]
        total[1] += stress_text(plan, asked.test_stress)
        factor = [["Acceleration", factor_text(plan)]] if self.is_stressed else []
        return [specified, *good, total, *factor]

    def assumptions(self) -> list[str]:
        finds = f"The test finds {failures_found(self.plan)}"
        load = [f"{finds}, and loads a unit as service does."]
        if self.is_stressed:
            load = [f"{finds}.", of_wear(self.plan)]
        return [
            _WEAR_OUT,
            "A failed unit is repaired or replaced, and then fails at the same rate as before.",
            *load,
        ]

    def advice(self) -> list[str]:
        return [_WEAR_OUT]

    def bound(self, result: Judgement) -> str:
        bound = result.life_lower_bound
        return self._bound_text(bound, result.confidence) if bound else ""

    def _bound_text(self, mtbf: float, confidence: float) -> str:
        """State a lower bound on the MTBF in use, in the form that was asked for."""
        asked, sentences = self.plan.requirement, []
        values = {"confidence": percent(confidence, 8)}
        if not asked.failure_rate:
            least = self.plan.with_unit(grouped(rounded(mtbf, 4, up=False)))
            text = _("With {confidence} confidence, the MTBF is at least {mtbf}.")
            sentences.append(text.format(mtbf=least, **values))
        in_hours = asked.is_demonstrated and same_unit(asked.unit or "", FIT.unit)
        if form := FIT if in_hours else asked.failure_rate:
            text = _("With {confidence} confidence, the failure rate is at most {rate}.")
            sentences.append(text.format(rate=form.text_for(mtbf, up=True), **values))
        if asked.use_stress is not None:
            text = _("That is for normal use, at {stress}.")
            sentences.append(text.format(stress=stress_law(asked.law).text(asked.use_stress)))
        elif self.is_stressed:
            sentences.append(_("That is for normal use."))
        return " ".join(sentences)
