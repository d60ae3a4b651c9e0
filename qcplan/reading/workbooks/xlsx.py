"""The marks of an .xlsx workbook."""

import posixpath
import re
from xml.etree import ElementTree
from xml.parsers import expat

from qcplan.guards import limits
from qcplan.reading.layout.grid import RED_CELL
from qcplan.reading.workbooks.marks import (
    Cell,
    ChooseSheets,
    Package,
    SheetMarks,
    formats_with_text,
    too_large,
)

_TRUE = ("1", "true")
# A text is stored once and shared, but each of its cells gets a copy.
_MOST_GROWTH = 5
_LETTERS = 26
_MOST_ROW_DIGITS = 6


def scan_xlsx(package: Package, choose: ChooseSheets) -> tuple[bytes, dict[str, SheetMarks]]:
    path = next(name for name in package.parts if name.endswith("workbook.xml"))
    folder = path.removesuffix("workbook.xml")
    book, parts = ElementTree.fromstring(package.read(path)), package.worksheets(path)
    sheets = {
        sheet.attrib["name"]: (
            parts.get(next(value for key, value in sheet.items() if key.endswith("}id")), ""),
            sheet.get("state", "visible") == "visible",
        )
        for sheet in book.iterfind("{*}sheets/{*}sheet")
    }
    calculation = book.find("{*}calcPr")
    stale = calculation is None or calculation.get("fullCalcOnLoad") in _TRUE
    stale |= calculation is not None and calculation.get("calcMode") == "manual"
    formats, struck, red = _styles(package.read(f"{folder}styles.xml"))
    strings = package.read(f"{folder}sharedStrings.xml")
    if strings:  # calamine reserves memory for as many strings as the file claims.
        package.kept[f"{folder}sharedStrings.xml"] = strings.replace(b"uniqueCount", b"claimed", 1)
    longest = max(map(len, re.split(rb"</(?:\w+:)?si>", strings)))
    marks = {}
    for name in choose({name: shown and bool(part) for name, (part, shown) in sheets.items()}):
        xml = package.read(sheets[name][0])
        most = _MOST_GROWTH * limits.UNPACKED_WORKBOOK_BYTES
        if longest * len(xml) > most * len('<c t="s"/>') and longest * xml.count(b't="s"') > most:
            raise too_large()
        marks[name] = SheetMarks(stale)
        scanner = _SheetScanner(marks[name], formats, struck, red)
        if (rows := _marked_rows(xml, {*formats, *struck, *red})) is None:
            scanner.scan(xml).checked()
        else:
            scanner.scan(b"<rows>%b</rows>" % b"".join(rows))
        marks[name].comments |= _comments(package, sheets[name][0])
        if rows != []:  # calamine would read #DIV/0! and other error values as empty cells.
            package.kept[sheets[name][0]] = xml.replace(b' t="e"', b' t="str"')
    return package.repacked(), marks


def _styles(xml: bytes) -> tuple[dict[int, str], set[int], set[int]]:
    """Return the number formats that add text, and the styles that are struck through or red."""
    book = ElementTree.fromstring(xml or b"<none/>")
    codes, styles = book.iterfind("{*}numFmts/{*}numFmt"), book.findall("{*}cellXfs/{*}xf")
    formats = formats_with_text(
        {int(code.attrib["numFmtId"]): code.get("formatCode", "") for code in codes},
        [int(style.get("numFmtId", 0)) for style in styles],
    )
    lines = enumerate(font.find("{*}strike") for font in book.iterfind("{*}fonts/{*}font"))
    fonts = {str(at) for at, line in lines if line is not None and line.get("val", "1") in _TRUE}
    struck = {at for at, style in enumerate(styles) if style.get("fontId") in fonts}
    red: set[int] = set()
    for key, path, part in (
        ("fontId", "fonts", "color"),
        ("fillId", "fills", "patternFill/{*}fgColor"),
    ):
        colours = enumerate(each.find(f"{{*}}{part}") for each in book.iterfind(f"{{*}}{path}/*"))
        own = {str(at) for at, one in colours if one is not None and _is_red(one.get("rgb", ""))}
        red |= {at for at, style in enumerate(styles) if style.get(key) in own}
    return formats, struck, red


