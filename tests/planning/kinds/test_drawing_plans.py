"""The plans that a drawing calls for: limits with an AQL, and a class that allows no defect."""

from decimal import Decimal

import numpy as np
import pytest
from scipy import optimize, stats

import qcplan as api
from harness import as_json, qcplan, refusal

LIMITS = "--lower-limit 9.9 --upper-limit 10.1 --unit mm --aql 1% --lot-size 1200"


def planned(lot_size=1200, kind=None, aql=0.01, **more):
    return api.design(api.AQLTest(aql, **more), lot_size=lot_size, kind=kind or api.Single())


def quality_accepted(chance, n, c):
    return optimize.brentq(lambda p: stats.binom.cdf(c, n, p) - chance, 1e-9, 1 - 1e-9, xtol=1e-14)


def passing(n, k, p):
    return stats.nct.sf(k * n**0.5, n - 1, stats.norm.isf(p) * n**0.5)


def test_a_reading_on_a_limit_is_inside_it_however_either_was_worked_out():
    rng = np.random.default_rng(1)
    for nominal, tolerance in zip(*rng.integers(1, 10_000, (2, 60)).tolist(), strict=True):
        exact = [float(Decimal(nominal) / 10 + Decimal(s * tolerance) / 1000) for s in (-1, 1)]
        summed = [nominal / 10 + sign * tolerance / 1000 for sign in (-1, 1)]
        for (low, high), readings in ((exact, summed), (summed, exact)):
            plan = planned(lower_limit=low, upper_limit=high)
            assert api.judge(plan, readings * 40).failures == 0
        assert api.judge(plan, [exact[0] - 1e-7, exact[1] + 1e-7]).failures == 2


def test_a_file_of_readings_is_counted_and_the_units_outside_are_named(tmp_path):
    qcplan(f"design {LIMITS} --save", plan := tmp_path / "plan.json")
    lines = [f"S{unit},{value}" for unit, value in enumerate([10.11, 9.89, 9.9, 10.1] + [10] * 76)]
    data = tmp_path / "readings.csv"

    def judged(rows, code, *more):
        data.write_text("\n".join(["Serial,Diameter (mm)", *rows]), encoding="utf-8")
        return as_json("judge", plan, "--data", data, *more, code=code)

    found = judged(lines, 0, "--html", page := tmp_path / "lot.html")
    assert (found["failures"], found["tested"], found["out_of_specification"]) == (2, 80, 2)
    assert found["warnings"] == [
        "The lot passes, but the sample has 2 units out of specification. Set them aside."
    ]
    assert "S0: 10.11 *" in page.read_text("utf-8")
    assert judged(lines[:-1], 4)["tested"] == 79
    assert judged([*lines[:-1], "S99,10.2"], 3)["failures"] == 3
    data.write_text("Diameter (in)\n" + "0.394\n" * 80, encoding="utf-8")
    assert "the plan is in mm" in refusal("judge", plan, "--data", data)


def test_a_double_plan_takes_its_readings_in_the_order_drawn():
    # MIL-STD-105E, table III-A, letter J at AQL 1.0: 50 units (0, 3), then 50 more (3, 4).
    plan, good, bad = planned(kind=api.Double(), upper_limit=5), [1.0], [6.0]
    assert api.judge(plan, good * 50).verdict == "accept"
    assert api.judge(plan, bad + good * 49).verdict == "continue"
    assert api.judge(plan, bad + good * 97 + bad * 2).verdict == "accept"
    assert api.judge(plan, bad + good * 96 + bad * 3).verdict == "reject"
    with pytest.raises(api.InputError, match="which units were drawn first"):
        api.judge(plan, good * 96 + bad * 4)


def test_python_never_takes_a_reading_for_a_count():
    plan = planned(upper_limit=5)
    assert (api.judge(plan, 2).verdict, api.judge(plan, [2.0]).verdict) == ("accept", "continue")
    assert api.judge(plan, [2] * 80).failures == 0
    with pytest.raises(api.InputError, match="could be counts or readings"):
        api.judge(plan, [2])


# MIL-STD-105E, letter J at AQL 1.0. Reduced inspection accepts the lot below its reject number.
@pytest.mark.parametrize(
    ("inspection", "n", "c"), [("normal", 80, 2), ("tightened", 80, 1), ("reduced", 32, 2)]
)
def test_a_variables_plan_is_the_least_that_holds_both_points_of_the_table(inspection, n, c):
    plan = planned(lower_limit=10, variables=True, inspection=inspection)
    good, bad = (quality_accepted(chance, n, c) for chance in (0.95, 0.1))
    assert passing(plan.n, plan.k, good) == pytest.approx(0.95)
    assert plan.consumer.p == pytest.approx(bad)
    assert 0.1 >= plan.consumer.risk == pytest.approx(passing(plan.n, plan.k, bad))
    assert plan.producer.risk == pytest.approx(1 - passing(plan.n, plan.k, 0.01), rel=1e-4)
    k = optimize.brentq(lambda k: passing(plan.n - 1, k, good) - 0.95, 0.1, 4)
    assert passing(plan.n - 1, k, bad) > 0.1


