"""Doubt about the family, against a plain grid over scipy.stats."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import special, stats

import qcplan
from harness import BEARINGS, DATA, as_json, refusal
from harness import qcplan as run
from oracles import walk
from planning.doubt.family_oracle import FAMILIES, failing, passing
from qcplan import Double, Group, Life, LifeTest, Sequential, design
from qcplan.lifetimes import registry
from qcplan.plugin import Distribution
from qcplan.reporting.plots import drawing_of

LIVES = qcplan.read_lifetimes(BEARINGS)
SHORT = f"--data {BEARINGS} --life 50 --test-time 12 -c 1"


@pytest.mark.parametrize(
    ("data", "life", "time"), [("bearings", 50, 12), ("shock_absorbers", 20000, 10000)]
)
def test_the_plan_is_the_smallest_that_holds_in_every_family(data, life, time):
    plan = design(LifeTest(qcplan.read_lifetimes(DATA / f"{data}.csv"), Life(life), time), c=1)
    risks = {name: passing(name, plan.n, 1, time, life, data) for name in FAMILIES}
    assert {f.name: f.consumer_risk for f in plan.families} == pytest.approx(risks, rel=3e-3)
    assert plan.distribution.name == max(risks, key=risks.get)
    assert plan.consumer.risk == pytest.approx(max(risks.values()), rel=3e-3)
    assert plan.consumer.risk <= 0.1
    assert max(passing(name, int(0.98 * plan.n), 1, time, life, data) for name in FAMILIES) > 0.1


@pytest.mark.parametrize("kind", [Double(), Sequential(), Group(5)])
def test_every_kind_holds_both_risks_in_every_family(kind):
    plan = design(LifeTest(LIVES, Life(50), 35, good_life=200), kind=kind)

    def accepted(name, life):
        p, weights = (each[::5] for each in failing(name, 35, life))
        return np.average([walk(plan.stages, each)[0] for each in p], weights=weights)

    consumer = max(accepted(name, 50) for name in FAMILIES)
    producer = max(1 - accepted(name, 200) for name in FAMILIES)
    assert (plan.consumer.risk, plan.producer.risk) == pytest.approx((consumer, producer), rel=0.01)
    assert (plan.consumer.risk <= 0.1, plan.producer.risk <= 0.05) == (True, True)


def test_a_named_family_is_obeyed_and_its_rivals_are_stated_everywhere(tmp_path):
    plan = as_json(f"design --dist weibull {SHORT} --html", page := tmp_path / "plan.html")
    risk = f"{passing('lognormal', 124, 1, 12, 50):.0%} if lives are lognormal"
    assert plan["n"] == 124
    assert risk in plan["warnings"][0]
    assert risk in page.read_text().partition("Evidence for this plan")[0]
    assert risk in run(f"oc --dist weibull {SHORT} -n 124").text
    table = f"--data {BEARINGS} --confidence 90% --max-c 1 --time-ratio 0.24 --time-ratio 1"
    assert risk in run(f"table --dist weibull {table}").text
    assert max(row["n"] for row in as_json(f"table {table}")["rows"]) == 2585


def test_a_list_narrows_the_families_and_auto_does_not():
    narrowed = as_json(f"design --dist gamma,Weibull {SHORT}")
    assert {each["name"] for each in narrowed["families"]} == {"gamma", "weibull"}
    assert passing("gamma", narrowed["n"], 1, 12, 50) == pytest.approx(0.1, rel=0.01)
    in_python = design(LifeTest(LIVES, Life(50), 12, families=("weibull", "gamma")), c=1)
    assert in_python.id == narrowed["id"]
    assert as_json(f"design --dist auto {SHORT}")["id"] == as_json(f"design {SHORT}")["id"]
    assert "weibull" in refusal(f"design --dist gamma,wiebull {SHORT}")
    assert "--dist" in refusal(f"design --shape 2 {SHORT}")


def test_a_family_that_the_data_rule_out_is_left_out_or_warned_of():
    lives = stats.lognorm(1.0).ppf((np.arange(200) + 0.5) / 200)
    assert [each.name for each in design(LifeTest(lives, Life(1), 0.3)).families] == ["lognormal"]
    named = design(LifeTest(qcplan.fit(lives, "weibull"), Life(1), 0.1))
    assert "fits the past lifetimes better than weibull" in named.warnings[0]


def test_a_plugin_is_a_candidate_and_the_saved_plan_does_not_need_it(monkeypatch, tmp_path):
    class LogLogistic(Distribution):
        name, parameters = "loglogistic", qcplan.family("weibull").parameters

        def cdf(self, t):
            return special.expit(self.shape * np.log(t / self.scale))

    installed = (*registry.plugins(), registry.Plugin("loglogistic", "test", LogLogistic))
    with monkeypatch.context() as patch:
        patch.setattr(registry, "plugins", lambda: installed)
        plan = design(LifeTest(LIVES, Life(10, "B1"), 30), c=3)
    assert 0 < {each.name: each.consumer_risk for each in plan.families}["loglogistic"] <= 0.1
    qcplan.save_plan(plan, tmp_path / "plan.json")
    assert qcplan.load_plan(tmp_path / "plan.json") == plan
    assert "loglogistic" in run("report", tmp_path / "plan.json").text


def test_the_bound_of_a_verdict_holds_in_every_family():
    plan = design(LifeTest(LIVES, Life(50), 25), c=2)
    bound = qcplan.judge(plan, 0).life_lower_bound
    chances = [passing(name, plan.n, 0, 25, bound) for name in FAMILIES]
    assert max(chances) == pytest.approx(0.1, rel=3e-3)


def test_the_chart_shows_the_band_of_the_families():
    plan = design(LifeTest(LIVES, Life(50), 25), c=2)
    drawing_of(plan)(figure := Figure())
    shapes, families = (each.get_paths()[0].vertices for each in figure.axes[0].collections)
    ratio = families[np.argmin(np.abs(families[:, 0] - 1.5)), 0]
    chances = [passing(name, plan.n, 2, 25, 50 * ratio) for name in FAMILIES]
    inner, outer = (sorted(band[band[:, 0] == ratio, 1]) for band in (families, shapes))
    assert inner == pytest.approx([min(chances), max(chances)], rel=3e-3)
    assert outer[0] < inner[0] < inner[1] < outer[1]


def test_longer_tests_are_the_plans_for_their_times():
    plan = as_json(f"design {SHORT}")
    assert [row["test_time"] for row in plan["longer_tests"]] == [15, 25, 35, 50]
    for row in plan["longer_tests"][1:]:
        risk, one_fewer = (
            max(passing(name, n, 1, row["test_time"], 50) for name in FAMILIES)
            for n in (row["n"], row["n"] - 1)
        )
        assert risk <= 0.1 < one_fewer
    text = run(f"design {SHORT} --details").text
    assert f"35 million revolutions {plan['longer_tests'][2]['n']} 1" in text


def test_a_lot_like_the_history():
    plan = as_json(f"design --dist lognormal --data {BEARINGS} --life 50 --test-time 25 -c 2")
    logs = np.log(LIVES.start)
    expected = stats.binom.cdf(2, plan["n"], stats.norm.cdf(np.log(25), logs.mean(), logs.std()))
    assert plan["history_acceptance"] == pytest.approx(expected)
    assert f"rejects a lot like the past lifetimes {1 - expected:.0%}" in plan["warnings"][-1]
    assert "do not reach" in run(f"design --data {BEARINGS} --life 90 --test-time 50").text


@pytest.mark.parametrize("seed", range(6))
def test_worst_is_never_laxer_than_average(seed):
    times = np.sort(stats.weibull_min(2).rvs(10, random_state=seed))
    fit = qcplan.fit(qcplan.Sample.of(np.minimum(times, times[4]), times <= times[4]), "weibull")
    test = {"distribution": fit, "life": Life(1, "B1"), "test_time": 3, "rivals": (fit,)}
    average, worst = (design(LifeTest(**test, shape_risk=how), c=3) for how in ("average", "worst"))
    assert worst.n >= average.n


def test_a_file_that_names_no_unit_gets_none(tmp_path):
    np.savetxt(data := tmp_path / "lives.csv", LIVES.start, header="life", comments="")
    outcome = run(
        "design --life 50 --test-time 25 --html", page := tmp_path / "p.html", "--data", data
    )
    assert " units for 25." in outcome.text
    for word in ("hours", "None"):
        assert word not in outcome.text + page.read_text().partition("<body>")[2].replace(
            str(data), ""
        )


def test_a_refusal_shows_the_way_out():
    message = refusal(f"design --data {BEARINGS} --life 50 --good-life 100 --test-time 12")
    at_the_life = as_json(f"design --data {BEARINGS} --life 50 --good-life 100 --test-time 50")
    assert f"{at_the_life['n']} units for 50." in message


def test_what_the_families_cannot_vouch_for_is_said():
    two_lots = np.r_[np.linspace(9, 11, 30), np.linspace(900, 1100, 30)]
    assert "No family fits" in design(LifeTest(two_lots, Life(5), 4)).warnings[0]
    assert "another thing in each" in design(LifeTest(LIVES, Life(50, "scale"), 40)).warnings[0]


def test_a_method_that_some_families_lack_changes_no_averaged_risk():
    assert as_json(f"design {SHORT} --method rank")["n"] == 2585
    assert "rnak" in refusal(f"design {SHORT} --method rnak")
