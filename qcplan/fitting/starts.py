"""Starting points for any family, in any time unit."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from qcplan.fitting.space import SLOPE, Space
from qcplan.lifetimes.batch import Batch, at_stress, first_seen_failed, last_seen_working
from qcplan.lifetimes.matching import failing_by
from qcplan.lifetimes.parameters import Parameter, is_unbounded, to_line
from qcplan.numerics.arrays import Array

# Values to try for a positive shape. The `ge` needs the huge ones where lives are nearly equal.
_USUAL_SIZES = (0.4, 1.5, 5)
_OTHER_SIZES = (0.03, 0.12, 0.8, 2.7, 15, 60, 300, 1e4, 1e8, 1e16, 1e32, 1e64)
# Beyond this many shapes, the grid of all sizes is too large.
_MOST_SHAPES = 3
# The offsets are in log life per standard deviation of stress. Censoring makes the slope look
# flatter, so most guesses are steeper.
_SLOPE_OFFSETS = np.array([0.0, -0.5, 0.5, 1.5])


@dataclass(frozen=True)
class Landmarks:
    """Three rough points on each sample's CDF: the middle, the first and the last."""

    times: Array
    fractions: Array
    spread: Array
    stress: float = 0.0
    """Under a stress law, the stress at which the times hold."""
    slopes: tuple[float, ...] = ()
    """Guesses at that law's slope."""

    def __getitem__(self, rows: Array) -> "Landmarks":
        times, fractions, spread = self.times[rows], self.fractions[rows], self.spread[rows]
        return Landmarks(times, fractions, spread, self.stress, self.slopes)


def landmarks(data: Batch) -> Landmarks:
    if data.stresses is not None:
        return _landmarks_under_stress(data, np.r_[data.stresses[0][0], data.stresses[2][0]])
    midpoints = (data.interval_starts + data.interval_ends) / 2
    times = np.concatenate([data.failure_times, midpoints], axis=1)
    counts = np.concatenate([data.failure_counts, data.interval_counts], axis=1)
    failures, last = data.failures, last_seen_working(data)
    middle = np.where(failures > 0, (times * counts).sum(axis=1) / failures, last)
    spread = (np.abs(times - middle[:, None]) * counts).sum(axis=1) / failures

    def fraction_by(time: Array) -> Array:
        # Bernard's median rank, in which failures at that very time count as half.
        failed = (counts * (1 + np.sign(time[:, None] - times))).sum(axis=1) / 2
        running = (data.survivor_counts * (data.survivor_times >= time[:, None])).sum(axis=1)
        return np.asarray(np.maximum(failed + 0.2, 0.5) / (np.maximum(failures + running, 1) + 0.4))

    marks = [middle, np.minimum(first_seen_failed(data), middle), np.maximum(last, middle)]
    return Landmarks(
        np.stack(marks, axis=1),
        np.stack([fraction_by(time) for time in marks], axis=1),
        np.where(spread > 0, spread, middle / 3),
    )


def _landmarks_under_stress(data: Batch, stresses: Array) -> Landmarks:
    """Find landmarks at the failures' mean stress, by a line through the logs of their times."""
    counts = np.r_[data.failure_counts[0], data.interval_counts[0]]
    logs = np.log(np.r_[data.failure_times[0], (data.interval_starts + data.interval_ends)[0] / 2])
    centre = float(np.average(stresses, weights=counts))
    variance = np.average((stresses - centre) ** 2, weights=counts)
    slope = -np.average((stresses - centre) * logs, weights=counts) / variance
    guesses = slope + _SLOPE_OFFSETS / np.sqrt(variance)
    return replace(landmarks(at_stress(data, slope, centre)), stress=centre, slopes=(*guesses,))


def candidates(space: Space, marks: Landmarks, thorough: bool) -> Array:
    """Return starting points (samples, m, k): a grid of shapes, each fitted to the landmarks."""
    shapes = space.domains[: space.size - space.has_quality]
    choices = [_positions(item, marks, thorough and len(shapes) <= _MOST_SHAPES) for item in shapes]
    if space.threshold and space.threshold_axis is not None:
        choices[space.threshold_axis] = [*space.threshold.starts()]
    if shapes:
        grid = np.array([*product(*choices)]).transpose(2, 0, 1)
    else:
        grid = np.empty((len(marks.times), 1, 0))
    if not space.has_quality:
        return grid
    return through_landmarks(space, grid, marks, 3 if thorough else 1)


def through_landmarks(space: Space, shapes: Array, marks: Landmarks, count: int = 3) -> Array:
    """Complete points (samples, m, k - 1) with the quality that meets each landmark."""
    shapes = np.repeat(shapes, count, axis=1)
    repeats = shapes.shape[1] // count
    times, fractions = (np.tile(a[:, :count], repeats) for a in (marks.times, marks.fractions))
    if (slope := space.slope(shapes)) is not None:
        times = times * np.exp(slope * marks.stress)
    member = failing_by(space.member(shapes), times, fractions)
    quality = to_line(space.domains[-1], member.params[member.quality])
    return np.concatenate([shapes, np.broadcast_to(quality, times.shape)[..., None]], axis=-1)


def _positions(domain: Parameter, marks: Landmarks, thorough: bool) -> list[Array]:
    """List starting values that suit a pure number, a time and a rate. A parameter may be any."""
    middle, ones = marks.times[:, 0], np.ones(len(marks.times))
    if domain.name == SLOPE:
        return [slope * ones for slope in marks.slopes]
    if is_unbounded(domain):
        return [0 * ones, ones / 3, -ones / 3, middle, np.log(middle)]
    if math.isfinite(domain.high - domain.low):
        return [-2 * ones, 0 * ones, 2 * ones]
    sizes = [*_USUAL_SIZES]
    timed = [marks.spread]
    if thorough:
        sizes += _OTHER_SIZES
        timed += [1 / marks.spread, middle]
    sign = 1 if math.isfinite(domain.low) else -1
    return [sign * np.log(size) for size in (*np.outer(sizes, ones), *timed)]
