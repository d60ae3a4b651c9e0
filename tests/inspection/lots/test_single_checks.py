"""A row from `judge --log` is an inspection of a single check."""

import csv
import json
import shutil

import pytest

import qcplan as api
from harness import DATA, as_json, qcplan, refusal
from inspection.lots.lot_tools import levels, start

SERIES = "--product Nut --supplier Acme"


@pytest.fixture
def judge(store):
    qcplan("design --aql 2.5% --lot-size 1200 --save visual.json")
    qcplan("design --aql 1% --lot-size 1200 --save gauge.json")
    return lambda line: json.loads(qcplan(f"judge {line} {SERIES} --log lots.db --json").out)


def due():
    return [each["inspection"] for each in as_json("lots")["inspections_due"]]


@pytest.mark.parametrize("names", [("", ""), ("--characteristic Bore", "--characteristic Look")])
def test_different_checks_are_no_resubmissions_and_all_must_pass(judge, names):
    for lot in (1, 2):
        judge(f"gauge.json --failures 0 --lot {lot} {names[0]}")
        assert judge(f"visual.json --failures 9 --lot {lot} {names[1]}")["submission"] == "first"
    assert "0 of 2 lots passed" in qcplan("lots").text
    assert due() == ["tightened"]
    assert as_json(f"design --aql 2.5% --lot-size 1200 --log lots.db {SERIES}")["c"] == 3
    assert "inspection 2 has rejected" in refusal("inspect close 1 --disposition release")
    qcplan("design --aql 2.5% --lot-size 1100 --inspection tightened --save visual.json")
    assert judge(f"visual.json --failures 0 --lot 01 {names[1]}")["submission"] == "resubmission"
    assert as_json("inspect close 1 --disposition release")["disposition"] == "release"


def test_a_lot_counts_once_in_switching_however_many_unnamed_checks_it_fails(judge):
    judge("gauge.json --failures 9 --lot 1")
    assert judge("visual.json --failures 9 --lot 1")["next_inspection"] == "normal"
    assert "does not pass" in judge("gauge.json --failures 0 --lot 1")["warnings"][-1]


def test_a_continuation_cannot_forget_failures(judge):
    qcplan("design --aql 4% --lot-size 1200 --kind double --save double.json")
    assert judge("double.json --failures 6 --lot 1")["verdict"] == "continue"
    message = refusal(f"judge double.json --failures 3 --lot 1 {SERIES} --log lots.db")
    assert ("NOT logged" in message, "--void 1" in message) == (True, True)
    assert judge("double.json --failures 6 --failures 3 --lot 1")["submission"] == "continuation"
    assert [(i["number"], i["verdict"]) for i in as_json("lots")["inspections"]] == [(1, "reject")]
    assert [entry["entry"] for entry in as_json("inspect show 2")["entries"]] == [1, 2]


def test_a_void_row_counts_for_nothing_and_its_correction_is_no_resubmission(judge):
    for line in ("9 --lot 1", "11 --lot 2", "1 --lot 2"):
        judge(f"visual.json --failures {line}")
    assert due() == ["tightened"]
    listed = as_json("lots --void 2 --why 'Typed 11 for 1'")
    assert [(row["void"], row["submission"]) for row in listed["lots"][1:]] == [
        (True, "first"),
        (False, "first"),
    ]
    assert (due(), listed["summary"]["accepted_first_time"]) == (["normal"], 1)
    assert api.verify_log("lots.db").intact


def test_a_stored_product_carries_on_the_history_of_single_checks(judge, store):
    for lot in (1, 2):
        judge(f"visual.json --failures 9 --lot {lot}")
    store("Nut")
    started = start("Nut", 2)
    assert (started["number"], started["submission"], levels(started)) == (3, 2, ["tightened"])
    line = f"judge visual.json --failures 0 --lot 2 --characteristic thread {SERIES} --log lots.db"
    assert "already open, as inspection 3" in refusal(line)


def test_python_gets_the_warnings_of_the_command(judge):
    for lot in (1, 2):
        judge(f"visual.json --failures 9 --lot {lot}")
    shutil.copy("lots.db", "python.db")
    plan = api.load_plan("visual.json").labelled(product="Nut", supplier="Acme", lot="2")
    row = api.log_verdict(api.judge(plan, 0), "python.db")
    told = judge("visual.json --failures 0 --lot 2")["warnings"]
    assert [text.replace("`log`", "--log") for text in row.warnings] == told
    assert ("was due tightened inspection" in told[0], "resubmission" in told[1]) == (True, True)


