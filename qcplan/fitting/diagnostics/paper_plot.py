"""A probability plot as plain numbers, so that a plan file can redraw it without the plugin."""

from dataclasses import dataclass

import numpy as np

from qcplan.errors import FitError
from qcplan.fitting.diagnostics.empirical import steps
from qcplan.fitting.diagnostics.positions import positions
from qcplan.fitting.result import Fit
from qcplan.fitting.screening import earliest
from qcplan.lifetimes.parameters import Paper
from qcplan.numerics.arrays import Array

_MOST_POINTS = 200
_FALLBACK = Paper(lambda p: np.log(-np.log1p(-p)), log_time=True)
_PERCENTS = [1e-4, 1e-3, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 30, 50, 70, 90, 95, 99, 99.9, 99.99]

Numbers = tuple[float, ...]


@dataclass(frozen=True)
class PaperPlot:
    """Heights are on the family's probability paper, or on extreme-value paper if it has none."""

    log_time: bool
    times: Numbers
    heights: Numbers
    expected_times: Numbers
    """The fitted quantile for each point: the other axis of a Q-Q plot."""
    line_times: Numbers
    line_heights: Numbers
    band_low: Numbers
    """Limits on the time at each of `line_heights`; empty where there are none."""
    band_high: Numbers
    tick_percents: Numbers
    tick_heights: Numbers


def paper_plot(fit: Fit) -> PaperPlot:
    if fit.distribution.unknown or not fit.sample.failures:
        raise FitError("No unit failed, so there is nothing to plot. Leave out `plot`.")
    member = fit.distribution
    paper = member.paper or Paper(_FALLBACK.probability, log_time=earliest(member) >= 0)
    times, fractions = _points(fit)
    shown = (fractions > 0) & (fractions < 1) & ((times > 0) | (not paper.log_time))
    times, fractions = times[shown], fractions[shown]
    low = fractions.min(initial=0.05) / 2
    high = max(1 - (1 - fractions.max(initial=0)) / 2, 0.5)
    high = min(high, max(10 * fractions.max(initial=0.1), 0.1))
    levels = 1 / (1 + np.exp(-np.linspace(np.log(low / (1 - low)), np.log(high / (1 - high)), 25)))
    # A time that has underflowed to 0 has no place on a log axis.
    levels = levels[(member.quantile(levels) > 0) | (not paper.log_time)]
    band = np.array([fit.b_life(100 * level)[1:] for level in levels], dtype=float).reshape(-1, 2)
    band = band if np.isfinite(band).all() else band[:0]
    ticks = np.array([share for share in _PERCENTS if low <= share / 100 <= high])
    columns = (
        *(times, paper.probability(fractions), member.quantile(fractions)),
        *(member.quantile(levels), paper.probability(levels), *band.T),
        *(ticks, paper.probability(ticks / 100)),
    )
    return PaperPlot(paper.log_time, *(_numbers(column) for column in columns))


def _numbers(values: Array) -> Numbers:
    return tuple(float(f"{value:.7g}") for value in np.clip(values, -1e300, 1e300))


def _points(fit: Fit) -> tuple[Array, Array]:
    data = fit.inference.problem.data
    if data.interval_counts.any():
        shown = steps(fit.inference.surface.data)
        times, fractions = shown.times[0], shown.fractions[0]
        final = np.diff(times, append=np.inf) > 0
        times, fractions = times[final], fractions[final]
    else:
        ranked = positions(data)
        times, fractions = ranked.times[0], ranked.median_ranks[0]
    if len(times) > _MOST_POINTS:
        # Even in log odds, which keeps the tails, where a wrong family shows.
        reach = np.log(len(times))
        picks = np.unique(
            (len(times) / (1 + np.exp(np.linspace(-reach, reach, _MOST_POINTS)))).astype(int)
        )
        times, fractions = times[picks], fractions[picks]
    return times, fractions
