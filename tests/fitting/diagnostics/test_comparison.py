"""Families ranked by AICc, and methods side by side."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from fitting.fitting_cases import BEARING_TIMES, BUILT_IN, SHOCK_ABSORBERS, ideal_times
from harness import BEARINGS, as_json
from qcplan.fitting.diagnostics.comparison import compare_methods, rank_families
from qcplan.guards.errors import FitError
from qcplan.lifetimes.sample import Sample


def test_auto_ranks_by_the_aicc_of_scipys_fits():
    families = {
        "weibull": (stats.weibull_min, 2, {"floc": 0}),
        "gamma": (stats.gamma, 2, {"floc": 0}),
        "lognormal": (stats.lognorm, 2, {"floc": 0}),
        "normal": (stats.norm, 2, {}),
        "exponential": (stats.expon, 1, {"floc": 0}),
        "rayleigh": (stats.rayleigh, 1, {"floc": 0}),
    }
    result = as_json("fit --dist auto", BEARINGS)
    ranking = {row["name"]: row["aicc"] for row in result["ranking"]}
    for name, (family, k, held) in families.items():
        loglik = family.logpdf(BEARING_TIMES, *family.fit(BEARING_TIMES, **held)).sum()
        assert ranking[name] == approx(2 * k + 2 * k * (k + 1) / (23 - k - 1) - 2 * loglik)
    assert list(ranking.values()) == sorted(ranking.values())
    assert result["distribution"]["name"] == next(iter(ranking))
    assert any("cannot tell" in warning for warning in result["warnings"])


@pytest.mark.parametrize("name", BUILT_IN)
def test_auto_finds_the_family_that_made_the_data(name):
    assert rank_families(ideal_times(name, 300)).best.distribution.name == name


def test_a_clear_winner_has_no_rivals():
    ranking = rank_families(ideal_times("lognormal", 200, shape=2))
    assert ranking.rivals == ()


def test_a_known_shape_leaves_out_the_families_without_one():
    ranking = rank_families(BEARING_TIMES, {"shape": 2})
    assert {"normal", "exponential", "rayleigh"} <= set(ranking.refused)
    assert {item.distribution.shape for item in ranking.fits} == {2}


def test_nothing_is_ranked_without_failures():
    with pytest.raises(FitError, match="`distribution`"):
        rank_families(Sample.of([10, 20, 30], [0, 0, 0]))


def test_all_methods_are_shown_or_explained():
    comparison = compare_methods(SHOCK_ABSORBERS, "weibull")
    fitted = [item.method for item in comparison.fits]
    assert fitted == ["mle", "ls", "wls", "rank", "rank-y", "bayes", "lindley"]
    assert set(comparison.refused) == {"moments", "lmoments", "minimax"}
    assert max(comparison.fits, key=lambda item: item.loglik).method == "mle"


def test_two_failure_modes_fit_no_family_and_are_named_as_a_cause():
    levels = (np.arange(40) + 0.5) / 40
    early, late = (stats.weibull_min.ppf(levels, 4, 0, scale) for scale in (100, 1000))
    (warning,) = rank_families(np.r_[early, late]).warnings
    assert "No family fits" in warning
    assert "mixed lots, two failure modes, or tests at different stresses" in warning
    assert "No family fits" not in " ".join(rank_families(late).warnings)
