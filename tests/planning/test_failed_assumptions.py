"""The risks when an assumption fails, against scipy.stats and against simulated lots."""

from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

import qcplan as api
from harness import as_json, qcplan, refusal
from reporting.documents.printed import LIFE, Printed, at_least, designed, failing, printed

TABLE = "If an assumption fails"
VARIABLES = "--aql 2% --rql 15% --upper-limit 10"
LOTS = 40_000


def passing(plan, p):
    """The chance that a plan of one or two samples passes a lot with this share found."""
    first, last = plan.stages[0], plan.stages[-1]
    counts = np.arange(first.accept + 1, first.reject)
    later = stats.binom.pmf(counts, first.n, p) @ stats.binom.cdf(last.accept - counts, last.n, p)
    return stats.binom.cdf(first.accept, first.n, p) + later


@cache
def standard_samples(n, skew):
    values = stats.pearson3.rvs(skew, size=(LOTS, n), random_state=np.random.default_rng(1))
    return values.mean(axis=1), values.std(axis=1, ddof=1)


def simulated(plan, lot):
    """The share of simulated lots that pass, by the rule of MIL-STD-414, section B."""
    asked, n = plan.requirement, plan.n
    means, sds = standard_samples(n, float(lot.stats("s")))
    mean, sd = lot.mean() + lot.std() * means, asked.sigma or lot.std() * sds

    def outside(q):
        if asked.sigma:
            return stats.norm.sf(q * (n / (n - 1)) ** 0.5)
        return stats.beta.cdf(0.5 - q * n**0.5 / (2 * n - 2), n / 2 - 1, n / 2 - 1)

    total = outside((asked.upper_limit - mean) / sd)
    if asked.lower_limit is not None:
        total = total + outside((mean - asked.lower_limit) / sd)
    return np.mean(total <= outside(plan.k))


def placed(p, skew, scale=1.0):
    """A lot with the share `p` above 10."""
    return stats.pearson3(skew, 10 - scale * stats.pearson3.isf(p, skew), scale)


def split(p, share_below, skew):
    """A lot with the share `p` outside 0 to 10, of which `share_below` is below."""
    low, high = stats.pearson3.ppf([p * share_below, 1 - p * (1 - share_below)], skew)
    return stats.pearson3(skew, -low * (scale := 10 / (high - low)), scale)


@pytest.mark.parametrize("sigma", ["", "--sigma 1"])
def test_a_skewed_lot_runs_the_risk_in_the_table(sigma):
    plan = designed(f"{VARIABLES} {sigma}")
    assert plan.sensitivity.skew == pytest.approx(simulated(plan, placed(0.15, 0.5)), abs=0.007)
    assert plan.sensitivity.detection is plan.sensitivity.any_distribution is None
    assert (plan.sensitivity.sigma is None) == (not sigma)


@pytest.mark.parametrize("lower", [None, 5])
def test_a_wider_lot_runs_the_risk_in_the_table(lower):
    plan = api.design(api.VariablesTest(0.15, 0.02, lower_limit=lower, upper_limit=10, sigma=1))

    def excess(mean):
        return stats.norm.sf(10, mean, 1.2) + stats.norm.cdf(lower or -np.inf, mean, 1.2) - 0.15

    lot = stats.norm(optimize.brentq(excess, 7.5, 10), 1.2)
    assert plan.sensitivity.sigma == pytest.approx(simulated(plan, lot), abs=0.007)


@pytest.mark.parametrize(("skew", "sigma"), [(0.5, ""), (1, ""), (1, "--sigma 1")])
def test_with_skew_both_risks_hold_for_every_skew_up_to_it(skew, sigma):
    plan = designed(f"--aql 1% --rql 8% --upper-limit 10 --skew {skew} {sigma}")
    accepted = [simulated(plan, placed(0.08, each)) for each in (0, skew)]
    rejected = [1 - simulated(plan, placed(0.01, each)) for each in (0, skew)]
    assert max(accepted) == pytest.approx(plan.consumer.risk, abs=0.007)
    assert max(rejected) == pytest.approx(plan.producer.risk, abs=0.004)
    assert plan.without_allowance.units == designed(f"--aql 1% --rql 8% --upper-limit 10 {sigma}").n


