"""Stored products and their changes, in words."""

from collections.abc import Iterable, Mapping
from typing import Any

from qcplan.inspection.lots.revisions import CHANGED, ProductChange, Revision, RevisionSummary
from qcplan.inspection.products.product import Characteristic
from qcplan.reporting.lots.words import moment, signer
from qcplan.reporting.text.table import Table
from qcplan.storage.product_file import CHARACTERISTIC_KEYS, key_of
from qcplan.wording.fields import as_typed
from qcplan.wording.words import counted


def heading(revision: Revision) -> str:
    product = revision.product
    count = counted(len(product.characteristics), "characteristic")
    return as_typed(f"Revision {product.revision} of {product.name} is stored, with {count}.")


def changes_table(revision: Revision) -> Table | None:
    headers = ["Characteristic", "What", "Before", "Now"]
    rows = [*map(_change, revision.changes)]
    title = f"Changes from revision {revision.previous}"
    return Table(title, headers, rows, labels=4) if rows else None


def _change(change: ProductChange) -> list[str]:
    if change.kind != CHANGED:
        return [change.characteristic, change.kind, "", ""]
    key = change.field if change.field in CHARACTERISTIC_KEYS else key_of(change.field)
    now = _value(change.after) + (", with other content" if change.before == change.after else "")
    return [change.characteristic or "-", key, _value(change.before), now]


def requirement_text(characteristic: Characteristic) -> str:
    """Return a characteristic's requirement in a line, with the keys of its product file."""
    inputs = (f"{key_of(name)} {_value(value)}" for name, value in characteristic.inputs.items())
    return "; ".join(filter(None, (characteristic.specification, *inputs)))


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {_value(each)}" for name, each in value.items())
    if isinstance(value, tuple):
        return ", ".join(map(_value, value))
    return "-" if value in (None, "") else str(value)


def list_table(title: str, revisions: Iterable[RevisionSummary]) -> Table:
    rows = [
        [
            *(each.product, each.revision, each.drawing or "-"),
            *(moment(each.signed.at), signer(each.signed), str(each.characteristics)),
        ]
        for each in revisions
    ]
    headers = ["Product", "Revision", "Drawing", "Stored on", "By", "Checks"]
    return Table(title, headers, rows, labels=5)
