"""Every figure on the page of evidence, worked out afresh with scipy from the plan's rule."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import qcplan as api
from harness import BEARINGS, qcplan
from oracles import by_generator, walk
from planning.doubt.family_oracle import passing
from reporting.documents.printed import (
    LIFE,
    Printed,
    at_least,
    at_most,
    designed,
    down,
    failing,
    figure_in,
    lacking,
    median_for,
    pct,
    printed,
    up,
)

OC = "OC curve"
GOOD = f"{LIFE} --good-life 3000 --test-time 900 --lot-size 400"
RANGE = "--dist weibull --shape-range 1.5 3 --life 1000"


def to_digits(values, digits):
    return pytest.approx(values, rel=0.51 * 10 ** (1 - digits), abs=1e-8)


def to_a_tenth(values):
    return pytest.approx(values, abs=0.051)


def share_passing(stages, chance):
    return optimize.brentq(lambda p: walk(stages, p)[0] - chance, 1e-9, 0.9, xtol=1e-12)


def outgoing(stages, p, lot):
    pa, _, tested = walk(stages, p)
    return p * (pa * lot - tested) / lot


def aoql(stages, lot):
    bounds = 0, share_passing(stages, 0.1)
    return -optimize.minimize_scalar(lambda p: -outgoing(stages, p, lot), bounds=bounds).fun


@pytest.mark.parametrize("kind", ["single", "double", "sequential", "group --group-size 3"])
def test_a_life_test(kind):
    stages, page = designed(f"{GOOD} --kind {kind}").stages, printed(f"{GOOD} --kind {kind}")
    bad, good = (walk(stages, failing(900, median)) for median in (1000, 3000))
    consumer = (
        f"Consumer's risk: a lot whose median life is 1000 hours is accepted {pct(bad[0])} of the "
        "time (limit 10%)."
    )
    assert consumer in page.sheet
    assert not lacking(
        page.evidence,
        consumer,
        f"Producer's risk: a lot whose median life is 3000 hours is rejected {pct(1 - good[0])} of "
        "the time (limit 5%).",
        f"(shape 2, scale {1000 / math.log(2) ** 0.5:.0f}): {pct(failing(900, 1000))} of its units "
        "fail the test.",
        "If rejected lots "
        f"of 400 are inspected in full, outgoing lots average at most {at_most(aoql(stages, 400))}",
    )
    assert page.rows("Requirement and risks")[1:] == [
        ["Specified median life", "1000 hours"],
        ["Good life", "3000 hours"],
        ["Test time", "900 hours"],
        ["Lot size", "400"],
        ["Consumer's risk", f"{pct(bad[0])} (limit 10%)"],
        ["Producer's risk", f"{pct(1 - good[0])} (limit 5%)"],
    ]
    table = page.columns(OC)
    lives = 1000 * np.array(table.pop("Life ratio"))
    p = failing(900, lives)
    pa, asn, tested = np.transpose([walk(stages, each) for each in p])
    assert {1000, 3000} < set(lives) and pa[0] < 0.01 and pa[-1] > 0.99
    expected = {
        "Life (hours)": to_digits(lives, 6),
        "Failing": to_digits(p, 4),
        "Accepted": to_digits(pa, 4),
        "AOQ": to_digits(p * (pa * 400 - tested) / 400, 3),
        "ATI": to_a_tenth(tested + 400 * (1 - pa)),
    }
    if len(stages) > 1:
        expected["ASN"] = to_a_tenth(asn)
        assert f"{good[1]:.1f} units of a good lot, and {bad[1]:.1f} of a lot at" in page.evidence
    assert table == expected


def test_what_a_lot_needs_is_rounded_up_and_what_a_pass_shows_is_rounded_down():
    good, bad = stats.beta.ppf([0.05, 0.9], 3, 27)
    needed, shown = median_for(500, good), median_for(500, bad)
    assert not lacking(
        printed(f"{LIFE} --test-time 100 --acceleration 5 -n 29 -c 2").evidence,
        f"To pass 95% of the time, a lot needs a median life of {up(needed):g} hours, "
        f"{up(needed / 1000, 3):g} times that specified.",
        "This is what a pass shows. With 90% confidence, the lot's median life is at least "
        f"{down(shown)} ",
        "Time on test counts 5-fold.",
        "Test time 100 hours Acceleration 5 Consumer's",
    )
    assert not lacking(
        printed("--rql 10% -n 29 -c 2").evidence,
        f"10% defective is accepted {pct(stats.binom.cdf(2, 29, 0.1))} of the time (limit 10%).",
        f"To pass 95% of the time, a lot must be at most {at_least(good)} defective.",
        f"a pass shows. With 90% confidence, at most {up(100 * bad, 3)}% is defective.",
        "Quality to reject (RQL) 10% Consumer's",
    )
    assert not lacking(
        printed("--life 800 --reliability 90% --test-time 800 -n 29 -c 2").evidence,
        "a lot in which 90% last 800 hours is accepted",
        f"a lot must have at most {at_least(good)} of its units fail the test.",
        f"at most {up(100 * bad, 3)}% of the lot fails within 800 hours.",
    )
    assert not lacking(
        printed(f"{LIFE} --reliability 90% --test-time 500 -n 29 -c 2").evidence,
        f"needs 90% of its units to last {up(500 * (math.log(0.9) / math.log1p(-good)) ** 0.5):g} ",
    )
    asked = "Quality to reject (RQL) 25% Quality to accept (AQL) 5%"
    assert asked in printed("--aql 5% --rql 25% --kind sequential").evidence
    clean = printed("--rql 10% --lot-size 50 --model hypergeometric")
    assert "must hold no defective unit at all" in clean.evidence


@pytest.mark.parametrize("is_life", [False, True])
def test_the_screen_offers_the_next_plans_up(is_life):
    p = failing(500, 1000) if is_life else 0.05
    options = f"{LIFE} --test-time 500" if is_life else "--rql 5%"
    text = qcplan(f"design {options} --details").text
    rows = []
    for c in range(5):
        n = int(np.argmax(stats.binom.cdf(c, np.arange(200), p) <= 0.1))
        good = stats.beta.ppf(0.05, c + 1, n - c)
        needed = f"{up(median_for(500, good) / 1000, 3):g} x" if is_life else at_least(good)
        rows.append(f"{n} {c} {pct(stats.binom.cdf(c, n, p))} {needed}")
    heading = f"Units Failures allowed Consumer's risk {'Life' if is_life else 'Defective'} to pass"
    assert f"{heading} 95% {' '.join(rows)} To choose a row" in text


def test_a_huge_life_gets_few_digits():
    # One unit passes 95% of the time at ln(0.1) / ln(0.95) = 44.89 times the MTBF.
    assert "an MTBF of 22.5 million hours" in qcplan("design --mtbf 500000 -c 0").text
    # 5 units of shape 0.3 need 0.5 * (5 ln(0.5) / ln(0.95)) ** (1 / 0.3), or 630,000, times.
    text = qcplan("design --dist weibull --shape 0.3 --life 1000 --test-time 500 --details").text
    assert not lacking(text, "needs over 1,000 times the specified life", "over 1,000 x")


def test_the_screen_offers_the_staged_plans():
    text = qcplan("design --aql 5% --rql 25% --details").text
    for kind in ("double", "sequential"):
        stages = designed(f"--aql 5% --rql 25% --kind {kind}").stages
        most = sum(stage.n for stage in stages)
        assert f"--kind {kind} ({walk(stages, 0.05)[1]:.0f}, at most {most})" in text


def test_the_oc_command_gives_the_two_ends_of_the_curve():
    good, bad = stats.beta.ppf([0.05, 0.9], 2, 19)
    assert not lacking(
        qcplan("oc -n 20 -c 1 --lot-size 200").text,
        f"95% of the time at {pct(good)} defective, and 10% of the time at {pct(bad)}.",
        f"at worst {at_most(aoql([(20, 1, 2)], 200), 4)} (AOQL)",
    )
    # Inspection stops at the second defective, or else after the last unit.
    pa, curtailed = stats.binom.cdf(1, 20, 0.1), stats.binom.cdf(1, range(20), 0.1).sum()
    assert not lacking(
        qcplan("oc -n 20 -c 1 --p 10%").text,
        f"Such a lot is accepted {pct(pa, 4)} of the time.",
        f"Defective Accepted Curtailed 10% {pct(pa, 4)} {curtailed:.1f}",
    )
    good, bad = (f"{median_for(0.5, p):.3g}" for p in (good, bad))
    both = (
        f"passes 95% of the time at {good} times the specified life, and 10% of the time at {bad}."
    )
    assert both in qcplan(f"oc {LIFE} --test-time 500 -n 20 -c 1").text


def test_a_range_of_shapes():
    options = f"{RANGE} --good-life 4000 --test-time 500"
    plan, page = designed(options), printed(options)

    def accepted(median, shape):
        return stats.binom.cdf(plan.c, plan.n, 1 - 0.5 ** ((500 / median) ** shape))

    ends = {s: (pct(accepted(1000, s)), 1 - accepted(4000, s)) for s in (1.5, 3)}
    assert not lacking(
        page.evidence,
        f"is accepted at most {at_most(accepted(1000, 3))} of the time",
        f"is rejected at most {at_most(ends[1.5][1])} of the time",
        "The risks hold for every shape in its range.",
        f"{ends[3][0]} (producer's <0.000001%) at shape 3",
        f"below 0.01% (producer's {pct(ends[1.5][1], 2)}) at shape 1.5",
    )
    curve = f"oc {RANGE} --test-time 500 -n {plan.n} -c {plan.c}"
    assert not lacking(qcplan(curve).text, "passes at least 95% of", "and at most 10% of")
    band = f"accepted from {at_least(accepted(1400, 1.5))} to {at_most(accepted(1400, 3))} of"
    assert band in qcplan(f"{curve} --ratio 1.4").text
    top, *rows = page.rows(OC)
    assert top == ["Life ratio", "Life (hours)", "Lowest chance", "Highest chance"]
    for _, life, *band in rows:
        chances = sorted(accepted(float(life), shape) for shape in (1.5, 3))
        assert band == [
            "<0.1%" if pa < 0.001 else ">99.9%" if pa > 0.999 else f"{way(1000 * pa) / 1000:.1%}"
            for pa, way in zip(chances, (math.floor, math.ceil), strict=True)
        ]


def test_what_the_doubt_costs_and_what_longer_tests_save():
    options = f"--data {BEARINGS} --dist weibull --life 50 --shape-risk worst"
    page, plan = printed(f"{options} --test-time 20"), designed(f"{options} --test-time 20")
    shape, _, scale = stats.weibull_min.fit(api.read_lifetimes(BEARINGS).start, floc=0)
    steepest = plan.distribution.params["shape"]

    def units(time, shape):
        return math.ceil(math.log(0.1) / math.log(0.5) / (time / 50) ** shape)

    known = units(20, shape)
    assert not lacking(
        page.evidence,
        f"costs {units(20, steepest) - known} units: {known} would do if the shape were known to "
        f"be {shape:.4g}.",
        f"past lifetimes passes {pct(math.exp(-plan.n * (20 / scale) ** shape), 2)} of the time.",
        "A test of exactly the median life, 50 million revolutions, has the same",
    )
    _, *rows = page.rows("A longer test takes fewer units")
    times = [float(row[0].split()[0]) for row in rows]
    assert [row[1:] for row in rows] == [[str(units(time, steepest)), "0"] for time in times]
    assert times[-1] == 50 and "These are single plans" not in page.evidence
    _, (name, estimate, low, high), _ = page.rows("Fit to past lifetimes")
    assert (name, estimate) == ("shape", f"{shape:.4g}") and float(low) < shape < float(high)
    time = up(50 * (math.log(0.1) / math.log(0.5) / 20) ** (1 / shape))
    assert "Intervals: 95%, " in page.evidence
    assert f"costs test time: {time} million" in printed(f"{options} -n 20").evidence
    faster = printed(f"{options} --test-time 5 --acceleration 4").evidence
    assert "A test of exactly the median life, 12.5 million revolutions" in faster
    free = printed(f"{options} --test-time 50").evidence
    assert "That doubt costs no units." in free
    assert "A longer test" not in free and "A test of exactly" not in free


@pytest.mark.parametrize("good", ["", "--good-life 200"])
def test_the_risks_in_each_family(good):
    options = f"--data {BEARINGS} --dist weibull,lognormal --life 50 --test-time 35 {good}"
    plan, lives = designed(options), api.read_lifetimes(BEARINGS).start
    top, *rows = printed(options).rows("Risks in each family")
    assert top == ["Family", "AICc", "Consumer's risk", *["Producer's risk"] * bool(good)]
    assert "is accepted at most" not in printed(options).evidence
    assert len(rows) == 2 and "in every one that fits" in printed(options).evidence
    for name, *cells in rows:
        member = {"weibull": stats.weibull_min, "lognormal": stats.lognorm}[name]
        aicc = 2 * member.nnlf(member.fit(lives, floc=0), lives) + 4 + 12 / (len(lives) - 3)
        bad, fine = (passing(name, plan.n, plan.c, 35, life) for life in (50, 200))
        assert cells[0] == f"{aicc:.1f}"
        assert [*map(figure_in, cells[1:])] == pytest.approx([bad, 1 - fine][: len(top) - 2], 0.01)


@pytest.mark.parametrize("kind", ["single", "sequential"])
def test_an_mtbf_test(kind):
    options = f"--mtbf 1000 --good-mtbf 4000 --kind {kind}"
    plan, page = designed(options), printed(options)
    fixed = 1000 * stats.chi2.ppf(0.9, 12) / 2  # 5 failures are the fewest that hold both risks.
    steps = getattr(plan, "boundaries", [(k, fixed, 0) for k in range(6)])
    accept, reject = [step[1] for step in steps], [step[2] or 0 for step in steps]
    table = page.columns(OC)
    mtbfs = 1000 * np.array(table.pop("MTBF ratio"))
    found = {mtbf: by_generator(accept, reject, 1 / mtbf) for mtbf in mtbfs}
    pa, time = np.transpose([*found.values()])
    assert table == {
        "MTBF (hours)": to_digits(mtbfs, 6),
        "Accepted": to_digits(pa, 4),
        "Average test (hours)": to_digits(time, 4),
    }
    bad, good = found[1000], found[4000]
    assert not lacking(
        page.evidence,
        f"Consumer's risk: a lot whose MTBF is 1,000 hours is accepted {pct(bad[0])} of the time "
        "(limit 10%). Producer's risk: a lot whose MTBF is 4,000 hours is rejected "
        f"{pct(1 - good[0])} of the time (limit 5%).",
        "Specified MTBF 1,000 hours Good MTBF 4,000 hours "
        f"Total time, at most {up(accept[-1]):,g} hours",
    )
    effort = (
        f"takes {up(good[1]):,g} hours in all at the good MTBF, and {up(bad[1]):,g} hours at the "
        f"specified one. A fixed plan with the same limits runs {up(fixed):,g} hours."
    )
    assert (effort in page.evidence) == (kind == "sequential")


def test_a_given_mtbf_test_that_is_too_short_says_so_on_the_sheet():
    caution = f"risk of this plan is {pct(math.exp(-2))}, which is above the limit of 10%."
    assert caution in printed("--mtbf 1000 --total-time 2000 -c 0").sheet


def test_the_mtbf_that_a_lot_needs():
    ratio = math.log(0.1) / math.log(0.95)
    needed = (
        f"95% of the time, a lot needs an MTBF of {up(ratio) * 1000:,g} hours, {ratio:.3g} times"
    )
    assert needed in printed("--mtbf 1000 -c 0 -n 1").evidence


def test_a_variables_plan():
    options = "--kind variables --aql 2% --rql 15% --upper-limit 7"
    n, k, page = designed(options).n, designed(options).k, printed(options)

    def accepted(p):
        return stats.nct.sf(k * n**0.5, n - 1, stats.norm.isf(p) * n**0.5)

    assert not lacking(
        page.evidence,
        f"Consumer's risk: a lot with 15% out of specification is accepted {pct(accepted(0.15))} "
        "of the time (limit 10%). Producer's risk: a lot with 2% out of specification is rejected "
        f"{pct(1 - accepted(0.02))} of the time (limit 5%).",
        "Upper limit 7 Sigma not known Quality to reject (RQL) 15% Quality to accept (AQL) 2% "
        f"k {up(k, 5):g} ",
        f"The plan's k is {up(k, 5):g}. ",
        f"takes 34 units, against {n} here.",  # 34 and c = 2, from scipy's binomial.
    )
    shares, chances = page.columns(OC).values()
    assert chances == to_digits([1, *accepted(shares[1:])], 4)
    known = printed(f"{options} --sigma 2.5 --unit mm").evidence
    assert not lacking(known, "7 mm Sigma 2.5 mm Quality", "a standard deviation of 2.5 mm.")
    both = designed(f"{options} --lower-limit 1")
    # MIL-STD-414, section B: the estimated share outside, where Q is k.
    half, x = both.n / 2 - 1, 0.5 - both.k * both.n**0.5 / (2 * both.n - 2)
    allowed = f"if at most {pct(stats.beta.cdf(x, half, half), 4)} of it is estimated"
    assert not lacking(Printed(both).evidence, "is accepted at most", allowed)


def test_a_plan_from_the_aql_tables():
    stages = [(32, 2, 5), (32, 6, 7)]  # MIL-STD-105E, table III-A, letter H.
    page = printed(options := "--aql 4% --lot-size 500 --kind double")
    limiting, good = share_passing(stages, 0.1), walk(stages, 0.04)
    scheme = [point.scheme_pa for point in designed(options).oc(p=[0.04, 0.08]).points]
    assert not lacking(
        page.evidence,
        "Consumer's risk: a lot with "
        f"{pct(limiting, 2)} defective units still passes 10% of the time. The AQL of 4.0% is",
        "Producer's risk: a lot with "
        f"4% defective units, the AQL, is rejected {pct(1 - good[0])} of the time. If rejected",
        f"at most {at_most(aoql(stages, 500))} defective units (AOQL)",
        f"{good[1]:.1f} units of a good lot, and {walk(stages, limiting)[1]:.1f} of a lot at",
        f"{pct(scheme[0])} of lots at the AQL pass, and {pct(scheme[1])} of lots at twice the AQL. "
        f"This plan alone passes {pct(good[0])} and {pct(walk(stages, 0.08)[0])}.",
        "normal, code letter H AQL 4% defective units Lot size 500 Consumer's risk 10% at "
        f"{pct(limiting)} defective units Producer's risk {pct(1 - good[0])} at 4% defective",
    )
    table = page.columns(OC)
    row = table["Defective"].index(0.08)
    assert table["Accepted"][row] == to_digits(walk(stages, 0.08)[0], 4)
    assert table["With switching"][row] == to_digits(scheme[1], 4)
    assert "limit numbers" not in page.evidence
    assert "limit numbers" in printed("--aql 1% --lot-size 1200 --inspection reduced").evidence
    usual = f"The table's plan would reject {pct(stats.binom.sf(2, 80, 0.01))} of them."
    assert usual in printed("--aql 1% --lot-size 1200 -c 0").evidence


def test_a_plan_that_counts_defects():
    rates = np.linspace(0.1, 0.3, 2001)  # MIL-STD-105E, letter H: 50 units, accept on 10.
    worst = (rates * stats.poisson.cdf(10, 50 * rates)).max() * 450 / 500
    assert not lacking(
        printed("--aql 10 --count defects --lot-size 500").evidence,
        f"a lot with {stats.chi2.ppf(0.9, 22):.2g} defects per 100 units still passes 10% of",
        f"10 defects per 100 units, the AQL, is rejected {pct(stats.poisson.sf(10, 5))} of the",
        f"at most {up(100 * worst, 3):g} defects per 100 units (AOQL)",
    )


def test_a_plan_with_classes():
    plans = {"a": (0.01, [(50, 0, 3), (50, 3, 4)]), "b": (0.025, [(50, 2, 5), (50, 6, 7)])}
    page = printed("--class a=1% --class b=2.5% --lot-size 1200 --kind double")
    passes = {name: walk(stages, aql)[0] for name, (aql, stages) in plans.items()}
    limiting = {name: share_passing(stages, 0.1) for name, (_, stages) in plans.items()}
    assert page.rows("What each class") == [
        ["Class", "AQL", "Rejected at the AQL", "Passes 1 in 10", "AOQL"],
        *(
            [
                name,
                f"{aql:.1%}",
                *map(pct, (1 - passes[name], limiting[name])),
                at_most(aoql(stages, 1200)),
            ]
            for name, (aql, stages) in plans.items()
        ),
    ]
    assert not lacking(
        page.evidence,
        "Consumer's risk: an AQL is no guarantee. A class still passes "
        f"10% of the time at these qualities (a: {pct(limiting['a'], 2)} defective units; "
        f"b: {pct(limiting['b'], 2)} defective units).",
        "level II AQL, a 1.0% AQL, b 2.5% Lot size 1,200",
        f"Producer's risk: a lot at every AQL is rejected {pct(1 - math.prod(passes.values()))} of",
    )