def test_with_two_limits_the_tail_may_point_to_either():
    plan = designed(f"{VARIABLES} --lower-limit 0 --skew 0.5")
    shares = (1e-6, 0.1, 0.5, 1 - 1e-9)
    accepted = max(simulated(plan, split(0.15, below, 0.5)) for below in shares)
    rejected = max(1 - simulated(plan, split(0.02, below, 0.5)) for below in shares)
    assert plan.consumer.risk - 0.015 < accepted < plan.consumer.risk + 0.005
    assert rejected == pytest.approx(plan.producer.risk, abs=0.005)


def test_with_two_limits_and_a_known_sigma_the_lot_has_two_places():
    plan = designed(f"{VARIABLES} --lower-limit 5 --sigma 1 --skew 0.5")

    def lots(p, skew):
        def excess(mean):
            return stats.pearson3.sf(10, skew, mean) + stats.pearson3.cdf(5, skew, mean) - p

        return [stats.pearson3(skew, optimize.brentq(excess, 7.3, end)) for end in (5, 10)]

    rejected = max(1 - simulated(plan, lot) for lot in lots(0.02, 0.5))
    accepted = max(simulated(plan, lot) for skew in (0, 0.5) for lot in lots(0.15, skew))
    assert (accepted, rejected) == pytest.approx((plan.consumer.risk, 0.05), abs=0.006)


@pytest.mark.parametrize(
    "options",
    [
        "--upper-limit 10 --kind variables --reliability 95% -n 30 --skew 2",
        "--lower-limit 0 --upper-limit 10 --sigma 1.7 --aql 20% --rql 60% --skew 0.3",
        "--lower-limit 0 --upper-limit 10 --sigma 1.7 -n 50 -k 2 --skew 2",
    ],
)
def test_under_skew_a_worse_lot_never_passes_more_often(options):
    plan = designed(options)
    assert (np.diff([point.pa for point in plan.oc().points]) < 1e-3).all()
    assert plan.oc(p=[plan.consumer.p]).points[0].pa == pytest.approx(plan.consumer.risk)


def test_skew_says_when_counting_is_smaller_and_when_only_counting_works():
    two = "design --lower-limit 0 --upper-limit 10 --aql 1%"
    assert "pass or fail is the better plan" in qcplan(f"{two} --rql 5% --skew 0.5").text
    assert "better plan" not in qcplan(f"{two} --rql 5%").text
    assert "Count the units outside" in refusal(f"{two} --rql 5% --skew 1")
    counting = as_json(f"{two} --lot-size 1200 --kind variables --skew 1")
    assert (counting["type"], counting["n"], counting["c"]) == ("aql_limits", 80, 2)


def test_readings_that_are_as_skewed_as_the_plan_allows_raise_no_warning():
    values = stats.pearson3.ppf((np.arange(200) + 0.5) / 200, 1)
    for skew, readings, warns in ((None, values, True), (1, values, False), (1, -values, True)):
        plan = api.design(api.VariablesTest(0.15, 0.02, upper_limit=10), skew=skew)
        assert any("Shapiro" in each for each in api.judge(plan, readings).warnings) == warns


@pytest.mark.parametrize(
    "options",
    [
        "--upper-limit 10 --kind variables --standard mil-std-414 --aql 1% --lot-size 15",
        "--upper-limit 10 -n 30 -k 1.8",
    ],
)
def test_a_plan_that_is_fixed_keeps_its_rule_under_skew(options):
    plain, plan = designed(options), designed(f"{options} --skew 0.5")
    assert (plan.n, plan.k) == (plain.n, plain.k)
    worst = max(simulated(plan, placed(plan.consumer.p, skew)) for skew in (0, 0.5))
    assert worst == pytest.approx(plan.consumer.risk, abs=0.007)


