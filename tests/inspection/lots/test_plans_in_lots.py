"""What each kind of plan promises on its own must hold in a recorded inspection too."""

import sqlite3
from contextlib import closing

import openpyxl
import pytest
from scipy.optimize import brentq
from scipy.stats import binom

from harness import as_json, qcplan, refusal
from inspection.lots.lot_tools import fail_threads, record, start

# MIL-STD-105E, letter J, double: 1% takes 50 + 50 units, and one defective calls for the second.
DOUBLE = ('major = "1%", minor = "4%" }', 'critical = 0, major = "1%" }\nkind = "double"')
UNDECIDED = "--defects critical=0 --defects major=1"


def fill(path, column, value, units):
    book = openpyxl.load_workbook(path)
    for unit in units:
        book.active.cell(7 + unit, 3 + column, value)
    book.save(path)


@pytest.mark.parametrize(("critical", "verdict"), [(0, "accept"), (1, "reject")])
def test_a_critical_defect_in_the_second_sample_rejects_the_lot(store, critical, verdict):
    store("Cap", change=DOUBLE)
    start("Cap")
    assert record(1, f"{UNDECIDED} --tested 50")["verdict"] == "continue"
    second = f"--defects critical={critical} --defects major=0"
    assert record(1, f"{second} --tested 50 --sample 2")["verdict"] == verdict
    assert qcplan("inspect close 1 --disposition release").code == 2 * critical
    as_json(
        "design --class critical=0 --class major=1% --kind double --lot-size 1200 --save p.json"
    )
    assert as_json(f"judge p.json {UNDECIDED} {second}", code=3 * critical)["verdict"] == verdict


def test_a_critical_defect_counts_in_a_second_sample_that_was_not_needed(store):
    store("Cap", change=DOUBLE)
    start("Cap")
    counts = "--defects critical=0 --defects major=0 --defects critical=1 --defects major=0"
    assert record(1, f"{counts} --tested 100")["verdict"] == "reject"


def test_the_form_is_read_when_its_characteristic_is_named(store):
    store("Bush")
    start("Bush", more="--form form.xlsx")
    fill("form.xlsx", 1, "pass", range(1, 81))
    found = record(1, "--data form.xlsx --characteristic thread")["characteristics"]
    assert [each["verdict"] for each in found] == ["accept", "continue"]
    fill("form.xlsx", 2, 10.2, range(1, 81))
    message = refusal("inspect record 1 --data form.xlsx --characteristic Thread")
    assert "The file has results for Diameter. Leave out --characteristic" in message


def test_results_under_another_characteristics_heading_prove_nothing(store, tmp_path):
    store("Bush", change=('specification = "10 ±0.1 mm"', ""))
    start("Bush")
    (tmp_path / "thread.csv").write_text("Thread\n" + "pass\n" * 80)
    message = refusal("inspect record 1 --data thread.csv --characteristic Diameter")
    assert "The file has results for Thread." in message
    assert record(1, "--data thread.csv --characteristic Thread")["entry"] == 1


@pytest.mark.parametrize(
    ("requirement", "options"),
    [
        ("--mtbf 2000", "--failures K and --total-time T"),
        ("--kind variables --lower-limit 1 --aql 1% --rql 9%", "--mean M and --sd S"),
    ],
)
def test_a_refusal_names_the_options_that_the_plan_takes(store, requirement, options):
    as_json(f"design {requirement} --save plan.json")
    assert options in refusal("judge plan.json --elapsed 5")


@pytest.mark.parametrize(("requirement", "code"), [("--mtbf 2000", 2), ("--aql 2.5%", 0)])
def test_only_the_same_check_makes_up_for_a_rejection_with_no_name(store, requirement, code):
    store("Nut")
    size, more = ("", "--total-time 100") if code else ("--lot-size 900", "")
    as_json(f"design {requirement} {size} --product Nut --supplier Acme --save plan.json")
    as_json(f"judge plan.json --failures 9 {more} --lot 1 --log lots.db", code=3)
    assert start("Nut")["submission"] == (1 if code else 2)
    assert record(2, "--failures 0 --tested 80")["verdict"] == "accept"
    assert qcplan("inspect close 2 --disposition release").code == code


