"""A characteristic's requirement as a request for a plan, and back again.

The keys come from the inputs that `DesignRequest` declares, so a new option needs no code here.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.products.mistakes import Mistake, ProductError
from qcplan.inspection.products.product import Characteristic, Product
from qcplan.inspection.products.tolerance import read_tolerance
from qcplan.lifetimes.sample import SourceFile
from qcplan.storage.product_file import (
    CHARACTERISTIC_KEYS,
    PRODUCT_KEYS,
    field_of,
    key_of,
    tidy_key,
)
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.reader_fields import READER_FIELDS
from qcplan.tasks.request import Input
from qcplan.tasks.values import FILE, FLAG, typed
from qcplan.wording.words import listed

# These inputs describe one lot, and no requirement.
LOT_FIELDS = ("product", "lot", "supplier", "lot_size", "log")
_LIMITS = ("lower_limit", "upper_limit")
_ANY_LOT_SIZE = 1_000


@cache
def requirement_inputs() -> Mapping[str, Input]:
    """Return the inputs that a characteristic may give, by field."""
    every = {**READER_FIELDS, **DesignRequest.inputs()}
    return {name: about for name, about in every.items() if name not in LOT_FIELDS}


def named_files(characteristic: Characteristic) -> list[str]:
    """Return the paths that the characteristic names."""
    known = requirement_inputs()
    return [
        value
        for name, value in characteristic.inputs.items()
        if name in known and known[name].type is FILE and isinstance(value, str)
    ]


def with_keys(text: str) -> str:
    """Reword a message so that it names each input as a product file does."""

    def reworded(match: re.Match[str]) -> str:
        name, value = match.groups()
        if name not in requirement_inputs():
            return name.replace("_", " ") if name in LOT_FIELDS else match[0]
        return f'{key_of(name)} = "{value}"' if value else f"'{key_of(name)}'"

    return re.sub(r"`([a-z][a-z0-9_]*)(?:='?([^`]*?)'?)?`", reworded, text)


def request_for(
    product: Product, characteristic: Characteristic, lot_size: int | None
) -> DesignRequest:
    """Return the request for this characteristic's plan, with the lot size if it takes one."""
    faults: list[str] = []
    values = dict(_values(characteristic, product.files, faults))
    values |= _limits(characteristic, values, faults)
    request = DesignRequest.of(values)
    if not faults:
        try:
            request = _sized(request, lot_size)
            faults += _lacking(request)
        except InputError as error:
            faults.append(str(error))
    if faults:
        mistakes = (Mistake(characteristic.name, with_keys(text)) for text in faults)
        raise ProductError(product.name, mistakes)
    return request


def _sized(request: DesignRequest, lot_size: int | None) -> DesignRequest:
    own = request.specified()
    takes_size = own is None or "lot_size" in own.shares
    return replace(request, lot_size=lot_size) if takes_size else request


def _lacking(request: DesignRequest) -> Iterator[str]:
    if not request.values().keys() - {"lot_size"}:
        yield "It has no requirement. Give `aql`, `classes`, `rql`, `life` or `mtbf`."
    elif missing := _sized(request, request.lot_size or _ANY_LOT_SIZE).missing():
        yield f"Give {listed(missing)}."


def _values(
    characteristic: Characteristic, files: Mapping[str, bytes], faults: list[str]
) -> Iterator[tuple[str, Any]]:
    known = requirement_inputs()
    for name, value in characteristic.inputs.items():
        if name not in known:
            faults.append(_unknown(name))
            continue
        try:
            parsed = _parsed(known[name], value)
        except InputError as error:
            faults.append(f"`{name}`: {error}")
            continue
        if known[name].type is not FILE:
            yield name, parsed
        elif parsed in files:
            yield name, SourceFile(parsed, files[parsed])
        else:
            faults.append(f"`{name}` names {parsed:.200}, which is not among the product's files.")


def key_fault(key: str) -> str | None:
    """Say why a characteristic cannot have this key, or return None if it can."""
    is_known = tidy_key(key) in CHARACTERISTIC_KEYS or field_of(key) in requirement_inputs()
    return None if is_known else _unknown(field_of(key))


