"""Rebuild lots from the rows of the record."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import (
    ENTRY,
    Closing,
    Entry,
    GivenVerdict,
    InspectionRecord,
    LotCheck,
    Signature,
    Void,
)
from qcplan.inspection.lots.submissions import Lot, unnamed_check_key
from qcplan.planning.findings import VerdictFindings
from qcplan.storage.log.chain import AMONG, rows, storable
from qcplan.storage.log.encoding import (
    checks_in,
    messages_in,
    observations_in,
    texts_in,
    verdicts_in,
)
from qcplan.wording.names import name_key

Row = Mapping[str, Any]
LotKey = tuple[str, str, str]
_checks_in = lru_cache(maxsize=256)(checks_in)
_verdicts_in = lru_cache(maxsize=4096)(verdicts_in)


@lru_cache(maxsize=4096)
def key_of(name: str) -> str:
    return str(storable(name_key(name)))


def lot_key(record: InspectionRecord) -> LotKey:
    """A lot with no name is like no other. No name's key starts with a space."""
    own = key_of(record.lot) or f" {record.number}"
    return key_of(record.product), key_of(record.supplier), own


def numbers_in_lot(database: sqlite3.Connection, key: LotKey) -> list[int]:
    query = (
        "SELECT number FROM lot_index INDEXED BY index_by_lot "
        "WHERE product_key = ? AND supplier_key = ? AND lot_key = ?"
    )
    return [number for (number,) in database.execute(query, key)]


def with_their_lots(database: sqlite3.Connection, numbers: Iterable[int]) -> list[int]:
    """Return every number of the lots that these numbers belong to."""
    query = (
        "SELECT DISTINCT b.number FROM lot_index a CROSS JOIN lot_index b INDEXED BY index_by_lot "
        f"USING (lot_key, product_key, supplier_key) WHERE a.number {AMONG}"
    )
    return [number for (number,) in database.execute(query, {"numbers": json.dumps([*numbers])})]


def lot_of(database: sqlite3.Connection, number: int, *, with_results: bool = True) -> Lot:
    """Return the lot that an inspection's number belongs to."""
    numbers = with_their_lots(database, [number])
    records = load_records(database, numbers, with_results=with_results)
    if not any(each.number == number for each in records):
        raise InputError(f"The lot log has no inspection {number}. Check the number in its list.")
    return Lot.of(records)


def load_lots(
    database: sqlite3.Connection, numbers: Iterable[int] | None, *, with_results: bool = False
) -> dict[LotKey, Lot]:
    """Return the lots that `numbers` make up, or else all lots."""
    grouped: dict[LotKey, list[InspectionRecord]] = defaultdict(list)
    for record in load_records(database, numbers, with_results=with_results):
        grouped[lot_key(record)].append(record)
    return {key: Lot.of(records) for key, records in grouped.items()}


def load_records(
    database: sqlite3.Connection, numbers: Iterable[int] | None, *, with_results: bool
) -> list[InspectionRecord]:
    """Return each started inspection, and each row from `judge` as an inspection of its own."""
    where = "1" if numbers is None else f"number {AMONG}"
    values = {} if numbers is None else {"numbers": json.dumps([*numbers])}

    def of(table: str) -> Iterable[Row]:
        return rows(database, f"SELECT * FROM {table} WHERE {where} ORDER BY rowid", values)

    try:
        added = _Additions(of("voids"), of("closings"), of("entries"), with_results)
        keys: dict[str, str] = {}
        return [
            *(added.to_inspection(row) for row in of("inspections")),
            *(added.to_verdict(row, _check_of(database, row, keys)) for row in of("verdicts")),
        ]
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise sqlite3.DatabaseError(f"a row cannot be read ({error})") from error


def _check_of(database: sqlite3.Connection, row: Row, keys: dict[str, str]) -> LotCheck:
    if name := row["characteristic"]:
        return LotCheck(name, key_of(name))
    if (digest := row["plan_sha256"]) not in keys:
        keys[digest] = unnamed_check_key(json.loads(plan_file(database, digest)))
    return LotCheck("", keys[digest])


