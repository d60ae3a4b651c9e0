"""The families, methods and samples over which the fitting tests run."""

import numpy as np
import pytest

from fitting.fitting_oracle import scipy_value
from harness import BEARINGS, DATA
from qcplan.fitting.methods import methods
from qcplan.lifetimes.sample import Sample
from qcplan.plugin import Distribution, Parameter
from qcplan_distributions import (
    Exponential,
    Gamma,
    GeneralizedExponential,
    Lognormal,
    Normal,
    Rayleigh,
    Weibull,
)


class LogLogistic(Distribution):
    name = "loglogistic"
    parameters = (Parameter("shape"), Parameter("scale"))

    def cdf(self, t):
        return 1 / (1 + (t / self.scale) ** -self.shape)


class Burr(Distribution):
    name = "burr"
    parameters = (Parameter("shape"), Parameter("tail"), Parameter("scale"))

    def cdf(self, t):
        return -np.expm1(-self.tail * np.log1p((t / self.scale) ** self.shape))


class ExponentiatedWeibull(Distribution):
    name = "expweibull"
    parameters = (Parameter("shape"), Parameter("power"), Parameter("scale"))

    def cdf(self, t):
        return (-np.expm1(-((t / self.scale) ** self.shape))) ** self.power


_TRUTHS = {
    Weibull: {"shape": 1.8, "scale": 100.0},
    GeneralizedExponential: {"shape": 2.7, "scale": 50.0},
    Gamma: {"shape": 3.0, "scale": 30.0},
    Lognormal: {"shape": 0.6, "scale": 80.0},
    Normal: {"mean": 100.0, "sd": 20.0},
    Exponential: {"scale": 100.0},
    Rayleigh: {"scale": 70.0},
    LogLogistic: {"shape": 3.0, "scale": 80.0},
    Burr: {"shape": 3.0, "tail": 1.5, "scale": 100.0},
    ExponentiatedWeibull: {"shape": 1.5, "power": 2.0, "scale": 70.0},
}
FAMILY = {family.name: family for family in _TRUTHS}
TRUTH = {family.name: params for family, params in _TRUTHS.items()}
TWO_SHAPES = ["burr", "expweibull"]
COMMON = [name for name in FAMILY if name not in TWO_SHAPES]
BUILT_IN = [name for name in COMMON if name != "loglogistic"]
TWO_UNKNOWNS = [name for name in COMMON if len(TRUTH[name]) == 2]
IN_TIME_UNITS = ("scale", "mean", "sd")
OPTIMISERS = ("mle", "ls", "wls")
COMPLETE_ONLY = ("moments", "lmoments")
ANY_DATA = ("mle", "bayes", "lindley")

BEARING_TIMES = np.loadtxt(BEARINGS, skiprows=1)


def _shock_absorbers():
    rows = np.loadtxt(DATA / "shock_absorbers.csv", skiprows=1, delimiter=",", dtype=str)
    return Sample.of(rows[:, 0].astype(float), rows[:, 1] == "failed")


SHOCK_ABSORBERS = _shock_absorbers()


def methods_of(name):
    if name in TWO_SHAPES:
        return [*OPTIMISERS, "bayes"]
    return [m for m in methods(FAMILY[name]) if m != "minimax" or len(TRUTH[name]) == 1]


def each_method(names=tuple(FAMILY), only=None, without=()):
    pairs = [(name, method) for name in names for method in methods_of(name)]
    chosen = [pair for pair in pairs if pair[1] in (only or pair) and pair[1] not in without]
    return pytest.mark.parametrize(("name", "method"), chosen)


def ideal_times(name, size, **params):
    """The quantiles at j / (n + 1)."""
    return scipy_value(name, TRUTH[name] | params, "ppf", np.arange(1, size + 1) / (size + 1))


def typical_times(name, size, seed=0):
    """Random, but one from each equal slice of probability, so that every method has a fit."""
    levels = (np.arange(size) + np.random.default_rng(seed).uniform(0.2, 0.8, size)) / size
    return scipy_value(name, TRUTH[name], "ppf", levels)


def random_times(name, size, rng):
    return np.abs(scipy_value(name, TRUTH[name], "ppf", rng.random(size)))


def enough_counts(name, size):
    """A second shape has a proper posterior only among many units."""
    return np.full(size, 1000.0 if name in TWO_SHAPES else 1.0)


def mixed_sample(name, size=15):
    """Exact, right-, left- and interval-censored rows, with counts."""
    times, kind = typical_times(name, size), np.arange(size) % 5
    start = np.select([kind == 1, kind == 2, kind == 3], [0.8 * times, 0, 0.9 * times], times)
    end = np.select([kind == 1, kind == 2, kind == 3], [np.inf, 1.3 * times, 1.2 * times], times)
    return Sample(start, end, (1 + np.arange(size) % 3) * enough_counts(name, size))


def csv_of(folder, rows, header="time,status,count"):
    path = folder / "lifetimes.csv"
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")
    return path
