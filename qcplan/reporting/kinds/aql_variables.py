"""A variables plan for an AQL and a lot size, in words."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qcplan.planning.kinds.aql_variables import AQLVariablesPlan
from qcplan.planning.kinds.variables import K_DIGITS
from qcplan.planning.plan import Risk
from qcplan.planning.standards.tables import REDUCED
from qcplan.reporting.kinds.aql import (
    SWITCHING,
    aql_text,
    next_lot,
    no_guarantee,
    origin,
    switching,
    table_assumptions,
    table_rows,
)
from qcplan.reporting.kinds.variables import VariablesWords
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import percent, rounded

if TYPE_CHECKING:
    from qcplan.planning.judge import Judgement


class AQLVariablesWords(VariablesWords):
    plan: AQLVariablesPlan

    @property
    def aql(self) -> str:
        return aql_text(self.plan.lookup)

    def rule(self) -> list[str]:
        if (k := self.plan.k_to_stay_reduced) is None:
            return super().rule()
        narrowly = _(
            "If the lot passes, but its mean is less than {k} standard deviations from a limit, "
            "go back to normal inspection."
        )
        return [*super().rule(), narrowly.format(k=rounded(k, K_DIGITS, up=True))]

    def source(self) -> list[str]:
        plan, lookup = self.plan, self.plan.lookup
        place = origin(plan.standard, plan.requirement, switches=lookup.switches)
        return [place, *self._departures(), *switching(plan.standard, plan.why)]

    def _departures(self) -> list[str]:
        lookup = self.plan.lookup
        if lookup.table.is_for_variables:
            larger = _(
                "The table's sample of {n:,} is too small for two limits, so this is its next "
                "larger plan."
            )
            return [larger.format(n=lookup.line.n)] if lookup.line.n != self.plan.n else []
        ((n, _accept, reject),) = lookup.stages()
        computed = _(
            "This plan is computed, and is not the plan of Z1.9 or ISO 3951. It protects as well "
            "as the table's pass/fail plan (sample {n:,}, reject on {reject:,})."
        )
        return [computed.format(n=n, reject=reject)]

    def risks(self) -> list[str]:
        consumer, producer = self.plan.consumer, self.plan.producer
        bad = _(
            "Consumer's risk: a lot with {share} out of specification is accepted {risk} of the "
            "time."
        ).format(share=percent(consumer.p), risk=self.chance(consumer))
        if producer is None:
            return [bad, *self.quality_needed()]
        good = _(
            "Producer's risk: a lot with {share} out of specification, the AQL, is rejected {risk} "
            "of the time."
        ).format(share=self.aql, risk=self.chance(producer))
        return [joined([bad, no_guarantee(self.aql)]), good]

    def risk_text(self, side: Risk) -> str:
        text = _("{risk} at {share} out of specification")
        return text.format(risk=self.chance(side), share=percent(side.p))

    def qualities(self) -> list[list[str]]:
        aql = [["AQL", self.aql]] if self.plan.producer else []
        return [*table_rows(self.plan.standard, self.plan.requirement), *aql]

    def assumptions(self) -> list[str]:
        is_reduced = self.plan.standard.inspection == REDUCED
        return [*super().assumptions(), *table_assumptions(self.plan.requirement, is_reduced)[1:]]

    def counting_plan(self) -> tuple[str, int | None]:
        lookup = self.plan.lookup
        units = None if lookup.table.is_for_variables else lookup.stages()[0].n
        return "The table's pass/fail plan", units

    def advice(self) -> list[str]:
        return [SWITCHING] if self.plan.lookup.switches and not self.plan.why else []

    def bound(self, result: Judgement) -> str:
        return next_lot(result)