def plan_file(database: sqlite3.Connection, digest: str) -> str:
    found = database.execute("SELECT document FROM plans WHERE sha256 = ?", (digest,)).fetchone()
    if found is None:
        raise sqlite3.DatabaseError("a plan is missing from it")
    return str(found[0])


def signature_in(row: Row, time: str = "signed_at") -> Signature:
    return Signature(row["signed_by"] or "", row[time], bool(row["verified"]))


class _Additions:
    """The entries, voids and closings of some inspections, by their numbers."""

    def __init__(
        self, voids: Iterable[Row], closings: Iterable[Row], entries: Iterable[Row], results: bool
    ) -> None:
        self.with_results = results
        self.voids: dict[int, list[Void]] = defaultdict(list)
        self.closings: dict[int, list[Closing]] = defaultdict(list)
        self.entries: dict[int, list[Entry]] = defaultdict(list)
        for row in voids:
            what = (row["subject"], row["entry"], row["why"], signature_in(row), row["after"])
            void = Void(*what, row["reopens"], _verdicts_in(row["verdicts"], self._messages(row)))
            self.voids[row["number"]].append(void)
        every = [(number, void) for number, own in self.voids.items() for void in own]
        reopened = {void.reopens: void for _, void in every}
        self.void_entries = {(n, void.entry): void for n, void in every if void.subject == ENTRY}
        for row in closings:
            decided = (row["disposition"], row["why"], row["accepted"], signature_in(row))
            self.closings[row["number"]].append(
                Closing(row["id"], *decided, reopened.get(row["id"]))
            )
        for row in entries:
            entry = Entry(
                row["entry"],
                signature_in(row),
                _verdicts_in(row["verdicts"], self._messages(row)),
                gauge=row["gauge"],
                answers=tuple(texts_in(row["answers"], self._messages(row))),
                warnings=tuple(texts_in(row["warnings"], self._messages(row))),
                **self._of_entry(row, row["entry"]),
            )
            self.entries[row["number"]].append(entry)

    def _messages(self, row: Row) -> str | None:
        """Only a lot that is loaded with its results shows its text."""
        return row["messages"] if self.with_results else None

    def _of_entry(self, row: Row, entry: int) -> dict[str, Any]:
        is_read = self.with_results and row["results"]
        return {
            "observations": observations_in(row["results"]) if is_read else (),
            "file_name": row["results_file"],
            "file_sha256": row["results_sha256"],
            "void": self.void_entries.get((row["number"], entry)),
        }

    def _record(self, row: Row, started: Signature, checks: Any, **own: Any) -> InspectionRecord:
        number = row["number"]
        return InspectionRecord(
            number,
            *(row["product"], row["supplier"], row["lot"], started, checks),
            *(row["plan_id"], row["plan_sha256"]),
            messages=messages_in(self._messages(row)),
            voids=tuple(self.voids.get(number, ())),
            closings=tuple(self.closings.get(number, ())),
            **own,
        )

    def to_inspection(self, row: Row) -> InspectionRecord:
        return self._record(
            row,
            signature_in(row),
            _checks_in(row["checks"]),
            **{name: row[name] for name in ("revision", "lot_size", "cartons", "seed")},
            order=row["purchase_order"],
            remarks=tuple(texts_in(row["warnings"], self._messages(row))),
            entries=tuple(self.entries.get(row["number"], ())),
        )

    def to_verdict(self, row: Row, check: LotCheck) -> InspectionRecord:
        verdict, tested, failures = row["verdict"], row["tested"], row["failures"]
        findings = VerdictFindings.from_json(json.loads(row["figures"]), verdict, failures, tested)
        warnings = tuple(texts_in(row["warnings"], self._messages(row)))
        reason = messages_in(self._messages(row)).get(row["reason"], row["reason"])
        given = GivenVerdict(check.name, verdict, tested, failures, reason, warnings, findings)
        signed = signature_in(row, "judged_at")
        entry = Entry(row["number"], signed, (given,), **self._of_entry(row, row["number"]))
        return self._record(row, signed, (check,), entries=(entry,))