def test_a_narrow_pass_ends_reduced_inspection():
    plan = planned(lower_limit=0, variables=True, inspection="reduced", allow_reduced=True)
    # The table stays on reduced inspection with at most 1 defective in 32.
    k = optimize.brentq(lambda k: passing(plan.n, k, quality_accepted(0.1, 32, 1)) - 0.1, 1, 4)
    for q, ends in ((k - 1e-4, True), (k + 1e-4, False)):
        (found,) = api.judge(plan, mean=q, sd=1).findings.switching
        assert (found.verdict, found.ends_reduced, found.passes_tightened) == (
            "accept",
            ends,
            False,
        )


def test_a_normal_variables_lot_counts_as_tightened_only_if_it_would_have_passed_that():
    plan, tightened = (
        planned(lower_limit=0, variables=True, inspection=each) for each in ("normal", "tightened")
    )
    for q, passes in ((tightened.k - 1e-4, False), (tightened.k + 1e-4, True)):
        (found,) = api.judge(plan, mean=q, sd=1).findings.switching
        assert (found.verdict, found.passes_tightened) == ("accept", passes)


@pytest.mark.parametrize(
    ("kind", "bad"), [("", "--failures 9"), ("--kind variables", "--mean 10.09 --sd 0.1")]
)
def test_two_rejections_in_the_log_tighten_a_measured_plan(kind, bad, tmp_path):
    plan, log = tmp_path / "plan.json", ("--log", tmp_path / "lots.db")
    design = f"design {LIMITS} {kind} --product Bush --supplier Acme"
    first = as_json(design, *log, "--save", plan)
    dues = [as_json(f"judge {bad} --lot {lot}", plan, *log, code=3) for lot in (1, 2)]
    assert [each["next_inspection"] for each in dues] == ["normal", "tightened"]
    second = as_json(design, *log)
    assert second["standard"]["inspection"] == "tightened"
    assert second["consumer"]["p"] < first["consumer"]["p"]
    assert as_json(second["command"].removeprefix("qcplan"))["id"] == second["id"]


def test_every_lot_size_has_a_plan_and_a_tiny_lot_is_counted():
    for lot_size in (2, 3, 8, 9, 26, 151):
        for aql, inspection in ((0.0001, "tightened"), (0.1, "reduced")):
            ends = {"lower_limit": 0, "upper_limit": 1}
            plan = planned(lot_size, aql=aql, variables=True, inspection=inspection, **ends)
            assert plan.n <= lot_size and plan.consumer.risk <= 0.1
            assert lot_size > 3 or plan.type_name == "aql_limits"


def test_a_class_with_no_aql_takes_the_largest_sample_and_allows_nothing(tmp_path):
    # MIL-STD-105E, letter J: 80 units at AQL 2.5, and 125 where the arrow at AQL 0.10 leads.
    for other, n in (("2.5%", 80), ("0.1%", 125)):
        design = f"design --class critical=0 --class major={other} --class minor=4% --lot-size 1200"
        critical = as_json(design, "--save", plan := tmp_path / "plan.json")["classes"][0]
        assert critical["stages"] == [{"n": n, "accept": 0, "reject": 1}]
        assert critical["consumer"]["p"] == pytest.approx(1 - 0.1 ** (1 / n))
        assert critical["producer"]["risk"] == 0
        assert as_json("judge --defects critical=1", plan, code=3)["failures"] == 1


def test_a_class_with_no_aql_keeps_its_sample_until_it_earns_reduced_inspection(tmp_path):
    classes, log = {"critical": 0, "major": 0.025}, tmp_path / "lots.db"
    plan = planned(aql=None, classes=classes, allow_reduced=True).labelled(product="P")
    for lot in range(10):
        result = api.judge(plan.labelled(lot=str(lot)), {"critical": int(lot == 9), "major": 0})
        api.log_verdict(result, log)
    plan = planned(aql=None, classes=classes, allow_reduced=True, history=api.read_log(log))
    found = [(each.standard.inspection, each.n) for each in plan.classes]
    assert found == [("normal", 80), ("reduced", 32)]


def test_classes_do_not_accept_a_sample_that_is_half_inspected():
    plan, counts = planned(aql=None, classes={"a": 0.001, "b": 0.01}), {"a": 0, "b": 0}
    for tested, verdicts in ((79, "cc"), (80, "ca"), (124, "ca"), (125, "aa")):
        found = api.judge(plan, counts, tested=tested).findings.switching
        assert "".join(each.verdict[0] for each in found) == verdicts


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ("--class critical=0 --lot-size 1200", "beside another"),
        ("--aql 0 --lot-size 1200", "beside another"),
        ("--class a=1% --lower-limit 1 --lot-size 1200", "one AQL"),
        (f"{LIMITS} --sigma 0.01", "Add --kind variables"),
        (f"{LIMITS} --count defects", "Leave out --count"),
        (f"{LIMITS} --kind variables -c 0", "-c has no place"),
        (f"{LIMITS} --kind variables --consumer-risk 5%", "--consumer-risk has no place"),
        ("--aql 1% --lot-size 1200 --unit mm", "measures nothing"),
        ("--aql 1% --lot-size 1200 --kind variables", "--lower-limit"),
        ("--aql 1% --lower-limit 1", "--lot-size"),
    ],
)
def test_what_cannot_be_planned_is_refused_with_a_remedy(options, remedy):
    assert remedy in refusal(f"design {options}")
