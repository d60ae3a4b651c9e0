"""Ordinary results that look like proof and are not, beside their like that are.

A " / " parts the rows. Expected counts are those that a person reads from the file.
"""

from functools import cache

import pytest

import qcplan
from harness import qcplan as run
from qcplan.reading import AmbiguousData
from reading.reading_tools import read_measurements, read_results, read_unit_hours, refusal


def file(text):
    return text.replace(" / ", "\n").encode()


def rows(count, pattern):
    return "".join(f" / {pattern.format(number)}" for number in range(1, count + 1))


def inspected(source, **options):
    return read_results(source, timed=False, **options)


def timed(source, **options):
    return read_results(source, test_time=1000, **options)


def settled(text, reader):
    """What is read with the last answer that the question offers."""
    with pytest.raises(AmbiguousData) as caught:
        reader(file(text))
    return reader(file(text), **caught.value.readings[-1].keywords)


@pytest.mark.parametrize(
    "text",
    [
        "week,cumulative hours,failures / 1,1000,0 / 2,3000,1 / 3,5000,0",
        "Cum hours,failures / 3000,1 / 1000,0 / 5000,0",
        "Date,hours,failures / 2024-01-01,1000,0 / 2024-01-08,3000,1 / 2024-01-15,5000,0",
        "When,hours,failures / Mar,5000,0 / Feb,3000,1 / Jan,1000,0",
        "When,hours,failures / Week 1,1000,0 / Week 2,3000,1 / Week 3,5000,0",
        "hours,failures / 1000,0 / 3000,1 / 5000,0",
        "Operator,Cumulative hours,failures / Ann,1000,0 / Bob,3000,1 / Cy,5000,0",
        "Day,Rig,hours,failures / Mon,A,3000,0 / Mon,B,500,0 / Tue,A,4000,1 / Tue,B,1500,0",
    ],
)
def test_running_totals_of_time_are_not_added_up(text):
    assert "running totals" in refusal(file(text), read_unit_hours)
    assert settled(text, read_unit_hours).total_time == 9000


@pytest.mark.parametrize(
    "text",
    [
        "week,hours,failures / 1,3000,0 / 2,3000,1 / 3,3000,0",
        "week,hours,failures / 1,3000,0 / 2,2000,1 / 3,4000,0",
        "week,hours,failures / 1,5000,0 / 2,4000,1",
        "Machine,Cumulative hours,Failures / M1,1000,0 / M2,3000,1 / M3,5000,0",
        "Pump,Total hours,Failures / 1,1000,0 / 2,3000,1 / 3,5000,0",
        "Serial,Target hours,Hours,Failures,Failures %,Notes / A,10,9000,1,5,fan replaced",
    ],
)
def test_times_of_their_own_add_up(text):
    read = read_unit_hours(file(text))
    assert (read.total_time, read.failures) == (9000, 1)


@pytest.mark.parametrize(
    "text",
    [
        "Characteristic,Tested,Defective" + rows(3, "C{},13,0") + " / Thread,13,1",
        "Defect type,Inspected,Defects / Rust,26,1 / none,26,0",
        "Item,Tested,Defective / Bore,26,0 / Pitch,26,1",
        "Station,Tested,Failed / Visual,30,0 / Electrical,22,1",
        "Check,Passed,Failed / a,26,0 / b,25,1",
        "Test,Result / Bore,fail / Pitch,pass" + rows(25, "Bore,pass / Pitch,pass"),
        "Day,Total tested,Total defective / 1,20,0 / 2,32,1",
    ],
)
def test_rows_that_may_be_the_same_units_are_asked_about(text):
    read = settled(text, inspected)
    assert (read.units, read.failures) == (52, 1)


