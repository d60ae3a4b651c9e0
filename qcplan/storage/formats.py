"""JSON and CSV, as qcplan writes them."""

import csv
import io
import json
import re
from collections.abc import Iterable
from typing import Any

from qcplan.values.plain import plain


def json_text(document: Any) -> str:
    """Strict ASCII JSON, with one top-level field a line."""
    lines = [
        f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}"
        for key, value in plain(document).items()
    ]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def csv_bytes(records: Iterable[Any]) -> bytes:
    """One row for each dataclass or mapping, under a header of its field names."""
    rows, text = plain(records), io.StringIO()
    writer = csv.writer(text)
    writer.writerows([map(_inert, row) for row in rows[:1]])
    writer.writerows(map(_inert, row.values()) for row in rows)
    return text.getvalue().encode("utf-8", "backslashreplace")


def _inert(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(cell, str) and re.match(r"[\t\r\n]|\s*[=+@-]", cell):
        return f"'{cell}"
    return cell
