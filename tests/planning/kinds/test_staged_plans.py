"""Double and sequential plans and their OC curves, against exhaustive search and simulation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from oracles import exact_at_most, least_double_asn, walk
from qcplan import AttributeTest, Double, Group, InputError, Sequential, Single, design, oc


@pytest.mark.parametrize(
    ("aql", "rql", "alpha", "beta", "ratio", "lot"),
    [
        (0.02, 0.15, 0.05, 0.1, 1, None),
        (0.05, 0.2, 0.05, 0.1, 2, None),
        (0.1, 0.35, 0.1, 0.05, 0.5, None),
        (0.001, 0.1, 0.05, 0.1, 1, None),
        (0.2, 0.6, 0.01, 0.2, 1.5, None),
        (0.03, 0.13, 0.2, 0.25, 3, None),
        (0.05, 0.25, 0.05, 0.1, 1, 60),
        (0.04, 0.21, 0.1, 0.1, 2, 90),
    ],
)
def test_double_plan_has_the_least_average_sample(aql, rql, alpha, beta, ratio, lot):
    model = {"model": "hypergeometric", "lot_size": lot} if lot else {}
    plan = design(
        AttributeTest(rql, aql),
        producer_risk=alpha,
        consumer_risk=beta,
        kind=Double(second_ratio=ratio),
        **model,
    )
    assert plan.producer.asn == pytest.approx(
        least_double_asn(aql, rql, alpha, beta, ratio, 200, lot)
    )
    assert plan.consumer.risk <= beta
    assert plan.producer.risk <= alpha


def test_double_plan_for_one_against_five_percent():
    plan = design(AttributeTest(0.05, 0.01), kind=Double())
    assert plan.producer.asn == pytest.approx(
        least_double_asn(0.01, 0.05, 0.05, 0.1, 1, 200, counts=10)
    )
    assert round(plan.producer.asn) == 103


def test_double_plan_with_given_numbers_has_the_smallest_first_sample():
    plan = design(AttributeTest(0.1), c=1, kind=Double(c2=3, second_ratio=2))
    n = plan.n
    assert plan.stages == ((n, 1, 4), (2 * n, 3, 4))
    assert walk(plan.stages, 0.1)[0] <= 0.1 < walk([(n - 1, 1, 4), (2 * n - 2, 3, 4)], 0.1)[0]


@pytest.mark.parametrize(("c", "c2"), [(2, None), (None, 7)])
def test_double_plan_keeps_the_one_number_given(c, c2):
    plan = design(AttributeTest(0.08, 0.02), c=c, kind=Double(c2=c2))
    assert plan.c == c or plan.stages[1].accept == c2
    assert walk(plan.stages, 0.08)[0] <= 0.1
    assert walk(plan.stages, 0.02)[0] >= 0.95


@pytest.mark.parametrize(
    ("aql", "rql", "lot"),
    [
        (0.01, 0.05, None),
        (0.02, 0.08, None),
        (0.1, 0.3, None),
        (0.01, 0.1, None),
        (0.05, 0.15, 400),
    ],
)
def test_sequential_plan_meets_both_risks_with_fewer_units(aql, rql, lot):
    model = {"model": "hypergeometric", "lot_size": lot} if lot else {}
    single = design(AttributeTest(rql, aql), **model)
    plan = design(AttributeTest(rql, aql), kind=Sequential(), **model)
    good, bad = walk(plan.stages, aql, lot), walk(plan.stages, rql, lot)
    assert {stage.n for stage in plan.stages} == {1}
    assert len(plan.stages) <= 2 * single.n
    assert (plan.consumer.risk, plan.consumer.asn) == pytest.approx(bad[:2])
    assert (1 - plan.producer.risk, plan.producer.asn) == pytest.approx(good[:2])
    assert bad[0] <= 0.1
    assert good[0] >= 0.95
    assert good[1] <= 0.75 * single.n


def test_sequential_plan_that_cannot_save_says_so():
    plan = design(AttributeTest(0.05, 0.001), kind=Sequential())
    # Even a flawless run needs 45 units: 0.95 ** 44 is above 10%.
    assert len(plan.stages) == 45
    average = walk(plan.stages, 0.001)[1]
    assert f"good lots take {average:.1f} units on average, against 45 for a" in plan.warnings[0]


@st.composite
def stage_lists(draw):
    stages, accept, reject, units = [], -1, 2, 0
    largest = draw(st.sampled_from([1, 12]))
    for _ in range(draw(st.integers(0, 6))):
        units += (n := draw(st.integers(1, largest)))
        accept = min(accept + draw(st.integers(0, 1)), units - 1)
        reject = max(reject + draw(st.integers(-1, 2)), accept + 2)
        stages.append((n, None if accept < 0 else accept, reject))
    last = max(accept, 0) + draw(st.integers(0, 3))
    return [*stages, (draw(st.integers(1, largest)), last, last + 1)]


@settings(max_examples=80)
@given(stage_lists(), st.integers(0, 100), st.booleans())
def test_any_stages_match_a_plain_recursion(stages, percent, finite):
    p, model = percent / 100, "hypergeometric" if finite else "binomial"
    (point,) = oc(stages, p=[p], lot_size=100, model=model).points
    pa, asn, tested = walk(stages, p, 100 if finite else None)
    ati = tested + 100 * (1 - pa)
    assert (point.pa, point.asn, point.ati) == pytest.approx((pa, asn, ati), abs=1e-9)
    assert finite or point.aoq == pytest.approx(p * (100 - ati) / 100, abs=1e-9)


def test_poisson_stages_match_their_closed_form():
    (point,) = oc([(30, 0, 3), (60, 2, 3)], p=[0.04], model="poisson").points
    first, second = stats.poisson(1.2), stats.poisson(2.4)
    assert point.pa == pytest.approx(first.pmf(0) + first.pmf([1, 2]) @ second.cdf([1, 0]))
    assert point.asn == pytest.approx(30 + 60 * first.pmf([1, 2]).sum())


def test_stages_keep_their_accuracy_at_a_billion_units():
    n1, n2, p = 4 * 10**8, 5 * 10**8, 7e-9
    # In 50 digits, because scipy.stats.binom.cdf is itself off in the eighth here.
    expected = exact_at_most(1, n1, p) + sum(
        (exact_at_most(k, n1, p) - exact_at_most(k - 1, n1, p)) * exact_at_most(6 - k, n2, p)
        for k in (2, 3, 4)
    )
    assert oc([(n1, 1, 5), (n2, 6, 7)], p=[p]).points[0].pa == pytest.approx(expected, rel=1e-11)


def test_aoql_is_the_peak_of_aoq():
    stages, grid = [(20, 0, 3), (30, 2, 3)], np.linspace(0.02, 0.08, 200)
    curve = [walk(stages, p) for p in grid]
    peak = max(
        p * (200 * pa - tested) / 200 for p, (pa, _, tested) in zip(grid, curve, strict=True)
    )
    assert oc(stages, lot_size=200).aoql == pytest.approx(peak, rel=1e-5)


def inspect(plan, failing):
    """Carry out the plan on one lot's units, as the sheet says. Gives (accepted, units)."""
    if plan.requirement.group_rule == "each":
        return failing[: plan.n].reshape(plan.groups, -1).sum(axis=1).max() <= plan.c, plan.n
    failed = np.cumsum(failing)
    for units, stage in zip(np.cumsum([s.n for s in plan.stages]), plan.stages, strict=True):
        if failed[units - 1] >= stage.reject:
            return False, units
        if stage.accept is not None and failed[units - 1] <= stage.accept:
            return True, units
    raise AssertionError("the plan did not decide")


