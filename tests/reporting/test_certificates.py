import hashlib
import io
from importlib.util import find_spec
from pathlib import Path

import pypdf
import pytest

import qcplan as api
from harness import DATA, as_json, qcplan, refusal

RESULTS = "serial,lot,hours,result\nA-1,TUE,120.5,failed\n" + "".join(
    f"B-{unit},TUE,500,survived\n" for unit in range(22)
)


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    life = "--dist weibull --shape 2 --life 1000 --test-time 500 -c 1"
    qcplan(f"design {life} --lot MON --save plan.json")
    (tmp_path / "rig 7.csv").write_text(RESULTS)
    return tmp_path


def test_a_certificate_is_traced_to_its_units_and_serves_as_the_plan(bench):
    assert qcplan("judge plan.json --data 'rig 7.csv' --pdf lot.pdf").code == 0
    document = pypdf.PdfReader("lot.pdf")
    text = " ".join(" ".join(page.extract_text() for page in document.pages).split())
    for stated in ("A-1 120.5", "rig 7.csv", hashlib.sha256(RESULTS.encode()).hexdigest(), "TUE"):
        assert stated in text
    assert "B-1" not in text
    assert "MON" not in text
    assert document.attachments["rig 7.csv"] == [RESULTS.encode()]
    assert as_json("judge lot.pdf --failures 2", code=3)["id"] == api.load_plan("plan.json").id

    before = (bench / "lot.pdf").read_bytes()
    message = refusal("judge plan.json --failures 0 --lot WED --pdf lot.pdf --log lots.db")
    assert "certificate of lot TUE" in message
    assert "certificate of lot TUE" in qcplan("report plan.json --pdf lot.pdf").err
    assert (bench / "lot.pdf").read_bytes() == before
    assert not (bench / "lots.db").exists()


@pytest.mark.parametrize(
    ("first", "second", "kept"),
    [
        ("--lot A --failures 2", "--lot A --failures 0", True),
        ("--failures 0", "--failures 1", True),
        ("--failures 0", "--lot B --failures 0", True),
        ("--lot A --failures 0", "--lot A --failures 0 --paper letter", False),
        ("--lot A --failures 0 --elapsed 100", "--lot a --failures 0", False),
        ("--lot 0041 --failures 0", "--lot 41 --failures 0", False),
    ],
)
def test_an_earlier_verdict_is_kept_aside(bench, first, second, kept):
    qcplan(f"judge plan.json --html lot.html {first}")
    earlier, aside = (bench / "lot.html").read_bytes(), bench / "lot-earlier-1.html"
    outcome = qcplan(f"judge plan.json --html lot.html {second}")
    assert outcome.code == 0
    assert (bench / "lot.html").read_bytes() != earlier
    assert (aside.name in outcome.text, aside.exists()) == (kept, kept)
    assert not kept or aside.read_bytes() == earlier


def test_the_same_verdict_from_other_results_is_another_certificate(bench):
    command = "judge plan.json --data 'rig 7.csv' --html lot.html"
    first = as_json(command)
    earlier = (bench / "lot.html").read_bytes()
    (bench / "rig 7.csv").write_text(RESULTS.replace("A-1,", "A-2,"))
    assert as_json(command)["reason"] == first["reason"]
    assert (bench / "lot-earlier-1.html").read_bytes() == earlier


def test_a_certificate_without_a_mark_is_kept_aside(bench):
    (bench / "lot.html").write_text("<title>Lot certificate, plan 1234</title>")
    qcplan("judge plan.json --failures 0 --html lot.html")
    assert "1234" in (bench / "lot-earlier-1.html").read_text()


def test_a_pdf_without_a_plan_is_refused(bench):
    writer, content = pypdf.PdfWriter(), io.BytesIO()
    writer.add_blank_page(100, 100)
    writer.write(content)
    for cut in (None, 200):
        (bench / "scan.pdf").write_bytes(content.getvalue()[:cut])
        assert "No plan is attached" in refusal("judge scan.pdf --failures 0")


@pytest.mark.parametrize(("cut", "state"), [(None, "protected"), (200, "damaged")])
@pytest.mark.parametrize("option", ["--pdf", "--html"])
def test_a_pdf_that_cannot_be_read_is_never_replaced(bench, cut, state, option):
    """The sample is protected against editing with AES-256, and opens without a password."""
    (bench / "lot.pdf").write_bytes(before := (DATA / "protected.pdf").read_bytes()[:cut])
    message = refusal(f"judge plan.json --failures 0 --lot A {option} lot.pdf --log lots.db")
    assert f"is a {state} PDF" in message
    assert (bench / "lot.pdf").read_bytes() == before
    assert not (bench / "lots.db").exists()


def test_a_file_that_may_be_written_but_not_read_is_never_replaced(bench, monkeypatch):
    def denied(path):
        raise PermissionError(13, "Permission denied")

    (bench / "lot.html").write_text("a certificate")
    monkeypatch.setattr(Path, "read_bytes", denied)
    assert "cannot be read" in refusal("judge plan.json --failures 0 --html lot.html")
    assert (bench / "lot.html").read_text() == "a certificate"


@pytest.mark.skipif(bool(find_spec("cryptography")), reason="with it, pypdf reads the file")
def test_a_protected_pdf_is_not_called_a_scan():
    assert "is protected" in refusal("judge --failures 0", DATA / "protected.pdf")
