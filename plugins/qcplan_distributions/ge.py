"""The generalized exponential: F(t) = (1 - exp(-t / scale)) ** shape."""

from typing import Any

import numpy as np
from scipy.special import polygamma

from qcplan.plugin import Array, Derived, Distribution, Moments, Parameter, hookimpl

# In scales: beyond the first, 1 - exp(-x) loses digits, and beyond the second, exp(-x) underflows.
_FAR, _REMOTE = 5, 700
# Below this, a difference over the shape cancels more digits than its slope misses.
_TINY_SHAPE = 1e-5


def _log_one_minus_exp(x: Array) -> Array:
    """Return log(1 - exp(-x)), accurately for both small and large x."""
    result = np.asarray(np.log(-np.expm1(-x)))
    # The short form has an absolute error of 1e-16, which matters only as it nears zero.
    far = x > _FAR
    result[far] = np.log1p(-np.exp(-np.asarray(x)[far]))
    return result


class GeneralizedExponential(Distribution):
    """The generalized exponential distribution: F(t) = (1 - exp(-t / scale)) ** shape.

    Parameters
    ----------
    shape : float, optional
        For a whole shape, the life is the longest of that many exponential lives.
    scale : float, optional
        The mean of one such life. It may also be given as `rate`, which is 1 / scale.

    Examples
    --------
    >>> round(float(GeneralizedExponential(shape=2, scale=100).moments().mean))  # 100 + 100 / 2
    150
    """

    name = "ge"
    title = "generalized exponential"
    parameters = (Parameter("shape"), Parameter("scale"))
    quality = "scale"
    derived = (Derived("rate", power=-1),)

    def cdf(self, t: Array) -> Any:
        return np.exp(self.shape * _log_one_minus_exp(t / self.scale))

    def log_reliability(self, t: Array) -> Any:
        x = t / self.scale
        exact = _log_one_minus_exp(-self.shape * _log_one_minus_exp(x))
        return np.where(x < _REMOTE, exact, np.log(self.shape) - x)

    def log_pdf(self, t: Array) -> Any:
        x = t / self.scale
        rise = np.where(self.shape == 1, 0.0, (self.shape - 1) * _log_one_minus_exp(x))
        return np.log(self.shape) - np.log(self.scale) - x + rise

    def quantile(self, p: Array) -> Any:
        return -self.scale * _log_one_minus_exp(-np.log(p) / self.shape)

    def moments(self) -> Moments:
        k1, k2, k3, k4 = ((-1) ** order * self._polygamma_rise(order) for order in range(4))
        return Moments(self.scale * k1, self.scale**2 * k2, k3 / k2**1.5, k4 / k2**2)

    def _polygamma_rise(self, order: int) -> Any:
        """Return polygamma(1 + shape) - polygamma(1), by its slope where the two would cancel."""
        rise = polygamma(order, self.shape + 1) - polygamma(order, 1)
        if (tiny := self.shape < _TINY_SHAPE).any():
            return np.where(tiny, self.shape * polygamma(order + 1, 1 + self.shape / 2), rise)
        return rise

    def mode(self) -> float:
        return float(self.scale * np.log(max(self.shape, 1.0)))


@hookimpl
def qcplan_families() -> list[type[Distribution]]:
    return [GeneralizedExponential]
