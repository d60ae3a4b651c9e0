"""A lot is judged from its units, however many rows tell of each, and one lot at a time."""

import io
import sys

import pytest

from reading.reading_tools import read_results, refusal, source_of, warned, written

HEADER = "serial,hours,status\n"


def results(data, **options):
    return read_results(source_of(data), test_time=500, **options)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("A 1,500,S\na1,500,S\n A1 ,250,S", "500+"),
        ("007,500,S\n7.0,750,S\n8,500,S", "750+ 500+"),
        ("A,250,S\nA,300,F\nA,300,F", "300"),
        ("A,250,F\nB,250,S\nA,500,F\nB,500,S", "250 500+"),
        ("A,250,S\nA,600,F", "250..600"),
        ("A,500,S\nA,600,F", "500..600"),
        ("A,504,F\nB,504,S\nB,900,S", "0..504 900+"),
    ],
)
def test_read_outs_of_a_unit_merge(rows, expected):
    assert written(results(HEADER + rows)) == expected


@pytest.mark.parametrize("rows", ["A7,300,F\na7,500,S", "A7,500,F\nA7,500,S", "A7,200,F\nA7,400,F"])
def test_contradictions_are_refused_by_serial(rows):
    assert "'A7'" in refusal(HEADER + rows, results)


def test_a_unit_that_passes_a_second_try_is_refused():
    assert "'A7'" in refusal("sn,result\nA7,fail\nA7,pass", read_results, timed=False)


@pytest.mark.parametrize("name", ["S/N", "Serial No.", "Unit", "DUT ID", "ID", "Sample", "Barcode"])
def test_headings_of_serials(name):
    text = f"No,{name},hours,status\n1,U1,500,S\n2,U1,600,S\n3,U2,9,F"
    assert results(text).serials == ("U1", "U2")
    assert "'U1'" in warned(text, results)
    assert results(text, serial_column="none").units == 3


@pytest.mark.parametrize("header", ["Tag,hours,status\n", "No,hours,status\n", "#,hours,status\n"])
def test_a_column_that_may_name_a_unit_twice_is_asked_about(header):
    text = header + "41,500,S\n42,500,S\n41,600,S"
    assert "--serial-column" in refusal(text, results, time_column=2)
    assert results(text, serial_column=1).units == 2


def test_read_outs_show_under_any_heading():
    rows = ",hours,status\nA,500,S\nB,500,S\nA,750,S"
    assert "--serial-column 1" in refusal("Channel" + rows, results)
    assert results("Channel" + rows.replace("750", "500")).units == 3
    assert results("Channel" + rows.replace("A,500", "A,200")).units == 3


def test_what_a_title_or_a_remark_says_is_not_lost():
    assert results("All times are in minutes\nserial,time,status\nA,600,S").unit == "minutes"
    assert "line 2" in refusal("hours,status,notes\n500,S,failed and was replaced", results)
    assert "hours:minutes" in refusal("run time,status\n600:00,S", results)


def test_a_survivor_without_a_serial_may_be_another_read_out():
    assert "line 3" in refusal(HEADER + "A,500,S\n,750,S", results)
    assert results("serial,hours,status,count\nA,90,F,1\n,500,S,22").serials == ("A", "")


def test_stages_may_number_their_own_units_but_not_share_serials():
    rows = ",stage,result\n1,1,pass\n2,1,fail\n1,2,pass\n2,2,pass"
    options = {"timed": False, "grouped_by": "stage"}
    assert read_results(source_of("unit" + rows), **options).units == 4
    assert "both '1' and '2'" in refusal("serial" + rows, read_results, **options)


def test_tallies_of_the_same_units_are_counted_once():
    assert written(results("hours,failures,survivors\n250,2,8\n500,0,8\n750,0,8")) == "250*2 750+*8"
    assert "same units" in refusal("hours,failures,survivors\n500,1,7\n750,2,6", results)


@pytest.mark.parametrize("rows", ["500,S,8\n750,S,8", "500,S,5\n750,F,1\n500,S,3\n750,S,7"])
def test_counts_that_may_be_the_same_units_read_again_are_asked_about(rows):
    text = f"hours,status,count\n{rows}"
    assert "--serial-column none" in refusal(text, results)
    assert results(text, serial_column="none").units == 16


def test_rows_that_may_be_the_same_units_read_again_draw_a_warning():
    assert "read again" in warned("hours,status" + "\n500,S\n750,S" * 8, results)


@pytest.mark.parametrize(
    "rows", ["A,250,S,8\nA,500,S,8", "A,500,S,8\nA,750,S,3", "A,500,S,8\nB,510,S,8"]
)
def test_counts_that_cannot_be_proof_twice(rows):
    assert not warned(f"tester,hours,status,count\n{rows}", results, grouped_by="tester")


def test_hour_meter_readings_are_not_test_times():
    assert "--entry-column" in refusal("start,stop,status\n900,1000,S\n800,1000,S", results)


LOTS = "serial,Batch no,hours,status\nA,L 1,10,F\nB,L2,500,S\nC,l1,500,S"


def test_one_lot_at_a_time():
    assert "'L 1' and 'L2'" in refusal(LOTS, results)
    sample = results(LOTS, lot="L1")
    assert (sample.lot, sample.serials) == ("L 1", ("A", "C"))
    assert "no row is from the lot 'L3'" in refusal(LOTS, results, lot="L3")
    assert results(LOTS, lot_column="none").units == 3
    assert "line 5" in refusal(LOTS + "\nD,,20,F", results, lot="L2")


@pytest.mark.parametrize("name", ["LotID", "Mfg Lot", "Lot #", "Charge"])
def test_headings_of_lots(name):
    assert "several lots" in refusal(LOTS.replace("Batch no", name), results)


def test_lots_that_comments_tell_apart():
    assert "'A' and 'B'" in refusal(f"# Lot: A\n{HEADER}1,500,S\n# Lot: B\n2,500,S", results)


@pytest.mark.parametrize("title", ["Lot size: 500", "A lot of lamps", "Units per lot: 50"])
def test_titles_that_name_no_lot(title):
    assert results(f"{title}\n{HEADER}A,500,S").lot is None


@pytest.mark.parametrize(
    "title", ["Lot: L-TUE", "Lot,L-TUE,", "# batch no. L-TUE", "Life test of lot L-TUE"]
)
def test_a_lot_that_is_named_above_the_header(title):
    text = f"{title}\n{HEADER}A,500,S"
    assert results(text).lot == results(text, lot="l-tue").lot == "L-TUE"
    assert "'L-TUE'" in refusal(text, results, lot="L-WED")


def test_the_file_is_kept_to_the_byte(tmp_path, monkeypatch):
    content = LOTS.replace("L2", "L1").encode("utf-16")
    (path := tmp_path / "monday.csv").write_bytes(content)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    for source, name in ((path, "monday.csv"), ("-", "standard input")):
        file = read_results(source).file
        assert (file.name, file.content) == (name, content)


@pytest.mark.parametrize(
    ("name", "cells"), [("Firmware", ["v1.2"]), ("Size", [1, 16, 32]), ("Low", [0.2, 0.7])]
)
def test_a_fact_about_the_product_is_no_reason_to_ask(name, cells):
    rows = "".join(f"\n{cell},500,S" for cell in cells * 4)
    assert results(f"{name},hours,status{rows}").units == 4 * len(cells)
