"""The fixed MTBF plan in words."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar

from qcplan.planning.kinds.mtbf import MTBFPlan
from qcplan.reporting.kinds.words import PlanWords
from qcplan.reporting.text.record import BLOCKS, ROWS, Record, numbered, record
from qcplan.wording.words import counted, grouped, number, percent, rounded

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
        """One that was given."""
        return self.plan.with_unit(grouped(number(value, 10)))

    @property
    def running(self) -> str:
        plan = self.plan
        total = f"{plan.time_text(plan.total_time)} in all"
        if plan.n and plan.n > 1:
            return f"{plan.n:,} units for {plan.time_text(plan.total_time / plan.n)} each: {total}"
        return f"1 unit for {total}" if plan.n else f"any number of units for {total}"

    def rule(self) -> list[str]:
        c = self.plan.c
        allowed = f"there {'is' if c == 1 else 'are'} at most {counted(c, 'failure')}"
        return [
            f"Run {self.running}.",
            f"Accept the lot if {allowed if c else 'there is no failure'}.",
            f"Reject it at failure number {c + 1:,}.",
        ]

    def risks(self) -> list[str]:
        plan, asked = self.plan, self.plan.requirement
        assert plan.consumer is not None
        consumer = (
            f"Consumer's risk: a lot whose MTBF is {self.time(asked.mtbf)} is accepted "
            f"{percent(plan.consumer.risk)} of the time (limit {percent(asked.consumer_risk, 6)})."
        )
        if plan.producer:
            return [
                consumer,
                f"Producer's risk: a lot whose MTBF is {self.time(asked.good_mtbf)} is rejected "
                f"{percent(plan.producer.risk)} of the time "
                f"(limit {percent(asked.producer_risk, 6)}).",
            ]
        if (ratio := plan.good_life_ratio) is None:
            return [consumer]
        return [
            consumer,
            f"To pass {percent(1 - asked.producer_risk, 6)} of the time, a lot needs an MTBF of "
            f"{plan.time_text(ratio * asked.mtbf)}, {number(ratio, 3)} times that specified.",
        ]

    def steps(self) -> list[str]:
        return [
            *self.first_steps(),
            "Stop at the total time above, or at the failure that rejects.",
        ]

    def first_steps(self) -> list[str]:
        units = counted(self.plan.n, "unit") if self.plan.n else "the units"
        return [
            f"Draw {units} at random from the whole lot, and run them as in service. {_WEAR_OUT}",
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
        return [["Specified MTBF", self.time(asked.mtbf)], *good, total]

    def assumptions(self) -> list[str]:
        return [
            _WEAR_OUT,
            "A failed unit is repaired or replaced, and then fails at the same rate as before.",
            "The test finds every failure, and loads a unit as service does.",
        ]

    def advice(self) -> list[str]:
        return [_WEAR_OUT]

    def bound(self, result: Judgement) -> str:
        if not result.life_lower_bound:
            return ""
        least = self.plan.with_unit(grouped(rounded(result.life_lower_bound, 4, up=False)))
        return f"With {percent(result.confidence, 8)} confidence, the MTBF is at least {least}."
