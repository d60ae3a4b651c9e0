"""Store the revisions of a product, and read them back."""

import sqlite3
from dataclasses import replace
from typing import Any

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import LotCheck
from qcplan.inspection.lots.revisions import (
    Revision,
    RevisionSummary,
    history_keys,
    product_changes,
)
from qcplan.inspection.products.product import Product
from qcplan.planning.identity import checksum
from qcplan.storage.log import index, products
from qcplan.storage.log.loading import key_of
from qcplan.storage.log.signing import By, now, signed
from qcplan.storage.log_database import transaction
from qcplan.storage.output import File, PathLike, as_path
from qcplan.storage.product_file import product_text
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.products import checked_product, load_product, request_for
from qcplan.wording.fields import as_typed
from qcplan.wording.names import name_key, same_name, similar_names

_ANY_LOT_SIZE = 1_000
# A change to any of these ends the credit that earlier lots have earned.
_REQUIRED = ("lower_limit", "upper_limit", "unit")


def add_product(product: Product | File, log: PathLike, *, by: By = None) -> Revision:
    """Store a revision of a product in a lot log, which is made if it is missing.

    The files that it names are stored with it. New lots are inspected by the revision that was
    stored last. A stored revision never changes, so a changed product needs a new `revision`.

    Parameters
    ----------
    product : Product, or the path of a product file
        What to store.
    log : str or path
        The lot log.
    by : str, optional
        Who issues the revision. The default is the login name.

    Returns
    -------
    Revision
        Its `product`, the `changes` from the `previous` revision, and the `warnings`.

    Examples
    --------
    >>> import qcplan
    >>> qcplan.add_product("pump.toml", "products.db", by="Ana").product.revision
    'B'
    """
    whole = checked_product(product) if isinstance(product, Product) else load_product(product)
    return store_revision(whole, log, by=by)


def store_revision(product: Product, log: PathLike, *, by: By = None) -> Revision:
    """Store a product whose plans have been tried, as `load_product` and `checked_product` do."""
    writer = signed(by, None)
    _check_revision(product)
    with transaction(log, adding="The revision was NOT logged.") as database:
        if (revision := _compared(database, product)).signed:
            return revision
        stamp = products.add_revision(database, revision, writer | {"signed_at": now()})
        return replace(revision, signed=stamp)


def preview_revision(product: Product, log: PathLike) -> Revision:
    """Return what `store_revision` would, with the changes and warnings, but store nothing."""
    _check_revision(product)
    if not as_path(log).exists():
        return Revision(product, history_keys(product, None), warnings=product.warnings)
    with transaction(log) as database:
        return _compared(database, product)


def _check_revision(product: Product) -> None:
    if not checked_product(product, trial=False).revision.strip():
        raise InputError(
            f"{product.name} has no revision, so it cannot be stored. "
            'Add one, as in revision = "A".'
        )


def _compared(database: sqlite3.Connection, product: Product) -> Revision:
    stored = [each.revision for each in products.revisions_of(database, product.name).values()]
    if not stored:
        known = (each.product for each in products.current_revisions(database))
        warnings = [
            f"{product.name} is a new product, with no history. If it is meant as a revision of "
            f"{other}, give it that name."
            for other in similar_names(product.name, known)[:1]
        ]
        return Revision(
            product, history_keys(product, None), warnings=(*warnings, *product.warnings)
        )
    if any(same_name(product.revision, each) for each in stored):
        return _stored_again(database, product, stored[-1])
    old = products.load_revision(database, product.name)
    new = Revision(product, history_keys(product, old), previous=old.product.revision)
    query = "SELECT product_key, supplier_key FROM series_index WHERE product_key = ?"
    every = (index.series_at(database, k) for k in database.execute(query, (key_of(product.name),)))
    made = checks_of(new)
    warnings = [text for series in every for text in series.carried_over(made)]
    changes = product_changes(old.product, product)
    return replace(new, changes=changes, warnings=(*warnings, *product.warnings))


def _stored_again(database: sqlite3.Connection, product: Product, current: str) -> Revision:
    old = products.load_revision(database, product.name, product.revision)
    name = f"Revision {old.product.revision} of {old.product.name}"
    spelt_alike = replace(product, name=old.product.name, revision=old.product.revision)
    if (product_text(spelt_alike), product.files) != (product_text(old.product), old.product.files):
        changed = (
            each.characteristic or each.field for each in product_changes(old.product, product)
        )
        raise InputError(
            f"{name} is stored already, and this differs from it in: "
            f"{'; '.join(dict.fromkeys(changed)):.200}. A stored revision never changes. Give this "
            "one a new revision."
        )
    note = f"{name} was stored already, so nothing has changed."
    if current != old.product.revision:
        note += f" New lots are still inspected by revision {current}."
    return replace(old, warnings=(as_typed(note),))


def follows_switching(request: DesignRequest) -> bool:
    own = request.specified()
    return own is not None and "log" in (*own.inputs(), *own.shares)


def checks_of(revision: Revision) -> list[LotCheck]:
    """Return each characteristic as the rules of submissions and of switching see it."""
    found = []
    for each, key in zip(revision.product.characteristics, revision.keys, strict=True):
        request = request_for(revision.product, each, _ANY_LOT_SIZE)
        aqls = (request.classes or [("", request.aql)]) if follows_switching(request) else ()
        shared: list[Any] = [name_key(each.name), name_key(request.count or "defectives")]
        shared += [getattr(request, name) for name in _REQUIRED]
        required = {name_key(kind): checksum([shared, aql])[:8] for kind, aql in aqls}
        found.append(LotCheck(each.name, key, required))
    return found


def read_revision(log: PathLike, product: str, revision: str | None = None) -> Revision:
    """Read a stored product back from a lot log.

    Parameters
    ----------
    log : str or path
        The lot log.
    product : str
        The product's name.
    revision : str, optional
        The default is the revision that was stored last.

    Returns
    -------
    Revision
        Its `product`, who `signed` it, and the `changes` from the `previous` revision.

    Examples
    --------
    >>> import qcplan
    >>> stored = qcplan.add_product("pump.toml", "revisions.db")
    >>> qcplan.read_revision("revisions.db", "coolant pump cp-40").product.name
    'Coolant pump CP-40'
    """
    with transaction(log) as database:
        found = products.load_revision(database, checks.label(product, "`product`"), revision)
        if found.previous is None:
            return found
        before = products.load_revision(database, product, found.previous)
        return replace(found, changes=product_changes(before.product, found.product))


def list_products(log: PathLike, product: str | None = None) -> list[RevisionSummary]:
    """List the products that a lot log stores, or all the revisions of one.

    Parameters
    ----------
    log : str or path
        The lot log.
    product : str, optional
        List every revision of this product, oldest first. By default, each product is listed
        once, with its last revision.

    Returns
    -------
    list of RevisionSummary
        Each has a `product`, a `revision`, a `drawing`, and who `signed` it.

    Examples
    --------
    >>> import qcplan
    >>> stored = qcplan.add_product("pump.toml", "listed.db")
    >>> [(each.product, each.revision) for each in qcplan.list_products("listed.db")]
    [('Coolant pump CP-40', 'B')]
    """
    with transaction(log) as database:
        if product is None:
            return products.current_revisions(database)
        return [*products.revisions_of(database, checks.label(product, "`product`")).values()]
