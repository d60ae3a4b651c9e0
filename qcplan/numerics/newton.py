"""Newton's method for many small maximisations at once.

Derivatives are finite differences along a basis that is rescaled at every step until the
curvature is one in every direction. That makes the search blind to units and correlations.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from qcplan.numerics.arrays import Array

Objective = Callable[[Array, Array], Array]
"""A function of points (rows, m, k) and of each row's problem number. It returns (rows, m)."""

# Lengths are in units of the basis. A longer step than this rests on a curvature not yet known.
_LONGEST_STEP = 30.0
# A peak is reached when the predicted gain is below the first value. Below the second, a step may
# fail only because of rounding.
_CONVERGED, _NOISE = 1e-9, 1e-6
# A curvature within this factor of 1 was measured with a suitable step. A curvature below the
# second value is raised to it.
_TRUSTED, _LEAST_BEND = 100, 1e-3
# Where a difference is undefined, the basis shrinks by this.
_RETREAT = 0.03
# A basis beyond this size, or below its inverse, is about to leave the range of a float.
_LARGEST_BASIS = 1e250
# Values above this have too few digits for absolute differences.
_LARGE_VALUE = 100
# A step that gains this many times its predicted gain is lengthened. A step that loses is
# shortened.
_GENEROUS, _LONGER, _SHORTER, _MOST_ATTEMPTS = 1.2, 2.0, 0.25, 14
# This far from a true peak, the drop lies between these multiples of a parabola's.
_PROBE, _LEAST_DROP, _GREATEST_DROP = 0.01, 0.2, 50


@dataclass(frozen=True)
class Peaks:
    """The maximum of each problem, one to a row. A row that did not converge holds NaN."""

    point: Array
    value: Array
    basis: Array
    """The curvature is -1 along each column, so basis @ basis.T is the inverse Hessian."""

    @property
    def found(self) -> Array:
        return ~np.isnan(self.value)


def maximise(
    objective: Objective,
    start: Array,
    basis: Array,
    *,
    step: float = 3e-4,
    iterations: int = 150,
    reach: Array | float = np.inf,
) -> Peaks:
    """Climb from each row of `start`, within ±`reach`. A plateau does not count as a peak."""

    def evaluate(points: Array, rows: Array) -> Array:
        values = objective(points, rows)
        return np.where(np.isfinite(values), values, -np.inf)

    point, basis = start.astype(float), basis.astype(float)
    converged = np.zeros(len(start), dtype=bool)
    with np.errstate(all="ignore"):
        value = evaluate(point[:, None], np.arange(len(start)))[:, 0]
        rows = np.flatnonzero(np.isfinite(value))
        for _ in range(iterations):
            if not len(rows):
                break
            done, stuck = _iterate(evaluate, point, value, basis, rows, step)
            converged[rows[done]] = True
            rows = rows[~(done | stuck | (np.abs(point[rows]) > reach).any(axis=1))]
        if converged.any():
            rows = np.flatnonzero(converged)
            converged[rows] = _settle(evaluate, point, value, basis, rows, step)
        basis /= np.sqrt(_magnitude(value))[:, None, None]
    point[~converged] = value[~converged] = basis[~converged] = np.nan
    return Peaks(point, value, basis)


def _magnitude(value: Array) -> Array:
    """Return what to divide differences by. Far from the peak, values are too large without it."""
    return np.asarray(np.maximum(1.0, np.abs(value) / _LARGE_VALUE))


