"""Right families, written as a statistician would: most give a CDF and nothing else."""

import numpy as np
from scipy import special, stats

from qcplan.plugin import Distribution, Estimates, Estimator, Parameter, ScipyDistribution

SHAPE_AND_SCALE = (Parameter("shape"), Parameter("scale"))


class LogLogistic(Distribution):
    name = "test-loglogistic"
    parameters = SHAPE_AND_SCALE

    def cdf(self, t):
        return 1 / (1 + (t / self.scale) ** -self.shape)


class PlainWeibull(Distribution):
    """Without expm1, so that its CDF is noisy near 0 as well as near 1."""

    name = "test-plain-weibull"
    parameters = SHAPE_AND_SCALE

    def cdf(self, t):
        return 1 - np.exp(-((t / self.scale) ** self.shape))


class Burr(Distribution):
    name = "test-burr"
    parameters = (Parameter("c"), Parameter("k"), Parameter("scale"))

    def cdf(self, t):
        return -np.expm1(-self.k * np.log1p((t / self.scale) ** self.c))


class ExponentiatedWeibull(Distribution):
    name = "test-expweibull"
    parameters = (Parameter("power"), *SHAPE_AND_SCALE)

    def cdf(self, t):
        return (-np.expm1(-((t / self.scale) ** self.shape))) ** self.power


class HalfLogistic(Distribution):
    name = "test-halflogistic"
    parameters = (Parameter("scale"),)

    def cdf(self, t):
        return np.tanh(t / (2 * self.scale))


class Logistic(Distribution):
    name = "test-logistic"
    parameters = (Parameter("centre", low=-np.inf), Parameter("spread"))
    quality = "centre"

    def earliest(self):
        return -np.inf

    def cdf(self, t):
        return special.expit((t - self.centre) / self.spread)


class LogLocation(Distribution):
    """The lognormal by the mean of log life, a quality that is not a scale."""

    name = "test-loglocation"
    parameters = (Parameter("mu", low=-np.inf), Parameter("sigma"))
    quality = "mu"

    def cdf(self, t):
        return special.ndtr((np.log(t) - self.mu) / self.sigma)


class Geometric(Distribution):
    """The exponential-geometric, whose shape is bounded on both sides."""

    name = "test-geometric"
    parameters = (Parameter("p", high=1), Parameter("scale"))

    def cdf(self, t):
        return -np.expm1(-t / self.scale) / (1 - self.p * np.exp(-t / self.scale))


class Mixture(Distribution):
    """Weak units and sound ones, with hardly a failure in between."""

    name = "test-mixture"
    parameters = (Parameter("weak", high=1), Parameter("scale"))

    def cdf(self, t):
        early, late = -np.expm1(-((5 * t / self.scale) ** 4)), -np.expm1(-((t / self.scale) ** 6))
        return self.weak * early + (1 - self.weak) * late


class Fisk(ScipyDistribution):
    name = "test-fisk"
    source = stats.fisk
    parameters = SHAPE_AND_SCALE


class Fatigue(ScipyDistribution):
    name = "test-fatigue"
    source = stats.fatiguelife
    parameters = (*SHAPE_AND_SCALE, Parameter("location", default=0.0))


def geometric_mean(problem):
    """The log-logistic's log life is symmetric about the log of its scale."""
    if problem.known.unknown != ("scale",):
        return None
    data = problem.data
    logs = (data.failure_counts * np.log(data.failure_times)).sum(axis=1)
    return Estimates({"scale": np.exp(logs / data.failures)})


class WithEstimator(LogLogistic):
    name = "test-estimator"
    estimators = (Estimator("geomean", geometric_mean, data="complete", needs="the shape"),)
