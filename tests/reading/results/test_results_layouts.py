"""Files in the forms that benches, labs and spreadsheets save get the verdict a person gives."""

import re

import pytest

from qcplan.wording.fields import with_options
from reading.results.results_tools import CASES, outcome


@pytest.mark.parametrize(
    ("plan", "expected", "text"),
    CASES,
    ids=[re.sub(r"\W+", "-", c[2], flags=re.A)[:40] for c in CASES],
)
def test_a_layout(plan, expected, text):
    found = with_options(outcome(plan, text))
    if expected.startswith("stopped"):
        assert found.startswith("stopped: ")
        assert expected.partition(": ")[2] in found
    else:
        assert found == expected