@pytest.mark.parametrize(
    ("kind", "model"),
    [
        *((kind, "binomial") for kind in (Group(6), Group(6, "each"))),
        *(
            (k, m)
            for k in (Single(), Double(), Sequential())
            for m in ("binomial", "hypergeometric")
        ),
    ],
)
def test_oc_agrees_with_a_simulated_inspector(kind, model):
    plan = design(AttributeTest(0.2, 0.04), kind=kind, model=model, lot_size=400)
    rng, lots = np.random.default_rng(5), 1500
    for point in plan.oc(p=[0.04, 0.1, 0.2]).points:
        if model == "binomial":
            units = rng.random((lots, 400)) < point.p
        else:
            units = rng.permuted(np.tile(np.arange(400) < round(400 * point.p), (lots, 1)), axis=1)
        accepted, tested = np.array([inspect(plan, lot) for lot in units]).T
        assert accepted.mean() == pytest.approx(point.pa, abs=4 * stats.sem(accepted))
        assert tested.mean() == pytest.approx(point.asn, abs=4 * stats.sem(tested) + 1e-9)


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        ([(10, 1, 2), (10, 2, 3)], "Stage 2 cannot be reached"),
        ([(10, 0, 2), (5, 1, 4), (5, 3, 9), (5, 9, 10), (1, 9, 10)], "Stage 5 cannot be reached"),
        ([(2, 2, 5), (10, 4, 5)], "Stage 2 cannot be reached"),
        ([(10, 0, 3), (10, 1, 4)], "stage 2, does not decide"),
        ([(10, None, 3)], "stage 1, does not decide"),
        ([(10, 3, 2)], "Stage 1 accepts at 3"),
    ],
)
def test_faulty_stages_are_named(stages, message):
    with pytest.raises(InputError, match=message):
        oc(stages)


def test_savings_are_those_of_the_staged_plans():
    test = AttributeTest(0.05, 0.01)
    expected = [walk(design(test, kind=k).stages, 0.01)[1] for k in (Double(), Sequential())]
    assert [saving.asn for saving in design(test).savings] == pytest.approx(expected)
