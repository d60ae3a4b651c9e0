"""Posterior means of a system's reliability, which is too costly to find at every node."""

import numpy as np

from qcplan.errors import InputError
from qcplan.fitting.lindley import is_expansion
from qcplan.lifetimes.estimator import Posterior
from qcplan.numerics.arrays import Array
from qcplan.studies.system import System, has_standby

_NEGLIGIBLE_NODE = 1e-11
_NEGLIGIBLE_SHARE = 1e-6


def weighty_nodes(system: System, posterior: Posterior) -> Array:
    # Its weights are huge and cancel, and would magnify the convolution's small errors.
    if has_standby(system) and is_expansion(posterior):
        raise InputError("--method lindley cannot rate standby spares. Use --method bayes.")
    return np.asarray(np.abs(posterior.weights) > _NEGLIGIBLE_NODE)


def average(posterior: Posterior, chances: Array) -> Array:
    """Times x samples, from times x nodes. NaN where nodes that matter have no value."""
    weights = posterior.weights.reshape(len(posterior.weights), -1)
    shape = (len(chances), *posterior.weights.shape)
    values = np.broadcast_to(chances, shape).reshape(len(chances), *weights.shape)
    missing = np.isnan(values)
    if not missing.any():
        return np.asarray(np.einsum("sn,tsn->ts", weights, values))
    lost = np.einsum("sn,tsn->ts", np.abs(weights), missing)
    mean = np.einsum("sn,tsn->ts", weights, np.where(missing, 0.0, values)) / (1 - lost)
    return np.where(lost < _NEGLIGIBLE_SHARE, mean, np.nan)
