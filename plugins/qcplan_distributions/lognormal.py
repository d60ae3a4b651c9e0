"""The lognormal: `scale` is the median, and `shape` the standard deviation of log life."""

import math
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from qcplan.plugin import (
    Array,
    Distribution,
    Estimates,
    Estimator,
    Moments,
    Paper,
    Parameter,
    Problem,
    hookimpl,
)
from qcplan_distributions._normal_mle import mean_and_sd, normal_mle
from qcplan_distributions._two_unknowns import carried, suits


def _mle(problem: Problem) -> Estimates | None:
    if not suits(problem, Lognormal):
        return None
    data = problem.data
    if not (found := normal_mle(data, np.log(data.failure_times), np.log(data.survivor_times))):
        return None
    log_scale, shape, covariance = found
    scale, zero = np.exp(log_scale), 0 * shape
    covariance = carried(covariance, [[zero, zero + 1], [scale, zero]])
    return Estimates({"shape": shape, "scale": scale}, covariance=covariance)


def _closed_form(times: Array) -> dict[str, float]:
    log_scale, shape = mean_and_sd(np.log(times))
    return {"shape": shape, "scale": math.exp(log_scale)}


class Lognormal(Distribution):
    """The lognormal distribution, in which the log of the life is normal.

    Parameters
    ----------
    shape : float, optional
        The standard deviation of the natural log of the life.
    scale : float, optional
        The median life.

    Examples
    --------
    >>> float(Lognormal(shape=0.5, scale=1000).cdf(1000))
    0.5
    """

    name = "lognormal"
    parameters = (Parameter("shape"), Parameter("scale"))
    quality = "scale"
    paper = Paper(ndtri, log_time=True)
    estimators = (Estimator("mle", _mle, closed_form=_closed_form),)

    def _score(self, t: Array) -> Any:
        return (np.log(t) - np.log(self.scale)) / self.shape

    def cdf(self, t: Array) -> Any:
        return ndtr(self._score(t))

    def log_reliability(self, t: Array) -> Any:
        return log_ndtr(-self._score(t))

    def log_pdf(self, t: Array) -> Any:
        spread = np.log(self.shape * np.sqrt(2 * np.pi))
        return -0.5 * self._score(t) ** 2 - np.log(np.where(t > 0, t, 1.0)) - spread

    def quantile(self, p: Array) -> Any:
        return self.scale * np.exp(self.shape * ndtri(p))

    def moments(self) -> Moments:
        mean = self.scale * np.exp(self.shape**2 / 2)
        e = np.expm1(self.shape**2)
        return Moments(mean, mean**2 * e, (e + 3) * np.sqrt(e), e * (16 + e * (15 + e * (6 + e))))

    def mode(self) -> float:
        return float(self.scale * np.exp(-(self.shape**2)))


@hookimpl
def qcplan_families() -> list[type[Distribution]]:
    return [Lognormal]
