"""JSON and CSV, as qcplan writes them."""

import csv
import io
import json
import re
from collections.abc import Iterable
from typing import Any

from qcplan.values.plain import plain


def json_text(document: Any) -> str:
    """Write strict ASCII JSON, with each top-level field on a line of its own."""
    lines = [
        f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}"
        for key, value in plain(document).items()
    ]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def csv_bytes(records: Iterable[Any], *, for_excel: bool = False) -> bytes:
    """Write one row for each dataclass or mapping, under a header of its field names.

    Excel reads UTF-8 only after a byte-order mark, which many programs would take for a part of
    the first heading. So the mark is written only `for_excel`.
    """
    rows, text = plain(records), io.StringIO()
    writer = csv.writer(text)
    writer.writerows([map(_inert, row) for row in rows[:1]])
    writer.writerows(map(_inert, row.values()) for row in rows)
    return text.getvalue().encode("utf-8-sig" if for_excel else "utf-8", "backslashreplace")


def _inert(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would otherwise run as a formula."""
    if isinstance(cell, str) and re.match(r"[\t\r\n]|\s*[=+@-]", cell):
        return f"'{cell}"
    return cell
