"""A Q-DAS transfer file (.dfq) as a grid, with a row for each part and characteristic."""

import re
from collections import defaultdict

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.reading.layout.grid import CellGrid, check_size

_KEY = re.compile(r"K(\d{4})(?:/(\d{1,6}))?(?:/\d+)*(?: (.*))?")
_NEXT_CHARACTERISTIC, _NEXT_FIELD = "\x0f", "\x14"
_VALUE, _ATTRIBUTE, _LOT, _SIZE, _ERRORS = "0001", "0002", "0006", "0020", "0021"
_MEASURED_FIELDS = (_VALUE, _ATTRIBUTE, "date", "events", _LOT)
_COUNTED_FIELDS = (_SIZE, _ERRORS, "zero", *_MEASURED_FIELDS[1:])
# The attribute 255 marks a value that is missing, and 256 one that only fills a place.
_MISSING, _FILLER = "255", "256"
_NATURAL_LIMIT = "2"
_HEADER = ("Part", "Characteristic", "Value", "Nominal", "Lower limit", "Upper limit", "UoM")


def is_qdas(text: str) -> bool:
    return re.match(r"\s*K0100 +\d", text[:100]) is not None


def grid_of_qdas(text: str) -> CellGrid:
    described: dict[int, dict[str, str]] = defaultdict(dict)
    values: dict[int, list[dict[str, str]]] = defaultdict(list)
    lines = text.replace("\r\n", "\n").split("\n")
    check_size(len(lines) + text.count(_NEXT_CHARACTERISTIC), len(_HEADER))
    for line_number, line in enumerate(map(str.rstrip, lines), 1):
        match = _KEY.fullmatch(line)
        key, index, content = match.groups("") if match else ("", "", line)
        parts = enumerate(content.split(_NEXT_CHARACTERISTIC), 1) if line else []
        for at, part in [(int(index), content)] if index else parts:
            if not key:
                is_counted = described[at].get("2004") == "1"
                names = _COUNTED_FIELDS if is_counted else _MEASURED_FIELDS
                fields = dict(zip(names, part.split(_NEXT_FIELD), strict=False))
                values[at].append(fields | {"line": str(line_number)})
            elif key in (_VALUE, _SIZE):
                values[at].append({key: part.strip(), "line": str(line_number)})
            elif key.startswith("2"):
                described[at][key] = part.strip()
            elif key.startswith("00"):
                for each in filter(None, values.values() if at == 0 else [values[at]]):
                    each[-1][key] = part.strip()
    rows = [
        (int(value["line"]), _row(unit, described[0] | described[at], value, at))
        for at, own in values.items()
        for unit, value in enumerate(own, 1)
        if value.get(_ATTRIBUTE) != _FILLER
    ]
    if not rows:
        raise InputError("This Q-DAS file has no values. Give the .dfq file that holds them.")
    columns = [list(cells) for cells in zip(*(row for _, row in rows), strict=True)]
    named = zip((*_HEADER, "Lot", "Remark"), columns, strict=True)
    kept = {name: cells for name, cells in named if any(cells) or name == "Value"}
    numbers = np.array([line for line, _ in rows])
    return CellGrid(list(kept.values()), numbers, "line", header=list(kept))


def _row(unit: int, described: dict[str, str], value: dict[str, str], index: int) -> list[str]:
    reading, attribute = value.get(_VALUE, "").strip(), value.get(_ATTRIBUTE, "").strip()
    if _SIZE in value:
        # The size of a subgroup is stored a thousand times too large.
        if value[_SIZE].strip() not in ("1", "1000"):
            raise InputError(
                f"Line {value['line']} counts the defects of a subgroup. Give such counts in a "
                "table, with a 'Tested' and a 'Defective' column."
            )
        reading = {"": "", "0": "OK"}.get(value.get(_ERRORS, "").strip(), "NOK")
    limits = [
        "" if described.get(kind) == _NATURAL_LIMIT else described.get(key, "")
        for key, kind in (("2110", "2120"), ("2111", "2121"))
    ]
    return [
        str(unit),
        described.get("2002") or described.get("2001") or f"Characteristic {index}",
        "not measured" if attribute == _MISSING else reading,
        described.get("2101", ""),
        *limits,
        described.get("2142", ""),
        value.get(_LOT, "").strip("# ") if value.get(_LOT, "").startswith("#") else "",
        "" if attribute in ("", "0", _MISSING) else f"flagged with the attribute {attribute}",
    ]
