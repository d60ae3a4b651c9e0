"""Load a product from its file, and report every mistake in it at once."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.inspection.products.mistakes import Mistake, ProductError
from qcplan.inspection.products.product import Characteristic, Product
from qcplan.lifetimes.sample import SourceFile
from qcplan.storage.output import File, as_path, file_name, read_whole
from qcplan.storage.product_file import place_of, product_from_document, toml_document
from qcplan.tasks.products.requirement import key_fault, named_files, request_for, with_keys
from qcplan.wording.names import name_key

# A requirement is sound if it gives a plan for a lot of any one of these sizes.
TRIAL_LOT_SIZES = (1_000, 1_000_000, 50)
_TOML_LINE = re.compile(r"^\s*(?:\[+\s*characteristics?\s*\]|product\s*=)", re.MULTILINE | re.I)
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def load_product(source: File | SourceFile, *, files: Mapping[str, bytes] | None = None) -> Product:
    """Read a product file, and check that every characteristic has a plan.

    Parameters
    ----------
    source : path or open file
        A product file in TOML, or a CSV file or workbook with a row for each characteristic.
    files : mapping, optional
        The bytes of the files that the characteristics name, each by its path or its bare name.
        If this is given, or if `source` is an open file, no path in the file is ever opened.
        Otherwise each path is relative to the product file.

    Returns
    -------
    Product
        The product, which holds a copy of each file that it names.

    Raises
    ------
    InputError
        If the file has mistakes. The message lists them all, each with its remedy.

    Examples
    --------
    >>> import qcplan
    >>> product = qcplan.load_product("pump.toml")
    >>> product.name, product.revision, len(product.characteristics)
    ('Coolant pump CP-40', 'B', 5)
    """
    product, mistakes = _read(source, files)
    _refuse(_name_of(source), product, mistakes, trial=True)
    return product


def read_product(source: File | SourceFile) -> Product:
    """Read a product file for a caller that plans at once, and so needs no trial of the plans."""
    product, mistakes = _read(source, None)
    _refuse(_name_of(source), product, mistakes, trial=False)
    return product


def checked_product(product: Product, *, trial: bool = True) -> Product:
    """Return a product that was built or edited, or refuse it with all its mistakes.

    Without `trial`, plans are designed only to complete a list of mistakes.
    """
    _check_types(product)
    _refuse("The product", product, [], trial=trial)
    return product


def check_names(product: Product) -> None:
    """Check all but the requirements, for a caller that designs their plans next."""
    _check_types(product)
    if len(product.characteristics) > limits.CHARACTERISTICS or any(_in_names(product)):
        checked_product(product)


def _check_types(product: Product) -> None:
    checks.instance(product, Product, "The product")
    for each in product.characteristics:
        checks.instance(each, Characteristic, "Each characteristic")


def _name_of(source: File | SourceFile) -> str:
    return source.name if isinstance(source, SourceFile) else file_name(source)


def _read(
    source: File | SourceFile, files: Mapping[str, bytes] | None
) -> tuple[Product, list[Mistake]]:
    name = _name_of(source)
    if isinstance(source, SourceFile):
        content = source.content
    else:
        content = read_whole(source, "product file", limits.PRODUCT_FILE_BYTES)
    document, mistakes, warnings = _document(content, name)
    product, in_layout = product_from_document(document, {})
    mistakes += in_layout
    if not product.revision:
        warnings.append("The product has no revision. Give it one before its plan is signed.")
    is_on_disk = files is None and isinstance(source, str | os.PathLike)
    found: dict[str, bytes] = {}
    for number, each in enumerate(product.characteristics, 1):
        for path in (path for path in named_files(each) if path not in found):
            try:
                found[path] = (
                    read_whole(path_beside(source, path), "file", limits.FILE_BYTES)
                    if is_on_disk
                    else _supplied(files or {}, path, product)
                )
            except InputError as error:
                mistakes.append(Mistake(place_of(each.name, number), str(error), path))
    return replace(product, files=found, warnings=tuple(warnings)), mistakes


def _document(content: bytes, name: str) -> tuple[dict[str, Any], list[Mistake], list[str]]:
    """Return the file's keys and values, the mistakes in its layout, and what was assumed."""
    text, warnings = _decoded(content)
    if isinstance(text, str) and (name.casefold().endswith(".toml") or _TOML_LINE.search(text)):
        return toml_document(text, name), [], warnings
    from qcplan.reading.product_sheet import read_product_sheet

    sheet = read_product_sheet(text, name, key_fault)
    if "product" not in sheet.document and (path := PureWindowsPath(name)).suffix:
        sheet.document["product"] = path.stem
        warnings.append(
            f"The file names no product, so it is called {path.stem}, after the file. To name it, "
            "add a column headed product."
        )
    return sheet.document, sheet.mistakes, warnings


