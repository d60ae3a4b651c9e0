"""Open an SQLite file wherever it lies, a network drive included, and say why that failed."""

import sqlite3
from pathlib import Path, PurePath
from urllib.parse import quote

from qcplan.guards import limits
from qcplan.guards.deadline import seconds_to_wait
from qcplan.storage.output import PathLike

_PRIMARY_CODE = 0xFF


def open_sqlite(path: Path, *, may_create: bool) -> sqlite3.Connection:
    """Connect without implicit transactions, and wait for other writers to finish."""
    address = f"{sqlite_address(path.absolute())}?mode={'rwc' if may_create else 'rw'}"
    wait = seconds_to_wait(limits.LOG_WAIT_SECONDS)
    return sqlite3.connect(address, wait, isolation_level=None, uri=True)


def sqlite_address(path: PurePath) -> str:
    """Write an absolute path as a URI with no host in it.

    `Path.as_uri` makes the server of a UNC path the URI's host, and SQLite refuses any host.
    """
    return f"file:{quote(str(path), safe='', errors='surrogateescape')}"


def why_unusable(log: PathLike, error: Exception) -> str:
    """Give the cause and the remedy of an error that the machine raised on a lot log."""
    code = getattr(error, "sqlite_errorcode", 0) & _PRIMARY_CODE
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return (
            f"The lot log {log} is locked: another program is using it. Close any program that "
            "has it open, or wait for a backup to finish. Then try again."
        )
    return (
        f"The lot log {log} could not be used: {error}. Free some space, check your rights to its "
        "folder, or connect its network drive again. Then try again."
    )
