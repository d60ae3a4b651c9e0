"""Risks averaged over the shape in each family, on a plain grid over scipy.stats."""

from functools import cache

import numpy as np
from scipy import special, stats

import qcplan
from harness import DATA

# Each family's members, and the range of shapes that holds all the weight.
FAMILIES = {
    "weibull": (stats.weibull_min, 0.5, 8),
    "lognormal": (stats.lognorm, 0.15, 2.5),
    "gamma": (stats.gamma, 0.5, 40),
    "ge": (lambda shape, **scale: stats.exponweib(shape, 1, **scale), 0.5, 400),
}


@cache
def posterior(name, data="bearings"):
    """Shapes and weights: flat in the logs of the spread s and the median, times s ** -sqrt q."""
    (member, low, high), sample = FAMILIES[name], qcplan.read_lifetimes(DATA / f"{data}.csv")
    shapes, failed = np.geomspace(low, high, 150), sample.end < np.inf
    medians = np.median(sample.start) * np.geomspace(0.3, 12, 150)[:, None, None]
    lots = member(shapes[:, None], scale=medians / member(shapes[:, None]).median())
    loglik = np.where(failed, lots.logpdf(sample.start), lots.logsf(sample.start)).sum(axis=-1)
    log_spread = np.log(np.log(member(shapes).ppf(0.75) / member(shapes).ppf(0.25)))
    by_clock = np.mean([time not in sample.start[failed] for time in sample.start])
    prior = np.log(np.abs(np.gradient(log_spread))) - by_clock**0.5 * log_spread
    return shapes, special.softmax(special.logsumexp(loglik, axis=0) + prior)


def failing(name, time, life, data="bearings"):
    """By `time`, in lots whose median is `life`; with the weights."""
    shapes, weights = posterior(name, data)
    lots = FAMILIES[name][0](shapes)
    return lots.cdf(time / life * lots.median()), weights


def passing(name, n, c, time, life, data="bearings"):
    p, weights = failing(name, time, life, data)
    return weights @ stats.binom.cdf(c, n, p)
