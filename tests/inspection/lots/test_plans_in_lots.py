"""What each kind of plan promises on its own must hold in a recorded inspection too."""

import openpyxl
import pytest

from harness import as_json, qcplan, refusal
from inspection.lots.lot_tools import record, start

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
