"""Find the member of a family that scores best on each sample."""

import numpy as np

from qcplan.fitting.space import Space
from qcplan.fitting.starts import candidates, landmarks
from qcplan.lifetimes.batch import Batch
from qcplan.numerics.arrays import Array
from qcplan.numerics.newton import Objective, Peaks, maximise

_RETRIES_AT_ONCE = 64


def search(space: Space, data: Batch, objective: Objective) -> Peaks:
    """Climb from a few quick guesses, then from a wide grid for the samples that need it."""
    marks = landmarks(data)
    rows = np.arange(len(data))
    if len(data) == 1:
        peaks = _climb(space, objective, candidates(space, marks, thorough=True), rows, tries=3)
        return _polished(space, objective, peaks) if space.size > 2 else peaks
    # With one unknown the wide grid is cheap, and least squares can have a second, lower peak.
    peaks = _climb(space, objective, candidates(space, marks, space.size == 1), rows, tries=1)
    failed = np.flatnonzero(~peaks.found)
    for first in range(0, len(failed), _RETRIES_AT_ONCE):
        rows = failed[first : first + _RETRIES_AT_ONCE]
        again = _climb(space, objective, candidates(space, marks[rows], thorough=True), rows, 3)
        peaks.point[rows], peaks.value[rows] = again.point, again.value
        peaks.basis[rows] = again.basis
    return peaks


def _polished(space: Space, objective: Objective, peaks: Peaks) -> Peaks:
    """Two shapes make a bent ridge, on which differences over the usual step stop short."""
    if not peaks.found.all():
        return peaks
    highest = start = float(peaks.value[0])

    def watched(points: Array, rows: Array) -> Array:
        nonlocal highest
        values = objective(points, rows)
        highest = values.max(initial=highest, where=np.isfinite(values))
        return values

    finer = maximise(watched, peaks.point, peaks.basis, step=space.step / 10, iterations=400)
    # Noise alone can defeat so short a step. That is no reason to doubt the first peak.
    climbed = highest - start > 1e-7 * max(1.0, abs(start))
    return finer if finer.found.all() or climbed else peaks


def best_of(objective: Objective, points: Array, rows: Array, count: int = 1) -> Array:
    """The `count` best of each row's points, best first."""
    values = objective(points, rows)
    order = np.argsort(np.where(np.isfinite(values), -values, np.inf), axis=1)[:, :count]
    return np.take_along_axis(points, order[..., None], axis=1)


def _climb(space: Space, objective: Objective, points: Array, rows: Array, tries: int) -> Peaks:
    starts = best_of(objective, points, rows, tries)
    tries = starts.shape[1]
    starts, owners = starts.reshape(-1, space.size), np.repeat(rows, tries)
    peaks = maximise(
        lambda at, which: objective(at, owners[which]),
        starts,
        space.first_basis(starts),
        step=space.step,
    )
    values = np.nan_to_num(peaks.value, nan=-np.inf).reshape(-1, tries)
    best = values.argmax(axis=1) + tries * np.arange(len(rows))
    return Peaks(peaks.point[best], peaks.value[best], peaks.basis[best])
