"""The lots' scales as draws from one normal law, whose mean and deviation are integrated out.

A flat prior on each scale is exact only if stretching a lot's lives would stretch all its data.
A test that stops by the clock breaks that. Each lot then biases the shape by most of a failure,
and 20 small lots turn a risk of 10% into 70%. The other lots show where a scale is likely to
lie, and that removes the bias.

The integral is taken by expectation propagation (Minka, 2001). Each lot's likelihood is replaced
by the normal curve that gives its scale the same mean and variance, and those curves can be
integrated in closed form. Positions here are measured from the lots' mean, in standard errors.
"""

from dataclasses import dataclass

import numpy as np

from qcplan.fitting.lots.scales import LOG_CELLS, NODES, LotSet, Unknowns, log_of_sum
from qcplan.numerics.arrays import Array, floats

# The curves settle in two rounds. They need more if few lots have failures, or if lots are many.
_ROUNDS, _LOTS_FOR_A_ROUND = 2, 100
# The deviation's axis has this many nodes, times the root of the number of lots plus three.
_NODES_PER_ROOT = 3


@dataclass(frozen=True)
class Population:
    """The law of the lots' scales, with one value for each point along the last axis."""

    log_likelihood: Array
    variation: Array
    """The standard deviation of log life between lots."""
    positions: Array
    """Each lot's expected position, given the other lots too.

    A small lot's own estimate is mostly chance, and would make the lots seem far apart.
    """


@dataclass(frozen=True)
class _Curves:
    """Each lot's stand-in likelihood, exp(slope x - bend x² / 2), as arrays (lots, points)."""

    slope: Array
    bend: Array

    def log_averages(self, mean: Array, sd: Array) -> Array:
        """Return the log of each curve's average over a normal law."""
        widening = 1 + self.bend * sd**2
        rise = 2 * self.slope * mean + (self.slope * sd) ** 2 - self.bend * mean**2
        return floats((rise / widening - np.log(widening)) / 2)

    def integrated(self, axis: Array) -> tuple[Array, Array, Array]:
        """Integrate over the mean and the deviation. Return the log, and their typical values.

        The prior is flat in the mean, and in `axis`, which is asinh of the deviation and has the
        shape (points, nodes). So it is flat near 0, and flat in the log far from it.
        """
        slope, bend, variance = self.slope[..., None], self.bend[..., None], np.sinh(axis) ** 2
        kept = 1 / (1 + bend * variance)
        total_slope, total_bend = (slope * kept).sum(axis=0), (bend * kept).sum(axis=0)
        logs = (slope**2 * variance * kept + np.log(kept)).sum(axis=0)
        logs = (logs + total_slope**2 / total_bend - np.log(total_bend / (2 * np.pi))) / 2
        total = log_of_sum(logs)
        weights = np.exp(logs - total[:, None])
        mean, middle = ((weights * x).sum(axis=1) for x in (total_slope / total_bend, axis))
        return total + np.log(axis[:, 1] - axis[:, 0]), mean, np.sinh(middle)


def population(lots: LotSet, unknowns: Unknowns) -> Population:
    """Fit the law of the lots' scales at each point. A lot with no failure counts too."""
    own, scaled = lots.scales(unknowns), lots.has_scale
    centre = own.positions[scaled].mean(axis=0)
    unit = np.mean(own.errors[scaled] ** -2, axis=0) ** -0.5
    known = scaled[:, None] | np.isfinite(own.positions + own.errors)
    peaks = np.where(known, (own.positions - centre) / unit, 0.0)
    bend = np.where(known, (unit / own.errors) ** 2, 0.0)
    curves, axis = _Curves(bend * peaks, bend), _deviation_axis(peaks[scaled], len(scaled))
    log_total, mean, sd = curves.integrated(axis)
    # The count depends on the data alone, so that the result is smooth in the shapes.
    more = np.log2(len(scaled) / scaled.sum()) + len(scaled) / _LOTS_FOR_A_ROUND
    for _ in range(_ROUNDS + int(more)):
        widening = 1 + curves.bend * sd**2
        middle, width = (mean + curves.slope * sd**2) / widening, sd / np.sqrt(widening)
        nodes = middle[..., None] + width[..., None] * NODES
        logs = lots.log_likelihood(unknowns, centre[:, None] + unit[:, None] * nodes)
        logs += LOG_CELLS - ((nodes - mean[:, None]) / sd[:, None]) ** 2 / 2
        sums = log_of_sum(logs)
        weights = np.exp(logs - sums[..., None])
        shift = weights @ NODES
        expected, variance = middle + width * shift, width**2 * (weights @ NODES**2 - shift**2)
        bend = np.maximum(1 / variance - 1 / sd**2, 0.0)
        curves = _Curves((expected - mean) / sd**2 + expected * bend, bend)
        # The curves give only the change from here, where each lot's true average is known.
        misses = sums - np.log(2 * np.pi * widening) / 2 - curves.log_averages(mean, sd)
        log_total, mean, sd = curves.integrated(axis)
    log_life = unit * own.log_life_rates[scaled].mean(axis=0)
    log_likelihood = log_total + misses.sum(axis=0) + np.log(log_life)
    return Population(log_likelihood, sd * log_life, centre + unit * expected)


def _deviation_axis(peaks: Array, lots: int) -> Array:
    """Return even nodes (points, nodes) that reach well beyond the scatter of the lots' peaks."""
    end = np.arcsinh(np.sqrt(1 + peaks.var(axis=0))) + 1 + 5 / np.sqrt(len(peaks))
    count = int(_NODES_PER_ROOT * (np.sqrt(lots) + 3))
    return floats(end[:, None] * (np.arange(count) + 0.5) / count)
