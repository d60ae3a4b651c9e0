"""Profile-likelihood intervals, for the parameters and for anything that depends on them.

Each interval is the range of its quantity over the edge of one likelihood region, so that edge
is traced once: along lines through the other parameters, on both sides of the ridge.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from qcplan.fitting.space import Space
from qcplan.fitting.surface import Surface
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.parameters import from_line, is_unbounded
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import LOG_RANGE, find_root


@dataclass(frozen=True)
class Region:
    space: Space
    edge: Array
    """Closed loops of points: (loops, m, k)."""
    open_ended: Array
    """Marks the points at which the likelihood had not yet fallen enough."""

    @property
    def members(self) -> Distribution:
        return self.space.member(self.edge)

    def span(self, values: Array) -> tuple[Array, Array]:
        """The least and greatest of values (..., loops, m) on the edge."""
        values = np.broadcast_to(values, np.broadcast_shapes(np.shape(values), self.edge.shape[:2]))
        return -_greatest(-values), _greatest(values)

    def parameter_span(self, name: str) -> tuple[float, float]:
        """A side on which the data set no limit is the bound of the parameter's domain."""
        axis = self.space.names.index(name)
        positions = self.edge[..., axis]
        ends = np.array(self.span(positions))
        for side, extreme in enumerate((positions.argmin(), positions.argmax())):
            if self.open_ended.flat[extreme]:
                ends[side] = (-np.inf, np.inf)[side]
        low, high = from_line(self.space.domains[axis], ends)
        return float(low), float(high)


def _greatest(values: Array) -> Array:
    """The maximum, refined between the points of its loop by a parabola."""
    with np.errstate(all="ignore"):
        before, after = np.roll(values, 1, axis=-1), np.roll(values, -1, axis=-1)
        lift = (after - before) ** 2 / (8 * (2 * values - before - after))
        is_top = (values >= before) & (values >= after) & np.isfinite(lift)
        return floats(np.fmax.reduce(np.where(is_top, values + lift, values), axis=(-2, -1)))


def region(surface: Surface, confidence: float) -> Region | None:
    """The region of a single sample; None if its likelihood has no peak."""
    with np.errstate(all="ignore"):
        if not surface.peak.found[0]:
            return None
        depth = float(ndtri((1 + confidence) / 2))
        shapes, sides, open_ended = _loops(surface, depth)
        flat = shapes.reshape(sides.size, -1)
        inner, unlimited = _beside_ridge(surface, flat, sides.ravel(), depth)
    edge = np.concatenate([flat, inner[:, None]], axis=1).reshape(*sides.shape, -1)
    return Region(surface.space, edge, open_ended | unlimited.reshape(sides.shape))


def _ridge(surface: Surface, shapes: Array) -> tuple[Array, Array, Array]:
    """The last coordinate's best value at these shapes, the height there, and its width."""
    peak, count = surface.peak, len(shapes)
    if shapes.shape[1]:
        peak = surface.ridge(shapes, np.tile(peak.point[0, -1], (count, 1)), np.zeros(count, int))
    ones = np.ones(count)
    return peak.point[:, -1] * ones, peak.value * ones, peak.basis[:, -1, -1] * ones


