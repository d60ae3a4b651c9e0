"""The log-likelihood of censored samples."""

from collections.abc import Callable

import numpy as np

from qcplan.lifetimes.batch import Batch
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array, floats, weighted_sum

# Working arrays of this many numbers stay in the processor's cache.
_BLOCK = 100_000
# Below this relative change, the difference of two reliabilities has lost too many digits.
_NARROW = 1e-3


def log_likelihood(member: Distribution, data: Batch) -> Array:
    """For parameters shaped (samples, m, 1), the m log-likelihoods of each sample."""

    def log_interval(start: Array, end: Array) -> Array:
        # A start of 0 is left censoring, which takes in any weight on negative lives.
        entered = np.where(start > 0, member.log_reliability(start), 0.0)
        used = entered - member.log_reliability(end)
        result = floats(entered + np.log(-np.expm1(-used)))
        if (end - start < _NARROW * end).any():
            narrow = used < _NARROW * np.minimum(-entered, 1.0)
            return np.where(narrow, _log_integral(member, start, end), result)
        return result

    with np.errstate(all="ignore"):
        return floats(
            total(member, member.log_pdf, data.failure_counts, data.failure_times)
            + total(member, member.log_reliability, data.survivor_counts, data.survivor_times)
            + total(
                member, log_interval, data.interval_counts, data.interval_starts, data.interval_ends
            )
        )


def _log_integral(member: Distribution, start: Array, end: Array) -> Array:
    """Of the density, by Gauss's two-point rule."""
    half = (end - start) / 2
    left, right = (member.log_pdf(start + half * (1 + side / np.sqrt(3))) for side in (-1, 1))
    return floats(np.logaddexp(left, right) + np.log(half))


def total(
    member: Distribution, term: Callable[..., Array], weights: Array, *columns: Array
) -> Array | float:
    """The weighted sum of `term` over each sample's columns, a block of them at a time."""
    members = max(np.size(value) for value in member.params.values())
    step = max(32, _BLOCK // members)
    result: Array | float = 0.0
    for first in range(0, weights.shape[1], step):
        block = np.s_[:, None, first : first + step]
        result = result + weighted_sum(weights[block], term(*(c[block] for c in columns)))
    return result


def rows_of(data: Batch, rows: Array) -> Batch:
    """These rows of a batch. A single sample broadcasts, and needs no copies."""
    return data if len(data) == 1 else data[rows]
