"""Rebuild frozen dataclasses from JSON, checking every value against its annotation."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from qcplan.fitting.diagnostics.paper_plot import PaperPlot
from qcplan.guards.errors import InputError
from qcplan.values.frozen import FrozenMap


def rebuild(kind: Any, value: Any, where: str) -> Any:
    """Build a value of the type `kind` from JSON.

    A wrong value raises InputError, with a clause such as "its n is missing or of the wrong type".
    """
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        (inner,) = (argument for argument in arguments if argument is not NoneType)
        return None if value is None else rebuild(inner, value, where)
    if origin is tuple and isinstance(value, list):
        return tuple(rebuild(arguments[0], item, where) for item in value)
    if origin is Mapping and isinstance(value, dict):
        return FrozenMap({k: rebuild(arguments[1], v, where) for k, v in value.items()})
    if kind in (int, float) and type(value) in (int, float):
        if abs(value) < 1e308 and (kind is float or value == math.floor(value)):
            return kind(value)
    elif kind in (str, bool) and type(value) is kind:
        return value.encode("utf-8", "backslashreplace").decode() if kind is str else value
    elif origin is None and isinstance(value, dict) and (hints := _hints(kind)):
        # A field that is newer than the file keeps its default.
        known = {k: t for k, t in hints.items() if k in value or k not in _optional(kind)}
        return kind(**{k: rebuild(t, value.get(k), f"{where}.{k}") for k, t in known.items()})
    raise InputError(f"its {where} is missing or of the wrong type")


@cache
def _hints(kind: type) -> dict[str, Any]:
    # A plan names PaperPlot without importing it, to keep the fitters out of a plain design.
    hints = get_type_hints(kind, localns={"PaperPlot": PaperPlot})
    return (
        {field.name: hints[field.name] for field in fields(kind)} if is_dataclass(kind) else hints
    )


@cache
def _optional(kind: type) -> set[str]:
    return (
        {f.name for f in fields(kind) if f.default is not MISSING} if is_dataclass(kind) else set()
    )
