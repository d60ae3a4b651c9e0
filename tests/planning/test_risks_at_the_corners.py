"""Risks and rules where a rounding, a side or a limit could be the wrong one. All from scipy."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import qcplan as api
from harness import BEARINGS, as_json, qcplan, refusal
from oracles import walk
from planning.doubt import family_oracle
from qcplan.planning.counting.curve import read_table
from qcplan.planning.counting.masses import log_binomial, log_poisson
from reporting.documents.printed import LIFE, designed, failing, lacking, median_for, pct

FAMILIES = f"--data {BEARINGS} --dist weibull,lognormal"
NAMES = "weibull", "lognormal"


@pytest.mark.parametrize(
    "quality", ["--aql 1.5% --rql 15.5%", f"{LIFE} --good-life 3000 --test-time 500"]
)
def test_a_finite_lot_is_rounded_against_each_side(quality):
    plan = designed(f"{quality} --lot-size 100 --model hypergeometric")
    # Of 100 units, 1.5 or 1.9 fail in the good lot, and 15.5 or 15.9 in the bad one.
    good, bad = stats.hypergeom.cdf(plan.c, 100, [1, 16], plan.n)
    assert (1 - plan.producer.risk, plan.consumer.risk) == pytest.approx((good, bad))
    curve = plan.oc(ratio=[3, 1]) if plan.life else plan.oc(p=[0.015, 0.155])
    assert [point.pa for point in curve.points] == pytest.approx([good, bad])
    passing = stats.hypergeom.cdf(plan.c, 100, range(100), plan.n) >= 0.95
    assert plan.good_p == (passing.sum() - 1) / 100
    assert "not the model" in plan.oc(model="binomial").warnings[-1]
    assert plan.oc(lot_size=100).warnings == plan.oc().warnings


def test_the_aoql_of_a_large_finite_lot():
    bad, found = np.arange(600)[:, None], np.arange(2)
    left = (stats.hypergeom.pmf(found, 3000, bad, 20) * (bad - found)).sum(axis=1)
    curve = api.oc([(20, 1, 2)], lot_size=3000, model="hypergeometric")
    assert curve.aoql == pytest.approx(left.max() / 3000, rel=1e-9)


def test_masses_on_both_sides_of_one_half():
    k, p = np.arange(61)[:, None], np.array([1e-9, 0.3, 0.5, 0.7, 1 - 1e-9])
    assert log_binomial(k, 60, p) == pytest.approx(stats.binom.logpmf(k, 60, p), rel=1e-7)
    assert log_poisson(k, 50 * p) == pytest.approx(stats.poisson.logpmf(k, 50 * p), rel=1e-10)


def test_stages_of_one_unit_whose_reject_number_falls_or_that_count_events():
    stages = [(1, None, 3), (1, None, 3), (1, None, 4), (1, 0, 2), (1, 1, 2)]
    (point,) = api.oc(stages, p=[0.4]).points
    assert (point.pa, point.asn) == pytest.approx(walk(stages, 0.4)[:2])
    (point,) = api.oc([(1, None, 2), (1, None, 2), (1, 1, 2)], p=[0.4], model="poisson").points
    reached = stats.poisson.cdf(1, [0, 0.4, 0.8, 1.2])
    assert (point.pa, point.asn) == pytest.approx((reached[3], reached[:3].sum()))
    with pytest.raises(api.InputError, match="accepts at 2 failures but rejects at 2"):
        api.oc([(5, 2, 2), (5, 3, 4)])


def test_a_life_curve_goes_on_straight_beyond_its_table():
    knots, at = np.array([-3, -2.5, -1, 0, 0.5, 1, 2, 4, 7.0]), np.array([-5, 0.25, 9])
    assert read_table(knots, knots[None] ** 2, at)[0] == pytest.approx([9 + 11, 1 / 16, 49 + 22])


def test_a_share_failing_has_a_life_only_if_the_lives_are_certain():
    (point,) = designed(f"{LIFE} --test-time 500").oc(p=[0.3]).points
    assert point.ratio == pytest.approx(median_for(0.5, 0.3))
    for doubt in ("--dist weibull --shape-range 1.5 3", f"{FAMILIES} --shape-risk ignore"):
        assert designed(f"{doubt} --life 50 --test-time 35").oc(p=[0.3]).points[0].ratio is None


def test_the_curve_takes_the_family_that_is_worst_for_each_side():
    plan = designed(f"{FAMILIES} --life 50 --test-time 35")

    def chances(ratio):
        return sorted(family_oracle.passing(name, plan.n, 0, 35, 50 * ratio) for name in NAMES)

    for ratio, pa in ((0.8, chances(0.8)[1]), (1.001, chances(1)[1]), (2, chances(2)[0])):
        (point,) = plan.oc(ratio=[ratio]).points
        assert [point.pa, point.pa_low, point.pa_high] == pytest.approx([pa, *chances(ratio)], 3e-3)
    shares = [np.dot(*family_oracle.failing(name, 35, 50)) for name in NAMES]
    assert min(abs(plan.consumer.p / share - 1) for share in shares) < 3e-3
    # The shapes at 10% and at 90% of each family's posterior.
    ends = [
        np.interp([0.1, 0.9], weights.cumsum() - weights / 2, (1 - p) ** plan.n)
        for p, weights in (family_oracle.failing(name, 35, 100) for name in NAMES)
    ]
    band = np.ravel(plan.oc_curve.shape_band(np.array([2.0])))
    assert band == pytest.approx([np.min(ends), np.max(ends)], abs=0.04)
    asked = f"table {FAMILIES} --life 50 --time-ratio 0.7 --confidence 90% --max-c 0"
    (row,) = as_json(asked)["rows"]
    assert row["n"] == plan.n and chances(row["good_life_ratio"])[0] == pytest.approx(0.95, 1e-3)
    assert "for lognormal and weibull lives alike, averaged over doubt" in qcplan(asked).text


def test_a_table_of_plans_as_it_is_printed():
    ratios, sizes, lives = (0.5, 1), [], []
    for level in (0.9, 0.95):
        for c in (0, 1):
            fewest = [
                np.argmax(stats.binom.cdf(c, range(99), failing(ratio, 1)) <= 1 - level)
                for ratio in ratios
            ]
            good = stats.beta.ppf(0.05, c + 1, np.subtract(fewest, c))
            sizes.append(f"{level:.0%} {c} {fewest[0]} {fewest[1]}")
            needed = (math.ceil(100 * each) / 100 for each in map(median_for, ratios, good))
            lives.append(f"{level:.0%} {c} " + "{:g} {:g}".format(*needed))
    options = "--confidence 90% --confidence 95% --time-ratio 0.5 --time-ratio 1 --max-c 1"
    assert not lacking(
        qcplan(f"table {LIFE} {options}").text,
        "for a median life, weibull (shape 2). Accept the lot if at most c units fail.",
        f"Confidence c 0.5 1 {' '.join(sizes)} True life over specified life, to pass 95% of",
        f"Confidence c 0.5 1 {' '.join(lives)}",
    )
    assert "too short" in qcplan(f"table {LIFE} --time-ratio 1e-7 --time-ratio 1").text


def test_a_table_warns_of_the_plan_that_another_family_endangers_most():
    options = f"--data {BEARINGS} --dist weibull --life 50 --confidence 90% --max-c 0"
    # The long test is further from the life, but there a lognormal lot passes hardly more often.
    table = as_json(f"table {options} --time-ratio 0.5 --time-ratio 2.5")
    risk = family_oracle.passing("lognormal", n := table["rows"][0]["n"], 0, 25, 50)
    assert table["warnings"][0].startswith(
        f"For the plan of {n} units, with c = 0 and a time ratio of 0.5: The consumer's risk is "
        f"{pct(risk, 2)} if lives are lognormal"
    )


@pytest.mark.parametrize(
    ("options", "warning", "is_due"),
    [
        (f"{FAMILIES} --shape-range 1 2 --life 50 --test-time 35", "A shape means another", True),
        (f"{FAMILIES} --basis scale --life 50 --test-time 50", "A scale means another", True),
        (f"{FAMILIES} --life 50 --test-time 35", "means another", False),
        (f"{LIFE} --basis scale --test-time 500", "means another", False),
        ("--dist normal --param sd=400 --life 1000 --test-time 100", "negative", True),
        ("--aql 1% --lot-size 1200 --inspection reduced", "and approval", True),
        ("--aql 1% --lot-size 1200 --inspection reduced --allow-reduced", "and approval", False),
        ("--aql 1% --lot-size 1200", "and approval", False),
        ("--mtbf 1000 --good-mtbf 4000 --kind sequential", "saves nothing", False),
        ("--mtbf 1000 --good-mtbf 99000 --kind sequential", "saves nothing", True),
    ],
)
def test_a_warning_comes_where_it_is_due(options, warning, is_due):
    assert (warning in " ".join(designed(options).warnings)) == is_due


def test_a_given_factor_lies_in_its_range():
    options = f"design {LIFE} --test-time 200 --acceleration-range 2 4 --acceleration"
    assert [qcplan(options, factor).code for factor in (1.9, 2, 3, 4, 4.1)] == [2, 0, 0, 0, 2]


def test_an_mtbf_test_is_shared_out_and_shortened():
    c = np.arange(20)
    times = 1000 * stats.chi2.ppf(0.9, 2 * c + 2) / 2
    least = np.argmax(stats.poisson.sf(c, times / 2000) <= 0.05)
    options = "--mtbf 1000 --good-mtbf 2000"
    assert designed(f"{options} -c {least} -n 8").test_time == pytest.approx(times[least] / 8)
    assert f"Allow {least} failures" in refusal(f"design {options} -c {least - 1}")
    # Wald's lines rise by ln(2) / (1 / 1000 - 1 / 2000) hours a failure.
    _, accept, reject = zip(*designed(f"{options} --kind sequential").boundaries[6:9], strict=True)
    assert np.diff([accept, reject]) == pytest.approx(2000 * math.log(2), abs=2)


def test_a_given_group_plan_passes_only_if_every_tester_does():
    plan = designed("--rql 25% -n 45 -c 2 --kind group --group-size 9 --group-rule each")
    assert plan.consumer.risk == pytest.approx(stats.binom.cdf(2, 9, 0.25) ** 5)


def test_a_double_plan_with_one_risk_allows_one_more_failure_in_both_samples():
    n = next(n for n in range(3, 99) if walk([(n, 2, 4), (n, 3, 4)], 0.2)[0] <= 0.1)
    assert designed("--rql 20% --kind double -c 2").stages == ((n, 2, 4), (n, 3, 4))


def test_what_an_aql_plan_records_of_itself():
    # MIL-STD-105E: the arrow leads to letter E, whose two samples of 8 just fit a lot of 16.
    options = "--aql 4% --level III --kind double --lot-size"
    double, single = designed(f"{options} 16"), designed("--aql 4% --lot-size 90")
    assert (double.kind, double.stages) == ("double", ((8, 0, 2), (8, 1, 2)))
    assert (single.kind, single.stages) == ("single", ((13, 1, 2),))
    assert double.producer.asn == pytest.approx(walk(double.stages, 0.04)[1])
    assert "can only be 0" in refusal(f"design {options} 16 -c 0")
    assert "can only be 0" in refusal("design --aql 4% --lot-size 90 -c 1")
    assert designed("--class a=1% --class b=4% --lot-size 90").standard.inspection == "normal"


def test_a_known_sigma_is_doubted_from_the_chi_squared_limit_on():
    plan = designed("--kind variables --aql 2% --rql 15% --lower-limit 0 --upper-limit 5 --sigma 1")
    limit = math.sqrt(stats.chi2.ppf(0.95, plan.n - 1) / (plan.n - 1))
    for sd in (limit - 1e-4, limit + 1e-4):
        assert bool(api.judge(plan, mean=2.5, sd=sd).warnings) == (sd > limit)
    best = 2 * stats.norm.sf(2.5)
    curve = plan.oc(p=[best / 10, best * 1.000001])
    assert curve.points[0].pa == pytest.approx(curve.points[1].pa, abs=1e-4)
    assert f"less than {pct(best)} outside" in curve.warnings[0]
    # The means that pass lie between two bounds that `judge` itself shows.
    edge = optimize.bisect(lambda x: (api.judge(plan, mean=x).verdict == "accept") - 0.5, 0, 2.5)
    for side in (plan.consumer, plan.producer):
        mean = optimize.brentq(lambda x, p=side.p: stats.norm.sf([x, 5 - x]).sum() - p, 0, 2.5)
        (pa,) = np.diff(stats.norm.cdf([edge, 5 - edge], mean, plan.n**-0.5))
        assert side.risk == pytest.approx(pa if side is plan.consumer else 1 - pa, rel=1e-4)
