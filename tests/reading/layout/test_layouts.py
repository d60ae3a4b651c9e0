"""Encodings, delimiters, titles and the other things around the data."""

import pytest

from qcplan.reading import read_lifetimes
from reading.reading_tools import read, read_results, refusal, warned

THREE = "312.5 488 1500+"
CLEAN = "hours,status\n312.5,F\n488,F\n1500,S\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, line_end):
    assert read(f"Prüfung\n{CLEAN}".replace("\n", line_end).encode(encoding)) == THREE


def test_named_code_page():
    data = "Наработка;Состояние\n312,5;отказ\n1500;работает\n".encode("cp1251")
    assert read(data, failed_value="отказ", encoding="cp1251") == "312.5 1500+"
    assert read(data, failed_value="отказ") == "312.5 1500+"
    assert "--encoding" in refusal(data, encoding="utf-8")
    assert "--encoding" in refusal(data, encoding="klingon")


@pytest.mark.parametrize(
    "text",
    [
        "hours\tstatus\n312,5\tF\n488\tF\n1500\tS",
        "sep=;\nhours;status\n312,5;F\n488;F\n1.500;S",
        "| hours | status |\n|---|---|\n| 312.5 | F |\n| 488 | F |\n| 1500 | S |",
        "hours status\n312.5 failed\n488 failed\n1500 still running",
        "hours status\n312,5 F\n488 F\n1500 S",
        "312,5 F\n488,0 F\n1500,0 S",
        "Unit no  Time to failure  End state\n-------  ---------------  ---------\n"
        "A 1                312.5  failed\n                     488  failed\n"
        "A 3                 1500  still running",
        "    hours status\n0   312.5      F\n1   488.0      F\n2  1500.0      S",
        '"hours" "status"\n"1" 312.5 "F"\n"2" 488 "F"\n"3" 1500 "S"',
        '"hours","status"\n"1",312.5,"F"\n"2",488,"F"\n"3",1500,"S"',
        ",hours,status\n0,312.5,F\n1,488,F\n2,1500,S",
        "312.5,F\n488,F\n1500,S",
        '"Qty","State","Time to failure"\n"1","F","312.5"\n"1","F","488"\n"1","S","1500"',
        "Lot 7\nDate, Status, Hours\n1 May, F, 312.5\n2 May, F, 488\n3 May, S, 1500",
        "Hours,Status,Serial\n312.5,F,A\n488,F,B\n1500,S,D\n766.8,,Average",
        "```csv\nhours,status\n312\uff0e5,\uff26\n488,\x1b[31mF\x1b[0m\n1500,S\n```",
        "1,312.5,F\n2,488,F\n3,1500,S",
        "Life test\n1,312.5,F\n2,488,F\n3,1500,S",
        " HOURS , Status \n 312.5 , f \n 488 , FAILED \n 1500 , Survived ",
        'hours, status\n"312.5", "F"\n\'488, F\n1500,\tS',
        "Life test, lot 7\nDate,2024-03-01\nTest duration,1500\n\n" + CLEAN,
        "Rig;2\nOven;85\nAlter;Zustand\n312,5;F\n488;F\n1500;S",
        "# made by rig 2\n" + CLEAN + "# end\n",
        "# hours,censored\n312.5,0\n488,0\n1500,1",
        "# time event\n312.5 1\n488 1\n1500 0",
        "#,hours,status\n#1,312.5,F\n#2,488,F\n#3,1500,S",
        "serial,hours,status\n#A1,312.5,F\n#A2,488,F\n#A3,1500,S",
        ",,,\n,hours,,status\n,312.5,,F\n,,,\n,488,,F\n,1500,,S\n,,,",
        "Temperature,ambient\nHours\n312.5\n488\n1500+",
        "Time,Status\n(h),\n312.5,F\n488,F\n1500,S",
        "hours,status\n312.5,F\nhours,status\n488,F\n1500,S",
        "hours,status\n312.5,F,\n488,F,\n1500,S,",
        "hours,status\n312.5,F\n488,F,seal leaked\n1500,S",
        "hours,status,,Mean,767\n312.5,F\n488,F\n1500,S",
        CLEAN + "Total,3\n\nTested by J. Smith\n",
        'hours,status,notes\n312.5,F,"leak,\nthen smoke"\n488,F,\n1500,S,',
        "operator,hours,event\nMax,312.5,1\nAnn,488,1\nMax,1500,0",
        "Date,Time,Hours,Result,Temp\n2024-01-02,10:30:00,312.5,F,85\n"
        "2024-01-09,11:00:00,488,F,86\n2024-03-01,09:00:00,1500,S,85",
        "Hours,312.5,488,1500\nStatus,F,F,S",
        "312.5\n488\n1500+",
        "hours\n312,5\n488\n1500+",
        "Time, h\n312,5\n488,0\n1500,0+",
        "hours\n312.5\n488\n1 500+",
        "312.5 488 1500+",
        "312,5; 488; 1500+",
        "312.5,488,1500+",
        "[312.5, 488, '1500+']",
        "Hours: 312.5 h, 488 h, >1,500 h",
        "Life in hours\n312.5, 488, 1500+\n",
    ],
)
def test_layout_makes_no_difference(text):
    assert read(text) == THREE


@pytest.mark.parametrize(
    "head",
    ["Time,Status,Temp\nmin,,°C", "Time,Status,Qty\nmin,text,pcs", "Time,Status,Load\n[min],-,kV"],
)
@pytest.mark.parametrize("line", [None, 1])
def test_a_row_of_units_completes_the_header(head, line):
    sample = read_lifetimes(f"{head}\n312,F,1\n488,S,1".encode(), header_row=line)
    assert (sample.start.tolist(), sample.unit) == ([312, 488], "minutes")


