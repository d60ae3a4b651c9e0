"""Each failure's rank among all units, by Johnson's adjustment for the survivors before it."""

from dataclasses import dataclass

import numpy as np

from qcplan.lifetimes.batch import Batch
from qcplan.numerics.arrays import Array

# Tied failures share one mean rank while they span less than this share of their rank.
_GRAIN = 0.002


@dataclass(frozen=True)
class Positions:
    """Failures in order of time, one sample a row. Padding has a count of 0."""

    times: Array
    ranks: Array
    counts: Array
    units: Array
    """Each sample's size, as a column."""

    @property
    def median_ranks(self) -> Array:
        """The median rank of each failure, by Bernard's approximation."""
        return np.asarray((self.ranks - 0.3) / (self.units + 0.4))


def at_risk(data: Batch) -> tuple[Array, Array, Array]:
    """Return the failure times in order, their counts, and the units running just before each."""
    size = data.failure_times.shape[1]
    if not data.survivor_counts.any() and (data.failure_counts == 1).all():
        running = np.broadcast_to(np.arange(size, 0.0, -1), data.failure_times.shape)
        return np.sort(data.failure_times, axis=1), data.failure_counts, running
    times = np.concatenate([data.failure_times, data.survivor_times], axis=1)
    # A stable sort keeps a failure ahead of a survivor of the same time.
    order = np.argsort(times, axis=1, kind="stable")
    counts = np.concatenate([data.failure_counts, data.survivor_counts], axis=1)
    counts = np.take_along_axis(counts, order, axis=1)
    running = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
    times, failed = np.take_along_axis(times, order, axis=1), order < size
    times, counts, running = (a[failed].reshape(len(data), size) for a in (times, counts, running))
    return times, counts, running


def positions(data: Batch) -> Positions:
    times, counts, running = at_risk(data)
    if counts.max(initial=0) > 1:
        times, counts, running = _side_by_side([*map(_split_ties, times, counts, running)])
    units = data.units[:, None]
    after = -(units + 1) * np.expm1(np.cumsum(np.log1p(-counts / (running + 1)), axis=1))
    before = np.concatenate([np.zeros_like(units), after[:, :-1]], axis=1)
    ranks = before + (units + 1 - before) / (running + 1) * (counts + 1) / 2
    return Positions(times, np.where(counts > 0, ranks, (units + 1) / 2), counts, units)


def _split_ties(times: Array, counts: Array, running: Array) -> tuple[Array, Array, Array]:
    """Cut rows into pieces that are single units near either end, and longer in between.

    A billion tied failures then cost some ten thousand pieces, and lose under 1e-6.
    """
    ends = np.cumsum(counts)
    steps = np.arange(np.log(max(ends[-1], 1)) / _GRAIN)
    graded = np.floor(np.exp(_GRAIN * steps))
    graded = graded[graded <= ends[-1] / 2 + 1]
    cuts = np.unique(np.concatenate([[0.0], ends, graded, ends[-1] - graded]))
    row = np.searchsorted(ends, cuts[1:])
    gone = cuts[:-1] - (ends - counts)[row]
    return times[row], np.diff(cuts), running[row] - gone


def _side_by_side(samples: list[tuple[Array, Array, Array]]) -> Array:
    table = np.zeros((3, len(samples), max(len(times) for times, _, _ in samples)))
    for row, columns in enumerate(samples):
        table[:, row, : len(columns[0])] = columns
    return table
