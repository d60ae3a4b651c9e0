"""Add, list and remove the users of a lot log."""

import unicodedata

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.inspection.users import ROLES, User
from qcplan.storage.log import users
from qcplan.storage.log.signing import now, person
from qcplan.storage.output import PathLike
from qcplan.wording.names import same_name
from qcplan.wording.words import suggestion

HASH_METHOD = "scrypt:32768:8:1"


def add_user(log: PathLike, name: str, *, role: str, password: str, by: str | None = None) -> User:
    """Let someone sign in to the web page. Once a log has a user, everyone must sign in.

    Parameters
    ----------
    log : path
        The lot log. It is created if it is not there.
    name : str
        The name that will stand on this person's records.
    role : {"inspector", "engineer"}
        Only an engineer may issue a revision, grant a concession or resume a series on the page.
    password : str
        At least 8 characters. Only a slow hash of it (scrypt) is stored.
    by : str, optional
        Who adds the user. The default is the login name.

    Returns
    -------
    User
        The user's ``name``, ``role``, ``added_by`` and ``added_at``.

    Examples
    --------
    >>> qcplan.add_user("team.db", "Ana", role="inspector", password="a long sentence").role
    'inspector'
    """
    name, role = checks.label(name, "The name").strip(), checks.choice(role, "role", ROLES)
    if not name:
        raise InputError("The name is empty. Give the name that is to stand on the records.")
    length = len(checks.instance(password, str, "The password"))
    if not limits.SHORTEST_PASSWORD <= length <= limits.ANSWER_LENGTH:
        raise InputError(
            f"The password has {length} characters. Give one of {limits.SHORTEST_PASSWORD} to "
            f"{limits.ANSWER_LENGTH}."
        )
    user = User(name, role, person(by).name, now())
    if not users.insert_user(log, user, hashed(password)):
        raise InputError(
            f"There is already a user '{name}'. To change a role or a password, remove the user "
            "and add them again. Their records stay."
        )
    return user


def list_users(log: PathLike) -> tuple[User, ...]:
    """List who may sign in to the web page.

    Parameters
    ----------
    log : path
        The lot log.

    Returns
    -------
    tuple of User
        The users, in the order of their names.

    Examples
    --------
    >>> ben = qcplan.add_user("staff.db", "Ben", role="engineer", password="a long sentence")
    >>> [user.name for user in qcplan.list_users("staff.db")]
    ['Ben']
    """
    return users.all_users(log)


def remove_user(log: PathLike, name: str) -> tuple[str, ...]:
    """Remove a user, and end their sessions at once. Their name stays on their records.

    Parameters
    ----------
    log : path
        The lot log.
    name : str
        The user's name, in any letter case.

    Returns
    -------
    tuple of str
        A warning if no user is left, since the page then lets anyone in.

    Examples
    --------
    >>> eva = qcplan.add_user("shift.db", "Eva", role="engineer", password="a long sentence")
    >>> qcplan.remove_user("shift.db", "eva")
    ('No user is left, so the page now lets anyone in, and verifies no name.',)
    """
    name, known = checks.label(name, "The name"), [user.name for user in list_users(log)]
    if not any(same_name(name, each) for each in known):
        advice = suggestion(name, known) if known else "This log has no users."
        raise InputError(f"There is no user '{name}'. {advice}")
    users.delete_user(log, name)
    if list_users(log):
        return ()
    return ("No user is left, so the page now lets anyone in, and verifies no name.",)


def hashed(password: str) -> str:
    from werkzeug.security import generate_password_hash

    return generate_password_hash(normalized(password), HASH_METHOD)


def normalized(password: str) -> str:
    """Return the password in one form, since keyboards send accented letters in several."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace").decode()
