"""The lot log's SQLite file: its schema, and safe ways in.

It keeps SQLite's rollback journal, since a write-ahead log does not work on a network share.
"""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from qcplan.guards.errors import InputError, MachineError
from qcplan.storage.output import PathLike, as_path, check_writable
from qcplan.storage.sqlite_file import open_sqlite, why_unusable

# SQLite keeps four bytes of a file's header for the program that owns it.
_MAGIC, _OWNER, _OWNER_AT = b"SQLite format 3\0", b"QCPL", 68
# Closing a file drops all of a process's locks on it, so threads must take turns.
_IN_USE = threading.RLock()

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        f"PRAGMA application_id = {int.from_bytes(_OWNER)}",
        "CREATE TABLE plans (sha256 TEXT PRIMARY KEY, document TEXT NOT NULL)",
        """CREATE TABLE verdicts (
            number INTEGER PRIMARY KEY AUTOINCREMENT, judged_at TEXT NOT NULL,
            product TEXT NOT NULL, supplier TEXT NOT NULL, lot TEXT NOT NULL,
            product_key TEXT NOT NULL, supplier_key TEXT NOT NULL, lot_key TEXT NOT NULL,
            plan_id TEXT NOT NULL, plan_sha256 TEXT NOT NULL REFERENCES plans,
            tested INTEGER NOT NULL, failures INTEGER NOT NULL, verdict TEXT NOT NULL,
            submission TEXT NOT NULL, is_first_verdict INTEGER NOT NULL,
            reason TEXT NOT NULL, figures TEXT NOT NULL, warnings TEXT NOT NULL,
            results_file TEXT, results_sha256 TEXT, request_key TEXT UNIQUE,
            version TEXT NOT NULL
        )""",
        "CREATE INDEX by_lot ON verdicts (product_key, supplier_key, lot_key)",
        """CREATE TABLE resumptions (
            after INTEGER NOT NULL, resumed_at TEXT NOT NULL,
            product TEXT NOT NULL, supplier TEXT NOT NULL,
            product_key TEXT NOT NULL, supplier_key TEXT NOT NULL
        )""",
        *(
            f"CREATE TRIGGER no_{change.lower()}_in_{table} BEFORE {change} ON {table} "
            "BEGIN SELECT RAISE(ABORT, 'rows of a lot log are only ever added'); END"
            for table in ("plans", "verdicts", "resumptions")
            for change in ("UPDATE", "DELETE")
        ),
    ),
)
"""The statements that lead to each version, from 1. A released entry never changes."""


@contextmanager
def transaction(path: PathLike, adding: str | None = None) -> Iterator[sqlite3.Connection]:
    """All of it is kept, or none. `adding` names what will be written, if anything."""
    target = as_path(path)
    failed = f"{adding} was NOT logged. " if adding else ""
    try:
        if adding:
            check_writable(path)
        elif not target.is_file():
            raise InputError(f"There is no lot log {path}. Check the name.")
        with _IN_USE, closing(_connect(target, bool(adding))) as database:
            database.execute("BEGIN IMMEDIATE" if adding else "BEGIN")
            version = _version(database, target)
            if not adding and version < len(MIGRATIONS):
                # Reading never changes the file, so an older log is brought up to date in memory.
                with closing(sqlite3.connect(":memory:", isolation_level=None)) as copy:
                    database.backup(copy)
                    yield _migrated(copy, version)
            else:
                yield _migrated(database, version)
            database.execute("COMMIT")
    except InputError as error:
        raise InputError(f"{failed}{error}") from None
    except (sqlite3.OperationalError, OSError) as error:
        raise MachineError(f"{failed}{why_unusable(path, error)}") from error
    except sqlite3.DatabaseError as error:
        raise InputError(
            f"{failed}The lot log {path} is damaged: {error}. Restore it from a backup."
        ) from error


def _connect(target: Path, may_create: bool) -> sqlite3.Connection:
    # A journal means that a write is under way or was cut off, and SQLite must finish it first.
    if target.exists() and not Path(f"{target.resolve()}-journal").exists():
        if not target.is_file():
            raise _not_a_log(target)
        with target.open("rb") as stream:
            header = stream.read(_OWNER_AT + len(_OWNER))
        if header and not (header.startswith(_MAGIC) and header[_OWNER_AT:] == _OWNER):
            raise _not_a_log(target)
    return open_sqlite(target, may_create=may_create)


def _not_a_log(target: Path) -> InputError:
    return InputError(f"{target} is not a qcplan lot log. It was left as it is: name another file.")


def _version(database: sqlite3.Connection, target: Path) -> int:
    owner, version, changes = (
        int(database.execute(f"PRAGMA {name}").fetchone()[0])
        for name in ("application_id", "user_version", "schema_version")
    )
    if (changes and owner != int.from_bytes(_OWNER)) or version < 0:
        raise _not_a_log(target)
    if version > len(MIGRATIONS):
        raise InputError(
            f"{target} is from a newer qcplan: it has version {version}, and this one reads up "
            f"to {len(MIGRATIONS)}. It was left as it is: upgrade qcplan."
        )
    return version


def _migrated(database: sqlite3.Connection, version: int) -> sqlite3.Connection:
    for reached, statements in enumerate(MIGRATIONS[version:], start=version + 1):
        for statement in (*statements, f"PRAGMA user_version = {reached}"):
            database.execute(statement)
    return database
