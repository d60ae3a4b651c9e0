"""Profile-likelihood intervals and standard errors, against scipy.optimize and closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from fitting import fitting_oracle as oracle
from fitting.fitting_cases import (
    BEARING_TIMES,
    COMMON,
    FAMILY,
    SHOCK_ABSORBERS,
    TWO_UNKNOWNS,
    mixed_sample,
    typical_times,
)
from qcplan.fitting.fit import fit
from qcplan.lifetimes.sample import Sample

SAMPLES = {
    "shock absorbers": lambda name: SHOCK_ABSORBERS,
    "four failures": lambda name: Sample.of([60, 75, 100, 140]),
    "mixed": lambda name: mixed_sample(name, 15),
}
HALF_CHI2 = stats.chi2.ppf(0.9, 1) / 2


def best_along(height, centre):
    """The greatest height over a positive number, by zooming in on a grid of its logs."""
    logs = np.log(centre) + np.linspace(-12, 12, 241)
    for _ in range(4):
        heights = np.nan_to_num(height(np.exp(logs)), nan=-np.inf)
        logs = logs[heights.argmax()] + (logs[1] - logs[0]) * np.linspace(-1, 1, 41)
    return heights.max()


def passing_through(name, shape, time, fraction):
    if name == "normal":
        return {"mean": time - shape * stats.norm.ppf(fraction), "sd": shape}
    unit = oracle.scipy_value(name, {"shape": shape, "scale": 1}, "ppf", fraction)
    with np.errstate(all="ignore"):
        return {"shape": shape, "scale": time / unit}


@pytest.mark.parametrize("data", SAMPLES)
@pytest.mark.parametrize("name", TWO_UNKNOWNS)
def test_the_profile_falls_by_half_a_chi_squared_at_every_limit(name, data):
    sample = SAMPLES[data](name)
    result = fit(sample, FAMILY[name], confidence=0.9)
    params = dict(result.distribution.params)
    top, shape = oracle.loglik(name, params, sample), params.get("shape") or params["sd"]

    def fall(member_at, centre):
        return top - best_along(lambda x: oracle.loglik(name, member_at(x), sample), centre)

    for key, other in (tuple(params), tuple(params)[::-1]):
        for limit in result.intervals[key]:
            drop = fall(lambda x, key=key, other=other, v=limit: {key: v, other: x}, params[other])
            assert drop == approx(HALF_CHI2, rel=3e-4)
    time = 0.7 * result.b_life(50).value
    points = [(time, 1 - limit) for limit in result.reliability(time)[1:]]
    points += [(limit, share / 100) for share in (1, 50) for limit in result.b_life(share)[1:]]
    for point in points:
        drop = fall(lambda x, point=point: passing_through(name, x, *point), shape)
        assert drop == approx(HALF_CHI2, rel=1e-3)


@pytest.mark.parametrize("confidence", [0.01, 0.95, 0.999999])
def test_the_exponential_interval_solves_its_likelihood_ratio(confidence):
    r, mean = 11, SHOCK_ABSORBERS.start.sum() / 11

    def excess(scale):
        return 2 * r * (mean / scale - 1 - np.log(mean / scale)) - stats.chi2.ppf(confidence, 1)

    limits = [optimize.brentq(excess, mean, mean * factor) for factor in (0.01, 100)]
    result = fit(SHOCK_ABSORBERS, "exponential", confidence=confidence)
    assert result.intervals["scale"] == approx(limits, rel=1e-7)
    assert result.reliability(9000)[1:] == approx(np.exp(-9000 / np.array(limits)), rel=1e-7)


def test_the_normal_mean_has_its_closed_form_interval():
    """The profile of the mean is -n/2 log(1 + (mean - average)^2 / variance)."""
    half = BEARING_TIMES.std() * np.sqrt(np.expm1(stats.chi2.ppf(0.95, 1) / 23))
    limits = BEARING_TIMES.mean() + np.array([-half, half])
    assert fit(BEARING_TIMES, "normal").intervals["mean"] == approx(limits, rel=1e-5)


def test_three_unknowns_have_profile_intervals():
    sample = Sample.of(typical_times("burr", 40), counts=[10] * 40)
    result = fit(sample, FAMILY["burr"], confidence=0.9)
    score, params = oracle.objective("burr", "mle", sample), dict(result.distribution.params)
    for key, limit in zip(params, (0, 1, 1), strict=True):
        held = {key: result.intervals[key][limit]}
        free = {other: value for other, value in params.items() if other != key}
        best = oracle.optimum(lambda p, held=held: score(p | held), free)
        assert score(params) - score(best | held) == approx(HALF_CHI2, rel=0.02)


@pytest.mark.parametrize("name", COMMON)
@pytest.mark.parametrize("data", ["shock absorbers", "mixed"])
def test_standard_errors_invert_the_observed_information(name, data):
    sample = SAMPLES[data](name)
    result = fit(sample, FAMILY[name])
    keys = result.known.unknown
    centre = np.array([result.distribution.params[key] for key in keys])
    steps = np.diag(1e-4 * centre)

    def at(point):
        return oracle.loglik(name, dict(zip(keys, point, strict=True)), sample)

    def bend(u, v):
        return at(centre + u - v) + at(centre - u + v) - at(centre + u + v) - at(centre - u - v)

    information = [[bend(u, v) / (4 * u.sum() * v.sum()) for u in steps] for v in steps]
    expected = np.sqrt(np.linalg.inv(information).diagonal())
    assert [result.standard_errors[key] for key in keys] == approx(expected, rel=1e-4)


@pytest.mark.parametrize("unit", [1e-95, 1, 1e95])
def test_standard_errors_follow_closed_forms_in_any_unit(unit):
    times, root_n = BEARING_TIMES * unit, np.sqrt(23)
    errors = fit(times, "exponential").standard_errors
    assert errors["scale"] / unit == approx(BEARING_TIMES.mean() / root_n, rel=1e-4)
    errors = fit(times, "normal").standard_errors
    assert errors["mean"] / unit == approx(BEARING_TIMES.std() / root_n, rel=1e-4)
    assert errors["sd"] / unit == approx(BEARING_TIMES.std() / root_n / np.sqrt(2), rel=1e-4)
    result = fit(times, "gamma")
    shape = result.distribution.shape
    expected = np.sqrt(shape / (shape * special.polygamma(1, shape) - 1)) / root_n
    assert result.standard_errors["shape"] == approx(expected, rel=1e-4)
