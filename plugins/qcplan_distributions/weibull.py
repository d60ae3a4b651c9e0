"""The Weibull: F(t) = 1 - exp(-(t / scale) ** shape)."""

from typing import Any

import numpy as np
from scipy.special import gammaln

from qcplan.plugin import (
    Array,
    Derived,
    Distribution,
    Estimator,
    Moments,
    Paper,
    Parameter,
    hookimpl,
)
from qcplan_distributions._conjugate import BAYES_AND_MINIMAX
from qcplan_distributions._weibull_mle import weibull_mle

# Above this shape lives are so nearly equal that the central moments' formulas cancel away.
_LARGE_SHAPE = 300


class Weibull(Distribution):
    """The Weibull distribution: F(t) = 1 - exp(-(t / scale) ** shape).

    Parameters
    ----------
    shape : float, optional
        Above 1 the units wear out, and below 1 they fail early.
    scale : float, optional
        The time by which 63.2% have failed. It may also be given as `theta`, scale ** shape.

    Examples
    --------
    >>> round(float(Weibull(shape=2, scale=1000).cdf(1000)), 3)
    0.632
    """

    name = "weibull"
    parameters = (Parameter("shape"), Parameter("scale"))
    quality = "scale"
    derived = (Derived("theta", power="shape"),)
    paper = Paper(lambda p: np.log(-np.log1p(-p)), log_time=True)
    estimators = (Estimator("mle", weibull_mle), *BAYES_AND_MINIMAX)

    def cdf(self, t: Array) -> Any:
        return -np.expm1(-((t / self.scale) ** self.shape))

    def log_reliability(self, t: Array) -> Any:
        return -np.exp(self.shape * (np.log(t) - np.log(self.scale)))

    def log_pdf(self, t: Array) -> Any:
        log_scale = np.log(self.scale)
        log_age = np.log(t) - log_scale
        rise = (self.shape - 1) * log_age
        if not t.all():
            rise = np.where(self.shape == 1, 0.0, rise)
        return rise + (np.log(self.shape) - log_scale) - np.exp(self.shape * log_age)

    def quantile(self, p: Array) -> Any:
        return self.scale * (-np.log1p(-p)) ** (1 / self.shape)

    def moments(self) -> Moments:
        if np.max(self.shape) > _LARGE_SHAPE:
            return super().moments()
        log_mean = gammaln(1 + 1 / self.shape)
        e2, e3, e4 = (np.expm1(gammaln(1 + k / self.shape) - k * log_mean) for k in (2, 3, 4))
        mean = self.scale * np.exp(log_mean)
        kurtosis = (e4 - 4 * e3 + 6 * e2) / e2**2
        return Moments(mean, mean**2 * e2, (e3 - 3 * e2) / e2**1.5, kurtosis - 3)

    def mode(self) -> float:
        return float(self.scale * max(1 - 1 / self.shape, 0.0) ** (1 / self.shape))


@hookimpl
def qcplan_families() -> list[type[Distribution]]:
    return [Weibull]
