"""All that a family gets from its CDF alone, numerically."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root, highest_point

if TYPE_CHECKING:
    from qcplan.lifetimes.distribution import Distribution

# The trapezoid rule over logit(p) converges geometrically: this step is good to about 1e-11.
_STEP = 0.75
_LOGITS = np.arange(-36.0, 24.1, _STEP)
LEVELS = 1 / (1 + np.exp(-_LOGITS))
_WEIGHTS = _STEP * LEVELS / (1 + np.exp(_LOGITS))


def hazard(distribution: Distribution, t: Array) -> Array:
    first = floats(distribution.earliest())
    if np.isfinite(first).all():
        step = 1e-4 * (t - first)
    else:
        step = 1e-3 * (distribution.quantile(0.75) - distribution.quantile(0.25))
    log_r = distribution.log_reliability
    near, far = log_r(t - step) - log_r(t + step), log_r(t - 2 * step) - log_r(t + 2 * step)
    return floats(np.maximum((8 * near - far) / (12 * step), 0.0))


def log_pdf(distribution: Distribution, t: Array) -> Array:
    first = floats(distribution.earliest())
    if (t == first).any():
        # No difference can be taken at the very start, so follow the trend towards it.
        near, nearer = (
            _log_pdf_inside(distribution, distribution.quantile(p)) for p in (1e-9, 1e-11)
        )
        limit = np.where(np.abs(nearer - near) < 1e-4, nearer, np.sign(nearer - near) * np.inf)
        return np.where(t == first, limit, _log_pdf_inside(distribution, t))
    return _log_pdf_inside(distribution, t)


def _log_pdf_inside(distribution: Distribution, t: Array) -> Array:
    log_reliability = distribution.log_reliability(t)
    density = np.log(hazard(distribution, t)) + log_reliability
    # Where the CDF has rounded to 1, no slope is left to measure.
    return np.where(~np.isfinite(density) & (log_reliability < -30), -np.inf, density)


def quantile(distribution: Distribution, p: Array) -> Array:
    first = floats(distribution.earliest())
    target = np.log(-np.log1p(-p))
    size = np.abs(floats(distribution.params[distribution.quality]))
    size = np.where(size > 0, size, 1.0)

    def excess(t: Array) -> Array:
        return floats(np.log(-distribution.log_reliability(t)) - target)

    if np.isfinite(first).all():
        times = first + np.exp(find_root(lambda x: excess(first + np.exp(x)), np.log(size)))
        times = np.where(np.isnan(times) & (excess(first + 1e-300) > 0), first, times)
    else:
        times = find_root(excess, size, step=size, reach=1e300)
    return np.where(p == 0, first, np.where(p == 1, np.inf, times))


def quantile_table(distribution: Distribution) -> Array:
    """The quantiles at LEVELS, along a new last axis."""
    dimensions = max(np.ndim(value) for value in distribution.params.values())
    return floats(np.moveaxis(distribution.quantile(LEVELS.reshape(-1, *[1] * dimensions)), 0, -1))


def expectation(values: Array) -> Array:
    """The mean of values at LEVELS: infinite if it diverges, NaN if its tail is out of reach."""
    with np.errstate(all="ignore"):
        terms = values * _WEIGHTS
        # A power-law tail makes the terms a geometric series.
        ratio = (terms[..., -1] / terms[..., -5]) ** 0.25
        earlier = (terms[..., -5] / terms[..., -9]) ** 0.25
        negligible = np.abs(terms[..., -1]) <= 1e-13 * np.abs(terms).sum(axis=-1)
        tail = np.where(negligible, 0.0, terms[..., -1] * ratio / (1 - ratio))
        doubt = np.abs(tail * (ratio - earlier) / (1 - ratio))
        total = terms.sum(axis=-1) + tail
        total = np.where(~negligible & (doubt > 1e-5 * np.abs(terms).sum(axis=-1)), np.nan, total)
        diverges = ~negligible & (ratio > 0.9999)
        return np.where(diverges, np.where(ratio > earlier * 0.9999, np.inf, np.nan), total)


def moments(distribution: Distribution) -> tuple[Array, Array, Array, Array]:
    table = quantile_table(distribution)
    mean = expectation(table)
    with np.errstate(all="ignore"):
        unit = (table[..., 52] - table[..., 44])[..., None]
        deviation = (table - mean[..., None]) / unit
        second, third, fourth = (expectation(deviation**power) for power in (2, 3, 4))
        variance = np.where(np.isinf(mean), np.inf, second * unit[..., 0] ** 2)
        return mean[()], variance[()], (third / second**1.5)[()], (fourth / second**2 - 3)[()]


def mode(distribution: Distribution) -> float:
    times = quantile_table(distribution)[16:72]
    first = float(distribution.earliest())
    density = np.where(times > first, distribution.log_pdf(times), np.inf)
    if np.isfinite(first) and density[0] >= np.nanmax(density) - 1e-7:
        return first
    return highest_point(distribution.log_pdf, times)