def test_counts_from_different_samples_are_never_added(judge, tmp_path):
    qcplan("design --class critical=0.010% --class minor=4% --lot-size 1200 --save classes.json")
    judge("classes.json --defects critical=0 --defects minor=10 --lot 1")
    shown = qcplan("lots --csv lots.csv").text
    assert ("1,200 0" in shown, "80 10" in shown, "1,200 10" in shown) == (True, True, False)
    rows = csv.DictReader((tmp_path / "lots.csv").read_text("utf-8").splitlines())
    assert [(row["defect_class"], row["tested"], row["failures"]) for row in rows] == [
        ("critical", "1200", "0"),
        ("minor", "80", "10"),
    ]


def test_a_version_1_log_is_counted_rightly_and_copied_aside_before_a_write(judge, tmp_path):
    old = (DATA / "logs" / "version-1-switching.db").read_bytes()
    (tmp_path / "lots.db").write_bytes(old)
    before, two = as_json("lots"), as_json("lots --product 'Two checks'")
    assert {row["submission"] for row in two["lots"]} == {"first"}
    assert (two["summary"]["lots"], two["summary"]["accepted_first_time"]) == (2, 0)
    assert two["inspections_due"][0]["inspection"] == "tightened"
    assert "no stored product" in refusal("inspect start --lot 1 --lot-size 9", *SERIES.split())
    assert [path.read_bytes() for path in tmp_path.glob("*.db")] == [old]
    judge("visual.json --failures 0 --lot 1")
    assert (tmp_path / "lots-version-1.db").read_bytes() == old
    assert as_json("lots")["lots"][:-1] == before["lots"]
    assert as_json("lots --verify")["version_1_row_count"] == len(before["lots"])


def test_names_that_version_1_kept_apart_are_one(judge, tmp_path):
    shutil.copy(DATA / "logs" / "version-1-names.db", tmp_path / "lots.db")
    # Release d4e765e logged 0041 of Acme rejected, 41 of Acme accepted, and 42 of "Acme." rejected.
    listed = as_json("lots --supplier acme")
    assert [row["submission"] for row in listed["lots"]] == ["first", "resubmission", "first"]
    assert as_json(f"design --aql 2.5% --lot-size 1200 --log lots.db {SERIES}")["c"] == 3
    assert judge("visual.json --failures 0 --lot 042")["submission"] == "resubmission"


def test_the_csv_keeps_the_verdict_of_the_whole_plan(judge, store, tmp_path):
    # The last release wrote "reject" for this judgement. Code letter J rejects at 3 majors.
    qcplan("design --class major=1% --class minor=4% --lot-size 1200 --save classes.json")
    judge("classes.json --defects major=5 --defects minor=1 --lot 1")
    store("Bush")
    start("Bush")
    qcplan("inspect record 2 --characteristic Thread --failures 0 --tested 80")
    qcplan("lots --csv lots.csv")
    rows = csv.DictReader((tmp_path / "lots.csv").read_text("utf-8").splitlines())
    assert [(r["verdict"], r["characteristic_verdict"], r["class_verdict"]) for r in rows] == [
        ("reject", "reject", "reject"),
        ("reject", "reject", "accept"),
        ("continue", "accept", ""),
        ("continue", "continue", ""),
    ]


def test_a_check_that_was_closed_undecided_counts_when_it_is_decided(judge):
    for lot in (1, 2):
        judge(f"visual.json --failures 1 --tested 20 --lot {lot}")
        as_json(f"inspect close {2 * lot - 1} --disposition return")
        judge(f"visual.json --failures 9 --lot {lot}")
    assert due() == ["tightened"]


def test_a_products_plan_is_not_logged_as_a_single_check(store, tmp_path):
    store("Bush")
    qcplan("design product.toml --lot-size 1200 --save plan.json")
    told = refusal("judge plan.json --characteristic Thread --failures 0 --lot 1 --log other.db")
    assert "qcplan inspect start" in told
    assert not (tmp_path / "other.db").exists()
