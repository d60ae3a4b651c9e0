"""Checks on a workbook before calamine opens it.

calamine allocates the whole rectangle between a sheet's corner cells and aborts the process
when that is too much, so the size has to be known first.
"""

import io
import re
import zipfile
from xml.parsers import expat

from qcplan import limits
from qcplan.errors import InputError
from qcplan.files.reading.layout.grid import check_size
from qcplan.files.reading.words.messages import shortened

_SMALL_AREA = 2_000_000
_AREA_PER_FILLED_CELL = 10
_MOST_PARTS = 10_000


def checked_workbook(data: bytes) -> io.BytesIO:
    """The workbook's XML parts, checked and packed anew, so that nothing unchecked is opened."""
    repacked = io.BytesIO()
    longest_text = shared_cells = spare_area = 0
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(repacked, "w") as target:
        for name, part in _xml_parts(source).items():
            with source.open(part) as stream:
                xml = stream.read(part.file_size)
            if b"sheetData" in xml:
                extent = _Extent(xml)
                shared_cells += extent.shared
                spare_area += max(extent.area - _AREA_PER_FILLED_CELL * extent.filled, 0)
                if spare_area > _SMALL_AREA:
                    raise _stray_cell(extent.last_cell)
                # calamine would read #DIV/0! and other error values as empty cells.
                xml = xml.replace(b' t="e"', b' t="str"')
            if name.casefold().endswith("sharedstrings.xml"):
                texts = re.split(rb"</(?:\w+:)?si>", xml)
                longest_text = max(longest_text, *map(len, texts))
                # calamine reserves memory for as many strings as this claims.
                xml = xml.replace(b"uniqueCount", b"claimedCount")
            target.writestr(name, xml)
    if longest_text * shared_cells > 5 * limits.UNPACKED_WORKBOOK_BYTES:
        raise _too_large()
    repacked.seek(0)
    return repacked


def _xml_parts(source: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    parts = {
        part.filename: part
        for part in source.infolist()
        if part.filename.casefold().endswith((".xml", ".rels"))
    }
    unpacked = sum(part.file_size for part in parts.values())
    if unpacked > limits.UNPACKED_WORKBOOK_BYTES or len(parts) > _MOST_PARTS:
        raise _too_large()
    methods = {part.compress_type for part in parts.values()}
    is_xlsx = any(name.casefold().endswith("workbook.xml") for name in parts)
    if not is_xlsx or not methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError("This file is not an .xlsx workbook. Save it as .xlsx or CSV.")
    return parts


class _Extent:
    """How far the filled cells of a sheet reach. Cells that only have a format do not count."""

    def __init__(self, xml: bytes) -> None:
        self.filled = self.shared = 0
        self.last_cell = ""
        self._row = self._column = self._rows = self._columns = 0
        self._next_row = 1
        self._reference = ""
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._enter
        parser.StartDoctypeDeclHandler = self._refuse_entities
        parser.Parse(xml, True)
        if self.area <= _AREA_PER_FILLED_CELL * self.filled:
            check_size(self._rows, self._columns)

    @property
    def area(self) -> int:
        return self._rows * self._columns

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self.shared += attributes.get("t") == "s"
            self._reference = attributes.get("r", "")
            if self._reference:
                letters = self._reference.rstrip("0123456789")
                self._row = int(self._reference[len(letters) :])
                self._column = _column_number(letters)
            else:
                self._row, self._column = self._next_row - 1, self._column + 1
        elif tag in ("v", "is"):
            self.filled += 1
            if self._row < 1:
                raise ValueError("a cell above the first row")
            if self._row > self._rows or self._column > self._columns:
                self._rows = max(self._rows, self._row)
                self._columns = max(self._columns, self._column)
                self.last_cell = self._reference
        elif tag == "row":
            self._next_row = int(attributes.get("r", self._next_row)) + 1
            self._column = 0

    def _refuse_entities(self, *_declaration: object) -> None:
        raise ValueError("no spreadsheet writes a document type")


def _column_number(letters: str) -> int:
    if not (0 < len(letters) <= 3 and letters.isascii() and letters.isalpha()):
        raise ValueError("not a cell reference")
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _stray_cell(reference: str) -> InputError:
    where = f", at {shortened(reference)}" if reference else ""
    return InputError(
        f"The workbook has a cell far from the rest{where}. "
        "Delete it, or save the lifetimes as CSV."
    )


def _too_large() -> InputError:
    return InputError(
        f"The workbook unpacks to more than {limits.UNPACKED_WORKBOOK_BYTES // 10**6:,} MB. "
        "Save the sheet of lifetimes as CSV."
    )
