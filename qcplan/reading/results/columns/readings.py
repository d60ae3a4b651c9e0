"""Read a column of measurements, with the limits and the unit that the file states for each."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import bracketed, same_unit
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns.identity import check_names
from qcplan.reading.results.layout.blocks import LIMIT_TERMS
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.marks import CELL_WORDS, Mark, is_measure_unit, mark_of
from qcplan.reading.results.words.terms import plain, says_only, terms_of, words_of
from qcplan.reading.values.numbers import COMMA, POINT, Notation, find_notation, without_units
from qcplan.reading.words.looks import is_missing, is_number, numeral_of
from qcplan.reading.words.messages import quoted
from qcplan.reading.words.vocabulary import Status
from qcplan.wording.translation import gettext as _

_N = r"([-+]?(?:\d+(?:[.,]\d+)*|[.,]\d+)(?:e[-+]?\d+)?)"
_U = r" ?[^\s\d+±/~-]{0,5} ?"
# A sum such as 10 + 0.1 is rounded, so that a reading exactly on a limit is inside it.
_DIGITS = 12
_UNOWNED = "unowned"
"""It stands for the heading of a limit that could be for any of several columns."""


@dataclass(frozen=True)
class StatedLimits:
    nominal: float | None = None
    lower: float | None = None
    upper: float | None = None
    unclear: tuple[float, ...] = ()
    """The limits that do not say which side, or which column, they are for."""


@dataclass(frozen=True)
class Readings:
    column: Column
    cells: list[str]
    """The cells without their units."""
    limits: list[StatedLimits]
    units: list[str | None]
    notation: Notation
    table: ResultsTable

    def value(self, row: int) -> float:
        """Return the row's actual value, which is NaN if it was not measured."""
        cell, place = self.cells[row], self.table.place(row)
        if is_missing(cell) or mark_of(cell) is Mark.UNTESTED:
            return math.nan
        numeral = numeral_of(cell)
        value = numeral and self.notation.value(cell, numeral.digits)
        if not numeral or value is None or numeral.status != Status.UNSTATED or math.isinf(value):
            serial = self.table["serial"]
            unit = f" of {quoted(serial.cells[row])}" if serial else ""
            raise InputError(
                f"The measurement{unit} on {place} is {quoted(self.column.cells[row])}, which is "
                "not a plain number. Give each unit's measurement."
            )
        value = -value if numeral.negative else value
        if self.column.role != "deviation":
            return value
        if (nominal := self.limits[row].nominal) is None:
            raise AmbiguousData(
                f"The number in {self.column.label} on {place} is a deviation, and the file does "
                "not say from what. Add a 'Nominal' column, or give the actual values.",
                [self.column.as_role("value", "is itself what the limits apply to")],
            )
        return _rounded(nominal + value)

    def outside(self) -> Array | None:
        """Return 1 for a row outside its limits, 0 inside, -1 if unknown; or None if all are."""
        found = np.full(len(self.cells), -1)
        if all(each.lower is None and each.upper is None for each in self.limits):
            return None
        for row, limits in enumerate(self.limits):
            if mark := mark_of(self.cells[row]):
                found[row] = {Mark.PASSED: 0, Mark.FAILED: 1}.get(mark, -1)
            elif (limits.lower, limits.upper) != (None, None):
                value = self.value(row)
                is_low = limits.lower is not None and value < limits.lower
                is_high = limits.upper is not None and value > limits.upper
                found[row] = -1 if math.isnan(value) else is_low or is_high
        return found

    def check_unclear_limits(self, failed: Array) -> None:
        """Whichever side a limit is for, the readings of the units that passed lie on one."""
        sides: dict[tuple[tuple[str, ...], float], set[bool]] = {}
        names = check_names(self.table)
        for row in np.flatnonzero(~failed).tolist():
            for limit in self.limits[row].unclear if is_number(self.cells[row]) else ():
                if (value := self.value(row)) != limit:
                    sides.setdefault((names[row], limit), set()).add(value > limit)
        for limit in [limit for (_names, limit), seen in sides.items() if len(seen) > 1][:1]:
            self.table.doubt(
                self.column,
                _(
                    "Units that passed have readings in {column} on both sides of the "
                    "limit {limit}."
                ).format(column=self.column.label, limit=f"{limit:.12g}"),
                "Add 'max' or 'min' and the limit to that heading.",
            )


def readings_of(table: ResultsTable, column: Column) -> Readings:
    bare = without_units(column)[0]
    is_alone = len(table.all("value") or table.all("deviation")) == 1
    beside = [one for one in table.all("limit") if is_alone or _is_about(one, column)]
    notation = _notation(table, [bare, *table.all("deviation"), *beside])
    stated = [("spec", column.name), *column.stated.items()]
    facts = [fact for fact in table.stated(LIMIT_TERMS, {"value"}) if fact.column is None]
    stated += [
        (f.key if is_alone else _UNOWNED, f.value) for f in facts if is_alone or _is_bound(f.key)
    ]
    unowned = [one for one in table.all("limit") if one not in beside and _is_bound(one.name)]
    names = [one.name for one in beside] + [_UNOWNED] * len(unowned)
    rows = (
        zip(*(one.cells for one in beside + unowned), strict=True) if names else [()] * len(table)
    )
    plan = (table.need.lower, table.need.upper)
    limits = [_limits((*stated, *zip(names, row, strict=True)), notation, plan) for row in rows]
    return Readings(
        column, bare.cells, limits, _units(table, column, bare, stated), notation, table
    )


