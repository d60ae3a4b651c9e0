"""MTBF plans against closed forms, a matrix exponential and a published plan."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import qcplan as api
from harness import BEARINGS, as_json, qcplan, refusal
from oracles import by_generator
from qcplan.planning.timing.process import Staircase
from qcplan.reporting.kinds.table import words_for


def test_a_handbook_plan_has_its_published_risks():
    # MIL-HDBK-781A, plan IV-D: ratio 2, nominal risks 20%, true risks 22.3% and 22.5%.
    accept = [2.80, 4.18, 5.58, 6.96, 8.34, 9.74, 9.74, 9.74]
    reject = [0, 0, 0.70, 2.08, 3.46, 4.86, 6.24, 7.62]
    bad, good = Staircase(np.array(accept), np.array(reject)).acceptance(np.array([1, 0.5]))
    assert (bad, 1 - good) == pytest.approx((0.225, 0.223), abs=0.002)


@pytest.mark.parametrize(
    ("ratio", "beta", "alpha"),
    [
        (1.5, 0.2, 0.2),
        (2, 0.1, 0.1),
        (3, 0.01, 0.3),
        (5, 0.1, 0.05),
        (15, 0.3, 0.001),
        (99, 0.1, 0.05),
    ],
)
def test_a_sequential_plan_holds_both_risks_exactly_and_saves_time(ratio, beta, alpha):
    test, risks = api.MTBFTest(250, 250 * ratio), {"consumer_risk": beta, "producer_risk": alpha}
    plan, fixed = api.design(test, kind=api.Sequential(), **risks), api.design(test, **risks)
    _, accept, reject = zip(*plan.boundaries, strict=True)
    reject = [time or 0 for time in reject]
    bad, good = (by_generator(accept, reject, 1 / mtbf) for mtbf in (250, 250 * ratio))
    assert (plan.consumer.risk, plan.producer.risk) == pytest.approx((bad[0], 1 - good[0]))
    assert bad[0] <= beta and 1 - good[0] <= alpha
    points = plan.oc(ratio=[1, ratio]).points
    assert [point.expected_time for point in points] == pytest.approx([bad[1], good[1]])
    assert good[1] <= fixed.total_time


@pytest.mark.parametrize(("ratio", "beta"), [(3, 0.1), (5, 0.05), (2.5, 0.2)])
def test_the_bound_after_a_sequential_test_covers_the_true_mtbf_exactly(ratio, beta):
    plan = api.design(api.MTBFTest(1000, 1000 * ratio), kind=api.Sequential(), consumer_risk=beta)
    _, accept, reject = zip(*plan.boundaries, strict=True)
    reject = [time or 0 for time in reject]
    verdicts = [api.judge(plan, k, total_time=time) for k, time in enumerate(accept)]
    bounds = np.array([each.life_lower_bound for each in verdicts])
    assert (np.diff(bounds) < 0).all()
    # Just below the bound for k failures, every pass with at most k overstates the MTBF. The
    # chance of that is greatest there, since it falls with the MTBF until the next bound.
    for k, bound in enumerate(bounds):
        missed = by_generator(accept[: k + 1], reject[: k + 1], 1 / bound)[0]
        assert missed == pytest.approx(beta, rel=1e-8)


def test_a_sequential_test_that_did_not_accept_states_no_bound():
    plan = api.design(api.MTBFTest(1000, 3000), kind=api.Sequential())
    for failures, verdict in ((0, "continue"), (plan.c + 1, "reject")):
        result = api.judge(plan, failures, total_time=1000)
        assert (result.verdict, result.life_lower_bound) == (verdict, None)
        assert "confidence" not in str(result)


@pytest.mark.parametrize("ratio", [1.2, 2, 3, 50])
def test_a_fixed_plan_has_the_least_c_that_holds_both_risks(ratio):
    plan, every = api.design(api.MTBFTest(100, 100 * ratio)), np.arange(400)
    times = 100 * stats.chi2.ppf(0.9, 2 * every + 2) / 2
    c = np.argmax(stats.poisson.sf(every, times / (100 * ratio)) <= 0.05)
    assert (plan.c, plan.total_time) == (c, pytest.approx(times[c]))
    expected = by_generator([times[c]] * (c + 1), [0] * (c + 1), 0.01)[1]
    assert plan.oc(ratio=[1]).points[0].expected_time == pytest.approx(expected)


def test_the_staircase_chart_draws_the_boundaries():
    plan = api.design(api.MTBFTest(100, 300), kind=api.Sequential())
    words_for(plan).results_chart(api.judge(plan, 1, total_time=150))(figure := Figure())
    reject, accept, mark = ([*map(tuple, line.get_xydata())] for line in figure.axes[0].lines)
    assert accept[1:-1] == [(row.accept_time, row.failures) for row in plan.boundaries]
    assert reject[1:-1] == [(t, k) for k, _, t in plan.boundaries if t]
    assert reject[-1] == (plan.total_time, plan.c + 1) and mark == [(150, 1)]


def test_judge_gives_the_time_left_and_the_lower_bound(tmp_path):
    as_json("design --mtbf 2000 -c 2 --save", plan := tmp_path / "plan.json")
    (units := tmp_path / "units.csv").write_text("Serial,Hours,Failures\nA,3000,2\nB,1000,0\n")
    for results in (f"--data {units}", "--total-time 4000 --failures 2"):
        found = as_json(f"judge {results} --log {tmp_path / 'lots.db'}", plan, code=4)
        assert found["time_left"] == pytest.approx(1000 * stats.chi2.ppf(0.9, 6) - 4000)
        assert found["mtbf_lower_bound"] == pytest.approx(8000 / stats.chi2.ppf(0.9, 6))
    units.write_text("Serial,Minutes,Failures\nA,30000,0\n")
    assert "in minutes" in refusal("judge --data", units, plan)
    assert "--total-time" in refusal("judge --failures 0", plan)
    assert "--failures" in refusal("judge --total-time 99999", plan)
    assert "--ratio" in refusal("oc --p 1%", plan)


def test_past_lifetimes_that_wear_out_are_warned_of(tmp_path):
    (warning,) = as_json("design --mtbf 50 --data", BEARINGS)["warnings"]
    assert "rises with age" in warning
    np.savetxt(steady := tmp_path / "steady.csv", stats.expon.ppf((np.arange(40) + 0.5) / 40))
    assert as_json("design --mtbf 50 --data", steady)["warnings"] == []


def test_a_given_plan_above_its_limits_says_so():
    outcome = qcplan("design --mtbf 1000 --total-time 2000 -c 1")
    assert f"consumer's risk of this plan is {stats.poisson.cdf(1, 2):.1%}" in outcome.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--good-mtbf 50", "no better"),
        ("--good-mtbf 200 -c 1", "Allow 18 failures"),
        ("--good-mtbf 101 --kind sequential", "too close"),
        ("--kind sequential", "Missing --good-mtbf"),
        ("--good-mtbf 300 --kind sequential -c 2", "-c has no place"),
        ("--total-time 500", "Missing -c"),
        ("--kind double", "single or sequential"),
        ("--life 100", "--life has no place"),
        ("--lot-size 100", "--lot-size has no place"),
    ],
)
def test_refusals(options, message):
    assert message in refusal(f"design --mtbf 100 {options}")
