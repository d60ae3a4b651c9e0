"""Add rows to the record, each chained by hash to all before it, and check them."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from qcplan.storage.log.schema import CHAINED
from qcplan.wording.translation import gettext as _

AMONG = "IN (SELECT value FROM json_each(:numbers))"
"""The end of a condition that a column is in the JSON list `:numbers`."""
# Each of these columns holds the hash of a row in another table.
_CONTENT = {"plans": ("document", "plan_sha256"), "files": ("content", "results_sha256")}


def sha256(content: str | bytes) -> str:
    data = content if isinstance(content, bytes) else str(content).encode()
    return hashlib.sha256(data).hexdigest()


def storable(value: Any) -> Any:
    """A name that the system could not decode holds characters that SQLite refuses."""
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value


def rows(database: sqlite3.Connection, query: str, values: Any = ()) -> Iterator[dict[str, Any]]:
    """Run a query, and yield each row by its columns' names."""
    cursor = database.execute(query, values)
    names = [column[0] for column in cursor.description]
    return (dict(zip(names, row, strict=True)) for row in cursor)


def keep(database: sqlite3.Connection, content: str | bytes) -> str:
    """Store a plan's text or a file's bytes once, and return its hash."""
    table, digest = "plans" if isinstance(content, str) else "files", sha256(content)
    database.execute(f"INSERT OR IGNORE INTO {table} VALUES (?, ?)", (digest, content))
    return digest


def append(database: sqlite3.Connection, table: str, row: Mapping[str, Any]) -> None:
    marks = ", ".join("?" * len(row))
    query = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks})"
    added = database.execute(query, [*map(storable, row.values())]).lastrowid
    link(database, table, "rowid = ?", (added,))


def link(database: sqlite3.Connection, table: str, where: str = "1", values: Any = ()) -> None:
    """Add rows to the chain, as SQLite gives them back."""
    last, links = head(database)[1], []
    for row in rows(database, f"SELECT rowid AS row, * FROM {table} WHERE {where}", values):
        digest = _digest(table, row)
        links.append((table, row["row"], row.get("number"), digest, last := sha256(last + digest)))
    database.executemany("INSERT INTO chain VALUES (NULL, ?, ?, ?, ?, ?)", links)


def _digest(table: str, row: Mapping[str, Any]) -> str:
    # Leaving out what is NULL lets a later version add columns, and keep every hash.
    given = {name: value for name, value in row.items() if value is not None}
    return sha256(json.dumps([table, given], sort_keys=True, default=repr))


def head(database: sqlite3.Connection) -> tuple[int, str]:
    """Return the number of rows in the chain, and the hash that covers them all."""
    query = "SELECT position, hash FROM chain ORDER BY position DESC LIMIT 1"
    position, last = database.execute(query).fetchone() or (0, "")
    return position, str(last)


def changes(database: sqlite3.Connection, numbers: Sequence[int] | None = None) -> list[str]:
    """Name each row that was altered, removed or slipped in, the earliest first.

    With `numbers`, only the rows of those inspections are checked, and not the chain itself.
    """
    where, values = ("1", {}) if numbers is None else (f"number {AMONG}", _listed(numbers))
    query = f"SELECT source, row, number, position, digest FROM chain WHERE {where}"
    links = {(link[0], link[1]): link[2:] for link in database.execute(query, values)}
    found = [] if numbers is not None else [*_breaks(database)]
    content: dict[tuple[str, str], str] = {}
    beyond = head(database)[0] + 1
    for table in CHAINED if numbers is None else [t for t in CHAINED if _has_number(t)]:
        for row in rows(database, f"SELECT rowid AS row, * FROM {table} WHERE {where}", values):
            number, position, digest = links.pop((table, row["row"]), (None, beyond, None))
            fault = (
                "added" if digest is None else "" if digest == _digest(table, row) else "altered"
            )
            if fault := fault or _fault_in_content(database, row, content):
                place = _place(table, row["row"], number or row.get("number"), row.get("entry"))
                found.append((position, _sentence(fault).format(row=place)))
    for (table, row), (number, position, _digest_then) in links.items():
        found.append((position, _sentence("removed").format(row=_place(table, row, number, None))))
    return [sentence for _position, sentence in sorted(found, key=lambda each: each[0])]


def _listed(numbers: Sequence[int]) -> dict[str, str]:
    return {"numbers": json.dumps([*numbers])}


def _has_number(table: str) -> bool:
    return table not in ("resumptions", "revisions", "answers")


def _breaks(database: sqlite3.Connection) -> Iterator[tuple[int, str]]:
    """Check the chain itself. SQLite's counter shows whether its end was cut off."""
    gap, last, expected = _("Link {position} of the chain was removed, with its row."), "", 1
    for position, digest, own in database.execute("SELECT position, digest, hash FROM chain"):
        if position != expected:
            yield expected, gap.format(position=expected)
        elif own != sha256(f"{last}{digest}"):
            message = _("Link {position} of the chain was altered.")
            yield position, message.format(position=position)
        last, expected = own, position + 1
    counter = "SELECT 1 FROM sqlite_sequence WHERE name = 'chain' AND seq >= ?"
    if database.execute(counter, (expected,)).fetchone():
        yield expected, gap.format(position=expected)


def _fault_in_content(
    database: sqlite3.Connection, row: Mapping[str, Any], known: dict[tuple[str, str], str]
) -> str:
    """Check the plan and the files that a row names by their hashes."""
    named = [(table, row.get(column)) for table, (_own, column) in _CONTENT.items()]
    if "judged_at" in row and row["signed_by"] is None:
        named.pop()  # Version 1 kept only the hash of a file.
    named += [("files", each) for each in json.loads(row.get("files", "{}")).values()]
    for table, digest in ((table, digest) for table, digest in named if digest):
        if (table, digest) not in known:
            query = f"SELECT {_CONTENT[table][0]} FROM {table} WHERE sha256 = ?"
            stored = database.execute(query, (digest,)).fetchone()
            known[table, digest] = "" if stored and sha256(stored[0]) == digest else table
        if known[table, digest]:
            return table
    return ""


def _place(table: str, row: int, number: int | None, entry: int | None) -> str:
    if table == "entries" and entry:
        words = _("Entry {entry} of inspection {number} (row {row} of the table {table})")
    elif number and table not in ("verdicts", "inspections"):
        words = _("Row {row} of the table {table} (inspection {number})")
    else:
        words = _("Row {row} of the table {table}")
    return words.format(table=table, row=row, number=number, entry=entry)


def _sentence(fault: str) -> str:
    return {
        "altered": _("{row} was altered."),
        "removed": _("{row} was removed."),
        "added": _("{row} was not added by qcplan."),
        "plans": _("{row} names a plan that was altered or removed."),
        "files": _("{row} names a file that was altered or removed."),
    }[fault]
