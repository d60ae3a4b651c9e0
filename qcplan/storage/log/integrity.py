"""Check that a log is as qcplan wrote it, and bring a version 1 log into the chain."""

import re
import sqlite3
from dataclasses import dataclass

from qcplan.guards.errors import InputError
from qcplan.storage.log import chain, index
from qcplan.storage.log.loading import key_of

# A report prints the whole hash. This much of it is enough to type back.
_SHORTEST_HEAD = 12


@dataclass(frozen=True)
class Verification:
    intact: bool
    rows: int
    """The number of rows in the chain."""
    head: str
    """The hash that covers them all."""
    changes: tuple[str, ...]
    """What was altered or removed, the earliest first."""
    version_1_row_count: int
    """The number of rows from a version 1 log. A change before its upgrade cannot be seen."""


def verification(database: sqlite3.Connection, printed_head: str | None) -> Verification:
    changes = chain.changes(database)
    if not changes and (wrong := index.disagreement(database)):
        changes.append(wrong)
    if printed_head is not None:
        start = "".join(str(printed_head).split()).casefold()
        if not re.fullmatch(f"[0-9a-f]{{{_SHORTEST_HEAD},64}}", start):
            raise InputError(
                f"`head` must be the hash from a report, or its first {_SHORTEST_HEAD} characters."
            )
        if not database.execute("SELECT 1 FROM chain WHERE hash GLOB ?", (f"{start}*",)).fetchone():
            changes.append(
                f"The chain never had the head {start}. If that is typed rightly, and is from "
                "this log, the log was rewritten after the report was printed."
            )
    # Version 1 kept no names, and every later row has one.
    old = "SELECT count(*) FROM verdicts WHERE signed_by IS NULL"
    old_rows = database.execute(old).fetchone()[0]
    return Verification(not changes, *chain.head(database), tuple(changes), old_rows)


def adopt_version_1(
    database: sqlite3.Connection, product: str | None, supplier: str | None
) -> None:
    """Add the rows of a version 1 log to the chain and to the index.

    A reader of one `product` or `supplier` works on a copy in memory. To save time, the verdicts
    of all others are first deleted from that copy. Their resumptions are few, and can stay.
    """
    if product or supplier:
        file = database.execute("PRAGMA database_list").fetchone()[2]
        assert not file, "Verdicts may be deleted only from a copy in memory."
        database.create_function("key_of", 1, key_of)
        database.execute("DROP TRIGGER no_delete_in_verdicts")
    for column, name in (("product", product), ("supplier", supplier)):
        if name:
            database.execute(f"DELETE FROM verdicts WHERE key_of({column}) <> ?", (key_of(name),))
    for table in ("verdicts", "resumptions"):
        chain.link(database, table)
    index.rebuild(database)
