"""Rank regression: the straight line on probability paper, through Bernard's median ranks."""

from collections.abc import Callable
from functools import partial

import numpy as np

from qcplan.fitting.diagnostics.positions import positions
from qcplan.fitting.estimators.regression import regress
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Estimates, Estimator, Problem
from qcplan.numerics.arrays import Array, floats, weighted_sum

# A member's line is read at two shares failed, far apart.
_LOWER, _UPPER = 0.1, 0.9
# A scatter below this share of the values is rounding.
_ROUNDING = 1e-9


def _solve(problem: Problem, time_on_probability: bool) -> Estimates | None:
    paper = problem.known.paper
    if paper is None:
        return None
    across = np.log if paper.log_time else floats
    ranked = positions(problem.data)
    x, y = across(ranked.times), paper.probability(ranked.median_ranks)
    shares = ranked.counts / ranked.counts.sum(axis=1, keepdims=True)
    if time_on_probability:
        y, x, unit = _two_points(y, x, shares)
    else:
        x, y, unit = _two_points(x, y, shares)
    # The line is read off at the first failure, so that very rare failures lose no digits.
    first = ranked.median_ranks.min(initial=_LOWER)
    low, high = paper.probability(np.array([first, _UPPER]))

    def residual(member: Distribution) -> Callable[[Array, Array], Array]:
        origin = across(member.quantile(first))
        slope = (across(member.quantile(_UPPER)) - origin) / (high - low)
        divisor = 1.0 if time_on_probability else slope
        return lambda x, y: floats((origin + slope * (y - low) - x) / divisor)

    return regress(problem, ranked, x, y, np.repeat(0.5 / unit**2, 2, axis=1), residual)


def _two_points(given: Array, response: Array, shares: Array) -> tuple[Array, Array, Array]:
    """Replace the data by two points that give every line the same misfit, but for a constant.

    They lie on the regression line, one standard deviation either side of the mean. The third
    result is a typical size for the residuals.
    """

    def mean(values: Array) -> Array:
        return weighted_sum(shares, values)[:, None]

    centre, level = mean(given), mean(response)
    spread, scatter = np.sqrt(mean((given - centre) ** 2)), np.sqrt(mean((response - level) ** 2))
    rise = np.where(spread > 0, mean((given - centre) * (response - level)) / spread, 0.0)
    size = np.where(level == 0, 1.0, np.abs(level))
    sides = np.array([-1.0, 1.0])
    unit = np.where(scatter > _ROUNDING * size, scatter, size)
    return centre + sides * spread, level + sides * rise, unit


RANK = Estimator("rank", partial(_solve, time_on_probability=True), data="right-censored")
RANK_Y = Estimator("rank-y", partial(_solve, time_on_probability=False), data="right-censored")
