"""A small sample whose likelihood has almost the shape of a large one's."""

import numpy as np

from qcplan.fitting import screening
from qcplan.lifetimes.batch import Batch, width
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array

WIDEST = 2_500


def condensed(data: Batch, known: Distribution) -> Batch:
    """A single large sample with neighbouring rows merged into their mean; any other as it is."""
    if len(data) != 1 or width(data) <= WIDEST:
        return data
    earliest = screening.earliest(known)
    failures = _merge(data.failure_counts[0], [data.failure_times[0]], earliest, 300)
    survivors = _merge(data.survivor_counts[0], [data.survivor_times[0]], earliest, 300)
    spans = [data.interval_starts[0], data.interval_ends[0]]
    intervals = _merge(data.interval_counts[0], spans, earliest, 40)
    return Batch(*(column[None] for column in (*failures, *survivors, *intervals)))


def _merge(counts: Array, columns: list[Array], earliest: float, bins: int) -> list[Array]:
    if len(counts) <= 2 * bins:
        return [*columns, counts]
    cell = np.zeros(len(counts), dtype=np.int64)
    for times in columns:
        edges = _edges(times, earliest, bins)
        cell = cell * (len(edges) + 1) + np.searchsorted(edges, times)
    totals = np.bincount(cell, counts)
    used = totals > 0
    return [*(np.bincount(cell, counts * t)[used] / totals[used] for t in columns), totals[used]]


def _edges(times: Array, earliest: float, bins: int) -> Array:
    """Bins that are narrow both in count and in log time, so that sparse tails stay sharp."""
    origin = max(earliest, 0.0)
    ages = times[times > origin] - origin
    if not len(ages):
        return np.array([origin])
    by_count = np.quantile(ages[:: max(1, len(ages) // 20_000)], np.linspace(0, 1, bins))
    by_time = np.geomspace(ages.min(), ages.max(), bins)
    return np.unique(np.concatenate([[0.0], by_count, by_time]) + origin)
