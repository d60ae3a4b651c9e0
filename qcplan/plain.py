"""Results as plain lists, dictionaries, numbers and text."""

import math
from collections.abc import Mapping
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
