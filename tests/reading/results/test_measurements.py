"""Measurements for a variables plan, and hours for an MTBF plan."""

import pytest

from reading.reading_tools import read_measurements, read_unit_hours, refusal, source_of, warned


@pytest.mark.parametrize(
    "data",
    [
        "-1.25\n0\n10.5",
        "-1.25, 0, 10.5",
        "Offset\n\u22121,25\n0\n10,5",
        "serial,lot,Voltage,result\nA,7,-1.25,pass\nB,7,0,pass\nC,7,10.5,fail",
        "No;Error (mm);USL;Date\n1;-1,25;12;2024-01-02\n2;0;12;2024-01-02\n3;10,5;12;2024-01-03",
        "unit,gap\n1,-1.25 mm\n2,0 mm\n3,10.5 mm\nMean,3.08 mm",
        "sn,Result\nA,-1.25\nB,0\na,-1.25\nC,10.5",
        [-1.25, 0.0, 10.5],
        {"x": [-1.25, 0, 10.5]},
    ],
)
def test_measurements(data):
    assert read_measurements(source_of(data)).values.tolist() == [-1.25, 0, 10.5]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("serial,gap\nA,1.5\nB,\nC,2", "line 3 is empty"),
        ("gap\n1.5\nbroke\n2", "line 3 is 'broke'"),
        ("gap\n1.5\n2\nout of range", "'out of range'"),
        ("serial,gap\nA,overload\nB,1.5\nC,2", "'A' on line 2 is 'overload'"),
        ("gap\n1.5\n>9.9\n2", "'>9.9'"),
        ("serial,gap\nA,1.5 mm\nB,0.1 in", "several units"),
        ("width,height\n1.5,2\n1.6,2.5", "--value-column 2"),
        ("serial,gap\nA1,9.9\nA1,1.5", "'A1' was measured as 9.9 and 1.5"),
        ("lot,gap\nA,1.5\nB,2.5", "several lots"),
        ("gap,count\n1.5,3\n2.5,1", "its own row"),
    ],
)
def test_no_measurement_is_dropped_or_guessed(text, words):
    assert words in refusal(text, read_measurements)


def test_what_comes_with_measurements():
    text = b"sn,lot,Width (mm),Mass\nA,L1,1.5,7\nB,L2,2.5,8\nC,L1,3.5,9.5"
    read = read_measurements(text, value_column="width", lot="L1")
    assert (read.serials, read.lot, read.unit, read.file.content) == (("A", "C"), "L1", "mm", text)
    assert read.summary == "2 measurements, from Width (mm)"
    assert read_measurements(b"Serial,Width\n,mm\nA,1.5\nB,2.5").unit == "mm"
    assert "line 3" in warned("gap\n1.5\n\n2.5", read_measurements)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("serial,hours,status\nA,300,failed\nB,1000,survived", (1300, 1, 2, ("A",))),
        ("hours,status,count\n300,F,2\n1000,S,3", (3600, 2, 5, ())),
        ("unit,hours,failures\nA,900,3\nB,1000,0", (1900, 3, 2, ("A",))),
        ("unit,hours,No. of repairs\nA,900,1\nB,1000,1", (1900, 2, 2, ("A", "B"))),
        ("unit,hours,failed\nA,900,2\nB,1000,0", (1900, 2, 2, ("A",))),
        ("unit,hours,failures\nA,500,0\na,1000,0\nB,700,1", (1700, 1, 2, ("B",))),
        ("sn,Total hours,status\nA,300,F\nA,800,F\nA,1000,S", (1000, 2, 1, ("A",))),
        ("sn,Total hours,Total failures\nA,300,1\nA,800,2\nA,900,2", (900, 2, 1, ("A",))),
        ("300\n1000+", (1300, 1, 2, ())),
    ],
)
def test_unit_hours(text, expected):
    read = read_unit_hours(text.encode())
    assert (read.total_time, read.failures, read.units, read.failed_serials) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sn,hours,status\nA1,300,F\nA1,800,S", "'A1' has several rows"),
        ("sn,Total hours,failures\nA1,300,1\nA1,800,1", "'A1' has several rows"),
        ("sn,hours,failures\nA,300,\nB,800,1", "line 2"),
        ("sn,hours,failures\nA,,2\nB,800,1", "line 2"),
        ("sn,hours\nA,300\nB,800", "how many failures"),
        ("hours,failures,units\n300,2,5\n800,1,5", "--count-column"),
        ("start,end\n0,300\n800,", "only to an interval"),
    ],
)
def test_unsure_unit_hours_are_refused(text, words):
    assert words in refusal(text, read_unit_hours)


def test_rows_that_are_each_a_stretch_of_time_add_up():
    read = read_unit_hours(b"sn,hours,status\nA,300,F\nA,800,S", serial_column="none")
    assert (read.total_time, read.failures, read.unit) == (1100, 1, "hours")
