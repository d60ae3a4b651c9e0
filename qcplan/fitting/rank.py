"""Rank regression: the straight line on probability paper, through Bernard's median ranks."""

from collections.abc import Callable
from functools import partial

import numpy as np

from qcplan.fitting.positions import positions
from qcplan.fitting.regression import regress
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Estimates, Estimator, Problem
from qcplan.numerics.arrays import Array, floats


def _solve(problem: Problem, time_on_probability: bool) -> Estimates | None:
    paper = problem.known.paper
    if paper is None:
        return None
    across = np.log if paper.log_time else floats
    ranked = positions(problem.data)
    x, y = across(ranked.times), paper.probability(ranked.median_ranks)
    low, high = paper.probability(np.array([0.1, 0.9]))

    def residual(member: Distribution) -> Callable[[Array, Array], Array]:
        origin = across(member.quantile(0.1))
        slope = (across(member.quantile(0.9)) - origin) / (high - low)
        divisor = 1.0 if time_on_probability else slope
        return lambda x, y: floats((origin + slope * (y - low) - x) / divisor)

    weights = ranked.counts / ranked.counts.sum(axis=1, keepdims=True)
    if time_on_probability:
        real = np.where(weights > 0, x, 0.0)
        centre = (weights * real).sum(axis=1, keepdims=True)
        variance = (weights * (real - centre) ** 2).sum(axis=1, keepdims=True)
        size = 1.0 if paper.log_time else centre**2
        weights = weights / np.where(variance > 1e-24 * size, variance, size)
    return regress(problem, ranked, x, y, weights, residual)


RANK = Estimator("rank", partial(_solve, time_on_probability=True), data="right-censored")
RANK_Y = Estimator("rank-y", partial(_solve, time_on_probability=False), data="right-censored")
