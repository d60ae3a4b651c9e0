"""qcplan's own form reads back with no question, and only for its own plan, lot and inspection."""

import io
from dataclasses import replace

import openpyxl
import pytest

import qcplan
from harness import DATA
from harness import qcplan as run
from reading.reading_tools import saved
from reading.results.results_tools import BUSH, bush, lot_outcome, outcome, plan

FIRST_ROW, FIRST_COLUMN = 8, 4
FILLED = DATA / "forms" / "bush-libreoffice.xlsx"


def blank(any_plan, **options):
    qcplan.write_form(any_plan, stream := io.BytesIO(), **options)
    return openpyxl.load_workbook(stream)


def filled(any_plan, *columns):
    workbook = blank(any_plan)
    for at, cells in enumerate(columns, FIRST_COLUMN):
        for row, cell in enumerate(cells, FIRST_ROW):
            workbook.active.cell(row, at).value = cell
    return workbook


def test_a_form_that_libreoffice_filled_and_saved():
    """It is for lot 0041 and inspection 7. Unit 2, serial 0007, has a diameter of 10.12."""
    verdict = qcplan.judge_lot(bush(), FILLED, lot="0041", inspection=7)
    assert (verdict.verdict, verdict.plan.labels.lot) == ("reject", "0041")
    assert lot_outcome(FILLED) == "reject 0/5 1/5 0/4"
    (unit,) = verdict.characteristics[1].judgement.failed_units
    assert (unit.serial, unit.value) == ("0007", 10.12)
    assert not qcplan.read_results(FILLED, bush()).warnings


def test_it_is_refused_for_another_plan_lot_or_inspection():
    assert f"is for the plan {bush().id}" in lot_outcome(FILLED, qcplan.plan_for_lot(BUSH, 26))
    assert "is for the plan" in outcome("pass", FILLED)
    assert "is for the lot '0041'" in lot_outcome(FILLED, lot="42")
    assert "is for inspection 7" in lot_outcome(FILLED, inspection=8)


@pytest.mark.parametrize(
    ("name", "columns", "expected"),
    [
        ("pass", [["pass"] * 5], "accept 0/5"),
        ("pass", [["pass", None, "pass", "pass", "pass"]], "continue 0/4"),
        ("double", [["fail"] + ["pass"] * 4], "continue 1/5"),
        ("double", [["fail"] + ["pass"] * 9], "accept 1/10"),
        ("defects", [[2, 0, 0, 1, 0]], "accept 3/5"),
        ("classes", [["pass"] * 20, ["fail"] * 2 + ["pass"] * 18, ["pass"] * 20], "reject 2/20"),
        ("classes", [["pass"] * 20, ["pass"] * 20], "continue 0/20"),
        ("measure", [[10.01, 10, 9.99, 10.02]], "accept 0/4"),
        ("life", [[1000] * 3, ["survived"] * 3], "accept 0/3"),
        ("life", [[1000] * 3, ["survived", "found failed", "survived"]], "reject 1/3"),
        ("mtbf", [[2200] * 5, [1, 0, 0, 0, 0]], "accept 1/5"),
    ],
)
def test_the_form_of_each_kind_of_plan(name, columns, expected):
    assert outcome(name, saved(filled(plan(name), *columns))) == expected


def test_a_form_for_testers_knows_each_units_tester():
    each = qcplan.design(qcplan.AttributeTest(0.5), kind=qcplan.Group(3, rule="each"), c=1)
    marks = ["fail", "pass", "pass"] * each.groups
    for cells, verdict in ((marks, "accept"), (sorted(marks), "reject")):
        assert (
            qcplan.judge(each, qcplan.read_results(saved(filled(each, cells)), each)).verdict
            == verdict
        )


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("D13", "fail", "not in the sample of column 'Thread'"),
        ("I9", "cracked", "outside the form's cells"),
        ("D20", "fail", "outside the form's cells"),
        ("A9", 1, "were changed"),
        ("E6", "Length", "were changed"),
        ("G8", "cracked", "a remark says 'cracked'"),
        ("D9", "fine?", "'fine?'"),
    ],
)
def test_nothing_that_is_written_on_a_form_is_lost(cell, value, words):
    workbook = filled(bush(), ["pass"] * 5, [10] * 5, [None] * 5 + [61, 62, 63, 64])
    assert lot_outcome(saved(workbook)) == "accept 0/5 0/5 0/4"
    workbook.active[cell] = value
    assert words in lot_outcome(saved(workbook))


def test_the_form_shows_limits_lists_and_units_and_keeps_text_as_text():
    named = qcplan.Characteristic("=1+1", {"aql": "2.5%"})
    product = replace(BUSH, name="=cmd()", characteristics=[named, *BUSH.characteristics[1:]])
    lot_plan = qcplan.plan_for_lot(product, 25).labelled(lot="=A1")
    sheet = blank(lot_plan, units=["=carton 3"]).active
    cells = {cell.value: cell.data_type for row in sheet.iter_rows() for cell in row if cell.value}
    assert {cells[text] for text in ("=1+1", "=A1", "=carton 3", "10 ±0.1 mm")} == {"s"}
    assert "f" not in cells.values()
    lists = [
        (str(v.sqref), v.formula1)
        for v in sheet.data_validations.dataValidation
        if v.type == "list"
    ]
    assert lists == [("D8:D12", '"pass,fail"')]
    assert lot_outcome(saved(filled(lot_plan, ["fail"])), lot_plan) == "reject 1/1 0/0 0/0"


def test_the_commands_write_a_form_and_judge_it(tmp_path):
    saved_plan, first, second = (tmp_path / name for name in ("plan.json", "a.xlsx", "b.xlsx"))
    run("design --rql 40% -c 0 --save", saved_plan, "--form", first)
    run("report", saved_plan, "--lot", "L7", "--form", second)
    assert "no results yet" in run("judge", saved_plan, "--data", first).err
    workbook = openpyxl.load_workbook(second)
    for row in range(FIRST_ROW, FIRST_ROW + 5):
        workbook.active.cell(row, FIRST_COLUMN).value = "pass"
    workbook.save(second)
    assert "ACCEPT" in run("judge", saved_plan, "--data", second).out
    assert "is for the lot 'L7'" in run("judge", saved_plan, "--lot", "L8", "--data", second).err


def test_later_units_never_move_up_into_a_gap():
    limits = {"lower_limit": 9.9, "upper_limit": 10.1}
    double = qcplan.design(qcplan.AQLTest(0.1, **limits), lot_size=50, kind=qcplan.Double())
    sequential = qcplan.design(qcplan.AttributeTest(0.3, 0.02), kind=qcplan.Sequential())
    for staged, good in ((double, 10.0), (sequential, "pass")):
        whole = [good] * 10
        for cells, expected in ((whole, "accept"), ([*whole[:2], None, *whole[3:]], "continue")):
            results = qcplan.read_results(saved(filled(staged, cells)), staged)
            verdict = qcplan.judge(staged, results)
            assert verdict.verdict == expected
        assert verdict.tested == 2


def test_a_form_that_was_moved_on_its_sheet_is_still_known():
    workbook = filled(plan("pass"), ["pass"] * 5)
    workbook.active.insert_cols(1)
    assert "were changed" in outcome("pass", saved(workbook))
