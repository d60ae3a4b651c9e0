"""The Weibull's maximum likelihood, from its one monotone equation in the shape."""

import numpy as np

from qcplan.plugin import Array, Estimates, Problem
from qcplan_distributions._conjugate import closed_form_mle

# A sample this wide starts from the answer for a slice of itself, which saves whole passes.
_WIDE = 50_000
# That slice takes every so many rows: a prime, so as not to fall in step with the data.
_EVERY = 37
# The smallest positive float, about.
_TINY = 1e-320
# The first guess at the shape, over the failures' mean distance below the longest log time.
_FIRST_GUESS = 1.5
# After a relative step below the first value, only rounding error is left. A step below the second
# cannot overshoot.
_CONVERGED, _SAFE = 1e-8, 0.05
# The search usually takes five steps.
_MOST_STEPS = 200


def weibull_mle(problem: Problem) -> Estimates | None:
    data = problem.data
    if problem.known.unknown != ("shape", "scale") or data.interval_counts.any():
        return closed_form_mle(problem)
    failures = data.failures
    with np.errstate(all="ignore"):
        logs = np.concatenate([data.failure_times, data.survivor_times], axis=1)
        counts = np.concatenate([data.failure_counts, data.survivor_counts], axis=1)
        # A survivor at time 0 says nothing, but its log must stay finite.
        np.log(np.maximum(logs, _TINY, out=logs), out=logs)
        padded = not counts.all()
        top = (np.where(counts > 0, logs, -np.inf) if padded else logs).max(axis=1)
        logs -= top[:, None]
        if padded:
            np.minimum(logs, 0.0, out=logs)
        failed = logs[:, : data.failure_times.shape[1]]
        gap = -np.einsum("bi,bi->b", data.failure_counts, failed) / failures
        shape = _FIRST_GUESS / gap
        if logs.shape[1] > _WIDE:
            rough = _solve(logs[:, ::_EVERY].copy(), counts[:, ::_EVERY].copy(), gap, shape)[0]
            shape = np.where(rough > 0, rough, shape)
        shape, total, mean, variance = _solve(logs, counts, gap, shape)
        log_scale = np.log(total / failures) / shape
        scale = np.exp(top + log_scale)
        # The inverse of the observed information, in shape and scale.
        var_shape = 1 / (failures * (variance + 1 / shape**2))
        slope = scale * (mean - log_scale) / shape
        var_scale = (scale / shape) ** 2 / failures + slope**2 * var_shape
        covariance = np.array([[var_shape, slope * var_shape], [slope * var_shape, var_scale]])
    return Estimates({"shape": shape, "scale": scale}, covariance=covariance.transpose(2, 0, 1))


def _solve(logs: Array, counts: Array, gap: Array, shape: Array) -> tuple[Array, ...]:
    """Solve 1 / shape = gap + (the mean log time, weighted by time ** shape).

    Gives the shape, the sum of those weights, and their mean and variance of log time.
    """
    weights = np.empty_like(logs)
    weighted = not (counts == 1).all()
    low, high = 1 / gap, np.full(len(gap), np.inf)
    for _ in range(_MOST_STEPS):
        np.exp(np.multiply(logs, shape[:, None], out=weights), out=weights)
        if weighted:
            weights *= counts
        total = np.einsum("bi->b", weights)
        weights *= logs
        mean = np.einsum("bi->b", weights) / total
        variance = np.einsum("bi,bi->b", weights, logs) / total - mean**2
        excess = mean + gap - 1 / shape
        # Newton's step in 1 / shape, in which the equation is nearly straight.
        change = excess * shape / (variance * shape**2 + 1)
        size, trial = np.abs(change), shape / (1 + change)
        moving, greatest = size > _CONVERGED, np.fmax.reduce(size)
        if not greatest > _CONVERGED:
            break
        if greatest < _SAFE:
            # So near the root, the step needs no bracket.
            shape = np.where(moving, trial, shape)
            continue
        low, high = np.where(excess < 0, shape, low), np.where(excess > 0, shape, high)
        safe = np.where(high < np.inf, np.sqrt(low * high), 4 * shape)
        shape = np.where(moving, np.where((trial > low) & (trial < high), trial, safe), shape)
    step = np.where(moving, np.nan, trial - shape)
    return shape + step, total * np.exp(mean * step), mean + variance * step, variance