def _decoded(content: bytes) -> tuple[str | bytes, list[str]]:
    """Return a workbook as it is, and any other file as text."""
    if content.startswith(_WORKBOOK_STARTS):
        return content, []
    with suppress(UnicodeError):
        if b"\0" not in content:
            return content.decode("utf-8-sig"), []
    from qcplan.reading.hints import Hints
    from qcplan.reading.sources.decoding import decode
    from qcplan.reading.words.messages import Notes

    text = decode(content, Hints(), notes := Notes()).removeprefix("\ufeff")
    doubt = (
        "The file is not UTF-8. Check its names and units, and save it as UTF-8 if they are wrong."
    )
    return text, [doubt] if notes.encoding else []


def path_beside(product_file: object, path: str) -> Path:
    """Return where a file is that a product file names."""
    # A product file that was written on Windows must work on the server too.
    return as_path(product_file).parent / as_path(path.replace("\\", "/"))


def _supplied(files: Mapping[str, bytes], path: str, product: Product) -> bytes:
    if path in files:
        return files[path]
    bare = PureWindowsPath(path).name
    paths = {named for each in product.characteristics for named in named_files(each)}
    if sum(PureWindowsPath(each).name == bare for each in paths) > 1:
        raise InputError(f"Two of the files are called {bare:.200}. Give each a name of its own.")
    if bare not in files:
        raise InputError(f"It names the file {path:.200}. Supply that with the product file.")
    return files[bare]


def _refuse(subject: str, product: Product, known: list[Mistake], *, trial: bool) -> None:
    if len(product.characteristics) > limits.CHARACTERISTICS:
        raise InputError(
            f"{subject} has {len(product.characteristics):,} characteristics, and the most is "
            f"{limits.CHARACTERISTICS:,}. Split it into two products."
        )
    mistakes = [*known, *_in_names(product)]
    unread = {each.missing_file for each in known}
    # A file that could not be read has been reported, and must not be reported again.
    whole = replace(product, files={**dict.fromkeys(filter(None, unread), b""), **product.files})
    places = [place_of(each.name, at) for at, each in enumerate(product.characteristics, 1)]
    sound = []
    for place, each in zip(places, product.characteristics, strict=True):
        try:
            request_for(whole, replace(each, name=place), None)
        except ProductError as error:
            mistakes += error.mistakes
        else:
            sound += [] if unread.intersection(named_files(each)) else [(place, each)]
    for place, each in sound if trial or mistakes else ():
        mistakes += (Mistake(place, text) for text in _in_design(product, each))
    if mistakes:
        order = {place: at for at, place in reversed([*enumerate(places)])}
        raise ProductError(subject, sorted(mistakes, key=lambda each: order.get(each.place, -1)))


def _in_names(product: Product) -> Iterator[Mistake]:
    if not product.name:
        yield Mistake("", 'The product has no name. Give one, as in product = "Bush 20".')
    if not product.characteristics:
        yield Mistake("", "There is no characteristic. Add one, with its name and requirement.")
    texts = {"product": product.name, "revision": product.revision, "drawing": product.drawing}
    yield from _not_labels("", texts)
    first: dict[str, int] = {}
    for number, each in enumerate(product.characteristics, 1):
        place = place_of(each.name, number)
        texts = {key: getattr(each, key) for key in ("name", "method", "specification")}
        yield from _not_labels(place, texts)
        if not (name := name_key(str(each.name))):
            yield Mistake(place, "It has no name. Give it one, with the key 'name'.")
        elif (earlier := first.setdefault(name, number)) != number:
            text = f"Characteristics {earlier} and {number} have the same name. Rename one of them."
            yield Mistake(place, text)


def _not_labels(place: str, texts: Mapping[str, object]) -> Iterator[Mistake]:
    for key, text in texts.items():
        try:
            checks.label(text, f"'{key}'")
        except InputError as error:
            yield Mistake(place, str(error))


def _in_design(product: Product, characteristic: Characteristic) -> list[str]:
    faults = []
    for lot_size in TRIAL_LOT_SIZES:
        try:
            request_for(product, characteristic, lot_size).plan()
        except InputError as error:
            faults.append(with_keys(str(error)))
        else:
            return []
    return faults[:1]
