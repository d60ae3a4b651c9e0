"""The words that the plans which count failures share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeVar

from qcplan.planning.counting.procedure import Stage
from qcplan.planning.kinds.counted import CountedPlan
from qcplan.reporting.kinds.words import PlanWords, drawing
from qcplan.reporting.text import assumptions, doubt, past_lots, plan_tables, risks
from qcplan.reporting.text.record import BLOCKS, ROWS, Record, failure_record, numbered, record
from qcplan.reporting.text.table import Table
from qcplan.wording.counts import (
    Counted,
    accepting,
    rejecting,
)
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext
from qcplan.wording.words import listed, number, percent

if TYPE_CHECKING:
    from qcplan.planning.judge import Judgement

P = TypeVar("P", bound=CountedPlan)


class CountedWords(PlanWords[P]):
    @property
    def what_counts(self) -> Counted:
        return "failures" if self.plan.test_time else "defectives"

    @property
    def test_time(self) -> str:
        return risks.at_stress(self.plan, self.plan.duration, self.plan.requirement.test_stress)

    @property
    def conditions(self) -> str:
        """The test time, with what else the test must be run under."""
        asked = self.plan.requirement
        if asked.test_stress is not None or (
            asked.acceleration == 1 and not asked.acceleration_range
        ):
            return self.test_time
        text = _("{time} under the accelerated conditions ({factor} times use)")
        return text.format(time=self.plan.duration, factor=assumptions.factor_text(self.plan))

    @property
    def failure_heading(self) -> str:
        return _("Failed at") if self.plan.test_time else _("Defect")

    def rule(self) -> list[str]:
        first, *later = self.plan.stages
        return [
            self.opening(),
            *self.deciding(first),
            *(joined([self.second_sample(stage.n), *self.deciding(stage)]) for stage in later),
        ]

    def opening(self) -> str:
        """Return the sentence of the rule that says what to do with the first sample."""
        n = self.plan.n
        text = ngettext("Inspect {n:,} unit.", "Inspect {n:,} units.", n)
        if self.plan.test_time:
            text = ngettext("Test {n:,} unit for {time}.", "Test {n:,} units for {time}.", n)
        return text.format(n=n, time=self.test_time)

    def deciding(self, stage: Stage) -> list[str]:
        what = self.what_counts
        return [accepting(what, stage.accept or 0), rejecting(what, stage.reject)]

    def second_sample(self, n: int) -> str:
        text = _("Otherwise inspect {n:,} more, and count both samples together.")
        if self.plan.test_time:
            text = _("Otherwise test {n:,} more for {time}, and count both samples together.")
        return text.format(n=n, time=self.test_time)

    def source(self) -> list[str]:
        return assumptions.of_lives(self.plan)

    def risks(self) -> list[str]:
        return risks.risks(self.plan, self.chance)

    def steps(self) -> list[str]:
        run = _("Inspect every unit, and record each defective one.")
        count = _("Count the defective units, and apply the rule above.")
        if self.plan.test_time:
            run = joined(
                [
                    _("Run every unit for {time}, and record each that fails by then.").format(
                        time=self.conditions
                    ),
                    _(
                        "Never replace a failed unit. Replace one that had to come off while still "
                        "working, and run the new one for the full time."
                    ),
                ]
            )
            count = _("Count the failures, and apply the rule above.")
        return [drawing(self.plan.n), run, count, *self.second_steps()]

    def second_steps(self) -> list[str]:
        again = _("If that does not decide the lot, draw {n:,} more, and add their count.")
        return [again.format(n=stage.n) for stage in self.plan.stages[1:]]

    def record(self) -> Record:
        return self.record_of(numbered(min(self.plan.n, ROWS * BLOCKS + 1)))

    def record_of(
        self, units: list[list[str]], place: Sequence[str] = (), title: str = "", failures: int = 0
    ) -> Record:
        """Build the record table, with a row for each unit if they fit on the page.

        Otherwise it has a row for each failure, with the columns in `place`.
        """
        timed, room = bool(self.plan.test_time), ROWS * BLOCKS
        if len(units) <= (2 * ROWS if timed else room):
            results = [*([_("Time run")] if timed else []), _("Failed / OK")]
            headers = [_("Unit"), _("Serial no."), *results]
            return record(title or _("Record of units"), headers, units)
        headers = [_("Failure"), *place, _("Serial no."), self.failure_heading]
        failures = failures or self.plan.stages[-1].reject
        return failure_record(_("Record of failures"), headers, failures)

    def asked(self) -> list[list[str]]:
        plan, asked = self.plan, self.plan.requirement
        if plan.life:
            rows = {
                _("Specified {name}").format(name=risks.life_name(plan)): risks.life_text(
                    plan, number(asked.life, 10)
                ),
                _("Good life"): asked.good_life and plan.with_unit(number(asked.good_life, 10)),
                _("Test time"): self.test_time,
                _("Acceleration"): (factor := assumptions.factor_text(plan)) != "1" and factor,
            }
        else:
            rows = {
                _("Quality to reject (RQL)"): percent(asked.rql, 8),
                _("Quality to accept (AQL)"): asked.aql is not None and percent(asked.aql, 8),
            }
        return [[name, text] for name, text in rows.items() if text and isinstance(text, str)]

    def assumptions(self) -> list[str]:
        return assumptions.of_counting(self.plan)

    def average_sample(self) -> str:
        plan = self.plan
        good = f"{plan.producer.asn:,.1f} units of a good lot, and " if plan.producer else ""
        return f"On average it tests {good}{plan.consumer.asn:,.1f} of a lot at the limit."

    def notes(self) -> list[str]:
        plan = self.plan
        return [
            risks.model(plan),
            risks.shown_by_any_pass(plan),
            past_lots.in_plan(plan.evidence.by_lot if plan.evidence else None),
            doubt.families(plan),
            *doubt.shapes(plan),
            risks.rectifying(plan),
        ]

    def advice(self) -> list[str]:
        if not (savings := self.plan.savings):
            return []
        options = listed(
            f"`kind='{s.kind}'` ({s.asn:,.0f}, at most {s.most_units:,})" for s in savings
        )
        slower = " Later stages add test time." if self.plan.test_time else ""
        return [f"With the same risks, good lots take fewer units on average by {options}.{slower}"]

    def tables(self) -> list[Table]:
        plan = self.plan
        others = plan_tables.alternatives(plan) if plan.alternatives else None
        return [*filter(None, (others, doubt.family_table(plan), doubt.longer_tests(plan)))]

    def bound(self, result: Judgement) -> str:
        bounds = result.life_lower_bound, result.p_upper_bound
        if not (proof := risks.proof(self.plan, *bounds, result.confidence)):
            return ""
        sentences = [proof]
        if self.plan.curve and result.p_upper_bound:
            free = _(
                "With the same confidence, whatever the distribution, at least {share} survives "
                "{time}."
            )
            share, time = risks.surviving(result.p_upper_bound), risks.tested_time(self.plan)
            sentences.append(free.format(share=share, time=time))
        if result.verdict == "reject" and result.data is None:
            unfinished = _("That holds only if the test of all {n:,} units was finished.")
            sentences.append(unfinished.format(n=result.tested))
        return joined(sentences)
