"""The sequential plan in words, and the chart of its two lines."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from qcplan.planning.kinds.sequential import SequentialPlan
from qcplan.reporting.kinds.counted import CountedWords
from qcplan.reporting.text.record import BLOCKS, ROWS, Record, numbered, record
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import grouped

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


class SequentialWords(CountedWords[SequentialPlan]):
    has_chart = True

    def rule(self) -> list[str]:
        text = _("Inspect units one at a time, and {n:,} units at most.")
        if self.plan.test_time:
            text = _("Test units one at a time, each for {time}, and {n:,} units at most.")
        return [
            text.format(n=len(self.plan.stages), time=self.test_time),
            _(
                "After each unit, look up the failures so far in the table: accept, reject or go "
                "on."
            ),
        ]

    def steps(self) -> list[str]:
        run = _("Run it for {time}, or until it fails.").format(time=self.conditions)
        return [
            _("Draw a unit at random from the whole lot, and give it the next number: 1, 2, 3..."),
            joined(
                [
                    run if self.plan.test_time else _("Inspect it."),
                    _("If it fails, record its number: the first failure in row 1, and so on."),
                ]
            ),
            joined(
                [
                    _("Find the row for the failures so far, row 0 if there are none."),
                    _(
                        "Compare this unit's number with the numbers in that row. Then reject the "
                        "lot, accept it, or go back to step 1."
                    ),
                ]
            ),
        ]

    def effort(self) -> str:
        if self.plan.test_time is None:
            return self.average_sample()
        return (
            f"{self.average_sample()} Each unit adds up to {self.plan.duration} of test time. "
            "Units may run side by side if they are numbered first, and judged in that order."
        )

    def _rows(self) -> list[list[str]]:
        return [
            [grouped(failures), *(grouped(unit) if unit else "-" for unit in units)]
            for failures, units in enumerate(self.plan.stopping_units())
        ]

    def rule_tables(self) -> list[Table]:
        headers = [
            _("Failures so far"),
            _("Reject up to unit"),
            _("Accept from unit"),
        ]
        note = joined([_("In between, test the next unit."), _("A dash means never.")])
        return [Table(_("When to stop"), headers, self._rows(), note)]

    def long_rule(self) -> Table | None:
        title, rows = _("When to stop: reject up to unit R, and accept from unit A"), self._rows()
        return Table(title, [_("Failed"), "R", "A"], rows) if len(rows) > 2 * ROWS else None

    def record(self) -> Record:
        if self.long_rule():
            title = _("Record of failures. The table of when to stop is on the last page")
            headers = [_("Failure"), _("Unit no."), self.failure_heading]
            return record(title, headers, numbered(ROWS * BLOCKS))
        (rows := self._rows())[0].append(_("(none)"))
        headers = [
            _("Failures"),
            _("Reject up to unit"),
            _("Accept from unit"),
            _("Unit that failed"),
        ]
        return record(_("When to stop, and record of failures"), headers, rows)

    def draw(self, figure: FigureBase) -> None:
        from qcplan.reporting.charts.canvas import ACCENT, INK, SHADE

        axes, steps = figure.subplots(), self.plan.oc_curve.procedure.boundaries
        top, edges = steps.reject[-1] + 1, np.r_[0, steps.units]
        rejects, accepts = np.r_[steps.reject[0], steps.reject], np.r_[-1, steps.accept]
        # No lot is rejected before that many units have been tested.
        reachable = np.maximum(edges, rejects[rejects <= np.maximum(edges, edges[1])].min())
        axes.fill_between(reachable, rejects, top, step="pre", color=SHADE)
        axes.step(reachable, rejects, where="pre", color=INK, label="Reject on or above")
        axes.fill_between(
            edges, accepts, -1, step="post", fc="none", ec="#999999", hatch="///", lw=0
        )
        axes.step(edges, accepts, "--", where="post", color=ACCENT, label="Accept on or below")
        axes.set(xlabel="Units tested", ylabel="Failures so far", title="When to stop")
        axes.set(xlim=(0, edges[-1] * 1.01), ylim=(-0.4, top))
        axes.locator_params(integer=True)
        axes.legend(loc="upper left")
