"""Plans from past lifetimes of several lots rest on the shape within a lot."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import qcplan
from harness import DATA, as_json
from harness import qcplan as run
from qcplan.lifetimes import registry
from qcplan.plugin import Distribution, Parameter

SIX_LOTS = DATA / "six_lots.csv"
ROWS = list(csv.DictReader(SIX_LOTS.read_text("utf-8").splitlines()))
LIVES = np.array([float(row["hours"]) for row in ROWS]).reshape(6, 10)
TEST = "--life 1000 --test-time 500"


def in_lots(lives):
    lots = np.repeat(np.arange(len(lives)), lives.shape[1])
    return replace(qcplan.Sample.of(lives.ravel()), lots=lots)


def weibull_risk(lives, n, c):
    """Average over the shape b, whose likelihood is b^(L (m - 1)) Π x^b / Π (Σ x^b)^m.

    The prior is flat in log b, and the test lasts half of the median life.
    """
    b, (lots, size) = np.geomspace(0.3, 30, 2000), lives.shape
    powers = (lives / lives.mean())[..., None] ** b
    logs = lots * (size - 1) * np.log(b) + np.log(powers).sum(axis=(0, 1))
    logs -= size * np.log(powers.sum(axis=1)).sum(axis=0)
    passing = stats.binom.cdf(c, n, 1 - 0.5 ** (0.5**b))
    return np.average(passing, weights=np.exp(logs - logs.max()))


def lognormal_risk(lives, n, c):
    """The sum of squares within the lots, over the variance, is chi-squared."""
    logs, freedom = np.log(lives), lives.size - len(lives)
    squares = ((logs - logs.mean(axis=1, keepdims=True)) ** 2).sum()
    sd = np.sqrt(squares / stats.chi2.ppf((np.arange(4000) + 0.5) / 4000, freedom))
    return stats.binom.cdf(c, n, stats.norm.cdf(np.log(0.5) / sd)).mean()


@pytest.mark.parametrize("lives", [LIVES, LIVES.reshape(20, 3), LIVES[:3, :3]], ids=np.shape)
@pytest.mark.parametrize("family, risk", [("weibull", weibull_risk), ("lognormal", lognormal_risk)])
def test_the_plan_is_the_least_that_the_closed_form_allows(lives, family, risk):
    plan = qcplan.design(qcplan.LifeTest(qcplan.fit(in_lots(lives), family), 1000, 500), c=1)
    assert plan.consumer.risk == approx(risk(lives, plan.n, 1), rel=2e-3)
    assert risk(lives, plan.n, 1) < 0.1002 and risk(lives, plan.n - 1, 1) > 0.0998


def test_with_the_family_unknown_each_supported_family_has_its_own_scales():
    lives = LIVES[:4, :5]
    plan = qcplan.design(qcplan.LifeTest(in_lots(lives), 1000, 500), n=100, c=1)
    risks = {family.name: family.consumer_risk for family in plan.families}
    assert risks["weibull"] == approx(weibull_risk(lives, plan.n, 1), rel=5e-3)
    assert risks["lognormal"] == approx(lognormal_risk(lives, plan.n, 1), rel=5e-3)
    assert plan.consumer.risk == approx(max(risks.values()))


def test_a_family_that_needs_pooling_is_named_and_not_ranked(monkeypatch):
    class Shifted(Distribution):
        name = "shifted"
        parameters = (Parameter("scale"), Parameter("location"))

        def earliest(self):
            return self.location

        def cdf(self, t):
            return -np.expm1(-(t - self.location) / self.scale)

    installed = (*registry.plugins(), registry.Plugin("shifted", "test", Shifted))
    monkeypatch.setattr(registry, "plugins", lambda: installed)
    plan = qcplan.design(qcplan.LifeTest(in_lots(LIVES), 1000, 500), c=1)
    assert "shifted" not in [family.name for family in plan.families]
    assert any("The risk under shifted is not known" in text for text in plan.warnings)


def test_a_lot_like_the_past_ones_ranges_over_them():
    """A lot's expected log median is drawn towards the mean, by the share that is chance."""
    plan = qcplan.design(qcplan.LifeTest(qcplan.fit(in_lots(LIVES), "lognormal"), 400, 250), c=1)
    means, within = np.log(LIVES).mean(axis=1), np.log(LIVES).var(axis=1, ddof=1).mean()
    between = plan.evidence.by_lot.variation**2
    expected = means.mean() + (means - means.mean()) * between / (between + within / 10)
    passing = stats.binom.cdf(1, plan.n, stats.norm.cdf(np.log(250), expected, np.sqrt(within)))
    assert plan.history_acceptance == approx(passing.mean(), rel=1e-3)
    assert plan.evidence.lot_acceptance == approx((passing.min(), passing.max()), rel=1e-3)


def test_table_oc_and_a_data_frame_agree_with_the_closed_form():
    import pandas as pd

    given = "--dist weibull --data"
    least = next(n for n in range(80, 100) if weibull_risk(LIVES, n, 1) <= 0.1)
    table = as_json(f"table --time-ratio 0.5 --confidence 90% --max-c 1 {given}", SIX_LOTS)
    assert table["rows"][1]["n"] == least
    curve = as_json(f"oc -n 33 -c 1 --ratio 1 {TEST} {given}", SIX_LOTS)
    assert curve["points"][0]["pa"] == approx(weibull_risk(LIVES, 33, 1), rel=1e-3)
    test = qcplan.LifeTest(pd.read_csv(SIX_LOTS), 1000, 500, families=["weibull"])
    assert qcplan.design(test, c=1).n == least


def test_lot_column_none_gives_the_plan_of_a_file_with_no_lots(tmp_path):
    plain = tmp_path / "plain.csv"
    plain.write_text("\n".join(["hours", *map(str, LIVES.ravel())]), "utf-8")
    command = f"design --dist weibull -c 1 {TEST} --data"
    pooled = as_json(command, SIX_LOTS, "--lot-column", "none")
    assert (pooled["n"], pooled["id"]) == (33, as_json(command, plain)["id"])
    assert pooled["evidence"]["by_lot"] is None
    assert any("were pooled" in text for text in pooled["warnings"])


def test_a_saved_plan_keeps_its_lots():
    path = DATA / "plans" / "past-lots.json"
    plan = qcplan.load_plan(path)
    assert plan.id == as_json(f"design --dist weibull -c 1 {TEST} --data", SIX_LOTS)["id"]
    assert [lot.units for lot in plan.evidence.by_lot.lots] == [10] * 6
    assert "The 6 past lots differ" in run("report", path).text


def test_another_method_is_not_used_silently():
    outcome = run(f"design --dist weibull --method rank -c 1 {TEST} --data", SIX_LOTS)
    assert "Test 89 units" in outcome.text and "--method rank was not used" in outcome.text


def test_an_mtbf_history_shows_wear_that_pooling_would_hide():
    rng = np.random.default_rng(1)
    sample = in_lots(rng.weibull(2.5, (6, 10)) * np.geomspace(100, 1500, 6)[:, None])

    def warnings(history):
        return " ".join(qcplan.design(qcplan.MTBFTest(1000, history=history)).warnings)

    assert "rises with age" in warnings(sample)
    assert "contradict" not in warnings(replace(sample, lots=None))
