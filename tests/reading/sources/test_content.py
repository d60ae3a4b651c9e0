"""Files, streams and Python objects, and the limits on their size."""

import io
import subprocess
import sys
from collections import namedtuple
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.reading import read_lifetimes
from reading.reading_tools import read, refusal, written

TEXT = "hours,status\n1.5,F\n120,S\n"
Unit = namedtuple("Unit", "hours failed")


@pytest.mark.parametrize(
    "source",
    [
        [1.204, "120+"],
        np.array(["1.2040", "120+"]),
        [(1.204, "F"), (120, "S")],
        [("hours", "failed"), (1.204, True), (120, False)],
        [{"hours": 1.204, "event": 1}, {"hours": 120, "event": 0}],
        [Unit(1.204, True), Unit(120, False)],
        {"time": np.array([1.204, 120]), "censored": np.array([False, True])},
        np.array([(1.204, 1), (120, 0)], dtype=[("time", float), ("event", int)]),
        pd.DataFrame({"Hours": [1.204, 120, None], "Failed": pd.array([True, False, None])}),
        pd.DataFrame([[1.204, "F"], [120, "S"]]),
        pd.DataFrame({"Hours": [1.204, 120], "Status": ["F", "S"]}).set_index("Hours"),
        pd.DataFrame(
            {"Life test": [None, "hours", 1.204, 120], "Unnamed: 1": [None, "event", 1, 0]}
        ),
        pd.DataFrame(
            {"t": pd.to_timedelta([1.204, 120], "h"), "state": pd.Categorical(["F", "S"])}
        ),
        pd.DataFrame({"Days": pd.to_timedelta([1.204, 120, None], "D"), "event": [1, 0, 0]}),
        pd.Series([1.204, "120+"], name="hours"),
        {"life": [timedelta(hours=1.204), timedelta(days=5)], "status": ["F", "S"]},
        {"life": np.array([4334400, 432000000], "m8[ms]").astype("m8[ns]"), "event": [1, 0]},
    ],
)
def test_python_objects(source):
    assert read(source) == "1.204 120+"


def test_plain_numbers_keep_every_digit_and_report_gaps():
    sample = read_lifetimes(np.array([0.1 + 0.2, np.nan, 1e-7, 1e22]))
    assert sample.start.tolist() == [0.1 + 0.2, 1e-7, 1e22]
    assert sample.warnings == ("Left out row 2: it has no time.",)
    assert read(range(1, 4)) == "1 2 3"


def test_a_sample_is_returned_as_it_is():
    sample = Sample.of([1, 2])
    assert read_lifetimes(sample) is sample


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (None, "Give a path"),
        (5, "Give a path"),
        ([], "no lifetimes"),
        ([3, -1], "row 2 is negative"),
        ([3, float("inf")], "row 2 is infinite"),
        ([(10, 1), (20, 0)], "--failed-value"),
        ({"hours": [1, 2], "status": ["F"]}, "differ in length"),
        (np.array(["2024-01-01", "2024-02-01"], "M8[ns]"), "is a date"),
    ],
)
def test_unusable_objects(source, words):
    assert words in refusal(source)


def test_streams(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert written(read_lifetimes("-")) == "1.5 120+"
    assert read(io.StringIO(TEXT)) == read(io.BytesIO(TEXT.encode())) == "1.5 120+"


def test_missing_and_unreadable_files(tmp_path):
    assert "no file" in refusal(tmp_path / "absent.csv")
    assert "folder" in refusal(tmp_path)
    assert "CSV" in refusal(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    with pytest.raises(InputError, match="no file"):
        read_lifetimes("nul\0name")


@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [("FILE_BYTES", 10, "larger than"), ("ROWS", 2, "2 rows"), ("COLUMNS", 1, "1 columns")],
)
def test_limits(monkeypatch, limit, value, words):
    monkeypatch.setattr(limits, limit, value)
    assert words in refusal(TEXT)


def test_endless_iterator_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 100)
    assert "100 rows" in refusal(iter(lambda: 1.0, None))


def test_reading_text_imports_nothing_heavy():
    script = (
        "import sys; from qcplan.reading import read_lifetimes; read_lifetimes(b'1 2 3');"
        "print({'pandas', 'scipy', 'python_calamine', 'charset_normalizer'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
