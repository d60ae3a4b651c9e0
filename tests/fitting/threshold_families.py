"""Families whose earliest life is a parameter, written as their authors would write them."""

import numpy as np
from scipy import stats

from qcplan.plugin import Distribution, Estimates, Estimator, Parameter, ScipyDistribution


class Weibull3(Distribution):
    name = "weibull3"
    parameters = (Parameter("shape"), Parameter("scale"), Parameter("location"))

    def earliest(self):
        return self.location

    def cdf(self, t):
        return -np.expm1(-(((t - self.location) / self.scale) ** self.shape))


class ScipyWeibull3(ScipyDistribution):
    name = "scipy-weibull3"
    source = stats.weibull_min
    parameters = Weibull3.parameters


class UndeclaredWeibull3(Distribution):
    name = "undeclared"
    parameters = Weibull3.parameters

    def cdf(self, t):
        return -np.expm1(-((np.maximum(t - self.location, 0) / self.scale) ** self.shape))


class Exponential2(Distribution):
    name = "exponential2"
    parameters = (Parameter("scale"), Parameter("location"))

    def earliest(self):
        return self.location

    def cdf(self, t):
        return -np.expm1(-(t - self.location) / self.scale)


class Rayleigh2(Exponential2):
    name = "rayleigh2"

    def cdf(self, t):
        return -np.expm1(-(((t - self.location) / self.scale) ** 2) / 2)


class Pareto(Distribution):
    name = "pareto"
    parameters = (Parameter("shape"), Parameter("scale"))

    def earliest(self):
        return self.scale

    def cdf(self, t):
        return 1 - (self.scale / t) ** self.shape


def _pareto_mle(problem):
    data = problem.data
    if "scale" not in problem.known.unknown:
        return None
    first = np.where(data.failure_counts > 0, data.failure_times, np.inf).min(axis=1)
    logs = (data.failure_counts * np.log(data.failure_times / first[:, None])).sum(axis=1)
    return Estimates({"scale": first, "shape": data.failures / logs})


class ExactPareto(Pareto):
    name = "exact-pareto"
    estimators = (Estimator("mle", _pareto_mle, data="complete"),)


def draw(source, size=60):
    return np.round(source.rvs(size, random_state=1), 1)
