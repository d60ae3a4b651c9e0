"""The marks of an OpenDocument spreadsheet."""

import re
from itertools import product
from xml.etree import ElementTree

from qcplan.reading.layout.grid import check_size
from qcplan.reading.workbooks.marks import ChooseSheets, Package, SheetMarks


def scan_ods(package: Package, choose: ChooseSheets) -> tuple[bytes, dict[str, SheetMarks]]:
    package.read("mimetype")
    package.read("META-INF/manifest.xml")
    stale = not re.search(rb"generator>[^<]*Office", package.read("meta.xml"))
    content = package.read("content.xml")
    root = ElementTree.fromstring(content)
    unseen = {
        _attributes(style)["name"]
        for style in root.iterfind(".//{*}style")
        if any(_attributes(part).get("display") == "false" for part in style)
    }
    tables = {
        _attributes(table)["name"]: table for table in root.iterfind(".//{*}spreadsheet/{*}table")
    }
    shown = {name: _attributes(one).get("style-name") not in unseen for name, one in tables.items()}
    marks = {name: _marks(tables[name], stale) for name in choose(shown)}
    # calamine loads every sheet at once, so those that are not wanted are emptied.
    wanted = iter([name in marks for name in tables])
    package.kept["content.xml"] = re.sub(
        rb"(<table:table\s[^>]*(?<!/)>).*?</table:table>|<table:table\s[^>]*/>",
        lambda table: table[0] if next(wanted) or not table[1] else table[1] + b"</table:table>",
        content,
        flags=re.DOTALL,
    )
    return package.repacked(), marks


def _marks(table: ElementTree.Element, stale: bool) -> SheetMarks:
    marks, top = SheetMarks(stale), 0
    for row in table.iterfind(".//{*}table-row"):
        rows = range(top, top + int(_attributes(row).get("number-rows-repeated", 1)))
        top, left = rows.stop, 0
        for cell in row:
            said = _attributes(cell)
            columns = range(left, left + int(said.get("number-columns-repeated", 1)))
            left = columns.stop
            if "value-type" not in said and "formula" not in said:
                continue
            check_size(0, 0, marks.filled + len(rows) * len(columns))
            text = "".join(text for line in cell.iterfind("{*}p") for text in line.itertext())
            shown = re.fullmatch(r'([^\d"]*)\d(?:.*\d)?([^\d"]*)', text if "value" in said else "")
            number_format = f'"{shown[1]}"0"{shown[2]}"' if shown and any(shown.groups()) else None
            if said.get("value-type") == "percentage":
                number_format = "0%"
            if _attributes(row).get("visibility", "visible") != "visible":
                marks.hidden.update(rows)
            for at in product(rows, columns):
                marks.fill(*at, number_format)
                if "formula" in said:
                    marks.formulas[at] = len(cell) > 0 or any(key.endswith("value") for key in said)
                if said.get("value-type") == "error":
                    marks.errors.append(at)
                if (tall := int(said.get("number-rows-spanned", 1))) > 1:
                    marks.merged.append((at, (at[0] + tall - 1, at[1])))
    return marks.checked()


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}
