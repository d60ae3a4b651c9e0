"""Many one-dimensional searches at once.

scipy.optimize has such solvers, but importing it costs more than a whole design takes.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from qcplan.numerics.arrays import Array, floats

Function = Callable[[Array], Array]
# Beyond this, exp() leaves the range of a float.
LOG_RANGE = 700.0
# A search that converges takes far fewer steps than this.
_MOST_STEPS = 200
# A bracket's stride grows by one factor, and shrinks by the other, down to this share of a step.
_GROWTH, _RETREAT, _SHORTEST_STRIDE = 3, 8, 1e-3
# The first cut stays this far from the bracket's ends, so that it always narrows.
_MARGIN = 0.02
# A little more than the relative spacing of floats.
_SPACING = 2.3e-16
# Each zoom narrows the range tenfold.
_ZOOM_POINTS = 21


def find_root(
    rising: Function,
    guess: ArrayLike,
    *,
    step: ArrayLike = 1.0,
    reach: float = LOG_RANGE,
    tolerance: float = 1e-15,
) -> Array:
    """Find where a rising function crosses zero, for each element of an array.

    The result is NaN where there is no crossing within ±`reach`. `tolerance` is a share of `step`,
    and is never finer than a float can hold.
    """
    with np.errstate(all="ignore"):
        near, f_near, far, f_far = _bracket(rising, floats(guess), floats(step), reach)
        return _narrow(rising, near, f_near, far, f_far, tolerance * floats(step))


def _bracket(
    rising: Function, guess: Array, step: Array, reach: float
) -> tuple[Array, Array, Array, Array]:
    """Step away from the guess until the function changes sign.

    Return both ends and their values.
    """
    f_near = floats(rising(guess))
    near = np.broadcast_to(guess, f_near.shape)
    far, f_far = near, f_near
    stride = np.where(f_near < 0, step, -step)
    searching = np.abs(f_near) > 0
    for _ in range(_MOST_STEPS):
        if not searching.any():
            break
        trial = np.where(searching, np.clip(far + stride, -reach, reach), far)
        f_trial = floats(rising(trial))
        moved = searching & ~np.isnan(f_trial)
        near, f_near = np.where(moved, far, near), np.where(moved, f_far, f_near)
        far, f_far = np.where(moved, trial, far), np.where(moved, f_trial, f_far)
        # An undefined value may lie beyond the root: approach it in shorter strides.
        stride = np.where(moved, stride * _GROWTH, stride / _RETREAT)
        searching &= (np.sign(f_far) == np.sign(f_near)) & (np.abs(far) < reach)
        searching &= np.abs(stride) > _SHORTEST_STRIDE * step
    return near, f_near, far, f_far


def _narrow(rising: Function, a: Array, fa: Array, b: Array, fb: Array, floor: Array) -> Array:
    """Chandrupatla's method: inverse quadratic steps where they are safe, else bisection."""
    bracketed = np.sign(fa) * np.sign(fb) <= 0
    active = bracketed & (fa != 0) & (fb != 0)
    share = np.clip(np.where(np.isfinite(fa - fb), fa / (fa - fb), 0.5), _MARGIN, 1 - _MARGIN)
    for _ in range(_MOST_STEPS):
        if not active.any():
            break
        x = np.where(active, a + share * (b - a), a)
        fx = np.where(active, rising(x), fa)
        bracketed &= ~np.isnan(fx)
        same_side = (np.sign(fx) == np.sign(fa)) | ~active
        c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
        b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
        a, fa = x, fx
        margin = (floor + _SPACING * np.abs(a)) / np.abs(b - a)
        active &= bracketed & (margin < 0.5) & (fa != 0)
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        quadratic = fa / (fb - fa) * fc / (fb - fc)
        quadratic = quadratic + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        share = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5)
        share = np.clip(share, margin, 1 - margin)
    return np.where(bracketed, np.where(np.abs(fa) <= np.abs(fb), a, b), np.nan)


def highest_point(function: Function, grid: Array, zooms: int = 8) -> float:
    """Find where a function peaks, by zooming in on the best point of a sorted grid."""
    for _ in range(zooms):
        best = int(np.nanargmax(function(grid)))
        peak = float(grid[best])
        grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], _ZOOM_POINTS)
    return peak
