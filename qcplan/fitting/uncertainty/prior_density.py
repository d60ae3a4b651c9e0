"""The prior as a density over a space's coordinates."""

import math
from collections.abc import Callable

import numpy as np

from qcplan.errors import InputError
from qcplan.fitting.space import Space
from qcplan.lifetimes.estimator import Problem
from qcplan.lifetimes.parameters import Derived, Parameter, power_of
from qcplan.lifetimes.priors import Prior
from qcplan.numerics.arrays import Array, floats


def is_positive(domain: Parameter) -> bool:
    return domain.low == 0 and domain.high == math.inf


def log_prior(problem: Problem, space: Space) -> Callable[[Array], Array]:
    """1/x on each positive parameter and flat on the others, unless the problem says more."""
    known = problem.known
    positive = [item.name for item in space.domains if is_positive(item)]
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

    def density(points: Array) -> Array:
        total = floats(np.log(space.slopes(points)[..., flat]).sum(axis=-1))
        if problem.prior != Prior():
            power = power_of(theta, {**known.params, **space.params(points)})
            log_theta = np.log(theta.factor) + power * points[..., -1]
            total = total + _log_kernel(problem.prior, log_theta) + np.log(np.abs(power))
        if problem.shape_prior != Prior():
            total = total + _log_kernel(
                problem.shape_prior, points[..., space.names.index("shape")]
            )
        return total

    return density


def _log_kernel(prior: Prior, log_x: Array) -> Array:
    """The log density of log x, but for a constant."""
    if prior.a > 1 and prior.b:
        # Measured from its own peak, a sharp prior does not drown the likelihood's digits.
        shift = log_x - np.log(prior.b / prior.a)
        return floats(-prior.a * (shift + np.expm1(-shift)))
    return floats(-prior.a * log_x - (np.exp(np.log(prior.b) - log_x) if prior.b else 0.0))