@pytest.mark.parametrize(
    "text",
    [
        "Tested,Defective,Rejected / 52,1,1",
        "Tested,Defective,Result / 52,1,PASS",
        "Tested,Passed,Failed,Result / 52,51,1,Accept",
        "Tested,OK,NOK / 52,51,1",
        "Tested,OK,NG / 52,51,1",
        "Tested,Defective,Defective %,Yield / 52,1,2,98%",
        "Tested,Defective,Scrapped,Max defects / 52,1,0,2",
        "Tested,Defective,Accept number,Reject number / 52,1,2,3",
        "Tested,Defective,Notes / 52,1,one cracked",
        "Day,Tested,Defective / Mon,26,0 / Tue,26,1",
        "Inspector,Tested,Defective / Ann,26,0 / Bob,26,1",
        "Box,Tested,Defective / 1,20,0 / 2,32,1 / Total,52,1",
        "Result,Defect type,Count / pass,,51 / fail,scratch,1",
        "Count,Failed / 51,0 / 1,1",
        "Serial,Test,Inspector,Result / B,Leak,K Ng,fail" + rows(51, "A{},Leak,K Ng,pass"),
    ],
)
def test_one_of_52(text):
    read = inspected(file(text))
    assert (read.units, read.failures) == (52, 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Tested,Defective % / 200,2", "not counts"),
        ("Tested,Defective (ppm) / 200,2", "not counts"),
        ("Tested,Passed % / 100,99", "not counts"),
        ("Tested,Yield / 200,98", "not counts"),
        ("Tested,Defective / 200,2%", "not counts"),
        ("Tested,Passed,Defective / 60,51,1", "do not add up"),
        ("Total,Passed,Failed / 60,51,1", "do not add up"),
        ("Tested,OK,NOK / 52,52,3", "do not add up"),
        ("Box,Tested,Defective / 1,26,0 / 2,26,1 / Total,52,5", "add up to 1"),
        ("Tested,Defective,Rejected / 52,0,6", "disagrees"),
        ("Tested,Defective,Scrapped / 52,2,2", "disagrees"),
        ("Tested,Major defects,Minor defects / 52,2,2", "disagrees"),
        ("Tested,Defective,Pending / 52,0,10", "disagrees"),
        ("Tested,Defective,Result / 52,0,FAIL", "disagrees"),
        ("Tested,Defective,Defective % / 52,1,10", "disagrees"),
        ("Tested,Defective,Status / 52,1,in progress", "--ignore-column Status"),
        ("Qty,Defective / 52,1", "one unit, or all 52"),
        ("No,Result" + rows(5, "{},pass") + " / Overall,FAIL", "'Overall: FAIL'"),
        ("Serial,Expected result" + rows(5, "A{},pass"), "--status-column"),
        ("Serial,Result,Reworked / A1,pass,no / A2,pass,yes", "line 3"),
    ],
)
def test_counts_that_prove_nothing(text, words):
    assert words in refusal(file(text), inspected)


def test_a_row_that_sums_up_is_no_unit():
    assert inspected(file("No,Result" + rows(5, "{},pass") + " / Overall,PASS")).units == 5


def test_a_second_count_of_failures_is_named():
    assert "'Rejected'" in inspected(file("Tested,Defective,Rejected / 52,1,1")).warnings[0]


@pytest.mark.parametrize("role", ["status_column", "count_column"])
def test_no_option_makes_a_count_of_a_share(role):
    assert "not counts" in refusal(file("Tested,Defective % / 200,2"), inspected, **{role: 2})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Serial,Target hours,Result,Qty / all,1000,running,9", "not the time that each unit ran"),
        ("Serial,Min hours,Result / A,1000,OK", "not the time that each unit ran"),
        ("Serial,planned hours,actual,Result / A,1000,400,OK", "--time-column 3"),
        ("Serial,Start date,Planned end,Result / A,2024-01-01,2024-03-01,OK", "Found no times"),
        ("Total hours,Result,Qty / 1800,OK,9", "together"),
        ("Hours,Tested,Failed,Passed / 1000,14,0,9", "do not add up"),
        ("Test,Hours,Result,Qty / Heat,1000,OK,5 / Cold,1000,OK,5", "the same units"),
        ("Serial,Hours,Result,Failure mode / A,1000,OK,bearing", "'bearing'"),
        ("Serial,Hours,Result / A,1000,OK / # A failed at 400 h", "a note says"),
    ],
)
def test_times_that_prove_nothing(text, words):
    assert words in refusal(file(text), timed)


@pytest.mark.parametrize("name", ["Actual hours", "Hours at rated load"])
def test_the_time_run_is_read_beside_the_time_planned(name):
    assert timed(file(f"Planned hours,{name},Result / 1000,400,OK")).start.tolist() == [400]


