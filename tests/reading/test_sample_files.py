"""One data set saved in thirteen ways."""

from pathlib import Path

import pytest

from qcplan.reading import read_lifetimes
from reading.reading_tools import read, refusal, written

INPUTS = Path(__file__).parents[1] / "data" / "inputs"
FAILURES = "312.5 488 655.25 790.5 902 1104.5 1260.75 1391"
LIFETIMES = f"{FAILURES} 1500+ 1500+ 1500+ 1500+"


@pytest.mark.parametrize(
    "name",
    [
        "arabic_digits.csv",
        "censored_flag.csv",
        "clean.csv",
        "event_flag.csv",
        "plus_marks.txt",
        "unicode_text.txt",
    ],
)
def test_ordinary_file_is_read_without_a_word(name):
    sample = read_lifetimes(INPUTS / name)
    assert written(sample) == LIFETIMES
    assert sample.warnings == ()


def test_a_guessed_encoding_is_named():
    sample = read_lifetimes(INPUTS / "european.csv")
    assert written(sample) == LIFETIMES
    assert "read as cp1252" in "".join(sample.warnings)


def test_counts():
    assert read(INPUTS / "counts.csv") == f"{FAILURES} 1500+*4"


def test_lab_sheet_says_what_it_read_and_left_out():
    sample = read_lifetimes(str(INPUTS / "lab_sheet.csv"))
    assert written(sample) == LIFETIMES
    assert sample.summary == "8 failures and 4 survivors, from Hours and Result"
    assert sample.unit == "hours"
    assert sample.warnings == ("Left out line 15: the 'Average' row is a summary, not a unit.",)


def test_missing_time_is_left_out():
    sample = read_lifetimes(INPUTS / "missing.csv")
    assert written(sample) == LIFETIMES
    assert sample.warnings == ("Left out line 5: it has no time.",)


def test_ambiguous_comma_is_settled_by_the_option_it_names():
    path = INPUTS / "ambiguous_comma.csv"
    assert "1204 or 1.204" in refusal(path)
    assert "--decimal" in refusal(path)
    assert read(path, decimal="point") == "1204 1377 2050 2918"
    assert read(path, decimal=",") == "1.204 1.377 2.05 2.918"


def test_ambiguous_flag_is_settled_by_the_option_it_names():
    path = INPUTS / "ambiguous_flag.csv"
    assert "--failed-value" in refusal(path)
    assert read(path, failed_value="1") == LIFETIMES


def test_typo_names_its_line_and_value():
    assert "'9O2' on line 6" in refusal(INPUTS / "typo.csv")
