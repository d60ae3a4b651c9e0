"""A product's results are matched to its characteristics by name, and its answers are kept."""

import pytest

import qcplan
from qcplan.reading.results import read_with_answers
from qcplan.reading.results.columns.readings import same_measure
from reading.reading_tools import book, saved
from reading.results.results_tools import bush, file, lot_outcome

HEADER = "Unit,Thread,Diameter (mm),Pull force (N)"
WIDE = f"{HEADER} / 1-5:#,OK,10.0#, / 6-9:#,,,6#"
ACCEPT = "accept 0/5 0/5 0/4"


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        (
            "No.;Date;pull-force [N];DIAMETER;Thread result / 1-4:#;2026-03-02;6#,5;10,0#;GO / "
            "5;2026-03-02;;10,1;GO"
        ),
        (
            "Unit,Thread,Diameter nominal,Diameter deviation,Pull force,Overall / "
            "1-4:#,✓,10,0.0#,6#,OK / 5,✓,10,0.1,,OK"
        ),
        (
            "Part,Characteristic,Value,Unit / 1-5:#,Thread,OK, / 1-5:#,Diameter,10.0#,mm / "
            "6-9:#,Pull force,6#,N"
        ),
        (
            "Characteristic,Spec,1,2,3,4,5 / Thread,M6,OK,OK,OK,OK,OK / Diameter,10 "
            "±0.1,10,10.1,9.9,10,10 / Pull force,≥ 50,61,62,63,64,"
        ),
        (
            "Thread / Unit,Result / 1-5:#,GO /  / Diameter / Unit,mm / 1-5:#,10.0# /  / Pull force "
            "/ Unit,N / 1-4:#,6#.5"
        ),
    ],
)
def test_each_layout_gives_the_same_results(text):
    assert lot_outcome(text) == ACCEPT


def test_a_sheet_for_each_characteristic():
    def sheet(heading, cells):
        return [["Unit", heading], *map(list, enumerate(cells, 1))]

    sheets = {
        "Thread": sheet("Result", ["OK"] * 5),
        "Diameter": sheet("Reading", [10, 10.2, 10, 10, 10]),
    }
    assert lot_outcome(saved(book(**sheets))) == "reject 0/5 1/5 0/0"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{HEADER},Length / 1-5:#,OK,10.0#,6#,25.#", "no characteristic for column 'Length'"),
        ("Unit,Thread,Diametre / 1-5:#,OK,10.0#", "If it means 'Diameter', write that."),
        (f"{HEADER},Diameter 2 / 1-5:#,OK,10.0#,6#,10.5", "column 'Diameter 2'"),
        ("Unit,Test,Result / 1-5:#,Thread,OK / 1-5:#,Knurl,NG", "no characteristic 'Knurl'"),
        (f"{HEADER},Overall / 1-5:#,OK,10.0#,6#,NG", "no characteristic does"),
        (f"{HEADER},Remarks / 1,OK,10,60,split / 2-5:#,OK,10.0#,6#,", "'split'"),
        (WIDE.replace("(N)", "(lbf)"), "Pull force: The results are in lbf"),
        (WIDE.replace("(mm)", "(10 ±0.2)"), "Diameter: The file gives"),
        (f"{WIDE} / Note: unit 3 was cracked", "a note says"),
        ("Unit,Colour / 1-5:#,OK", "column 'Colour'"),
    ],
)
def test_what_no_characteristic_accounts_for_stops_the_verdict(text, words):
    found = lot_outcome(text)
    assert found.startswith("stopped: ")
    assert words in found


def test_a_gap_in_one_characteristic_leaves_it_undecided():
    assert (
        lot_outcome(WIDE.replace("1-5:#,OK,10.0#,", "1,OK,10, / 2,,10, / 3-5:#,OK,10,"))
        == "continue 0/4 0/5 0/4"
    )


def test_a_column_or_the_rows_of_a_check_can_be_ignored():
    wide = f"{HEADER},Length / 1-4:#,OK,10.0#,6#,NG / 5,OK,10,,NG"
    long = "Unit,Test,Result / 1-5:#,Thread,OK / 1-5:#,Length,NG"
    assert lot_outcome(wide, ignore_column=["length"]) == ACCEPT
    assert lot_outcome(long, ignore_column="Length") == "continue 0/5 0/0 0/0"
    assert "there is no column 'width'" in lot_outcome(wide, ignore_column="Width")


