"""The lot log's SQLite file: safe ways in, its upgrade, and its backup.

It keeps SQLite's rollback journal, since a write-ahead log does not work on a network share.
"""

import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

from qcplan.guards.errors import InputError, MachineError
from qcplan.storage.log.schema import MIGRATIONS, OWNER
from qcplan.storage.output import PathLike, as_path, check_writable, write_whole
from qcplan.storage.sqlite_file import open_sqlite, why_unusable

_MAGIC, _OWNER_AT = b"SQLite format 3\0", 68
# Closing a file drops all of a process's locks on it, so threads must take turns.
_IN_USE = threading.RLock()


@contextmanager
def transaction(
    path: PathLike,
    adding: str | None = None,
    *,
    may_create: bool = True,
    only: tuple[str | None, str | None] = (None, None),
) -> Iterator[sqlite3.Connection]:
    """Open the log. All that is written is kept, or none. `adding` starts each error.

    A reader that needs `only` one product and supplier is spared the upgrade of all the others.
    """
    target = as_path(path)
    with _explained(path, adding + " " if adding else ""):
        if adding:
            check_writable(path)
        if not (adding and may_create) and not target.is_file():
            raise InputError(
                f"There is no lot log {path}. Check the name. To begin a new log, store a product "
                "in it with `qcplan products add`."
            )
        with _IN_USE, closing(_connect(target, bool(adding))) as database:
            database.execute("BEGIN IMMEDIATE" if adding else "BEGIN")
            version = _version(database, target)
            if not adding and version < len(MIGRATIONS):
                # Reading never changes the file, so an older log is brought up to date in memory.
                with closing(sqlite3.connect(":memory:", isolation_level=None)) as copy:
                    database.backup(copy)
                    yield _migrated(copy, version, only)
            else:
                if 0 < version < len(MIGRATIONS):
                    _copy_aside(database, target, version)
                yield _migrated(database, version)
            database.execute("COMMIT")


@contextmanager
def _explained(path: PathLike, failed: str) -> Iterator[None]:
    """Give each error its cause and its remedy, after the sentence `failed`."""
    try:
        yield
    except MachineError as error:
        raise MachineError(failed + str(error)) from error
    except InputError as error:
        error.args = (failed + str(error),)
        raise
    except (sqlite3.OperationalError, OSError) as error:
        raise MachineError(failed + why_unusable(path, error)) from error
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
            header = stream.read(_OWNER_AT + len(OWNER))
        if header and not (header.startswith(_MAGIC) and header[_OWNER_AT:] == OWNER):
            raise _not_a_log(target)
    return open_sqlite(target, may_create=may_create)


def _not_a_log(target: Path) -> InputError:
    return InputError(f"{target} is not a qcplan lot log. It was left as it is: name another file.")


def _version(database: sqlite3.Connection, target: Path) -> int:
    owner, version, changes = (
        int(database.execute(f"PRAGMA {name}").fetchone()[0])
        for name in ("application_id", "user_version", "schema_version")
    )
    if (changes and owner != int.from_bytes(OWNER)) or version < 0:
        raise _not_a_log(target)
    if version > len(MIGRATIONS):
        raise InputError(
            f"{target} is from a newer qcplan: it has version {version}, and this one reads up "
            f"to {len(MIGRATIONS)}. It was left as it is: upgrade qcplan."
        )
    return version


def _migrated(
    database: sqlite3.Connection, version: int, only: tuple[str | None, str | None] = (None, None)
) -> sqlite3.Connection:
    for reached, statements in enumerate(MIGRATIONS[version:], start=version + 1):
        for statement in (*statements, f"PRAGMA user_version = {reached}"):
            database.execute(statement)
    if version == 1:
        from qcplan.storage.log.integrity import adopt_version_1

        adopt_version_1(database, *only)
    return database


def _copy_aside(database: sqlite3.Connection, target: Path, version: int) -> None:
    """Keep the log as the older qcplan left it, which cannot open it once it is upgraded."""
    # Reading the file itself would drop this process's lock on it.
    content = database.serialize()
    for attempt in count(1):
        mark = f"version-{version}" + (f"-{attempt}" if attempt > 1 else "")
        if not (copy := target.with_name(f"{target.stem}-{mark}{target.suffix}")).exists():
            return write_whole(copy, content)
        if copy.is_file() and copy.read_bytes() == content:
            return None


def backup_log(path: PathLike, copy: PathLike) -> None:
    """Copy a lot log, even while other benches are writing to it.

    Parameters
    ----------
    path : str or path
        The lot log.
    copy : str or path
        The name of the copy. No file may have it yet, since that may be an earlier backup.

    Examples
    --------
    >>> import qcplan
    >>> revision = qcplan.add_product("pump.toml", "pumps.db")
    >>> qcplan.backup_log("pumps.db", "pumps-monday.db")
    >>> qcplan.verify_log("pumps-monday.db").intact
    True
    """
    source, target = as_path(path), as_path(copy)
    if target.exists():
        raise InputError(f"{copy} is already there, and was kept. Give `backup` a new name.")
    if not source.is_file():
        raise InputError(f"There is no lot log {path}. Check the name.")
    check_writable(copy)
    partial = target.with_name(f".{target.name}.{secrets.token_hex(4)}.part")
    with _explained(path, "The backup was NOT made. "), _IN_USE:
        try:
            with closing(_connect(source, False)) as database:
                database.execute("BEGIN")
                _version(database, source)
                with closing(open_sqlite(partial, may_create=True)) as written:
                    database.backup(written)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
