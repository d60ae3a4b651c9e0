"""Which rows failed, how many units they stand for, and inspection intervals."""

import pytest

from qcplan.reading import read_lifetimes
from reading.reading_tools import read, refusal


def table(header, *codes):
    return "\n".join([f"hours,{header}", *(f"{10 * n},{code}" for n, code in enumerate(codes, 1))])


@pytest.mark.parametrize(
    ("header", "failed", "survived"),
    [
        ("status", "F", "S"),
        ("status", "F", "C"),
        ("Pass/Fail", "Fail", "Pass"),
        ("result", "NOK", "OK"),
        ("anything", "failed", "did not fail"),
        ("failed", "yes", "no"),
        ("failed", "T", "F"),
        ("Failed (Y/N)", "Y", "N"),
        ("failed", "x", ""),
        ("not failed", "0", "1"),
        ("event", "1.0", "0.0"),
        ("isCensored", "FALSE", "TRUE"),
        ("censored", "F", "T"),
        ("censored", "", "yes"),
        ("censored", "failed", "censored"),
        ("survived", "0", "1"),
        ("Run out", "N", "Y"),
        ("Failed before 500 h", "1", "0"),
        ("Status (1=failed)", "1", "2"),
        ("Status (0 = failed; 1 = running)", "0", "1"),
        ("Failure mode", "seal leak", ""),
        ("Failure mode", "bearing", "none"),
    ],
)
def test_status_codes(header, failed, survived):
    assert read(table(header, failed, failed, survived)) == "10 20 30+"


@pytest.mark.parametrize(
    ("header", "codes", "words"),
    [
        ("status", ["1", "1", "0"], "--failed-value"),
        ("censor", ["1", "1", "0"], "--failed-value"),
        ("status", ["1", "1", "1"], "--failed-value"),
        ("failed", ["1", "1", "2"], "--failed-value"),
        ("failed", ["F", "F", "F"], "--failed-value"),
        ("status", ["T", "F", "F"], "--failed-value"),
        ("status", ["C", "C", "S"], "--failed-value"),
        ("Zustand", ["Ausfall", "Ausfall", "läuft"], "--failed-value"),
        ("stan", ["awaria", "awaria", "działa"], "--failed-value"),
        ("d", ["1", "1", "0"], "--failed-value"),
        ("Unit down", ["1", "1", "0"], "--failed-value"),
        ("Test", ["Y", "Y", "N"], "--failed-value"),
        ("Test end", ["crack", "crack", "limit"], "--failed-value"),
        ("Failure free", ["0", "0", "1"], "--failed-value"),
        ("Failure date", ["2024-01-02", "2024-01-03", ""], "--status-column"),
        ("status", ["F", "faled", "S"], "'faled' on line 3"),
        ("status", ["F", "", "S"], "no status on line 3"),
        ("status", ["F", "F", ""], "no status on line 4"),
        ("failed", ["1", "#REF!", "0"], "spreadsheet error"),
        ("failed", ["x", "#N/A", ""], "no status on line 3"),
        ("notes", ["", "", "still running at end"], "--status-column"),
        ("failure mode", ["leak", "crack", "removed for audit"], "--failed-value"),
        ("failure mode", ["1", "2", "1"], "--failed-value"),
    ],
)
def test_unclear_status_is_refused(header, codes, words):
    assert words in refusal(table(header, *codes))


@pytest.mark.parametrize(
    ("codes", "failed_value"),
    [
        (["Ausfall", "AUSFALL", "läuft"], "ausfall"),
        (["0", "0", "1"], 0),
        (["TRUE", "TRUE", "FALSE"], 1),
        (["1", "2", "0"], "1,2"),
        (["F", "F", ""], "F"),
        (["", "", "S"], "blank"),
        (["S", "S", "F"], "S"),
    ],
)
def test_failed_value(codes, failed_value):
    assert read(table("status", *codes), failed_value=failed_value) == "10 20 30+"


