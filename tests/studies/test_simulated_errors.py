"""Simulated means and MSEs against closed forms, within their Monte Carlo error."""

import math
import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from qcplan.guards.errors import InputError
from qcplan.plugin import Distribution, Estimates, Estimator, Parameter
from qcplan.studies import simulation
from qcplan.studies.simulation import simulate
from qcplan.studies.study import Study
from qcplan.studies.system import System
from qcplan_distributions import Exponential, Normal, Rayleigh, Weibull


class ExponentialByCdf(Distribution):
    name = "exponential-by-cdf"
    parameters = (Parameter("scale"),)

    def cdf(self, t):
        return -np.expm1(-t / self.scale)


def _of_column(column):
    return lambda problem: Estimates({"scale": problem.data.failure_times[:, column]})


class Guessed(ExponentialByCdf):
    """Two estimators that are equally good, and differ on every sample."""

    estimators = (Estimator("first", _of_column(0)), Estimator("second", _of_column(1)))


def row_of(result, quantity, method="mle", prior=None):
    wanted = (quantity, method, prior)
    (row,) = [row for row in result.rows if (row.quantity, row.method, row.prior) == wanted]
    return row


def assert_agrees(row, mean, mse, replicates):
    assert row.mse == pytest.approx(mse, abs=4 * row.mse_se)
    assert row.mse_se < 0.1 * mse
    assert row.mean == pytest.approx(mean, abs=4 * math.sqrt(mse / replicates))
    assert row.bias == pytest.approx(row.mean - row.truth)


def test_rayleigh_estimators_have_their_exact_mse_and_minimax_wins():
    # Each estimator is S / d, and S / theta is gamma with shape n.
    study = Study(
        Rayleigh(theta=1.5, location=3),
        sizes=10,
        methods=["mle", "bayes", "minimax"],
        priors=["jeffreys", "power:4"],
    )
    result = simulate(study)
    divisors = {("mle", None): 10, ("bayes", "jeffreys"): 9, ("bayes", "power:4"): 12}
    for estimator, d in (divisors | {("minimax", None): 11}).items():
        mse = 1.5**2 * (10 + (10 - d) ** 2) / d**2
        assert_agrees(row_of(result, "theta", *estimator), 15 / d, mse, 10_000)
    assert [w.method for w in result.winners if w.quantity == "theta"] == ["minimax"]
    assert result.warnings == ()


def test_the_normal_mean_and_the_monte_carlo_error_itself():
    result = simulate(Study(Normal(mean=50, sd=2), sizes=8, known="sd"))
    # The squared error is sd ** 2 / n times a chi-squared of variance 2.
    assert_agrees(row_of(result, "mean"), 50, 0.5, 10_000)
    assert row_of(result, "mean").mse_se == pytest.approx(0.5 * math.sqrt(2 / 10_000), rel=0.1)


def test_reliabilities_are_plugged_in_by_mle_and_averaged_by_bayes():
    system = System(3)
    study = Study(
        Weibull(shape=2, theta=30),
        known="shape",
        sizes=5,
        methods=["mle", "bayes"],
        at=3,
        system=system,
    )
    result, exposure = simulate(study), stats.gamma(5, scale=30)
    for quantity, x in (("reliability", 9), ("system", 27)):
        estimators = {
            ("mle", None): lambda s, x=x: np.exp(-5 * x / s),
            ("bayes", "jeffreys"): lambda s, x=x: (1 + x / s) ** -5,
        }
        for name, estimate in estimators.items():
            row, truth = row_of(result, quantity, *name), math.exp(-x / 30)
            mse = exposure.expect(lambda s, f=estimate, truth=truth: (f(s) - truth) ** 2)
            assert row.truth == pytest.approx(truth)
            assert_agrees(row, exposure.expect(estimate), mse, 10_000)


def test_a_standby_system_is_estimated_from_each_sample():
    study = Study(Exponential(scale=1), sizes=6, at=2, system=System(2, 2, "standby"))
    row, means = row_of(simulate(study), "system"), stats.gamma(6, scale=1 / 6)
    estimates = stats.gamma.sf(2, 3, scale=means.ppf((np.arange(20_000) + 0.5) / 20_000)) ** 2
    truth = stats.gamma.sf(2, 3) ** 2
    assert_agrees(row, estimates.mean(), ((estimates - truth) ** 2).mean(), 10_000)


def test_a_test_stopped_at_a_failure_count():
    # The total time on test is gamma with shape r, whatever n is.
    result = simulate(Study(Exponential(scale=4), sizes=30, censor_count=8))
    assert_agrees(row_of(result, "scale"), 4, 16 / 8, 10_000)