def _is_bound(name: str) -> bool:
    """Say whether a heading is a bare "Limit" or "Max", which names no characteristic."""
    return says_only(name, {"limit", "upper", "lower"}, {"value"})


def _is_about(limit: Column, reading: Column) -> bool:
    """Say whether a column such as "Vout min" belongs to the readings under "Vout"."""

    def subject(column: Column) -> set[str]:
        words = words_of(re.sub(r"[(\[].*", "", column.name))
        return {word for word in words if not terms_of(word) & (LIMIT_TERMS | {"value"})}

    return subject(limit) == subject(reading)


def _notation(table: ResultsTable, columns: list[Column]) -> Notation:
    """Where 9,994 could be ten or ten thousand, the plan's limit or the file's layout decides."""
    try:
        return find_notation(table, columns)
    except AmbiguousData:
        limit = table.need.lower or table.need.upper
        numerals = (numeral_of(cell) for cell in columns[0].sample if re.search("[.,]", cell))
        digits = next((one.digits for one in numerals if one), "")
        near = [
            one
            for one in (POINT, COMMA)
            if limit and 0.1 < (one.value(digits, digits) or 0) / abs(limit) < 10
        ]
        if len(near) == 1:
            return near[0]
        if not limit and table.delimiter == ";" and "," in digits:
            return COMMA
        raise


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


@lru_cache(maxsize=1024)
def _limits(
    stated: tuple[tuple[str, str], ...], notation: Notation, plan: tuple[float | None, ...]
) -> StatedLimits:
    """Combine every heading and cell that says something of the nominal or of a limit."""

    def number(text: str) -> float:
        digits = text.lstrip("+-")
        values = (one.value(digits, digits) for one in (notation, POINT, COMMA))
        value = next((one for one in values if one is not None), math.nan)
        return -value if text[0] == "-" else value

    found: dict[str, float] = {}
    offsets: dict[str, float] = {}
    unclear: list[float] = []
    for key, cell in stated:
        terms, text = terms_of(key), plain(cell).replace("\u2212", "-").replace("\u2013", "-")
        side = "upper" if "upper" in terms else "lower" if "lower" in terms else None
        if key == _UNOWNED:
            unclear += map(number, re.findall(_N, re.sub(r"(?<=\d) ?-", " ", text)))
        elif lone := re.fullmatch(rf"[ør⌀]? ?{_N}{_U}", text):
            value = number(lone[1])
            if side and terms & {"tolerance", "deviation"}:
                is_size = (
                    side == "lower" and text[0] != "+" and re.search(r"-|minus", key.casefold())
                )
                offsets[side] = -abs(value) if is_size else value
            elif side or "nominal" in terms:
                found[side or "nominal"] = value
            elif "tolerance" in terms:
                offsets |= {"lower": -abs(value), "upper": abs(value)}
            elif key != "spec":
                found.setdefault("nominal", value)
                unclear += [value] if "limit" in terms else []
        else:
            _read_specification(text, number, found, offsets)
            unclear += map(number, re.findall(rf"\b(?:limite?|grenzwert):? {_N}", text))
    nominal = found.get("nominal")
    if offsets.get("lower", 0) > 0 and nominal is not None:
        # Many programs write the lower tolerance without its minus sign.
        is_plans = plan[0] is not None and math.isclose(nominal - offsets["lower"], plan[0])
        is_limit = abs(offsets["lower"] - nominal) < offsets["lower"]
        if is_plans or (offsets["lower"] >= offsets.get("upper", 0) and not is_limit):
            offsets["lower"] *= -1
    for side, offset in offsets.items():
        if nominal is not None and side not in found:
            # "Upper tolerance" may head the limit itself.
            is_limit = abs(offset - nominal) < abs(offset) / 2
            found[side] = offset if is_limit else _rounded(nominal + offset)
    nominal, lower, upper = (
        None if math.isnan(value := found.get(key, math.nan)) else value
        for key in ("nominal", "lower", "upper")
    )
    limits = StatedLimits(nominal, lower, upper, tuple(unclear))
    return replace(limits, lower=None, upper=None) if limits.lower == limits.upper else limits