def _loops(surface: Surface, depth: float) -> tuple[Array, Array, Array]:
    """Shapes (loops, m, k - 1) out to the edge and back, and the ridge's side for each."""
    centre, axes = surface.peak.point[0, :-1], surface.peak.basis[0, :-1]
    if not len(centre):
        return np.empty((1, 2, 0)), np.array([[-1.0, 1.0]]), np.zeros((1, 2), dtype=bool)
    if len(centre) <= 2:
        angles = np.linspace(0, np.pi, 24 ** (len(centre) - 1), endpoint=False)
        lines = np.stack([np.cos(angles), np.sin(angles)], axis=1)[:, : len(centre)]
    else:
        lines = np.random.default_rng(0).normal(size=(200, len(centre)))
        lines /= np.linalg.norm(lines, axis=1, keepdims=True)
    lines = lines @ np.linalg.cholesky(axes @ axes.T).T
    reach, unlimited = _reach(surface, np.vstack([lines, -lines]), depth)
    ahead, behind = np.arcsinh(reach).reshape(2, -1, 1)
    turn = np.linspace(0, 2 * np.pi, 96 if len(lines) == 1 else 32, endpoint=False)
    distance = np.sinh((ahead - behind) / 2 + (ahead + behind) / 2 * np.cos(turn))
    open_ahead, open_behind = unlimited.reshape(2, -1, 1)
    open_ended = (open_ahead & (np.cos(turn) > 0.9)) | (open_behind & (np.cos(turn) < -0.9))
    sides = np.broadcast_to(np.sign(np.round(np.sin(turn), 9)), distance.shape)
    return centre + distance[..., None] * lines[:, None], sides, open_ended


def _reach(surface: Surface, directions: Array, depth: float) -> tuple[Array, Array]:
    """How far the profile runs in each direction before it has fallen by depth ** 2 / 2."""
    centre, top = surface.peak.point[0, :-1], surface.peak.value[0]
    each = np.arange(len(directions))

    def fall_at(distances: Array) -> Array:
        shapes = centre + distances[..., None] * directions[:, None]
        heights = _ridge(surface, shapes.reshape(-1, len(centre)))[1].reshape(distances.shape)
        return floats(np.sqrt(2 * np.maximum(top - heights, 0.0)))

    # Remote slices are slow to climb, and seldom needed.
    for farthest, count in ((2, 6), (30, 13)):
        distances = np.tile(depth * np.r_[0, np.geomspace(0.6, farthest, count)], (len(each), 1))
        fall = fall_at(distances)
        if (fall >= depth).any(axis=1).all():
            break
    for zoom in range(3):
        beyond = ~(fall < depth)
        beyond[:, 0], beyond[:, -1] = False, True
        after = beyond.argmax(axis=1)
        near, far = distances[each, after - 1], distances[each, after]
        if zoom < 2:
            distances = np.linspace(near, far, 9 if len(each) == 2 else 4, axis=1)
            fall = fall_at(distances)
    fall_near, fall_far = fall[each, after - 1], fall[each, after]
    crossing = near + (far - near) * (depth - fall_near) / (fall_far - fall_near)
    closed = fall_far >= depth
    return np.where(closed, crossing, near), ~closed


def _beside_ridge(
    surface: Surface, shapes: Array, sides: Array, depth: float
) -> tuple[Array, Array]:
    crest, height, width = _ridge(surface, shapes)
    floor = surface.peak.value[0] - depth**2 / 2
    wanted = np.abs(sides) * np.sqrt(2 * np.maximum(height - floor, 0.0))
    stride, rows = np.where(sides < 0, -1, 1) * np.abs(width), np.zeros(len(shapes), dtype=int)

    def excess(distance: Array) -> Array:
        points = np.concatenate([shapes, (crest + distance * stride)[:, None]], axis=1)
        lost = height - np.nan_to_num(surface.height(points[:, None], rows)[:, 0], nan=-np.inf)
        return floats(np.sign(distance) * np.sqrt(2 * np.maximum(lost, 0.0)) - wanted)

    distance = find_root(excess, wanted, step=0.2, reach=1e4, tolerance=1e-8)
    position = crest + np.where(np.isnan(distance), 1e4, distance) * stride
    if not is_unbounded(surface.space.domains[-1]):
        position = np.clip(position, -LOG_RANGE, LOG_RANGE)
        distance = np.where(np.abs(position) == LOG_RANGE, np.nan, distance)
    # Where the ridge itself is lost, the point adds nothing to any interval.
    lost = np.isnan(crest)
    shapes[lost] = surface.peak.point[0, :-1]
    return np.where(lost, surface.peak.point[0, -1], position), np.isnan(distance) & ~lost
