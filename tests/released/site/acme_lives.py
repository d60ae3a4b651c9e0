"""A plugin written from the first release's manual. It must always work, so never change it."""

import math

import numpy as np
from scipy import stats

from qcplan.plugin import (
    Derived,
    Distribution,
    Estimates,
    Estimator,
    Moments,
    Paper,
    Parameter,
    ScipyDistribution,
    hookimpl,
)


def geometric_mean(problem):
    if problem.known.unknown != ("scale",):
        return None
    data = problem.data
    logs = (data.failure_counts * np.log(data.failure_times)).sum(axis=1)
    return Estimates({"scale": np.exp(logs / data.failures)})


class LogLogistic(Distribution):
    name = "acme"
    parameters = (Parameter("shape"), Parameter("scale"))
    quality = "scale"
    derived = (Derived("rate", power=-1, factor=1),)
    paper = Paper(lambda p: np.log(p / (1 - p)), log_time=True)
    estimators = (Estimator("geomean", geometric_mean, data="complete", needs="--shape"),)
    trial_values = ({"shape": 8}, {"shape": 30, "scale": 500})

    def cdf(self, t):
        return 1 / (1 + (t / self.scale) ** -self.shape)

    def warnings(self):
        return ("Acme has not approved this family.",)


class Shifted(Distribution):
    """An exponential after a known delay, with every formula given."""

    name = "acme-shifted"
    parameters = (Parameter("scale"), Parameter("location", default=0))

    def earliest(self):
        return self.location

    def cdf(self, t):
        return -np.expm1(self.log_reliability(t))

    def log_reliability(self, t):
        return -(t - self.location) / self.scale

    def log_pdf(self, t):
        return self.log_reliability(t) - np.log(self.scale)

    def hazard(self, t):
        return np.ones_like(t) / self.scale

    def quantile(self, p):
        return self.location - self.scale * np.log1p(-p)

    def moments(self):
        return Moments(self.location + self.scale, self.scale**2, 2.0, 6.0)

    def mode(self):
        return self.location

    def sample(self, size, rng):
        return self.location + self.scale * rng.exponential(size=size)


class Burr(ScipyDistribution):
    name = "acme-burr"
    source = stats.burr12
    parameters = (Parameter("c", high=math.inf), Parameter("k"), Parameter("scale"))


@hookimpl
def qcplan_families():
    return [LogLogistic, Shifted, Burr]
