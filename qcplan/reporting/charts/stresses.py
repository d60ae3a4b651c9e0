"""Charts of a fitted stress law."""

import math
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcplan.fitting.diagnostics.law_tests import levels
from qcplan.fitting.diagnostics.paper_plot import paper_of, plotted_points, tick_percents
from qcplan.fitting.result import Fit
from qcplan.reporting.charts.canvas import ACCENT, INK, SERIES, SHADE, log_axis
from qcplan.reporting.charts.paper import LEGEND_SIZE, label_heights
from qcplan.wording.words import number, percent

# This many points make a line look smooth.
_LINE_POINTS = 40
# The least range of fractions failed that the paper shows.
_SHOWN = (0.02, 0.9)
# Ticks nearer than this share of the axis would overlap.
_TICK_GAP = 0.1
# More failures than this are thinned out, which keeps the file small.
_MOST_MARKS = 2000
# Inches, with room below the charts for legends of this many rows.
_HEIGHT, _LEGEND_ROWS = 3.9, 3


def draw_stress_fit(figure: Figure, fit: Fit) -> None:
    figure.set_figheight(_HEIGHT)
    paper, life = figure.subplots(1, 2)
    draw_stress_paper(paper, fit)
    draw_life_against_stress(life, fit)
    # Inside either chart, a legend would hide some of it.
    place: Any
    for axes, place in ((paper, "outside lower left"), (life, "outside lower right")):
        handles, labels = axes.get_legend_handles_labels()
        columns = math.ceil(len(labels) / _LEGEND_ROWS)
        figure.legend(handles, labels, loc=place, ncols=columns, fontsize=LEGEND_SIZE)


def _time_label(fit: Fit, noun: str) -> str:
    return f"{noun} ({fit.sample.unit})" if fit.sample.unit else noun


def draw_stress_paper(axes: Axes, fit: Fit) -> None:
    """Draw a probability plot with a line for each stress, and one for the use stress."""
    assert fit.law is not None
    law, member, paper = fit.law, fit.distribution, paper_of(fit.distribution)
    # Both run from the lowest stress up. With very many stresses, all are shown as in use.
    samples = dict(zip(law.stresses, levels(fit.inference.problem.data).values(), strict=False))
    points = {}
    for stress, rows in (samples or {law.use_stress: fit.inference.in_use}).items():
        if rows.failures[0]:
            times, fractions = plotted_points(member, rows, law.factor(stress))
            points[stress] = times / law.factor(stress), fractions
    seen = np.concatenate([_SHOWN, *(fractions for _, fractions in points.values())])
    low, high = seen.min() / 2, (1 + seen.max()) / 2
    line = 1 / (1 + np.geomspace(1 / low - 1, 1 / high - 1, _LINE_POINTS))
    styles = cycle(SERIES)
    for stress in sorted({*samples, law.use_stress}, reverse=True):
        in_use = stress == law.use_stress
        style = {"color": INK, "linestyle": "-", "marker": "x"} if in_use else next(styles)
        label = law.form.text(stress) + (" (use)" if in_use else "")
        # The line has a marker only so that the legend shows that of its points.
        marks: dict[str, Any] = {"markevery": []} if stress in points else {"marker": ""}
        axes.plot(
            member.quantile(line) / law.factor(stress),
            paper.probability(line),
            **style | marks,
            linewidth=2 if in_use else 1,
            label=label,
        )
        if stress in points:
            times, fractions = points[stress]
            axes.plot(
                times, paper.probability(fractions), **style | {"linestyle": ""}, markersize=3
            )
    log_axis(axes, "x", sparse=True)
    percents = tick_percents(low, high)
    label_heights(axes, paper.probability(percents / 100), percents, paper.probability(line))
    axes.set(
        title=f"Probability plot: {member.name}", xlabel=_time_label(fit, "Time"), ylabel="Failed"
    )


def draw_life_against_stress(axes: Axes, fit: Fit) -> None:
    """Draw life against stress. Stress is on the law's own scale, where the line is straight."""
    assert fit.law is not None and fit.sample.stress is not None
    law, sample, stresses = fit.law, fit.sample, fit.sample.stress

    def across(stress: object) -> np.ndarray:
        return law.form.distance(law.use_stress, stress)

    marked = [law.use_stress, *law.stresses[::-1]]
    line = np.linspace(across(marked).min(), across(marked).max(), _LINE_POINTS)
    for fraction, name, dash in ((0.5, "Median", "--"), (0.1, "B10", "-")):
        life = fit.distribution.quantile(fraction) * np.exp(-law.slope * line)
        axes.plot(line, life, color=ACCENT, linestyle=dash, label=name)
    if (band := fit.inference.life_band(0.1, line)) is not None:
        axes.fill_between(line, *band, color=SHADE, label=f"{percent(fit.confidence)} band of B10")
    failed, every = sample.end < np.inf, 1 + len(sample.end) // _MOST_MARKS
    look: dict[str, Any]
    for rows, times, name, look in (
        (failed, sample.end, "Failed", {"marker": "o", "markersize": 2.5}),
        (~failed, sample.start, "Still running", {"marker": "^", "markerfacecolor": "white"}),
    ):
        if (rows := rows & (times > 0)).any():
            place = across(stresses[rows][::every]), times[rows][::every]
            axes.plot(*place, linestyle="", color=INK, label=name, **look)
    axes.axvline(0, color=INK, linewidth=0.7, linestyle=":")
    ticks: dict[float, str] = {}
    for stress in marked:
        if all(abs(across(stress) - other) > _TICK_GAP * np.ptp(line) for other in ticks):
            ticks[float(across(stress))] = number(stress) + ("" if ticks else "\n(use)")
    axes.set_xticks(list(ticks), list(ticks.values()))
    log_axis(axes, "y")
    unit = f" ({law.form.stress_unit})" if law.form.stress_unit else ""
    axes.set(
        title=f"Life by the {law.form.title} law",
        xlabel=f"Stress{unit}",
        ylabel=_time_label(fit, "Life"),
    )