def _unknown(name: str) -> str:
    from difflib import get_close_matches

    key = str(name).replace("_", "-")
    if key in PRODUCT_KEYS:
        return f"'{key}' belongs to the whole product. Move it above the first characteristic."
    if name in LOT_FIELDS:
        return f"'{key}' changes from lot to lot. Remove it, and give it when you plan for a lot."
    if field_of(key) in requirement_inputs():
        return f"Only a product file spells it '{name}'. In Python, give '{field_of(key)}'."
    nearest = get_close_matches(
        key, [*CHARACTERISTIC_KEYS, *map(key_of, requirement_inputs())], n=1
    )
    return f"'{key:.60}' is not a key. " + (
        f"Did you mean '{nearest[0]}'?"
        if nearest
        else f"Remove it, or use {', '.join(CHARACTERISTIC_KEYS)} or an option of `qcplan design`."
    )


def _parsed(about: Input, value: Any) -> Any:
    if about.pair:
        ends = (
            re.split(r"\s+to\s+|\s*;\s*|,?\s+", value.strip()) if isinstance(value, str) else value
        )
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise InputError("Give two numbers, as in [2, 3].")
        return tuple(_one(about, each) for each in ends)
    if not about.repeatable:
        return _one(about, value)
    if isinstance(value, Mapping):
        value = [f"{name}={typed(each)}" for name, each in value.items()]
    elif isinstance(value, str):
        value = [each for each in re.split(r"[;\n]|,(?!\d)", value) if each.strip()]
    return tuple(
        _one(about, each) for each in (value if isinstance(value, list | tuple) else [value])
    )


def _one(about: Input, value: Any) -> Any:
    if about.type is FLAG:
        word = str(value).strip().casefold()
        return FLAG.parse({"true": "yes", "false": "no"}.get(word, word))
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"{value!r:.40} is neither text nor a number. Give one value.")
    return about.type.parse(typed(value))


def _limits(
    characteristic: Characteristic, values: Mapping[str, Any], faults: list[str]
) -> dict[str, Any]:
    """Return the inputs that `specification` stands for, and check the limits however given."""
    found: dict[str, Any] = {}
    if characteristic.specification:
        faults += (
            f"'specification' and `{name}` both give a limit. Keep one of them."
            for name in _LIMITS
            if name in values
        )
        try:
            found = read_tolerance(characteristic.specification, values.get("unit"))._asdict()
        except InputError as error:
            faults.append(f"'specification': {error}")
            return {}
    low, high, unit = ({**values, **found}.get(name) for name in (*_LIMITS, "unit"))
    if low is not None and high is not None and low >= high:
        faults.append(
            f"`lower_limit` is {typed(low)} and `upper_limit` is {typed(high)}. The lower limit "
            "must be the smaller one. Correct them."
        )
    if (low, high) != (None, None) and not (unit or "").strip():
        faults.append(
            "The limits have no unit, so a reading in another unit would go unnoticed. Add one, "
            "such as `unit='mm'`. For a pure number, write `unit='ratio'`."
        )
    return found


def characteristic_from(
    request: DesignRequest, name: str, method: str = "", *, destructive: bool = False
) -> Characteristic:
    """Return the characteristic that asks for the same as `request`, for any lot.

    A file is named by its path, or by its name if it was uploaded. Add its bytes to the product.
    """
    known = requirement_inputs()
    inputs = {
        field: _plain(known[field], value)
        for field, value in request.values().items()
        if field in known
    }
    return Characteristic(name, inputs, method, destructive)


def _plain(about: Input, value: Any) -> Any:
    """Return a parsed value as a product file holds it."""
    if about.type is FLAG:
        return bool(value)
    if isinstance(value, SourceFile):
        return value.name
    if about.pair:
        return [_number_or_text(about.type.show(each)) for each in value]
    if about.repeatable:
        texts = [about.type.show(each) for each in value]
        if not all("=" in text for text in texts):
            return texts
        return {k: _number_or_text(v) for k, _, v in (text.rpartition("=") for text in texts)}
    text = about.type.show(value)
    return text if isinstance(value, str) else _number_or_text(text)


def _number_or_text(text: str) -> float | str:
    if re.fullmatch(r"-?\d{1,15}", text):
        return int(text)
    return float(text) if re.fullmatch(r"-?[\d.]+(e[+-]?\d+)?", text) else text
