"""All that a screen, a work sheet or a certificate asks of a kind of plan."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Generic, TypeVar

from qcplan.planning.plan import Plan, Risk
from qcplan.reporting.text import plan_tables
from qcplan.reporting.text.record import Record
from qcplan.reporting.text.table import Table
from qcplan.wording.words import number, percent

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

    from qcplan.planning.judge import Judgement

P = TypeVar("P", bound=Plan)
HEADLINES = {
    "accept": "ACCEPT the lot.",
    "reject": "REJECT the lot.",
    "continue": "CONTINUE: the lot is not decided yet.",
}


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
        return "Life test sheet" if self.plan.test_time else "Inspection sheet"

    def totals(self) -> list[str]:
        """Return the labels of the boxes beside the verdict on the work sheet."""
        return [*(["Started", "Ended"] if self.plan.test_time else []), "Units tested", "Failures"]

    def source(self) -> list[str]:
        """Say what the rule rests on that qcplan did not compute: a standard, or an assumption."""
        return []

    def effort(self) -> str:
        """Say how much testing the plan takes on average, if that varies from lot to lot."""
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

    def risk_text(self, side: Risk) -> str:
        return f"{percent(side.risk)} (limit {percent(side.limit, 6)})"

    def requirement(self) -> Table:
        plan = self.plan
        rows = [["Kind of plan", f"{plan.kind}, {plan.requirement.model} model"], *self.asked()]
        if skew := plan.requirement.skew:
            rows.append(["Skewness allowed for", number(skew, 8)])
        if found := plan.requirement.detection:
            rows.append(["Bad units found", percent(found, 8)])
        if plan.requirement.lot_size:
            rows.append(["Lot size", f"{plan.requirement.lot_size:,}"])
        for name, side in (("Consumer's risk", plan.consumer), ("Producer's risk", plan.producer)):
            if side:
                rows.append([name, self.risk_text(side)])
        return Table("Requirement and risks", ["", ""], rows, labels=2)
