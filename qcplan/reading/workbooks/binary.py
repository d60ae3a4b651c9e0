"""The marks of .xls and .xlsb workbooks. The records are those of [MS-XLS] and [MS-XLSB]."""

import io
from collections.abc import Iterator
from struct import calcsize, unpack_from

from qcplan.reading.workbooks.marks import ChooseSheets, Package, SheetMarks, formats_with_text

_FORMULA, _EOF, _FILE_PASS, _BOUND_SHEET, _MUL_RK, _XF = 0x06, 0x0A, 0x2F, 0x85, 0xBD, 0xE0
_RECALC_ID, _NUMBER, _BOOL_ERR, _ROW, _RK, _FORMAT = 0x1C1, 0x203, 0x205, 0x208, 0x27E, 0x41E
_XLS_HIDDEN, _XLS_ERROR_RESULT, _RK_BYTES = 0x20, (2, 0xFFFF), 6
_BRT_ROW, _BRT_FMT, _BRT_XF, _BRT_SHEET, _BRT_MERGE, _BRT_CELL_XFS = 0, 44, 47, 156, 176, 617
_BRT_CELLS, _BRT_ERRORS, _BRT_HIDDEN, _BRT_STYLE = range(2, 12), (3, 11), 0x10, 0xFFFFFF
_MORE_BYTES = 0x80
_CODE_PAGE, _EXCEL_95 = 0x42, 0x500
_MAC_AND_UTF_8 = {10000: "mac-roman", 65001: "utf-8"}


def scan_xls(data: bytes, choose: ChooseSheets) -> tuple[bytes, dict[str, SheetMarks]]:
    from olefile import OleFileIO

    with OleFileIO(io.BytesIO(data)) as container:
        # Excel 5 and 95 call the stream Book. A file may have both, and calamine takes the newer.
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    # Only these older files write text in a code page.
    encoding = "cp1252" if unpack_from("<4xH", stream)[0] == _EXCEL_95 else None
    sheets, codes, styles, stale = {}, {}, [], True
    for kind, record in _xls_records(stream, 0):
        if kind == _CODE_PAGE and encoding:
            (page,) = unpack_from("<H", record)
            encoding = _MAC_AND_UTF_8.get(page, f"cp{page}")
        elif kind == _BOUND_SHEET:
            start, hidden, chart, length = unpack_from("<IBBB", record)
            sheets[_xls_text(record[7:], length, encoding)] = (start, not hidden and not chart)
        elif kind == _FORMAT:
            key, length = unpack_from(head := "<HB" if encoding else "<HH", record)
            codes[key] = _xls_text(record[calcsize(head) :], length, encoding)
        elif kind == _XF:
            styles.append(unpack_from("<2xH", record)[0])
        elif kind == _FILE_PASS:
            raise ValueError("a password")
        stale &= kind != _RECALC_ID
    formats = formats_with_text(codes, styles)
    names = choose({name: shown for name, (_, shown) in sheets.items()})
    return data, {name: _xls_marks(stream, sheets[name][0], formats, stale) for name in names}


def _xls_marks(stream: bytes, start: int, formats: dict[int, str], stale: bool) -> SheetMarks:
    marks = SheetMarks(stale)
    for kind, record in _xls_records(stream, start):
        if kind == _ROW and unpack_from("<12xH", record)[0] & _XLS_HIDDEN:
            marks.hidden.add(unpack_from("<H", record)[0])
        elif kind in (_NUMBER, _RK, _MUL_RK, _FORMULA, _BOOL_ERR):
            row, column = unpack_from("<HH", record)
            for step in range(len(record) // _RK_BYTES - 1 if kind == _MUL_RK else 1):
                (style,) = unpack_from("<4xH", record, step * _RK_BYTES)
                marks.fill(row, column + step, formats.get(style))
            if kind == _FORMULA:
                marks.formulas[row, column] = True
            failed = kind == _FORMULA and unpack_from("<6xB5xH", record) == _XLS_ERROR_RESULT
            if failed or (kind == _BOOL_ERR and record[7]):
                marks.errors.append((row, column))
    return marks


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while (head := unpack_from("<HH", stream, at))[0] != _EOF:
        yield head[0], stream[at + 4 : at + 4 + head[1]]
        at += 4 + head[1]


def _xls_text(record: bytes, length: int, encoding: str | None) -> str:
    if encoding:
        return record[:length].decode(encoding, "replace")
    return record[1:].decode("utf-16-le" if record[0] & 1 else "latin-1", "replace")[:length]


def scan_xlsb(package: Package, choose: ChooseSheets) -> tuple[bytes, dict[str, SheetMarks]]:
    parts, sheets, codes = package.worksheets("xl/workbook.bin"), {}, {}
    for kind, record in _xlsb_records(package.read("xl/workbook.bin")):
        if kind == _BRT_SHEET:
            link, rest = _xlsb_text(record[8:])
            sheets[_xlsb_text(rest)[0]] = (parts.get(link, ""), link in parts and not record[0])
    styles: list[int] = []
    for kind, record in _xlsb_records(package.read("xl/styles.bin")):
        if kind == _BRT_FMT:
            codes[unpack_from("<H", record)[0]] = _xlsb_text(record[2:])[0]
        elif kind == _BRT_CELL_XFS:
            styles.clear()  # Those before it belong to named styles.
        elif kind == _BRT_XF:
            styles.append(unpack_from("<2xH", record)[0])
    package.read("xl/sharedStrings.bin")
    formats = formats_with_text(codes, styles)
    names = choose({name: shown for name, (_, shown) in sheets.items()})
    marks = {name: _xlsb_marks(package.read(sheets[name][0]), formats) for name in names}
    return package.repacked(), marks


def _xlsb_marks(part: bytes, formats: dict[int, str]) -> SheetMarks:
    marks, row = SheetMarks(), 0
    for kind, record in _xlsb_records(part):
        if kind == _BRT_ROW:
            row, flags = unpack_from("<I7xB", record)
            if flags & _BRT_HIDDEN:
                marks.hidden.add(row)
        elif kind in _BRT_CELLS:
            column, style = unpack_from("<II", record)
            marks.fill(row, column, formats.get(style & _BRT_STYLE))
            if kind in _BRT_ERRORS:
                marks.errors.append((row, column))
        elif kind == _BRT_MERGE:
            top, bottom, left, right = unpack_from("<4I", record)
            marks.merged.append(((top, left), (bottom, right)))
    return marks.checked()


def _xlsb_records(part: bytes) -> Iterator[tuple[int, bytes]]:
    stream = io.BytesIO(part)
    while stream.tell() < len(part):
        yield _xlsb_number(stream), stream.read(_xlsb_number(stream))


def _xlsb_number(stream: io.BytesIO) -> int:
    (byte,) = stream.read(1)
    return byte if byte < _MORE_BYTES else byte + _MORE_BYTES * (_xlsb_number(stream) - 1)


def _xlsb_text(record: bytes) -> tuple[str, bytes]:
    """Return the text at the start, and the bytes after it."""
    end = 4 + 2 * unpack_from("<I", record)[0]
    return record[4:end].decode("utf-16-le", "replace"), record[end:]
