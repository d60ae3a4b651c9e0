"""Tables of inspections and returns, and the words of other programs. The data are made up."""

import pytest

from qcplan.reading import read_lifetimes
from reading.reading_tools import read, refusal, warned


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("hours,status,count\n5,F,3\n9,S,1e+05", "5*3 9+*100000"),
        ("Left,Right,Freq\n•,10,2\n10,20,3\n20,•,5", "0..10*2 10..20*3 20+*5"),
        ("Hours,Status,Number of Devices\n50,Censored,30\n12,Failed,1", "50+*30 12"),
        ("Age,Failure,Truncation age,Truncation indicator\n30,Failed,10,Left", "30"),
        ("Hours,Failure mode\n10,seal\n20,found failed\n30,none\n40,left", "10 0..20 30+ 40"),
        ("Month,Returns\n1,3\n2,5", "1*3 2*5"),
        ("Hours,Cracked,Not cracked\n400,0,39\n900,4,49", "400+*39 0..900*4 900+*49"),
        ("Inspection (h),New failures,Removed\n100,3,0\n200,5,9", "0..100*3 100..200*5 200+*9"),
        ("Previous inspection,This inspection,Qty\n0,100,3\n100,,9", "0..100*3 100+*9"),
        ("Last seen OK,First seen failed\n50,100\n200,", "50..100 200+"),
        ("Time,Mode\n100,Seal\n200,Shaft\n300,Censored", "100 200 300+"),
        ("Hours,Status\n100,LC\n300,RC\n150,F", "0..100 300+ 150"),
        ("Hours,Censoring\n100,left\n300,right\n150,none", "0..100 300+ 150"),
        ("Hours,Left censored,Right censored\n100,1,0\n300,0,1\n150,0,0", "0..100 300+ 150"),
        ('Shipped,Failed\n5 Jan 2023,7 Mar 2023\n"Feb 3, 2023","March 9, 2023"', "61 34"),
    ],
)
def test_tables(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("Hours,Status,Weight\n100,F,2\n200,S,15", "--count-column 3"),
        ("Hours,Status,Engines\n100,F,1\n200,S,120\n300,F,2", "--count-column 3"),
        ("Time,Type\n5,F\n8,RC\n9,LC", "--status-column"),
        ("time1,time2\n10,20\n20,\n15,15", "--start-column 1 --end-column 2"),
        ("age_in,age_out,failed\n60,70,1\n65,80,0", "--entry-column 1 --time-column 2"),
    ],
)
def test_a_column_that_could_change_the_answer_is_asked_about(text, advice):
    assert advice in refusal(text)


def test_failures_beside_survivors_in_every_row_may_have_been_found():
    assert "'Found failed'" in warned("Hours,Failures,Survivors\n400,1,39\n900,4,49")


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("Life (shots)", "shots"), ("million_revolutions", "million revolutions"), ("Life", None)],
)
def test_the_unit_is_that_of_the_heading(heading, unit):
    assert read_lifetimes(f"{heading}\n10\n20".encode()).unit == unit


def test_an_empty_entry_age_is_0_and_says_so():
    text = "entry,time\n,10\n5,20"
    assert read_lifetimes(text.encode()).entry.tolist() == [0, 5]
    assert "observed from new" in warned(text)


@pytest.mark.parametrize("heading", ["Temp (K)", "temp_F", "°F", "Kelvin", "T [K]"])
def test_temperatures_must_be_in_celsius(heading):
    assert "Celsius" in refusal(f"hours,{heading}\n10,358\n20,398", stress_column=2)


def test_units_at_another_stress_are_other_units():
    text = "hours,failures,survivors,Temp (°C)\n100,1,9,85\n200,2,7,125"
    assert read(text, stress_column=4) == "100 100+*9 200*2 200+*7"
    assert read_lifetimes(text.encode(), stress_column=4).stress.tolist() == [85, 85, 125, 125]
    assert "its own inspections" in refusal("Inspection,failures,kV\n100,1,8\n150,2,9\n200,2,8")


@pytest.mark.parametrize("rows", ["Y X\n312 150\n488 170", "a b c\nA B\n312.0 150\n488.0 170"])
def test_two_columns_are_not_one_number_with_a_space(rows):
    assert read(rows, time_column=1) == "312 488"


def test_dates_under_unknown_headings_are_asked_about():
    text = "a,b\n2023-01-01,2023-02-01"
    assert "--start-column 1 --end-column 2" in refusal(text)
    assert read(text, start_column=1, end_column=2) == "31"
