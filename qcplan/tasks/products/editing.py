"""Change a product's characteristics, and keep the files that they name in step."""

import re
from dataclasses import replace

from qcplan.guards.errors import InputError
from qcplan.inspection.products.product import Characteristic, Product
from qcplan.lifetimes.sample import SourceFile
from qcplan.tasks.products.loading import checked_product
from qcplan.tasks.products.requirement import named_files


def next_revision(revision: str) -> str:
    """Suggest the name of the next revision: B after A, and 03 after 02."""
    if digits := re.search(r"[0-9]+$", revision):
        return f"{revision[: digits.start()]}{int(digits[0]) + 1:0{len(digits[0])}}"
    if re.search(r"(?<![A-Za-z])[A-Ya-y]$", revision):
        return revision[:-1] + chr(ord(revision[-1]) + 1)
    return f"{revision}.1"


def without_characteristic(product: Product, index: int) -> Product:
    """Return the product without one characteristic, and without the files that only it named."""
    left = tuple(each for at, each in enumerate(product.characteristics) if at != index)
    named = {path for each in left for path in named_files(each)}
    files = {path: content for path, content in product.files.items() if path in named}
    return replace(product, characteristics=left, files=files)


def with_characteristic(
    product: Product, new: Characteristic, at: int, file: SourceFile | None
) -> Product:
    """Return the product with this characteristic at an index, in place of any that is there."""
    rest = without_characteristic(product, at)
    files = dict(rest.files)
    is_named = file is not None and file.name in named_files(new)
    if file and is_named and files.setdefault(file.name, file.content) != file.content:
        raise InputError(
            f"The product has another file called {file.name}. Rename yours, and upload it again."
        )
    checked_product(replace(rest, characteristics=(new,), files=files))
    every = (*rest.characteristics[:at], new, *rest.characteristics[at:])
    return replace(rest, characteristics=every, files=files)