def test_failed_value_that_cannot_be_right():
    assert "Did you mean 'ausfall'" in refusal(table("x", "Ausfall", "ok"), failed_value="ausfal")
    assert "looks like a failure" in refusal(table("x", "F", "failed", "S"), failed_value="F")
    assert "--status-column" in refusal("hours\n10\n20", failed_value="F")


def test_a_column_can_be_declared_to_be_no_status():
    assert read(table("d", "1", "1", "0"), status_column="none") == "10 20 30"


def test_two_status_columns_must_agree():
    assert read("hours,status,censored\n10,F,0\n20,S,1") == "10 20+"
    assert "disagree on line 3" in refusal("hours,status,censored\n10,F,0\n20,S,0")
    assert read("hours,status,failure mode\n10,F,\n20,S,leak") == "10 20+"


def test_plus_sign_and_status_must_agree():
    assert read("hours,status\n10,F\n20+,") == "10 20+"
    assert "disagree" in refusal("hours,status\n10,F\n20+,F")


def test_times_of_survivors_are_not_taken_for_failures():
    assert "survivors" in refusal("Suspension time\n10\n20")
    assert "--time-column" in refusal("Failure time,Suspension time\n10,30\n20,")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("hours,status,n\n10,F,1\n20,F,1\n30,S,4", "10 20 30+*4"),
        ("hours,status,size\n10,F,12\n30,S,14", "10 30+"),
        ("Failures\n120\n340", "120 340"),
        ("n,hours,status\n1,10,F\n2,20,F\n3,30,S", "10 20 30+"),
        ('hours,status,# of units\n10,F,2.0\n30,S,"1,204"', "10*2 30+*1204"),
        ("hours,failed,count\n10,1,2\n30,0,4", "10*2 30+*4"),
        ("hours,status,count\n10,F,0\n30,S,4", "30+*4"),
        ("hours,failures,survivors\n10,2,0\n30,1,4", "10*2 30 30+*4"),
        ("start,end,failures\n0,10,2\n10,20,5", "0..10*2 10..20*5"),
        ("from,to,qty\n,10,2\n10,20,5\n20,,3\n20,inf,1", "0..10*2 10..20*5 20+*3 20+"),
        ("Last inspected,State,End time\n10,F,20\n20,S,30", "10..20 30+"),
        ("Start,End,Hours\n2024-01-01,2024-01-05,96\n2024-01-01,2024-01-03,48", "96 48"),
    ],
)
def test_counts_and_intervals(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hours,status,count\n10,F,1.5\n30,S,4", "'1.5' on line 2"),
        ("hours,status,count\n10,F,-1\n30,S,4", "'-1' on line 2"),
        ("hours,status,count\n10,F,\n30,S,4", "no count on line 2"),
        ("hours,status,aantal\n10,F,1\n20,F,1\n30,S,40", "--count-column"),
        ("hours,status,number\n10,F,3\n20,F,7\n30,S,40", "--count-column"),
        ("hours,at risk,failures\n10,20,1\n20,19,1", "'Survivors'"),
        ("hours,status,sample size\n10,F,20\n30,S,20", "--count-column"),
        ("hours,status,error count\n10,F,3\n30,S,0", "--count-column"),
        ("start,end\n20,10\n5,8", "line 2 ends before"),
        ("start,end,hours\n100,150,50\n120,190,70", "--start-column"),
    ],
)
def test_unclear_counts_and_intervals_are_refused(text, words):
    assert words in refusal(text)


def test_named_interval_columns():
    assert read("a,b\n5,10\n10,", start_column="a", end_column="b") == "5..10 10+"
    assert "both" in refusal("a,b\n5,10\n10,", start_column="a")


def test_an_unused_column_that_could_be_counts_is_mentioned():
    sample = read_lifetimes(b"hours,status,aantal\n10,F,3\n20,F,7\n30,S,40")
    assert "'aantal'" in sample.warnings[0]
