"""Verdicts, from counts and from files. Expected verdicts follow from each plan's rule."""

import math

import numpy as np
import pytest
from scipy import stats

import qcplan as api
from harness import as_json, qcplan, refusal

LIFE = "--dist weibull --shape 2 --life 1000"
DESIGNS = {
    "single": f"{LIFE} --test-time 1000 -c 2",  # 9 units: p is one half.
    "double": f"{LIFE} --test-time 1000 --kind double -c 0 --c2 2",  # 5 and 5: Pa is 72 / 1024.
    "total": f"{LIFE} --test-time 500 -c 1 --kind group --group-size 5",  # 5 testers.
    "each": f"{LIFE} --test-time 1000 -c 1 --kind group --group-size 4 --group-rule each",  # 2.
    "sequential": "--aql 1% --rql 5% --kind sequential",
    "sequential_life": f"{LIFE} --test-time 1000 --good-life 2000 --kind sequential",
    "attributes": "--aql 1.5% --rql 10%",  # 52 units, c = 2.
    "solved": "--dist weibull --shape 1.5 --life 100 --reliability 90% -n 20 --confidence 95%",
}
CODES = {"accept": 0, "reject": 3, "continue": 4}


@pytest.fixture(scope="module")
def plans(tmp_path_factory):
    paths = {name: tmp_path_factory.mktemp("plans") / f"{name}.json" for name in DESIGNS}
    for name, options in DESIGNS.items():
        assert qcplan(f"design {options} --save", paths[name]).code == 0
    return paths


def results(folder, header, *rows):
    path = folder / "results.csv"
    path.write_text("\n".join([header, *rows]))
    return path


@pytest.mark.parametrize(
    ("plan", "options", "verdict", "reason"),
    [
        ("single", "--failures 2", "accept", "2 of 9 units failed"),
        ("single", "--failures 3", "reject", "rejects the lot at 3"),
        ("single", "--failures 3 --elapsed 10", "reject", "rejects the lot at 3"),
        ("single", "--failures 0 --elapsed 999", "continue", "1 hours to run"),
        ("single", "--failures 2 --elapsed 1000", "accept", "at most 2"),
        ("single", "--failures 0 --tested 8", "continue", "Test 1 more unit for 1000 hours"),
        ("single", "--failures 3 --tested 3", "reject", "3 of 3"),
        ("single", "--failures 2 --tested 12", "accept", "2 of 12"),
        ("double", "--failures 0", "accept", "allows none"),
        ("double", "--failures 1", "continue", "Take the second sample. Test 5 more units"),
        ("double", "--failures 3", "reject", "rejects the lot at 3"),
        ("double", "--failures 1 --failures 1", "accept", "2 of 10"),
        ("double", "--failures 2 --failures 1", "reject", "3 of 10"),
        ("double", "--failures 1 --failures 0 --elapsed 5", "continue", "to run"),
        ("double", "--failures 1 --failures 0 --tested 8", "continue", "Test 2 more units"),
        ("double", "--failures 3 --failures 0", "reject", "3 of 5"),
        ("total", "--failures 1", "accept", "1 of 25"),
        ("total", "--failures 1 --failures 1", "reject", "rejects the lot at 2"),
        ("total", "--failures 0 --failures 0", "continue", "Test 15 more units"),
        ("each", "--failures 1 --failures 1", "accept", "No tester had more than 1"),
        ("each", "--failures 0 --failures 2", "reject", "One tester had 2"),
        ("each", "--failures 1 --failures 1 --elapsed 3", "continue", "to run"),
        ("each", "--failures 1", "accept", "1 of 8"),
        ("each", "--failures 3", "reject", "some tester"),
        ("sequential", "--failures 0 --tested 5", "continue", "Test the next unit"),
        ("sequential", "--failures 0 --tested 100", "accept", "0 of 100"),
        ("sequential", "--failures 4 --tested 10", "reject", "4 of 10"),
        ("sequential", "--failures 1 --failures 1 --failures 1", "reject", "2 of 2"),
    ],
)
def test_counts(plans, plan, options, verdict, reason):
    result = as_json(f"judge {options}", plans[plan], code=CODES[verdict])
    assert result["verdict"] == verdict
    assert reason in result["reason"]


