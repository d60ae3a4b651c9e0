"""What past lifetimes leave open about all but the scale: the shapes, and a stress law's slope."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from qcplan.errors import FitError
from qcplan.fitting.cautions import about_posterior
from qcplan.fitting.estimators.bayes import IMPROPER
from qcplan.fitting.result import Fit
from qcplan.fitting.screening import shape_options
from qcplan.fitting.space import Space
from qcplan.fitting.uncertainty.prior_density import log_prior
from qcplan.fitting.uncertainty.profile import region
from qcplan.fitting.uncertainty.quadrature import cut_share, integrate
from qcplan.lifetimes.distribution import Distribution, shapes_of
from qcplan.lifetimes.estimator import Problem
from qcplan.lifetimes.matching import with_quality
from qcplan.numerics.arrays import Array, floats
from qcplan.words import counted, listed

# The lightest nodes, which together weigh less than this, cannot move a printed risk.
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class ShapePosterior:
    """Flat arrays of one length, a node at each place."""

    shapes: Mapping[str, Array]
    """The unknown shapes, by name."""
    slopes: Array | None
    """None without a stress law."""
    weights: Array
    """They add up to 1."""
    proper: bool
    """False if the weights depend so much on where the grid ends that an average means little."""
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class ShapeRegion:
    """Points on the edge of a profile-likelihood region, as flat arrays of one length."""

    shapes: Mapping[str, Array]
    slopes: Array | None
    spans: Mapping[str, tuple[float, float]]
    """Each shape's least and greatest value in the region."""
    closed: bool
    """False if the data set no limit on some side, where the region was cut short."""


def shape_posterior(
    fit: Fit, log_factor: Callable[[Distribution], Array] | None = None
) -> ShapePosterior:
    """The posterior with the scale integrated out, whatever method and prior gave the estimate.

    The prior is 1/x on each positive parameter and flat on the others, times exp(`log_factor`).
    That is given a member whose unknown shapes are arrays, with the fitted scale.
    """
    known, names = fit.known, shapes_of(fit.known)
    problem, space = Problem(known, fit.inference.problem.data), Space(known)
    default = log_prior(problem, space)

    def prior(points: Array) -> Array:
        if log_factor is None:
            return default(points)
        quality = fit.distribution.params[known.quality]
        return floats(default(points) + log_factor(with_quality(space.member(points), quality)))

    enough = fit.sample.failures >= space.size
    result = integrate(space, problem.data, prior) if enough else None
    if result is None or np.isnan(result.weights).any():
        raise FitError(
            f"{counted(fit.sample.failures, 'failure')} cannot say how doubtful the "
            f"{listed(names)} is. Give {shape_options(known)} or `shape_range`, or add data."
        )
    weights = result.weights.sum(axis=-1, keepdims=True) if space.has_quality else result.weights
    ordered = np.sort(weights.ravel())
    kept = weights >= ordered[np.searchsorted(np.cumsum(ordered), _NEGLIGIBLE)]
    return ShapePosterior(
        {name: np.broadcast_to(result.nodes.params[name], kept.shape)[kept] for name in names},
        None,
        weights[kept] / weights[kept].sum(),
        proper=bool(cut_share(result.weights)[0] < IMPROPER),
        warnings=tuple(about_posterior(result)),
    )


def shape_region(fit: Fit, confidence: float) -> ShapeRegion:
    """The region over which each shape, taken alone, has its interval at `confidence`."""
    edge, names = region(fit.inference.surface, confidence), shapes_of(fit.known)
    if edge is None:
        raise FitError(
            f"The data set no bounds on the {listed(names)}. Give {shape_options(fit.known)}, "
            "or `shape_range`."
        )
    shapes = {name: edge.members.params[name].ravel() for name in names}
    spans = {name: edge.parameter_span(name) for name in names}
    closed = all(edge.space.domains[i].allows(spans[name]).all() for i, name in enumerate(names))
    if not closed:
        spans = {name: (values.min(), values.max()) for name, values in shapes.items()}
    return ShapeRegion(shapes, None, spans, closed)
