"""Write a stored product back to the disk, with the files that it names."""

from dataclasses import replace
from pathlib import PureWindowsPath

from qcplan.guards.errors import InputError
from qcplan.inspection.products.product import Product
from qcplan.storage.output import PathLike, as_path, check_writable, write_whole
from qcplan.storage.product_file import product_text


def save_product(product: Product, path: PathLike) -> list[str]:
    """Write a product file, and beside it the files that the product names.

    Parameters
    ----------
    product : Product
        The product, such as that of `read_revision`.
    path : str or path
        The product file, in TOML. It names the other files by their bare names. One of those that
        is already there with other content is never replaced.

    Returns
    -------
    list of str
        The paths of all the files.

    Examples
    --------
    >>> import qcplan
    >>> qcplan.save_product(qcplan.load_product("pump.toml"), "copy.toml")[0]
    'copy.toml'
    """
    target = as_path(path)
    if target.suffix.casefold() in (".csv", ".xlsx", ".xls", ".ods"):
        raise InputError(f"A product is written as TOML. Name the file {target.stem}.toml.")
    names: dict[str, str] = {}
    for at, named in enumerate(product.files, 1):
        bare = PureWindowsPath(named).name
        is_taken = bare.casefold() in map(str.casefold, (target.name, *names.values()))
        names[named] = f"{at}-{bare}" if is_taken else bare
    contents = {target.with_name(names[named]): data for named, data in product.files.items()}
    for file, content in contents.items():
        check_writable(file)
        if file.exists() and file.read_bytes() != content:
            raise InputError(f"{file} is there with other content. Choose another folder.")
    characteristics = tuple(
        replace(each, inputs={k: names.get(v, v) if isinstance(v, str) else v for k, v in inputs})
        for each, inputs in ((each, each.inputs.items()) for each in product.characteristics)
    )
    text = product_text(replace(product, characteristics=characteristics))
    for file, content in {target: text.encode(), **contents}.items():
        write_whole(file, content)
    return [str(each) for each in (target, *contents)]
