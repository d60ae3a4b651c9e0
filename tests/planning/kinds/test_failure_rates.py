"""Failure rates and MTBF tests under stress. Expected values are closed forms, by scipy.stats."""

import math

import pytest
from scipy import constants, stats

import qcplan as api
from harness import as_json, qcplan, refusal

HOT = "--activation-energy 0.4 --use-stress 25 --test-stress 125"
BOLTZMANN = constants.value("Boltzmann constant in eV/K")
FACTOR = math.exp(0.4 / BOLTZMANN * (1 / 298.15 - 1 / 398.15))


def mean_failures(confidence, failures):
    return stats.chi2.ppf(confidence, 2 * failures + 2) / 2


@pytest.mark.parametrize(
    ("rate", "mtbf", "unit"),
    [
        ("25FIT", 4e7, "hours"),
        ("2,500 fits", 4e5, "hours"),
        ("4 FPMH", 2.5e5, "hours"),
        ("0.1%/1000h", 1e6, "hours"),
        ("0.1 % per 1,000 hours", 1e6, "hours"),
        ("5ppm/kh", 2e8, "hours"),
        ("2 failures per million cycles", 5e5, "cycles"),
        ("2/10^6 h", 5e5, "hours"),
        ("1e-6/h", 1e6, "hours"),
        ("2%/year", 50, "years"),
    ],
)
def test_each_way_to_write_a_rate(rate, mtbf, unit, tmp_path):
    plan = api.design(api.MTBFTest(failure_rate=rate))
    assert (plan.requirement.mtbf, plan.requirement.unit) == (pytest.approx(mtbf), unit)
    assert plan.total_time == pytest.approx(mtbf * math.log(10))
    api.save_plan(plan, tmp_path / "plan.json")
    assert api.load_plan(tmp_path / "plan.json") == plan


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--failure-rate 25", "with its scale"),
        ("--failure-rate 0.1%", "with its scale"),
        ("--failure-rate 2,5FIT", "with its scale"),
        ("--failure-rate 0FIT", "above 0"),
        ("--failure-rate 25FIT --mtbf 1000", "only one"),
        ("--failure-rate 25FIT --unit cycles", "is in hours"),
        ("--failure-rate 25FIT --good-mtbf 1000", "no better"),
        ("--mtbf 1000 --test-stress 125", "needs the slope"),
        ("--mtbf 1000 --good-mtbf 2000 --acceleration-range 5 10", "too wide"),
        (f"--mtbf 1000 {HOT} --acceleration-range 5 10", "lies outside"),
        ("--mtbf 1000 --test-time 10", "-n"),
        ("--mtbf 1000 --test-time 10 -n 5 -c 0 --total-time 50", "in its place"),
        ("--total-time 1000", "-c"),
    ],
)
def test_refusals(options, message):
    assert message in refusal(f"design {options}")


def test_judge_takes_the_hours_on_test_and_gives_the_bound_in_fit(tmp_path):
    design = f"design --failure-rate 25FIT --confidence 60% -n 360 {HOT} --save"
    screen = qcplan(design, path := tmp_path / "plan.json").text
    assert "Run them at 125 °C." in screen
    found = as_json("judge --failures 0 --total-time 720000", path, code=4)
    fit = 1e9 * mean_failures(0.6, 0) / (720_000 * FACTOR)
    assert found["failure_rate_upper_bound"] == pytest.approx(fit, rel=1e-6)
    assert found["mtbf_lower_bound"] == pytest.approx(1e9 / fit, rel=1e-6)
    text = qcplan("judge --failures 0 --total-time 720000", path).text
    assert f"the failure rate is at most {math.ceil(10 * fit) / 10} FIT" in text
    assert as_json("judge --failures 0 --total-time 734400", path)["warnings"] == []
    multiplied = as_json(f"judge --failures 0 --total-time {360_000 * FACTOR}", path)
    assert "Do not multiply" in multiplied["warnings"][0]


def test_a_range_of_factors_holds_each_risk_at_its_worst_end():
    plan = api.design(api.MTBFTest(1000, 8000, acceleration_range=(5, 10)))
    assert plan.consumer.risk == pytest.approx(stats.poisson.cdf(plan.c, plan.total_time / 200))
    assert plan.producer.risk == pytest.approx(stats.poisson.sf(plan.c, plan.total_time / 800))
    assert (
        plan.producer.risk
        <= 0.05
        < stats.poisson.sf(plan.c - 1, mean_failures(0.9, plan.c - 1) / 4)
    )
    (point,) = plan.oc(ratio=[2]).points
    ends = stats.poisson.cdf(plan.c, [plan.total_time / 200, plan.total_time / 400])
    assert [point.pa_low, point.pa_high] == pytest.approx(ends)
    bound = api.judge(plan, 1, total_time=300).life_lower_bound
    assert bound == pytest.approx(5 * 300 / mean_failures(0.9, 1))


@pytest.mark.parametrize("c", [0, 2])
def test_a_given_test_says_what_it_demonstrates(c):
    options = f"design --total-time 720000 -c {c} --confidence 60% {HOT}"
    shown = 720_000 * FACTOR / mean_failures(0.6, c)
    plan = as_json(options)
    assert shown * 0.999 < plan["requirement"]["mtbf"] <= shown
    assert 0.399 < plan["consumer"]["risk"] <= 0.4 and plan["warnings"] == []
    assert f"at most {math.ceil(1e10 / shown) / 10:g} FIT" in qcplan(options).text


def test_a_data_sheets_test_gets_its_true_risk():
    plan = as_json(f"design --failure-rate 25FIT -n 360 --test-time 2000 -c 0 {HOT}")
    assert plan["consumer"]["risk"] == pytest.approx(math.exp(-720_000 * FACTOR * 25e-9))
    assert "above the limit" in plan["warnings"][0]
