"""JSON and CSV, as qcplan writes them."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from qcplan.lifetimes.distribution import Distribution


def plain(value: Any) -> Any:
    """Results as JSON's own types, with None for every number that is not finite."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Distribution):
        params = {item.name: value.params.get(item.name) for item in value.parameters}
        return {"name": value.name, "params": plain(params)}
    if is_dataclass(value):
        names = [field.name for field in fields(value) if not field.name.startswith("_")]
        return {name: plain(getattr(value, name)) for name in names}
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return plain(value.tolist()) if hasattr(value, "tolist") else [plain(item) for item in value]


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
    if isinstance(cell, str) and (cell.lstrip()[:1] in (*"=+-@",) or cell[:1] in (*"\t\r\n",)):
        return f"'{cell}"
    return cell
