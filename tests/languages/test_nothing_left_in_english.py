"""All that an inspector reads passes through the catalogue, and keeps its source until then."""

import openpyxl
import pytest

import qcplan
from languages.language_tools import INPUTS, Reading, english_in, html_of, product
from web.bench_tools import fill, receive

START = {"product": "泵", "supplier": "厂", "lot_size": 1200, "cartons": 12, "by": "王"}
RESULTS = {
    "counted": {"failures": 9, "tested": 80, "defect": "裂"},
    "double": {"failures": 1, "tested": 50},
    "classes": {"defects": {"甲": 0, "乙": 1}, "tested": 80},
    "defects": {"failures": 1, "tested": 5},
    "sequential": {"failures": 0, "tested": 2},
    "limits": {"measurements": [1, 2, 10.2, 3, 4]},
    "variables": {"measurements": [4, 5, 5.5, 6, 5, 4.5, 5.2]},
    "life": {"failures": 0, "tested": 2, "elapsed": 1200},
    "mtbf": {"failures": 1, "total_time": 1200},
}


def left_in(page, *but):
    return [text for text in english_in(Reading(page).own) if not any(each in text for each in but)]


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    """Two rejected lots tighten the third, which is under way."""
    qcplan.add_product(product(), path := tmp_path_factory.mktemp("log") / "lots.db", by="王")
    for lot in "123":
        number = qcplan.start_inspection(path, lot=lot, **START).number
        for at, kind in enumerate(INPUTS, 1):
            if kind in RESULTS and (lot == "2" or (kind == "counted") == (lot == "1")):
                qcplan.record_results(
                    path, number, characteristic=f"项{at}", by="王", **RESULTS[kind]
                )
    qcplan.make_void(path, 2, entry=2, why="错", by="王")
    qcplan.close_inspection(path, 2, "sort", accepted=1100, by="王")
    return path


def test_the_documents_of_a_stored_inspection(log, pseudo):
    left = set()
    for number in (2, 3):
        lot = qcplan.read_inspection(log, number)
        for document in (lot, lot.sheet):
            left |= {*left_in(html_of(document, pseudo), *lot.plan.all_warnings)}
    assert sorted(left) == []


def test_the_form(log, pseudo, tmp_path):
    qcplan.write_form(qcplan.read_inspection(log, 3), tmp_path / "form.xlsx", language=pseudo)
    cells = {
        cell for row in openpyxl.load_workbook(tmp_path / "form.xlsx").active.values for cell in row
    }
    left = english_in(cell for cell in cells if isinstance(cell, str))
    # The reader needs the stamp, a heading's unit and the English word of each choice.
    assert [t for t in left if not any(s in t for s in ("qcplan form", "(hours)", " = "))] == []


@pytest.mark.parametrize("kind", INPUTS)
def test_the_sheet_and_the_certificate_of_a_single_check(kind, pseudo):
    plan = qcplan.plan_for_lot(product(kind), 1200).characteristics[0].plan
    results = {
        "classes": {"results": {"甲": 1, "乙": 0}},
        "group": {"results": [0] * (plan.groups or 0)},
        "limits": {"results": [1, 2, 10.2, 3, 4]},
        "variables": {"results": [4 + at / 10 for at in range(plan.n or 0)]},
        "sequential": {"results": 0, "tested": 2},
        "mtbf": {"results": 1, "total_time": 5000},
    }
    verdict = qcplan.judge(plan, **results.get(kind, {"results": 0}))
    left = {text for each in (plan, verdict) for text in left_in(html_of(each, pseudo))}
    assert [text for text in left if not any(w[:40] in text for w in plan.warnings)] == []


def test_the_page_from_receiving_a_lot_to_closing_it(log, pseudo, browser):
    client = browser(log, pseudo)
    addresses = ["/", "/lots", "/sign-in", *(f"/inspections/{n}" for n in (1, 2, 3))]
    addresses += [f"/inspections/3?check={at}&way=units" for at in range(1, len(INPUTS) + 1)]
    pages = [*map(client.get, addresses)]
    pages.append(receive(client, product="泵", supplier="厂", lot_size="多", by="王"))
    counts = client.get("/inspections/3?check=1")
    pages += (fill(client, counts, tested=n, failures="5") for n in ("", "0.5", "4", "9000"))
    warnings = qcplan.read_inspection(log, 3).plan.all_warnings
    assert sorted({text for page in pages for text in left_in(page.text, *warnings)}) == []
