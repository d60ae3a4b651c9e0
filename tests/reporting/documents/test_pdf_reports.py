"""Reports, read back from the PDFs themselves."""

import json
import os
import subprocess
import sys
import unicodedata

import pytest
from PIL import Image
from pypdf import PdfReader

from harness import BEARINGS, DATA, as_json, needs_pango, qcplan, refusal

LIFE = "design --dist weibull --shape 2 --life 1000"
FITTED = DATA / "plans" / "format-1-fitted.json"
PLAIN = "design --rql 5%"


@pytest.fixture
def report(tmp_path):
    def report(command, *more, code=0):
        outcome = qcplan(command, *more, "--pdf", tmp_path / "report.pdf")
        assert outcome.code == code, outcome.err
        reader = PdfReader(tmp_path / "report.pdf")
        reader.texts = [" ".join(page.extract_text().split()) for page in reader.pages]
        reader.err = outcome.err
        return reader

    return report


def test_plan_report_has_the_sheet_then_the_evidence(report):
    plan, pdf = json.loads(FITTED.read_text()), report("report", FITTED)
    sheet, evidence = pdf.texts[0], " ".join(pdf.texts[1:])
    for text in (
        plan["id"],
        "Test 19 units for 60 hours.",
        "at most 3 fail",
        "ACCEPT",
        "signature",
    ):
        assert text in sheet
    for text in ("Chance that the lot is accepted", "Probability plot", "What the risks assume"):
        assert text in evidence
    assert plan["command"].replace(" ", "") in evidence.replace(" ", "")
    assert f"Page 2 of {len(pdf.pages)}" in pdf.texts[1]
    assert not any(page.images for page in pdf.pages)
    assert json.loads(pdf.attachments["plan.json"][0])["id"] == plan["id"]
    assert b'pdfaid:part="3"' in pdf.xmp_metadata.stream.get_data()
    assert round(pdf.pages[0].mediabox.width) == 595


@pytest.mark.parametrize(
    ("command", "on_sheet", "in_evidence"),
    [
        (f"{LIFE} --test-time 550 --kind double --c2 2", "Otherwise test 15 more", "ASN"),
        (
            f"{LIFE} --test-time 500 -c 1 --kind group --group-size 5 --group-rule each",
            "12 testers of 5",
            "group",
        ),
        ("design --aql 1% --rql 5% --kind sequential", "Accept from unit", "Accept on or below"),
        ("design --aql 100ppm --rql 200ppm --lot-size 1000000", "123,779 units", "AOQL"),
        (
            f"design --dist ge --life 50 --good-life 62 --test-time 50 "
            f"--kind sequential --lot-size 9000 --data {BEARINGS}",
            "on the last page",
            "reject up to unit R",
        ),
    ],
)
def test_every_kind_fits_its_sheet_on_one_page_of_three(report, command, on_sheet, in_evidence):
    labels = [
        part for name in ("product", "lot", "supplier") for part in (f"--{name}", "Long name " * 20)
    ]
    pdf = report(f"{command} --paper letter", *labels)
    assert len(pdf.pages) <= 3
    assert on_sheet in pdf.texts[0]
    assert "Approved by" in pdf.texts[0]
    assert in_evidence in " ".join(pdf.texts[1:])
    assert pdf.pages[0].mediabox.width == 612


@pytest.mark.parametrize(
    ("options", "code", "stamp"),
    [("3", 0, "ACCEPTED"), ("4", 3, "REJECTED"), ("0 --elapsed 1", 4, "NOT YET DECIDED")],
)
def test_certificate(report, options, code, stamp):
    (text,) = report(f"judge --lot L-77 --failures {options}", FITTED, code=code).texts
    assert stamp in text
    assert "L-77" in text
    assert ("Lot certificate" in text) == ("B10 life is at least" in text) == (code != 4)


def test_fit_and_table_reports(report):
    assert "shape 5.283" in report("fit --dist ge", BEARINGS).texts[0]  # R reliaR manual
    table = report("table --dist ge --shape 2.7 --basis scale --confidence 95% --time-ratio 0.896")
    assert "95% 2 24" in table.texts[0]  # A reference case.


def test_users_text_prints_as_typed(report, tmp_path):
    name, page = "<b>A&B</b> {{7*7}}", tmp_path / "plan.html"
    labels = ("--product", name, "--lot", "Société", "--supplier", "نور", "--unit", "$x$</style>")
    pdf = report(f"{LIFE} --test-time 500 --html", page, *labels)
    text = unicodedata.normalize("NFKC", pdf.texts[0])
    assert name in text
    assert "Société" in text
    assert "500 $x$</style>" in text
    assert set("نور") <= set(text)
    assert "Warning" not in pdf.err
    assert "&lt;b&gt;A&amp;B&lt;/b&gt; {{7*7}}" in page.read_text()


def test_a_character_that_no_font_has_draws_a_warning(report):
    assert "No installed font has U+10FFF0" in report(PLAIN, "--product", "\U0010fff0").err


