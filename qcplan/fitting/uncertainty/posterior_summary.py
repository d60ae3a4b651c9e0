"""Means and quantiles of anything that depends on the parameters, under a posterior."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from qcplan.fitting.uncertainty.quadrature import cut_share
from qcplan.lifetimes.distribution import parameter
from qcplan.lifetimes.estimator import Posterior
from qcplan.lifetimes.parameters import from_line, is_unbounded, power_of, to_line
from qcplan.numerics.arrays import Array, floats, weighted_sum
from qcplan.numerics.interpolation import between, interpolate
from qcplan.numerics.roots import find_root

# Gauss's three points in a cell.
_GAUSS_POINTS, _GAUSS_WEIGHTS = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1]), np.array([5, 8, 5]) / 18
# A mean whose terms are still this high at the grid's edge, beside their peak, diverges.
_DIVERGING = 2e-3
# This replaces infinity in interpolation, because its differences are still finite.
_ENDLESS = 1e200
# These replace a weight of zero, where its log or its normal score is taken.
NO_WEIGHT, _NO_TAIL = 1e-300, 1e-30
# A quantile is found to this share of the posterior's width, which is far finer than the grid.
_TOLERANCE = 1e-9


def mean(posterior: Posterior, values: Array) -> Array:
    """Each sample's posterior mean of `values`, which broadcast against the nodes."""
    weights = posterior.weights
    flat = np.broadcast_to(values, weights.shape).reshape(len(weights), -1)
    return weighted_sum(weights.reshape(flat.shape), flat)


def parameter_mean(posterior: Posterior, name: str) -> Array:
    """The mean of a parameter or of a derived one; NaN where it is infinite."""
    nodes, weights = posterior.nodes, posterior.weights
    with np.errstate(all="ignore"):
        values = floats({**nodes.params, **nodes.derived_params}[name])
        terms = np.where(weights > 0, weights * np.abs(values), 0.0)
        exists = cut_share(terms) < _DIVERGING
        result = mean(posterior, values)
    # Small shapes give a scale so heavy a tail that its mean diverges, far beyond any grid.
    if weights.ndim > 2 and name == nodes.quality and np.shape(values)[-1] > 1:
        exists &= is_unbounded(parameter(nodes, name))
    return np.where(exists & np.isfinite(result), result, np.nan)


def parameter_quantiles(posterior: Posterior, name: str, levels: Sequence[float]) -> Array:
    nodes = posterior.nodes
    with np.errstate(all="ignore"):
        for form in nodes.derived:
            if form.name == name:
                logs = power_of(form, nodes.params) * np.log(nodes.params[nodes.quality])
                return floats(form.factor * np.exp(quantiles(posterior, logs, levels)))
        domain = parameter(nodes, name)
        return from_line(domain, quantiles(posterior, to_line(domain, nodes.params[name]), levels))


def quantiles(posterior: Posterior, values: Array, levels: Sequence[float]) -> Array:
    """Quantiles (samples, levels) of values that are monotone along the last axis they span.

    Pass them on a scale on which they are roughly straight, such as logs.
    """
    weights, values = posterior.weights, floats(values)
    samples = len(weights)
    while values.ndim > 1 and values.shape[-1] == 1:
        weights, values = weights.sum(axis=-1), values[..., 0]
    size = weights.shape[-1]
    values = np.broadcast_to(values, weights.shape).reshape(samples, -1, size)
    values = np.nan_to_num(values, posinf=_ENDLESS, neginf=-_ENDLESS)
    weights = weights.reshape(values.shape)
    line_weights = weights.sum(axis=-1)
    with np.errstate(all="ignore"):
        scores = _normal_scores(weights / line_weights[..., None])
        falling = values[..., :1] > values[..., -1:]
        values = np.where(falling, values[..., ::-1], values)
        scores = np.where(falling, -scores[..., ::-1], scores)

    def excess(candidates: Array) -> Array:
        below = ndtr(interpolate(values, scores, candidates[:, None], points=4))
        return floats(weighted_sum(line_weights[:, None], below.transpose(0, 2, 1)) - levels)

    main = values[np.arange(samples), np.nan_to_num(line_weights).argmax(axis=1)]
    guess = np.repeat(main[:, size // 2, None], len(levels), axis=1)
    stride = np.abs(main[:, size // 2 + size // 8] - main[:, size // 2])[:, None]
    step = np.where((stride > 0) & (stride < _ENDLESS / 10), stride, 1.0)
    return find_root(excess, guess, step=step, reach=10 * _ENDLESS, tolerance=_TOLERANCE)


def _normal_scores(density: Array) -> Array:
    """Return the CDF at each node, as a normal score."""
    cells = _cell_masses(density)
    below = np.cumsum(np.pad(cells, [(0, 0), (0, 0), (1, 0)]), axis=-1)
    above = np.cumsum(np.pad(cells, [(0, 0), (0, 0), (0, 1)])[..., ::-1], axis=-1)[..., ::-1]
    scores = ndtri(np.maximum(np.minimum(below, above) / below[..., -1:], _NO_TAIL))
    return floats(np.where(below < above, scores, -scores))


def _cell_masses(density: Array) -> Array:
    """Return the weight between neighbouring nodes.

    It interpolates the log of the density, because only the log is smooth enough in a tail.
    """
    logs = np.log(np.maximum(density, NO_WEIGHT))
    return floats(np.exp(between(logs, _GAUSS_POINTS)) @ _GAUSS_WEIGHTS)
