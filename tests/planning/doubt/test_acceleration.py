"""Plans at a test stress. Expected values: closed forms, and a plain grid over the posterior."""

import numpy as np
import pytest
from scipy import special, stats

import qcplan
from harness import as_json, refusal
from harness import qcplan as run
from qcplan import Life, LifeTest, design
from reporting.documents.printed import printed

WEIBULL = "--dist weibull --shape 2 --life 1000 --test-time 10"
CELSIUS = np.repeat([85.0, 105.0, 125.0], 8)


def x(celsius):
    return 11604.518 / (celsius + 273.15)


TIMES = 2e5 * np.exp(0.7 * (x(CELSIUS) - x(55))) * stats.weibull_min(2).rvs(24, random_state=3)
HISTORY = qcplan.Sample(TIMES, TIMES, np.ones(24), stress=CELSIUS)


@pytest.fixture
def history(tmp_path):
    rows = np.c_[TIMES, CELSIUS]
    np.savetxt(
        path := tmp_path / "hot.csv", rows, "%.17g", ",", header="hours,celsius", comments=""
    )
    return f"--data {path} --stress-column celsius --use-stress 55 --life 50000 --basis B10"


def passing(n, c, time, stress, life=50000):
    """With the scale integrated out, a Weibull regression's posterior has a closed form."""
    shapes, slopes = np.geomspace(0.6, 6, 200)[:, None], np.linspace(0.2, 1.3, 300)
    in_use = np.log(TIMES) + slopes[:, None] * (x(55) - x(CELSIUS))
    powers = shapes[..., None] * in_use
    logs = 23 * np.log(shapes) + powers.sum(axis=-1) - 24 * special.logsumexp(powers, axis=-1)
    p = 1 - 0.9 ** ((time * np.exp(slopes * (x(55) - x(stress))) / life) ** shapes)
    return np.sum(special.softmax(logs) * stats.binom.cdf(c, n, p))


def test_risks_are_averaged_over_shape_and_slope():
    fit = qcplan.fit(HISTORY, "weibull", law="arrhenius", use_stress=55)
    plan = design(LifeTest(fit, Life(50000, "B10"), 600, test_stress=125, rivals=(fit,)), c=1)
    assert plan.consumer.risk == pytest.approx(passing(plan.n, 1, 600, 125), rel=2e-3)
    assert plan.consumer.risk <= 0.1 < passing(plan.n - 2, 1, 600, 125)
    bound = qcplan.judge(plan, 0).life_lower_bound
    assert passing(plan.n, 0, 600, 125, bound) == pytest.approx(0.1, rel=2e-3)
    factor = np.exp(fit.law.slope * (x(55) - x(125)))
    assert plan.requirement.acceleration == pytest.approx(factor)
    p = 1 - 0.9 ** ((600 * factor / 50000) ** fit.distribution.shape)
    exact = plan.doubt.units_if_known
    assert stats.binom.cdf(1, exact, p) <= 0.1 < stats.binom.cdf(1, exact - 1, p)
    high, low = (end.consumer_risk for end in plan.doubt.ends)
    assert low < stats.binom.cdf(1, plan.n, p) < high
    for end in plan.doubt.ends:
        p = 1 - 0.9 ** ((600 * end.params["acceleration"] / 50000) ** end.params["shape"])
        assert end.consumer_risk == pytest.approx(stats.binom.cdf(1, plan.n, p))


def test_the_sheet_the_file_and_the_certificate_state_the_stress(history, tmp_path):
    plan, page = tmp_path / "plan.json", tmp_path / "lot.html"
    outcome = run(
        f"design {history} --law arrhenius --test-stress 150 --test-time 200 --details --save", plan
    )
    saved = qcplan.load_plan(plan)
    assert f"Test {saved.n} units for 200 hours at 150 °C." in outcome.text
    assert "outside those that were tried, 85 °C to 125 °C" in outcome.text
    assert "That doubt costs" in outcome.text
    assert len(saved.families) > 1
    assert max(family.consumer_risk for family in saved.families) <= 0.1
    assert (saved.requirement.test_stress, saved.requirement.use_stress) == (150, 55)
    assert "hours at 55 °C." in run("judge --failures 0 --html", page, plan).text
    assert "for 200 hours at 150 °C." in page.read_text()


