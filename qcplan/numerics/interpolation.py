"""Interpolation of smooth, monotone curves, many at once."""

import numpy as np

from qcplan.numerics.arrays import Array


def interpolate(knots: Array, values: Array, at: Array, points: int) -> Array:
    """The polynomial through the nearest `points` knots, along the last axis.

    The result never leaves the range of the two knots around it, so a kink cannot ring.
    """
    size = knots.shape[-1]
    right = np.clip((knots[..., None, :] < at[..., None]).sum(axis=-1), 1, size - 1)
    first = np.clip(right - points // 2, 0, size - points)

    def pick(table: Array, index: Array) -> Array:
        rows = np.broadcast_shapes(table.shape[:-1], index.shape[:-1])
        wide = np.broadcast_to(index, (*rows, index.shape[-1]))
        return np.take_along_axis(np.broadcast_to(table, (*rows, size)), wide, axis=-1)

    x = [pick(knots, first + offset) for offset in range(points)]
    y = [pick(values, first + offset) for offset in range(points)]
    with np.errstate(all="ignore"):
        # Neville's scheme.
        for span in range(1, points):
            y = [
                y[i] + (at - x[i]) * (y[i + 1] - y[i]) / (x[i + span] - x[i])
                for i in range(points - span)
            ]
    before, after = pick(values, right - 1), pick(values, right)
    inside = np.clip(y[0], np.minimum(before, after), np.maximum(before, after))
    inside = np.where(np.isnan(inside), before, inside)
    return np.where(at <= knots[..., :1], before, np.where(at >= knots[..., -1:], after, inside))
