"""Files of results as entries: the form, later files, and the answers that are asked for once."""

import openpyxl
import pytest
from pypdf import PdfReader

from harness import as_json, qcplan, refusal
from inspection.lots.lot_tools import record, start


def counts(found):
    return [
        (each["verdict"], each["tested"], each["failures"]) for each in found["characteristics"]
    ]


@pytest.fixture
def saved(tmp_path):
    def save(heading, rows):
        (tmp_path / "bench.csv").write_text("\n".join([heading, *rows, ""]), "utf-8")
        return "--data bench.csv"

    return save


def test_the_form_reads_back_for_its_own_inspection_alone(store):
    store("Nut")
    started = start("Nut", 1, "--cartons 12 --form form.xlsx")
    book = openpyxl.load_workbook("form.xlsx")
    rows = [row for row in book.active.iter_rows() if str(row[1].value).startswith("carton")]
    places = [f"carton {each['carton']}, no. {each['position']}" for each in started["positions"]]
    assert [row[1].value for row in rows] == places
    at = next(c.column - 1 for row in book.active.iter_rows() for c in row if c.value == "Thread")
    for row in rows:
        row[at].value = "NOK" if row is rows[4] else "OK"
    book.save("form.xlsx")
    assert counts(record(1, "--data form.xlsx")) == [("accept", 80, 1)]
    as_json("inspect close 1 --disposition return")
    start("Nut", 1)
    assert "inspection" in refusal("inspect record 2 --data form.xlsx")


def test_a_later_file_must_hold_the_earlier_one(store, saved):
    store("Bush")
    start("Bush")
    heading = "Serial,Thread,Diameter (mm)"
    rows = [f"S{unit},{'NOK' if unit == 3 else 'OK'},10.0{unit % 7}" for unit in range(1, 81)]
    assert counts(record(1, saved(heading, rows[:40]))) == [
        ("continue", 40, 1),
        ("continue", 40, 0),
    ]
    for wrong, cause in (
        ([each.replace("NOK", "OK") for each in rows], "1 are recorded"),
        ([*rows[2:3], *rows[40:]], "Unit S1 is recorded"),
        ([each.replace("10.06", "10.05") for each in rows], "reading 10.06"),
    ):
        assert cause in qcplan(f"inspect record 1 {saved(heading, wrong)}").text
    assert counts(record(1, saved(heading, rows))) == [("accept", 80, 1), ("accept", 80, 0)]
    assert counts(as_json("inspect void 1 --entry 2 --why x"))[0] == ("continue", 40, 1)


def test_a_file_of_another_lot_is_refused(store, saved):
    store("Nut")
    start("Nut", "0041")
    assert qcplan(f"inspect record 1 {saved('Lot,Thread', ['42,OK'] * 80)}").code == 2
    assert record(1, saved("Lot,Thread", ["41,OK"] * 80))["verdict"] == "accept"


def test_a_question_is_asked_once_and_its_answer_is_on_the_report(store, saved, tmp_path):
    store("Nut")
    data = saved("Unit,Thread,Kennz", [f"{unit},OK,{'QZ'[unit == 5]}" for unit in range(1, 81)])
    for lot in (1, 2, 3):
        start("Nut", lot)
    assert "--ignore-column" in qcplan(f"inspect record 1 {data}").text
    assert record(1, f"{data} --ignore-column Kennz")["verdict"] == "accept"
    assert record(2, data)["verdict"] == "accept"
    as_json("inspect show 2 --html report.html")
    assert "hold no result: Kennz" in (tmp_path / "report.html").read_text("utf-8")
    as_json("inspect void 1 --entry 1 --why 'That was a result'")
    assert "--ignore-column" in qcplan(f"inspect record 3 {data}").text


@pytest.mark.parametrize("is_one_file", [True, False])
def test_the_samples_of_a_double_plan_come_in_one_file_or_two(store, saved, is_one_file):
    store("Panel")
    start("Panel")
    first, second = (["NOK"] * bad + ["OK"] * (50 - bad) for bad in (6, 3))
    assert counts(record(1, saved("Paint", first))) == [("continue", 50, 6)]
    if is_one_file:
        data = saved("Stage,Paint", [*(f"1,{x}" for x in first), *(f"2,{x}" for x in second)])
    else:
        assert "--sample 2" in qcplan(f"inspect record 1 {saved('Paint', second)}").text
        data = "--data bench.csv --sample 2"
    assert counts(record(1, data)) == [("reject", 100, 9)]


