"""The one log-likelihood: censoring, late entry and stress are its terms."""

from collections.abc import Callable

import numpy as np

from qcplan.lifetimes.batch import Batch, counts_of
from qcplan.lifetimes.distribution import Distribution, overrides
from qcplan.numerics.arrays import Array, floats, weighted_sum

# Working arrays of this many numbers stay in the processor's cache.
_BLOCK = 100_000
# Shorter blocks of columns than this cost more in calls than they save.
_LEAST_COLUMNS = 32
# Below this relative change, the difference of two reliabilities has lost too many digits.
_NARROW = 1e-3
# Where a unit's cumulative hazard at entry is above this, what it adds later is lost in rounding.
_LARGEST_ENTRY_HAZARD = 1e7


def has_density(family: Distribution) -> bool:
    """Return whether the family has a formula for its density, and not only a CDF."""
    return overrides(family, "log_pdf") or overrides(family, "pdf")


def log_likelihood(
    member: Distribution,
    data: Batch,
    slope: Array | None = None,
    resolution: Callable[[Array], Array] | None = None,
) -> Array:
    """For parameters shaped (samples, m, 1), the m log-likelihoods of each sample.

    Data with stresses need the `slope` (samples, m) of their law. With `resolution`, the density
    is averaged over that long after each exact failure.
    """

    def log_density(t: Array) -> Array:
        if resolution is None:
            return floats(member.log_pdf(t))
        later = t + resolution(t)
        if has_density(member):
            return floats(member.log_pdf((t + later) / 2))
        before, after = member.log_reliability(t), member.log_reliability(later)
        return floats(before + np.log(-np.expm1(after - before) / (later - t)))

    def log_entered(age: Array) -> Array:
        # An age of 0 is no condition at all: it takes in any weight on negative lives.
        return np.where(age > 0, member.log_reliability(age), 0.0)

    def log_interval(start: Array, end: Array) -> Array:
        entered = log_entered(start)
        used = entered - member.log_reliability(end)
        result = floats(entered + np.log(-np.expm1(-used)))
        if (end - start < _NARROW * end).any():
            narrow = used < _NARROW * np.minimum(-entered, 1.0)
            return np.where(narrow, _log_integral(member, start, end), result)
        return result

    counts, stresses = counts_of(data), data.stresses

    def summed(term: Callable[..., Array], kind: int, *times: Array) -> Array | float:
        if stresses is None or slope is None:
            return total(member, term, counts[kind], *times)

        def in_use(stress: Array, *on_test: Array) -> Array:
            factor = np.exp(slope[..., None] * stress)
            return term(*(time * factor for time in on_test))

        return total(member, in_use, counts[kind], stresses[kind], *times)

    with np.errstate(all="ignore"):
        result = (
            summed(log_density, 0, data.failure_times)
            + summed(member.log_reliability, 1, data.survivor_times)
            + summed(log_interval, 2, data.interval_starts, data.interval_ends)
        )
        if stresses is not None and slope is not None:
            # A density is per unit of time on test.
            result = result + slope * weighted_sum(counts[0], stresses[0])[:, None]
        if data.entries is not None:
            entered = sum(summed(log_entered, kind, age) for kind, age in enumerate(data.entries))
            resolved = entered > -_LARGEST_ENTRY_HAZARD * data.units[:, None]
            result = np.where(resolved, result - entered, np.nan)
    return floats(result)


def _log_integral(member: Distribution, start: Array, end: Array) -> Array:
    """Return the log of the density's integral over an interval, by Gauss's two-point rule."""
    half = (end - start) / 2
    left, right = (member.log_pdf(start + half * (1 + side / np.sqrt(3))) for side in (-1, 1))
    return floats(np.logaddexp(left, right) + np.log(half))


def total(
    member: Distribution, term: Callable[..., Array], weights: Array, *columns: Array
) -> Array | float:
    """Return the weighted sum of `term` over each sample's columns, a block of them at a time."""
    result: Array | float = 0.0
    step = weights.shape[1] or 1
    if step > _LEAST_COLUMNS:
        step = max(_LEAST_COLUMNS, _BLOCK // max(map(np.size, member.params.values())))
    for first in range(0, weights.shape[1], step):
        block = np.s_[:, None, first : first + step]
        result = result + weighted_sum(weights[block], term(*(c[block] for c in columns)))
    return result


def rows_of(data: Batch, rows: Array) -> Batch:
    """Select these rows of a batch. A single sample broadcasts, and is not copied."""
    return data if len(data) == 1 else data[rows]