def test_a_unit_under_the_header_is_never_a_summary():
    assert "'min' on line 2" in refusal("Time,Status,Rig\nmin,,upper shelf\n312,F,1\n488,S,1")


def test_a_gap_in_the_first_row_does_not_hide_the_header():
    assert read("Last inspection,Failure time\nn/a,18\n18,25\n25,33") == "0..18 18..25 25..33"


def test_list_wrapped_over_lines():
    assert read("10, 20, 30,\n40, 50+") == "10 20 30 40 50+"


def test_a_single_row_under_a_header_is_not_a_list():
    assert read("hours,count\n500,3") == "500*3"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no lifetimes"),
        ("hours,status\n", "no lifetimes"),
        ("hours,temp a,cycles\n10,5,300\n20,6,500", "--time-column"),
        ("a,b\n10.5,300\n20,500", "--time-column"),
        ("serial,status\n4101,F\n4107,S", "--time-column"),
        ("312,5\n488,2\n655,7", "one number or two columns"),
        ("1 312\n2 488\n3 655", "one number or two columns"),
        ("hours,notes\n902,\n1,204,\n988,", "'1,204' may be one number"),
        ("status,hours\nF,312,5\nF,488\nS,902", "'312,5' may be one number"),
        ('hours,status,notes\n10,F,"\n20,F,"\n30,S,', "line 2 is not closed"),
        ('hours,status\n10,"F\n20,F\n30,S', "line 2 is not closed"),
        ("10,F\n20,F\nhours,status\n30,S", "above what looks like a header"),
        ("9O2,F\n1000,F\n1500,S", "'9O2' on line 1"),
        ("hours\n10\n20\nSuspended\n30\n40", "line 4"),
        ("hours\n10\n20\nthe rest are still running", "line 4"),
        ("hours\n10\n20\nl5OO", "line 4"),
        ('{"hours": [1, 2]}', "CSV"),
    ],
)
def test_unclear_layout_is_refused(text, words):
    assert words in refusal(text)


def test_lines_are_counted_through_quoted_line_breaks():
    assert "line 4" in refusal('hours,notes\n10,"one\ntwo"\nx1y,')


def test_many_rows_left_out_are_summarised():
    warnings = read_lifetimes(b"hours,status\n" + b"10,F\nN/A,F\n" * 500).warnings
    assert len(warnings) == 21
    assert "480 more rows" in warnings[-1]


def test_columns_are_chosen_by_name_or_number():
    text = "Life (h),Cycles\n10,300\n20,500"
    assert read(text, time_column="CYCLES") == read(text, time_column=2) == "300 500"
    assert read(text, time_column="life") == "10 20"
    assert "Did you mean 'Cycles'?" in refusal(text, time_column="cycels")
    assert "its own column" in refusal(text, time_column=1, count_column=1)


def test_messages_cannot_drive_a_terminal_or_fill_it():
    message = refusal(f"hours\n10\n1\x1b[2J{'9' * 5000}\n20")
    assert "\x1b" not in message
    assert len(message) < 200
    assert "\x1b" not in read_lifetimes(b"hours\x1b[2J\n10\n20").origin


PROSE = (
    'Run 12 of the "fatigue series, as printed in 1983, page 35.\nSKIP 25\n  1. Hours to failure\n'
)


@pytest.mark.parametrize("repeats", [3, 200])
@pytest.mark.parametrize(
    "table",
    [
        CLEAN,
        "\n\nhours;status\n312,5;F\n488;F\n1500;S",
        "\n Hours   Status\n---------------\n 312.5   F\n 488     F\n1500     S",
        "\nFAILURE\n TIME\n-------\n312.5\n488\n1500+",
        "\n312.5 F\n488 F\n1500 S",
    ],
)
def test_a_description_of_any_length(repeats, table):
    assert read(PROSE * repeats + table) == THREE


def test_a_long_description_in_rows():
    rows = [["A line of words."]] * 300 + [["hours", "status"], [10, "F"], [20, "S"]]
    assert read(rows) == "10 20+"


def test_header_row():
    assert read("10,F\n20,F\nhours,status\n30,S", header_row=3) == "30+"
    assert read("Run 7\n2023 2024\n5 6\n7 8", header_row="2", time_column="2024") == "6 8"
    assert read("10,F\n20,S", header_row="none") == "10 20+"
    assert read("Run of May\n10\n20", header_row="none") == "10 20"
    assert "'broke' on line 1" in refusal("broke\n10\n20", read_results, header_row="none")
    for wrong in (99, "first", -1):
        assert "--header-row" in refusal(CLEAN, header_row=wrong)


@pytest.mark.parametrize(
    ("page", "failed", "survived"),
    [
        ("cp1250", "selhání", "přežil"),
        ("cp1254", "arızalı", "sağlam"),  # noqa: RUF001
        ("cp1255", "כשל", "שרד"),
        ("cp932", "故障", "生存"),
    ],
)
def test_a_guessed_encoding_is_named_in_errors_too(page, failed, survived):
    data = f"hours;status\n10;{failed}\n20;{survived}".encode(page)
    assert "--encoding" in refusal(data)
    assert read(data, failed_value=failed) == "10 20+"
    assert "--encoding" in warned(data, failed_value=failed)
    assert not warned(data, failed_value=failed, encoding=page)


@pytest.mark.parametrize("text", ["[1] 306  455+ 1010", " [1] 306  455+\n [3] 1010"])
def test_a_vector_as_r_prints_it(text):
    assert read(text) == "306 455+ 1010"