def test_a_life_test_is_followed_through_its_read_outs(store, saved):
    store("Relay")
    start("Relay")

    def at(hours):
        rows = ["R0,100,failed", *(f"R{unit},{hours},running" for unit in range(1, 38))]
        return f"--characteristic Life {saved('Serial,Hours,Status', rows)}"

    assert record(1, at(336))["characteristics"][0]["ends_at"]
    assert "336 is recorded" in qcplan(f"inspect record 1 {at(168)}").text
    assert counts(record(1, at(504))) == [("accept", 38, 1)]
    assert "R0 Life 100 hours" in qcplan("inspect show 1").text


def test_the_counts_of_classes_are_stored_from_a_file(store, saved):
    store("Cap")
    start("Cap")
    data = saved("Class,Inspected,Defective", ["major,80,1", "minor,40,2"])
    assert record(1, f"--characteristic Look {data}")["verdict"] == "continue"
    assert "2 are recorded" in refusal(
        "inspect record 1 --defects major=1 --defects minor=1 --tested 80"
    )
    qcplan("design --class major=1% --class minor=4% --lot-size 1200 --save plan.json")
    assert qcplan(f"judge plan.json {data} --lot 9 --log lots.db").code == 4
    for number in (1, 2):
        (look,) = as_json(f"inspect show {number} --html {number}.html")["characteristics"]
        assert [(each["tested"], each["failures"]) for each in look["classes"]] == [
            (80, 1),
            (40, 2),
        ]


def repeats(found):
    return [text.split(".")[0] for text in found["warnings"] if "same file" in text]


def test_the_readings_of_another_lot_get_a_warning(store, saved):
    store("Bush")
    data = saved("Diameter (mm)", [f"10.0{unit % 7}" for unit in range(80)])
    for lot in ("A", "B", "C"):
        start("Bush", lot)
    assert repeats(record(1, data)) == repeats(record(1, data)) == []
    told = ["The same file was recorded before for lot A, in inspection 1"]
    assert repeats(record(2, data)) == repeats(as_json("inspect show 2")) == told
    qcplan("design --lower-limit 9.9 --upper-limit 10.1 --aql 1% --lot-size 1200 --save plan.json")
    assert repeats(as_json(f"judge plan.json {data} --lot D --log lots.db")) == told
    for number, entry in ((1, 1), (1, 2), (2, 1), (4, 4)):
        as_json(f"inspect void {number} --entry {entry} --why 'Wrong lot'")
    assert repeats(record(3, data)) == []


@pytest.mark.parametrize(
    ("product", "heading", "rows", "warned"),
    [
        ("Nut", "Thread", ["OK"] * 80, 0),
        ("Relay", "Hours,Status", ["504,running"] * 38, 0),
        ("Relay", "Hours,Status", ["131,failed", *["504,running"] * 37], 1),
        ("Hook", "Lot,Pull (N)", [f"{lot},{60 + lot + k}" for lot in (1, 2) for k in range(5)], 0),
    ],
)
def test_only_a_file_that_cannot_fit_two_lots_is_queried(
    store, saved, product, heading, rows, warned
):
    store(product)
    for lot in (1, 2):
        name = start(product, lot)["characteristics"][0]["name"]
        found = record(lot, f"--characteristic {name} {saved(heading, rows)}")
    assert len(repeats(found)) == warned


@pytest.mark.parametrize("limits", ["", 'specification = "10 ±0.1 mm"'])
def test_a_form_may_hold_the_second_sample_alone(store, limits):
    store("Panel", change=("kind", f"{limits}\nkind"))
    start("Panel", 1, "--form form.xlsx")
    good, bad = (10.01, 10.2) if limits else ("pass", "fail")

    def form(name, first_row, failures):
        book = openpyxl.load_workbook("form.xlsx")
        for unit in range(50):
            book.active.cell(first_row + unit, 4).value = bad if unit < failures else good
        book.save(name)
        return f"--data {name}"

    second = form("second.xlsx", 58, 3)
    assert "first sample" in refusal(f"inspect record 1 {second}")
    assert counts(record(1, form("first.xlsx", 8, 6))) == [("continue", 50, 6)]
    assert counts(record(1, second)) == [("reject", 100, 9)]
    qcplan("design product.toml --lot-size 1200 --save plan.json")
    assert qcplan(f"judge plan.json {second}").code in ((2,) if limits else (2, 4))


def test_a_long_name_does_not_break_a_heading_of_the_report(store):
    store("Bush", change=("Diameter", "Diameter at the flange after plating " * 4))
    name = start("Bush")["characteristics"][1]["name"]
    record(1, f"--characteristic '{name}' --measurement 11")
    as_json("inspect show 1 --pdf report.pdf")
    text = PdfReader("report.pdf").pages[0].extract_text()
    assert "Unit Characteristic Found" in " ".join(text.split())
