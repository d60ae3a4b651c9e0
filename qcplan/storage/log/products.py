"""The stored revisions of products, and the answers that their results files needed."""

import json
import sqlite3
from collections.abc import Iterable, Mapping
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import Signature
from qcplan.inspection.lots.revisions import Revision, RevisionSummary
from qcplan.storage.log import chain
from qcplan.storage.log.loading import key_of, signature_in
from qcplan.storage.product_file import parse_product_text, product_text
from qcplan.wording.names import similar_names
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import suggestion

_SUMMARY = (
    "SELECT id, product, revision, drawing, json_array_length(history_keys) AS count, "
    "signed_by, signed_at, verified FROM revisions"
)
Answers = tuple[tuple[str, ...], tuple[tuple[str, str], ...]]


def _summary(row: Mapping[str, Any]) -> RevisionSummary:
    names = (row["product"], row["revision"], row["drawing"])
    return RevisionSummary(*names, row["count"], signature_in(row))


def current_revisions(database: sqlite3.Connection) -> list[RevisionSummary]:
    """Return the last revision of each product, in the order of their names."""
    last = "SELECT max(id) FROM revisions GROUP BY product_key"
    query = f"{_SUMMARY} WHERE id IN ({last}) ORDER BY product_key"
    return [*map(_summary, chain.rows(database, query))]


def stored_names(database: sqlite3.Connection) -> list[str]:
    """Return the name of each stored product, in their order."""
    query = "SELECT product FROM revisions GROUP BY product_key ORDER BY product_key"
    return [name for (name,) in database.execute(query)]


def revisions_of(database: sqlite3.Connection, product: str) -> dict[int, RevisionSummary]:
    """Return a product's revisions by their rows, oldest first."""
    query = f"{_SUMMARY} WHERE product_key = ? ORDER BY id"
    return {row["id"]: _summary(row) for row in chain.rows(database, query, (key_of(product),))}


def unknown_product(database: sqlite3.Connection, product: str) -> InputError:
    near = similar_names(product, (each.product for each in current_revisions(database)))
    cause = _("The lot log has no stored product '{name}'.").format(name=product)
    guess = _("Did you mean '{name}'?").format(name=near[0]) if near else ""
    remedy = _("A new product must first be added, with `qcplan products add`.")
    return InputError(" ".join(filter(None, (cause, guess, remedy))))


def load_revision(
    database: sqlite3.Connection, product: str, revision: str | None = None
) -> Revision:
    """Return one revision of a product. The default is the one that was stored last."""
    if not (every := revisions_of(database, product)):
        raise unknown_product(database, product)
    names = [each.revision for each in every.values()]
    matching = [at for at, name in enumerate(names) if key_of(name) == key_of(revision or name)]
    if not matching:
        advice = suggestion(str(revision), names)
        raise InputError(f"{product} has no revision '{revision!s:.60}'. {advice}")
    at = matching[-1]
    (row,) = chain.rows(database, "SELECT * FROM revisions WHERE id = ?", ([*every][at],))
    files = {path: stored_file(database, each) for path, each in json.loads(row["files"]).items()}
    return Revision(
        parse_product_text(row["document"], files),
        tuple(json.loads(row["history_keys"])),
        signature_in(row),
        names[at - 1] if at else None,
    )


def stored_file(database: sqlite3.Connection, digest: str) -> bytes:
    found = database.execute("SELECT content FROM files WHERE sha256 = ?", (digest,)).fetchone()
    if found is None or chain.sha256(found[0]) != digest:
        raise sqlite3.DatabaseError("a file in it is missing or was altered")
    return bytes(found[0])


def add_revision(
    database: sqlite3.Connection, revision: Revision, signed: Mapping[str, Any]
) -> Signature:
    product = revision.product
    files = {path: chain.keep(database, bytes(content)) for path, content in product.files.items()}
    row = {
        "product": product.name,
        "revision": product.revision,
        "drawing": product.drawing,
        "product_key": key_of(product.name),
        "document": product_text(product),
        "files": json.dumps(files),
        "history_keys": json.dumps(revision.keys),
    }
    chain.append(database, "revisions", {**row, **signed})
    return signature_in(signed)


def known_answers(database: sqlite3.Connection, product: str) -> list[Answers]:
    """Return the headings and the answers of a product's files, oldest first.

    Answers that came with an entry are forgotten when that entry is made void.
    """
    query = (
        "SELECT headings, options FROM answers a WHERE product_key = ? AND NOT EXISTS "
        "(SELECT 1 FROM voids v WHERE v.number = a.inspection AND v.entry = a.entry) ORDER BY id"
    )
    return [
        (tuple(json.loads(headings)), tuple((name, value) for name, value in json.loads(options)))
        for headings, options in database.execute(query, (key_of(product),))
    ]


def remember_answers(
    database: sqlite3.Connection, product: str, answers: Answers, source: Iterable[int]
) -> None:
    """Store the answers that a file needed. `source` is its inspection and its entry."""
    if (
        answers
        not in [each for each in known_answers(database, product) if each[0] == answers[0]][-1:]
    ):
        row = dict(zip(("headings", "options"), map(json.dumps, answers), strict=True))
        place = dict(zip(("inspection", "entry"), source, strict=True))
        chain.append(database, "answers", {"product_key": key_of(product), **row, **place})
