"""The sequential MTBF plan in words, and its staircase chart."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from qcplan.planning.kinds.mtbf_sequential import SequentialMTBFPlan
from qcplan.reporting.kinds.mtbf import MTBFWords
from qcplan.reporting.text.record import BLOCKS, ROWS, Record, numbered, record
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import grouped, number

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

    from qcplan.planning.judge import Judgement

# In two blocks, on letter paper.
_SHEET_ROWS = 24


class SequentialMTBFWords(MTBFWords[SequentialMTBFPlan]):
    has_chart = True
    chart_height = 3.2

    def rule(self) -> list[str]:
        plan = self.plan
        first = _("With no failure, accept the lot when the total time reaches {time}.")
        return [
            joined([self.running, _("The test may end sooner.")]),
            *self.stress_rule(),
            first.format(time=plan.time_text(plan.accept_time(0))),
            _("After each failure, look it up in the table: reject, or go on."),
        ]

    def steps(self) -> list[str]:
        return [
            *self.first_steps(),
            joined(
                [
                    _("Find the row for the failures so far, row 0 if there are none."),
                    _(
                        "Reject the lot if the last failure came before the row's reject time. "
                        "Accept it on reaching the row's accept time."
                    ),
                ]
            ),
        ]

    def effort(self) -> str:
        plan, source, fixed = self.plan, self.plan.oc_curve, self.plan.fixed_plan
        good, bad = (
            plan.time_text(point.expected_time or 0.0)
            for point in source.points(np.array([source.good, source.bad]), True)
        )
        return (
            f"On average the test takes {good} in all at the good MTBF, and {bad} at the specified "
            f"one. A fixed plan with the same limits runs {fixed.time_text(fixed.total_time)}."
        )

    def _rows(self) -> list[list[str]]:
        def shown(time: float | None) -> str:
            return grouped(number(time, 12)) if time else "-"

        rows = [
            [grouped(k), shown(reject), shown(accept)] for k, accept, reject in self.plan.boundaries
        ]
        return [*rows, [grouped(self.plan.c + 1), _("any time"), "-"]]

    @property
    def _title(self) -> str:
        return _("When to stop, in {unit} over all units").format(unit=self.plan.requirement.unit)

    def rule_tables(self) -> list[Table]:
        headers = [
            _("Failures so far"),
            _("Reject if the last came before"),
            _("Accept on reaching"),
        ]
        return [Table(self._title, headers, self._rows(), _("A dash means never."))]

    def long_rule(self) -> Table | None:
        text = _("{title}: reject before time R, and accept at time A")
        title, rows = text.format(title=self._title), self._rows()
        return Table(title, [_("Failed"), "R", "A"], rows) if len(rows) > _SHEET_ROWS else None

    def record(self) -> Record:
        if self.long_rule():
            title = _("Record of failures. The table of when to stop is on the last page")
            return record(
                title, [_("Failure"), _("Serial no."), _("Total time")], numbered(ROWS * BLOCKS)
            )
        (rows := self._rows())[0].append(_("(none)"))
        headers = [
            _("Failures"),
            _("Reject before"),
            _("Accept at"),
            _("Total time at this failure"),
        ]
        return record(self._title, headers, rows, 2)

    def results_chart(self, result: Judgement) -> Callable[[FigureBase], None]:
        assert result.findings.mtbf is not None
        return partial(self.draw, at=(result.findings.mtbf.total_time, result.failures))

    def draw(self, figure: FigureBase, at: tuple[float, int] | None = None) -> None:
        from qcplan.reporting.charts.canvas import ACCENT, INK, SHADE

        plan, axes = self.plan, figure.subplots()
        end, top = (
            max(plan.total_time, at[0] if at else 0) * 1.03,
            max(plan.c, at[1] if at else 0) + 2,
        )
        rejecting = [(row.reject_time, row.failures) for row in plan.boundaries if row.reject_time]
        times, counts = zip(*rejecting, (plan.total_time, plan.c + 1), strict=True)
        reject = [0, *times], [counts[0], *counts]
        accept = [row.accept_time for row in plan.boundaries], range(plan.c + 1)
        axes.fill_between(*reject, top, step="pre", color=SHADE)
        axes.step(*reject, where="pre", color=INK, label=_("Reject on or above"))
        passing = [accept[0][0], *accept[0], end], [-1, *accept[1], plan.c]
        axes.fill_between(*passing, -1, step="post", fc="none", ec="#999999", hatch="///", lw=0)
        axes.step(*passing, "--", where="post", color=ACCENT, label=_("Accept on or below"))
        if at:
            axes.plot(*at, "o", color=INK, markersize=7, label=_("This test"), clip_on=False)
        axes.set(xlim=(0, end), ylim=(-0.4, top), ylabel=_("Failures so far"))
        axes.set_xlabel(_("Total time of all units ({unit})").format(unit=plan.requirement.unit))
        axes.set_title(
            _("When to stop") if at else _("When to stop: mark each failure at its total time")
        )
        axes.locator_params(axis="y", integer=True, nbins=6 if at else 20)
        axes.locator_params(axis="x", nbins=12)
        axes.legend(loc="upper left")
