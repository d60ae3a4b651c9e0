"""Least squares on the probability scale: F(t) against j / (n + 1)."""

from functools import partial

from qcplan.fitting.diagnostics.positions import positions
from qcplan.fitting.estimators.regression import regress
from qcplan.lifetimes.estimator import Estimates, Estimator, Problem


def _solve(problem: Problem, weighted: bool) -> Estimates:
    ranked = positions(problem.data)
    expected = ranked.ranks / (ranked.units + 1)
    variance = expected * (1 - expected)
    # 1 / variance is the published weight, (n + 1)^2 (n + 2) / (j (n - j + 1)), over n + 2.
    weights = ranked.counts / variance if weighted else ranked.counts
    weights = weights / (weights * variance**2).sum(axis=1, keepdims=True)
    return regress(
        problem, ranked, ranked.times, expected, weights, lambda fit: lambda t, p: fit.cdf(t) - p
    )


LS = Estimator("ls", partial(_solve, weighted=False), data="right-censored")
WLS = Estimator("wls", partial(_solve, weighted=True), data="right-censored")
