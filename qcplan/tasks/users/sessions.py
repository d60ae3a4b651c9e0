"""Sign users in and out, limit wrong passwords, and end the sessions that are idle."""

import math
import secrets
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from time import time

from werkzeug.security import check_password_hash

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.inspection.users import User
from qcplan.storage.log import users
from qcplan.storage.output import PathLike
from qcplan.tasks.users.accounts import hashed, normalized
from qcplan.wording.names import name_key
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import ngettext

# A session's time is written this seldom, so that reading a page does not lock the log.
_SECONDS_BETWEEN_WRITES = 60


class TooManyAttempts(InputError):
    """A name was given too many wrong passwords, and is refused for a while."""


@dataclass
class Sessions:
    """The sessions of one lot log. They are kept in the log, and so outlive a restart."""

    log: PathLike
    clock: Callable[[], float] = time
    _attempts: dict[str, list[float]] = field(default_factory=dict)
    # Checking one password takes 32 MB, so they are checked one at a time.
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def sign_in(self, name: str, password: str) -> str:
        """Check the password, and return the token of a new session."""
        with self._lock:
            attempts = self._recent_attempts(name_key(name))
            stored = users.password_hash(self.log, name)
            # An unknown name takes as long, and is answered alike, so that it cannot be told.
            is_right = check_password_hash(stored or _unusable_hash(), normalized(password))
            if not (stored and is_right):
                attempts.append(self.clock())
                raise InputError(_("The name or the password is wrong. Type them again."))
            attempts.clear()
        token, now = secrets.token_urlsafe(32), self.clock()
        users.insert_session(self.log, token, stored, now, now - limits.IDLE_SECONDS)
        return token

    def _recent_attempts(self, key: str) -> list[float]:
        """Return the times of a name's recent wrong passwords. Refuse it if there are too many."""
        oldest = self.clock() - limits.SIGN_IN_WAIT_SECONDS
        self._attempts = {k: at for k, at in self._attempts.items() if at and at[-1] > oldest}
        attempts = self._attempts.setdefault(key, [])
        if len(attempts) >= limits.WRONG_PASSWORDS:
            minutes = math.ceil((attempts[-1] - oldest) / 60)
            message = ngettext(
                "This name had too many wrong passwords. Try again in {minutes} minute.",
                "This name had too many wrong passwords. Try again in {minutes} minutes.",
                minutes,
            )
            raise TooManyAttempts(message.format(minutes=minutes))
        return attempts

    def look_up(self, token: str) -> tuple[bool, User | None]:
        """Return whether people must sign in, and the user whose live session has this token."""
        has_users, session = users.find_session(self.log, token)
        now = self.clock()
        if session is None or now - session.last_seen > limits.IDLE_SECONDS:
            return has_users, None
        if now - session.last_seen > _SECONDS_BETWEEN_WRITES:
            users.touch_session(self.log, token, now)
        return has_users, session.user

    def sign_out(self, token: str) -> None:
        users.delete_session(self.log, token)


@cache
def _unusable_hash() -> str:
    return hashed(secrets.token_hex())
