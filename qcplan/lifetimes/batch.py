"""Many samples side by side, so that an estimator fits them in one array operation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array

ByKind: TypeAlias = tuple[Array, Array, Array]
"""A value for each failure, each survivor and each interval of a batch."""


@dataclass(frozen=True, eq=False)
class Batch:
    """Several samples of lifetimes, one to a row, as an estimator receives them.

    The times in a row are in no particular order. A shorter sample is padded with counts of 0.
    `len(batch)` is the number of samples, and `batch[rows]` selects some of them.

    Parameters
    ----------
    failure_times, failure_counts : array
        The exact times of failure, and how many units failed at each.
    survivor_times, survivor_counts : array
        The times at which units were last seen working, and how many units at each.
    interval_starts, interval_ends, interval_counts : array
        The failures that are known only to lie between two inspections.
    entries, stresses : tuple of three arrays, optional
        A value for each failure, each survivor and each interval. See the attributes.

    Examples
    --------
    >>> import numpy as np
    >>> none = np.empty((1, 0))
    >>> failed, survived = np.array([[120.0, 340.0]]), np.array([[500.0]])
    >>> batch = Batch(failed, np.ones((1, 2)), survived, np.array([[8.0]]), none, none, none)
    >>> batch.failures, batch.units
    (array([2.]), array([10.]))
    """

    failure_times: Array
    failure_counts: Array
    survivor_times: Array
    survivor_counts: Array
    interval_starts: Array
    """Failures known only to an interval. A start of 0 means "before the first inspection"."""
    interval_ends: Array
    interval_counts: Array
    _: KW_ONLY
    entries: ByKind | None = None
    """The ages at which units came under observation. None if all were seen from new."""
    stresses: ByKind | None = None
    """Under a stress law, an hour on test counts as exp(slope * this value) hours of use."""

    def __len__(self) -> int:
        return len(self.failure_times)

    def __getitem__(self, rows: Any) -> Batch:
        return of_kinds(self, lambda column, _: column[rows])

    @cached_property
    def failures(self) -> Array:
        """The number of failed units in each sample."""
        return np.asarray(self.failure_counts.sum(axis=1) + self.interval_counts.sum(axis=1))

    @cached_property
    def units(self) -> Array:
        return np.asarray(self.failures + self.survivor_counts.sum(axis=1))


def of_kinds(batch: Batch, change: Callable[[Array, int], Array]) -> Batch:
    """Return the batch with `change` applied to every column.

    `change` is also told the column's kind: 0 for failures, 1 for survivors and 2 for intervals.
    """
    return Batch(
        *(change(batch.failure_times, 0), change(batch.failure_counts, 0)),
        *(change(batch.survivor_times, 1), change(batch.survivor_counts, 1)),
        *(change(batch.interval_starts, 2), change(batch.interval_ends, 2)),
        change(batch.interval_counts, 2),
        entries=_each(batch.entries, change),
        stresses=_each(batch.stresses, change),
    )


def _each(columns: ByKind | None, change: Callable[[Array, int], Array]) -> ByKind | None:
    return columns and (change(columns[0], 0), change(columns[1], 1), change(columns[2], 2))


def counts_of(batch: Batch) -> ByKind:
    return batch.failure_counts, batch.survivor_counts, batch.interval_counts


def width(batch: Batch) -> int:
    kinds = (batch.failure_times, batch.survivor_times, batch.interval_ends)
    return sum(times.shape[1] for times in kinds)


def splitter(sample: Sample) -> Callable[[Array], ByKind]:
    """Return a function that splits any column of the sample into its three kinds of row."""
    exact, survived = sample.start == sample.end, sample.end == np.inf
    failed, running, vague = (rows.nonzero()[0] for rows in (exact, survived, exact == survived))
    return lambda column: (column[failed][None], column[running][None], column[vague][None])


def batch_of(sample: Sample, stresses: Array | None = None) -> Batch:
    by_kind = splitter(sample)
    times, counts, ends = by_kind(sample.start), by_kind(sample.counts), by_kind(sample.end)
    return Batch(
        *(times[0], counts[0], times[1], counts[1], times[2], ends[2], counts[2]),
        entries=by_kind(sample.entry) if sample.entry is not None and sample.entry.any() else None,
        stresses=None if stresses is None else by_kind(stresses),
    )


def with_times(batch: Batch, change: Callable[[Array, int], Array]) -> Batch:
    """Return the batch with `change` applied to its times, as in `of_kinds`. The counts stay."""
    return replace(
        batch,
        failure_times=change(batch.failure_times, 0),
        survivor_times=change(batch.survivor_times, 1),
        interval_starts=change(batch.interval_starts, 2),
        interval_ends=change(batch.interval_ends, 2),
        entries=_each(batch.entries, change),
    )


def at_stress(batch: Batch, slope: float, stress: float = 0.0) -> Batch:
    """Convert all times to one stress, which by default is the stress of use."""
    if (stresses := batch.stresses) is None:
        return batch
    moved = with_times(batch, lambda t, kind: t * np.exp(slope * (stresses[kind] - stress)))
    return replace(moved, stresses=None)


def right_censored(
    failure_times: Array,
    failure_counts: Array | None = None,
    survivor_times: Array | None = None,
    survivor_counts: Array | None = None,
) -> Batch:
    """Build a batch without intervals, from arrays that hold one sample in each row."""
    empty = np.empty((len(failure_times), 0))
    return Batch(
        failure_times,
        np.ones(failure_times.shape) if failure_counts is None else failure_counts,
        empty if survivor_times is None else survivor_times,
        empty if survivor_counts is None else survivor_counts,
        empty,
        empty,
        empty,
    )


def latest(times: Array, counts: Array) -> Array:
    """Return each row's greatest time that is not padding, or -inf if it has none."""
    if not times.size:
        return np.full(len(times), -np.inf)
    real = times if counts.all() else np.where(counts > 0, times, -np.inf)
    return np.asarray(real.max(axis=1))


def soonest(times: Array, counts: Array) -> Array:
    if not times.size:
        return np.full(len(times), np.inf)
    real = times if counts.all() else np.where(counts > 0, times, np.inf)
    return np.asarray(real.min(axis=1))


def last_seen_working(batch: Batch) -> Array:
    exact = latest(batch.failure_times, batch.failure_counts)
    running = latest(batch.survivor_times, batch.survivor_counts)
    vague = latest(batch.interval_starts, batch.interval_counts)
    return np.asarray(np.maximum(np.maximum(exact, running), vague))


def first_seen_failed(batch: Batch) -> Array:
    exact = soonest(batch.failure_times, batch.failure_counts)
    return np.asarray(np.minimum(exact, soonest(batch.interval_ends, batch.interval_counts)))
