"""What qcplan assumes of WeasyPrint and matplotlib. PDF/A's rules are those of ISO 19005-3."""

import io
import logging
import os
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import matplotlib
import pytest
from PIL import Image
from pypdf import PdfReader
from pypdf.generic import IndirectObject

import qcplan
from harness import needs_pango
from qcplan.reporting.page_style import PageStyle
from qcplan.reporting.pages import Attachment, Page, data_url, html
from qcplan.reporting.pdf import pdf
from qcplan.reporting.text.table import Table

DATE = datetime(2024, 1, 1, tzinfo=UTC)
PLAN = qcplan.design(qcplan.AttributeTest(0.05))


def image(mode, kind):
    Image.new(mode, (8, 8)).save(stream := io.BytesIO(), kind)
    return stream.getvalue()


def assert_archival(content):
    """Gives the images, since the rules about them say nothing of a file that has none."""
    reader = PdfReader(io.BytesIO(content))
    numbers = {*reader.xref_objStm, *reader.xref[0]} - {0}
    parts = [IndirectObject(number, 0, reader).get_object() for number in numbers]
    parts = [part for part in parts if isinstance(part, dict)]
    assert b'pdfaid:part="3"' in reader.xmp_metadata.stream.get_data()
    assert "/ID" in reader.trailer
    (intent,) = reader.trailer["/Root"]["/OutputIntents"]
    assert intent["/DestOutputProfile"]["/N"] == 3
    for part in parts:
        if part.get("/Type") == "/FontDescriptor":
            assert {"/FontFile2", "/FontFile3"} & {*part}
        if part.get("/Type") == "/Filespec":
            assert {"/F", "/UF", "/AFRelationship"} <= {*part}
            assert "/Subtype" in part["/EF"]["/F"]
    images = [part for part in parts if part.get("/Subtype") == "/Image"]
    for part in images:
        assert not getattr(part.get("/Interpolate"), "value", False)
        assert part["/ColorSpace"] in ("/DeviceRGB", "/DeviceGray")
    return images


def test_a_report_with_a_raster_logo_is_archival():
    logo, report = io.BytesIO(image("CMYK", "JPEG")), io.BytesIO()
    assert qcplan.write_pdf(PLAN, report, logo=logo) == ()
    assert len(assert_archival(report.getvalue())) == 1


def test_images_in_templates_and_drawings_and_any_attachments_are_archival():
    inks = data_url(image("CMYK", "JPEG"), "image/jpeg")
    clear = data_url(image("RGBA", "PNG"), "image/png")
    drawing = f'<svg width="9" height="9"><image width="9" height="9" href="{inks}"/></svg>'
    page = f'<img src="{clear}"><img src="{data_url(drawing.encode(), "image/svg+xml")}">'
    files = {"plan.json": b"{}", "résultats.xlsx": b"\xff\x00"}
    content, notes = pdf(page, [Attachment(*file, "A file") for file in files.items()], DATE)
    assert notes == ()
    assert len(assert_archival(content)) == 3  # One is the mask of the clear image.
    attached = PdfReader(io.BytesIO(content)).attachments
    assert {name: attached[name][0] for name in files} == files


@pytest.mark.parametrize(
    ("page", "warning"),
    [
        ("\U0010fff0", "U+10FFF0"),
        ('<img src="logo.png">', "left out"),
        ('<img src="data:image/png;base64,AAAA">', "left out"),
    ],
)
def test_warnings_do_not_depend_on_the_log(page, warning):
    logging.disable()
    try:
        (note,) = pdf(page, [], DATE)[1]
    finally:
        logging.disable(logging.NOTSET)
    assert warning in note


@pytest.mark.parametrize(
    ("label", "direction", "other"),
    [("מסב 6204-ZZ (דגם B)", "rtl", "ltr"), ("6204 Ball (דגם)!", "ltr", "rtl")],
)
def test_the_first_letter_gives_the_direction(label, direction, other):
    """As the HTML standard defines dir="auto"."""

    def drawn(how):
        content, _ = pdf(f'<p dir="{how}" style="text-align: left">{label}</p>', [], DATE)
        return PdfReader(io.BytesIO(content)).pages[0].get_contents().get_data()

    assert drawn("auto") == drawn(direction) != drawn(other)


def test_threads_keep_their_own_warnings_and_leave_no_trace():
    curve = qcplan.oc([(2, 0, 1)], p=[0.5])

    def work(code):
        qcplan.write_plot(curve, chart := io.StringIO())
        return chart.getvalue(), pdf(chr(code), [], DATE)[1]

    def state():
        return sys.stdout, list(warnings.filters), matplotlib.rcParams["font.size"]

    alone, codes = work(ord("a"))[0], range(0x10FFF0, 0x10FFF4)
    before = state()
    with ThreadPoolExecutor(len(codes)) as pool:
        for code, (chart, (note,)) in zip(codes, pool.map(work, codes), strict=True):
            assert f"has U+{code:X}, so" in note
            assert chart == alone
    assert state() == before


@needs_pango
def test_a_pdf_needs_no_system_font_and_no_matplotlib_backend(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    environment = {
        "FONTCONFIG_FILE": str(tmp_path / "fonts.conf"),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    }
    command = [sys.executable, "-m", "qcplan", "design", "--rql", "5%", "--pdf", "plan.pdf"]
    ran = subprocess.run(command, cwd=tmp_path, env=os.environ | environment, capture_output=True)
    assert (ran.returncode, ran.stderr) == (0, b"Wrote plan.pdf\n")
    assert "Inspect 45 units." in PdfReader(tmp_path / "plan.pdf").pages[0].extract_text()


def test_a_page_names_inputs_in_words():
    tables = [Table("T", ["a"], [["1"]], note="Use `test_fit`.")]
    shown = {"heading": "", "summary": [], "chart": None, "tables": tables}
    page = Page("tables.html", shown | {"warnings": ["Give `test_time`, or `lot_size`."]})
    text = html(page, PageStyle(), DATE)
    assert "Give “test time”, or “lot size”." in text
    assert "Use “test fit”." in text
