"""The prior as a density over a space's coordinates."""

import math

import numpy as np

from qcplan.fitting.space import Space
from qcplan.fitting.surface import LogPrior
from qcplan.fitting.threshold import threshold_names
from qcplan.guards.errors import InputError
from qcplan.lifetimes.estimator import Problem
from qcplan.lifetimes.parameters import Derived, Parameter, power_of
from qcplan.lifetimes.priors import Prior
from qcplan.numerics.arrays import Array, floats


def is_positive(domain: Parameter) -> bool:
    return domain.low == 0 and domain.high == math.inf


def log_prior(problem: Problem, space: Space) -> LogPrior:
    """Return the log prior. By default it is 1/x on each positive parameter, and flat on others."""
    known = problem.known
    # Data cannot tell a small location from none, so 1/x would put all the weight at 0.
    locations = set(threshold_names(known)) - {known.quality}
    positive = [d.name for d in space.domains if is_positive(d) and d.name not in locations]
    theta = next((form for form in known.derived if form.name == "theta"), Derived(known.quality))
    for prior, name, option in (
        (problem.prior, known.quality, "`prior`"),
        (problem.shape_prior, "shape", "`shape_prior`"),
    ):
        if prior != Prior() and name not in positive:
            raise InputError(
                f"{option} {prior.text} needs the {name} to be positive and unknown, "
                "which it is not here. Leave the option out."
            )
    flat = [name not in positive for name in space.names]

    def density(space: Space, points: Array) -> Array:
        total, logs = np.zeros(points.shape[:-1]), points
        if any(flat) or space.threshold:
            log_rates = np.log(space.jacobian(points))
            total = log_rates[..., flat].sum(axis=-1)
            if (axis := space.threshold_axis) is not None and not flat[axis]:
                logs = points.copy()
                logs[..., axis] = np.log(space.value(axis, points[..., axis]))
                total = total + log_rates[..., axis] - logs[..., axis]
        if problem.prior != Prior():
            power = power_of(theta, {**known.params, **space.params(points)})
            log_theta = np.log(theta.factor) + power * logs[..., -1]
            total = total + _log_kernel(problem.prior, log_theta) + np.log(np.abs(power))
        if problem.shape_prior != Prior():
            total = total + _log_kernel(
                problem.shape_prior, points[..., space.names.index("shape")]
            )
        return floats(total)

    return density


def _log_kernel(prior: Prior, log_x: Array) -> Array:
    """The log density of log x, but for a constant."""
    if prior.a > 1 and prior.b:
        # Measured from its own peak, a sharp prior does not drown the likelihood's digits.
        shift = log_x - np.log(prior.b / prior.a)
        return floats(-prior.a * (shift + np.expm1(-shift)))
    return floats(-prior.a * log_x - (np.exp(np.log(prior.b) - log_x) if prior.b else 0.0))
