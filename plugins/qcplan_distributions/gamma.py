"""The gamma: for a whole shape, the sum of that many exponential lives."""

from typing import Any

import numpy as np
from scipy.special import gammainc, gammaincc, gammaincinv, gammaln, xlogy

from qcplan.plugin import (
    Array,
    Distribution,
    Estimates,
    Estimator,
    Moments,
    Parameter,
    Problem,
    hookimpl,
)
from qcplan_distributions._gamma_mle import complete_gamma_mle, gamma_mle
from qcplan_distributions._two_unknowns import suits

# Below this log reliability, 1 - cdf loses digits. Below this reliability, it underflows.
_LATE, _TINY = -3, 1e-300
# From this shape on, one term of Stirling's series is closer than the direct formula.
_LARGE_SHAPE = 1000


def _mle(problem: Problem) -> Estimates | None:
    return gamma_mle(problem.data) if suits(problem, Gamma) else None


class Gamma(Distribution):
    """The gamma distribution. For a whole shape, it is the sum of that many exponential lives.

    Parameters
    ----------
    shape, scale : float, optional
        The mean life is their product. A parameter that is left out is unknown.

    Examples
    --------
    >>> float(Gamma(shape=3, scale=200).moments().mean)
    600.0
    """

    name = "gamma"
    parameters = (Parameter("shape"), Parameter("scale"))
    quality = "scale"
    estimators = (Estimator("mle", _mle, closed_form=complete_gamma_mle),)

    def cdf(self, t: Array) -> Any:
        return gammainc(self.shape, t / self.scale)

    def log_reliability(self, t: Array) -> Any:
        shape, x = np.broadcast_arrays(self.shape, t / self.scale)
        result = np.asarray(np.log1p(-gammainc(shape, x)))
        late = result < _LATE
        shape, x = shape[late], x[late]
        surviving = gammaincc(shape, x)
        # Where that underflows, two terms of its continued fraction are enough.
        fraction = x + 1 - shape + (shape - 1) / (x + 3 - shape)
        remote = shape * np.log(x) - x - gammaln(shape) - np.log(fraction)
        result[late] = np.where(surviving > _TINY, np.log(surviving), remote)
        return result

    def log_pdf(self, t: Array) -> Any:
        x = t / self.scale
        rise = (self.shape - 1) * np.log(x) if x.all() else xlogy(self.shape - 1, x)
        direct = rise - x - (gammaln(self.shape) + np.log(self.scale))
        large = self.shape > _LARGE_SHAPE
        if not large.any():
            return direct
        # Those terms are then huge and cancel. Stirling's series cancels them beforehand.
        ratio = x / self.shape
        peak = 0.5 * np.log(2 * np.pi * self.shape) + 1 / (12 * self.shape) + np.log(self.scale)
        centred = (self.shape - 1) * np.log(ratio) - self.shape * (ratio - 1) - peak
        return np.where(large, centred, direct)

    def quantile(self, p: Array) -> Any:
        return self.scale * gammaincinv(self.shape, p)

    def moments(self) -> Moments:
        mean = self.shape * self.scale
        return Moments(mean, mean * self.scale, 2 / np.sqrt(self.shape), 6 / self.shape)

    def mode(self) -> float:
        return float(self.scale * max(self.shape - 1, 0.0))


@hookimpl
def qcplan_families() -> list[type[Distribution]]:
    return [Gamma]
