"""Workbooks, ordinary and oversized."""

import io
import zipfile
from datetime import date, timedelta

import pytest
from openpyxl.styles import Font

from qcplan.guards import limits
from qcplan.reading import read_lifetimes
from reading.reading_tools import (
    book,
    edited,
    read,
    read_measurements,
    read_results,
    refusal,
    saved,
    warned,
    written,
)

ROWS = [["Hours", "Status"], [1.204, "F"], ["488", "F"], [1500, "S"]]
EXPECTED = "1.204 488 1500+"
SHEET = "xl/worksheets/sheet1.xml"
STRINGS = "xl/sharedStrings.xml"


def test_merged_title_and_margins():
    workbook = book(Data=[[], [None, "Life test"], *([None, *row] for row in ROWS)])
    workbook["Data"].merge_cells("B2:C2")
    assert read(saved(workbook)) == read(saved(workbook), time_column=2) == EXPECTED


def test_cells_merged_downwards_belong_to_each_row():
    workbook = book(Data=[["Unit", "Hours", "Status"], ["A", 10, "F"], ["B", 30, "S"], ["C"]])
    workbook["Data"].merge_cells("B3:B4")
    workbook["Data"].merge_cells("C3:C4")
    assert read(saved(workbook)) == "10 30+ 30+"


def test_stored_numbers_are_not_affected_by_decimal_commas_in_text():
    assert read(saved(book(Data=[["Hours"], [1.204], ["312,5"]]))) == "1.204 312.5"


def test_the_sheet_with_lifetimes_is_found():
    sample = read_lifetimes(saved(book(Cover=[["Lot", 7]], Empty=[], Data=ROWS)))
    assert written(sample) == EXPECTED
    assert "'Data'" in sample.warnings[0]


def test_several_sheets_of_lifetimes_need_a_choice():
    data = saved(book(March=[["Hours"], [5]], April=ROWS))
    assert "--sheet" in refusal(data)
    assert read(data, sheet="april") == read(data, sheet=2) == EXPECTED
    assert "Did you mean 'April'?" in refusal(data, sheet="Aprl")


def test_durations_dates_and_error_values():
    assert read(saved(book(Data=[["Time"], [timedelta(hours=312.5)]]))) == "312.5"
    assert "is a date" in refusal(saved(book(Data=[["Time"], [date(2024, 1, 5)]])))
    rows = [["Hours", "Failed"], [10, "x"], [20, "#REF!"], [30]]
    assert "'#REF!' on row 3" in refusal(saved(book(Data=rows)))


@pytest.mark.parametrize("cell", ["XFD1048576", "H1048576"])
def test_far_cell_is_refused_before_the_sheet_is_expanded(cell):
    workbook = book(Data=ROWS)
    workbook["Data"][cell] = 1
    assert cell in refusal(saved(workbook))


def test_far_cell_with_only_a_format_does_no_harm():
    workbook = book(Data=ROWS)
    workbook["Data"]["XFD1048576"].number_format = "0.00"
    assert read(saved(workbook)) == EXPECTED


def test_far_cells_without_references_are_refused():
    far = b'<row r="1048576">' + b"<c/>" * 5000 + b"<c><v>1</v></c></row></sheetData>"
    assert "far from" in refusal(edited(saved(book(Data=ROWS)), SHEET, b"</sheetData>", far))


def test_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK_BYTES", 1000)
    assert "unpacks to more" in refusal(saved(book(Data=ROWS)))


def with_shared_text(text, cells, claimed_count=1):
    """A workbook in which `cells` rows have the same shared string as their status."""
    data = saved(book(Data=ROWS[:1]))
    rows = b'<row><c><v>5</v></c><c t="s"><v>0</v></c></row>' * cells
    stream = io.BytesIO()
    edit = edited(data, SHEET, b"</sheetData>", rows + b"</sheetData>")
    with zipfile.ZipFile(io.BytesIO(edit)) as source, zipfile.ZipFile(stream, "w") as target:
        for name in set(source.namelist()) - {STRINGS}:
            target.writestr(name, source.read(name))
        target.writestr(STRINGS, f'<sst uniqueCount="{claimed_count}"><si><t>{text}</t></si></sst>')
    return stream.getvalue()


def test_shared_strings_cannot_multiply_beyond_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK_BYTES", 200_000)
    assert "unpacks to more" in refusal(with_shared_text("x" * 30_000, cells=100))


def test_a_false_count_of_shared_strings_reserves_no_memory():
    sample = read_lifetimes(with_shared_text("S", cells=2, claimed_count=10**15), time_column=1)
    assert written(sample) == "5+ 5+"