@pytest.mark.parametrize(
    ("plan", "options", "message"),
    [
        ("single", "--failures 10", "more than the 9 units"),
        ("single", "--failures -1", "whole number from 0"),
        ("single", "--failures 1 --failures 1", "1 stage"),
        ("single", "--failures 3 --tested 12", "depends on which count"),
        ("single", "", "--failures K, or --data"),
        ("double", "--failures 1 --failures 7", "more than the 5 units"),
        ("each", "--failures 2", "once for each of the 2 testers"),
        ("sequential", "--failures 1", "--tested"),
        ("sequential", "--failures 6 --tested 5", "more than the 5 units"),
        ("sequential", "--failures 0 --tested 9999", "always decides by unit"),
        ("attributes", "--failures 0 --elapsed 5", "no test time"),
    ],
)
def test_impossible_counts_are_refused(plans, plan, options, message):
    assert message in refusal(f"judge {options}", plans[plan])


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (["10,failed,2", "1000,survived,7"], "accept"),
        (["10,failed,2", "1000,failed,1", "1000,survived,6"], "reject"),
        (["10,failed,2", "1001,failed,6", "1002,failed,1"], "accept"),
        (["1010,failed,2", "1010,survived,7"], "accept"),
        (["10,failed,3", "1010,failed,2", "1010,survived,4"], "reject"),
        (["999,survived,1", "1000,survived,8"], "continue"),
        (["5,survived,1", "1000,survived,9"], "accept"),
        (["1000,survived,8"], "continue"),
        (["10,failed,3"], "reject"),
    ],
)
def test_file_counts_only_what_happened_by_the_test_time(plans, tmp_path, rows, verdict):
    data = results(tmp_path, "hours,result,count", *rows)
    assert (
        as_json("judge", plans["single"], "--data", data, code=CODES[verdict])["verdict"] == verdict
    )


def test_a_failure_that_may_have_come_in_time_counts_and_cannot_be_replaced(plans, tmp_path):
    data = results(tmp_path, "start,end,count", "900,1100,5", "1100,,4")
    assert (
        "counts as failing"
        in as_json("judge", plans["single"], "--data", data, code=3)["warnings"][0]
    )
    data = results(tmp_path, "start,end,count", "900,1100,5", "1100,,9")
    assert "depends on which count" in refusal("judge", plans["single"], "--data", data)


def test_a_barcode_is_not_taken_for_a_time(plans, tmp_path):
    data = results(tmp_path, "tag,result", *(f"{20451 + 7 * unit},fail" for unit in range(9)))
    assert "--time-column" in refusal("judge", plans["single"], "--data", data)


def test_a_pulled_unit_does_not_hold_up_a_sequential_rejection(tmp_path):
    qcplan(
        f"design {LIFE} --test-time 1000 --good-life 2000 --kind sequential --save",
        plan := tmp_path / "p.json",
    )
    data = results(tmp_path, "hours,status", "300,survived", *["100,failed"] * 6)
    assert qcplan("judge", plan, "--data", data).code == 3
    data = results(tmp_path, "hours,status", "300,survived", *["1000,survived"] * 20)
    assert "Unit 1 has not run" in as_json("judge", plan, "--data", data, code=4)["reason"]


def test_file_in_another_unit_is_refused(plans, tmp_path):
    data = results(tmp_path, "minutes,result,count", "1000,survived,9")
    assert "in minutes" in refusal("judge", plans["single"], "--data", data)


def test_double_plan_reads_its_stage_column(plans, tmp_path):
    rows = ["1000,survived,4,2", "3,failed,1,1", "1000,survived,4,1", "7,failed,1,2"]
    data = results(tmp_path, "hours,result,count,stage", *rows)
    assert as_json("judge", plans["double"], "--data", data)["tested"] == 10
    data = results(tmp_path, "hours,result,count", *(row[:-2] for row in rows))
    assert "column named stage" in refusal("judge", plans["double"], "--data", data)


@pytest.mark.parametrize(("tester", "code"), [("A", 3), ("B", 0)])
def test_each_tester_is_judged_apart(plans, tmp_path, tester, code):
    other = "B" if tester == "A" else "A"
    rows = ["5,failed,1,A", f"6,failed,1,{tester}", f"1000,survived,1,{other}"]
    rows += ["1000,survived,2,A", "1000,survived,3,B"]
    data = results(tmp_path, "hours,result,count,tester", *rows)
    assert qcplan("judge", plans["each"], "--data", data).code == code


def test_sequential_file_is_judged_in_row_order(plans, tmp_path):
    early = results(tmp_path, "result", *["fail"] * 2, *["pass"] * 200)
    assert as_json("judge", plans["sequential"], "--data", early, code=3)["tested"] == 2
    late = results(tmp_path, "result", *["pass"] * 200, *["fail"] * 2)
    assert as_json("judge", plans["sequential"], "--data", late)["failures"] == 0
    tally = results(tmp_path, "result,count", "pass,200", "fail,2")
    assert "order" in refusal("judge", plans["sequential"], "--data", tally)


def test_sequential_totals_warn_that_an_earlier_rejection_is_not_visible(plans):
    result = as_json("judge --failures 2 --tested 200", plans["sequential"])
    assert "did not reject the lot at an earlier unit" in result["warnings"][0]


