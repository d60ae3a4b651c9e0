"""Results as plain lists, dictionaries, numbers and text."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

# The metadata of a field that a result keeps for its charts and reports alone.
NOT_IN_JSON = {"in_json": False}


def plain(value: Any) -> Any:
    """Convert a result to JSON's own types. A number that is not finite becomes None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    if is_dataclass(value):
        shown = (f.name for f in fields(value) if f.metadata.get("in_json", f.name[0] != "_"))
        return {name: plain(getattr(value, name)) for name in shown}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    return plain(value.tolist()) if hasattr(value, "tolist") else [plain(item) for item in value]
