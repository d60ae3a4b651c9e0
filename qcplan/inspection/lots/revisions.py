"""What changes from one revision of a product to the next."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from qcplan.inspection.lots.records import Signature
from qcplan.inspection.products.product import Characteristic, Product
from qcplan.wording.names import name_key

ADDED, REMOVED, CHANGED = "added", "removed", "changed"


@dataclass(frozen=True)
class ProductChange:
    kind: str
    """`added`, `removed` or `changed`."""
    characteristic: str
    """It is empty for a change to the product as a whole."""
    field: str = ""
    """What changed: `drawing`, `order`, an attribute of a characteristic, or one of its inputs."""
    before: Any = None
    after: Any = None
    """It equals `before` if only the content of the file that both name has changed."""


@dataclass(frozen=True)
class RevisionSummary:
    """One stored revision, without its characteristics."""

    product: str
    revision: str
    drawing: str
    characteristics: int
    signed: Signature


@dataclass(frozen=True)
class Revision:
    """A product as it is stored, or as it would be."""

    product: Product
    keys: tuple[str, ...]
    """The key under which each characteristic's history is kept."""
    signed: Signature | None = None
    """It is None until the revision is stored."""
    previous: str | None = None
    """The revision that it follows."""
    changes: tuple[ProductChange, ...] = ()
    warnings: tuple[str, ...] = ()


def _predecessors(old: Product, new: Product) -> list[Characteristic | None]:
    """Match by name. One that differs from a removed one only in its name was renamed."""
    left = {name_key(each.name): each for each in old.characteristics}
    found = [left.pop(name_key(each.name), None) for each in new.characteristics]
    for at, each in enumerate(new.characteristics):
        alike = (k for k, c in left.items() if vars(c) | {"name": each.name} == vars(each))
        if found[at] is None and (key := next(alike, None)) is not None:
            found[at] = left.pop(key)
    return found


def history_keys(new: Product, old: Revision | None) -> tuple[str, ...]:
    """Return the key of each characteristic's history. A new name does not start a new one."""
    keys = [name_key(each.name) for each in new.characteristics]
    if old is None:
        return tuple(keys)
    kept = {c.name: key for c, key in zip(old.product.characteristics, old.keys, strict=True)}
    inherited = [
        kept[before.name] if before else None for before in _predecessors(old.product, new)
    ]
    # A new characteristic may take the name that a renamed one once had, but not its history.
    fresh = [f"{key} {name_key(new.revision)}" if key in inherited else key for key in keys]
    return tuple(own or key for own, key in zip(inherited, fresh, strict=True))


def product_changes(old: Product, new: Product) -> tuple[ProductChange, ...]:
    """List every difference between two revisions of a product."""
    before = _predecessors(old, new)
    kept = [each.name for each in before if each]
    changes = []
    if old.drawing != new.drawing:
        changes.append(ProductChange(CHANGED, "", "drawing", old.drawing, new.drawing))
    if (order := [each.name for each in old.characteristics if each.name in kept]) != kept:
        changes.append(ProductChange(CHANGED, "", "order", tuple(order), tuple(kept)))
    for earlier, each in zip(before, new.characteristics, strict=True):
        if earlier is None:
            changes.append(ProductChange(ADDED, each.name))
        else:
            changes += _changes(earlier, each, old.files, new.files)
    gone = (each.name for each in old.characteristics if each.name not in kept)
    return (*changes, *(ProductChange(REMOVED, name) for name in gone))


def _changes(
    old: Characteristic,
    new: Characteristic,
    old_files: Mapping[str, bytes],
    new_files: Mapping[str, bytes],
) -> Iterator[ProductChange]:
    own = [(name, vars(old)[name], vars(new)[name]) for name in vars(new) if name != "inputs"]
    yield from (ProductChange(CHANGED, new.name, *each) for each in own if each[1] != each[2])
    for name in dict.fromkeys([*old.inputs, *new.inputs]):
        was, now = old.inputs.get(name), new.inputs.get(name)
        if was != now or (isinstance(now, str) and old_files.get(now) != new_files.get(now)):
            yield ProductChange(CHANGED, new.name, name, was, now)