def _read_specification(
    text: str, number: Callable[[str], float], found: dict[str, float], offsets: dict[str, float]
) -> None:
    """Read limits as a drawing writes them: 10 ±0.1, 20 +0/-0.01, 9.9 to 10.1, ≥ 50 or 1.6 max."""
    text = re.sub(r"\+ ?/? ?-(?= ?[\d.,])", "±", text)
    if match := re.search(rf"(?:{_N}{_U})?± ?{_N}( ?%)?", text):
        found |= {"nominal": number(match[1])} if match[1] else {}
        size = number(match[2]) * (abs(found.get("nominal", math.nan)) / 100 if match[3] else 1)
        offsets |= {"lower": -size, "upper": size}
    elif match := re.search(rf"(?:{_N}{_U} ?)?(?=[-+]){_N} ?(?:/ ?| (?=[-+])){_N}", text):
        found |= {"nominal": number(match[1])} if match[1] else {}
        low, high = sorted((number(match[2]), number(match[3])))
        offsets |= {"lower": low, "upper": high}
    elif match := re.search(rf"(?<![\w.,]){_N}{_U}(?:-|~|\.\.\.?|to|bis|a) ?{_N}(?![\d-])", text):
        if number(match[1]) < number(match[2]):
            found |= {"lower": number(match[1]), "upper": number(match[2])}
    else:
        for side, signs, word in (("lower", ">=?|≥", "min"), ("upper", "<=?|≤", "max")):
            before, after = rf"(?:{signs}|\b{word}\w*\.?:?) ?{_N}", rf"(?<![\w.]){_N}{_U} ?{word}"
            if match := re.search(before, text) or re.search(after, text):
                found[side] = number(match[1])


def _units(
    table: ResultsTable, column: Column, bare: Column, stated: list[tuple[str, str]]
) -> list[str | None]:
    """Return each row's unit: from its cell, its row, the heading, or a title."""
    named = unit_in(column.name)
    others = [text for key, text in stated if terms_of(key) in ({"unit"}, {"measure_unit"})]
    others += [
        f.value for f in table.facts if says_only(f.key, {"measure_unit", "unit"}, {"value"})
    ]
    titles = (
        re.search(r"(?i)\b(?:dimension|value|reading|measurement)s (?:are )?in (\S+)", t)
        for t in table.remarks
    )
    others += [match[1].rstrip(".") for match in titles if match]
    others += [unit for key, text in stated[1:] if (unit := unit_in(text, may_be_any=False))]
    named = named or next(filter(is_measure_unit, others), None)
    in_rows = own_column.cells if (own_column := table["unit"]) else [""] * len(table)
    units: list[str | None] = []
    for row, (cell, number) in enumerate(zip(column.cells, bare.cells, strict=True)):
        own = cell[len(number) :].strip()
        if re.search(r"[.,]\d", own):  # In "3O.1" the letter is a slip, and starts no unit.
            raise InputError(
                f"The measurement {table.cited(column, cell)} is not a number. Correct it."
            )
        own = own or in_rows[row]
        if own and unit_in(column.name) and not same_measure(own, str(named)):
            raise InputError(
                f"The cells of {column.label} are in {quoted(own)}, on {table.place(row)}. "
                "Correct one of them."
            )
        units.append(own or named)
    return units


def unit_in(text: str, *, may_be_any: bool = True) -> str | None:
    """Return the unit of a heading such as "Force (N)", "Force / N" or "dia_mm"."""
    if is_measure_unit(text) and may_be_any and text not in ("n", "A", "s", "a", "m"):
        return text
    for inside in map(str.strip, bracketed(text)):
        is_word = may_be_any and len(inside) < 12 and terms_of(inside) <= {"other"}
        if is_measure_unit(inside) or (is_word and inside and not re.search(r"[\d ]", inside)):
            return inside
    for part in [*bracketed(text), re.sub(r"[(\[].*", "", text).strip()]:
        last = re.search(r"(?:([ _/,])|\d) ?([^\s\d_/,.]+)$", part)
        # "Bore A" is no current, and "Dia in" is rarely in inches unless it is written "dia_in".
        is_clear = last and (len(last[2]) > 1 or last[1] != " " or last[2] in "NVg%°")
        if last and is_clear and is_measure_unit(last[2]):
            return last[2]
    return None


def same_measure(first: str, second: str) -> bool:
    """Say whether two spellings name one unit. The m of milli is not the M of mega."""
    first, second = _with_symbols(first), _with_symbols(second)
    if {first[:1], second[:1]} == {"m", "M"} and first[1:] == second[1:] and first[1:] not in "mM":
        return False
    pair = {plain(first), plain(second)}
    return (
        len(pair) == 1
        or same_unit(first, second)
        or any(pair <= set(group.split("=")) for group in CELL_WORDS.same_units)
    )


def _with_symbols(unit: str) -> str:
    """Write "mOhm" as "mΩ", "uF" as "µF" and "deg C" as "°C"."""
    unit = re.sub(r"(?i) ?ohms?$", "Ω", unit)
    unit = re.sub(r"(?i)^deg(?:rees?)?\.? ?(?=[cf]$)", "°", unit)
    return re.sub(r"^u(?=[mgslAVFHWΩ]$)", "µ", unit)


def are_like_units(first: str, second: str) -> bool:
    """Say whether two units could measure the same thing, as millimetres and inches could."""
    pair = {plain(_with_symbols(first)), plain(_with_symbols(second))}
    return any(pair <= set(group.split("=")) for group in CELL_WORDS.like_units)
