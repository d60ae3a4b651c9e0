"""Where no estimate exists, the reason and the way out."""

import numpy as np
import pytest
from pytest import approx

from fitting import fitting_oracle as oracle
from fitting.fitting_cases import (
    ANY_DATA,
    BUILT_IN,
    COMPLETE_ONLY,
    FAMILY,
    SHOCK_ABSORBERS,
    TRUTH,
    TWO_SHAPES,
    TWO_UNKNOWNS,
    csv_of,
    each_method,
    mixed_sample,
)
from harness import as_json, refusal
from qcplan.fitting.fit import fit
from qcplan.guards.errors import FitError, InputError
from qcplan.lifetimes.sample import Sample

NO_ESTIMATE = {
    "no failures": ([(100, 0, 5), (200, 0, 5)], "No unit failed"),
    "identical failures": ([(100, 1, 4), (60, 0, 2)], "at one moment"),
    "only the longest fails": ([(50, 0, 1), (70, 0, 1), (100, 1, 1)], "at one moment"),
    "a failure at zero": ([(0, 1, 1), (50, 1, 1), (70, 1, 1)], "failed at time 0"),
}


def _cases(name):
    return [case for key, case in NO_ESTIMATE.items() if name != "normal" or "zero" not in key]


@each_method(TWO_UNKNOWNS + TWO_SHAPES)
def test_no_method_invents_an_estimate(name, method):
    for rows, reason in _cases(name):
        sample = Sample.of(*np.transpose(rows))
        unusable = method in COMPLETE_ONLY and sample.survivors
        with pytest.raises(FitError, match="cannot use survivors" if unusable else reason):
            fit(sample, FAMILY[name], method)


@pytest.mark.parametrize("name", [name for name in TWO_UNKNOWNS if name in BUILT_IN])
def test_the_command_exits_2_with_the_way_out(name, tmp_path):
    for rows, reason in _cases(name):
        rows = [(time, ("survived", "failed")[flag], count) for time, flag, count in rows]
        message = refusal(f"fit --dist {name}", csv_of(tmp_path, rows))
        assert reason in message
        assert any(way in message for way in ("--shape", "--param sd=X", "dead on arrival"))


@pytest.mark.parametrize("name", BUILT_IN)
def test_no_failures_give_a_lower_bound_once_the_shape_is_known(name, tmp_path):
    quality = FAMILY[name].quality
    known = {key: value for key, value in TRUTH[name].items() if key != quality}
    options = " ".join(f"--param {key}={value}" for key, value in known.items())
    path = csv_of(tmp_path, [(40, "survived", 5), (60, "survived", 7)])
    result = as_json(f"fit --dist {name} {options} --confidence 90% --at 50", path)
    low, high = result["intervals"][quality]
    # At the bound, all twelve survive with probability 10%.
    survival = oracle.scipy_value(name, known | {quality: low}, "sf", [40, 60, 50])
    assert survival[0] ** 5 * survival[1] ** 7 == approx(0.1, rel=1e-9)
    assert high is None
    assert result["reliability"] == [
        approx({"time": 50, "value": None, "low": survival[2], "high": 1})
    ]
    assert "only a lower bound" in result["warnings"][0]


@pytest.mark.parametrize("name", BUILT_IN)
@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_times_whose_squares_overflow_are_refused(name, unit):
    with pytest.raises(FitError, match="another unit"):
        fit(SHOCK_ABSORBERS.scaled(unit), name)


@pytest.mark.parametrize("name", TWO_UNKNOWNS)
def test_times_that_differ_by_rounding_alone_are_refused(name):
    with pytest.raises(FitError, match="agree to six digits"):
        fit([0.3, 0.1 + 0.2, 0.3 + 1e-12], FAMILY[name])


@each_method(["weibull"], without=ANY_DATA)
def test_a_method_that_cannot_use_the_data_names_one_that_can(name, method):
    with pytest.raises(FitError, match=r"only to an interval\. Use `method` mle"):
        fit(mixed_sample(name), name, method)
    if method in COMPLETE_ONLY:
        with pytest.raises(FitError, match=r"survivors\. Use `method` mle"):
            fit(SHOCK_ABSORBERS, name, method)


@pytest.mark.parametrize(
    ("name", "method", "options", "reason"),
    [
        ("gamma", "rank", {}, "no probability paper"),
        ("weibull", "mle", {"confidence": 1 - 1e-16}, "too near"),
        ("weibull", "minimax", {}, "`shape`"),
        ("weibull", "mle", {"prior": "power:2"}, "takes no `prior`"),
        ("weibull", "bayes", {"loss": "quadratic"}, "closed form"),
        ("normal", "bayes", {"prior": "power:2"}, "positive and unknown"),
        ("rayleigh", "minimax", {"loss": "squared"}, "use bayes"),
        ("rayleigh", "bayes", {"shape_prior": "invgamma:2,2"}, "positive and unknown"),
    ],
)
def test_an_option_is_never_ignored(name, method, options, reason):
    with pytest.raises(InputError, match=reason):
        fit(SHOCK_ABSORBERS, name, method, **options)


@each_method(TWO_UNKNOWNS, only=("mle",))
@pytest.mark.parametrize(
    "rows",
    [
        [(0, 10, 3), (0, 20, 4)],
        [(0, 100, 3), (100, np.inf, 7)],
        [(10, 20, 5)],
        [(10, 20, 5), (20, 30, 5)],
        [(0, 10, 8), (10, np.inf, 2), (0, 20, 3), (20, np.inf, 7)],
    ],
    ids=["all left", "one inspection", "one interval", "adjacent", "fewer failed later"],
)
def test_inspections_that_fix_no_curve(name, method, rows):
    with pytest.raises(FitError):
        fit(Sample(*np.transpose(rows)), FAMILY[name], method)
