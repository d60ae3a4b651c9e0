"""Profile-likelihood intervals, for the parameters and for anything that depends on them.

Each interval is the range of its quantity over the edge of one likelihood region, so that edge
is traced once. A round region is traced along rays. A bent or open one is traced along lines
through the shapes, on both sides of the ridge, and one with a threshold in slices.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from qcplan.fitting.space import Space
from qcplan.fitting.surface import Surface
from qcplan.fitting.uncertainty import rays
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.parameters import is_unbounded
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.newton import Peaks
from qcplan.numerics.roots import LOG_RANGE, find_root

# A loop is smooth if the quickest quarter of its harmonics are below this share of its radius.
_SMOOTH = 2e-5
# A threshold's interval is cut into this many slices. An extreme between two slices is missed by
# 0.05% of the interval's width.
_SLICES = 37
# The profile is first evaluated at these distances, in units of the normal interval: the nearest,
# the farthest, and how many.
_LOOKS = ((0.6, 2, 6), (0.6, 30, 13))
# The crossing is then narrowed this often, with more points where there are just two lines.
_ZOOMS, _ZOOM_POINTS, _ZOOM_POINTS_OF_A_PAIR = 2, 4, 9
# Beside the ridge, in its widths: the first step, where to give up, and the tolerance.
_STEP, _FARTHEST, _TOLERANCE = 0.2, 1e4, 1e-8
# The points of a loop whose cosine is beyond this belong to its end.
_AT_THE_END = 0.9


@dataclass(frozen=True)
class Region:
    space: Space
    edge: Array
    """The region's edge, as closed loops of points: (loops, m, k)."""
    open_ended: Array
    """Marks the points at which the likelihood had not yet fallen enough."""

    @property
    def members(self) -> Distribution:
        return self.space.member(self.edge)

    def span(self, values: Array) -> tuple[Array, Array]:
        """Return the least and the greatest of values (..., loops, m) on the edge."""
        values = np.broadcast_to(values, np.broadcast_shapes(np.shape(values), self.edge.shape[:2]))
        # Loops through two other coordinates turn about an axis, and so form a loop themselves.
        ring = self.space.size == 3 and not self.space.threshold
        tops = _greatest(np.array([-values, values]))
        low, high = _greatest(tops) if ring else np.fmax.reduce(tops, axis=-1)
        return -low, high

    def parameter_span(self, name: str) -> tuple[float, float]:
        """Return a parameter's interval. A side with no limit gets the bound of its domain."""
        axis = self.space.names.index(name)
        positions = self.edge[..., axis]
        ends = np.array(self.span(positions))
        for side, extreme in enumerate((positions.argmin(), positions.argmax())):
            if self.open_ended.flat[extreme]:
                ends[side] = (-np.inf, np.inf)[side]
        low, high = self.space.value(axis, ends)
        return float(low), float(high)


def _greatest(values: Array) -> Array:
    """Each loop's maximum, refined between its points by a parabola."""
    if values.shape[-1] <= 2:
        return floats(np.fmax.reduce(values, axis=-1))
    with np.errstate(all="ignore"):
        closed = np.concatenate([values[..., -1:], values, values[..., :1]], axis=-1)
        before, after = closed[..., :-2], closed[..., 2:]
        lift = (after - before) ** 2 / (8 * (2 * values - before - after))
        is_top = (values >= before) & (values >= after) & np.isfinite(lift)
        return floats(np.fmax.reduce(np.where(is_top, values + lift, values), axis=-1))


def region(surface: Surface, confidence: float) -> Region | None:
    """Trace the likelihood region of a single sample. Return None if it has no peak."""
    with np.errstate(all="ignore"):
        if not surface.peak.found[0]:
            return None
        depth = float(ndtri((1 + confidence) / 2))
        if surface.space.threshold:
            return _in_slices(surface, depth)
        return _along_rays(surface, depth) or _along_the_ridge(surface, depth)


