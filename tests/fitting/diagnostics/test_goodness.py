"""Goodness of fit: textbook statistics, honest p-values, and a warning that is rarely false."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from fitting import fitting_oracle as oracle
from fitting.fitting_cases import (
    BEARING_TIMES,
    COMMON,
    FAMILY,
    SHOCK_ABSORBERS,
    ideal_times,
    mixed_sample,
    random_times,
)
from qcplan.fitting.diagnostics.empirical import steps
from qcplan.fitting.fit import fit
from qcplan.lifetimes.batch import batch_of
from qcplan.lifetimes.sample import Sample


def fitted_cdf(result):
    member = result.distribution
    return lambda t: oracle.scipy_value(member.name, member.params, "cdf", t)


def statistics(result, replicates=0, field="statistic", seed=0):
    tested = result.goodness(replicates, seed=seed)
    return [getattr(test, field) for test in (tested.ks, tested.ad, tested.chi2)]


@pytest.mark.parametrize("name", COMMON)
def test_complete_data_give_the_textbook_statistics(name):
    result = fit(BEARING_TIMES, FAMILY[name])
    u, j = fitted_cdf(result)(np.sort(BEARING_TIMES)), np.arange(1, 24)
    ad = -23 - np.mean((2 * j - 1) * (np.log(u) + np.log1p(-u[::-1])))
    # Four equally likely cells leave at least five units to each.
    chi2 = stats.chisquare(np.histogram(u, 4, (0, 1))[0]).statistic
    assert statistics(result) == approx([stats.kstest(u, "uniform").statistic, ad, chi2])


def test_censored_statistics_compare_with_the_product_limit_estimate():
    result, times = fit(SHOCK_ABSORBERS, "weibull"), SHOCK_ABSORBERS.start
    seen = stats.ecdf(stats.CensoredData.right_censored(times, SHOCK_ABSORBERS.end > times)).cdf
    edges = fitted_cdf(result)(np.r_[0, seen.quantiles])
    pieces = list(zip(np.r_[0, seen.probabilities[:-1]], edges[:-1], edges[1:], strict=True))
    ks = max(abs(level - side) for level, *sides in pieces for side in sides)
    ad = 38 * sum(
        integrate.quad(lambda u, level: (level - u) ** 2 / (u * (1 - u)), *sides, args=level)[0]
        for level, *sides in pieces
    )
    assert statistics(result)[:2] == approx([ks, ad])


def test_inspections_give_pearsons_statistic_on_their_own_cells():
    counts = np.array([7, 19, 22, 12])
    result = fit(Sample([0, 40, 80, 120], [40, 80, 120, np.inf], counts), "weibull")
    model = fitted_cdf(result)([0, 40, 80, 120, np.inf])
    ks, _, chi2 = statistics(result)
    assert ks == approx(np.abs(counts.cumsum() / 60 - model[1:]).max())
    assert chi2 == approx(stats.chisquare(counts, 60 * np.diff(model)).statistic)


def _stopped(times, stops):
    return Sample.of(np.minimum(times, stops), times <= stops)


def _inspected(times, rng):
    visits = np.array([0, 30, 55, 80, 110, 150, np.inf])
    cell, counts = np.unique(np.searchsorted(visits, times), return_counts=True)
    return Sample(visits[cell - 1], visits[cell], counts)


CENSORING = {
    "complete": lambda times, rng: Sample.of(times),
    "type I": lambda times, rng: _stopped(times, 90),
    "type II": lambda times, rng: _stopped(times, np.sort(times)[len(times) // 2]),
    "random": lambda times, rng: _stopped(times, rng.uniform(0, 250, len(times))),
    "inspection": _inspected,
}


@pytest.mark.parametrize("censoring", CENSORING)
def test_p_values_are_uniform_under_the_model(censoring):
    rng, p_values = np.random.default_rng(3), []
    name = "rayleigh" if censoring == "inspection" else "weibull"
    for seed in range(80):
        sample = CENSORING[censoring](random_times(name, 40, rng), rng)
        p_values.append(statistics(fit(sample, name), 49, "p_value", seed))
    # Three standard errors, for 80 uniform values. Tabled p-values would average 0.75.
    assert np.mean(p_values, axis=0) == approx([0.51] * 3, abs=0.1)
    assert (np.mean(np.array(p_values) <= 0.1, axis=0) <= 0.2).all()


def test_the_bootstrap_is_seeded_and_reports_its_progress():
    result, calls = fit(BEARING_TIMES, "weibull"), []
    first = result.goodness(450, seed=7, progress=lambda *call: calls.append(call))
    assert first == result.goodness(450, seed=7) != result.goodness(450, seed=8)
    assert calls[-1] == (450, 450)


def test_censoring_that_cannot_be_repeated_has_no_p_values():
    tested = fit(mixed_sample("weibull"), "weibull").goodness(99)
    assert tested.ad.p_value is None
    assert "no p-values" in tested.warnings[0]


def test_turnbull_pools_adjacent_violators_on_current_status_data():
    """With one look at each unit, the estimate is the isotonic regression of the shares failed."""
    start, end = [0, 0, 0, 0, 1, 2, 3, 4], [1, 2, 3, 4, *[np.inf] * 4]
    shown = steps(batch_of(Sample(start, end, [1, 6, 4, 9, 9, 4, 6, 1])))
    assert shown.times[0].tolist() == [1, 2, 3, 4]
    assert shown.fractions[0] == approx([0.1, 0.5, 0.5, 0.9], abs=1e-4)


def test_turnbull_shares_out_an_interval_among_the_failures_inside_it():
    """The likelihood is p^2 q (p + q)^3 (1 - p - q)^4."""
    shown = steps(batch_of(Sample([1, 2, 0, 3], [1, 2, 2.5, np.inf], [2, 1, 3, 4])))
    assert shown.fractions[0] == approx([0.4, 0.6], abs=1e-6)


def test_a_fit_that_predicts_billions_of_failures_is_not_resampled():
    sample = Sample.of([10, 20, 40], [1, 1, 0], [1, 1, 9e11])
    tested = fit(sample, FAMILY["exponential"](scale=50)).goodness(99)
    assert "far more failures" in tested.warnings[0]


@pytest.mark.parametrize("size", [2000, 50_000])
def test_irregular_inspections_of_a_true_model(size):
    rng = np.random.default_rng(10)
    times, period = random_times("weibull", size, rng), rng.uniform(10, 80, size)
    sample = Sample(times // period * period, (times // period + 1) * period, np.ones(size))
    shown = steps(batch_of(sample))
    truth = stats.weibull_min.cdf(shown.times, 1.8, scale=100)
    assert shown.fractions == approx(truth, abs=size ** (-1 / 3))
    assert not is_called_poor(sample)


def test_one_look_at_each_of_very_many_units_is_not_called_a_poor_fit():
    rng = np.random.default_rng(11)
    times, looks = 100 * rng.weibull(1.8, 400_000), rng.uniform(1, 200, 400_000)
    start, end = np.where(times < looks, 0, looks), np.where(times < looks, looks, np.inf)
    assert not is_called_poor(Sample(start, end, np.ones(len(times))))


def is_called_poor(sample, name="weibull", method="mle"):
    return any("do not follow" in warning for warning in fit(sample, name, method).warnings)


@pytest.mark.parametrize("censoring", CENSORING)
@pytest.mark.parametrize("size", [60, 3000])
def test_a_mixture_of_two_populations_is_called_a_poor_fit(censoring, size):
    times = np.r_[ideal_times("weibull", size // 3, scale=10), ideal_times("normal", size)]
    assert is_called_poor(CENSORING[censoring](times, np.random.default_rng(0)))


@pytest.mark.parametrize("censoring", CENSORING)
def test_a_true_model_is_seldom_called_a_poor_fit(censoring):
    rng = np.random.default_rng(4)
    sizes = [30] * 10 + [3000] * 2
    samples = [CENSORING[censoring](random_times("rayleigh", n, rng), rng) for n in sizes]
    assert sum(is_called_poor(sample, "rayleigh") for sample in samples) <= 1


def test_early_failures_show_among_many_listed_survivors():
    early = np.r_[ideal_times("weibull", 100, scale=3), 100 * np.linspace(0.1, 1, 200) ** 0.2]
    assert is_called_poor(_stopped(np.r_[early, np.full(20_000, 1e3)], 100))


def test_rounding_is_not_held_against_a_large_sample():
    assert not is_called_poor(np.ceil(ideal_times("weibull", 50_000, scale=300)))


def test_a_rough_method_is_not_held_against_the_family():
    times = np.r_[1e-4, ideal_times("weibull", 300)]
    assert fit(times, "weibull", "rank").goodness().ad.statistic > 2
    assert not is_called_poor(times, method="rank")


def test_irregular_inspections_are_judged_too():
    period = np.random.default_rng(8).uniform(5, 30, 600)
    true = random_times("weibull", 600, np.random.default_rng(9))
    mixed = np.where(np.arange(600) % 2, true / 5, 150 + true / 5)
    for times, poor in ((true, False), (mixed, True)):
        start = times // period * period
        assert is_called_poor(Sample(start, start + period, np.ones(600))) == poor
