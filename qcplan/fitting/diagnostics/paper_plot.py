"""A probability plot as plain numbers, so that a plan file can redraw it without the plugin."""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma

from qcplan.fitting.condense import condensed
from qcplan.fitting.diagnostics.empirical import steps
from qcplan.fitting.diagnostics.positions import positions
from qcplan.fitting.diagnostics.residuals import seen_from_new
from qcplan.fitting.result import Fit
from qcplan.fitting.screening import earliest
from qcplan.guards.errors import FitError
from qcplan.lifetimes.batch import Batch, with_times
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.parameters import Paper
from qcplan.numerics.arrays import Array

# More points than this only overlap. Fewer points on the line would show corners in it.
_MOST_POINTS, _LINE_POINTS = 200, 25
# The paper always shows this fraction failed, and at most this multiple of the greatest seen.
_LEAST_SHOWN, _MOST_BEYOND = 0.1, 10
# Turnbull's iteration leaves a small remainder in place of zero. Less than this share of a unit
# counts as none.
_LEAST_OF_A_UNIT = 0.01
# JSON has no infinity.
_LARGEST = 1e300
_FALLBACK = Paper(lambda p: np.log(-np.log1p(-p)), log_time=True)
_PERCENTS = [1e-4, 1e-3, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 30, 50, 70, 90, 95, 99, 99.9, 99.99]

Numbers = tuple[float, ...]


@dataclass(frozen=True)
class PaperPlot:
    """A probability plot. Heights are on the family's paper, or else on extreme-value paper."""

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


def paper_of(member: Distribution) -> Paper:
    return member.paper or Paper(_FALLBACK.probability, log_time=earliest(member) >= 0)


def tick_percents(low: float, high: float) -> Array:
    return np.array([share for share in _PERCENTS if low <= share / 100 <= high])


def paper_plot(fit: Fit) -> PaperPlot:
    """Compute a fit's probability plot. Under a stress law, times are those at the use stress."""
    if fit.distribution.unknown or not fit.sample.failures:
        raise FitError("No unit failed, so there is nothing to plot. Leave out `plot`.")
    member, paper = fit.distribution, paper_of(fit.distribution)
    times, fractions = plotted_points(member, fit.inference.in_use)
    # The line runs a little beyond the points, but not far above a few early failures.
    low = fractions.min(initial=_LEAST_SHOWN / 2) / 2
    high = max((1 + fractions.max(initial=0)) / 2, 0.5)
    high = min(high, max(_MOST_BEYOND * fractions.max(initial=_LEAST_SHOWN), _LEAST_SHOWN))
    levels = 1 / (1 + np.geomspace(1 / low - 1, 1 / high - 1, _LINE_POINTS))
    # A time that has underflowed to 0 has no place on a log axis.
    levels = levels[(member.quantile(levels) > 0) | (not paper.log_time)]
    band = np.transpose(fit.b_life(100 * levels)[1:])
    band = band if np.isfinite(band).all() else band[:0]
    ticks = tick_percents(low, high)
    columns = (
        *(times, paper.probability(fractions), member.quantile(fractions)),
        *(member.quantile(levels), paper.probability(levels), *band.T),
        *(ticks, paper.probability(ticks / 100)),
    )
    return PaperPlot(paper.log_time, *(_numbers(column) for column in columns))


def _numbers(values: Array) -> Numbers:
    return tuple(float(f"{value:.7g}") for value in np.clip(values, -_LARGEST, _LARGEST))


def plotted_points(member: Distribution, data: Batch, factor: float = 1.0) -> tuple[Array, Array]:
    """Return the failure times, each multiplied by `factor`, and the fraction failed by then."""
    data = with_times(data, lambda times, _: times * factor)
    if data.interval_counts.any():
        shown = steps(seen_from_new(member, condensed(data, member)))
        times, fractions = shown.times[0], shown.fractions[0]
        final = np.diff(times, append=np.inf) > 0
        times, fractions = times[final], fractions[final]
    elif data.entries is not None:
        times, fractions = _after_late_entry(member, data, np.concatenate(data.entries, axis=1)[0])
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
    inside = np.minimum(fractions, 1 - fractions) > _LEAST_OF_A_UNIT / data.units[0]
    drawn = inside & ((times > 0) | (not paper_of(member).log_time))
    return times[drawn], fractions[drawn]


def _after_late_entry(member: Distribution, data: Batch, entries: Array) -> tuple[Array, Array]:
    """The middle of each step of the Nelson-Aalen hazard, among the units then under observation.

    Over ages at which there were none, as before the first entry, the fit supplies the hazard.
    """
    counts = np.r_[data.failure_counts[0], data.survivor_counts[0]]
    exits = np.r_[data.failure_times[0], data.survivor_times[0]]
    # A unit that enters and fails at once was still at risk.
    entries = np.minimum(entries, np.nextafter(exits, -np.inf))
    ages, row = np.unique(np.r_[entries, exits], return_inverse=True)
    failed = np.bincount(
        row[len(counts) :][: data.failure_times.size], data.failure_counts[0], len(ages)
    )
    running = np.r_[0, np.cumsum(np.bincount(row, np.r_[counts, -counts]))[:-1]]
    unseen = np.where(running == 0, np.diff(-member.log_reliability(ages), prepend=0), 0.0)
    step = digamma(running + 1) - digamma(running + 1 - failed)
    hazard = np.cumsum(step + unseen) - step / 2
    return ages[failed > 0], -np.expm1(-hazard[failed > 0])
