"""The lot log's users and their sessions. Unlike its records, these rows can be removed."""

import hashlib
from typing import NamedTuple

from qcplan.inspection.users import User
from qcplan.storage.log_database import transaction
from qcplan.storage.output import PathLike
from qcplan.wording.names import name_key

# Reading an older log would otherwise bring all its lots up to date, at each request.
_NO_LOTS = ("", "")
_USER = "name, role, added_by, added_at"


class Session(NamedTuple):
    user: User
    last_seen: float
    """The time of its last request, in seconds since 1970."""


def insert_user(log: PathLike, user: User, password_hash: str) -> bool:
    """Store the user, and return False if the name is taken."""
    with transaction(log, "The user") as database:
        row = (name_key(user.name), password_hash, *vars(user).values())
        statement = (
            f"INSERT OR IGNORE INTO users (key, password_hash, {_USER}) VALUES (?,?,?,?,?,?)"
        )
        return database.execute(statement, row).rowcount == 1


def delete_user(log: PathLike, name: str) -> None:
    with transaction(log, "The removal") as database:
        database.execute("DELETE FROM sessions WHERE user_key = ?", (name_key(name),))
        database.execute("DELETE FROM users WHERE key = ?", (name_key(name),))


def all_users(log: PathLike) -> tuple[User, ...]:
    with transaction(log, only=_NO_LOTS) as database:
        rows = database.execute(f"SELECT {_USER} FROM users ORDER BY key")
        return tuple(User(*row) for row in rows)


def password_hash(log: PathLike, name: str) -> str | None:
    with transaction(log, only=_NO_LOTS) as database:
        statement = "SELECT password_hash FROM users WHERE key = ?"
        row = database.execute(statement, (name_key(name),)).fetchone()
    return str(row[0]) if row else None


def insert_session(log: PathLike, token: str, checked_hash: str, now: float, oldest: float) -> None:
    """Start a session for the user whose password was checked, and drop the expired sessions.

    The hash names the user, so that one who was removed meanwhile gets no session.
    """
    with transaction(log, "The sign-in") as database:
        database.execute("DELETE FROM sessions WHERE last_seen < ?", (oldest,))
        database.execute(
            "INSERT INTO sessions SELECT ?, key, ? FROM users WHERE password_hash = ?",
            (_digest(token), now, checked_hash),
        )


def find_session(log: PathLike, token: str) -> tuple[bool, Session | None]:
    """Return whether the log has any users, and the session that has this token."""
    with transaction(log, only=_NO_LOTS) as database:
        has_users = database.execute("SELECT 1 FROM users LIMIT 1").fetchone() is not None
        row = database.execute(
            f"SELECT {_USER}, last_seen FROM sessions JOIN users ON key = user_key "
            "WHERE token_hash = ?",
            (_digest(token),),
        ).fetchone()
    return has_users, Session(User(*row[:-1]), row[-1]) if row else None


def touch_session(log: PathLike, token: str, now: float) -> None:
    with transaction(log, "The session") as database:
        statement = "UPDATE sessions SET last_seen = ? WHERE token_hash = ?"
        database.execute(statement, (now, _digest(token)))


def delete_session(log: PathLike, token: str) -> None:
    with transaction(log, "The sign-out") as database:
        database.execute("DELETE FROM sessions WHERE token_hash = ?", (_digest(token),))


def _digest(token: str) -> str:
    """Hash a token, so that a reader of the log, or of a backup, cannot take over a session."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
