"""A plan from the AQL tables that measures each unit, in words."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from qcplan.planning.kinds.aql_limits import LimitsPlan
from qcplan.reporting.kinds.aql import AQLWords
from qcplan.reporting.kinds.words import drawing
from qcplan.reporting.text import measurements
from qcplan.reporting.text.record import Record
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

    from qcplan.planning.judge import Judgement


class LimitsWords(AQLWords):
    plan: LimitsPlan

    def opening(self) -> str:
        measure = ngettext("Measure {n:,} unit.", "Measure {n:,} units.", self.plan.n)
        if self.plan.is_whole_lot:
            measure = _("Measure every unit: all {n:,} of the lot.")
        return joined([measure.format(n=self.plan.n), measurements.specification(self.plan.limits)])

    def second_sample(self, n: int) -> str:
        return _("Otherwise measure {n:,} more, and count both samples together.").format(n=n)

    def departures(self) -> list[str]:
        found = super().departures()
        if self.plan.lookup.table.is_for_variables:
            found.append(
                _(
                    "The table's sample reaches the lot's size, so every unit is measured. qcplan "
                    "then allows none to be out of specification."
                )
            )
        elif self.plan.requirement.skew:
            found.append(_("No variables plan allows for this skew here, so this plan counts."))
        elif self.plan.requirement.sampling == "variables":
            found.append(
                _("The lot is too small for a variables plan, so this plan counts the units.")
            )
        return found

    def steps(self) -> list[str]:
        return [
            *([] if self.plan.is_whole_lot else [drawing(self.plan.n)]),
            _("Measure each unit, and record every digit that the gauge shows."),
            _(
                "Set aside each unit that is out of specification. A reading that is exactly on a "
                "limit is in specification."
            ),
            _("Count the units that you set aside, and apply the rule above."),
            *self.second_steps(),
        ]

    def totals(self) -> list[str]:
        return [_("Units measured"), _("Out of specification")]

    def record(self) -> Record:
        units = sum(stage.n for stage in self.plan.stages)
        return measurements.blank_readings(self.plan.limits, units)

    def asked(self) -> list[list[str]]:
        return [*measurements.limit_rows(self.plan.limits), *super().asked()]

    def readings(self, result: Judgement) -> Table | None:
        return measurements.readings(self.plan.limits, result)

    def results_chart(self, result: Judgement) -> Callable[[FigureBase], None] | None:
        return measurements.histogram(self.plan.limits, result)
