"""The samples that other libraries get wrong, for every family and method."""

import contextlib

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

from fitting import fitting_oracle as oracle
from fitting.fitting_cases import (
    ANY_DATA,
    BUILT_IN,
    COMMON,
    COMPLETE_ONLY,
    FAMILY,
    IN_TIME_UNITS,
    OPTIMISERS,
    TRUTH,
    TWO_SHAPES,
    TWO_UNKNOWNS,
    each_method,
    enough_counts,
    ideal_times,
    methods_of,
    mixed_sample,
    random_times,
    typical_times,
)
from qcplan.fitting.fit import fit
from qcplan.guards.errors import FitError
from qcplan.lifetimes.sample import Sample

FEW_AMONG_MANY = Sample.of([310, 520, 870, 1000], [1, 1, 1, 0], [1, 1, 1, 5000])
TIED = Sample.of([10, 20, 30, 40], counts=[12, 40, 25, 3])
TWO_FAILURES = Sample.of([60, 100])


def assert_is_optimum(result):
    name, params = result.distribution.name, dict(result.distribution.params)
    gain = oracle.gain_nearby(name, result.method, result.sample, params, result.known.unknown)
    assert gain < (1e-6 if name in TWO_SHAPES else 1e-9)


def assert_is_sound(result):
    """An optimum of its own objective, where it has one, and inside its own interval."""
    if result.method in OPTIMISERS:
        assert_is_optimum(result)
    if result.method in ("mle", "bayes") and result.distribution.name not in TWO_SHAPES:
        value, low, high = result.b_life(10)
        assert low < value < high


@each_method()
def test_the_time_unit_changes_only_the_scale(name, method):
    sample = Sample.of(typical_times(name, 16), counts=enough_counts(name, 16))
    small, large = (fit(sample.scaled(factor), FAMILY[name], method) for factor in (1e-9, 1e9))
    for key in small.known.unknown:
        unit = 1e18 if key in IN_TIME_UNITS else 1
        expected = small.distribution.params[key] * unit
        assert large.distribution.params[key] == approx(
            expected, rel=1e-4 if method == "lindley" else 2e-5
        )
        if method in ("mle", "bayes") and name not in TWO_SHAPES:
            assert large.intervals[key] == approx(np.multiply(small.intervals[key], unit), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "method", "shape"),
    [
        (name, method, shape)
        for name in TWO_UNKNOWNS
        for method in methods_of(name)
        for shape in (0.15, 80)
        # These two have no mean that a float can hold.
        if (name, shape) not in [("loglogistic", 0.15), ("lognormal", 80)]
        or method not in COMPLETE_ONLY
        if name != "normal"
    ],
)
def test_extreme_shapes(name, method, shape):
    times = ideal_times(name, 40, shape=shape)
    result = fit(times, FAMILY[name], method)
    fitted = result.distribution.params["shape"]
    if method in ("ls", "wls"):
        assert fitted == approx(shape, rel=1e-6)
    elif method not in COMPLETE_ONLY:
        assert abs(np.log(fitted / shape)) < 0.6
    else:
        assert result.distribution.moments().mean == approx(times.mean(), rel=1e-6)
    if method == "mle":
        assert_is_optimum(result)


@each_method(COMMON, without=(*COMPLETE_ONLY, "lindley"))
def test_three_failures_among_5000_survivors(name, method):
    result = fit(FEW_AMONG_MANY, FAMILY[name], method)
    assert_is_sound(result)
    # Three of 5,003 had failed by then.
    assert 2e-4 < result.distribution.cdf(1000) < 2e-3


@each_method(COMMON)
def test_heavy_ties(name, method):
    result = fit(TIED, FAMILY[name], method)
    assert_is_sound(result)
    assert 10 < result.distribution.quantile(0.5) < 25


@each_method(COMMON, without=("bayes", "lindley"))
def test_two_failures(name, method):
    result = fit(TWO_FAILURES, FAMILY[name], method)
    assert_is_sound(result)
    assert 35 < result.distribution.quantile(0.5) < 100
    if name in TWO_UNKNOWNS and method == "mle":
        assert "only 2 failures" in " ".join(result.warnings)


@each_method(BUILT_IN, only=("bayes", "lindley"))
@pytest.mark.parametrize("sample", [TWO_FAILURES, FEW_AMONG_MANY], ids=["two", "three"])
def test_a_posterior_from_few_failures_is_refused_or_comes_with_a_warning(name, method, sample):
    try:
        result = fit(sample, FAMILY[name], method)
    except FitError as error:
        assert "--method" in str(error)
    else:
        assert result.warnings or (name not in TWO_UNKNOWNS and method == "bayes")


