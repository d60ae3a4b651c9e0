"""Lindley's approximation to posterior means, expanded in the family's own parameters.

In coordinates z where the MLE's covariance is the identity, the approximation reads
E[u] = u + drift . grad(u) + laplacian(u) / 2, with drift = grad(log prior + laplacian(l) / 2).
Finite differences turn that into a few nodes with signed weights, which serve for any u.
"""

import numpy as np

from qcplan.fitting.space import Space
from qcplan.fitting.surface import Surface
from qcplan.fitting.uncertainty.posterior_summary import mean
from qcplan.fitting.uncertainty.prior_density import log_prior
from qcplan.lifetimes.estimator import Estimates, Estimator, Posterior, Problem
from qcplan.numerics.arrays import Array

# A third derivative needs a longer step than a second, but one well within a standard error.
_STEP_FACTOR, _LONGEST_STEP = 4, 0.3
# How far rounding alone takes a mean below 0, and above 1.
_BELOW, _ABOVE = 1e-12, 1e-9


def _solve(problem: Problem) -> Estimates:
    space, rows = Space(problem.known), np.arange(len(problem.data))
    surface, prior = Surface(space, problem.data), log_prior(problem, space)
    peak, size = surface.peak, space.size
    centre = np.stack([*space.params(peak.point).values()], axis=-1)
    axes = space.jacobian(peak.point)[:, :, None] * peak.basis
    # In large samples the third derivative is small, and needs a longer step to show.
    step = _STEP_FACTOR * space.step * np.sqrt(np.maximum(problem.data.failures, 1))
    step = np.minimum(step, _LONGEST_STEP)[:, None]
    star = np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])

    def values_at(offsets: Array) -> dict[str, Array]:
        values = centre[:, None] + step[:, None] * (offsets @ axes.transpose(0, 2, 1))
        return {name: values[..., axis] for axis, name in enumerate(space.names)}

    around = space.point(values_at((star[1:, None] + star).reshape(-1, size)))
    heights = surface.height(around, rows).reshape(len(rows), 2 * size, -1)
    laplacian = (heights[..., 1:] - heights[..., :1]).sum(axis=-1) / step**2
    points = space.point(values_at(star[1:]))
    pull = prior(space, points) - np.log(space.jacobian(points)).sum(axis=-1) + laplacian / 2
    drift = (pull[:, :size] - pull[:, size:]) / (2 * step)
    outer = 0.5 / step**2 + np.concatenate([drift, -drift], axis=1) / (2 * step)
    nodes = values_at(star)
    expansion = Posterior(
        problem.known.with_params(**nodes), np.concatenate([1 - size / step**2, outer], axis=1)
    )
    return Estimates(
        {name: mean(expansion, values) for name, values in nodes.items()},
        posterior=expansion,
        failure="Lindley's approximation breaks down here: it needs many failures and a weak "
        "prior. Use `method='bayes'`.",
    )


def is_expansion(posterior: Posterior) -> bool:
    """Whether these are Lindley's nodes, which give means but no quantiles."""
    return bool((posterior.weights < 0).any())


def is_chance(means: Array) -> Array:
    """Return whether each mean is a probability.

    Lindley's approximation can fall outside 0 to 1.
    """
    return np.asarray((means > -_BELOW) & (means < 1 + _ABOVE))


LINDLEY = Estimator("lindley", _solve, takes_prior=True, takes_entry=True)
