"""Replace a large sample by a small one whose likelihood has almost the same shape."""

import numpy as np

from qcplan.fitting import screening
from qcplan.fitting.threshold import threshold_names
from qcplan.lifetimes.batch import Batch, ByKind, counts_of, first_seen_failed, width
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array

WIDEST = 2_500
# These are the numbers of bins along a column: fine if the rows have one column, and coarse if they
# have more, since that makes far more cells.
_FINE_BINS, _COARSE_BINS = 300, 40
# This many of the times are enough to place the bins.
_TIMES_FOR_EDGES = 20_000


def condensed(data: Batch, known: Distribution, widest: int = WIDEST) -> Batch:
    """Merge the neighbouring rows of a single large sample. Return any other batch unchanged."""
    if len(data) != 1 or width(data) <= widest:
        return data
    earliest = screening.earliest(known) if data.stresses is None else 0.0
    if threshold_names(known):
        earliest = first_seen_failed(data)[0]
    extras = [columns for columns in (data.entries, data.stresses) if columns]
    times = [data.failure_times], [data.survivor_times], [data.interval_starts, data.interval_ends]
    merged: list[Array] = []
    merged_extras = []
    for kind, counts in enumerate(counts_of(data)):
        columns = [column[0] for column in (*times[kind], *(extra[kind] for extra in extras))]
        *columns, totals = (
            c[None] for c in _merge(counts[0], columns, earliest, bool(data.stresses))
        )
        merged += [*columns[: len(times[kind])], totals]
        merged_extras.append(columns[len(times[kind]) :])
    by_kind: list[ByKind] = [*zip(*merged_extras, strict=True)]
    entries, stresses = data.entries and by_kind[0], data.stresses and by_kind[-1]
    return Batch(*merged, entries=entries, stresses=stresses)


def _merge(counts: Array, columns: list[Array], earliest: float, stressed: bool) -> list[Array]:
    """Merge rows into bins. If the rows are `stressed`, their last column is the stress."""
    bins = _FINE_BINS if len(columns) == 1 else _COARSE_BINS
    if len(counts) <= 2 * bins:
        return [*columns, counts]
    cell = np.zeros(len(counts), dtype=np.int64)
    for index, values in enumerate(columns):
        if stressed and index == len(columns) - 1:
            edges = np.linspace(values.min(), values.max(), bins)
        else:
            edges = _edges(values, earliest, bins)
        cell = cell * (len(edges) + 1) + np.searchsorted(edges, values)
    if len(columns) > 2:
        cell = np.unique(cell, return_inverse=True)[1]
    totals = np.bincount(cell, counts)
    used = totals > 0
    return [*(np.bincount(cell, counts * t)[used] / totals[used] for t in columns), totals[used]]


def _edges(times: Array, earliest: float, bins: int) -> Array:
    """Return bins that are narrow in both count and log time, so that sparse tails stay sharp."""
    origin = max(earliest, 0.0)
    ages = times[times > origin] - origin
    if not len(ages):
        return np.array([origin])
    by_count = np.quantile(ages[:: max(1, len(ages) // _TIMES_FOR_EDGES)], np.linspace(0, 1, bins))
    by_time = np.geomspace(ages.min(), ages.max(), bins)
    return np.unique(np.concatenate([[0.0], by_count, by_time]) + origin)
