from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from fitting.fitting_cases import COMMON, FAMILY, TRUTH, mixed_sample
from fitting.fitting_oracle import optimum
from fitting.stress_cases import entered_loglik
from qcplan import FitError, Life, LifeTest, Sample, design, family, fit, rank_families
from qcplan.fitting.methods import methods
from qcplan.fitting.uncertainty.shape_posterior import shape_posterior


def field_data(size, seed=0):
    """Weibull lives of shape 2 and scale 100, each watched for 60 from an age of up to 120."""
    rng = np.random.default_rng(seed)
    entry = rng.uniform(0, 120, size)
    lives = np.sqrt(entry**2 + 100**2 * rng.exponential(size=size))
    return replace(Sample.of(np.minimum(lives, entry + 60), lives < entry + 60), entry=entry)


FIELD = field_data(40)


@pytest.mark.parametrize("name", COMMON)
def test_every_family_peaks_under_every_kind_of_censoring(name):
    plain = mixed_sample(name)
    sample = replace(plain, entry=plain.start * (np.arange(15) % 3) * 0.35)
    result = fit(sample, FAMILY[name])
    best = optimum(lambda params: entered_loglik(name, params, sample), TRUTH[name])
    assert {key: result.distribution.params[key] for key in best} == pytest.approx(best, rel=1e-4)
    assert result.loglik == pytest.approx(entered_loglik(name, best, sample))


@pytest.mark.parametrize("method", ["mle", "bayes"])
def test_an_exponential_counts_only_the_time_under_observation(method):
    watched = Sample.of(FIELD.start - FIELD.entry, FIELD.end < np.inf)
    total, failures = watched.start.sum(), FIELD.failures
    result = fit(FIELD, "exponential", method)
    expected = total / failures if method == "mle" else total / (failures - 1)
    assert result.distribution.scale == pytest.approx(expected, rel=1e-5)
    same = fit(watched, "exponential", method).intervals["scale"]
    assert result.intervals["scale"] == pytest.approx(same, rel=1e-3)


def test_the_bound_without_failures_counts_only_the_time_under_observation():
    sample = replace(Sample.of([100, 150], [0, 0]), entry=[60, 50])
    low = fit(sample, "exponential").intervals["scale"][0]
    assert low == pytest.approx(140 / -np.log(0.05))


@pytest.mark.parametrize("name", ["weibull", "rayleigh", "lognormal"])
def test_no_method_ignores_the_entry_ages(name):
    for method in methods(family(name)):
        try:
            late = fit(FIELD, name, method)
        except FitError as error:
            assert "under observation late" in str(error) or method == "minimax"
        else:
            plain = fit(replace(FIELD, entry=None), name, method)
            assert late.distribution.scale < 0.9 * plain.distribution.scale


def test_the_ranking_and_the_warnings_allow_for_late_entry():
    ranking = rank_families(field_data(400))
    by_name = {item.distribution.name: item for item in ranking.fits}
    assert by_name["weibull"].b_life(50).value == pytest.approx(100 * np.log(2) ** 0.5, rel=0.06)
    assert by_name["weibull"].aicc < by_name["lognormal"].aicc
    assert not by_name["weibull"].warnings
    assert by_name["exponential"].fits_badly


def test_a_plan_averages_over_the_shapes_that_late_entry_leaves_open():
    """On a plain grid, under a prior flat in the logs of shape and scale."""
    sample = field_data(120)
    shape, scale = np.meshgrid(np.geomspace(0.7, 5, 150), np.geomspace(30, 220, 150))
    weights = np.exp(entered_loglik("weibull", {"shape": shape, "scale": scale}, sample))
    result = fit(sample, "weibull")
    posterior = shape_posterior(result)
    mean = posterior.shapes["shape"] @ posterior.weights
    assert mean == pytest.approx(np.average(shape, weights=weights), rel=1e-3)
    plan = design(LifeTest(result, Life(100), test_time=50), c=1)
    accepted = stats.binom.cdf(1, plan.n, 1 - 0.5 ** (0.5**shape))
    # A plan's own prior may lean a little toward wider spreads.
    assert np.average(accepted, weights=weights) == pytest.approx(plan.consumer.risk, rel=0.15)
