"""Many samples side by side, so that an estimator fits them in one array operation."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Batch:
    """One sample a row, in no particular order. Shorter samples are padded with counts of 0."""

    failure_times: Array
    failure_counts: Array
    survivor_times: Array
    survivor_counts: Array
    interval_starts: Array
    """Failures known only to an interval. A start of 0 means "before the first inspection"."""
    interval_ends: Array
    interval_counts: Array

    def __len__(self) -> int:
        return len(self.failure_times)

    def __getitem__(self, rows: Any) -> Batch:
        return Batch(*(getattr(self, field.name)[rows] for field in fields(self)))

    @cached_property
    def failures(self) -> Array:
        """The number of failed units in each sample."""
        return np.asarray(self.failure_counts.sum(axis=1) + self.interval_counts.sum(axis=1))

    @cached_property
    def units(self) -> Array:
        return np.asarray(self.failures + self.survivor_counts.sum(axis=1))


def width(batch: Batch) -> int:
    kinds = (batch.failure_times, batch.survivor_times, batch.interval_ends)
    return sum(times.shape[1] for times in kinds)


def batch_of(sample: Sample) -> Batch:
    exact, survived = sample.start == sample.end, sample.end == np.inf
    start, end, counts = sample.start, sample.end, sample.counts
    failed, running, vague = map(np.flatnonzero, (exact, survived, ~(exact | survived)))
    columns = (start[failed], counts[failed], start[running], counts[running])
    return Batch(*(c[None] for c in (*columns, start[vague], end[vague], counts[vague])))


def right_censored(
    failure_times: Array,
    failure_counts: Array | None = None,
    survivor_times: Array | None = None,
    survivor_counts: Array | None = None,
) -> Batch:
    """A batch without intervals, from arrays that hold one sample a row."""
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
    """Each row's greatest time that is not padding, or -inf."""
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
