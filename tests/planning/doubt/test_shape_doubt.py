"""Doubt about the shape, against the Weibull's closed-form marginal posterior."""

import pickle

import numpy as np
import pytest
from scipy import optimize, special, stats

import qcplan
from harness import BEARINGS, DATA
from harness import qcplan as run
from oracles import walk
from qcplan import Double, Group, InputError, Life, LifeTest, Sequential, Single, design
from qcplan_distributions import Gamma, Normal, Rayleigh, Weibull

SHAPES = np.linspace(0.02, 12, 3000)
HISTORIES = {
    name: qcplan.read_lifetimes(DATA / f"{name}.csv") for name in ("bearings", "shock_absorbers")
}


def log_profile(sample, shape):
    """The Weibull log-likelihood at its best scale, up to a constant."""
    logs, failed = np.log(sample.start), sample.end < np.inf
    exposure = special.logsumexp(np.multiply.outer(shape, logs), axis=-1)
    return failed.sum() * (np.log(shape) - exposure) + shape * logs[failed].sum()


def posterior(sample):
    """Integrating out the scale under 1 / (shape * scale) leaves the profile over shape ** 2.

    The Weibull's spread is a constant over its shape, so the spread prior adds shape ** sqrt(q).
    """
    failed = sample.end < np.inf
    by_clock = np.mean([time not in sample.start[failed] for time in sample.start])
    return special.softmax(log_profile(sample, SHAPES) + (by_clock**0.5 - 2) * np.log(SHAPES))


def interval(sample):
    peak = optimize.minimize_scalar(lambda b: -log_profile(sample, b), bounds=(0.1, 10))
    floor = -peak.fun - stats.chi2.ppf(0.8, 1) / 2
    return [
        optimize.brentq(lambda b: log_profile(sample, b) - floor, peak.x, end) for end in (0.1, 20)
    ]


def failing(shape, ratio=1.0):
    """By twice the specified B10 life, in a lot `ratio` times as good."""
    return 1 - 0.9 ** ((2 / ratio) ** shape)


def twice_b10(name, **options):
    return LifeTest(qcplan.fit(HISTORIES[name], Weibull), Life(30, "B10"), 60, **options)


@pytest.mark.parametrize("name", HISTORIES)
def test_average_plan_is_the_smallest_under_the_posterior(name):
    plan, weights = design(twice_b10(name), c=3), posterior(HISTORIES[name])
    risk, one_fewer = (weights @ stats.binom.cdf(3, plan.n - k, failing(SHAPES)) for k in (0, 1))
    assert plan.consumer.risk == pytest.approx(risk, rel=1e-5)
    assert risk <= 0.1 < one_fewer
    for point in plan.oc(ratio=[0.7, 1, 1.6, 3]).points:
        expected = weights @ stats.binom.cdf(3, plan.n, failing(SHAPES, point.ratio))
        assert point.pa == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("name", HISTORIES)
def test_worst_plan_holds_across_the_profile_interval(name):
    low, high = interval(HISTORIES[name])
    plan = design(twice_b10(name, good_life=75, shape_risk="worst"))
    assert [end.params["shape"] for end in plan.doubt.ends] == pytest.approx([low, high], rel=1e-5)
    shapes = np.linspace(low, high, 50)
    consumer = stats.binom.cdf(plan.c, plan.n, failing(shapes))
    producer = stats.binom.sf(plan.c, plan.n, failing(shapes, 2.5))
    weights = posterior(HISTORIES[name])
    averaged = weights @ stats.binom.sf(plan.c, plan.n, failing(SHAPES, 2.5))
    assert (plan.consumer.risk, plan.producer.risk) == pytest.approx(
        (consumer.max(), max(producer.max(), averaged)), rel=1e-4
    )
    assert [end.consumer_risk for end in plan.doubt.ends] == pytest.approx(
        consumer[[0, -1]], rel=1e-3
    )


@pytest.mark.parametrize("shape_risk", ["average", "worst", "ignore"])
@pytest.mark.parametrize("kind", [Single(), Double(), Group(4), Group(12, "each"), Sequential()])
def test_every_kind_states_the_risks_of_its_own_curve(kind, shape_risk):
    plan = design(twice_b10("bearings", good_life=75, shape_risk=shape_risk), kind=kind)
    bad, good = plan.oc(ratio=[1, 2.5]).points
    assert (bad.pa, 1 - good.pa) == pytest.approx((plan.consumer.risk, plan.producer.risk))
    assert plan.consumer.risk <= 0.1
    assert plan.producer.risk <= 0.05


@pytest.mark.parametrize("kind", [Double(), Sequential()])
def test_staged_plans_average_their_risks_over_the_posterior(kind):
    plan = design(twice_b10("bearings", good_life=90), kind=kind)
    every = np.s_[30:1200:40]
    weights = posterior(HISTORIES["bearings"])[every]
    chances = [walk(plan.stages, p)[0] for p in failing(SHAPES[every])]
    assert plan.consumer.risk == pytest.approx(np.average(chances, weights=weights), rel=1e-4)


def test_curve_of_a_staged_plan_is_the_same_one_point_at_a_time():
    plan = design(twice_b10("bearings", good_life=75), kind=Sequential(), lot_size=500)
    for point in plan.oc().points[::3]:
        (alone,) = plan.oc(ratio=[point.ratio]).points
        assert (point.pa, point.asn, point.ati) == pytest.approx(
            (alone.pa, alone.asn, alone.ati), rel=1e-5
        )


