"""The words that the plans which count failures share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeVar

from qcplan.planning.kinds.counted import CountedPlan
from qcplan.reporting.kinds.words import PlanWords
from qcplan.reporting.text import assumptions, doubt, past_lots, plan_tables, risks
from qcplan.reporting.text.record import BLOCKS, ROWS, Record, numbered, record
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import counted, listed, number, percent

if TYPE_CHECKING:
    from qcplan.planning.judge import Judgement

P = TypeVar("P", bound=CountedPlan)
# A record of failures has room for a few more than most plans allow.
_LEAST_ROWS = 6


class CountedWords(PlanWords[P]):
    @property
    def verb(self) -> str:
        return "Inspect" if self.plan.test_time is None else "Test"

    @property
    def how_long(self) -> str:
        stress = risks.stress_text(self.plan, self.plan.requirement.test_stress)
        return f" for {self.plan.duration}{stress}" if self.plan.test_time else ""

    @property
    def conditions(self) -> str:
        """The test time, with what else the test must be run under."""
        asked = self.plan.requirement
        if asked.test_stress is not None or (
            asked.acceleration == 1 and not asked.acceleration_range
        ):
            return self.how_long.removeprefix(" for ")
        factor = assumptions.factor_text(self.plan)
        return f"{self.plan.duration} under the accelerated conditions ({factor} times use)"

    @property
    def failure_heading(self) -> str:
        return "Failed at" if self.plan.test_time else "Defect"

    def at_most(self, most: int) -> str:
        if self.plan.test_time is None:
            verb = "is" if most == 1 else "are"
            return f"at most {most:,} {verb} defective" if most else "none is defective"
        return f"at most {most:,} {'fails' if most == 1 else 'fail'}" if most else "none fails"

    def rule(self) -> list[str]:
        return self.first_stage()

    def first_stage(self, testers: str = "", each: str = "", one: str = "") -> list[str]:
        first = self.plan.stages[0]
        if self.plan.test_time is None:
            reaching = f"{'is' if first.reject == 1 else 'are'} defective"
        else:
            reaching = f"{'has' if first.reject == 1 else 'have'} failed"
        return [
            f"{self.verb} {counted(first.n, 'unit')}{testers}{self.how_long}.",
            f"Accept the lot if {self.at_most(first.accept or 0)}{each}.",
            f"Reject it as soon as {first.reject:,} {reaching}{one}.",
        ]

    def source(self) -> list[str]:
        return assumptions.of_lives(self.plan)

    def risks(self) -> list[str]:
        return risks.risks(self.plan)

    def steps(self) -> list[str]:
        return self.first_steps()

    def first_steps(self, loading: str = "", each: str = "") -> list[str]:
        run = "Inspect every unit, and record each defective one."
        if self.plan.test_time:
            run = (
                f"Run every unit for {self.conditions}, and record each that fails by then. Never "
                "replace a failed unit. Replace one that had to come off while still working, and "
                "run the new one for the full time."
            )
        return [
            f"Draw {counted(self.plan.n, 'unit')} at random from the whole lot.{loading}",
            run,
            f"Count the failures{each}, and apply the rule above.",
        ]

    def record(self) -> Record:
        return self.record_of(numbered(min(self.plan.n, ROWS * BLOCKS + 1)))

    def record_of(
        self, units: list[list[str]], place: Sequence[str] = (), key: str = "", failures: int = 0
    ) -> Record:
        """Build the record table, with a row for each unit if they fit on the page.

        Otherwise it has a row for each failure, with the columns in `place`.
        """
        timed, room = bool(self.plan.test_time), ROWS * BLOCKS
        if len(units) <= (2 * ROWS if timed else room):
            results = ["Time run", "Failed / OK"] if timed else ["Failed / OK"]
            return record(f"Record of units{key}", ["Unit", "Serial no.", *results], units)
        failures = failures or self.plan.stages[-1].reject
        more = ". Continue overleaf if needed" if failures > room else ""
        headers = ["Failure", *place, "Serial no.", self.failure_heading]
        rows = numbered(min(max(failures, _LEAST_ROWS), room))
        return record(f"Record of failures{more}", headers, rows)

    def asked(self) -> list[list[str]]:
        plan, asked = self.plan, self.plan.requirement
        if plan.life:
            rows = {
                f"Specified {plan.life.name}": risks.life_text(plan, number(asked.life, 10)),
                "Good life": asked.good_life and plan.with_unit(number(asked.good_life, 10)),
                "Test time": self.how_long.removeprefix(" for "),
                "Acceleration": (factor := assumptions.factor_text(plan)) != "1" and factor,
            }
        else:
            rows = {
                "Quality to reject (RQL)": percent(asked.rql, 8),
                "Quality to accept (AQL)": asked.aql is not None and percent(asked.aql, 8),
            }
        return [[name, str(text)] for name, text in rows.items() if text]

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
        if not (proof := risks.proof(self.plan, result.life_lower_bound, result.p_upper_bound)):
            return ""
        shown = f"With {percent(result.confidence, 8)} confidence, {proof}."
        if self.plan.curve and result.p_upper_bound:
            free = _(
                "With the same confidence, whatever the distribution, at least {share} survives "
                "{time}."
            )
            share, time = risks.surviving(result.p_upper_bound), risks.tested_time(self.plan)
            shown += " " + free.format(share=share, time=time)
        if result.verdict == "reject" and result.data is None:
            shown += f" That holds only if the test of all {result.tested:,} units was finished."
        return shown
