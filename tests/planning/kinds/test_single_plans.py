"""Single and group plans, against brute force and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from oracles import TIE, acceptance, exact_at_most, smallest_single
from qcplan import AttributeTest, Group, InputError, Life, LifeTest, design, plan_table
from qcplan_distributions import Gamma, Lognormal, Normal, Rayleigh, Weibull

RISKS = st.sampled_from([0.01, 0.05, 0.1, 0.25, 0.5])
MODELS = st.sampled_from(["binomial", "poisson", "hypergeometric"])


@settings(max_examples=60)
@given(st.integers(0, 20), st.integers(8, 50), RISKS, RISKS, MODELS, st.integers(20, 150))
def test_two_risk_plan_is_the_smallest_by_brute_force(good, gap, alpha, beta, model, lot):
    aql, rql = good / 100, (good + gap) / 100
    expected = smallest_single(aql, rql, alpha, beta, model, lot, lot)
    options = {"consumer_risk": beta, "producer_risk": alpha, "model": model, "lot_size": lot}
    if expected is None:
        with pytest.raises(InputError, match="more units than the lot"):
            design(AttributeTest(rql, aql), **options)
        return
    plan = design(AttributeTest(rql, aql), **options)
    assert (plan.n, plan.c) == expected
    assert plan.consumer.risk == pytest.approx(acceptance(*expected, rql, model, lot), abs=1e-12)
    rejected = 1 - acceptance(*expected, aql, model, lot, math.floor)
    assert plan.producer.risk == pytest.approx(rejected, abs=1e-12)


@given(st.floats(-7, -0.05), st.integers(0, 30), st.sampled_from([1e-12, 1e-4, 0.1, 0.9]))
def test_no_smaller_sample_protects_the_consumer(log_p, c, beta):
    p = 10**log_p
    n = design(AttributeTest(p), c=c, consumer_risk=beta).n
    assert exact_at_most(c, n, p) <= beta * TIE < exact_at_most(c, n - 1, p)


def test_large_acceptance_number_is_still_the_smallest():
    plan = design(AttributeTest(0.23, 0.2))
    c = np.arange(plan.c + 1)[:, None]
    n = np.arange(1, plan.n + 1)
    met = (stats.binom.cdf(c, n, 0.23) <= 0.1) & (stats.binom.sf(c, n, 0.2) <= 0.05)
    assert plan.c > 300
    assert np.argwhere(met).tolist() == [[plan.c, plan.n - 1]]


def test_finite_lot_ignores_rounding_noise_in_its_defectives():
    # 0.07 * 100 is 7.000000000000001 as a float, and 0.29 * 100 is 28.999999999999996.
    plan = design(AttributeTest(0.07), model="hypergeometric", lot_size=100)
    assert plan.consumer.risk == pytest.approx(stats.hypergeom.cdf(0, 100, 7, plan.n))
    plan = design(AttributeTest(0.5, 0.29), model="hypergeometric", lot_size=100)
    assert plan.producer.risk == pytest.approx(stats.hypergeom.sf(plan.c, 100, 29, plan.n))


def test_a_huge_finite_lot_is_binomial():
    plan = design(AttributeTest(2e-4, 1e-4), model="hypergeometric", lot_size=10**12)
    assert (plan.n, plan.c) == (123779, 18)  # R AcceptanceSampling, binomial


@pytest.mark.parametrize(
    ("member", "life", "truth"),
    [
        (Weibull(shape=0.5), Life(100, "mean"), stats.weibull_min(0.5, scale=50)),
        (Weibull(shape=3), Life(100, "scale"), stats.weibull_min(3, scale=100)),
        (Gamma(shape=4), Life(100, "mean"), stats.gamma(4, scale=25)),
        (Lognormal(shape=0.7), Life(100), stats.lognorm(0.7, scale=100)),
        (Normal(sd=20), Life(100, "B10"), stats.norm(100 - 20 * stats.norm.ppf(0.1), 20)),
        (Rayleigh(location=30), Life(100, reliability=math.exp(-0.5)), stats.rayleigh(30, 70)),
    ],
)
def test_each_basis_gives_the_lot_that_scipy_does(member, life, truth):
    plan = design(LifeTest(member, life, 20, acceleration=4), c=1)
    assert plan.consumer.p == pytest.approx(truth.cdf(80), rel=1e-10)
    assert plan.consumer.risk == pytest.approx(stats.binom.cdf(1, plan.n, truth.cdf(80)))


def test_testing_to_the_median_ties_for_every_family():
    for member in (Gamma(shape=0.37), Lognormal(shape=1.3), Normal(sd=7), Weibull(shape=71)):
        assert design(LifeTest(member, Life(123.4), 123.4), consumer_risk=0.25).n == 2


@pytest.mark.parametrize(("n", "c"), [(1, 0), (20, 0), (20, 3), (5000, 40)])
def test_shortest_test_matches_the_beta_quantile(n, c):
    plan = design(LifeTest(Weibull(shape=1.5), Life(100, "scale"), acceleration=2), n=n, c=c)
    p = stats.beta.isf(0.1, c + 1, n - c)
    assert plan.test_time == pytest.approx(stats.weibull_min.ppf(p, 1.5, scale=100) / 2, rel=1e-9)
    assert plan.consumer.risk <= 0.1


def test_shortest_test_with_a_good_life_takes_the_least_c_that_works():
    plan = design(LifeTest(Weibull(shape=2), Life(100, "scale"), good_life=170), n=40)
    c = np.arange(40)
    times = stats.weibull_min.ppf(stats.beta.isf(0.1, c + 1, 40 - c), 2, scale=100)
    works = stats.binom.sf(c, 40, stats.weibull_min.cdf(times, 2, scale=170)) <= 0.05
    assert plan.c == works.argmax()
    assert plan.test_time == pytest.approx(times[plan.c])


def test_shortest_test_of_a_finite_lot_reaches_a_whole_failure():
    test = LifeTest(Weibull(shape=1), Life(100, "scale"))
    plan = design(test, n=20, model="hypergeometric", lot_size=50)
    needed = next(d for d in range(50) if stats.hypergeom.cdf(0, 50, d, 20) <= 0.1)
    assert plan.test_time == pytest.approx(stats.expon.ppf(needed / 50, scale=100), rel=1e-7)


@settings(max_examples=30)
@given(
    st.integers(1, 6), st.integers(15, 40), st.integers(2, 9), st.sampled_from(["total", "each"])
)
def test_group_plan_has_the_fewest_testers_by_brute_force(good, bad, size, rule):
    def passes(g, c, p):
        each = stats.binom.cdf(c, size, p) ** g
        return each if rule == "each" else stats.binom.cdf(c, g * size, p)

    g, c = np.arange(1, 3000)[:, None], np.arange(size if rule == "each" else 30)
    met = (passes(g, c, bad / 100) <= 0.1 * TIE) & (1 - passes(g, c, good / 100) <= 0.05)
    try:
        plan = design(AttributeTest(bad / 100, good / 100), kind=Group(size, rule))
    except InputError:
        assert not met.any()
        return
    assert [[plan.groups - 1, plan.c]] == np.argwhere(met)[:1].tolist() or (
        plan.groups >= 3000 and not met.any()
    )


def test_zero_failure_plan_says_how_good_a_lot_must_be():
    plan = design(LifeTest(Weibull(shape=2), Life(1000, reliability=0.9), 1000))
    assert (plan.n, plan.c) == (22, 0)
    # 22 units all survive 95% of the time when 0.9 ** (22 / ratio ** 2) = 0.95.
    assert plan.good_life_ratio == pytest.approx(math.sqrt(22 * math.log(0.9) / math.log(0.95)))
    assert plan.good_p == pytest.approx(1 - 0.95 ** (1 / 22))
    # The success-run table for 90% reliability at 90% confidence.
    assert [(a.n, a.c) for a in plan.alternatives] == [(38, 1), (52, 2), (65, 3), (78, 4)]


def test_table_good_life_ratio_meets_the_producer_exactly():
    rows = plan_table(LifeTest(Gamma(shape=3), Life(1, "mean")), time_ratio=[0.4], max_c=2).rows
    for row in rows:
        expected = optimize.brentq(
            lambda r, row=row: (
                stats.binom.sf(row.c, row.n, stats.gamma.cdf(0.4, 3, scale=r / 3)) - 0.05
            ),
            1,
            100,
        )
        assert row.good_life_ratio == pytest.approx(expected, rel=1e-8)


def test_poisson_plan_states_the_exact_risk_too():
    plan = design(AttributeTest(0.3, 0.1), model="poisson")
    exact = stats.binom.cdf(plan.c, plan.n, 0.3)
    assert f"{100 * exact:.3g}%" in plan.warnings[0]


def test_results_are_immutable():
    plan = design(LifeTest(Weibull(shape=2), Life(1000), 500))
    with pytest.raises(AttributeError):
        plan.test_time = 1
    with pytest.raises(TypeError):
        plan.distribution.params["shape"] = 1


def test_a_finite_good_lot_is_rounded_down():
    finite = {"model": "hypergeometric", "lot_size": 20}
    plan = design(LifeTest(Weibull(shape=2), Life(1000), 1000), **finite)
    # One failing unit in 20 is already rejected 4 times in 20, so the lot must hold none.
    assert (plan.n, plan.good_p) == (4, 0)
    assert plan.good_life_ratio == pytest.approx(math.sqrt(math.log(0.5) / math.log(0.95)))
    assert plan.oc(ratio=[100]).points[0].pa == 1