def test_shortest_test_meets_the_averaged_risk():
    fit = qcplan.fit(HISTORIES["bearings"], Weibull)
    plan = design(LifeTest(fit, Life(30, "B10")), n=12, c=1)
    p = 1 - 0.9 ** ((plan.test_time / 30) ** SHAPES)
    assert posterior(fit.sample) @ stats.binom.cdf(1, 12, p) == pytest.approx(0.1, rel=1e-5)


def test_worst_shape_may_lie_inside_the_range():
    plan = design(LifeTest(Weibull(), Life(100, "mean"), 120, shape_range=(0.5, 6)), c=5)
    shapes = np.linspace(0.5, 6, 2000)
    p = stats.weibull_min.cdf(120, shapes, scale=100 / special.gamma(1 + 1 / shapes))
    assert 0 < p.argmin() < len(p) - 1
    assert plan.consumer.p == pytest.approx(p.min(), rel=1e-5)


def test_worst_curve_only_rises_and_never_flatters_a_good_lot():
    plan = design(LifeTest(Weibull(), Life(1000, "B10"), 500, shape_range=(1, 4)))
    ratios = np.geomspace(1, 3000, 40)
    chances = np.array([point.pa for point in plan.oc(ratio=ratios).points])
    at_shape_one = 0.9 ** (plan.n * 0.5 / ratios)
    assert chances == pytest.approx(np.maximum(at_shape_one, plan.consumer.risk))


@pytest.mark.parametrize(
    ("member", "truth"),
    [
        (Gamma(shape=3), lambda life: stats.gamma(3, scale=life / 3)),
        (Normal(sd=25), lambda life: stats.norm(life, 25)),
        (Rayleigh(location=40), lambda life: stats.rayleigh(40, (life - 40) / np.sqrt(np.pi / 2))),
    ],
)
def test_stored_curve_matches_scipy_between_its_knots(member, truth):
    plan = design(LifeTest(member, Life(100, "mean"), 70), c=2)
    ratios = np.geomspace(0.45, 2, 23)
    found = [point.p for point in plan.oc(ratio=ratios).points]
    assert found == pytest.approx(truth(100 * ratios).cdf(70), rel=1e-6)


def test_testing_to_the_life_itself_costs_nothing():
    fit = qcplan.fit(HISTORIES["shock_absorbers"], "ge")
    plan = design(LifeTest(fit, Life(9000, "B10"), 9000))
    assert plan.n == plan.doubt.units_if_known == 22  # 0.9 ** 22 is the first below 10%.
    assert plan.requirement.unit == "km"


def test_the_user_is_told_the_cost_and_the_way_out():
    text = run(
        "design --details --dist weibull --life 30 --basis B10 --test-time 60 -c 3 --data", BEARINGS
    ).text
    low, high = interval(HISTORIES["bearings"])
    assert "That doubt costs 2 units: 17 would do" in text  # 19 and 17 are reference cases.
    assert f"{100 * stats.binom.cdf(3, 19, failing(low)):.3g}% at shape {low:.3g}" in text
    assert f"at shape {high:.3g}" in text
    assert "A test of exactly the B10 life, 30 million revolutions" in text


def test_ignoring_the_doubt_draws_a_warning():
    plan = design(twice_b10("bearings", shape_risk="ignore"), c=3)
    assert any("takes the fitted shape as exact" in warning for warning in plan.warnings)


def test_one_failure_cannot_be_averaged_over():
    fit = qcplan.fit(qcplan.Sample.of([5, 9, 9], [True, False, False]), Weibull)
    with pytest.raises(InputError, match="1 failure cannot say how doubtful"):
        design(LifeTest(fit, Life(5), 3))


def test_a_history_in_another_unit_is_flagged_where_it_matters():
    fit = qcplan.fit(HISTORIES["shock_absorbers"], Normal)
    plan = design(LifeTest(fit, Life(20000), 15000, unit="miles"))
    assert any("nothing was converted" in warning for warning in plan.warnings)


def test_plans_and_fits_cross_to_another_process():
    test = twice_b10("bearings")
    plan = design(test)
    assert pickle.loads(pickle.dumps(plan)) == plan
    assert design(pickle.loads(pickle.dumps(test))) == plan


@pytest.mark.parametrize("good_life", [None, 1010, 2000, 20000])
@pytest.mark.parametrize("test_time", [970, 1000, 3000])
def test_stored_curve_of_a_tight_distribution_stays_sharp(good_life, test_time):
    test = LifeTest(Normal(sd=10), Life(1000), test_time, good_life=good_life)
    means = test_time + np.linspace(-30, 40, 29)
    found = [point.pa for point in qcplan.oc([(4, 0, 1)], test, ratio=means / 1000).points]
    assert found == pytest.approx(stats.norm.sf(test_time, means, 10) ** 4, abs=1e-6)


def test_worst_curve_gives_the_band_of_all_shapes():
    plan = design(LifeTest(Weibull(), Life(1000), 500, shape_range=(1, 3)))
    (point,) = plan.oc(ratio=[2]).points
    assert (point.pa_low, point.pa_high) == pytest.approx(0.5 ** (plan.n / np.array([4, 64])))


@pytest.mark.parametrize(("failures", "survivors", "warned"), [(10, 0, 1), (15, 15, 1), (30, 0, 0)])
def test_histories_like_those_that_miss_in_simulation_draw_a_warning(failures, survivors, warned):
    units = failures + survivors
    times = stats.weibull_min.ppf((np.arange(units) + 0.5) / units, 2)
    sample = qcplan.Sample.of(np.minimum(times, times[failures - 1]), np.arange(units) < failures)
    plan = design(LifeTest(qcplan.fit(sample, Weibull), Life(1), 0.25), c=3)
    assert sum("long-run" in warning for warning in plan.warnings) == warned