def _iterate(
    evaluate: Objective, point: Array, value: Array, basis: Array, rows: Array, step: float
) -> tuple[Array, Array]:
    """Move `rows` one step, in place. Return which have converged, and which cannot go on."""
    here, axes = point[rows], basis[rows]
    slope, curvature, defined = _derivatives(evaluate, here, value[rows], axes, rows, step)
    if here.shape[1] == 1:
        bends, turn = curvature[:, 0], np.ones_like(curvature)
    else:
        bends, turn = np.linalg.eigh(curvature)
    trusted = defined & (bends.min(axis=1) > 1 / _TRUSTED) & (bends.max(axis=1) < _TRUSTED)
    turn = turn / np.sqrt(np.maximum(np.abs(bends), _LEAST_BEND))[:, None, :]
    basis[rows] = axes = np.where(defined[:, None, None], axes @ turn, axes * _RETREAT)
    slope = np.einsum("bi,bij->bj", slope, turn)
    gain = np.einsum("bi,bi->b", slope, slope)
    length = np.minimum(1.0, _LONGEST_STEP / np.sqrt(gain))
    move = np.einsum("bij,bj->bi", axes, slope) * length[:, None]

    done = trusted & (gain < _CONVERGED)
    point[rows[done]] += move[done]
    value[rows[done]] += gain[done] / 2
    climbing = defined & ~done & (gain > 0)
    improved = np.zeros(len(rows), dtype=bool)
    improved[climbing] = _line_search(
        evaluate, point, value, rows[climbing], move[climbing], gain[climbing] / 2
    )
    blocked = trusted & ~done & ~improved
    size = np.abs(axes).max(axis=(1, 2))
    in_range = (size > 1 / _LARGEST_BASIS) & (size < _LARGEST_BASIS)
    lost = ~in_range | (~improved & (np.abs(bends).max(axis=1) == 0))
    return done | (blocked & (gain < _NOISE)), blocked | lost


def _derivatives(
    evaluate: Objective, here: Array, value: Array, axes: Array, rows: Array, step: float
) -> tuple[Array, Array, Array]:
    size = here.shape[1]
    pairs = list(combinations(range(size), 2))
    unit = np.eye(size)
    stencil = np.array([*unit, *(unit[i] + unit[j] for i, j in pairs)]) * step
    offsets = np.vstack([stencil, -stencil]) @ axes.transpose(0, 2, 1)
    rise = (evaluate(here[:, None] + offsets, rows) - value[:, None]) / _magnitude(value)[:, None]
    defined = np.isfinite(rise).all(axis=1)
    rise[~defined] = -(step**2)
    forward, backward = rise[:, : len(stencil)], rise[:, len(stencil) :]
    bend = -(forward + backward) / step**2
    curvature = bend[:, :size, None] * unit
    for column, (i, j) in enumerate(pairs, start=size):
        curvature[:, i, j] = curvature[:, j, i] = (bend[:, column] - bend[:, i] - bend[:, j]) / 2
    return (forward - backward)[:, :size] / (2 * step), curvature, defined


def _line_search(
    evaluate: Objective, point: Array, value: Array, rows: Array, move: Array, promise: Array
) -> Array:
    """Shorten each move until it gains, or lengthen it while it gains more than predicted."""
    origin, promise = point[rows], promise * _magnitude(value[rows])
    improved = np.zeros(len(rows), dtype=bool)
    stretch = np.ones(len(rows))
    active = np.arange(len(rows))
    for attempt in range(_MOST_ATTEMPTS):
        if not len(active):
            break
        trial = origin[active] + stretch[active, None] * move[active]
        reached = evaluate(trial[:, None], rows[active])[:, 0]
        gained = reached - value[rows[active]]
        better = gained > 0
        point[rows[active[better]]], value[rows[active[better]]] = trial[better], reached[better]
        generous = gained > _GENEROUS * promise[active] if attempt == 0 else stretch[active] > 1
        longer, shorter = better & generous, ~better & ~improved[active]
        improved[active] |= better
        stretch[active] *= np.where(longer, _LONGER, _SHORTER)
        active = active[longer | shorter]
    return improved


def _settle(
    evaluate: Objective, point: Array, value: Array, basis: Array, rows: Array, step: float
) -> Array:
    """Return which rows are true peaks, and remove the bias of finite differences from them.

    That bias grows with the square of the step, so a second, longer step cancels it.
    """
    axes = basis[rows].transpose(0, 2, 1)
    offsets = np.concatenate([length * axes for length in (step, -step, _PROBE, -_PROBE)], axis=1)
    rise = evaluate(point[rows, None] + offsets, rows) - value[rows, None]
    rise = (rise / _magnitude(value[rows, None])).reshape(len(rows), 4, -1)
    drop = -rise[:, 2:] / (_PROBE**2 / 2)
    near, far = (rise[:, 0] - rise[:, 1]) / (2 * step), (rise[:, 2] - rise[:, 3]) / (2 * _PROBE)
    slope = near + (near - far) * step**2 / (_PROBE**2 - step**2)
    point[rows] += np.einsum("bi,bij->bj", np.where(np.abs(slope) < _PROBE, slope, 0.0), axes)
    return np.asarray(((drop > _LEAST_DROP) & (drop < _GREATEST_DROP)).all(axis=(1, 2)))
