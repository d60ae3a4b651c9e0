"""A plan from the AQL tables that measures each unit, in words."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from qcplan.planning.kinds.aql_limits import LimitsPlan
from qcplan.reporting.kinds.aql import AQLWords
from qcplan.reporting.text import measurements
from qcplan.reporting.text.record import Record
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import ngettext

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

    from qcplan.planning.judge import Judgement


class LimitsWords(AQLWords):
    plan: LimitsPlan

    def rule(self) -> list[str]:
        plan, (first, *later) = self.plan, self.plan.stages
        measure = ngettext("Measure {n:,} unit.", "Measure {n:,} units.", first.n)
        if plan.is_whole_lot:
            measure = _("Measure every unit: all {n:,} of the lot.")
        accept = _("Accept the lot if none is out of specification.")
        if first.accept:
            accept = ngettext(
                "Accept the lot if at most {accept:,} is out of specification.",
                "Accept the lot if at most {accept:,} are out of specification.",
                first.accept,
            )
        reject = ngettext(
            "Reject it as soon as {reject:,} is out of specification.",
            "Reject it as soon as {reject:,} are out of specification.",
            first.reject,
        )
        opening = f"{measure.format(n=first.n)} {self.specification()}"
        second = _(
            "Otherwise measure {n:,} more. Count both samples together: accept at {accept:,} or "
            "fewer, and reject at {reject:,}."
        )
        return [
            opening,
            *(each.format(**first._asdict()) for each in (accept, reject)),
            *(second.format(**stage._asdict()) for stage in later),
            *self.back_to_normal(),
        ]

    def specification(self) -> str:
        limits = self.plan.limits
        sentence = _("Each must be from {lower} to {upper}.")
        if limits.upper is None:
            sentence = _("Each must be at least {lower}.")
        elif limits.lower is None:
            sentence = _("Each must be at most {upper}.")
        return sentence.format(**{side: limits.text(at) for side, at in limits.by_side.items()})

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
        plan = self.plan
        draw = ngettext(
            "Draw {n:,} unit at random from the whole lot.",
            "Draw {n:,} units at random from the whole lot.",
            plan.n,
        )
        second = _("If that does not decide the lot, draw {n:,} more, and add their count.")
        return [
            *([] if plan.is_whole_lot else [draw.format(n=plan.n)]),
            _("Measure each unit, and record every digit that the gauge shows."),
            _(
                "Set aside each unit that is out of specification. A reading that is exactly on a "
                "limit is in specification."
            ),
            _("Count the units that you set aside, and apply the rule above."),
            *(second.format(n=stage.n) for stage in plan.stages[1:]),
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
