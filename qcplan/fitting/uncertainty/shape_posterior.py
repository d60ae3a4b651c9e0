"""The doubt that past lifetimes leave about the shapes, and about a stress law's slope."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from qcplan.fitting.cautions import about_weights
from qcplan.fitting.estimators.bayes import IMPROPER
from qcplan.fitting.result import Fit
from qcplan.fitting.screening import shape_options
from qcplan.fitting.space import SLOPE, Space
from qcplan.fitting.surface import Surface
from qcplan.fitting.uncertainty import quadrature
from qcplan.fitting.uncertainty.posterior_summary import NO_WEIGHT
from qcplan.fitting.uncertainty.prior_density import log_prior
from qcplan.fitting.uncertainty.profile import region
from qcplan.guards.errors import FitError
from qcplan.lifetimes.distribution import Distribution, is_allowed, shapes_of
from qcplan.lifetimes.estimator import Problem
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.interpolation import between
from qcplan.numerics.newton import Peaks
from qcplan.wording.words import counted, listed

# The lightest nodes, which together weigh less than this, cannot move a printed risk.
_NEGLIGIBLE = 1e-9
# A node whose log density is this far below the peak's cannot move a risk either.
_DEPTH = 36
# By the number of unknowns beside the quality, without a stress law and with one.
_AXES: dict[int, quadrature.Axes] = {1: [(65, 8)], 2: [(49, 6), (33, 6)], 3: [(21, 6)] * 3}
_AXES_WITH_SLOPE: dict[int, quadrature.Axes] = {**_AXES, 2: [(29, 6), (29, 6)]}
_QUALITY_AXIS, _QUALITY_AXIS_WITH_SLOPE = (29, 7), (17, 5.5)
# From this many failures on, the far ends of a single axis weigh nothing, and are left off.
_MANY_FAILURES, _SHORT_AXIS = 15, (41, 5)
# A plan's chance of acceptance is far steeper in the shape than the posterior is. So a single
# axis has each cell cut into this many, by interpolation.
_CUTS = 3


@dataclass(frozen=True)
class ShapePosterior:
    """A posterior as flat arrays of one length, with one element for each node."""

    shapes: Mapping[str, Array]
    """The unknown shapes, by name."""
    slopes: Array | None
    """The stress law's slope at each node, or None without a law."""
    weights: Array
    """The weight of each node. The weights add up to 1."""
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
    space = fit.inference.posterior_space
    outer = space.size - (fit.known.quality in space.names)
    if not outer:
        return ShapePosterior({}, None, np.ones(1), proper=True, warnings=())
    if space.size - (SLOPE in space.names) > max(_AXES):
        raise quadrature.too_many_unknowns(space, max(_AXES))

    def factor(points: Array) -> Array:
        if log_factor is None:
            return np.zeros(points.shape[:-1])
        shapes = {n: v for n, v in space.params(points[..., :outer]).items() if n != SLOPE}
        logs = log_factor(fit.distribution.with_params(**shapes))
        return np.broadcast_to(np.where(np.isnan(logs), -np.inf, logs), points.shape[:-1])

    with np.errstate(all="ignore"):
        points, weights = _grid(fit, space, outer, factor)
        if fit.sample.failures < space.size or np.isnan(weights).any():
            raise FitError(
                f"{counted(fit.sample.failures, 'failure')} cannot say how doubtful the "
                f"{listed(space.names[:outer])} is. {_remedy(fit)}, or add data."
            )
        marginal = weights[0].sum(axis=-1)
        if outer == 1:
            points, marginal = (
                _finer(points[:, 0])[:, None],
                np.exp(_finer(np.log(marginal + NO_WEIGHT))),
            )
        ordered = np.sort(marginal, axis=None) / marginal.sum()
        kept = marginal / marginal.sum() >= ordered[np.searchsorted(ordered.cumsum(), _NEGLIGIBLE)]
        shapes = space.params(points[kept])
        # An axis of one node has no edge.
        weights = weights if outer < space.size else weights[..., 0]
        return ShapePosterior(
            {name: values for name, values in shapes.items() if name != SLOPE},
            shapes.get(SLOPE),
            marginal[kept] / marginal[kept].sum(),
            proper=bool(quadrature.cut_share(weights)[0] < IMPROPER),
            warnings=tuple(about_weights(weights)),
        )


def _grid(
    fit: Fit, space: Space, outer: int, factor: Callable[[Array], Array]
) -> tuple[Array, Array]:
    """Points (*nodes, outer), and weights (1, *nodes, the quality's nodes)."""
    data, sloped = fit.inference.problem.data, SLOPE in space.names
    prior, near = log_prior(Problem(fit.known, data), space), fit.inference.near_peak
    surface = Surface(space, data, prior, near)
    if near and outer == space.size == 1 and fit.inference.effective_failures >= _MANY_FAILURES:
        # The prior hardly moves such a peak. With lots, every node costs an integral for each.
        peak = Peaks(near[0], np.zeros(1), near[1])
        grid, logs = quadrature.weighted_grid(surface, [_SHORT_AXIS], peak)
        return grid[0], quadrature.normalised(logs + factor(grid))[..., None]
    tilted = Surface(
        space, data, lambda at, points: floats(prior(at, points) + factor(points)), near
    )
    axes = (_AXES_WITH_SLOPE if sloped else _AXES)[outer]
    if outer < space.size:
        axes = [*axes, _QUALITY_AXIS_WITH_SLOPE if sloped else _QUALITY_AXIS]
    peak = tilted.peak if tilted.peak.found[0] else surface.peak
    grid, logs = quadrature.weighted_grid(surface, axes, peak, _DEPTH)
    if outer == space.size:
        grid, logs = grid[..., None, :], logs[..., None]
    points = grid[0, ..., 0, :outer]
    return points, quadrature.normalised(logs + factor(points)[..., None])


def _finer(values: Array) -> Array:
    return np.append(between(values, np.arange(_CUTS) / _CUTS), values[-1])


def _remedy(fit: Fit) -> str:
    if not shapes_of(fit.known):
        return "Give the slope from experience"
    return f"Give {shape_options(fit.known)} or `shape_range`"


def shape_region(fit: Fit, confidence: float) -> ShapeRegion:
    """The region over which each shape, or the slope, has its interval at `confidence`."""
    edge, names = region(fit.inference.surface, confidence), shapes_of(fit.known)
    if edge is None:
        raise FitError(f"The data set no bounds on the {listed(names or [SLOPE])}. {_remedy(fit)}.")
    points = _outline(edge.edge) if edge.space.threshold else edge.edge
    values = {name: column.ravel() for name, column in edge.space.params(points).items()}
    spans = {name: edge.parameter_span(name) for name in names}
    closed = all(is_allowed(fit.known, name, floats(spans[name])).all() for name in names)
    if SLOPE in values:
        closed &= bool(np.isfinite(edge.parameter_span(SLOPE)).all())
    if not closed:
        spans = {name: (values[name].min(), values[name].max()) for name in names}
    return ShapeRegion({name: values[name] for name in names}, values.get(SLOPE), spans, closed)


def _outline(slices: Array) -> Array:
    """Keep only the ends of each slice through a threshold's region. The rest lie between them."""
    ends = np.concatenate([slices.argmin(axis=1), slices.argmax(axis=1)], axis=1)
    return np.unique(
        np.take_along_axis(slices, ends[..., None], axis=1).reshape(-1, slices.shape[-1]), axis=0
    )