@pytest.mark.parametrize(
    ("options", "bad", "good"),
    [
        ("--rql 10% --aql 2%", 0.1, 0.02),
        ("--rql 20% --aql 4% --kind double", 0.2, 0.04),
        (f"{LIFE} --test-time 500 --good-life 2500", failing(500, 1000), failing(500, 2500)),
    ],
)
def test_detection_holds_one_risk_with_units_missed_and_the_other_with_none(options, bad, good):
    plain, plan = designed(options), designed(f"{options} --detection 70%")
    assert plain.sensitivity.detection == pytest.approx(passing(plain, 0.9 * bad), rel=1e-4)
    assert 0.1 >= plan.consumer.risk == pytest.approx(passing(plan, 0.7 * bad))
    assert 0.05 >= plan.producer.risk == pytest.approx(1 - passing(plan, good))
    assert plan.consumer.p == pytest.approx(bad)
    assert plan.oc(p=[bad]).points[0].pa == pytest.approx(plan.consumer.risk)
    assert passing(plan, plan.good_p) == pytest.approx(0.95)
    units, fewer = (sum(stage.n for stage in each.stages) for each in (plan, plain))
    assert f"That costs {units - fewer} units: {fewer} would do" in Printed(plan).evidence


def test_a_verdicts_bound_allows_for_the_missed_units():
    result = api.judge(plan := designed("--rql 10% --detection 50%"), 0)
    assert result.p_upper_bound == pytest.approx(2 * (1 - 0.1 ** (1 / plan.n)))
    mtbf = designed("--mtbf 1000 --detection 50%")
    assert mtbf.total_time == pytest.approx(2000 * np.log(10))
    assert api.judge(mtbf, 0, total_time=mtbf.total_time).life_lower_bound == pytest.approx(1000)
    assert designed("--mtbf 1000").sensitivity.detection == pytest.approx(0.1**0.9)


@pytest.mark.parametrize(("lot_size", "n", "c"), [(1200, 80, 2), (2, 2, 0)])
def test_a_tables_plan_keeps_its_rule_under_detection(lot_size, n, c):
    plan = designed(options := f"--aql 1% --lot-size {lot_size} --detection 50%")
    assert (plan.n, plan.c, plan.oc().aoql) == (n, c, None)
    assert plan.consumer.risk == pytest.approx(stats.binom.cdf(c, n, plan.consumer.p / 2))
    assert (
        ("still passes 10% of the time" in printed(options).text)
        == (n == 80)
        == (not plan.warnings)
    )


def test_each_bad_unit_of_a_finite_lot_is_missed_on_its_own():
    for lot_size in (60, 5000):
        plan = designed(f"--rql 10% -c 1 --model hypergeometric --lot-size {lot_size}")
        found = np.arange(lot_size // 10 + 1)
        chances = stats.hypergeom.cdf(1, lot_size, found, plan.n)
        expected = stats.binom.pmf(found, found[-1], 0.9) @ chances
        assert plan.sensitivity.detection == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("more", "failed"),
    [
        ("--test-time 999", 0),
        ("--test-time 1000 --basis B10", 0.1),
        ("--test-time 500 --acceleration 4 --basis B10", 0.1),
        ("--test-time 500 --acceleration-range 1.5 4", 0),
        # Markov's inequality: at most a quarter of the units last four mean lives.
        ("--test-time 4000 --basis mean", 0.75),
    ],
)
def test_the_bound_for_any_distribution(more, failed):
    plan = designed(f"{LIFE} -c 1 {more}")
    assert plan.sensitivity.any_distribution == pytest.approx(passing(plan, failed))


def test_a_life_test_says_what_a_pass_shows_with_no_distribution():
    plan = designed(options := f"{LIFE} --test-time 500 -c 2")
    least = at_least(stats.beta.ppf(0.1, plan.n - 2, 3), 2)
    assert f"that at least {least} of the lot survives 500 hours." in printed(options).evidence
    least = at_least(0.1 ** (1 / plan.n), 2)
    assert f"at least {least} survives 500 hours." in Printed(api.judge(plan, 0)).text


