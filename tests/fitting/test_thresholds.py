"""Families whose earliest life is unknown."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from fitting.threshold_families import (
    ExactPareto,
    Exponential2,
    Pareto,
    Rayleigh2,
    ScipyWeibull3,
    Weibull3,
    draw,
)
from qcplan import FitError, Life, LifeTest, Sample, design, fit
from qcplan.fitting.uncertainty.shape_posterior import shape_posterior
from qcplan.plugin import Parameter
from qcplan_distributions import Rayleigh

WEIBULL, PARETO = draw(stats.weibull_min(2.5, 500, 1000)), draw(stats.pareto(3, scale=500))
FALL = stats.chi2.ppf(0.95, 1) / 2


def weibull_profile(shape, location):
    """At the best scale, which has a closed form."""
    ages = WEIBULL - np.asarray(location)[..., None]
    shape = np.asarray(shape)[..., None]
    scale = np.mean(ages**shape, axis=-1, keepdims=True) ** (1 / shape)
    return stats.weibull_min.logpdf(ages, shape, 0, scale).sum(axis=-1)


@pytest.mark.parametrize("family", [Weibull3, ScipyWeibull3])
def test_the_location_has_its_profile_interval(family):
    result = fit(WEIBULL, family)

    def profile(location):
        return -optimize.minimize_scalar(lambda k: -weibull_profile(k, location), bounds=(1, 9)).fun

    best = optimize.minimize_scalar(lambda at: -profile(at), bounds=(0, 525))
    high = optimize.brentq(lambda at: -best.fun - profile(at) - FALL, best.x, 526)
    assert result.distribution.location == pytest.approx(best.x, rel=1e-4)
    assert result.loglik == pytest.approx(-best.fun)
    assert -best.fun - profile(0) < FALL
    assert result.intervals["location"] == pytest.approx((0, high), rel=1e-4)
    assert not result.warnings


@pytest.mark.parametrize("family", [Pareto, ExactPareto])
def test_the_pareto_has_its_closed_forms(family):
    first = PARETO.min()
    held = fit(PARETO, family(shape=3))
    lowest = first * np.exp(-FALL / (3 * 60))
    assert held.b_life(10) == pytest.approx(np.array([first, lowest, first]) / 0.9 ** (1 / 3))
    assert "cover less often" in held.warnings[0]
    expected = {"shape": 1 / np.log(PARETO / first).mean(), "scale": first}
    assert fit(PARETO, family).distribution.params == pytest.approx(expected, rel=1e-5)


def test_the_credible_interval_of_a_threshold_is_exact():
    """The first of n lives exceeds the threshold by an exponential of mean scale / n."""
    low, high = fit(WEIBULL, Exponential2(scale=900), "bayes").intervals["location"]
    expected = WEIBULL.min() + 900 / 60 * np.log([0.025, 0.975])
    assert (low, high) == pytest.approx(expected, abs=0.1)


def test_survivors_intervals_and_late_entry_count():
    kind = np.arange(60) % 4
    start = np.where(kind % 2, 0.8 * WEIBULL, WEIBULL)
    end = np.select([kind == 1, kind == 3], [np.inf, 1.1 * WEIBULL], WEIBULL)
    sample = Sample(start, end, np.ones(60), entry=np.where(kind == 2, 0.7 * WEIBULL, 0))

    def cost(values):
        lives = stats.rayleigh(*values)
        inside = np.log(lives.sf(start[kind % 2 == 1]) - lives.sf(end[kind % 2 == 1])).sum()
        return lives.logsf(sample.entry).sum() - lives.logpdf(start[kind % 2 == 0]).sum() - inside

    best = optimize.minimize(cost, [400, 700], method="Nelder-Mead", tol=1e-7).x
    found = fit(sample, Rayleigh2).distribution
    assert (found.location, found.scale) == pytest.approx(best, rel=1e-4)


def test_a_built_in_family_can_be_given_an_unknown_location():
    class Shifted(Rayleigh):
        parameters = (Parameter("scale"), Parameter("location"))

    found = fit(WEIBULL, Shifted).distribution
    assert (found.location, found.scale) == pytest.approx(stats.rayleigh.fit(WEIBULL), rel=1e-5)


def test_a_likelihood_without_a_maximum_is_refused():
    with pytest.raises(FitError, match=r"no maximum.*shape below 1"):
        fit(draw(stats.weibull_min(0.7, 500, 1000)), Weibull3)


def test_least_squares_cannot_pass_a_failure_and_says_when_it_touches_one():
    result = fit(WEIBULL[:30], Weibull3, "ls")
    assert result.distribution.location <= WEIBULL[:30].min()
    assert "Do not trust it for early failures" in " ".join(result.warnings)


def test_a_law_needs_the_threshold_to_be_known():
    sample = replace(Sample.of(WEIBULL), stress=10 + np.arange(60) % 3)
    with pytest.raises(FitError, match="Give `location=X`"):
        fit(sample, Weibull3, law="power", use_stress=5)


def accepted(plan, shape, location):
    """A lot with a median life of 1200, tested for 900."""
    failing = 1 - 0.5 ** (((900 - location) / (1200 - location)) ** shape)
    return stats.binom.cdf(1, plan.n, failing)


GRID = np.meshgrid(np.geomspace(1, 8, 240), (np.arange(240) + 0.5) / 240 * WEIBULL.min())


def test_a_plan_averages_over_shape_and_location():
    """The prior is flat in the location and the logs of the others. The scale integrates out."""
    result = fit(WEIBULL, Weibull3)
    weights = np.exp(weibull_profile(*GRID) - result.loglik) / GRID[0]
    plan = design(LifeTest(result, Life(1200), 900), c=1)
    expected, found = np.average(accepted(plan, *GRID), weights=weights), shape_posterior(result)
    assert accepted(plan, **found.shapes) @ found.weights == pytest.approx(expected, rel=2e-3)
    # A plan's own prior may lean a little toward wider spreads.
    assert plan.consumer.risk == pytest.approx(expected, rel=0.1)


def test_the_worst_case_over_two_shapes_is_that_of_their_80_percent_region():
    result = fit(WEIBULL, Weibull3)
    inside = result.loglik - weibull_profile(*GRID) < stats.chi2.ppf(0.8, 1) / 2
    plan = design(LifeTest(result, Life(1200), 900, shape_risk="worst"), c=1)
    assert plan.consumer.risk == pytest.approx(accepted(plan, *GRID)[inside].max(), rel=5e-3)


@pytest.mark.parametrize("family", [Pareto, ExactPareto])
def test_a_plan_follows_from_a_family_whose_quality_is_its_threshold(family):
    """Under the prior 1 / (shape * scale), the shape is gamma on n - 1."""
    result = fit(PARETO, family)
    plan, found = design(LifeTest(result, Life(600), 560), c=1), shape_posterior(result)

    def passing(shape):
        return stats.binom.cdf(1, plan.n, np.maximum(1 - (600 / 560) ** shape / 2, 0))

    risk = stats.gamma(59, scale=1 / np.log(PARETO / PARETO.min()).sum()).expect(passing)
    assert passing(found.shapes["shape"]) @ found.weights == pytest.approx(risk, rel=2e-3)
    # A plan's own prior leans a little toward wider spreads.
    assert plan.consumer.risk == pytest.approx(risk, rel=0.05)
