"""What the methods that fit a curve through ranked failures have in common."""

from collections.abc import Callable

import numpy as np

from qcplan.fitting import condense
from qcplan.fitting.diagnostics.positions import Positions
from qcplan.fitting.likelihood import total
from qcplan.fitting.screening import shape_options
from qcplan.fitting.search import search
from qcplan.fitting.space import Space
from qcplan.lifetimes.batch import latest, soonest
from qcplan.lifetimes.distribution import Distribution, shapes_of
from qcplan.lifetimes.estimator import Estimates, Problem
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.newton import Objective, maximise

Residual = Callable[[Distribution], Callable[[Array, Array], Array]]
"""Given a member, it returns the function from the columns x and y to their residuals."""
# This many points are enough to bring a rough search near the answer.
_POOLED_POINTS = 500


def regress(
    problem: Problem, ranked: Positions, x: Array, y: Array, weights: Array, residual: Residual
) -> Estimates:
    """Minimise the weighted squared residuals. The weights should make them of order one."""
    space, data = Space(problem.known, problem.data), problem.data
    if space.size > 1:
        # A curve through a single time can have any slope.
        flat = soonest(ranked.times, ranked.counts) == latest(ranked.times, ranked.counts)
        weights = np.where(flat[:, None], np.nan, weights)
    objective = _objective(space, residual, weights, x, y)
    data = condense.condensed(data, space.known)
    if len(data) == 1 and x.shape[1] > condense.WIDEST:
        peaks = search(space, data, _objective(space, residual, *_pooled(weights, x, y)))
        peaks = maximise(objective, peaks.point, peaks.basis)
    else:
        peaks = search(space, data, objective)
    known = problem.known
    remedy = f", or give {shape_options(known)}" if shapes_of(known) and space.size > 1 else ""
    return Estimates(
        space.params(peaks.point),
        failure="No one curve lies closest to these failures: they are too few or too alike. "
        f"Use `method='mle'`{remedy}.",
    )


def _pooled(weights: Array, *columns: Array) -> list[Array]:
    """Replace runs of neighbouring points by their weighted means, for a first, rough search."""
    firsts = np.arange(0, weights.shape[1], weights.shape[1] // _POOLED_POINTS)
    totals = np.add.reduceat(weights, firsts, axis=1)
    return [totals, *(np.add.reduceat(weights * c, firsts, axis=1) / totals for c in columns)]


def _objective(space: Space, residual: Residual, *columns: Array) -> Objective:
    def objective(points: Array, rows: Array) -> Array:
        member = space.of(rows).members(points)
        miss = residual(member)
        chosen = columns if len(columns[0]) == 1 else [column[rows] for column in columns]
        return -floats(total(member, lambda x, y: np.square(miss(x, y)), *chosen))

    return objective
