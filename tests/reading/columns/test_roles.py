"""Every column gets a role or a mention, and a doubt comes with the keywords that settle it."""

import pickle

import pytest

from qcplan.reading import AmbiguousData, read_lifetimes
from reading.reading_tools import read, refusal, source_of, warned, written


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Years,Event,Count\n2,Right,40\n4,Left,1\n5,Exact,1", "2+*40 0..4 5"),
        ("Age,State\n2,R-Censored\n4,L-Censored\n5,found failed", "2+ 0..4 0..5"),
        ("hours,code\n2,R\n4,L\n5,F", "2+ 0..4 5"),
        ("hours,Status (0=right 1=exact 2=left)\n2,0\n4,2\n5,1", "2+ 0..4 5"),
        ("hours,Left censored\n4,1\n5,0", "0..4 5"),
        ("Age at inspection,failed\n4,1\n5,0", "0..4 5+"),
        ("Lower Upper Event Count\n1 1 Left 2\n1 2 Interval 3\n2 2 Right 9", "0..1*2 1..2*3 2+*9"),
        ("HoursL\tHoursU\tStatus\tWeight\n5\t9\tDead\t1\n9\t9\tCensored\t7", "5..9 9+*7"),
        ("left,right,qty\n0,10,2\n10,20,1\n20,-1,4", "0..10*2 10..20 20+*4"),
        ("Start,End,Freq\n*,10,3\n10,*,5\n20,*,6", "0..10*3 10+*5 20+*6"),
        ("Last inspection,Failure time\n10,18\n25,25", "10..18 25"),
        ("Previous inspection,Current inspection,Failures\n0,10,2\n10,20,3", "0..10*2 10..20*3"),
        ("Age,Inspected,Found failed\n4,39,0\n10,53,4", "4+*39 0..10*4 10+*49"),
        ("Hours,Number inspected,Cracked\n5,20,2\n9,18,3\n14,15,1", "0..5*2 5..9*3 9..14 14+*14"),
        ("time,event,n_events\n12,0,3\n18,1,2", "12+*3 18*2"),
        ("event time,status,number of events\n12,C,3\n18,F,2", "12+*3 18*2"),
        (
            "Qty returned,Usage at return date,Date in service\n2,810,Mar-23\n1,640,Apr-23",
            "810*2 640",
        ),
        ("Hours\tEvent\t\tCount\n4\tRight\t39\n10\tFailed\t\t4", "4+*39 10*4"),
        ("hours,side,status\n4,Left,F\n5,Right,F", "4 5"),
        ("V1\n3.5\n4.5", "3.5 4.5"),
        ("Run time (h:mm)\n12:30\n1250:15", "12.5 1250.25"),
        ("Time\n12:30\n1250:15", "12.5 1250.25"),
        ("Time (mm:ss)\n12:30\n1:15", "12.5 1.25"),
    ],
)
def test_kinds_of_table(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    "codes", [("0", "1", "-1"), ("0", "1", "2"), ("running", "dead before", "running")]
)
def test_no_advice_turns_failed_before_into_failed_at(codes):
    message = refusal("hours,status\n10,{}\n20,{}\n30,{}".format(*codes))
    assert "failed before" in message
    assert "--failed-value" not in message


def test_no_option_does_so_either():
    assert read("hours,status\n10,left\n20,right\n30,X", failed_value="X") == "0..10 20+ 30"
    assert read("hours,status\n10,left\n20,right", failed_value="left") == "0..10 20+"


@pytest.mark.parametrize(
    "header", ["entry,time,event", "start,stop,event", "Entry age,Exit age,dead"]
)
def test_late_entry(header):
    sample = read_lifetimes(f"{header}\n0,14,1\n10,26,0\n5,31,1".encode())
    assert (written(sample), sample.entry.tolist()) == ("14 26+ 31", [0, 10, 5])


def test_late_entry_that_cannot_be():
    assert "line 3 is later" in refusal("entry,time\n0,14\n30,26")
    assert "right-truncated" in refusal("Hours,TruncTime,TruncType\n5,100,Right\n9,100,Right")


@pytest.mark.parametrize(
    ("first", "last", "order"),
    [
        ("2023-02-01", "2023-03-04", None),
        ("01/02/2023", "04/03/2023", "dmy"),
        ("2/1/23", "3/4/23", "mdy"),
        ("28.02.2023", "31.03.2023", None),
        ("02/28/2023 1:30 PM", "03/31/2023 13:30", None),
        ("1-Feb-2023", "Mar 4, 2023", None),
        ("01FEB2023", "2023-03-04T01:00:00+01:00", None),
    ],
)
def test_two_dates_give_a_life(first, last, order):
    text = f"Date of return;Date in service;status\n{last};{first};F"
    sample = read_lifetimes(text.encode(), date_order=order)
    assert (written(sample), sample.unit) == ("31", "days")  # February 2023 had 28 days.


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("2023-01-01,2023-02-01\n2023-01-01,", "only one date on line 3"),
        ("2023-03-01,2023-02-01", "ends before it starts"),
        ("13/01/2023,01/14/2023", "not a full date"),
        ("Mar-23,Jun-23", "not a full date"),
    ],
)
def test_dates_that_give_no_life(rows, words):
    assert words in refusal(f"Installed,Removed\n{rows}")


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("hours,cycles\n10,300\n20,500", ["10 20", "300 500"]),
        ("hours,status\n10,1\n20,0", ["10 20+", "10+ 20"]),
        ("hours\n1,204\n1,377", ["1204 1377", "1.204 1.377"]),
        ("start,end,event\n5,10,1\n8,20,0", ["5..10 20+", "10 20+"]),
        ("From date,To date\n01/02/2023,01/03/2023", ["28", "1"]),
        ("hours,status,number\n10,F,3\n20,S,7", ["10*3 20+*7", "10 20+"]),
        ("week,age\n20,27\n17,18", ["27 18", "20 17"]),
        ("Age,Tested,Failed\n5,10,1\n9,10,4", ["0..5 5+*9 0..9*4 9+*6"]),
    ],
)
def test_each_reading_of_a_doubt_has_its_keywords(text, answers):
    with pytest.raises(AmbiguousData) as caught:
        read_lifetimes(text.encode())
    copy = pickle.loads(pickle.dumps(caught.value))
    assert str(copy) == str(caught.value)
    assert [read(text, **reading.keywords) for reading in copy.readings] == answers


def test_no_unused_column_is_dropped_in_silence():
    text = "hours,status,Celsius,Vendor,gap\n" + "10,F,40,A,1.5\n20,S,60,B,2.5\n" * 2
    warnings = warned(text)
    assert "--stress-column 3 and a --law" in warnings
    assert "groups by column 'Vendor'" in warnings
    assert "Did not use column 'gap'" in warnings
    assert "come again" in warned("serial,hours\nA,10\nA,20")


def test_stress():
    text = "hours,failures,survivors,temp\n10,2,3,-40 °C\n,0,0,\n20,0,4,85 °C"
    sample = read_lifetimes(source_of(text), stress_column="temp")
    assert (written(sample), sample.stress.tolist()) == ("10*2 10+*3 20+*4", [-40, -40, 85])
    assert "stress on line 3" in refusal("hours,kV\n10,5\n20,", stress_column=2)


def test_minitab_heads_times_by_their_condition():
    assert read("Temp80,Cens80\n50,1\n99,0", failed_value=1) == "50 99+"
    both = "Temp80,Cens80,Temp100,Cens100\n50,F,10,F\n99,C,20,F"
    assert "--time-column 3 --status-column 4" in refusal(both)
    assert read(both, time_column=3, status_column=4) == "10 20"
