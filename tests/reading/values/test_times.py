"""Decimal marks, thousands, units, clocks and mistakes in the time column."""

import pytest

from qcplan.reading import canonical_unit, read_lifetimes
from reading.reading_tools import read, refusal


def column(*cells, header="time", delimiter=";"):
    return "\n".join([f"id{delimiter}{header}", *(f'A{delimiter}"{cell}"' for cell in cells)])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,204", "312.5"], "1204 312.5"),
        (["1,204", "312,5"], "1.204 312.5"),
        (["1.204", "312,5"], "1204 312.5"),
        (["1.204", "0.312"], "1.204 0.312"),
        (["1,204", "1,204,000"], "1204 1204000"),
        (["1 204,5", "1\u00a0300", "1'400"], "1204.5 1300 1400"),
        (["12,04,000", "5"], "1204000 5"),
        (["1,5E+03", ",5"], "1500 0.5"),
        (["\u0661\u066b\u0662\u0660\u0664", "\u0661\u066c\u0662\u0660\u0664"], "1.204 1204"),
        (["10 h", "20hrs", "30 h+", "40"], "10 20 30+ 40"),
        ([">500", "<500", "\u2265 600", "0"], "500+ 0..500 600+ 0"),
        (["312:30:00", "1 day, 2:15:00"], "312.5 26.25"),
    ],
)
def test_ways_to_write_a_number(cells, expected):
    assert read(column(*cells)) == expected


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["1.204", "1.377"], "--decimal"),
        (["902", "1,204"], "--decimal"),
        (["312.5", "488,25"], "'488,25' on line 3"),
        (["10", "-5"], "'-5' on line 3 is negative"),
        (["10", "inf"], "'inf' on line 3 is infinite"),
        (["10", "1e999"], "infinite"),
        (["10", "1_000"], "not a number"),
        (["10", "1.2.3"], "not a number"),
        (["10", "12 34"], "not a number"),
        (["10", "#DIV/0!"], "spreadsheet error"),
        (["10 h", "3 days"], "mix hours (line 2) and days (line 3)"),
        (["2024-01-05", "2024-02-01"], "is a date"),
        (["05.01.2024", "01.02.2024"], "is a date"),
        (["10:32:00", "11:05:00"], "time of day"),
        (["12:30", "45:10"], "h:mm:ss"),
    ],
)
def test_doubtful_number_is_refused(cells, words):
    assert words in refusal(column(*cells))


def test_three_decimals_in_a_comma_separated_file():
    assert read(column("1.204", "1.377", delimiter=",")) == "1.204 1.377"
    assert "--decimal" in refusal(column("1,204", "1,377", delimiter=","))
    assert read(column("902", "1,377", delimiter=",")) == "902 1377"


def test_three_decimals_in_a_tab_separated_file():
    sample = read_lifetimes(column("1.204", "1.377", delimiter="\t").encode())
    assert sample.start.tolist() == [1.204, 1.377]
    assert "decimal='comma'" in sample.warnings[0]
    assert "--decimal" in refusal(column("902", "1.377", delimiter="\t"))


def test_decimal_option_is_checked():
    assert "--decimal" in refusal(column("312.5"), decimal="comma")
    assert "--decimal" in refusal(column("312.5"), decimal=";")


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Time (h)", "hours"),
        ("Life [km]", "km"),
        ("cycles_to_failure", "cycles"),
        ("TimeDays", "days"),
        ("time_s", "seconds"),
        ("Life (1000 cycles)", "thousand cycles"),
        ("Cycles (1000s)", "thousand cycles"),
        ("kcycles", "thousand cycles"),
        ("Megacycles", "million cycles"),
        ("million_revolutions", "million revolutions"),
        ("Life in millions of revolutions", "million revolutions"),
        ("Life (10^5 cycles)", None),
        ("Time (ms)", "milliseconds"),
        ("time", None),
    ],
)
def test_unit_in_the_header(header, unit):
    assert read_lifetimes(column("10", "20", header=header).encode()).unit == unit


def test_units_must_agree_wherever_they_are_written():
    assert "mix" in refusal(column("10 days", header="Hours"))
    assert "mix" in refusal("life,unit\n10,h\n20,days")
    assert read_lifetimes(b"life,unit\n10,h\n20,hours").unit == "hours"


@pytest.mark.parametrize(
    "text", ["120\n340\n500S", "time\n120\n500 s", "Zeit Befund\n12 S\n14 S", "id,time\n1,9\n2,50S"]
)
def test_an_s_that_may_mark_a_survivor_is_not_taken_for_seconds(text):
    assert "seconds or a survivor" in refusal(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time  status\n12,5  S\n14,5  S", "12.5+ 14.5+"),
        ("time status\n12,5 S\n14,5 S\n3,5 S\n4,5 F", "12.5+ 14.5+ 3.5+ 4.5"),
        ("time status\n4,5 F\n12,5 S\n14,5 S", "4.5 12.5+ 14.5+"),
        ("Failure time\n12,5 s\n13,5 s", "12.5 13.5"),
        ("Life seconds\n12 s\n13 s", "12 13"),
        ("Seconds\n12 S\n13", "12 13"),
    ],
)
def test_the_header_tells_seconds_from_survivors(text, expected):
    assert read(text) == expected


def test_a_unit_on_only_some_times_draws_a_warning():
    assert "read as minutes" in read_lifetimes(b"120\n340\n500 min").warnings[0]
    assert not read_lifetimes(b"120 min\n340 min").warnings
    assert not read_lifetimes(b"minutes\n120\n340 min").warnings


def test_canonical_unit():
    spellings = ["h", " Hrs. ", "HOURS", "Kilometres", "min", "m", ""]
    expected = ["hours", "hours", "hours", "km", "minutes", None, None]
    assert list(map(canonical_unit, spellings)) == expected
