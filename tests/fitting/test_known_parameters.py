"""A parameter that is held known comes back unchanged, and the others are fitted around it."""

import pytest
from pytest import approx

from fitting import fitting_oracle as oracle
from fitting.fitting_cases import (
    FAMILY,
    OPTIMISERS,
    TRUTH,
    TWO_SHAPES,
    TWO_UNKNOWNS,
    each_method,
    enough_counts,
    methods_of,
    typical_times,
)
from qcplan.fitting.fit import fit
from qcplan.lifetimes.sample import Sample


@each_method(TWO_UNKNOWNS + TWO_SHAPES)
def test_each_parameter_can_be_held(name, method):
    sample = Sample.of(typical_times(name, 24), counts=enough_counts(name, 24))
    for held, truth in TRUTH[name].items():
        value = truth * 1.0123456789
        result = fit(sample, FAMILY[name](**{held: value}), method)
        params = dict(result.distribution.params)
        assert params[held] == value
        assert held not in result.known.unknown
        assert params == approx(TRUTH[name], rel=0.3)
        if method in OPTIMISERS:
            assert oracle.gain_nearby(name, method, sample, params, result.known.unknown) < 1e-9


@pytest.mark.parametrize(
    ("name", "held", "value", "scale_at", "method"),
    [
        (*case, method)
        for case in [
            ("weibull", "theta", 4000.1, lambda shape: 4000.1 ** (1 / shape)),
            ("ge", "rate", 0.0201, lambda shape: 1 / 0.0201),
        ]
        for method in methods_of(case[0])
    ],
)
def test_a_derived_parameter_can_be_held(name, held, value, scale_at, method):
    sample = Sample.of(typical_times(name, 40))
    member = fit(sample, FAMILY[name](**{held: value}), method).distribution
    assert member.derived_params[held] == value
    assert member.scale == approx(scale_at(member.shape), rel=1e-12)
    assert member.shape == approx(TRUTH[name]["shape"], rel=0.1)
    if method in OPTIMISERS:
        score = oracle.objective(name, method, sample)
        best = oracle.optimum(lambda p: score(p | {"scale": scale_at(**p)}), {"shape": 2.0})
        assert member.shape == approx(best["shape"], rel=1e-6)


@each_method(["rayleigh"])
def test_a_location_only_shifts_the_times(name, method):
    times = typical_times(name, 20)
    shifted = fit(times + 500, FAMILY[name](location=500), method).distribution
    assert shifted.location == 500
    assert shifted.scale == approx(fit(times, name, method).distribution.scale, rel=1e-6)


@each_method(["weibull", "normal"])
def test_with_everything_known_nothing_moves(name, method):
    sample = Sample.of(typical_times(name, 20))
    result = fit(sample, FAMILY[name](**TRUTH[name]), method)
    assert dict(result.distribution.params) == TRUTH[name]
    assert result.loglik == approx(oracle.loglik(name, TRUTH[name], sample))
    assert not result.intervals
