"""Large samples are condensed for speed, and must still give the exact solver's answer."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from fitting import fitting_oracle as oracle
from fitting.fitting_cases import COMMON, FAMILY, random_times
from qcplan.fitting import condense
from qcplan.fitting.fit import fit
from qcplan.lifetimes.sample import Sample


def censored(name, size):
    rng = np.random.default_rng(5)
    times, stops = random_times(name, size, rng), rng.uniform(0, 250, size)
    return Sample.of(np.minimum(times, stops), times <= stops)


def inspected(name, size):
    rng = np.random.default_rng(6)
    times, period = random_times(name, size, rng), rng.uniform(10, 60, size)
    start = times // period * period
    return Sample(start, start + period, np.ones(size))


def test_complete_samples_match_the_closed_forms():
    times = np.random.default_rng(7).gamma(0.4, 100, 60_000)
    logs = np.log(times)
    result = fit(times, "lognormal")
    expected = {"shape": logs.std(), "scale": np.exp(logs.mean())}
    assert dict(result.distribution.params) == approx(expected, rel=1e-7)
    half = logs.std() * np.sqrt(np.expm1(stats.chi2.ppf(0.95, 1) / len(times)))
    assert np.log(result.intervals["scale"]) - logs.mean() == approx([-half, half], rel=1e-3)
    gap = np.log(times.mean()) - logs.mean()
    shape = optimize.brentq(lambda a: np.log(a) - special.digamma(a) - gap, 0.01, 10)
    assert fit(times, "gamma").distribution.shape == approx(shape, rel=1e-7)


def test_the_weibull_solves_its_one_equation():
    sample = censored("weibull", 60_000)
    times, logs = sample.start, np.log(sample.start)
    failed = logs[sample.end == times].mean()
    shape = optimize.brentq(lambda k: np.average(logs, weights=times**k) - 1 / k - failed, 1, 3)
    assert fit(sample, "weibull").distribution.shape == approx(shape, rel=1e-10)


@pytest.mark.parametrize("name", COMMON)
@pytest.mark.parametrize(
    ("method", "data"), [("mle", censored), ("mle", inspected), ("wls", censored)]
)
def test_no_step_gains_on_the_full_objective(name, method, data):
    sample = data(name, 5000)
    result = fit(sample, FAMILY[name], method)
    params, score = dict(result.distribution.params), oracle.objective(name, method, sample)
    for key in result.known.unknown:
        down, here, up = score(params | {key: params[key] * np.array([1 - 1e-5, 1, 1 + 1e-5])})
        assert max(down, up) < here


@pytest.mark.parametrize("name", ["weibull", "normal"])
@pytest.mark.parametrize("data", [censored, inspected])
def test_condensing_leaves_intervals_and_errors_as_they_are(name, data, monkeypatch):
    sample = data(name, 2600)

    def uncertainty():
        result = fit(sample, name)
        value, low, high = result.b_life(1)
        return [*result.standard_errors.values(), value - low, high - value]

    quick = uncertainty()
    monkeypatch.setattr(condense, "WIDEST", 10**9)
    assert quick == approx(uncertainty(), rel=2e-3)