def test_a_test_stopped_at_a_time_counts_the_samples_without_failures():
    result = simulate(Study(Exponential(scale=1), sizes=4, censor_time=0.3))
    row, p = row_of(result, "scale"), -math.expm1(-0.3)
    assert abs(row.failed - 10_000 * (1 - p) ** 4) < 4 * stats.binom.std(10_000, (1 - p) ** 4)
    assert f"could not fit {row.failed:,}" in result.warnings[0]
    # Given r failures, each has the mean of an exponential cut off at the stopping time.
    r = np.arange(1, 5)
    means = 1 - 0.3 * (1 - p) / p + 0.3 * (4 - r) / r
    assert row.mean == pytest.approx(np.average(means, weights=stats.binom.pmf(r, 4, p)), abs=0.015)


def test_a_method_that_never_fits_has_no_figures():
    result = simulate(Study(Weibull(shape=2, scale=1), sizes=1, at=1, replicates=20))
    assert {(row.failed, row.mean, row.mse) for row in result.rows} == {(20, None, None)}


def test_a_family_with_only_a_cdf():
    study = Study(ExponentialByCdf(scale=2), sizes=10, methods=["mle", "bayes"], replicates=1500)
    result = simulate(study)
    assert_agrees(row_of(result, "scale"), 2, 4 / 10, 1500)
    assert_agrees(row_of(result, "scale", "bayes", "jeffreys"), 20 / 9, 4 * 11 / 81, 1500)


@pytest.mark.parametrize(
    ("known", "estimated"),
    [
        ((), ["shape", "scale", "theta"]),
        ("shape", ["scale", "theta"]),
        ("scale", ["shape", "theta"]),
        ("THETA", ["shape", "scale"]),
    ],
)
def test_the_quantities_are_those_left_to_estimate(known, estimated):
    result = simulate(Study(Weibull(shape=2, scale=3), sizes=40, known=known, replicates=50))
    assert [row.quantity for row in result.rows] == estimated
    assert all(row.failed == 0 for row in result.rows)


def test_estimators_that_are_equal_on_paper_tie():
    # Under power:2 the posterior mean of theta is the MLE. Nothing fails by time 0.
    study = Study(Exponential(scale=3), sizes=9, methods=["mle", "bayes"], priors="power:2", at=0)
    winners = simulate(study).winners
    assert {(w.method, w.tied) for w in winners} == {(None, ("mle", "bayes power:2"))}


def test_false_winners_are_as_rare_as_the_threshold_promises():
    study = Study(
        Guessed(scale=1), sizes=range(2, 102), methods=["first", "second"], replicates=400
    )
    # Each has a chance of 1%, and six or more in 100 have one of 0.05%.
    assert sum(w.method is not None for w in simulate(study).winners) <= 5


def test_an_infinite_mse_is_warned_of():
    # The rate n / S has no variance for n = 2.
    (warning,) = simulate(Study(Exponential(scale=1), sizes=2)).warnings
    assert "a few samples dominate the MSE of rate (n = 2)" in warning


@pytest.mark.parametrize("scale", [1e50, 1e-50])
def test_an_overflow_is_no_failed_fit(scale):
    result = simulate(Study(Weibull(shape=9, scale=scale), known="shape", sizes=20, replicates=500))
    theta = row_of(result, "theta")
    assert (theta.mse, theta.failed) == (None, 0)
    assert "overflows" in result.warnings[0]
    # By the delta method, scale ** 2 / (n * shape ** 2).
    assert row_of(result, "scale").mse / scale**2 == pytest.approx(1 / (20 * 81), rel=0.25)


SEEDED = Study(
    Weibull(shape=2, scale=1), sizes=[5, 150], methods=["mle", "rank"], at=1, replicates=2100
)


@pytest.mark.parametrize("kind", ["threads", "spawn", "forkserver"])
def test_any_executor_gives_the_same_numbers(kind):
    if kind == "threads":
        pool = ThreadPoolExecutor(3)
    elif kind in multiprocessing.get_all_start_methods():
        pool = ProcessPoolExecutor(2, multiprocessing.get_context(kind))
    else:
        pytest.skip(f"This system has no {kind}.")
    with pool:
        assert simulate(SEEDED, executor=pool) == simulate(SEEDED)


def test_samples_depend_on_the_seed_and_size_alone():
    alone = replace(SEEDED, sizes=5, methods="rank")
    assert set(simulate(alone).rows) < set(simulate(SEEDED).rows)
    assert not set(simulate(alone).rows) & set(simulate(replace(alone, seed=1)).rows)


def test_progress_rises_to_the_total():
    calls = []
    simulate(SEEDED, progress=lambda *call: calls.append(call))
    assert len(calls) > 2
    assert calls == sorted(calls)
    assert calls[-1] == (4200, 4200)


def test_memory_does_not_grow_with_the_replicates():
    def peak(replicates):
        tracemalloc.start()
        simulate(Study(Weibull(shape=2, scale=1), sizes=20, replicates=replicates))
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(200_000) < 1.25 * peak(4000)


def test_a_study_that_would_take_too_long_is_refused(monkeypatch):
    monkeypatch.setattr(simulation.limits, "STUDY_HOURS", -1)
    with pytest.raises(InputError, match="hours of one core"):
        simulate(SEEDED)