def test_rows_of_the_specification_are_no_units():
    units = "No,Diameter" + rows(12, "{},10.1")
    limits = " / Nominal,10.1 / Target,10.1 / Lower spec limit,10 / USL,10.2 / Cpk,1.5"
    read = read_measurements(file(units + limits))
    assert (len(read.values), len(read.warnings)) == (12, 5)
    assert "'Master'" in refusal(file(f"{units} / Master,10.1"), read_measurements)
    assert len(read_measurements(file("Supply,Gap / nominal,1.5 / nominal,1.6")).values) == 2
    features = "Feature,Value" + rows(3, "Bore,10.1 / Shaft,10.1")
    assert "the same units" in refusal(file(features), read_measurements)


REMARKED = "Serial,Hours,Result,Remarks / A1,1000,OK, / A2,400,failed,broke / A3,1000,OK,"
TROUBLES = """failed at 400 h - repaired; broke at 200h replaced; FAILED leak test;
no output failed; unit no 3 failed; didn't pass; not OK; stopped working; no cracks but leaks;
out of spec; running after repair; non-conforming; 10 failures; passed on retest"""
DENIALS = """no failure; did not fail; didn't fail; No failures observed; no sign of any damage;
no cracks or leaks; failure-free; failures: 0; 0 failures; no seal failure; leak test passed;
has not yet failed; removed without defects; not removed; moved to rig 2"""


@pytest.mark.parametrize("remark", [text.strip() for text in TROUBLES.split(";")])
def test_a_remark_against_the_status_must_be_settled(remark):
    assert "line 4" in refusal(file(REMARKED + remark), timed)
    read = settled(REMARKED + remark, timed)
    assert read.failures == 1
    assert remark in read.warnings[-1]


@pytest.mark.parametrize("remark", [text.strip() for text in DENIALS.split(";")])
def test_a_remark_that_denies_a_failure(remark):
    assert not timed(file(REMARKED + remark)).warnings


def test_every_such_remark_is_named_and_the_command_can_ignore_them(tmp_path):
    plan, data = tmp_path / "plan.json", tmp_path / "results.csv"
    qcplan.save_plan(life_plan(), plan)
    data.write_bytes(file("Serial,Hours,Result,Notes" + rows(9, "A{},1000,OK,broke")))
    assert "lines 2 to 10" in refusal(data, timed)
    assert "ACCEPT" in run("judge", plan, "--data", data, "--remarks", "ignore").out


@cache
def life_plan(**stress):
    life = qcplan.LifeTest(qcplan.family("weibull")(shape=2), qcplan.Life(1000), 1000, **stress)
    return qcplan.design(life, c=2)


def verdict(plan, names, cells):
    text = f"Serial,{names},Result" + rows(plan.n, f"A{{}},{cells},OK")
    return qcplan.judge(plan, qcplan.read_results(file(text), plan)).verdict


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        ("celsius,Hours", "{},1000"),
        ("Oven,Hours", "{} °C,1000"),
        ("Condition,Hours", "{}C/85RH,1000"),
        ("Target temp,Temp,Humidity,Hours", "60,{},85,1000"),
    ],
)
def test_a_plan_with_a_test_stress_finds_its_column(names, cells):
    plan = life_plan(activation_energy=0.1, use_stress=55, test_stress=60)
    assert verdict(plan, names, cells.format(60)) == "accept"
    with pytest.raises(qcplan.InputError, match="a stress of 40 °C"):
        verdict(plan, names, cells.format(40))
    assert verdict(life_plan(), names, cells.format(40)) == "accept"


def test_the_stress_of_a_power_law_and_one_in_a_heading():
    with pytest.raises(qcplan.InputError, match="a stress of 10,"):
        verdict(life_plan(exponent=1, use_stress=10, test_stress=12), "Temp,kV,Hours", "12,10,1000")
    plan = life_plan(activation_energy=0.1, use_stress=55, test_stress=60)
    assert verdict(plan, "Hours at 60 °C", "1000") == "accept"
    with pytest.raises(qcplan.InputError, match="a stress of 40 °C"):
        verdict(plan, "Hours at 40 °C", "1000")
