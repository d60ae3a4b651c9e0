"""The inspection plan, the sheet for one lot, and the certificate."""

import html
import io
import re
import subprocess
import sys
from functools import cache

import pytest
from pypdf import PdfReader

import qcplan as api
from harness import DATA, as_json, needs_pango
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic

PRODUCTS = DATA / "products"
FORCES = [62.7, 61.6, 61.5, 59.4, 59.7, 63.8, 60.6, 62.7, 62.1, 62.9, 63.0, 64.2, 64.7]
PASSING = {"Thread": 0, "Diameter": [10.0] * 13, "Pull force": FORCES}


@cache
def bush():
    return api.plan_for_lot(api.load_product(PRODUCTS / "bush.toml"), 150)


@cache
def every_kind():
    return page(api.load_plan(PRODUCTS / "every_kind_300.json"))


def page(result, **keywords):
    api.write_html(result, stream := io.StringIO(), **keywords)
    return stream.getvalue()


def text_of(markup):
    body = re.sub(r"(?s)<head>.*</head>", "", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def record(markup, name):
    return next(
        each for each in markup.split("<section") if re.search(rf"Record \d+: {name} ", each)
    )


def boxes(markup):
    lines = re.findall(r'(?s)<div class="boxes[^>]*><pre>(.*?)</pre>', markup)
    return [int(number) for number in " ".join(lines).split()]


def test_the_sheet_has_each_sample_and_rule_and_a_box_for_every_reading():
    markup = page(bush())
    text = text_of(markup)
    for row in (
        "Thread Go and no-go gauge No defect 20 Units 1 to 20 Count the defective units. "
        "Pass at 1 or fewer. Fail at 2 or more.",
        "Diameter Micrometer 10 ±0.1 mm 13 Units 1 to 13 Count the units outside the limits. "
        "Pass at 0. Fail at 1 or more.",
        "Q = (mean - 50) / s",
        "Draw 20 units at random",
        "is rejected 24% of the time",
    ):
        assert row in text
    assert boxes(record(markup, "Diameter")) == [*range(1, 14)]
    assert boxes(record(markup, "Thread")) == [*range(1, 21)]


def test_the_printed_k_gives_the_verdict_that_judge_gives():
    k = float(re.search(r"Pass if Q is ([\d.]+) or more", text_of(page(bush())))[1])
    for q, verdict in ((k, "accept"), (k - 0.0002, "reject")):
        found = api.judge_lot(bush(), {"Pull force": {"mean": 50 + 2 * q, "sd": 2}})
        assert found.characteristics[2].verdict == verdict


def test_a_double_plan_names_the_units_of_its_second_sample():
    """MIL-STD-105E, code letter H, AQL 2.5: 32 and 32 units, with 1 and 4, then 4 and 5."""
    assert (
        "Pass at 1 or fewer. Fail at 4 or more. In between, go on with units 33 to 64. Then pass "
        "if the total is 4 or fewer, and fail if it is 5 or more."
    ) in text_of(every_kind())
    assert boxes(record(every_kind(), "Width")) == [*range(1, 65)]


@pytest.mark.parametrize(
    ("name", "condition"),
    [
        ("Winding life", "Run each unit for 1000 hours. Keep the stress at 150 °C."),
        ("Seal life", "10 times as fast as service"),
        ("Sensor", "50 times as fast as service"),
        ("Controller", "same conditions as in service"),
    ],
)
def test_a_life_test_has_read_outs_and_a_boxed_rule_with_its_stress(name, condition):
    own = record(every_kind(), name)
    assert condition in text_of(re.search(r'<div class="rule">(.*?)</div>', own)[1])
    assert "Read-out" in own


@pytest.mark.parametrize(
    "path", sorted((DATA / "plans" / "format-2").glob("*.json")), ids=lambda p: p.stem
)
def test_every_sort_of_plan_has_a_row_that_never_accepts_the_lot(path):
    plan = api.load_plan(path)
    own = PlannedCharacteristic("Check", "", False, plan)
    lot = LotPlan("P", "A", "", plan.requirement.lot_size or 10**6, (own,))
    rule = str(lot).partition("The checks for a lot")[2].partition("Warning")[0]
    assert re.search(r"[Pp]ass", rule)
    assert not re.search(r"[Aa]ccept|None", rule)


def test_the_certificate_lists_each_unit_to_set_aside():
    readings = [10.0] * 6 + [10.13] + [10.1] * 6
    text = text_of(page(api.judge_lot(bush(), PASSING | {"Diameter": readings, "Thread": 1})))
    assert "REJECTED This characteristic fails: Diameter." in text
    listed = text.partition("Set these units aside")[2].partition("Inspector")[0]
    assert "1 unit, not named Thread Defective" in listed
    assert "7 Diameter 10.13 mm 10 ±0.1 mm" in listed
    assert listed.count("Diameter") == 1
    assert "Pass The measurements are far enough inside the specification." in text


def test_the_certificate_never_adds_the_counts_of_classes():
    look = api.Characteristic("Look", {"classes": {"major": "1%", "minor": "4%"}})
    plan = api.plan_for_lot(api.Product("P", "A", "", [look]), 150)
    text = text_of(page(api.judge_lot(plan, {"Look": {"major": 1, "minor": 2}})))
    assert "Class: major 13 1 FAIL" in text
    assert "Class: minor 20 2 Pass" in text
    assert "2 units, not named Look (minor) Defective" in text


def test_an_undecided_lot_gets_no_certificate():
    text = text_of(page(api.judge_lot(bush(), {"Thread": 0})))
    assert "Interim result" in text
    assert "Lot certificate" not in text
    assert text.count("Not decided There are no results yet.") == 2


def test_a_certificate_is_never_lost(tmp_path):
    path = tmp_path / "c.html"
    api.write_html(api.judge_lot(bush(), PASSING, lot="41"), path)
    with pytest.raises(api.InputError, match="certificate of lot 41"):
        api.write_html(api.judge_lot(bush(), PASSING, lot="42"), path)
    (warning,) = api.write_html(api.judge_lot(bush(), PASSING | {"Thread": 1}, lot="41"), path)
    assert "c-earlier-1.html" in warning


def test_the_inspection_plan_starts_with_its_table_and_names_stay_text():
    name = '<b onclick="x">{{ 7*7 }}&%(x)s'
    own = [api.Characteristic(f"{name}{at}", {"aql": "2.5%"}, method=name) for at in (1, 2)]
    product = api.Product(name, name, name, own)
    lot = api.plan_for_lot(product, 150).labelled(lot=name, supplier=name)
    pages = [page(each) for each in (api.inspection_plan(product), lot, api.judge_lot(lot, {}))]
    for markup in pages:
        assert "<b onclick" not in markup
        assert f"{name}2" in text_of(markup)
    first, _, rest = text_of(pages[0]).partition("Samples, risks and OC curves")
    assert "No. Characteristic Specification Method Sampling rule" in first
    assert "AQL 2.5%. ANSI/ASQ Z1.4, level II." in first
    # 1 - binom.cdf(5, 80, 0.025) is 1.52%, and the two checks together reject 3.02%.
    assert "501 to 1,200 80 Ac 5, Re 6 1.52%" in rest
    assert "501 to 1,200 80 3.02%" in rest
    assert pages[0].count('class="chart"') == 1


def test_a_companys_base_template_applies(tmp_path):
    blocks = (
        "{% block footer %}Form QA-7{% endblock %}{% block style %}h1 { top: 7px }{% endblock %}"
    )
    (tmp_path / "base.html").write_text('{% extends "qcplan/base.html" %}' + blocks, "utf-8")
    markup = page(bush().labelled(lot="41"), templates=tmp_path)
    assert "Bush 20 · Revision A · Lot 41 · Form QA-7" in text_of(markup)
    assert "h1 { top: 7px }" in markup
    assert ".boxes" in markup


@needs_pango
def test_the_sheets_pdf_names_the_lot_on_every_page_and_needs_no_matplotlib(tmp_path):
    path = tmp_path / "sheet.pdf"
    arguments = [
        "design",
        PRODUCTS / "bush.toml",
        "--lot-size",
        "5000",
        "--lot",
        "41",
        "--pdf",
        path,
    ]
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "qcplan", *arguments],
        capture_output=True,
        check=True,
    )
    assert b" weasyprint" in run.stderr
    assert b" matplotlib" not in run.stderr
    pages = [" ".join(each.extract_text().split()) for each in PdfReader(path).pages]
    assert len(pages) > 1
    for number, text in enumerate(pages, 1):
        assert "Bush 20 · Revision A · Lot 41" in text
        assert f"Page {number} of {len(pages)}" in text
    assert (
        as_json("judge --characteristic Thread --failures 11", path, code=3)["verdict"] == "reject"
    )
