"""Write a product file."""

import os
from dataclasses import replace
from pathlib import Path

from qcplan.guards import limits
from qcplan.inspection.products.product import Characteristic, Product
from qcplan.storage.output import PathLike, as_path, read_whole, write_whole
from qcplan.storage.product_file import characteristic_text, product_text
from qcplan.tasks.products.loading import checked_product
from qcplan.tasks.products.requirement import named_files


def add_to_file(path: PathLike, product: Product, new: Characteristic) -> Product:
    """Add a characteristic to the product's file, and keep what else the file holds.

    The paths in `new` are relative to the current folder. They are written relative to the file.
    """
    target = as_path(path)
    moved = {name: _relative(name, target.parent) for name in named_files(new)}
    files = {there: read_whole(here, "file", limits.FILE_BYTES) for here, there in moved.items()}
    inputs = {
        key: moved.get(value, value) if isinstance(value, str) else value
        for key, value in new.inputs.items()
    }
    new = replace(new, inputs=inputs)
    checked_product(replace(product, characteristics=(new,), files=files))
    if target.exists():
        before = read_whole(target, "product file", limits.PRODUCT_FILE_BYTES)
    else:
        before = product_text(product).encode()
    write_whole(target, before.rstrip(b"\r\n") + b"\n\n" + characteristic_text(new).encode())
    characteristics = (*product.characteristics, new)
    return replace(product, characteristics=characteristics, files={**product.files, **files})


def _relative(name: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(as_path(name).resolve(), folder.resolve())).as_posix()
    except ValueError:
        # On Windows, no relative path leads to another drive.
        return as_path(name).resolve().as_posix()
