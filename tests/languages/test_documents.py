"""Sheets, forms and reports in the shipped languages."""

import io
import re
from dataclasses import replace
from functools import partial

import openpyxl
import pytest
from pypdf import PdfReader

import qcplan
from catalogues import CODES
from harness import needs_pango
from languages.language_tools import html_of, product, text_of
from qcplan.reading.results import form
from qcplan.reporting.charts.canvas import render

PLAN = qcplan.design(qcplan.AttributeTest(rql=0.10), n=1200, c=2)
RULE = "Inspect 1,200 units. Accept the lot if at most 2 are defective."
every_language = pytest.mark.parametrize("code", CODES)


@every_language
def test_the_rule_and_the_verdict_also_stand_in_english(code):
    own, english = text_of(qcplan.judge(PLAN, 3), code)
    assert "REJECTED 3 of 1,200 units failed." in english
    assert RULE in english
    assert "1 200" in own
    assert "1,200" not in own
    assert "REJECTED" not in own
    assert "This text is model-translated from English" in own


def test_a_sheet_has_the_rule_and_its_evidence_in_english():
    own, english = text_of(PLAN, "ar")
    assert english.startswith(RULE)
    assert "Evidence for this plan" in english
    assert "Consumer's risk" not in own
    assert '<html lang="ar" dir="rtl">' in html_of(qcplan.judge(PLAN, 3), "ar")


def test_a_certificate_is_the_same_one_in_any_language(tmp_path):
    verdict, path = qcplan.judge(PLAN.labelled(lot="7"), 3), tmp_path / "certificate.html"
    assert [qcplan.write_html(verdict, path, language=code) for code in ("en", "zh")] == [(), ()]


def test_a_report_for_the_engineer_says_that_it_stays_in_english():
    plan, stream = qcplan.inspection_plan(product("counted")), io.BytesIO()
    (warning,) = qcplan.write_html(plan, stream, language="de")
    assert "it is in English" in warning
    assert b'<html lang="en">' in stream.getvalue()


def test_a_stored_verdict_is_translated_and_not_judged_again(tmp_path, monkeypatch):
    qcplan.add_product(product("counted"), log := tmp_path / "lots.db", by="王")
    qcplan.start_inspection(log, product="泵", supplier="厂", lot="1", lot_size=1200, by="王")
    qcplan.record_results(log, 1, failures=7, tested=80, by="王")
    monkeypatch.setattr("qcplan.planning.kinds.counted.CountedPlan.decide", None)
    own, english = text_of(qcplan.read_inspection(log, 1), "es")
    assert "7 of 80 units are defective." in english
    assert re.search(r"7 de (las )?80 unidades", own)


def test_the_cautions_about_a_file_are_translated_from_a_stored_lot(tmp_path):
    qcplan.add_product(product("counted"), log := tmp_path / "lots.db", by="王")
    qcplan.start_inspection(log, product="泵", supplier="厂", lot="1", lot_size=1200, by="王")
    units = "".join(f"{serial},pass\n" for serial in range(1, 81))
    (path := tmp_path / "results.csv").write_text(f"Serial,Result\n{units}81,\n82,\n", "utf-8")
    qcplan.record_results(log, 1, data=path, by="王")
    stored = qcplan.read_inspection(log, 1)
    german, _english = text_of(stored, "de")
    assert "Nothing is filled in on lines 82 to 83" in " ".join(stored.warnings)
    assert "In Zeilen 82 bis 83 ist nichts eingetragen." in german
    assert "Nothing is filled in" not in german


@every_language
def test_a_translated_form_is_read_back_with_no_question(code, tmp_path):
    made = product("counted", "limits", "life")
    named = (replace(each, name=f"Check {each.name} A") for each in made.characteristics)
    plan = qcplan.plan_for_lot(replace(made, characteristics=tuple(named)), 1200)
    qcplan.write_form(plan, path := tmp_path / "form.xlsx", language=code)
    sheet = (book := openpyxl.load_workbook(path)).active
    assert bool(sheet.sheet_view.rightToLeft) == (code == "ar")
    lists = (each for each in sheet.data_validations.dataValidation if each.type == "list")
    checks, lives = (each.formula1.strip('"').split(",") for each in lists)
    entries = [(checks[1], checks[0]), (10.2, 5), (900, 1500), (lives[1], lives[0])]
    for at, (column, (first, rest)) in enumerate(
        zip(form.form_columns(plan), entries, strict=True)
    ):
        for place in column.places:
            value = first if place == column.places.start else rest
            sheet.cell(form.FIRST_UNIT_ROW + place, form.FIRST_RESULT_COLUMN + at + 1, value)
    book.save(path)
    verdict = qcplan.judge_lot(plan, path)
    assert [each.failures for each in verdict.characteristics] == [1, 1, 1]
    assert set(verdict.warnings) == set(plan.all_warnings)


@needs_pango
@pytest.mark.parametrize("code", ["ar", "zh"])
def test_a_pdf_has_every_letter_and_keeps_limits_in_their_order(code):
    plan, stream = qcplan.plan_for_lot(product("limits"), 1200), io.BytesIO()
    verdict = qcplan.judge_lot(plan, {"项1": [1, 2, -0.6, 3, 4]})
    assert qcplan.write_pdf(verdict, stream, language=code) == ()
    # This mode gives the letters in the order in which they are drawn, from the left.
    text = PdfReader(stream).pages[0].extract_text(extraction_mode="layout")
    drawn = re.sub(r"[\s\u200e\u200f]", "", text)
    assert "-0.5\N{EN DASH}10.1mm" in drawn
    assert "-0.6" in drawn
    assert "1200" in drawn
    assert "0.5-" not in drawn
    assert "0.6-" not in drawn


def test_an_arabic_name_in_a_chart_is_drawn_as_shaped_outlines():
    def draw(figure, names):
        axes = figure.subplots()
        for name in names:
            axes.plot([0, 1], label=name)
        axes.legend()

    chart = render(partial(draw, names=["شركة النور", "Acme"]), "svg", live_text=True).decode()
    texts = re.findall(r"<text[^>]*>([^<]*)", chart)
    assert "Acme" in texts
    assert "شركة النور" not in texts
