"""Systems of fitted parts, against integrals over the posterior written out here."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from harness import BEARINGS, as_json, qcplan, refusal
from qcplan.fitting.fit import fit
from qcplan.studies.rating import rate_system
from qcplan.studies.system import System
from qcplan_distributions import Exponential, Gamma, Weibull

LIVES = np.loadtxt(BEARINGS, skiprows=1)


@pytest.mark.parametrize(
    ("system", "part", "power", "formula"),
    [
        (System(3, 1), Weibull(shape=2), 2, lambda x: (1 - np.expm1(-x) ** 2) ** 3),
        (System(3, 2, "standby"), Exponential(), 1, lambda x: special.gammaincc(3, x) ** 3),
    ],
)
def test_bayes_averages_the_whole_expression(system, part, power, formula):
    # With the shape known, 1 / theta has a gamma posterior.
    rate = stats.gamma(len(LIVES), scale=1 / (LIVES**power).sum())
    (row,) = rate_system(system, fit(LIVES, part, "bayes"), at=60).reliability
    mean = integrate.quad(lambda p: formula(60**power * rate.ppf(p)), 0, 1, epsabs=1e-9)[0]
    assert row.value == pytest.approx(mean, abs=1e-6)
    bounds = formula(60**power * rate.ppf([0.975, 0.025]))
    assert [row.low, row.high] == pytest.approx(bounds, abs=1e-4)


def test_bayes_with_two_unknowns_matches_a_plain_grid():
    shapes = np.geomspace(0.3, 25, 300)[:, None]
    means = np.geomspace(30, 200, 300)
    # The prior 1 / (shape * scale) is flat on this grid of logs.
    weights = np.exp(stats.gamma.logpdf(LIVES[:, None, None], shapes, scale=means / shapes).sum(0))
    weights /= weights.sum()
    survival = stats.gamma.sf(150, 3 * shapes, scale=means / shapes) ** 3
    rating = rate_system(System(3, 2, "standby"), fit(LIVES, Gamma, "bayes"), at=[150, 0])
    row, start = rating.reliability
    assert row.value == pytest.approx((weights * survival).sum(), abs=1e-6)
    outside = [weights[survival < row.low].sum(), weights[survival > row.high].sum()]
    assert outside == pytest.approx([0.025, 0.025], abs=5e-4)
    assert (start.value, start.low, start.high) == pytest.approx((1, 1, 1))
    assert "at the estimated parameters" in rating.warnings[-1]


def test_a_system_too_abrupt_for_the_posterior_grid_is_warned_of():
    rating = rate_system(System(100_000, 50), fit([80, 100, 125], "normal", "bayes"), at=100)
    assert any("may be off by" in warning for warning in rating.warnings)


def test_a_lindley_reliability_outside_0_to_1_is_withheld():
    fitted = fit([60, 90, 110], Weibull(shape=2), "lindley", prior="power:-3")
    rating = rate_system(System(1, 5), fitted, at=60)
    (row,) = rating.reliability
    assert row.value is None
    assert any("gives no reliability" in warning for warning in rating.warnings)


def test_the_mean_life_is_a_posterior_mean_where_that_exists():
    # E[sqrt(theta)] under an inverse gamma, times the mean of four parts in series.
    root = math.sqrt((LIVES**2).sum()) * math.gamma(22.5) / math.gamma(23)
    rating = rate_system(System(4), fit(LIVES, Weibull(shape=2), "bayes"))
    assert rating.mean_life == pytest.approx(root * math.gamma(1.5) / 2, rel=1e-6)


def test_a_diverging_posterior_mean_life_is_not_reported():
    # One failure under Jeffreys' prior: the posterior of the mean is inverse gamma of shape 1.
    rating = rate_system(System(2), fit([10.0], Exponential, "minimax"))
    assert rating.mean_life == pytest.approx(10 / 2 / 2)
    assert "at the estimated parameters" in rating.warnings[-1]


def test_likelihood_bounds_are_the_formula_at_the_bounds_of_one_part():
    fitted = fit(LIVES, Weibull, confidence=0.9)
    (row,) = rate_system(System(3, 1, "system"), fitted, at=40).reliability
    expected = 1 - (1 - np.array(fitted.reliability(40)) ** 3) ** 2
    assert [row.value, row.low, row.high] == pytest.approx(expected, abs=1e-4)


def test_no_failures_give_only_a_lower_bound(tmp_path):
    data = tmp_path / "survivors.csv"
    data.write_text("hours,status\n" + "100,survived\n" * 10)
    command = "system --dist exponential --components 2 --spares 1 --redundancy standby --at 200"
    result = as_json(command, "--data", data, "--plot", tmp_path / "bound.svg")
    # 1000 hours without a failure rule out rates above -ln(0.05) / 1000.
    low = stats.gamma.sf(200, 2, scale=1000 / -math.log(0.05)) ** 2
    assert result["reliability"] == [
        {"time": 200, "value": None, "low": pytest.approx(low), "high": 1}
    ]
    assert result["mean_life"] is None
    assert qcplan(command, "--data", data).out.startswith("At least 77.15%")


def test_the_command_says_what_it_read_and_draws(tmp_path):
    command = "system --dist weibull --components 3 --spares 1 --at 40"
    outcome = qcplan(command, "--data", BEARINGS, "--plot", tmp_path / "system.png")
    assert "Read 23 failures" in outcome.text
    assert "3 parts in series, each with 1 active spare" in outcome.text
    assert (tmp_path / "system.png").read_bytes().startswith(b"\x89PNG")


def test_lindley_is_refused_for_standby():
    command = "system --dist weibull --method lindley --spares 1 --redundancy standby --at 40"
    assert "--method bayes" in refusal(command, "--data", BEARINGS)
