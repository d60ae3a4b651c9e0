"""Charts of a fit and of a distribution."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcplan.fitting.diagnostics.paper_plot import PaperPlot
from qcplan.lifetimes.distribution import Distribution
from qcplan.reporting.charts.canvas import ACCENT, INK, SHADE, log_axis, percent_axis
from qcplan.reporting.text.table import distribution_text
from qcplan.words import percent


def draw_fit(
    figure: Figure, plot: PaperPlot, family: str, confidence: float, unit: str | None
) -> None:
    """A probability plot with its band, beside a Q-Q plot."""
    paper, quantiles = figure.subplots(1, 2, width_ratios=[3, 2])
    suffix = f" ({unit})" if unit else ""
    _draw_paper(paper, plot, confidence)
    paper.set(title=f"Probability plot: {family}", xlabel=f"Time{suffix}", ylabel="Failed")
    both = [*plot.times, *plot.expected_times] or [0.0, 1.0]
    quantiles.plot([min(both), max(both)], [min(both), max(both)], color=ACCENT)
    quantiles.plot(plot.expected_times, plot.times, "o", color=INK, markersize=3)
    quantiles.set(title="Q-Q plot", xlabel=f"Fitted time{suffix}", ylabel=f"Observed time{suffix}")
    if min(both) > 0 and max(both) > 50 * min(both):
        log_axis(quantiles, "x", sparse=True)
        log_axis(quantiles, "y")
    else:
        quantiles.locator_params(nbins=4)


def _draw_paper(axes: Axes, plot: PaperPlot, confidence: float) -> None:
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
    gap, ticks = (plot.line_heights[-1] - plot.line_heights[0]) / 11, dict[float, str]()
    for height, share in zip(plot.tick_heights[::-1], plot.tick_percents[::-1], strict=True):
        if all(abs(height - other) > gap for other in ticks):
            ticks[height] = f"{share:g}%"
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.legend(loc="lower right", fontsize=7.5)


def draw_distribution(figure: Figure, member: Distribution) -> None:
    figure.set_size_inches(7, 5)
    figure.suptitle(distribution_text(member))
    first, last = member.quantile([0.001, 0.995])
    skewed = first > 0 and last > 30 * member.quantile(0.5)
    if skewed:
        times = np.geomspace(member.quantile(0.01), last, 400)
    else:
        times = np.linspace(max(first - (last - first) / 20, 0.0), last, 401)
    curves = {
        "Density": member.pdf,
        "Failed by then (CDF)": member.cdf,
        "Reliability": member.reliability,
        "Hazard": member.hazard,
    }
    panels = figure.subplots(2, 2).flat
    for axes, (title, function) in zip(panels, curves.items(), strict=True):
        axes.plot(times, function(times), color=ACCENT)
        axes.set(title=title, xlabel="Time")
        axes.set_ylim(bottom=0)
        if skewed:
            log_axis(axes, "x", sparse=True)
    for axes in figure.axes[1:3]:
        percent_axis(axes, "y")
