"""qcplan users"""

import sys
from collections.abc import Sequence
from typing import Any

import click

from qcplan.cli import screen
from qcplan.cli.command import Command
from qcplan.cli.log_options import log_of, log_to_read, log_to_write
from qcplan.cli.options import Options, json_option
from qcplan.guards.errors import InputError
from qcplan.inspection.users import ROLES
from qcplan.reporting.text.table import Table
from qcplan.tasks.users.accounts import add_user, list_users, remove_user
from qcplan.values.plain import plain
from qcplan.wording.words import counted


@click.group("users")
def command() -> None:
    """Say who may sign in to the web page. Once a log has a user, everyone must sign in.

    \b
    Example:
      qcplan users add "Ana Silva" --role engineer --log lots.db
    """


@command.command("add", cls=Command)
@click.argument("name")
@click.option("--role", type=click.Choice(ROLES, case_sensitive=False), required=True)
@click.option("--password-stdin", is_flag=True, help="Read the password from standard input.")
@log_to_write
@json_option
def add(**options: Any) -> None:
    """Add a user. Only an engineer may issue a revision, grant a concession or resume a series.

    \b
    Example:
      qcplan users add "Ben Okoro" --role inspector --log lots.db
    """
    log, password = log_of(options), _password(options)
    user = add_user(log, options["name"], role=options["role"], password=password, by=options["by"])
    _finish(options, plain(user), f"{user.name} can now sign in, as an {user.role}.")


def _password(options: Options) -> str:
    if options["password_stdin"]:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        raise InputError("There is no terminal to ask for the password. Give `password_stdin`.")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


@command.command("list", cls=Command)
@log_to_read
@json_option
def list_command(**options: Any) -> None:
    """List the users and their roles.

    \b
    Example:
      qcplan users list --log lots.db
    """
    users = list_users(log_of(options))
    answer = "" if users else " The page asks only for a name, and does not verify it."
    _finish(options, {"users": plain(users)}, f"The log has {counted(len(users), 'user')}.{answer}")
    if users and not options["json"]:
        rows = [[each.name, each.role, each.added_at[:10], each.added_by] for each in users]
        screen.show(Table("Users", ["Name", "Role", "Added on", "By"], rows, labels=4))


@command.command("remove", cls=Command)
@click.argument("name")
@log_to_write
@json_option
def remove(**options: Any) -> None:
    """Remove a user, and sign them out everywhere. Their name stays on their records.

    \b
    Example:
      qcplan users remove "Ben Okoro" --log lots.db
    """
    name = options["name"]
    warnings = remove_user(log_of(options), name)
    _finish(options, {"removed": name}, f"{name} can no longer sign in.", warnings)


def _finish(options: Options, document: Options, answer: str, warnings: Sequence[str] = ()) -> None:
    if options["json"]:
        screen.emit(document, warnings)
    else:
        screen.headline(answer)
        screen.warn(warnings)