@pytest.mark.parametrize(
    ("law", "factor", "stated"),
    [
        (
            "--activation-energy 0.7 --use-stress 55 --test-stress 125",
            np.exp(0.7 * (x(55) - x(125))),
            "125 °C",
        ),
        ("--law power --exponent 3 --use-stress 10 --test-stress 40", 64, "a stress of 40"),
    ],
)
def test_a_known_slope_gives_the_factor(law, factor, stated):
    plan = as_json(f"design {WEIBULL} {law}")
    assert plan["requirement"]["acceleration"] == pytest.approx(factor)
    assert plan["consumer"]["p"] == pytest.approx(1 - 0.5 ** ((factor / 100) ** 2))
    assert f"10 hours at {stated}." in run(f"design {WEIBULL} {law}").text
    slope = "0.7 eV" if "energy" in law else "3"
    assert f"is exactly {slope}. " in printed(f"{WEIBULL} {law}").evidence


def test_a_known_slope_moves_past_lifetimes_to_the_use_stress(history):
    known = "--dist lognormal --activation-energy 0.7 --test-stress 125 --test-time 600"
    fitted = as_json(f"design {history} {known}")["evidence"]["params"]
    logs = np.log(TIMES) + 0.7 * (x(55) - x(CELSIUS))
    assert fitted == pytest.approx({"shape": logs.std(), "scale": np.exp(logs.mean())})


def test_the_risks_hold_for_every_factor_in_a_range():
    plan = as_json(f"design {WEIBULL} --good-life 4000 --acceleration-range 40 80")
    factors = np.linspace(40, 80, 9)
    bad, good = (1 - 0.5 ** ((10 * factors / life) ** 2) for life in (1000, 4000))
    consumer = stats.binom.cdf(plan["c"], plan["n"], bad).max()
    producer = stats.binom.sf(plan["c"], plan["n"], good).max()
    assert (plan["consumer"]["risk"], plan["producer"]["risk"]) == pytest.approx(
        (consumer, producer)
    )
    assert (consumer <= 0.1, producer <= 0.05) == (True, True)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ("--test-stress 125 --use-stress 55 --law arrhenius", "--activation-energy"),
        ("--activation-energy 0.7 --use-stress 55", "Missing --test-stress"),
        ("--activation-energy 0.7 --law power --use-stress 5 --test-stress 9", "--law arrhenius"),
        ("--exponent 2 --use-stress 5 --test-stress 9 --acceleration 4", "Drop one"),
        ("--exponent 2 --use-stress 0 --test-stress 9", "--use-stress is 0"),
        ("--exponent 9000 --use-stress 1 --test-stress 9", "--test-stress"),
        ("--acceleration-range 8 4", "the lower first"),
        ("--acceleration-range 4 8 --acceleration 9", "outside"),
    ],
)
def test_inputs_that_do_not_give_one_factor_are_refused(options, named):
    assert named in refusal(f"design {WEIBULL} {options}")


def test_a_range_of_shapes_cannot_hide_the_doubt_about_the_slope(history):
    options = "--law arrhenius --test-stress 125 --test-time 600 --dist weibull --shape-range 1 3"
    assert "acceleration as exact" in refusal(f"design {history} {options}")


@pytest.mark.parametrize(("celsius", "code"), [(124.5, 0), (105, 2), (150, 2)])
def test_results_from_another_stress_are_refused(tmp_path, celsius, code):
    plan, data = tmp_path / "plan.json", tmp_path / "results.csv"
    run(f"design {WEIBULL} --activation-energy 0.7 --use-stress 55 --test-stress 125 --save", plan)
    data.write_text(f"hours,result,count,celsius\n10,survived,6,{celsius}\n")
    assert run("judge --stress-column celsius --data", data, plan).code == code


def test_an_unlikely_activation_energy_draws_a_warning():
    law = "--activation-energy 7 --use-stress 55 --test-stress 60"
    assert "very high" in as_json(f"design {WEIBULL} {law}")["warnings"][0]
