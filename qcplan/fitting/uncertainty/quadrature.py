"""The posterior on a grid that follows its ridge, one parameter after another."""

import numpy as np

from qcplan.fitting.screening import shape_options
from qcplan.fitting.space import SLOPE, Space
from qcplan.fitting.surface import Surface
from qcplan.fitting.uncertainty.prior_density import log_prior
from qcplan.guards.errors import FitError
from qcplan.lifetimes.estimator import Posterior, Problem
from qcplan.lifetimes.parameters import is_unbounded
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.newton import Peaks
from qcplan.numerics.roots import LOG_RANGE

Axes = list[tuple[int, float]]
"""Each axis's nodes, and how far its stretched scale runs."""
# The key is the number of unknowns. The fine grid is for a single sample, and the coarse grid for a
# batch.
_FINE: dict[int, Axes] = {1: [(161, 10)], 2: [(193, 8), (57, 7)], 3: [(49, 6), (33, 6), (29, 6)]}
_COARSE: dict[int, Axes] = {1: [(81, 10)], 2: [(49, 8), (29, 7)], 3: [(21, 6), (21, 6), (21, 6)]}
# This bounds the memory.
_POINTS_AT_ONCE = 20_000


def posterior(problem: Problem) -> Posterior:
    """Compute each sample's posterior. The weights are NaN if it has no peak."""
    space = Space(problem.known, problem.data, folded=False)
    if space.size not in _FINE:
        raise too_many_unknowns(space, max(_FINE))
    with np.errstate(all="ignore"):
        surface = Surface(space, problem.data, log_prior(problem, space))
        axes = (_FINE if len(problem.data) == 1 else _COARSE)[space.size]
        grid, log_weights = weighted_grid(surface, axes, surface.peak)
        nodes = {name: space.value(i, _own_axes(grid, i)) for i, name in enumerate(space.names)}
        return Posterior(problem.known.with_params(**nodes), normalised(log_weights))


def too_many_unknowns(space: Space, most: int) -> FitError:
    return FitError(
        f"A posterior can be integrated over {most} unknowns at most, not {space.size}. "
        f"Give one of {shape_options(space.known)}."
    )


def normalised(log_weights: Array) -> Array:
    """Return weights that add up to 1 for each sample."""
    nodes = tuple(range(1, log_weights.ndim))
    weights = np.exp(log_weights - log_weights.max(axis=nodes, keepdims=True))
    return floats(weights / weights.sum(axis=nodes, keepdims=True))


def weighted_grid(
    surface: Surface, axes: Axes, peak: Peaks, depth: float | None = None
) -> tuple[Array, Array]:
    """Points (samples, *nodes, k) around `peak`, and the log of the weight at each.

    For one sample, a line of nodes whose middle is `depth` below the highest gets no weight.
    """
    space, shape = surface.space, (len(surface.data), *(count for count, _ in axes))
    points, log_cells, rows = _grid(surface, axes, peak)
    lines = points.reshape(-1, shape[-1], space.size)
    kept, heights = np.arange(len(lines)), np.full(lines.shape[:2], -np.inf)
    if depth is not None and len(lines) > 1:
        middles = surface.height(lines[:, [shape[-1] // 2]], rows)[:, 0]
        middles = np.where(np.isfinite(middles), middles, np.nan)
        kept = kept[~(middles < np.fmax.reduce(middles) - depth)]
    step = _POINTS_AT_ONCE // shape[-1]
    for block in np.split(kept, range(step, len(kept), step)):
        heights[block] = surface.height(lines[block], rows[block])
    bounded = [not is_unbounded(item) for item in space.domains]
    usable = (np.abs(points[:, bounded]) < LOG_RANGE).all(axis=1)
    log_weights = heights.ravel() + log_cells
    log_weights = np.where(usable & np.isfinite(log_weights), log_weights, -np.inf)
    points[:, bounded] = np.clip(points[:, bounded], -LOG_RANGE, LOG_RANGE)
    return points.reshape(*shape, space.size), log_weights.reshape(shape)


def _own_axes(grid: Array, axis: int) -> Array:
    """Return one coordinate of the grid. It is constant along later axes, which get length 1."""
    values = grid[..., axis]
    for later in range(axis + 2, values.ndim):
        values = values.take([0], axis=later)
    return values


def _grid(surface: Surface, axes: Axes, peak: Peaks) -> tuple[Array, Array, Array]:
    """Every node, the log of its cell's volume, and the sample of each line of nodes."""
    rows = np.arange(len(peak.point))
    fixed, log_cells = np.empty((len(rows), 0)), np.zeros(len(rows))
    centre, basis = peak.point, peak.basis
    for axis, (count, reach) in enumerate(axes):
        stretch = np.linspace(-reach, reach, count) / 2
        deviation = np.sqrt((basis[:, 0] ** 2).sum(axis=1))
        position = centre[:, :1] + deviation[:, None] * 2 * np.sinh(stretch)
        log_cells = (log_cells[:, None] + np.log(deviation[:, None] * np.cosh(stretch))).ravel()
        fixed = np.concatenate([np.repeat(fixed, count, axis=0), position.reshape(-1, 1)], axis=1)
        if surface.space.names[axis] == SLOPE and 0 < axis < len(axes) - 1:
            # At given shapes, the best log scale is almost straight in the slope.
            rows, (slope, quality) = np.repeat(rows, count), basis.transpose(1, 0, 2)
            lean = (slope * quality).sum(axis=1, keepdims=True) / deviation[:, None] ** 2
            centre = (centre[:, 1:] + lean * (position - centre[:, :1])).reshape(-1, 1)
            basis = np.repeat(quality - lean * slope, count, axis=0)[:, None]
        elif axis + 1 < len(axes):
            rows = np.repeat(rows, count)
            guess = np.repeat(centre[:, 1:], count, axis=0)
            ridge = surface.ridge(fixed, guess, rows)
            centre, wider = ridge.point, np.repeat(basis[:, 1:], count, axis=0)
            basis = np.pad(ridge.basis, [(0, 0), (0, 0), (0, wider.shape[2] - len(guess[0]))])
            if axis + 2 < len(axes):
                # A slice that levels off instead of peaking still holds weight.
                centre[~ridge.found], basis[~ridge.found] = guess[~ridge.found], wider[~ridge.found]
    return fixed, log_cells, rows


def cut_share(weights: Array) -> Array:
    """Return the weight at the grid's edges over that at its peak. Near 0, nothing was cut off."""
    share = np.zeros(len(weights))
    while weights.ndim > 1:
        held = weights > 0
        first, last = held.argmax(axis=-1), -1 - held[..., ::-1].argmax(axis=-1)
        ends = np.take_along_axis(weights, np.stack([first, last], axis=-1), axis=-1).max(axis=-1)
        edge, top = (a.reshape(len(weights), -1).sum(axis=1) for a in (ends, weights.max(axis=-1)))
        share = np.maximum(share, edge / top)
        weights = weights.sum(axis=-1)
    return share
