"""The questions, driven through a real pseudo-terminal."""

import json
import shutil
import signal
import sys

import pexpect
import pytest
from pypdf import PdfReader

from harness import BEARINGS, as_json


def heed_ctrl_c():
    # A shell's background job ignores Ctrl+C, and so would every program that it starts.
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.fixture
def converse(tmp_path):
    def converse(arguments, *exchanges, name="design"):
        command = ["-m", "qcplan", name, *arguments.split()]
        child = pexpect.spawn(
            sys.executable,
            command,
            cwd=tmp_path,
            encoding="utf-8",
            timeout=120,
            preexec_fn=heed_ctrl_c,
        )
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


def last_screen(seen):
    rows = [line[at : at + 80] for line in seen.splitlines() for at in range(0, len(line) + 1, 80)]
    return " ".join(rows[-23:])


def test_the_rule_and_its_warnings_are_on_the_screen_at_the_end(converse):
    _, seen = converse(f"--dist weibull --data {BEARINGS} --life 50 --test-time 12 -c 1")
    for text in ("Test 124 units", "Accept the lot if", "80% if lives are lognormal", "9.98%"):
        assert text in last_screen(seen)


def test_judge_asks_for_the_results(converse, tmp_path):
    as_json("design --rql 5% --save", tmp_path / "plan.json")
    as_json("judge --failures 0 --lot B2 --html", tmp_path / "old.html", tmp_path / "plan.json")
    code, seen = converse(
        "plan.json",
        ("How many failures", "50"),
        ("How many units were tested", ""),
        ("the lot", "A7"),
        ("more than the 45 units", "1"),
        ("How many units were tested", ""),
        ("the lot", ""),
        ("the certificate", "plan.json"),
        ("would overwrite the input", "old.html"),
        ("certificate of lot B2", ""),
        ("which lot log", "lots"),
        name="judge",
    )
    assert (code, "REJECT" in seen, "lot A7" in seen) == (3, True, True)
    assert as_json("lots", tmp_path / "lots.db")["lots"][0]["lot"] == "A7"


def test_from_nothing_to_a_plan_file_and_a_pdf(converse, tmp_path):
    code, seen = converse(
        "",
        ("What does your specification say", "?"),
        ("Look at the drawing", "5"),
        ("must be rejected", "back"),
        ("What does your specification say", "2"),
        ("How long must the units last", "a lot"),
        ("is not a number", "100"),
        ("In what unit", "cycles"),
        ("What share of the units", "all"),
        ("No sample can show", "90"),
        ("harder than normal use", ""),
        ("What confidence", "5 percent"),
        ("looks like a risk", "95 percent"),
        ("How many positions", ""),
        ("how long is the rig free", "100 km"),
        ("Give it in cycles", "480"),
        ("file of past lifetimes", "back"),
        ("how long is the rig free", "48"),
        ("file of past lifetimes", ""),
        ("How do such units fail", "1"),
        ("Save the plan", ""),
        ("json file", ""),
        ("Save the PDF", "y"),
        ("pdf file", "sheet"),
        ("the product", "Fan A&B"),
        ("the lot", ""),
        ("the supplier", ""),
    )
    assert code == 0
    assert "Test 60 units for 48 cycles." in seen  # ln(0.05) / (0.48 ln(0.9)) is 59.2.
    assert all(text in last_screen(seen) for text in ("qcplan design", "Assumed", "Test 60 units"))
    assert "Consumer's risk" in seen and "100% |" not in seen
    assert "Fan A&B" in PdfReader(tmp_path / "sheet.pdf").pages[0].extract_text()
    command = seen.partition("without questions:")[2].strip().splitlines()[0]
    assert as_json(command.removeprefix("qcplan")) == json.loads(
        (tmp_path / "plan.json").read_text()
    )


def test_it_asks_only_for_what_is_missing_and_keeps_existing_files(converse, tmp_path):
    (tmp_path / "old.json").write_text("precious")
    code, seen = converse(
        "--dist weibull --life 30 --basis B10 --test-time 60 -c 3",
        ("shape of the weibull", "1.2-3"),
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
        ("23 failures", "n"),
        ("Save the PDF", "n"),
    )
    assert code == 0
    assert "Test 19 units" in seen  # A reference case.


def test_an_impossible_requirement_is_asked_again(converse):
    code, seen = converse(
        "--lot-size 100 --consumer-risk 10%",
        ("What does your specification say", "5"),
        ("must be rejected", "1%"),
        ("should still pass", ""),
        ("more units than the lot", ""),
        ("must be rejected", "5%"),
        ("should still pass", ""),
        ("Save the plan", None),
    )
    assert code == 130
    assert "Inspect 45 units." in seen  # 0.95 ** 45 is the first below 10%.
    assert "Traceback" not in seen