def _along_rays(surface: Surface, depth: float) -> Region | None:
    """Trace the region along rays. Return None unless all meet the edge, and the edge is smooth."""
    peak, size = surface.peak, surface.space.size
    if size > 3:
        return None
    edge, radii = _cast(surface, np.empty((1, 0)), peak, peak.value - depth**2 / 2)
    if np.isnan(radii).any():
        return None
    if size > 1:
        harmonics = np.abs(np.fft.rfft(np.log(radii[0]), norm="forward"))
        if harmonics[:, -harmonics.shape[1] // 4 :].max() > _SMOOTH ** (1 / (size - 1)):
            return None
    return Region(surface.space, edge[0], np.zeros(radii.shape[1:], dtype=bool))


def _cast(surface: Surface, fixed: Array, peaks: Peaks, floor: Array) -> tuple[Array, Array]:
    """Follow rays from each peak, with the first coordinates `fixed`.

    Return the points where they meet the edge, and their radii.
    """
    count, size = peaks.point.shape
    unit = rays.directions(size)
    axes = peaks.basis
    if size > 1:
        # Triangular axes, of which the last moves only the quality.
        axes = floats(np.linalg.qr(np.nan_to_num(axes).transpose(0, 2, 1), mode="r"))
    strides = unit.reshape(-1, size) @ axes
    centres = peaks.point[:, None]
    if fixed.size:
        centres = np.concatenate([fixed, peaks.point], axis=1)[:, None]
        strides = np.pad(strides, [(0, 0), (0, 0), (fixed.shape[1], 0)])
    rows, tops = np.zeros(count, dtype=int), peaks.value[:, None]

    def fall(radii: Array) -> Array:
        return floats(tops - surface.height(centres + radii[..., None] * strides, rows))

    radii = rays.radii(fall, tops - floor)
    edge = centres + np.where(np.isnan(radii), 0.0, radii)[..., None] * strides
    return edge.reshape(count, *unit.shape[:2], -1), radii.reshape(count, *unit.shape[:2])


def _in_slices(surface: Surface, depth: float) -> Region:
    """Trace a region that has a threshold. With the threshold held fixed, each slice is round."""
    space, peak = surface.space, surface.peak
    assert space.threshold is not None
    centre, width = peak.point[0, 0], np.linalg.norm(peak.basis[0, 0])
    walls = np.array(space.threshold.walls)
    reach, unlimited = _reach(
        surface, np.array([[-width], [width]]), depth, np.abs(walls - centre) / width
    )
    ends = space.threshold.settled(centre + np.array([-width, width]) * reach)
    share = (1 - np.cos(np.linspace(0, np.pi, _SLICES))) / 2
    fixed = (ends[0] * (1 - share) + ends[1] * share)[:, None]
    edge = fixed[:, None]
    if space.size > 1:
        slices = _ridge(surface, fixed)
        edge = _cast(surface, fixed, slices, peak.value - depth**2 / 2)[0][slices.found]
        edge = edge.reshape(-1, *edge.shape[2:])
    open_ended = np.zeros(edge.shape[:2], dtype=bool)
    open_ended[0] = unlimited[0] and np.isinf(walls[0])
    return Region(space, edge, open_ended)


def _along_the_ridge(surface: Surface, depth: float) -> Region:
    shapes, sides, open_ended = _loops(surface, depth)
    flat = shapes.reshape(sides.size, -1)
    inner, unlimited = _beside_ridge(surface, flat, sides.ravel(), depth)
    edge = np.concatenate([flat, inner[:, None]], axis=1).reshape(*sides.shape, -1)
    return Region(surface.space, edge, open_ended | unlimited.reshape(sides.shape))


def _ridge(surface: Surface, fixed: Array) -> Peaks:
    """Maximise over the later coordinates, with the first ones `fixed` at each of these points."""
    peak, (count, held) = surface.peak, fixed.shape
    rows = np.zeros(count, dtype=int)
    if held == 0:
        return Peaks(peak.point[rows], peak.value[rows], peak.basis[rows])
    if held == surface.space.size:
        heights = surface.height(fixed[:, None], rows)[:, 0]
        return Peaks(np.empty((count, 0)), heights, np.empty((count, 0, 0)))
    return surface.ridge(fixed, peak.point[rows, held:], rows)


def _loops(surface: Surface, depth: float) -> tuple[Array, Array, Array]:
    """Return shapes (loops, m, k - 1) that run out to the edge and back.

    Also return the side of the ridge for each, and which points have no limit.
    """
    centre, axes = surface.peak.point[0, :-1], surface.peak.basis[0, :-1]
    if not len(centre):
        return np.empty((1, 2, 0)), np.array([[-1.0, 1.0]]), np.zeros((1, 2), dtype=bool)
    lines = rays.lines(len(centre)) @ np.linalg.cholesky(axes @ axes.T).T
    reach, unlimited = _reach(surface, np.vstack([lines, -lines]), depth)
    ahead, behind = np.arcsinh(reach).reshape(2, -1, 1)
    turn = rays.turn(surface.space.size)
    distance = np.sinh((ahead - behind) / 2 + (ahead + behind) / 2 * np.cos(turn))
    open_ahead, open_behind = unlimited.reshape(2, -1, 1)
    open_ended = open_ahead & (np.cos(turn) > _AT_THE_END)
    open_ended |= open_behind & (np.cos(turn) < -_AT_THE_END)
    sides = np.broadcast_to(np.sign(np.round(np.sin(turn), 9)), distance.shape)
    return centre + distance[..., None] * lines[:, None], sides, open_ended


def _reach(
    surface: Surface, directions: Array, depth: float, walls: Array | float = np.inf
) -> tuple[Array, Array]:
    """How far the profile runs in each direction before it has fallen by depth ** 2 / 2.

    Also tells where it never does, short of the distances `walls`.
    """
    held, each = directions.shape[1], np.arange(len(directions))
    centre, top, walls = (
        surface.peak.point[0, :held],
        surface.peak.value[0],
        floats(walls)[..., None],
    )

    def fall_at(distances: Array) -> Array:
        fixed = centre + distances[..., None] * directions[:, None]
        heights = _ridge(surface, fixed.reshape(-1, held)).value.reshape(distances.shape)
        return floats(np.sqrt(2 * np.maximum(top - heights, 0.0)))

    # Remote slices are slow to climb, and seldom needed.
    for look in _LOOKS:
        distances = np.minimum(
            np.tile(depth * np.r_[0, np.geomspace(*look)], (len(each), 1)), walls
        )
        fall = fall_at(distances)
        if ((fall >= depth) | (distances >= walls)).any(axis=1).all():
            break
    for zoom in range(_ZOOMS + 1):
        beyond = ~(fall < depth)
        beyond[:, 0], beyond[:, -1] = False, True
        after = beyond.argmax(axis=1)
        near, far = distances[each, after - 1], distances[each, after]
        if zoom < _ZOOMS:
            count = _ZOOM_POINTS_OF_A_PAIR if len(each) == 2 else _ZOOM_POINTS
            distances = np.linspace(near, far, count, axis=1)
            fall = fall_at(distances)
    fall_near, fall_far = fall[each, after - 1], fall[each, after]
    crossing = near + (far - near) * (depth - fall_near) / (fall_far - fall_near)
    closed = fall_far >= depth
    return np.where(closed, crossing, np.where(fall_far < depth, far, near)), ~closed


def _beside_ridge(
    surface: Surface, shapes: Array, sides: Array, depth: float
) -> tuple[Array, Array]:
    ridge = _ridge(surface, shapes)
    crest, height, width = ridge.point[:, -1], ridge.value, ridge.basis[:, -1, -1]
    floor = surface.peak.value[0] - depth**2 / 2
    wanted = np.abs(sides) * np.sqrt(2 * np.maximum(height - floor, 0.0))
    stride, rows = np.where(sides < 0, -1, 1) * np.abs(width), np.zeros(len(shapes), dtype=int)

    def excess(distance: Array) -> Array:
        points = np.concatenate([shapes, (crest + distance * stride)[:, None]], axis=1)
        lost = height - np.nan_to_num(surface.height(points[:, None], rows)[:, 0], nan=-np.inf)
        return floats(np.sign(distance) * np.sqrt(2 * np.maximum(lost, 0.0)) - wanted)

    distance = find_root(excess, wanted, step=_STEP, reach=_FARTHEST, tolerance=_TOLERANCE)
    position = crest + np.where(np.isnan(distance), _FARTHEST, distance) * stride
    if not is_unbounded(surface.space.domains[-1]):
        position = np.clip(position, -LOG_RANGE, LOG_RANGE)
        distance = np.where(np.abs(position) == LOG_RANGE, np.nan, distance)
    # Where the ridge itself is lost, the point adds nothing to any interval.
    lost = np.isnan(crest)
    shapes[lost] = surface.peak.point[0, :-1]
    return np.where(lost, surface.peak.point[0, -1], position), np.isnan(distance) & ~lost
