"""Files in the forms that benches, labs and spreadsheets save get the verdict a person gives."""

import re
from pathlib import Path

import pytest

from qcplan.wording.fields import with_options
from reading.results.results_tools import outcome

LINES = Path(__file__).with_name("layouts.txt").read_text("utf-8").splitlines()
CASES = [line.split(" | ", 2) for line in LINES if line and not line.startswith("#")]


@pytest.mark.parametrize(
    ("plan", "expected", "text"),
    CASES,
    ids=[re.sub(r"\W+", "-", c[2], flags=re.A)[:40] for c in CASES],
)
def test_a_layout(plan, expected, text):
    found = with_options(outcome(plan, text))
    if expected.startswith("stopped: "):
        assert found.startswith("stopped: ")
        assert expected.removeprefix("stopped: ") in found
    else:
        assert found == expected