def test_company_templates_override_one_block_and_read_nothing_else(report, tmp_path):
    (folder := tmp_path / "company").mkdir()
    Image.new("RGB", (40, 20), "red").save(logo := tmp_path / "logo.png")
    Image.new("RGB", (9, 9), "blue").save(private := tmp_path / "private.png")
    (folder / "plan.html").write_text(
        '{% extends "qcplan/plan.html" %}{% block steps %}Wear gloves for {{ plan.n }} units.'
        f'<img src="{private.as_uri()}"><link rel="attachment" href="{private.as_uri()}">'
        "{% endblock %}"
    )
    (folder / "base.html").write_text(
        '{% extends "qcplan/base.html" %}{% block footer %}Form 7{% endblock %}'
    )
    pdf = report(PLAIN, "--templates", folder, "--logo", logo)
    assert "Wear gloves for 45 units." in pdf.texts[0]
    assert "Inspect 45 units." in pdf.texts[0]
    assert "Form 7" in pdf.texts[1]
    assert [image.image.size for image in pdf.pages[0].images] == [(40, 20)]
    assert list(pdf.attachments) == ["plan.json"]
    assert "left out of the PDF" in pdf.err


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("{% if %}", "line 1"),
        ("{{ plan.nn }}", "nn"),
        ('{% extends "qcplan/plan.html" %}{% block step %}x{% endblock %}', "mean 'steps'"),
        ('{% extends "plan.html" %}', "extends itself"),
        ('{% include "../secret.txt" %}', "secret.txt"),
        ("{{ plan.__class__.__init__.__globals__ }}", "unsafe"),
    ],
)
def test_a_faulty_template_is_explained(tmp_path, template, message):
    (folder := tmp_path / "company").mkdir()
    (tmp_path / "secret.txt").write_text("secret")
    (folder / "plan.html").write_text(template)
    outcome = qcplan(PLAIN, "--templates", folder, "--html", tmp_path / "plan.html")
    assert outcome.code == 2
    assert message in outcome.err
    assert not (tmp_path / "plan.html").exists()


def test_a_logo_that_is_no_image_is_refused(tmp_path):
    assert "not a whole PNG" in refusal(PLAIN, "--logo", BEARINGS, "--pdf", tmp_path / "plan.pdf")


def run(folder, *arguments, **environment):
    command = [sys.executable, "-m", "qcplan", *map(str, arguments)]
    options = {"capture_output": True, "text": True, "timeout": 120}
    return subprocess.run(command, cwd=folder, env=os.environ | environment, **options)


@needs_pango
def test_the_same_input_and_epoch_give_the_same_bytes(tmp_path):
    for seed in "12":
        environment = {"SOURCE_DATE_EPOCH": "1700000000", "PYTHONHASHSEED": seed}
        run(tmp_path, "report", FITTED, "--pdf", f"{seed}.pdf", **environment)
    assert (tmp_path / "1.pdf").read_bytes() == (tmp_path / "2.pdf").read_bytes()
    assert "2023-11-14" in PdfReader(tmp_path / "1.pdf").pages[0].extract_text()


def test_without_pango_or_a_browser_the_plan_and_a_web_page_still_come(tmp_path):
    # What importing WeasyPrint does on a machine that lacks Pango.
    (tmp_path / "weasyprint.py").write_text("print('notice')\nraise OSError('cannot load library')")
    (tmp_path / "plan.html").write_text("someone's page")
    done = run(tmp_path, *PLAIN.split(), "--pdf", "plan.pdf", "--json", QCPLAN_BROWSER="absent")
    assert done.returncode == 1
    assert json.loads(done.stdout) == as_json(PLAIN)
    assert "plan-1.html" in done.stderr
    assert "To get PDFs" in done.stderr
    page = (tmp_path / "plan-1.html").read_text("utf-8")
    assert "Inspect 45 units." in page
    assert page.count("src=") == page.count('src="data:') > 0
    assert (tmp_path / "plan.html").read_text() == "someone's page"
    assert not (tmp_path / "plan.pdf").exists()


@pytest.mark.parametrize(("system", "advice"), [("Windows", "MSYS2"), ("Darwin", "brew")])
def test_pango_advice_suits_the_system(monkeypatch, system, advice):
    from qcplan.reporting import pdf

    monkeypatch.setattr(pdf.platform, "system", lambda: system)
    assert advice in pdf.pango_advice()


@pytest.mark.parametrize(
    ("command", "name", "magic"),
    [
        ("oc -n 20 -c 1 --lot-size 200", "oc.png", b"\x89PNG"),
        ("design --aql 2% --rql 15% --kind sequential", "plan.pdf", b"%PDF"),
        (f"fit --dist gamma {BEARINGS}", "fit.svg", b"<?xml"),
        ("describe --dist ge --shape 0.5 --param rate=2", "ge.SVG", b"<?xml"),
    ],
)
def test_plots_take_the_format_of_their_name(tmp_path, command, name, magic):
    assert qcplan(command, "--plot", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes().startswith(magic)
