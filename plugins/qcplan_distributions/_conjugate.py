"""Closed forms for families with R(t) = exp(-(t - earliest) ** power / theta), power known.

With r failures and S the sum of (t - earliest) ** power over all units, the MLE of theta is
S / r, and an inverse gamma prior gives an inverse gamma posterior. A unit that came under
observation late adds to S only what it gathered since.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import gammaln

from qcplan import InputError
from qcplan.plugin import Array, Estimates, Estimator, Posterior, Problem

# The posterior of log theta ends abruptly below its peak, and may trail far above it.
_GRID = np.linspace(-6, 12, 181)
# Near the ends of the range of a float.
_TINY, _HUGE = 1e-300, 1e300
# From here on, two terms of Stirling's series are exact to rounding.
_STIRLING = 300


@dataclass(frozen=True)
class _Exposure:
    """The sum S. It is kept as a log, because theta overflows long before the scale does."""

    log_total: Array
    power: float
    factor: float

    def scale(self, log_theta: Array) -> Any:
        return np.exp((log_theta - np.log(self.factor)) / self.power)


def _exposure(problem: Problem) -> _Exposure | None:
    known, data = problem.known, problem.data
    if known.unknown != ("scale",) or data.interval_counts.any():
        return None
    theta = known.derived[0]
    power = known.params[theta.power] if isinstance(theta.power, str) else theta.power
    counts = np.concatenate([data.failure_counts, data.survivor_counts], axis=1)
    ages = np.concatenate([data.failure_times, data.survivor_times], axis=1) - known.earliest()
    ages = np.where((counts > 0) & (ages > 0), ages, 0.0)
    top = np.maximum(ages.max(axis=1), _TINY)
    exposures = (ages / top[:, None]) ** power
    if data.entries is not None:
        entries = np.clip(np.concatenate(data.entries[:2], axis=1) - known.earliest(), 0.0, ages)
        exposures -= (entries / top[:, None]) ** power
    total = np.einsum("bi,bi->b", counts, exposures)
    return _Exposure(np.log(total) + power * np.log(top), power, theta.factor)


def closed_form_mle(problem: Problem) -> Estimates | None:
    exposure, failures = _exposure(problem), problem.data.failures
    if exposure is None:
        return None
    scale = exposure.scale(exposure.log_total - np.log(failures))
    variance = (scale / exposure.power) ** 2 / failures
    return Estimates({"scale": scale}, covariance=variance[:, None, None])


def _bayes(problem: Problem, default_loss: str = "squared") -> Estimates | None:
    exposure = _exposure(problem)
    # The general method explains why a known shape takes no prior.
    if exposure is None or problem.shape_prior.text != "jeffreys":
        return None
    a = problem.data.failures + problem.prior.a
    a = np.where(a > 0, a, np.nan)
    log_b = np.logaddexp(exposure.log_total, np.log(problem.prior.b))
    loss, k = (problem.loss.name, problem.loss.k) if problem.loss else (default_loss, 0.0)
    if loss == "mlinex":
        log_divisor = np.where(a + k > 0, _log_rising(a, k) / k, np.nan)
    else:
        log_divisor = np.log(a - 1 if loss == "squared" else a + 1)
    return Estimates(
        {"scale": exposure.scale(log_b - log_divisor)},
        posterior=_inverse_gamma(problem, exposure, a[:, None], log_b[:, None]),
        failure=f"With so few failures, this prior has no estimate under {loss} loss. "
        "Use `method='minimax'` or mle, or a stronger `prior='invgamma:A,B'`.",
    )


def _log_rising(a: Array, k: float) -> Array:
    """Return log(gamma(a + k) / gamma(a)), by Stirling's series where the two logs would cancel."""
    stirling = (a + k - 0.5) * np.log1p(k / a) + k * (np.log(a) - 1 - 1 / (12 * a * (a + k)))
    return np.where(np.minimum(a, a + k) > _STIRLING, stirling, gammaln(a + k) - gammaln(a))


def _inverse_gamma(problem: Problem, exposure: _Exposure, a: Array, log_b: Array) -> Posterior:
    centre = np.maximum(a, 1.0)
    shift = 2 * np.sinh(_GRID / 2) / np.sqrt(centre)
    weights = np.exp(-a * shift - centre * np.expm1(-shift)) * np.cosh(_GRID / 2)
    scale = np.clip(exposure.scale(log_b - np.log(centre) + shift), _TINY, _HUGE)
    nodes = problem.known.with_params(scale=scale)
    return Posterior(nodes, weights / weights.sum(axis=1, keepdims=True))


def _minimax(problem: Problem) -> Estimates | None:
    if problem.loss and problem.loss.name == "squared":
        raise InputError(
            "minimax needs `loss='quadratic'` or mlinex:K. For squared loss, use bayes."
        )
    estimates = _bayes(problem, default_loss="quadratic")
    return estimates and replace(
        estimates,
        failure="With so few failures, this loss has no estimate. Use `loss='quadratic'`.",
    )


BAYES_AND_MINIMAX = (
    Estimator("bayes", _bayes, takes_prior=True, takes_loss=True, takes_entry=True),
    Estimator(
        "minimax",
        _minimax,
        data="right-censored",
        takes_loss=True,
        takes_entry=True,
        needs="every parameter but the scale to be known, as with `shape`",
    ),
)
