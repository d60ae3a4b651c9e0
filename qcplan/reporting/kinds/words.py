"""All that a screen, a work sheet or a certificate asks of a kind of plan."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, TypeVar

from qcplan.planning.plan import Plan, Risk
from qcplan.reporting.text import plan_tables, sensitivity
from qcplan.reporting.text.record import Record
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import ngettext
from qcplan.wording.words import chance_text, grouped, number, percent

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

    from qcplan.planning.judge import Judgement

P = TypeVar("P", bound=Plan)
HEADLINES = {
    "accept": _("ACCEPT the lot."),
    "reject": _("REJECT the lot."),
    "continue": _("CONTINUE: the lot is not decided yet."),
}


def drawing(n: int) -> str:
    """Return the step of drawing the sample."""
    return ngettext(
        "Draw {n:,} unit at random from the whole lot.",
        "Draw {n:,} units at random from the whole lot.",
        n,
    ).format(n=n)


class PlanWords(ABC, Generic[P]):
    """The text that describes one type of plan.

    Each list of text holds sentences or short paragraphs. An empty one is left out.
    """

    has_chart = False
    """Whether `draw` gives a chart of the rule, beside the OC curve."""
    chart_height = 1.8
    """The height of that chart, in inches."""

    def __init__(self, plan: P) -> None:
        self.plan = plan

    @abstractmethod
    def rule(self) -> list[str]:
        """Return the whole decision rule, a sentence at a time."""

    @abstractmethod
    def risks(self) -> list[str]:
        """Return a sentence for each risk, with the consumer's risk first."""

    @abstractmethod
    def steps(self) -> list[str]:
        """Return what the inspector does, in order."""

    @abstractmethod
    def record(self) -> Record: ...

    @abstractmethod
    def asked(self) -> list[list[str]]:
        """Return the requirement, as rows of a name and a value."""

    @abstractmethod
    def assumptions(self) -> list[str]: ...

    def heading(self) -> str:
        return _("Life test sheet") if self.plan.test_time else _("Inspection sheet")

    def totals(self) -> list[str]:
        """Return the labels of the boxes beside the verdict on the work sheet."""
        times = [_("Started"), _("Ended")] if self.plan.test_time else []
        return [*times, _("Units tested"), _("Failures")]

    def source(self) -> list[str]:
        """Say what the rule rests on that qcplan did not compute: a standard, or an assumption."""
        return []

    def main_assumption(self) -> str:
        """Say which assumption matters most to the risks."""
        return sensitivity.gravest(self.plan)

    def effort(self) -> str:
        """Say how much testing the plan takes on average, if that varies from lot to lot."""
        return ""

    def better_plan(self) -> str:
        """Name another kind of plan that does the same job with no more units, if there is one."""
        return ""

    def notes(self) -> list[str]:
        """Explain how the risks were found."""
        return []

    def advice(self) -> list[str]:
        """Suggest other plans to consider. The screen shows this, but no signed page does."""
        return []

    def tables(self) -> list[Table]:
        """Return further tables for the screen."""
        return []

    def rule_tables(self) -> list[Table]:
        """Return the tables that the rule refers to. The screen shows them after the others."""
        return []

    def oc_table(self) -> Table:
        """Return the table of the OC curve, for the page of evidence."""
        plan = self.plan
        return plan_tables.oc(plan.oc(), plan.specified_life, plan.requirement.unit, brief=True)

    def long_rule(self) -> Table | None:
        """Return a table of the rule that is too long for the work sheet, and follows it."""
        return None

    def draw(self, figure: FigureBase) -> None:
        """Draw the chart of the rule, if `has_chart` is true."""

    def bound(self, result: Judgement) -> str:
        """Say what a verdict's results prove about the lot."""
        return ""

    def findings(self, result: Judgement) -> list[Table]:
        """Return the figures that a verdict rests on, for the screen and the certificate."""
        return []

    def readings(self, result: Judgement) -> Table | None:
        """Return each unit's result, for the certificate."""
        return None

    def results_chart(self, result: Judgement) -> Callable[[FigureBase], None] | None:
        """Return a function that draws the results, for the certificate."""
        return None

    def chance(self, side: Risk) -> str:
        """Write the plan's consumer's or producer's risk, as the text and the chart show it."""
        is_most = side is self.plan.producer and self.plan.requirement.detection is not None
        return chance_text(side.risk, is_bound=is_most or self.has_worst_case)

    @property
    def has_worst_case(self) -> bool:
        """Whether each risk is that of the worst of several lots."""
        return self.plan.oc_curve.is_band and self.plan.requirement.shape_risk != "average"

    def risk_text(self, side: Risk) -> str:
        text = _("{risk} (limit {limit})")
        return text.format(risk=self.chance(side), limit=percent(side.limit, 6))

    def requirement(self) -> Table:
        plan = self.plan
        kind = {
            "single": _("single"),
            "double": _("double"),
            "group": _("group"),
            "sequential": _("sequential"),
            "variables": _("variables"),
        }[plan.kind]
        model = _("{kind}, {model} model").format(kind=kind, model=plan.requirement.model)
        rows = [[_("Kind of plan"), model], *self.asked()]
        if skew := plan.requirement.skew:
            rows.append([_("Skewness allowed for"), number(skew, 8)])
        if found := plan.requirement.detection:
            rows.append([_("Bad units found"), percent(found, 8)])
        if plan.requirement.lot_size:
            rows.append([_("Lot size"), grouped(plan.requirement.lot_size)])
        for name, side in (
            (_("Consumer's risk"), plan.consumer),
            (_("Producer's risk"), plan.producer),
        ):
            if side:
                rows.append([name, self.risk_text(side)])
        return Table(_("Requirement and risks"), ["", ""], rows, labels=2)