def test_sequential_table_on_the_sheet_gives_the_same_verdicts(plans):

    plan, rng = api.load_plan(plans["sequential"]), np.random.default_rng(1)
    table = plan.stopping_units()
    for _ in range(40):
        units = (rng.random(len(plan.stages)) < 0.03).astype(int)
        for tested, failed in enumerate(np.cumsum(units), start=1):
            reject_until, accept_from = table[failed]
            if tested <= (reject_until or 0) or tested >= (accept_from or math.inf):
                break
        result = api.judge(plan, units.tolist())
        assert (result.verdict == "reject", result.tested) == (
            tested <= (reject_until or 0),
            tested,
        )


@pytest.mark.parametrize("failures", [0, 2, 5, 8])
def test_lower_bound_is_clopper_pearson_through_the_weibull(plans, failures):
    result = as_json(f"judge --failures {failures}", plans["single"], code=0 if failures < 3 else 3)
    p = stats.beta.ppf(0.9, failures + 1, 9 - failures)
    assert result["p_upper_bound"] == pytest.approx(p)
    assert result["life_lower_bound"] == pytest.approx(
        1000 * math.sqrt(math.log(0.5) / math.log1p(-p))
    )


def test_an_unfinished_test_gives_no_bound(plans):
    assert (
        as_json("judge --failures 3 --elapsed 9", plans["single"], code=3)["life_lower_bound"]
        is None
    )


def test_a_test_run_for_the_printed_time_is_finished(plans):
    assert "126.5 hours" in qcplan("report", plans["solved"]).out  # 126.43, rounded up.
    assert qcplan("judge --failures 0 --elapsed 126.5", plans["solved"]).code == 0
    assert qcplan("judge --failures 0 --elapsed 126.4", plans["solved"]).code == 4


def test_failures_after_the_test_time_are_pointed_out(plans, tmp_path):
    data = results(tmp_path, "hours,result,count", "1010,failed,5", "1020,survived,4")
    assert (
        "5 units failed after 1000 hours"
        in as_json("judge", plans["single"], "--data", data)["warnings"][0]
    )


def test_bare_times_at_the_test_time_are_not_taken_for_failures(plans, tmp_path):
    data = results(tmp_path, "hours", "10", *["1000"] * 8)
    assert "nothing says whether" in refusal("judge", plans["single"], "--data", data)
    data = results(tmp_path, "hours", "10", *["1000+"] * 8)
    assert qcplan("judge", plans["single"], "--data", data).code == 0


def test_the_sheets_own_record_can_be_typed_up(plans, tmp_path):
    rows = ["1,A-17,640,Failed", *(f"{unit},A-{unit}0,1000,OK" for unit in range(2, 10))]
    data = results(tmp_path, "Unit,Serial no.,Time run,Failed / OK", *rows)
    assert as_json("judge", plans["single"], "--data", data)["failures"] == 1


def test_results_without_times_point_to_counts(plans, tmp_path):
    data = results(tmp_path, "result", *["OK"] * 9)
    assert "--failures" in refusal("judge", plans["single"], "--data", data)


def test_a_sequential_file_that_may_have_been_sorted_draws_a_warning(plans, tmp_path):
    data = results(tmp_path, "result", *["pass"] * 100, *["fail"] * 3)
    assert (
        "include 3 failures" in as_json("judge", plans["sequential"], "--data", data)["warnings"][0]
    )


@pytest.mark.parametrize("plan", ["single", "double", "sequential_life"])
@pytest.mark.parametrize("survivors", [0, 2])
def test_failures_found_when_the_rig_is_opened_prove_nothing(plans, tmp_path, plan, survivors):
    units = api.load_plan(plans[plan]).n if plan != "sequential_life" else 30
    rows = ["1008,failed"] * (units - survivors) + ["1008,survived"] * survivors
    message = refusal("judge", plans[plan], "--data", results(tmp_path, "hours,result", *rows))
    assert "checked at 1008 hours" in message
    assert "start and end columns" in message


def test_an_inspection_at_the_test_time_settles_late_failures(plans, tmp_path):
    data = results(tmp_path, "start,end,count", "1000,1008,5", "1008,,4")
    assert as_json("judge", plans["single"], "--data", data)["failures"] == 0


def test_python_checks_units_and_serials_as_the_command_does(plans):
    plan = api.load_plan(plans["single"])
    rows = {"start": [1000] * 9, "end": [math.inf] * 9, "counts": [1] * 9}
    with pytest.raises(api.InputError, match="in minutes, but the plan is in hours"):
        api.judge(plan, api.Sample(**rows, unit="minutes"))
    assert api.judge(plan, api.Sample(**rows, unit="Hrs")).verdict == "accept"
    assert api.judge(plan, api.Sample(**rows, serials=("a1", "A 1", *"bcdefgh"))).tested == 8


def test_a_data_frame_is_read_as_a_file(plans):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"hours": [10] + [1000] * 8, "result": ["failed"] + ["passed"] * 8})
    verdict = api.judge(api.load_plan(plans["single"]), frame.assign(lot="L7"))
    assert (verdict.verdict, verdict.failures, verdict.plan.labels.lot) == ("accept", 1, "L7")
