"""What a sheet holds beside its values: its size, hidden rows, number formats and formulas."""

import io
import operator
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from xml.etree import ElementTree

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.reading.layout.grid import check_size

Cell = tuple[int, int]
"""A row and a column, counted from 0."""
ChooseSheets = Callable[[dict[str, bool]], list[str]]
"""A function that is told which sheets are visible, and returns the sheets to read."""

_SMALL_AREA = 2_000_000
_AREA_PER_FILLED_CELL = 10
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[([^\]]*)\]|(General|[Ee][-+]|[0#?.,%])|(.)', re.I)
_COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, "<>": operator.ne}
_COMPARISONS |= {">": operator.gt, ">=": operator.ge}
_BUILT_IN_PERCENT = {9: "0%", 10: "0.00%"}


@dataclass
class SheetMarks:
    stale: bool = False
    """No spreadsheet program saved it, so a formula's stored 0 may only hold the place."""
    hidden: set[int] = field(default_factory=set)
    formats: dict[Cell, str] = field(default_factory=dict)
    formulas: dict[Cell, bool] = field(default_factory=dict)
    """For each formula, whether it has a stored value."""
    comments: dict[Cell, str] = field(default_factory=dict)
    """The notes that are attached to cells. A cell that is coloured red gets one too."""
    has_all_comments: bool = False
    """Whether notes, colours and strike-through were looked for."""
    errors: list[Cell] = field(default_factory=list)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    rows: int = 0
    columns: int = 0
    filled: int = 0
    farthest: str = ""

    def fill(self, row: int, column: int, number_format: str | None, name: str = "") -> None:
        self.filled += 1
        if number_format:
            self.formats[row, column] = number_format
        if row >= self.rows or column >= self.columns:
            self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
            self.farthest = name or f"row {row + 1}, column {column + 1}"

    def checked(self) -> "SheetMarks":
        """calamine allocates the whole rectangle, and aborts the process if that is too much."""
        if self.rows * self.columns - _AREA_PER_FILLED_CELL * self.filled > _SMALL_AREA:
            raise InputError(
                f"The workbook has a cell far from the rest, at {self.farthest}. "
                "Delete it, choose another `sheet`, or save the data as CSV."
            )
        check_size(self.rows, self.columns)
        return self


class Package:
    """A zipped workbook. The parts that were checked are packed anew, for calamine to open."""

    def __init__(self, data: bytes) -> None:
        self._source = zipfile.ZipFile(io.BytesIO(data))
        self.parts = {
            part.filename.replace("\\", "/").casefold(): part for part in self._source.infolist()
        }
        self.kept: dict[str, bytes] = {}

    def read(self, name: str) -> bytes:
        if (part := self.parts.get(name.casefold())) is None:
            return b""
        if part.file_size + sum(map(len, self.kept.values())) > limits.UNPACKED_WORKBOOK_BYTES:
            raise too_large()
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("no spreadsheet packs its parts so")
        with self._source.open(part) as stream:
            self.kept[name] = content = stream.read(part.file_size)
        if b"<!DOCTYPE" in content[: limits.LABEL_LENGTH]:
            raise ValueError("no spreadsheet writes a document type")
        return content

    def worksheets(self, workbook: str) -> dict[str, str]:
        """Return the part of each worksheet, by the id that the workbook calls it."""
        folder, _, name = workbook.rpartition("/")
        self.read("_rels/.rels")
        links = ElementTree.fromstring(self.read(f"{folder}/_rels/{name}.rels".lstrip("/")))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        start = f"{folder}/" if folder else ""
        return {
            key: target[1:] if target[0] == "/" else start + target.removeprefix(start)
            for key, target in targets.items()
            if "chartsheets/" not in target
        }

    def repacked(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as target:
            for name, content in self.kept.items():
                target.writestr(name, content)
        return stream.getvalue()


def too_large() -> InputError:
    return InputError(
        f"The workbook unpacks to more than {limits.UNPACKED_WORKBOOK_BYTES // 10**6:,} MB. "
        "Save the sheet of lifetimes as CSV."
    )


def formats_with_text(formats: dict[int, str], styles: list[int]) -> dict[int, str]:
    """Return each style's number format, if it writes text or a percent sign beside a number."""
    formats = _BUILT_IN_PERCENT | formats
    worded = {
        key
        for key, code in formats.items()
        if is_percent(code) or any(a or b for _, a, b in _sections(code))
    }
    return {style: formats[key] for style, key in enumerate(styles) if key in worded}


def is_percent(number_format: str) -> bool:
    """Say whether a format shows a hundred times the value. A quoted % sign does not."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def text_around(number_format: str, value: float) -> tuple[str, str]:
    """Return what a format such as [>=1500]0"+";0 writes before and after this value."""
    sections = _sections(number_format)
    for condition, before, after in sections:
        match = re.fullmatch(r"([<>=]+) *(-?\d+\.?\d*)", condition)
        if not match or _COMPARISONS[match[1]](value, float(match[2])):
            return before, after
    return "", ""


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[tuple[str, str, str]]:
    sections = []
    condition, texts, digits = "", ["", ""], ""
    for quoted, escaped, bracket, digit, other in _TOKEN.findall(f"{number_format};"):
        if other == ";":
            # A comma after the digits shows thousands, so the unit is not that of the value.
            is_as_stored = digits and not digits.endswith((",", "%"))
            before, after = map(str.strip, texts) if is_as_stored else ("", "")
            sections.append((condition, before, after))
            condition, texts, digits = "", ["", ""], ""
        elif bracket.startswith(tuple(_COMPARISONS)):
            condition = bracket
        else:
            texts[bool(digits)] += quoted + escaped + other
            digits += digit
    return sections
