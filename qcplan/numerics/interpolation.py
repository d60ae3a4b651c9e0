"""Interpolation of smooth curves, many at once."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from qcplan.numerics.arrays import Array, floats

# The six nodes around a cell, in cells from its start.
_NEIGHBOURS = np.arange(-2.0, 4)
# A peak rises less than this above the nodes beside it, on any grid that resolves it.
_OVERSHOOT = 0.2


def interpolate(knots: Array, values: Array, at: Array, points: int) -> Array:
    """Evaluate at `at` the polynomial through the nearest `points` knots, on the last axis.

    The result stays between the values at the two knots around it, so that a kink in the curve
    cannot make the polynomial oscillate.
    """
    size = knots.shape[-1]
    shared = knots.ndim == at.ndim == 1
    below = knots.searchsorted(at) if shared else (knots[..., None, :] < at[..., None]).sum(axis=-1)
    right = np.minimum(np.maximum(below, 1), size - 1)
    first = np.minimum(np.maximum(right - points // 2, 0), size - points)

    def pick(table: Array, index: Array) -> Array:
        if shared:
            return table[..., index]
        rows = np.broadcast_shapes(table.shape[:-1], index.shape[:-1])
        wide = np.broadcast_to(index, (*rows, index.shape[-1]))
        return np.take_along_axis(np.broadcast_to(table, (*rows, size)), wide, axis=-1)

    window = [first + offset for offset in range(points)]
    x = np.stack([pick(knots, index) for index in window], axis=-1)
    is_own = np.eye(points, dtype=bool)
    with np.errstate(all="ignore"):
        # Lagrange's weights depend on the knots alone, so all rows of values share them.
        shares = (at[..., None] - x)[..., None, :] / (x[..., None] - x[..., None, :])
        weights = np.where(is_own, 1.0, shares).prod(axis=-1)
        estimate = sum(pick(values, index) * weights[..., k] for k, index in enumerate(window))
    before, after = pick(values, right - 1), pick(values, right)
    inside = np.clip(estimate, np.minimum(before, after), np.maximum(before, after))
    inside = np.where(np.isnan(inside), before, inside)
    return np.where(at <= knots[..., :1], before, np.where(at >= knots[..., -1:], after, inside))


def between(logs: Array, shares: Array) -> Array:
    """Interpolate a smooth log density inside each cell of an even grid.

    `shares` are the positions in a cell, from 0 to 1, and give the result a new last axis. The
    result is clipped, because beside a steep drop the polynomial overshoots.
    """
    lagrange = np.linalg.solve(np.vander(_NEIGHBOURS).T, np.vander(shares, len(_NEIGHBOURS)).T)
    margin = [(0, 0)] * (logs.ndim - 1) + [(2, 2)]
    padded = np.pad(logs, margin, mode="reflect", reflect_type="odd")
    inside = sliding_window_view(padded, len(_NEIGHBOURS), axis=-1) @ lagrange
    left, right = logs[..., :-1, None], logs[..., 1:, None]
    lowest, highest = np.minimum(left, right) - _OVERSHOOT, np.maximum(left, right) + _OVERSHOOT
    return floats(np.clip(inside, lowest, highest))
