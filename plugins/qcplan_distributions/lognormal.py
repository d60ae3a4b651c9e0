"""The lognormal: `scale` is the median, and `shape` the standard deviation of log life."""

from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from qcplan.plugin import Array, Distribution, Moments, Paper, Parameter, hookimpl


class Lognormal(Distribution):
    name = "lognormal"
    parameters = (Parameter("shape"), Parameter("scale"))
    quality = "scale"
    paper = Paper(ndtri, log_time=True)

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
