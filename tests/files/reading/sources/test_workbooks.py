"""Workbooks, ordinary and oversized."""

import io
import zipfile
from datetime import date, timedelta

import openpyxl
import pytest

from files.reading.reading_tools import read, refusal, written
from qcplan import limits
from qcplan.files.reading import read_lifetimes

ROWS = [["Hours", "Status"], [1.204, "F"], ["488", "F"], [1500, "S"]]
EXPECTED = "1.204 488 1500+"
SHEET = "xl/worksheets/sheet1.xml"
STRINGS = "xl/sharedStrings.xml"


def book(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return workbook


def saved(workbook):
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def edited(data, part, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        assert old in source.read(part)
        for name in source.namelist():
            xml = source.read(name)
            target.writestr(name, xml.replace(old, new) if name == part else xml)
    return stream.getvalue()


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
