"""New samples from a fitted distribution, censored in the way that the real one was."""

from collections.abc import Callable

import numpy as np

from qcplan.fitting.diagnostics.empirical import schedule
from qcplan.fitting.diagnostics.positions import at_risk
from qcplan.guards import limits
from qcplan.guards.errors import FitError
from qcplan.lifetimes.batch import Batch, right_censored, width
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array

Resampler = Callable[[int, np.random.Generator], Batch]
# Resamples may hold this many times the failures seen, plus some. More would fill the memory.
_MOST_TIMES, _SPARE_FAILURES = 10, 100


def resampler(member: Distribution, data: Batch) -> Resampler:
    """Return a function that draws new samples.

    Raise FitError if the censoring cannot be repeated.
    """
    if data.interval_counts.any():
        times = schedule(data)
        if times is None or len(times) > limits.BOOTSTRAP_FAILURES:
            raise FitError("the units were not all inspected on one schedule that can be repeated")
        return _inspected(member, data, times)
    if max(data.failures[0], width(data)) > limits.BOOTSTRAP_FAILURES:
        raise FitError(
            f"the bootstrap takes {limits.BOOTSTRAP_FAILURES:,} failures or rows at most"
        )
    if np.isin(data.survivor_times, data.failure_times).all():
        return _stopped_by_count(member, data)
    return _stopped_by_time(member, data)


def _stopped_by_count(member: Distribution, data: Batch) -> Resampler:
    """Resample a complete, Type II or progressive test, in which units leave only at a failure."""
    _, (counts,), (running,) = at_risk(data)
    repeats = counts.astype(int)
    within_tie = np.arange(repeats.sum()) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    running = np.repeat(running, repeats) - within_tie
    removed = running - 1 - np.r_[running[1:], 0]

    def draw(size: int, rng: np.random.Generator) -> Batch:
        hazards = np.cumsum(rng.exponential(size=(size, len(running))) / running, axis=1)
        times = member.quantile(-np.expm1(-hazards))
        leaving = np.tile(removed[removed > 0], (size, 1))
        return right_censored(times, None, times[:, removed > 0], leaving)

    return draw


def _planned_stops(failures: Array, failed: Array, data: Batch) -> tuple[Array, Array]:
    """Estimate when units were due to leave the test.

    This is the product-limit estimate with failures and survivors exchanged.
    """
    leaving = right_censored(
        np.nextafter(data.survivor_times, np.inf), data.survivor_counts, failures, failed
    )
    (stops,), (counts,), (running,) = at_risk(leaving)
    staying = np.r_[1.0, np.cumprod(1 - counts / running), 0.0]
    stops, row = np.unique(np.r_[np.nextafter(stops, 0), np.inf], return_inverse=True)
    shares = np.bincount(row, -np.diff(staying))
    return stops[shares > 0], shares[shares > 0] / shares.sum()


def _stopped_by_time(member: Distribution, data: Batch) -> Resampler:
    stops, shares = _planned_stops(data.failure_times, data.failure_counts, data)
    failing = member.cdf(stops)
    if not data.units[0] * (shares @ failing) <= _MOST_TIMES * (data.failures[0] + _SPARE_FAILURES):
        raise FitError("the fitted distribution predicts far more failures than there were")

    def draw(size: int, rng: np.random.Generator) -> Batch:
        due = rng.multinomial(int(data.units[0]), shares, size)
        failed = rng.binomial(due, failing)
        counts = np.arange(max(failed.sum(axis=1).max(), 1)) < failed.sum(axis=1)[:, None]
        ceilings = np.full(counts.shape, failing.min())
        ceilings[counts] = np.repeat(np.tile(failing, size), failed.ravel())
        times = member.quantile(ceilings * (1 - rng.random(counts.shape)))
        finite = stops < np.inf
        survivors = (due - failed)[:, finite].astype(float)
        return right_censored(
            times, counts.astype(float), np.tile(stops[finite], (size, 1)), survivors
        )

    return draw


def _inspected(member: Distribution, data: Batch, times: Array) -> Resampler:
    stops, shares = _planned_stops(data.interval_ends, data.interval_counts, data)
    due = np.bincount(np.minimum(np.searchsorted(times, stops), len(times) - 1), shares, len(times))
    remaining = np.cumsum(due[::-1])[::-1]
    withdrawal = np.divide(due, remaining, out=np.ones(len(due)), where=remaining > 0)
    chances = np.nan_to_num(-np.expm1(np.diff(np.r_[0, member.log_reliability(times[1:])])), nan=1)

    def draw(size: int, rng: np.random.Generator) -> Batch:
        running = rng.binomial(int(data.units[0]), 1 - withdrawal[0], size)
        failed, left = np.zeros((2, size, len(chances)))
        for step, chance in enumerate(chances):
            failed[:, step] = lost = rng.binomial(running, chance)
            left[:, step] = gone = rng.binomial(running - lost, withdrawal[step + 1])
            running = running - lost - gone
        starts, ends = (np.tile(side, (size, 1)) for side in (times[:-1], times[1:]))
        none = np.empty((size, 0))
        return Batch(none, none, ends, left, starts, ends, failed)

    return draw