def test_the_evidence_has_the_rows_that_apply_and_the_screen_the_gravest():
    page = printed(options := "--aql 1% --rql 5% --upper-limit 10 --sigma 1")
    assert [(row[0].split()[1], row[1]) for row in page.rows(TABLE)[1:]] == [
        ("standard", f"{stats.norm.cdf(19**0.5 * (1.6449 - 1.949 / 1.2)):.0%}"),
        ("measurements", f"{designed(options).sensitivity.skew:.0%}"),
        ("rejected", f"{1 - (1 - designed(options).consumer.risk) ** 2:.0%}"),
    ]
    outcome = qcplan(f"design {options}")
    assert outcome.text.count("the consumer's risk is") == 1 and not outcome.err
    assert "If the standard deviation is 20% above the one given" in outcome.text
    assert "misses" not in str(printed("--rql 5% --detection 80%").rows(TABLE))
    assert designed("--aql 0.1% --lot-size 100").sensitivity.second_submission is None


def test_a_product_takes_both_inputs_and_its_plan_shows_the_table(tmp_path, monkeypatch):
    monkeypatch.setattr("qcplan.reporting.products.inspection_plan.render", lambda *_, **__: b"")
    (file := tmp_path / "pin.toml").write_text(
        'product = "Pin"\nrevision = "A"\n'
        '[[characteristic]]\nname = "Look"\nrql = "5%"\nc = 3\ndetection = "80%"\n'
        '[[characteristic]]\nname = "Force"\nspecification = "≥ 50 N"\nkind = "variables"\n'
        'aql = "1%"\nskew = 0.5\n',
        encoding="utf-8",
    )
    look, force = as_json("design --lot-size 1200", file)["characteristics"]
    assert stats.binom.cdf(3, look["n"], 0.04) <= 0.1 < stats.binom.cdf(3, look["n"] - 1, 0.04)
    assert force["sensitivity"]["skew"] <= 0.1
    assert force["n"] > force["without_allowance"]["units"] == 38
    text = Printed(api.inspection_plan(api.load_product(file))).text
    assert text.count(TABLE) == text.count("That costs") == 2


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ("--rql 5% --skew 0.5", "holds for any skew"),
        ("--mtbf 1000 --skew 0.5", "for a variables plan"),
        ("--aql 1% --lot-size 99 --upper-limit 1 --skew 0.5", "holds for any skew"),
        (f"{VARIABLES} --skew -0.5", "with no sign"),
        (f"{VARIABLES} --detection 90%", "for a plan that counts"),
        ("--rql 5% --aql 3% --detection 50%", "no worse than the --aql"),
        ("--rql 5% --detection 90% --model hypergeometric --lot-size 99", "--model binomial"),
        ("-n 2 -c 0 --detection 50%", "shows nothing"),
    ],
)
def test_an_allowance_that_has_no_place_is_refused(options, remedy):
    assert remedy in refusal(f"design {options}")


def test_a_plan_for_one_limit_says_that_a_tail_away_from_it_is_not_covered():
    plan = designed("--aql 1% --rql 5% --upper-limit 10 --skew 0.5")
    mean, s = standard_samples(plan.n, -0.5)

    def passes(share):
        return (mean + plan.k * s <= stats.pearson3.isf(share, -0.5)).mean()

    assert passes(0.05) < plan.consumer.risk
    assert 1 - passes(0.01) > 3 * plan.producer.risk
    told = qcplan("design --details --aql 1% --rql 5% --upper-limit 10 --skew 0.5").text
    assert "A long tail on the other side can raise the producer's risk" in told


def test_a_good_life_that_the_past_lifetimes_miss_is_not_asked_for_again(tmp_path):
    # Their median is 42 hours, so a plan that only has to pass 100 hours rejects them often.
    lives = stats.weibull_min.ppf((np.arange(40) + 0.5) / 40, 2, scale=50)
    np.savetxt(tmp_path / "lives.csv", lives, "%.2f", header="hours", comments="")
    asked = f"design --data {tmp_path / 'lives.csv'} --dist weibull --life 30 --test-time 30"
    assert "Give a shorter --good-life" in qcplan(f"{asked} --good-life 100").text
    assert "Give a shorter" not in qcplan(f"{asked} --good-life 39").text
