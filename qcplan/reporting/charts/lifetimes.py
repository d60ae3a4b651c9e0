"""Charts of a fit and of a distribution."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcplan.fitting.diagnostics.paper_plot import PaperPlot, paper_plot
from qcplan.fitting.result import Fit
from qcplan.lifetimes.description import Description
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array
from qcplan.reporting.charts.canvas import ACCENT, INK, SHADE, log_axis, percent_axis
from qcplan.reporting.charts.paper import LEGEND_SIZE, label_heights
from qcplan.reporting.charts.stresses import draw_stress_paper
from qcplan.reporting.text.table import distribution_text
from qcplan.wording.words import percent

# Beyond these ratios of times, a plain axis would crowd most of the chart into a corner.
_WIDE, _SKEWED = 50, 30
# A curve runs between these fractions failed, after a margin, and looks smooth with these points.
_SHOWN, _FIRST_ON_LOG_AXIS, _MARGIN, _CURVE_POINTS = (0.001, 0.995), 0.01, 0.05, 401


def draw_fit(
    figure: Figure, plot: PaperPlot, family: str, confidence: float, unit: str | None
) -> None:
    """Draw a probability plot with its band, beside a Q-Q plot."""
    paper, quantiles = figure.subplots(1, 2, width_ratios=[3, 2])
    suffix = f" ({unit})" if unit else ""
    _draw_paper(paper, plot, family, confidence, unit)
    both = [*plot.times, *plot.expected_times] or [0.0, 1.0]
    quantiles.plot([min(both), max(both)], [min(both), max(both)], color=ACCENT)
    quantiles.plot(plot.expected_times, plot.times, "o", color=INK, markersize=3)
    quantiles.set(title="Q-Q plot", xlabel=f"Fitted time{suffix}", ylabel=f"Observed time{suffix}")
    if min(both) > 0 and max(both) > _WIDE * min(both):
        log_axis(quantiles, "x", sparse=True)
        log_axis(quantiles, "y")
    else:
        quantiles.locator_params(nbins=4)


def _draw_paper(
    axes: Axes, plot: PaperPlot, family: str, confidence: float, unit: str | None
) -> None:
    axes.plot(plot.times, plot.heights, "o", color=INK, markersize=3, label="Data", zorder=3)
    axes.plot(plot.line_times, plot.line_heights, color=ACCENT, label="Fit")
    if plot.log_time:
        log_axis(axes, "x")
    # The band may run far off: it must not set the range.
    axes.set_xlim(*axes.get_xlim())
    if plot.band_low:
        label = f"{percent(confidence)} band"
        axes.fill_betweenx(
            plot.line_heights, plot.band_low, plot.band_high, color=SHADE, label=label
        )
    label_heights(axes, plot.tick_heights, plot.tick_percents, plot.line_heights)
    suffix = f" ({unit})" if unit else ""
    axes.set(title=f"Probability plot: {family}", xlabel=f"Time{suffix}", ylabel="Failed")
    axes.legend(loc="lower right", fontsize=LEGEND_SIZE)


def draw_on(axes: Axes, result: Fit | Description | Distribution) -> None:
    """Draw a result's main chart on the caller's own axes."""
    member = result if isinstance(result, Distribution) else result.distribution
    with np.errstate(all="ignore"):
        if not isinstance(result, Fit):
            _draw_curve(axes, member, "Reliability", member.reliability)
            percent_axis(axes, "y")
        elif result.law:
            draw_stress_paper(axes, result)
            axes.legend(fontsize=LEGEND_SIZE)
        else:
            family, unit = distribution_text(member), result.sample.unit
            _draw_paper(axes, paper_plot(result), family, result.confidence, unit)
    axes.xaxis.label.set_parse_math(False)


def draw_distribution(figure: Figure, member: Distribution) -> None:
    figure.set_size_inches(7, 5)
    figure.suptitle(distribution_text(member))
    curves = {
        "Density": member.pdf,
        "Failed by then (CDF)": member.cdf,
        "Reliability": member.reliability,
        "Hazard": member.hazard,
    }
    panels = figure.subplots(2, 2).flat
    for axes, (title, function) in zip(panels, curves.items(), strict=True):
        _draw_curve(axes, member, title, function)
    for axes in figure.axes[1:3]:
        percent_axis(axes, "y")


def _draw_curve(
    axes: Axes, member: Distribution, title: str, function: Callable[[Array], Array]
) -> None:
    first, last = member.quantile(_SHOWN)
    skewed = first > 0 and last > _SKEWED * member.quantile(0.5)
    if skewed:
        times = np.geomspace(member.quantile(_FIRST_ON_LOG_AXIS), last, _CURVE_POINTS)
    else:
        times = np.linspace(max(first - (last - first) * _MARGIN, 0.0), last, _CURVE_POINTS)
    axes.plot(times, function(times), color=ACCENT)
    axes.set(title=title, xlabel="Time")
    axes.set_ylim(bottom=0)
    if skewed:
        log_axis(axes, "x", sparse=True)
