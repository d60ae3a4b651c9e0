"""Variables plans with a given n. Expected values come from the noncentral t of scipy.stats."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import qcplan as api
from harness import as_json, qcplan, refusal


def passing(n, k, p):
    return stats.nct.sf(k * math.sqrt(n), n - 1, stats.norm.isf(p) * math.sqrt(n))


def factor(n, share, confidence):
    return stats.nct.ppf(confidence, n - 1, stats.norm.ppf(share) * math.sqrt(n)) / math.sqrt(n)


@settings(max_examples=30)
@given(st.integers(2, 2000), st.floats(0.75, 0.9999), st.floats(0.6, 0.99))
def test_k_is_the_one_sided_tolerance_factor(n, share, confidence):
    test = api.VariablesTest(reliability=share, upper_limit=1)
    plan = api.design(test, consumer_risk=1 - confidence, n=n)
    assert plan.k == pytest.approx(factor(n, share, confidence), rel=1e-5)
    assert plan.warnings == () and plan.consumer.risk <= plan.consumer.limit


def test_a_known_sigma_gives_the_normal_factor():
    plan = as_json("design --lower-limit 0 --reliability 95% --confidence 95% -n 9 --sigma 2")
    assert plan["k"] == pytest.approx(stats.norm.ppf(0.95) * (1 + 1 / 3))


def test_it_says_how_good_a_lot_must_be():
    options = "design --kind variables --lower-limit 10 --reliability 95% --confidence 95% -n 30"
    plan = as_json(options)
    assert passing(30, plan["k"], plan["good_p"]) == pytest.approx(0.95)
    text = qcplan(options).text
    assert f"may have at most {math.floor(1e4 * plan['good_p']) / 100}% out of spec" in text
    assert "with 95% confidence that at least 95% of the lot is in specification" in text


def test_with_an_aql_it_is_the_least_sample():
    plan = as_json("design --lower-limit 10 --reliability 95% --confidence 95% --aql 0.5%")
    n = next(n for n in range(2, 99) if passing(n, factor(n, 0.95, 0.95), 0.005) >= 0.95)
    assert plan["n"] == n and plan["k"] >= factor(n, 0.95, 0.95)


def test_two_limits_need_a_larger_k_than_one():
    test = api.VariablesTest(reliability=0.95, lower_limit=0, upper_limit=1)
    plan = api.design(test, consumer_risk=0.05, n=30)
    assert plan.k >= factor(30, 0.95, 0.95) * (1 - 1e-7)
    assert plan.consumer.risk == pytest.approx(0.05)


def test_a_given_plan_is_rated_and_warned_of():
    plan = as_json("design --lower-limit 0 -n 10 -k 1.72 --aql 1% --rql 5%")
    assert plan["consumer"]["risk"] == pytest.approx(passing(10, 1.72, 0.05))
    assert plan["producer"]["risk"] == pytest.approx(1 - passing(10, 1.72, 0.01))
    assert [text.split()[1] for text in plan["warnings"]] == ["consumer's", "producer's"]
    bare = as_json("design --lower-limit 0 -n 10 -k 1.72")
    assert passing(10, 1.72, bare["consumer"]["p"]) == pytest.approx(0.1)
    assert (bare["producer"], bare["warnings"]) == (None, [])


def test_a_k_that_is_too_small_does_not_claim_95_95():
    text = qcplan("design --lower-limit 0 -n 10 -k 2 --reliability 95% --confidence 95%").text
    assert "A pass shows with" not in text and "above the limit of 5%" in text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-k 2", "-n"),
        ("-n 10", "--reliability"),
        ("--reliability 95%", "--aql (or -n)"),
        ("-n 1 -k 2", "at least 2 units"),
        ("-n 3 -k 1 --upper-limit 1", "With two limits"),
        ("-n 5 -k 0", "above 0"),
        ("-n 5 --reliability 95% --rql 5%", "only one"),
        ("-n 50 --reliability 20%", "No k shows that"),
        ("-n 10 -k 2 --lot-size 9", "more than the --lot-size"),
        ("-n 10 -k 2 --standard mil-std-414", "no place"),
    ],
)
def test_refusals(options, message):
    assert message in refusal(f"design --lower-limit 0 {options}")
