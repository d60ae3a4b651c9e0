"""The questions, driven through a real pseudo-terminal."""

import json
import shutil
import sys

import pexpect
import pytest
from pypdf import PdfReader

from harness import BEARINGS, as_json


@pytest.fixture
def converse(tmp_path):
    def converse(arguments, *exchanges):
        command = ["-m", "qcplan", "design", *arguments.split()]
        child = pexpect.spawn(sys.executable, command, cwd=tmp_path, encoding="utf-8", timeout=120)
        child.delaybeforesend, seen = None, ""
        for question, answer in exchanges:
            for expected in (question, r"(\]:?|>) +$"):
                child.expect(expected)
                seen += child.before + child.after
            child.sendintr() if answer is None else child.sendline(answer)
        seen += child.read()
        child.close()
        return child.exitstatus, seen

    return converse


def test_from_nothing_to_a_plan_file_and_a_pdf(converse, tmp_path):
    code, seen = converse(
        "",
        ("What kind of test", ""),
        ("In what unit", "cycles"),
        ("How long must the units last, in cycles", "a lot"),
        ("is not a number", "-5"),
        ("above 0", "100 km"),
        ("Give it in cycles", "100 cycles"),
        ("What share of the units", "all"),
        ("No sample can show", "90"),
        ("How long can the test run", "48"),
        ("file of past lifetimes", ""),
        ("Which distribution", "wiebull"),
        ("Did you mean 'weibull'", ""),
        ("distribution's shape", "1.5"),
        ("What longer life", ""),
        ("How often may a lot", "5 percent"),
        ("Save the plan", ""),
        ("json file", ""),
        ("Save the PDF", "y"),
        ("pdf file", "sheet"),
        ("The product", "Fan A&B"),
        ("The lot", ""),
        ("The supplier", ""),
    )
    assert code == 0
    assert "Test 86 units for 48 cycles." in seen  # README of the Python package weibull
    assert "100% |" in seen
    assert "Fan A&B" in PdfReader(tmp_path / "sheet.pdf").pages[0].extract_text()
    command = seen.partition("without questions:")[2].strip().splitlines()[0]
    assert as_json(command.removeprefix("qcplan")) == json.loads(
        (tmp_path / "plan.json").read_text()
    )


def test_it_asks_only_for_what_is_missing_and_keeps_existing_files(converse, tmp_path):
    (tmp_path / "old.json").write_text("precious")
    code, seen = converse(
        "--dist weibull --life 30 --basis B10 --test-time 60 -c 3",
        ("distribution's shape", "1.2-3"),
        ("Save the plan", ""),
        ("json file", "old.json"),
        ("Replace old.json", ""),
        ("That file was kept", "new.json"),
        ("Save the PDF", "n"),
    )
    assert code == 0
    assert "Test 30 units" in seen  # A reference case.
    assert (tmp_path / "old.json").read_text() == "precious"
    assert (tmp_path / "new.json").exists()


def test_a_history_file_is_checked_as_it_is_named(converse, tmp_path):
    shutil.copy(BEARINGS, tmp_path)
    code, seen = converse(
        "--life 30 --basis B10 --test-time 60 -c 3",
        ("file of past lifetimes", "baerings.csv"),
        ("Please answer again", "bearings.csv"),
        ("23 failures", ""),
        ("Save the plan", "n"),
        ("Save the PDF", "n"),
    )
    assert code == 0
    assert "Test 19 units" in seen  # A reference case.


def test_an_impossible_requirement_is_asked_again(converse):
    code, seen = converse(
        "--lot-size 100 --consumer-risk 10%",
        ("What kind of test", "2"),
        ("must get a lot rejected", "1%"),
        ("should still pass", ""),
        ("more units than the lot", ""),
        ("must get a lot rejected", "5%"),
        ("should still pass", ""),
        ("Save the plan", None),
    )
    assert code == 130
    assert "Inspect 45 units." in seen  # 0.95 ** 45 is the first below 10%.
    assert "Traceback" not in seen
