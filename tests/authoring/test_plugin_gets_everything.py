"""A family with only a CDF gets every command. Expected values come from scipy.stats."""

import numpy as np
import pytest
from pypdf import PdfReader
from scipy import optimize, stats

from harness import BEARINGS, as_json, refusal
from lifetimes.sound_families import Burr, LogLogistic, WithEstimator
from qcplan.plugin import register

LIVES = np.loadtxt(BEARINGS, skiprows=1)
# Each family's options, and scipy's member with the same shapes and a scale of 1.
FAMILIES = {
    LogLogistic.name: ("--shape 3", stats.fisk(3)),
    Burr.name: ("--param c=3 --param k=2", stats.burr12(3, 2)),
}
each_family = pytest.mark.parametrize("name", FAMILIES)


@pytest.fixture(autouse=True)
def registered(site):
    for family in (LogLogistic, Burr, WithEstimator):
        register(family)


def acceptance(stages, p):
    """By direct convolution of the failures, stage after stage."""
    undecided, accepted = np.ones(1), 0.0
    for stage in stages:
        undecided = np.convolve(undecided, stats.binom.pmf(range(stage["n"] + 1), stage["n"], p))
        passing = 0 if stage["accept"] is None else stage["accept"] + 1
        accepted += undecided[:passing].sum()
        undecided[:passing] = undecided[stage["reject"] :] = 0
    return accepted


@each_family
@pytest.mark.parametrize("kind", ["single", "double", "group --group-size 4", "sequential"])
def test_every_kind_of_plan_has_the_risks_that_it_states(name, kind):
    options, unit = FAMILIES[name]
    plan = as_json(
        f"design --dist {name} {options} --life 1000 --good-life 2000 --test-time 800 --kind {kind}"
    )
    bad, good = unit.cdf(unit.median() * 800 / np.array([1000, 2000]))
    assert (plan["consumer"]["p"], plan["producer"]["p"]) == pytest.approx((bad, good))
    assert plan["consumer"]["risk"] == pytest.approx(acceptance(plan["stages"], bad))
    assert acceptance(plan["stages"], bad) <= 0.1
    assert acceptance(plan["stages"], good) >= 0.95


def test_a_plan_for_a_mean_life_and_its_pdf(tmp_path):
    name = Burr.name
    options, unit = FAMILIES[name]
    command = f"design --dist {name} {options} --basis mean --life 1000 --test-time 500 --pdf"
    plan = as_json(command, tmp_path / "plan.pdf")
    assert plan["consumer"]["p"] == pytest.approx(unit.cdf(unit.mean() / 2))
    assert any(name in page.extract_text() for page in PdfReader(tmp_path / "plan.pdf").pages)


def test_an_infinite_mean_cannot_be_specified():
    command = f"design --dist {LogLogistic.name} --shape 0.9 --basis mean --life 9 --test-time 5"
    assert "mean" in refusal(command)


def doubting(name, how):
    command = f"design --dist {name} --life 100 --test-time 40 --shape-risk {how} --data"
    return as_json(command, BEARINGS)


def test_the_average_risk_is_that_of_the_posterior():
    # A plain grid, even in the logs as the prior 1 / (shape * scale) is.
    shapes, scales = np.geomspace(1, 9, 150), np.geomspace(30, 140, 150)
    logs = stats.fisk.logpdf(LIVES, shapes[:, None, None], scale=scales[:, None]).sum(axis=2)
    weights = np.exp(logs - logs.max()).sum(axis=1)
    plan = doubting(LogLogistic.name, "average")
    risk = np.average(stats.fisk.sf(0.4, shapes) ** plan["n"], weights=weights)
    assert plan["consumer"]["risk"] == pytest.approx(risk, rel=1e-3)


def test_the_worst_risk_is_at_the_end_of_the_profile_interval():
    def profile(shape):
        scale = stats.fisk.fit(LIVES, f0=shape, floc=0, scale=60)[2]
        return stats.fisk.logpdf(LIVES, shape, scale=scale).sum()

    best = stats.fisk.fit(LIVES, 3, floc=0, scale=60)[0]
    edge = profile(best) - stats.chi2.ppf(0.8, 1) / 2
    steepest = optimize.brentq(lambda shape: profile(shape) - edge, best, 9, xtol=1e-5)
    plan = doubting(LogLogistic.name, "worst")
    risk = stats.fisk.sf(0.4, steepest) ** plan["n"]
    assert plan["consumer"]["risk"] == pytest.approx(risk, rel=1e-3)


def test_an_average_over_two_shapes_warns_that_its_posterior_is_improper():
    # As k grows the Burr XII tends to the Weibull, so the likelihood levels off.
    assert any("posterior" in text for text in doubting(Burr.name, "average")["warnings"])


def test_the_worst_of_two_shapes_covers_the_best_fit():
    c, k, _, _ = stats.burr12.fit(LIVES, 3, 2, floc=0, scale=80)
    best = stats.burr12(c, k)
    plan = doubting(Burr.name, "worst")
    assert best.sf(0.4 * best.median()) ** plan["n"] < plan["consumer"]["risk"] <= 0.1


@each_family
def test_a_system_with_a_standby_spare(name):
    options, unit = FAMILIES[name]
    command = f"system --dist {name} {options} --param scale=1 --spares 1 --redundancy standby"
    result = as_json(command, "--at", 1.5)
    assert result["mean_life"] == pytest.approx(2 * unit.mean(), rel=1e-4)
    surviving = unit.expect(lambda first: unit.sf(1.5 - first), ub=1.5) + unit.sf(1.5)
    assert result["reliability"][0]["value"] == pytest.approx(surviving, rel=1e-4)


@each_family
def test_a_simulation_finds_the_mle_nearly_unbiased(name):
    options, unit = FAMILIES[name]
    command = f"simulate --dist {name} {options} --param scale=1 -n 100 --reps 40 --at 0.8"
    (row,) = [row for row in as_json(command)["rows"] if row["quantity"] == "reliability"]
    assert row["truth"] == pytest.approx(unit.sf(0.8))
    # Four standard errors of the plain share that survives, which the MLE improves on.
    assert row["mean"] == pytest.approx(unit.sf(0.8), abs=4 * 0.5 / np.sqrt(100 * 40))


def test_a_plugins_own_estimator_is_offered_by_method():
    command = f"fit --dist {WithEstimator.name} --method geomean"
    result = as_json(command, BEARINGS, "--shape", 3)
    assert result["distribution"]["params"]["scale"] == pytest.approx(stats.gmean(LIVES))
    assert "geomean needs the shape" in refusal(command, BEARINGS)
    assert "no weibull method" in refusal("fit --dist weibull --method geomean", BEARINGS)
