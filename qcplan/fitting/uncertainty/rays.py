"""Find the edge of a likelihood region along rays from its peak. This is quick if it is round."""

from collections.abc import Callable
from functools import cache

import numpy as np

from qcplan.numerics.arrays import Array, floats

# With a parabola through each extreme, these give intervals to about six and four digits.
LOOP_POINTS, SPHERE_LOOPS, SPHERE_POINTS = 96, 24, 32
# In more dimensions, lines are drawn at random.
_RANDOM_LINES = 200
# The step after a relative miss this small leaves about its square.
_NEAR_ENOUGH = 1e-5
# The search usually takes five steps.
_MOST_STEPS = 12
# The square root of the fall grows about in proportion to the distance. An estimated power outside
# this range is clipped.
_POWERS = (0.2, 5.0)


@cache
def lines(size: int) -> Array:
    """Unit vectors (lines, size), none the opposite of another."""
    if size <= 2:
        angles = np.linspace(0, np.pi, SPHERE_LOOPS ** (size - 1), endpoint=False)
        return np.stack([np.cos(angles), np.sin(angles)], axis=1)[:, :size]
    drawn = np.random.default_rng(0).normal(size=(_RANDOM_LINES, size))
    return floats(drawn / np.linalg.norm(drawn, axis=1, keepdims=True))


def turn(size: int) -> Array:
    """The angles of one loop."""
    return np.linspace(0, 2 * np.pi, LOOP_POINTS if size == 2 else SPHERE_POINTS, endpoint=False)


@cache
def directions(size: int) -> Array:
    """Unit vectors (loops, m, size). Each loop passes through both ends of the last axis."""
    if size == 1:
        return np.array([[[-1.0], [1.0]]])
    angles = turn(size)[:, None]
    across = np.cos(angles) * lines(size - 1)[:, None]
    return np.concatenate([across, np.broadcast_to(np.sin(angles), (*across.shape[:2], 1))], axis=2)


def radii(fall: Callable[[Array], Array], wanted: Array) -> Array:
    """How far along each ray the log-likelihood has fallen by `wanted`; NaN if not found.

    A ray's unit should be a standard error. This is the secant method, on log scales.
    """
    position = np.log(2 * wanted) / 2
    miss, power = np.log(fall(np.exp(position)) / wanted) / 2, floats(1.0)
    for _ in range(_MOST_STEPS):
        step = -miss / power
        position = position + step
        if not np.abs(miss).max(initial=0, where=~np.isnan(miss)) > _NEAR_ENOUGH:
            break
        before, miss = miss, np.log(fall(np.exp(position)) / wanted) / 2
        power = np.minimum(np.fmax((miss - before) / step, _POWERS[0]), _POWERS[1])
    return np.where(np.abs(miss) <= _NEAR_ENOUGH, np.exp(position), np.nan)
