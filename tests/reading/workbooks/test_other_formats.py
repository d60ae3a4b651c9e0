""".xls, .xlsb and .ods. The last two are written here from [MS-XLSB] and OpenDocument 1.3."""

import io
import struct
import zipfile

import pytest
import xlwt

from harness import DATA
from reading.reading_tools import book, read, read_results, refusal, saved, warned


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as target:
        for name, content in parts.items():
            target.writestr(name, content)
    return stream.getvalue()


def xls(hide=False, last=None):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Data")
    sheet.write(0, 0, "Hours")
    sheet.write(1, 0, 312.5)
    sheet.write(2, 0, 1500, xlwt.easyxf(num_format_str='0"+"'))
    sheet.row(2).hidden = hide
    if last == "error":
        sheet.row(3).set_cell_error(0, "#DIV/0!")
    if last == "formula":
        sheet.write(3, 0, xlwt.Formula("A2*2"))
    workbook.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(hide=False, last=None):
    def row(cell, text, more=""):
        shown = f"<text:p>{text}</text:p>" if text else ""
        cells = f"<table:table-cell {cell}>{shown}</table:table-cell>"
        return f"<table:table-row{more}>{cells}</table:table-row>"

    number = 'office:value-type="float" office:value="{}"'.format
    rows = row('office:value-type="string"', "Hours") + row(number(312.5), "312,5")
    rows += row(number(1500), "1.500+", ' table:visibility="filter"' if hide else "")
    if last == "error":
        rows += row(
            'office:value-type="string" office:string-value="" calc:value-type="error"', "#N"
        )
    if last == "formula":
        rows += row('table:formula="of:=[.A2]*2"', "")
    huge = row(
        number(1) + ' table:number-columns-repeated="16000"',
        "1",
        ' table:number-rows-repeated="900000"',
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "style", "calc")
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>"
        '<style:style style:name="off"><style:table-properties table:display="false"/>'
        "</style:style></office:automatic-styles><office:body><office:spreadsheet>"
        f'<table:table table:name="Logger" table:style-name="off">{huge}</table:table>'
        f'<table:table table:name="Data">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )


def record(kind, body=b""):
    head = bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind // 128])
    return head + bytes([len(body)]) + body


def text(words):
    return struct.pack("<I", len(words)) + words.encode("utf-16-le")


def xlsb(hide=False, last=None):
    def row(index, kind, value, style=0, flags=0):
        head = record(0, struct.pack("<IIHBBBI", index, 0, 300, 0, flags, 0, 0))
        return head + record(kind, struct.pack("<II", 0, style) + value)

    cells = row(0, 6, text("Hours")) + row(1, 5, struct.pack("<d", 312.5))
    cells += row(2, 5, struct.pack("<d", 1500), 1, 0x10 if hide else 0)
    cells += row(3, 3, b"\x07") if last else b""
    sheet = record(148, struct.pack("<4I", 0, 3, 0, 0)) + record(145) + cells + record(146)
    styles = record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + text('0"+"'))
    styles += record(617, struct.pack("<I", 2))
    styles += b"".join(record(47, struct.pack("<HH12x", 0, key)) for key in (0, 164))
    book = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Data"))
    links = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'.format
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    return zipped(
        {
            "_rels/.rels": links(kinds + "officeDocument", "xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": links(kinds + "worksheet", "worksheets/sheet1.bin"),
            "xl/workbook.bin": book + record(144) + record(157, bytes(26)) + record(132),
            "xl/styles.bin": styles,
            "xl/worksheets/sheet1.bin": sheet,
        }
    )


@pytest.mark.parametrize("write", [xls, xlsb, ods])
def test_values_formats_hidden_rows_and_errors(write):
    assert (read(write()), warned(write())) == ("312.5 1500+", "")
    assert "row 3" in warned(write(hide=True))
    assert "row 3" in refusal(write(hide=True), read_results)
    assert "row 4 is a spreadsheet error" in refusal(write(last="error"))


@pytest.mark.parametrize("write", [xls, xlsb, ods])
def test_results_say_that_notes_and_colours_were_not_read(write):
    assert "strike-through are not read" in " ".join(read_results(write()).warnings)


@pytest.mark.parametrize("write", [xls, ods])
def test_formulas_that_were_never_calculated(write):
    assert "row 4 was never calculated" in refusal(write(last="formula"))


def test_a_zip_file_that_is_no_workbook():
    assert "not a workbook" in refusal(zipped({"word/document.xml": "<a/>"}))


def test_an_excel_95_workbook():
    """Gnumeric wrote it from typed cells. Row 4 is hidden and partly bold; row 5 is a formula."""
    content = (DATA / "excel_95.xls").read_bytes()
    assert read(content) == read(content, sheet="Prüfung €") == "312.5 1500+ 800 625"
    assert "row 4" in warned(content)
    assert read(content, sheet="Marks") == "312.5 1500+"


@pytest.mark.parametrize("folder", ["", "book/"])
@pytest.mark.parametrize("is_relative", [True, False])
def test_a_package_may_keep_its_workbook_in_any_folder(folder, is_relative):
    workbook = book(Data=[["Hours"], [312.5], [1500]])
    workbook["Data"]["A3"].number_format = '0"+"'
    parts = {}
    with zipfile.ZipFile(io.BytesIO(saved(workbook))) as source:
        for name in source.namelist():
            xml = source.read(name).decode()
            xml = xml.replace('Target="/xl/', 'Target="') if is_relative else xml
            parts[name.replace("xl/", folder)] = xml.replace("xl/", folder)
    assert read(zipped(parts)) == "312.5 1500+"