def _is_red(colour: str) -> bool:
    red, green, blue = bytes.fromhex(colour[-6:].zfill(6))
    return red >= 0xC0 and red - max(green, blue) >= 0x30 and abs(green - blue) <= 0x18


def _comments(package: Package, sheet: str) -> dict[Cell, str]:
    folder, _, name = sheet.rpartition("/")
    links = ElementTree.fromstring(package.read(f"{folder}/_rels/{name}.rels") or b"<none/>")
    found = {}
    for link in (link for link in links if link.get("Type", "").endswith("/comments")):
        part = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/")
        for comment in ElementTree.fromstring(package.read(part) or b"<none/>").iterfind(
            "*/{*}comment"
        ):
            letters = (reference := comment.attrib["ref"]).rstrip("0123456789")
            text = "".join(comment.itertext()).strip()
            found[int(reference[len(letters) :]) - 1, _index(letters)] = text
    return found


def _marked_rows(xml: bytes, styles: set[int]) -> list[bytes] | None:
    """Return the rows that need a scan, or None if the sheet is unusually written, or may be too
    large.
    """
    digits = min(len(str(xml.count(b"<row "))), _MOST_ROW_DIGITS)
    unusual = rb'<(?:row(?! r=")|c(?! r="[A-Z]\d{1,%d}"))[\s>/]' % digits
    body = xml[xml.find(b"<sheetData>") : xml.rfind(b"</sheetData>")]
    if not body.startswith(b"<sheetData>") or b"='" in body or re.search(unusual, xml):
        return None
    signs = [b"<f", b' t="e"', b'hidden="1"', b'hidden="true"', b' ht="0']
    signs = [sign for sign in signs + [b' s="%d"' % style for style in styles] if sign in body]
    if 0 in styles:  # A cell of the first style need not name it.
        return None
    if not signs:
        return []
    has_sign = re.compile(b"|".join(signs)).search
    return [b"<row " + row for row in body.split(b"<row ")[1:] if has_sign(row)]


class _SheetScanner:
    """Cells that only have a format do not count."""

    def __init__(
        self, marks: SheetMarks, formats: dict[int, str], struck: set[int], red: set[int]
    ) -> None:
        self._red = red
        self._marks, self._formats, self._struck = marks, formats, struck
        self._row = self._column = self._last_row = -1
        self._cell: dict[str, str] = {}
        self._parser = expat.ParserCreate()

    def scan(self, xml: bytes) -> SheetMarks:
        self._parser.StartElementHandler = self._enter
        self._parser.Parse(xml, True)
        return self._marks

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self._parser.CharacterDataHandler = None
        if tag == "c":
            self._cell = attributes or {"t": "n"}
            self._row, self._column = self._last_row, self._column + 1
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                self._row, self._column = int(reference[len(letters) :]) - 1, _index(letters)
        elif tag in ("v", "is", "f") and self._cell:
            if self._row < 0:
                raise ValueError("a cell above the first row")
            number_format = self._formats.get(style := int(self._cell.get("s", 0)))
            if style in self._struck:
                self._marks.hidden.add(self._row)
            if style in self._red:
                self._marks.comments[self._row, self._column] = RED_CELL
            self._marks.fill(self._row, self._column, number_format, self._cell.get("r", ""))
            if tag == "f":
                self._marks.formulas[self._row, self._column] = False
            elif (self._row, self._column) in self._marks.formulas:
                # Text may be empty, but a number that was calculated is never so.
                self._marks.formulas[self._row, self._column] = self._cell.get("t", "n") != "n"
                self._parser.CharacterDataHandler = self._stored
        elif tag == "row":
            self._last_row, self._column = int(attributes.get("r", self._last_row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE or float(attributes.get("ht", 1)) == 0:
                self._marks.hidden.add(self._last_row)
        elif tag == "extLst":  # Its formulas are rules for colours, and belong to no cell.
            self._cell = {}

    def _stored(self, text: str) -> None:
        self._marks.formulas[self._row, self._column] |= bool(text.strip())


def _index(letters: str) -> int:
    if not (0 < len(letters) <= len("XFD") and letters.isascii() and letters.isalpha()):
        raise ValueError("not a cell reference")
    number = 0
    for letter in letters.upper():
        number = _LETTERS * number + ord(letter) - ord("A") + 1
    return number - 1