def test_damaged_and_unsupported_workbooks():
    data = saved(book(Data=ROWS))
    assert "damaged" in refusal(data[: len(data) // 2])
    assert "damaged" in refusal(edited(data, SHEET, b"</sheetData>", b""))
    assert ".xlsx" in refusal(b"\xd0\xcf\x11\xe0" + bytes(600))


def formatted(number_format, header="Time"):
    workbook = book(Data=[[header], [312.5], [1500]])
    for cell in ("A2", "A3"):
        workbook["Data"][cell].number_format = number_format
    return saved(workbook)


@pytest.mark.parametrize(
    ("number_format", "expected", "unit"),
    [
        ('0"+"', "312.5+ 1500+", None),
        (r"#,##0.0\+", "312.5+ 1500+", None),
        ('">"General', "312.5+ 1500+", None),
        ('[>=1500]0"+";0.0', "312.5 1500+", None),
        ('0 "min"', "312.5 1500", "minutes"),
        (r"0\ \h_);[Red]\(0\)", "312.5 1500", "hours"),
        ("+0.0;-0.0", "312.5 1500", None),
        ("0.00E+00", "312.5 1500", None),
        ('0.0, "kcycles"', "312.5 1500", None),
        ('0 "Std."', "312.5 1500", None),
    ],
)
def test_what_a_format_shows_counts_as_typed(number_format, expected, unit):
    sample = read_lifetimes(formatted(number_format))
    assert (written(sample), sample.unit) == (expected, unit)


def test_a_format_is_held_to_the_heading_and_to_the_plan():
    assert "mix" in refusal(formatted('0 "min"', "Hours"))
    assert "'312.5 mn'" in refusal(formatted('0 "mn"'), read_results)
    assert read_measurements(formatted('0.0 "mm"', "Length")).unit == "mm"


FORMULAS = [["Unit", "Hours", "Failed"], ["A", 10, "=1*1"], ["B", 20, "=0*1"]]


def test_formulas_that_were_never_calculated_are_refused():
    empty = saved(book(Data=FORMULAS))
    zeros = edited(empty, SHEET, b"<v />", b"<v>0</v>")
    last = saved(book(Data=[["Result"], ["pass"], ['=IF(1,"fail","pass")']]))
    for data in (empty, zeros):
        assert "'Failed' on row 2 was never calculated" in refusal(data)
    assert "row 3 was never calculated" in refusal(last, read_results, timed=False)


def test_formulas_that_a_spreadsheet_calculated_are_results():
    zeros = edited(saved(book(Data=FORMULAS)), SHEET, b"<v />", b"<v>0</v>")
    calculated = edited(zeros, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")
    assert (read(calculated), warned(calculated)) == ("10+ 20+", "")
    supplied = edited(zeros, SHEET, b"1*1</f><v>0", b"1*1</f><v>1")
    assert read(supplied) == "10 20+"
    assert "calculated again" in warned(supplied)


def test_formulas_outside_the_data_do_no_harm():
    rows = [["Hours", "Log"], [10, "=LN(A2)"], [20, "=LN(A3)"]]
    assert read(saved(book(Data=rows))) == "10 20"
    rows = [["Unit", "Hours"], ["A", 10], ["B", 20], ["Mean", "=AVERAGE(B2:B3)"]]
    assert read(saved(book(Data=rows))) == "10 20"


def test_struck_rows_are_as_hidden_rows():
    workbook = book(Data=[["Hours", "Status"], [10, "F"], [30, "S"], [40, "S"]])
    workbook["Data"]["A2"].font = Font(bold=True, strike=False)
    workbook["Data"]["C2"].font = Font(strike=True)  # An empty cell.
    assert written(read_results(saved(workbook))) == "10 30+ 40+"
    workbook["Data"]["A3"].font = Font(strike=True)
    assert "strikes through row 3." in refusal(saved(workbook), read_results)
    assert "strikes through row 3." in warned(saved(workbook))


def test_hidden_rows_are_never_counted_in_silence():
    rows = [["Lot", "Hours", "Status"], ["A", 10, "F"], ["B", 30, "S"], ["B", 30, "S"]]
    workbook = book(Data=rows)
    for row in (3, 4):
        workbook["Data"].row_dimensions[row].hidden = True
    data = saved(workbook)
    assert read(data) == "10 30+ 30+"
    assert "rows 3 to 4" in warned(data)
    for options in ({}, {"lot": "B"}, {"lot_column": "none"}):
        assert "rows 3 to 4" in refusal(data, read_results, **options)
    assert written(read_results(data, lot="a")) == "10"


def test_a_sheet_that_is_not_read_may_be_of_any_size(monkeypatch):
    workbook = book(Data=ROWS, Logger=[range(2000)] * 3)
    workbook["Logger"].sheet_state = "hidden"
    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK_BYTES", 20_000)
    assert read(saved(workbook)) == EXPECTED
