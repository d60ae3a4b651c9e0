"""Results of a lot, where no possible failure may be lost."""

import pytest

from reading.reading_tools import read_results, refusal, source_of, written


def results(data, **options):
    return read_results(source_of(data), **options)


@pytest.mark.parametrize(
    "data",
    [
        "fail\npass\npass",
        "Result\nNG\nOK\nOK",
        "fail, pass, pass",
        "Failed\nyes\nno\nno",
        "serial,result\nA1,defective\nA2,ok\nA3,ok",
        "Serial,Defective\nA,1\nB,0\nC,0",
        "A,bad\nB,good\nC,good",
        "unit,passed\n1,false\n2,true\n3,true",
        "unit result\nA fail\nB pass\nC pass",
        "unit,hours,result\n1,,fail\n2,500,pass\n3,500,pass\nTotal,1000,",
        ["fail", "pass", "pass"],
    ],
)
def test_attribute_results_need_no_time(data):
    assert written(results(data, timed=False)) == "1 1+ 1+"


@pytest.mark.parametrize("text", ["Wynik\nzly\ndobry\ndobry", "zly\ndobry\ndobry"])
def test_attribute_results_in_another_language(text):
    assert "--failed-value" in refusal(text, read_results, timed=False)
    assert written(results(text, timed=False, failed_value="zly")) == "1 1+ 1+"


def test_first_row_in_another_language_is_not_taken_for_a_header():
    assert results("dobry\nzly\ndobry", timed=False, failed_value="zly").units == 3


def test_tallies():
    text = "stage,inspected,defective\n1,20,1\n2,20,0"
    sample = results(text, timed=False, grouped_by="stage")
    assert written(sample) == "1 1+*19 1+*20"
    assert sample.groups == ("1", "1", "2")
    assert written(results("result,count\npass,18\nfail,2", timed=False)) == "1+*18 1*2"


@pytest.mark.parametrize(
    ("text", "timed", "words"),
    [
        ("hours,status\n10,F\nN/A,F\n30,S", True, "failure on line 3 has no time"),
        ("id,hours,status\nA,10,F\nB,,\nC,30,S", True, "line 3"),
        ("hours\n10\nN/A\n30+", True, "line 3"),
        ("hours,status\n10,F\n# 20,F\n30,S", True, "line 3"),
        ("id,failed\nA,x\nB,\nC,", False, "line 3"),
        ("id,result\nA,pass\nB,pass\nC,", False, "line 4"),
        ("result\npass\npass\ncracked housing", False, "line 4"),
        ("result\ncracked housing\npass\npass", False, "line 2"),
        ("id,result\nA,pass\nB,pass\n,seal came off", False, "line 4"),
        ("id,result\nA,pass\nB,withdrawn", False, "line 3"),
        ("tested,defective\n2,3", False, "fewer units"),
        ("hours\n10\n20", False, "--status-column"),
        ("result\npass\nfail", True, "--time-column"),
    ],
)
def test_possible_failure_is_never_dropped(text, timed, words):
    assert words in refusal(text, read_results, timed=timed)


def test_survivor_without_a_time_is_left_out():
    sample = results("hours,status\n10,F\n,S\n30,S", timed=True)
    assert written(sample) == "10 30+"
    assert sample.warnings == ("Left out line 3: it has no time.",)


def test_a_row_of_dashes_under_the_header_is_no_unit():
    assert written(results("Serial,Hours,Result\n,-,\nA,10,F\nB,30,S")) == "10 30+"
    assert "line 2" in refusal("Serial,Hours,Result\nA,-,-\nB,30,S", read_results)


@pytest.mark.parametrize(
    "text", ["Failed\nY\nN\nN", "Result\nS\nF\nS", "Failed\nY\n0\n0", "No,Failed\nV,Y\n2,N\n3,N"]
)
@pytest.mark.parametrize("line", [None, 1])
def test_a_first_result_is_no_row_of_units(text, line):
    sample = results(text, timed=False, header_row=line)
    assert (sample.units, sample.failures) == (3, 1)


def test_groups():
    text = "Stage,Tester no,hours,status\n1,A,10,F\n1,a,30,S\n2,B,30,S"
    assert results(text, timed=True, grouped_by="tester").groups == ("A", "A", "B")
    assert results(text, timed=True, grouped_by="stage").groups == ("1", "1", "2")
    assert results(text, timed=True).groups is None
    assert results(text, timed=True, group_column=1).groups == ("1", "1", "2")


def test_sample_numbers_of_units_are_not_stages():
    text = "sample,result\n1,pass\n2,pass\n3,fail"
    assert results(text, timed=False, grouped_by="stage").groups is None


def test_every_row_needs_its_group():
    text = "tester,result\nA,pass\n,fail"
    assert "line 3" in refusal(text, read_results, timed=False, grouped_by="tester")
