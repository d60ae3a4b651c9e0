"""Find the member of a family that scores best on each sample."""

import numpy as np

from qcplan.fitting.space import Space
from qcplan.fitting.starts import candidates, landmarks
from qcplan.lifetimes.batch import Batch
from qcplan.numerics.arrays import Array
from qcplan.numerics.newton import Objective, Peaks, maximise

# Bounds the memory that the wide grid takes.
_RETRIES_AT_ONCE = 64
# The best point of a grid can lie on a slope that leads to no peak.
_TRIES = 3
# A relative gain that is more than rounding noise.
_REAL_GAIN = 1e-7
# On a bent ridge, the step is this much shorter, and far more of them are needed.
_FINER, _FINE_ITERATIONS = 10, 400


def search(space: Space, data: Batch, objective: Objective, *, spikes: bool = False) -> Peaks:
    """Maximise the objective from a few quick guesses, and then from a wide grid if needed.

    `spikes` says that the objective is a likelihood, which may rise without limit at a threshold.
    """
    marks = landmarks(data)
    rows = np.arange(len(data))
    if space.threshold:
        return _search_with_threshold(
            space, objective, candidates(space, marks, len(data) == 1), spikes
        )
    if len(data) == 1:
        peaks = _climb(space, objective, candidates(space, marks, thorough=True), rows, _TRIES)
        return _polished(space, objective, peaks) if len(space.known.unknown) > 2 else peaks
    # With one unknown the wide grid is cheap, and least squares can have a second, lower peak.
    peaks = _climb(space, objective, candidates(space, marks, space.size == 1), rows, tries=1)
    failed = np.flatnonzero(~peaks.found)
    for first in range(0, len(failed), _RETRIES_AT_ONCE):
        rows = failed[first : first + _RETRIES_AT_ONCE]
        again = _climb(
            space, objective, candidates(space, marks[rows], thorough=True), rows, _TRIES
        )
        peaks.point[rows], peaks.value[rows] = again.point, again.value
        peaks.basis[rows] = again.basis
    return peaks


def _polished(space: Space, objective: Objective, peaks: Peaks) -> Peaks:
    """Search again with a shorter step.

    Two shapes make a bent ridge, on which the usual step stops short of the peak.
    """
    if not peaks.found.all():
        return peaks
    highest = start = float(peaks.value[0])

    def watched(points: Array, rows: Array) -> Array:
        nonlocal highest
        values = objective(points, rows)
        highest = values.max(initial=highest, where=np.isfinite(values))
        return values

    finer = maximise(
        watched, peaks.point, peaks.basis, step=space.step / _FINER, iterations=_FINE_ITERATIONS
    )
    # Noise alone can defeat so short a step. That is no reason to doubt the first peak.
    climbed = highest - start > _REAL_GAIN * max(1.0, abs(start))
    return finer if finer.found.all() or climbed else peaks


def best_of(objective: Objective, points: Array, rows: Array, count: int = 1) -> Array:
    """Return the `count` best of each row's points, best first."""
    values = objective(points, rows)
    order = np.argsort(np.where(np.isfinite(values), -values, np.inf), axis=1)[:, :count]
    return np.take_along_axis(points, order[..., None], axis=1)


def _climb(space: Space, objective: Objective, points: Array, rows: Array, tries: int) -> Peaks:
    starts = best_of(objective, points, rows, tries)
    return _highest(_climb_each(space, objective, starts, rows), len(rows))


def _climb_each(space: Space, objective: Objective, starts: Array, rows: Array) -> Peaks:
    """Maximise from each of the starts (rows, tries, k), and return every result."""
    starts, owners = starts.reshape(-1, space.size), np.repeat(rows, starts.shape[1])
    return maximise(
        lambda at, which: objective(at, owners[which]),
        starts,
        space.first_basis(starts),
        step=space.step,
    )


def _highest(peaks: Peaks, samples: int) -> Peaks:
    values = np.where(peaks.found, peaks.value, -np.inf).reshape(samples, -1)
    best = values.argmax(axis=1) + values.shape[1] * np.arange(samples)
    return Peaks(peaks.point[best], peaks.value[best], peaks.basis[best])


def _search_with_threshold(
    space: Space, objective: Objective, points: Array, spikes: bool
) -> Peaks:
    """Maximise from each starting threshold, since the best start often leads only to a spike.

    A density that is infinite at its start gives an infinite likelihood if it starts at the first
    failure. Such a spike is not an estimate.
    """
    assert space.threshold is not None
    rows, axis = np.arange(len(points)), space.threshold_axis
    groups = (points[:, points[0, :, axis] == start] for start in space.threshold.starts()[:, 0])
    starts = np.concatenate([best_of(objective, group, rows) for group in groups], axis=1)
    peaks = _climb_each(space, objective, starts, rows)
    if not space.threshold.folded:
        return _highest(peaks, len(rows))
    each = space.of(np.repeat(rows, starts.shape[1]))
    assert each.threshold is not None
    settled = each.threshold.settled(peaks.point[:, axis])
    # Where a search has crossed a fold an odd number of times, it sees a mirror image.
    peaks.basis[each.jacobian(peaks.point)[:, axis] < 0, axis] *= -1
    peaks.point[:, axis] = settled
    spike = spikes & (settled == 0) & each.threshold.has_spike(each.member(peaks.point))
    peaks.point[spike] = peaks.value[spike] = peaks.basis[spike] = np.nan
    return _highest(peaks, len(rows))
