"""Who writes a row, when, and how a request that is sent twice writes only once."""

import sqlite3
from datetime import UTC, datetime
from typing import Any

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import Person
from qcplan.storage.log.chain import rows
from qcplan.version import __version__
from qcplan.wording.translation import gettext as _

By = str | Person | None


def now() -> str:
    return datetime.now(UTC).astimezone().isoformat(timespec="seconds")


def person(by: By) -> Person:
    """Return the writer. A plain name is not verified, and the default is the login name."""
    if by is None:
        from getpass import getuser

        try:
            by = getuser()
        except (OSError, KeyError, ImportError):
            by = ""
    name, verified = (by.name, by.verified) if isinstance(by, Person) else (by, False)
    if not (name := " ".join(checks.label(name, "`by`").split())):
        raise InputError(_("The record needs a name. Give yours with `by`."))
    return Person(name, verified)


def signed(by: By, key: str | None) -> dict[str, Any]:
    """Return the columns that say who added a row, and with which request."""
    writer = person(by)
    return {
        "signed_by": writer.name,
        "verified": writer.verified,
        "request_key": None if key is None else checks.label(key, "`key`"),
        "version": __version__,
    }


def written_before(database: sqlite3.Connection, table: str, key: str | None) -> Any:
    """Return the row that a request with this key has added, or None."""
    query = f"SELECT * FROM {table} WHERE request_key = ?"
    return (
        next(rows(database, query, (checks.label(key, "`key`"),)), None)
        if key is not None
        else None
    )


def last_number(database: sqlite3.Connection) -> int:
    """Inspections and the rows from `judge` share one run of numbers."""
    tops = (f"SELECT max(number) FROM {table}" for table in ("verdicts", "inspections", "chain"))
    return max(int(database.execute(query).fetchone()[0] or 0) for query in tops)
