"""Find inspections through the index, a page at a time."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import InspectionRecord
from qcplan.inspection.lots.submissions import Lot
from qcplan.storage.log.loading import key_of, load_lots, with_their_lots
from qcplan.values.plain import NOT_IN_JSON
from qcplan.wording.fields import as_typed
from qcplan.wording.names import similar_names

_KINDS = ("product", "supplier")
_RECENT_LOTS = 100


@dataclass(frozen=True)
class LotSearch:
    """Which inspections are wanted. What is None does not narrow the search."""

    product: str | None = None
    supplier: str | None = None
    lot: str | None = None
    since: date | str | None = None
    until: date | str | None = None
    """Both days count. They are those on which inspections began, by the bench's own clock."""
    open: bool = False
    running: bool = False
    """Whether to take only the inspections with a life test under way."""

    def __post_init__(self) -> None:
        for name in ("since", "until"):
            if (day := getattr(self, name)) is not None:
                try:
                    vars(self)[name] = date.fromisoformat(str(day).strip()[:10])
                except ValueError:
                    raise InputError(
                        f"`{name}` is '{day!s:.40}'. Give a day with its year first: 2026-03-31."
                    ) from None
        if self.since and self.until and str(self.since) > str(self.until):
            raise InputError("`since` is later than `until`. Swap the two.")

    def condition(self) -> tuple[str, dict[str, Any]]:
        """Return the search as a condition on the index, and its values."""
        parts, values = ["1"], {}
        for name in ("product", "supplier", "lot"):
            if (text := getattr(self, name)) is not None:
                # A plus sign keeps SQLite from this index, where another is far shorter.
                is_wide = name != "lot" and (self.lot is not None or self.open or self.running)
                parts.append(f"{'+' * is_wide}{name}_key = :{name}")
                values[name] = key_of(checks.label(text, f"`{name}`"))
        for name, sign in (("since", ">="), ("until", "<=")):
            if day := getattr(self, name):
                parts.append(f"day {sign} :{name}")
                values[name] = str(day)
        parts += [f"is_{name}" for name in ("open", "running") if getattr(self, name)]
        return " AND ".join(parts), values


@dataclass(frozen=True)
class ListedInspection:
    """One line in a list of inspections."""

    number: int
    product: str
    supplier: str
    lot: str
    verdict: str
    disposition: str | None
    submission: int
    revision: str | None
    started_at: str
    open: bool
    void: bool
    record: InspectionRecord = field(repr=False, metadata=NOT_IN_JSON)
    """The rest of what is known of it, without the readings."""

    @classmethod
    def of(cls, lot: Lot, record: InspectionRecord) -> "ListedInspection":
        names = (record.number, record.product, record.supplier, record.lot)
        outcome = (record.verdict, record.disposition, lot.submission(record), record.revision)
        return cls(*names, *outcome, record.started.at, record.is_open, record.is_void, record)


@dataclass(frozen=True)
class InspectionPage:
    inspections: tuple[ListedInspection, ...]
    """The newest comes first."""
    next_before: int | None
    """The `before` that gives the next page. It is None on the last page."""


def page_of(
    database: sqlite3.Connection, search: LotSearch, before: int | None, size: int
) -> InspectionPage:
    where, values = search.condition()
    where += " AND number = inspection" + ("" if before is None else " AND number < :before")
    query = f"SELECT number FROM lot_index WHERE {where} ORDER BY number DESC LIMIT {size + 1}"
    numbers = [number for (number,) in database.execute(query, values | {"before": before})]
    lots = load_lots(database, with_their_lots(database, numbers[:size])).values()
    found = {each.number: (lot, each) for lot in lots for each in lot.inspections}
    listed = (ListedInspection.of(*found[number]) for number in numbers[:size] if number in found)
    return InspectionPage(tuple(listed), numbers[size - 1] if len(numbers) > size else None)


def known_names(database: sqlite3.Connection, kind: str) -> Iterator[str]:
    """Yield each `product` or `supplier` of the log's lots once, as it was first spelt."""
    query = f"SELECT {kind}_key, {kind} FROM lot_index WHERE {kind}_key > ? ORDER BY 1, number"
    key = ""
    while found := database.execute(f"{query} LIMIT 1", (key,)).fetchone():
        key = found[0]
        yield found[1]


def known_name(database: sqlite3.Connection, kind: str, name: str) -> str | None:
    """Return the first spelling of this `product` or `supplier`, if any lot has it."""
    query = f"SELECT {kind} FROM lot_index WHERE {kind}_key = ? ORDER BY number LIMIT 1"
    found = database.execute(query, (key_of(name),)).fetchone()
    return None if found is None else str(found[0])


def similar_series(database: sqlite3.Connection, product: str, supplier: str) -> list[str]:
    """Warn if a series with no history has nearly the name of one that is due stricter plans."""
    query = "SELECT * FROM series_index WHERE inspection IN ('tightened', 'discontinued')"
    warnings = []
    for *keys, inspection in database.execute(query).fetchall():
        pairs = zip((product, supplier), keys, strict=True)
        differing = [(own, key) for own, key in pairs if key_of(own) != key]
        if len(differing) == 1 and similar_names(differing[0][0], [differing[0][1]]):
            names = (known_name(database, *each) for each in zip(_KINDS, keys, strict=True))
            text = (
                "The lot log has no history under these names, but inspection of {} from {} is "
                "{}. If that is the one you mean, spell it as the log does."
            )
            warnings.append(as_typed(text.format(*names, inspection)))
    return warnings


def lot_spelt_alike(database: sqlite3.Connection, key: tuple[str, str, str]) -> int | None:
    """Return a recent inspection of the series whose lot differs only in its punctuation."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, text))

    query = (
        "SELECT inspection, lot_key FROM lot_index WHERE product_key = ? AND supplier_key = ? "
        f"ORDER BY number DESC LIMIT {_RECENT_LOTS}"
    )
    own, recent = letters(key[2]), database.execute(query, key[:2])
    alike = (n for n, lot in recent if lot != key[2] and lot[0] != " " and letters(lot) == own)
    return next(alike, None)
