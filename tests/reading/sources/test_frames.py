"""A data frame is read as the file that it would be saved as."""

import io

import pandas as pd
import pytest

from qcplan.reading import read_lifetimes
from reading.reading_tools import read, read_results, refusal, warned


def hours(*values):
    return pd.to_timedelta(values, unit="h")


@pytest.mark.parametrize(
    "text",
    [
        "serial,Hours,Result,Qty\nA,312.5,failed,1\nB,1500,survived,4",
        "Life test,\nhours,status\n10,F\n20,S",
        "entry,time,event\n1.5,10,1\n0,20,0",
        "lower,upper,count\n0,10,2\n10,,5",
        "Age,Inspected,Failed\n400,39,0\n1000,53,4",
    ],
)
def test_a_frame_reads_as_its_file(text):
    assert read(pd.read_csv(io.StringIO(text))) == read(text)


@pytest.mark.parametrize(
    ("columns", "expected", "unit"),
    [
        ({"x": hours(3.5, 1500), "failed": [True, False]}, "3.5 1500+", "hours"),
        ({"days": hours(12, 48)}, "0.5 2", "days"),
        ({"lower": hours(0, 10), "upper": hours(10, None)}, "0..10 10+", "hours"),
        ({"start": hours(1, 2), "stop": hours(5, 30), "event": [1, 0]}, "5 30+", "hours"),
        (
            {
                "installed": pd.to_datetime(["2023-01-01"]),
                "removed": pd.to_datetime(["2023-02-01"]),
            },
            "31",
            "days",
        ),
    ],
)
def test_durations_and_dates(columns, expected, unit):
    frame = pd.DataFrame(columns)
    assert (read(frame), read_lifetimes(frame).unit) == (expected, unit)


def test_durations_are_never_passed_over():
    assert "--time-column 1" in refusal(pd.DataFrame({"x": hours(30, 90), "y": [20.5, 31.0]}))
    assert "column 'x'" in warned(pd.DataFrame({"x": hours(30, 90), "cycles": [20.5, 31.0]}))
    assert "is negative" in refusal(pd.DataFrame({"life": hours(-3, 90)}))


def test_a_first_unit_that_pandas_took_for_the_headings():
    frame = pd.read_csv(io.StringIO("10,F\n20,S\n30,S"))
    assert "header=None" in warned(frame)
    assert "header=None" in refusal(frame, read_results)
