"""Posterior means of a system's reliability, which is too costly to find at every node."""

from typing import Any

import numpy as np

from qcplan.fitting.estimators.lindley import is_expansion
from qcplan.guards.errors import InputError
from qcplan.lifetimes.estimator import Posterior
from qcplan.numerics.arrays import Array
from qcplan.studies.system import System, has_standby

# Nodes below the first weight, and up to the second in all, can be left out without moving a
# printed digit.
_NEGLIGIBLE_NODE, _NEGLIGIBLE_SHARE = 1e-11, 1e-6
_NO_CHANCE = 1e-20


def weights_that_matter(system: System, posterior: Posterior) -> Array:
    # Lindley's weights are huge and cancel, and would magnify the convolution's small errors.
    if has_standby(system) and is_expansion(posterior):
        raise InputError("`method='lindley'` cannot rate standby spares. Use `method='bayes'`.")
    return np.where(posterior.weights > _NEGLIGIBLE_NODE, posterior.weights, 0.0)


def grid_doubt(posterior: Posterior, chances: Array) -> float:
    """Return how far the means move if only every other node is used.

    The error with all the nodes is much smaller than this.
    """
    if is_expansion(posterior):
        return 0.0
    every_other: tuple[Any, ...] = (..., *[slice(None, None, 2)] * (posterior.weights.ndim - 1))
    weights = posterior.weights[every_other]
    thinned = Posterior(posterior.nodes, weights / weights.sum())
    moves = np.abs(average(thinned, chances[every_other]) - average(posterior, chances))
    return float(np.nan_to_num(moves).max())


def average(posterior: Posterior, chances: Array) -> Array:
    """Average `chances` (times by nodes) over the posterior, giving an array of times by samples.

    The result is NaN where nodes of real weight have no value.
    """
    weights = posterior.weights.reshape(len(posterior.weights), -1)
    shape = (len(chances), *posterior.weights.shape)
    values = np.broadcast_to(chances, shape).reshape(len(chances), *weights.shape)
    missing = np.isnan(values)
    if not missing.any():
        return np.asarray(np.einsum("sn,tsn->ts", weights, values))
    lost = np.einsum("sn,tsn->ts", np.abs(weights), missing)
    mean = np.einsum("sn,tsn->ts", weights, np.where(missing, 0.0, values)) / (1 - lost)
    return np.where(lost < _NEGLIGIBLE_SHARE, mean, np.nan)


def certain_bounds(posterior: Posterior, chances: Array, confidence: float) -> Array:
    """Return the credible bounds that are exactly 0 or 1, and NaN for the others.

    Interpolation cannot find those bounds.
    """
    weights, tail = posterior.weights, (1 - confidence) / 2
    levels = np.array([tail, 1 - tail])
    at_zero, at_one = weights[chances < _NO_CHANCE].sum(), weights[chances == 1].sum()
    return np.where(at_zero > levels, 0.0, np.where(at_one > 1 - levels, 1.0, np.nan))