def test_classes_and_a_life_test_in_one_table():
    life = {"distribution": "weibull", "shape": 2, "life": 500, "test_time": 1000, "unit": "hours"}
    look = qcplan.Characteristic("Appearance", {"classes": {"major": "2.5%", "minor": "10%"}})
    product = qcplan.Product("Fan", "A", "", [look, qcplan.Characteristic("Life", life)])
    plan = qcplan.plan_for_lot(product, 25)
    text = "Unit,Appearance,Life (h),Life result / 1,minor,, / 2-5:#,OK,, / 6,,1000,running"
    assert lot_outcome(text, plan) == "accept 1/5 0/1"
    verdict = qcplan.judge_lot(plan, file(text))
    assert [unit.serial for unit in verdict.characteristics[0].judgement.failed_units] == ["1"]


def test_an_answer_is_asked_for_once_for_each_set_of_headings():
    first = file("Unit,Thread,Bin / 1,x,7 / 2-5:#,OK,1")
    _, answers = read_with_answers(first, bush(), failed_value="x", ignore_column="Bin", lot="L1")
    assert answers.options == (("failed_value", "x"), ("ignore_column", "Bin"))
    assert "These marks mean that a unit failed: x." in answers.sentences()
    later = file("UNIT,Thread,Bin / 1-2:#,x,3 / 3-5:#,OK,1")
    results, used = read_with_answers(later, bush(), [answers])
    assert (results.characteristics["Thread"].data.failures, used.options) == (2, answers.options)
    assert "earlier file" in results.warnings[0]
    for other in (
        "Unit,Thread,Bin,Date / 1-5:#,x,3,2026-03-02",
        "Unit,Thread,Bin / 1,o,1 / 2-5:#,OK,1",
    ):
        with pytest.raises(qcplan.AmbiguousData):
            read_with_answers(file(other), bush(), [answers])


def test_a_new_answer_adds_to_the_stored_ones_or_replaces_them():
    text = file("Unit,Thread / 1,x / 2,o / 3-5:#,OK")
    _, answers = read_with_answers(text, bush(), failed_value="x,o")
    results, used = read_with_answers(text, bush(), [answers], passed_value="o")
    assert results.characteristics["Thread"].data.failures == 1
    assert used.options == (("failed_value", "x"), ("passed_value", "o"))
    assert read_with_answers(file(WIDE), bush(), [answers])[1] is None


@pytest.mark.parametrize("name", ["Runout", "Position", "Date code", "Temperature"])
def test_a_lone_column_that_is_headed_by_the_characteristic(name):
    only = qcplan.Characteristic(name, {"aql": "2.5%"}, specification="max 0.05 mm")
    lot_plan = qcplan.plan_for_lot(qcplan.Product("Shaft", "A", "", [only]), 25)
    text, own = f"{name} / 1-5:0.0#", lot_plan.characteristics[0].plan
    assert lot_outcome(text, lot_plan) == "accept 0/5"
    assert qcplan.judge(own, qcplan.read_results(file(text), own)).verdict == "accept"


def test_an_answer_that_is_a_comma_is_kept():
    text = file("Unit;Diameter / 1-5:#;10,00#")
    assert read_with_answers(text, bush(), decimal=",")[1].options == (("decimal", ","),)


def test_a_listed_unit_with_no_result_at_all_is_not_passed_over():
    text = "Unit,Thread,Diameter,Pull force / 1,,, / 2-6:#,OK,10.0#, / 7-9:#,,,8# / 10,,,85"
    assert "not tested on line 2" in lot_outcome(text)


def test_an_unknown_heading_gets_the_names_of_the_plan():
    assert "'Thread', 'Diameter', 'Pull force'." in lot_outcome("Unit,Visual / 1-5:#,OK")


def test_a_unit_may_be_spelt_without_its_symbol():
    alike = {"mOhm": "mΩ", "kohms": "kΩ", "Ohm": "Ω", "um": "µm", "uF": "µF", "deg C": "°C"}
    assert all(same_measure(*pair) for pair in alike.items())
    assert not any(same_measure(unit, "mΩ") for unit in ("MOhm", "Ohm", "kOhm"))
