"""The fixed MTBF plan in words."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar

from qcplan.lifetimes.stress_laws import stress_law
from qcplan.lifetimes.units import same_unit
from qcplan.planning.kinds.mtbf import MTBFPlan
from qcplan.planning.requirements.failure_rate import FIT
from qcplan.planning.requirements.life import complement
from qcplan.reporting.kinds.words import PlanWords, drawing
from qcplan.reporting.text.assumptions import factor_text, failures_found, of_wear
from qcplan.reporting.text.record import Record, failure_record
from qcplan.reporting.text.risks import at_stress, life_sentences, stated
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext
from qcplan.wording.words import estimate, grouped, number, percent, rounded

if TYPE_CHECKING:
    from qcplan.planning.judge import Judgement

P = TypeVar("P", bound=MTBFPlan)
_WEAR_OUT = _(
    "This assumes a constant failure rate. Many short runs prove nothing about wear-out, which "
    "may come later."
)


class MTBFWords(PlanWords[P]):
    def time(self, value: float | None) -> str:
        """Write a time that was given, with its unit."""
        return self.plan.with_unit(grouped(number(value, 10)))

    @property
    def running(self) -> str:
        plan, n = self.plan, self.plan.n or 0
        text = _("Run any number of units until their times add up to {time}.")
        if n:
            text = ngettext(
                "Run {n:,} unit for {time}.",
                "Run {n:,} units until their times add up to {time}.",
                n,
            )
        total = text.format(n=n, time=plan.time_text(plan.total_time))
        return joined([total, plan.time_for_each(plan.total_time, n)])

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

    def _in_use(self, value: str) -> str:
        """Write an MTBF or a failure rate with the conditions that it is for."""
        stress = self.plan.requirement.use_stress
        if stress is None and self.is_stressed:
            return _("{value} in normal use").format(value=value)
        return at_stress(self.plan, value, stress)

    def source(self) -> list[str]:
        asked = self.plan.requirement
        if not asked.is_demonstrated:
            return []
        return [
            _("No MTBF was specified, so this is what a pass shows."),
            self._bound_text(asked.mtbf, complement(asked.consumer_risk)),
        ]

    def rule(self) -> list[str]:
        accept = _("Accept the lot if there is no failure.")
        if c := self.plan.c:
            accept = ngettext(
                "Accept the lot if there is at most {c:,} failure.",
                "Accept the lot if there are at most {c:,} failures.",
                c,
            ).format(c=c)
        return [self.running, *self.stress_rule(), accept, self.plan.rejecting()]

    def risks(self) -> list[str]:
        plan, asked = self.plan, self.plan.requirement
        (bad, good), rate = life_sentences(), asked.failure_rate
        name, value = _("MTBF"), self.time(asked.mtbf)
        if rate:
            name, value = _("failure rate"), str(rate)
        consumer = stated(bad, plan.consumer, self.chance, name=name, life=self._in_use(value))
        if plan.producer:
            life = self.time(asked.good_mtbf)
            return [consumer, stated(good, plan.producer, self.chance, name=_("MTBF"), life=life)]
        if (ratio := plan.good_life_ratio) is None:
            return [consumer]
        mtbf, chance = ratio * asked.mtbf, percent(1 - asked.producer_risk, 6)
        if rate:
            text = _("To pass {chance} of the time, a lot needs a failure rate of at most {rate}.")
            return [consumer, text.format(chance=chance, rate=rate.text_for(mtbf, up=False))]
        text = _(
            "To pass {chance} of the time, a lot needs an MTBF of {life}, {ratio} times that "
            "specified."
        )
        life = plan.with_unit(grouped(estimate(mtbf, up=True)))
        return [consumer, text.format(chance=chance, life=life, ratio=rounded(ratio, 3, up=True))]

    def steps(self) -> list[str]:
        return [
            *self.first_steps(),
            _("Stop at the total time above, or at the failure that rejects."),
        ]

    def first_steps(self) -> list[str]:
        n = self.plan.n
        draw = drawing(n) if n else _("Draw the units at random from the whole lot.")
        run = _("Use the same conditions as in service.")
        if self.is_stressed:
            run = _(
                "Use the stress above. Record the time that the units really run, and do not "
                "multiply it by any factor."
            )
        return [
            joined([draw, run, _WEAR_OUT]),
            _(
                "At each failure, record the total time: the sum of the time that every unit has "
                "run. Repair or replace the unit, and go on. Time under repair does not count."
            ),
        ]

    def heading(self) -> str:
        return _("MTBF test sheet")

    def totals(self) -> list[str]:
        return [_("Started"), _("Ended"), _("Total time"), _("Failures")]

    def record(self) -> Record:
        headers = [_("Failure"), _("Serial no."), _("Total time")]
        return failure_record(_("Record of failures"), headers, self.plan.c + 1)

    def asked(self) -> list[list[str]]:
        plan, asked = self.plan, self.plan.requirement
        good = [[_("Good MTBF"), self.time(asked.good_mtbf)]] if asked.good_mtbf else []
        total = [
            _("Total time, at most"),
            at_stress(plan, plan.time_text(plan.total_time), asked.test_stress),
        ]
        name = _("MTBF shown by a pass") if asked.is_demonstrated else _("Specified MTBF")
        specified = [name, self._in_use(self.time(asked.mtbf))]
        if asked.failure_rate:
            specified = [_("Specified failure rate"), self._in_use(str(asked.failure_rate))]
        factor = [[_("Acceleration"), factor_text(plan)]] if self.is_stressed else []
        return [specified, *good, total, *factor]

    def assumptions(self) -> list[str]:
        wear = (
            of_wear(self.plan) if self.is_stressed else _("The test wears a unit as service does.")
        )
        return [
            _WEAR_OUT,
            _("A failed unit is repaired or replaced, and then fails at the same rate as before."),
            failures_found(self.plan),
            wear,
        ]

    def main_assumption(self) -> str:
        return _WEAR_OUT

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
            least = self.plan.with_unit(grouped(estimate(mtbf, up=False)))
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
        return joined(sentences)
