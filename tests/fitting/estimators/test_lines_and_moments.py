"""Rank regression against numpy.polyfit, and moment matching against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from fitting import fitting_oracle as oracle
from fitting.fitting_cases import BEARING_TIMES, FAMILY, SHOCK_ABSORBERS
from qcplan.fitting.diagnostics.positions import positions
from qcplan.fitting.fit import fit
from qcplan.lifetimes.batch import batch_of
from qcplan.lifetimes.sample import Sample

SAMPLES = {
    "complete": Sample.of(BEARING_TIMES),
    "censored": SHOCK_ABSORBERS,
    "tied": Sample.of([10, 20, 20, 30, 35], [1, 1, 0, 1, 0], [3, 5, 4, 2, 6]),
    "rare": Sample.of([310, 520, 870, 1000], [1, 1, 1, 0], [1, 1, 1, 5000]),
}
MEAN, SD = BEARING_TIMES.mean(), BEARING_TIMES.std()
# Half the mean distance between two different units.
L2 = np.abs(BEARING_TIMES[:, None] - BEARING_TIMES).sum() / (23 * 22) / 2


def test_johnson_ranks_worked_out_step_by_step():
    """Each rank is the last plus (9 - the last) / (1 + units still running)."""
    sample = Sample.of([10, 30, 45, 49, 82, 90, 96, 100], [0, 1, 0, 1, 1, 1, 1, 0])
    expected = [9 / 8, 9 / 8 + 63 / 48, 3.75, 5.0625, 6.375]
    assert positions(batch_of(sample)).ranks[0] == approx(expected)


def median_ranks(sample):
    times, ranks = oracle.johnson_ranks(sample)
    return times, (ranks - 0.3) / (sample.units + 0.4)


@pytest.mark.parametrize("data", SAMPLES)
@pytest.mark.parametrize("method", ["rank", "rank-y"])
@pytest.mark.parametrize("name", ["weibull", "lognormal", "normal"])
def test_the_line_on_probability_paper(name, method, data):
    times, fractions = median_ranks(SAMPLES[data])
    x = times if name == "normal" else np.log(times)
    y = np.log(-np.log1p(-fractions)) if name == "weibull" else stats.norm.ppf(fractions)
    if method == "rank":
        spread, centre = np.polyfit(y, x, 1)
    else:
        slope, intercept = np.polyfit(x, y, 1)
        spread, centre = 1 / slope, -intercept / slope
    expected = {"mean": centre, "sd": spread}
    if name != "normal":
        expected = {"shape": 1 / spread if name == "weibull" else spread, "scale": np.exp(centre)}
    assert dict(fit(SAMPLES[data], name, method).distribution.params) == approx(expected, rel=1e-6)


@pytest.mark.parametrize("data", SAMPLES)
@pytest.mark.parametrize(
    ("name", "unit"), [("exponential", stats.expon), ("rayleigh", stats.rayleigh)]
)
def test_a_line_through_the_origin(name, unit, data):
    times, fractions = median_ranks(SAMPLES[data])
    y = unit.ppf(fractions)
    for method, scale in (("rank", times @ y / (y @ y)), ("rank-y", times @ times / (times @ y))):
        assert fit(SAMPLES[data], name, method).distribution.scale == approx(scale, rel=1e-6)


@pytest.mark.parametrize(
    "name", ["weibull", "ge", "gamma", "lognormal", "normal", "loglogistic", "expweibull"]
)
def test_moments_match_those_that_scipy_gives(name):
    params = fit(BEARING_TIMES, FAMILY[name], "moments").distribution.params
    assert oracle.scipy_value(name, params, "mean") == approx(MEAN, rel=1e-6)
    assert oracle.scipy_value(name, params, "std") == approx(SD, rel=1e-6)


def _ge_lmoments(l1, l2):
    def first(shape):
        return special.digamma(shape + 1) - special.digamma(1)

    shape = optimize.brentq(lambda a: first(2 * a) / first(a) - 1 - l2 / l1, 1e-3, 1e3)
    return {"shape": shape, "scale": l1 / first(shape)}


def _weibull_lmoments(l1, l2):
    shape = -np.log(2) / np.log1p(-l2 / l1)
    return {"shape": shape, "scale": l1 / special.gamma(1 + 1 / shape)}


def _gamma_lmoments(l1, l2):
    shape = optimize.brentq(lambda a: special.beta(a + 0.5, 0.5) / np.pi - l2 / l1, 1e-3, 1e3)
    return {"shape": shape, "scale": l1 / shape}


def _lognormal_lmoments(l1, l2):
    shape = 2 * special.erfinv(l2 / l1)
    return {"shape": shape, "scale": l1 * np.exp(-(shape**2) / 2)}


# The closed forms of l1 and l2, inverted.
FROM_LMOMENTS = {
    "ge": _ge_lmoments,
    "weibull": _weibull_lmoments,
    "gamma": _gamma_lmoments,
    "lognormal": _lognormal_lmoments,
    "normal": lambda l1, l2: {"mean": l1, "sd": l2 * np.sqrt(np.pi)},
    "loglogistic": lambda l1, l2: {"shape": l1 / l2, "scale": l1 * np.sinc(l2 / l1)},
    "exponential": lambda l1, l2: {"scale": l1},
    "rayleigh": lambda l1, l2: {"scale": l1 / np.sqrt(np.pi / 2), "location": 0},
}


@pytest.mark.parametrize("power", [1, 4], ids=["bearings", "skewed"])
@pytest.mark.parametrize("name", FROM_LMOMENTS)
def test_lmoments_invert_their_closed_forms(name, power):
    times = BEARING_TIMES**power
    l2 = np.abs(times[:, None] - times).sum() / (23 * 22) / 2
    params = fit(times, FAMILY[name], "lmoments").distribution.params
    assert dict(params) == approx(
        FROM_LMOMENTS[name](times.mean(), l2), rel=1e-4 if power > 1 else 1e-7
    )


def test_lmoments_reach_a_sample_that_one_outlier_dominates():
    times = np.r_[BEARING_TIMES, 1e7]
    l2 = np.abs(times[:, None] - times).sum() / (24 * 23) / 2
    params = fit(times, "weibull", "lmoments").distribution.params
    assert dict(params) == approx(_weibull_lmoments(times.mean(), l2), rel=1e-3)


def test_a_line_through_three_failures_in_a_trillion():
    times, units = np.array([10.0, 20, 30]), 9e11
    y = -np.log1p(-(np.arange(1, 4) - 0.3) / (units + 3.4))
    result = fit(Sample.of([*times, 40], [1, 1, 1, 0], [1, 1, 1, units]), "exponential", "rank")
    assert result.distribution.scale == approx(times @ y / (y @ y), rel=1e-6)


def test_the_mean_of_a_tiny_ge_shape_follows_its_series():
    mean = FAMILY["ge"](shape=1e-12, scale=1).moments().mean
    assert mean / 1e-12 == approx(np.pi**2 / 6, rel=1e-10)


def test_one_unknown_takes_the_first_moment_that_moves_with_it():
    weibull, gamma, normal = (FAMILY[name] for name in ("weibull", "gamma", "normal"))
    scale = fit(BEARING_TIMES, weibull(shape=2), "moments").distribution.scale
    assert scale == approx(MEAN / special.gamma(1.5))
    assert fit(BEARING_TIMES, gamma(scale=20), "moments").distribution.shape == approx(MEAN / 20)
    assert fit(BEARING_TIMES, normal(mean=70), "moments").distribution.sd == approx(SD)
    sd = fit(BEARING_TIMES, normal(mean=70), "lmoments").distribution.sd
    assert sd == approx(L2 * np.sqrt(np.pi))