def test_a_resubmissions_risk_is_for_one_lot_under_both_plans(store):
    store("Nut")
    fail_threads("Nut", 1, 2)
    again = start("Nut", 1)
    # The first try accepted 5 in 80. This one is tightened, and accepts 3.
    bad = brentq(lambda p: binom.cdf(3, 80, p) - 0.1, 0, 1)
    assert again["risk_of_any_try"] == pytest.approx(1 - 0.9 * binom.sf(5, 80, bad))


def test_a_resubmission_names_the_rejection_that_its_revision_no_longer_checks(store):
    store("Bush")
    fail_threads("Bush", 1)
    store("Bush", "B", change=('"Thread"\n        aql = "2.5%"', '"Burrs"\naql = "4%"'))
    assert "rejected this lot for Thread" in " ".join(start("Bush", 1)["warnings"])


def test_a_lot_is_not_released_once_its_other_check_was_removed_from_the_log(store):
    store("Nut")
    as_json("design --aql 1% --lot-size 1200 --product Nut --supplier Acme --save plan.json")
    as_json("judge plan.json --failures 9 --characteristic Burrs --lot 1 --log lots.db", code=3)
    record(start("Nut")["number"], "--failures 0 --tested 80")
    with closing(sqlite3.connect("lots.db")) as database, database:
        triggers = "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        for (name,) in database.execute(triggers).fetchall():
            database.execute(f"DROP TRIGGER {name}")
        database.execute("DELETE FROM verdicts")
    assert "was removed" in refusal("inspect close 2 --disposition release")


@pytest.mark.parametrize("serial", ["", "A"])
def test_the_first_sample_cannot_serve_as_the_second(store, tmp_path, serial):
    store("Panel")
    start("Panel")
    rows = [f"{serial}{unit},{'fail' if unit < 5 else 'pass'}" for unit in range(1, 51)]
    (tmp_path / "first.csv").write_text("\n".join(["Serial,Result", *rows]))
    (tmp_path / "copy.csv").write_text("\n".join(["Serial,Result", *rows[::-1]]))
    assert record(1, "--data first.csv")["verdict"] == "continue"
    assert "needs other units" in refusal("inspect record 1 --data first.csv --sample 2")
    # Rows that are only numbered from 1 may be other units. 4 + 4 defectives then accept.
    assert qcplan("inspect record 1 --data copy.csv --sample 2").code == (2 if serial else 0)


@pytest.mark.parametrize("more", ["", "--sample 2"])
def test_a_form_itself_says_which_sample_it_holds(store, more):
    store("Cap", change=DOUBLE)
    start("Cap", more="--form form.xlsx")
    for column in (1, 2):
        fill("form.xlsx", column, "pass", range(1, 51))
    fill("form.xlsx", 2, "fail", [7])
    record(1, "--data form.xlsx")
    (found,) = record(1, f"--data form.xlsx {more}")["characteristics"]
    assert (found["verdict"], found["tested"], found["failures"]) == ("continue", 50, 1)


@pytest.mark.parametrize("product", ["Nut", "Cap"])
def test_a_unit_that_failed_cannot_pass_in_a_later_file(store, product):
    store(product)
    start(product, more="--form form.xlsx")
    fill("form.xlsx", 1, "pass", range(1, 41))
    fill("form.xlsx", 1, "fail", [3])
    record(1, "--data form.xlsx")
    fill("form.xlsx", 1, "fail", [4])
    fill("form.xlsx", 1, "pass", [3])
    assert "Unit 3 is recorded as failed" in refusal("inspect record 1 --data form.xlsx")
    fill("form.xlsx", 1, "fail", [3])
    assert record(1, "--data form.xlsx")["characteristics"][0]["failures"] == 2


def test_a_reading_does_not_take_the_number_of_a_unit_on_the_form(store):
    store("Bush")
    start("Bush", more="--form form.xlsx")
    fill("form.xlsx", 2, 10.0, [1, 2, 4])
    record(1, "--data form.xlsx")
    message = refusal("inspect record 1 --characteristic Diameter --measurement 10.5")
    assert "Give the rest in the same way" in message