@each_method(only=ANY_DATA)
def test_every_kind_of_censoring_in_one_sample(name, method):
    sample = mixed_sample(name)
    result = fit(sample, FAMILY[name], method)
    expected = oracle.loglik(name, result.distribution.params, sample)
    assert result.loglik == approx(expected, rel=1e-8)
    if name in BUILT_IN and method != "mle":
        peak = oracle.loglik(name, fit(sample, name).distribution.params, sample)
        assert result.loglik > peak - 0.5 or "Lindley" in " ".join(result.warnings)
    assert_is_sound(result)


@each_method(BUILT_IN)
def test_counts_equal_repeated_rows(name, method):
    times, counts = typical_times(name, 8), 1 + np.arange(8) % 3
    failed = (np.arange(8) % 6 != 1) | (method in COMPLETE_ONLY)
    counted = fit(Sample.of(times, failed, counts), FAMILY[name], method)
    repeated = fit(Sample.of(times.repeat(counts), failed.repeat(counts)), FAMILY[name], method)
    assert dict(counted.distribution.params) == approx(dict(repeated.distribution.params), rel=1e-5)
    for test in ("ks", "ad", "chi2"):
        values = [getattr(result.goodness(), test).statistic for result in (counted, repeated)]
        assert values[0] == approx(values[1], rel=1e-3)


@each_method(COMMON)
def test_a_count_of_a_billion_is_never_expanded(name, method):
    times = typical_times(name, 12)
    huge = fit(Sample.of(times, counts=[1e9] * 12), FAMILY[name], method)
    assert huge.distribution.cdf(times.mean()) == approx(0.57, abs=0.12)
    if method in ANY_DATA:
        # Multiplying every count leaves the likelihood's peak where it is.
        expected = oracle.optimum(oracle.objective(name, "mle", Sample.of(times)), TRUTH[name])
        assert {key: huge.distribution.params[key] for key in expected} == approx(
            expected, rel=1e-5
        )


@pytest.mark.parametrize("name", COMMON)
@pytest.mark.parametrize("width", [1e-13, 1e-8, 1e-4])
def test_a_very_narrow_interval_is_an_exact_time(name, width):
    times = typical_times(name, 12)
    sample = Sample(times * (1 - width), times * (1 + width), np.ones(12))
    exact = fit(times, FAMILY[name]).distribution.params
    assert dict(fit(sample, FAMILY[name]).distribution.params) == approx(dict(exact), rel=1e-5)


@pytest.mark.parametrize(("name", "power"), [("weibull", 1), ("lognormal", -1), ("loglogistic", 1)])
def test_lives_that_differ_in_the_fifth_digit(name, power):
    """Taking a root of every time multiplies these shapes, or divides them, and no more."""
    times = typical_times(name, 12)
    plain, close = (fit(times**root, FAMILY[name]) for root in (1, 1e-4))
    expected = np.multiply(plain.intervals["shape"], 1e4**power)
    assert close.intervals["shape"] == approx(expected, rel=1e-3)


def test_a_gamma_of_huge_shape_is_a_normal():
    times = 1000 + typical_times("normal", 12) / 1e4
    result = fit(times, "gamma")
    assert result.distribution.shape == approx(times.mean() ** 2 / times.var(), rel=1e-5)
    assert result.standard_errors["shape"] / result.distribution.shape == approx(6**-0.5, rel=1e-2)


def test_least_squares_centres_a_single_tie():
    result = fit(Sample.of([5], counts=[1e12]), "exponential", "ls")
    assert result.distribution.cdf(5) == approx(0.5)


@pytest.mark.parametrize("method", ["ls", "wls"])
def test_a_stop_along_a_bent_ridge_is_not_reported_as_the_fit(method):
    # Nelder and Mead's method finds the LS misfit still falling at a power of 2,000.
    rng = np.random.default_rng(12)
    failed = (rng.random(12) >= 0.2) | (np.arange(12) < 4)
    sample = Sample.of(random_times("expweibull", 12, rng), failed)
    with contextlib.suppress(FitError):
        assert_is_optimum(fit(sample, FAMILY["expweibull"], method))


@each_method(only=OPTIMISERS)
@settings(max_examples=3, phases=[Phase.generate])
@given(
    seed=st.integers(0, 10**6),
    size=st.integers(10, 40),
    censored=st.sampled_from([0, 0.2, 0.5]),
    unit=st.sampled_from([1e-6, 1, 1e7]),
)
def test_no_nearby_point_beats_the_result(name, method, seed, size, censored, unit):
    rng = np.random.default_rng(seed)
    failed = (rng.random(size) >= censored) | (np.arange(size) < 4)
    sample = Sample.of(unit * random_times(name, size, rng), failed)
    try:
        result = fit(sample, FAMILY[name], method)
    except FitError:
        # A second shape often runs off to a limiting family.
        assert name in TWO_SHAPES
    else:
        assert_is_optimum(result)
