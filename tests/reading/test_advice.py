"""Following a message must lead to the right reading. The files are made up."""

import pytest

from qcplan.reading import AmbiguousData, read_lifetimes
from reading.reading_tools import read, refusal

TRUNCATED = "Lower Upper Event Count Truntime Truncode\n5 8 3 2 5 Left\n20 20 0 10 5 Left"


def question(text, **options):
    with pytest.raises(AmbiguousData) as caught:
        read_lifetimes(text.encode(), **options)
    return caught.value


def test_only_a_reading_that_works_is_offered():
    (reading,) = question(TRUNCATED).readings
    sample = read_lifetimes(TRUNCATED.encode(), **reading.keywords)
    assert (sample.failures, sample.survivors, sample.entry.tolist()) == (2, 10, [5, 5])
    assert "'0' means failed" not in str(question(TRUNCATED))


def test_when_no_reading_works_the_next_problem_is_named():
    error = question("hours,life\n-5,-6\n7,8\n9,3")
    assert not error.readings
    assert "is negative" in str(error)


def test_a_pipe_is_read_once_though_its_readings_are_tried():
    with pytest.raises(AmbiguousData) as caught:
        read_lifetimes(iter([["hours", "status"], [10, 1], [20, 0]]))
    assert len(caught.value.readings) == 2


def test_right_truncation_is_refused():
    assert "right-truncated" in refusal("Hours TrunTime TrunType\n1.5 100 Right\n8 100 Right")


@pytest.mark.parametrize("gap", [" ", "\t"])
def test_the_advised_heading_keeps_the_header(gap):
    rows = "\n40 40 2 5\n40 80 3 4\n120 120 0 2".replace(" ", gap)
    heading = refusal("Lower Upper Event Count" + rows).split("'")[-2]
    assert read(f"Lower Upper {heading} Count{rows}") == "0..40*5 40..80*4 120+*2"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("TIME NUMFAIL\n24 1\n72 0\n168 3", "24 168*3"),
        ("grp,duration,observed\nred,7,1\nblue,10,1\nred,12,0", "7 10 12+"),
        ("l,u,grp\n0,381,a\n45,Inf,a\n198,Inf,b", "0..381 45+ 198+"),
        ("mpa\n310\n295", "310 295"),
        ("No,Strength (MPa)\n1,310\n2,295", "310 295"),
    ],
)
def test_headings_of_other_programs(text, expected):
    assert read(text) == expected


def test_repeated_repairs_are_not_lives():
    rows = [f"E{n} {600 + n} end" for n in range(6)] + ["E1 128 replacement", "E1 412 replacement"]
    text = "\n".join(["Engine Days Event", *rows])
    for options in ({}, {"failed_value": "replacement"}):
        assert "repeated repairs" in refusal(text, **options)
    assert read(text, failed_value="replacement", serial_column="none").endswith("605+ 128 412")
