"""The gamma's maximum likelihood, in the logs of its shape and its mean."""

import math
from typing import Any

import numpy as np
from scipy.special import digamma, gammaincc, gammaln, zeta

from qcplan.plugin import Array, Batch, Estimates
from qcplan_distributions._two_unknowns import carried, peak, total

# Above this shape, log(shape) - digamma(shape) loses digits that the general search keeps.
_LARGEST_SHAPE = 1e4
# This step in the log shape gives the derivatives of a survivor's term, which have no closed form.
_STEP = 1e-4
_AROUND = np.exp([-_STEP, 0.0, _STEP])[:, None, None]
# The rough shape is within 1.5%, and each step squares that.
_STEPS_TO_ROUNDING = 3


def _rough_shape(gap: Any) -> Any:
    """Approximate the shape from the log of the mean minus the mean of the logs (Minka, 2002)."""
    return (3 - gap + ((gap - 3) ** 2 + 24 * gap) ** 0.5) / (12 * gap)


def complete_gamma_mle(times: Array) -> dict[str, float] | None:
    mean = float(times.sum()) / len(times)
    gap = -float(np.log(times / mean).sum()) / len(times)
    if not gap > 1 / (2 * _LARGEST_SHAPE):
        return None
    shape = _rough_shape(gap)
    for _ in range(_STEPS_TO_ROUNDING):
        excess = math.log(shape) - float(digamma(shape)) - gap
        shape /= 1 + excess / (1 - shape * float(zeta(2, shape)))
    return {"shape": shape, "scale": mean / shape}


def gamma_mle(data: Batch) -> Estimates | None:
    r, counts = data.failures, data.survivor_counts
    unit = (total(data.failure_counts, data.failure_times) + total(counts, data.survivor_times)) / r
    failed, running = data.failure_times / unit[:, None], data.survivor_times / unit[:, None]
    lives, logs = total(data.failure_counts, failed), total(data.failure_counts, np.log(failed))

    def derivatives(a: Array, b: Array) -> tuple[Array, Array, Array, Array, Array]:
        shape, used = np.exp(a), lives * np.exp(-b)
        by_shape = shape * (r * (a + 1 - b - digamma(shape)) + logs - used)
        by_mean = shape * (used - r)
        shape_bend = r * shape * (shape * zeta(2, shape) - 1) - by_shape
        own = np.array([by_shape, by_mean, shape_bend, -by_mean, shape * used])
        if counts.size:
            terms = _of_survivors(shape[:, None], running * np.exp(-b)[:, None])
            own += np.einsum("bi,kbi->kb", counts, terms)
        return own[0], own[1], own[2], own[3], own[4]

    # The failures alone overstate the shape, the more so the fewer they are.
    shape = _rough_shape(np.log(lives / r) - logs / r) * r / data.units
    found = peak(derivatives, np.log(shape), np.log(lives / r) * shape / (shape + 2))
    if found is None or found[0].max() > math.log(_LARGEST_SHAPE):
        return None
    shape, scale = np.exp(found[0]), unit * np.exp(found[1] - found[0])
    covariance = carried(found[2], [[shape, 0 * shape], [-scale, scale]])
    return Estimates({"shape": shape, "scale": scale}, covariance=covariance)


def _of_survivors(shape: Array, ages: Array) -> Array:
    """Return the five derivatives of the log reliability, at `ages` measured in mean lives."""
    shapes = shape * _AROUND
    x = shapes * ages
    lower, here, upper = logs = np.log(gammaincc(shapes, x))
    by_mean = np.exp(shapes * np.log(x) - x - gammaln(shapes) - logs)
    return np.array(
        [
            (upper - lower) / (2 * _STEP),
            by_mean[1],
            (2 * here - upper - lower) / _STEP**2,
            (by_mean[0] - by_mean[2]) / (2 * _STEP),
            by_mean[1] * (shape - x[1] + by_mean[1]),
        ]
    )
