"""Product files in TOML. What each requirement means is checked in `tasks.products`."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.products.mistakes import Mistake, ProductError
from qcplan.inspection.products.product import Characteristic, Product
from qcplan.wording.fields import option
from qcplan.wording.words import suggestion

PRODUCT_KEYS = ("product", "revision", "drawing")
CHARACTERISTIC_KEYS = ("name", "method", "destructive", "specification")
_CHARACTERISTIC_TABLE = "characteristic"
_YES, _NO = ("true", "yes", "y", "1"), ("false", "no", "n", "0", "")


def key_of(field: str) -> str:
    """Return the key by which a product file gives an input of `design`."""
    # In a product file, "method" is how a characteristic is checked.
    return "fit-method" if field == "method" else option(field).lstrip("-")


def tidy_key(key: str) -> str:
    """Return a key in lower case, with hyphens between its words."""
    return re.sub(r"[\s_-]+", "-", key.strip().casefold()).strip("-")


def field_of(key: str) -> str:
    """Return the input of `design` that a key gives, whether or not there is such an input."""
    renamed = {key_of(field): field for field in ("classes", "distribution", "method")}
    return renamed.get(tidy_key(key), tidy_key(key).replace("-", "_"))


def product_text(product: Product) -> str:
    """Return the text of the product's file. Equal products give equal text."""
    import tomli_w

    head = zip(PRODUCT_KEYS, (product.name, product.revision, product.drawing), strict=True)
    top = tomli_w.dumps({key: text for key, text in head if text})
    return "\n".join([top, *map(characteristic_text, product.characteristics)])


def characteristic_text(characteristic: Characteristic) -> str:
    inputs = characteristic.inputs
    values = {key: text for key in CHARACTERISTIC_KEYS if (text := getattr(characteristic, key))}
    values |= {key_of(field): inputs[field] for field in sorted(inputs)}
    return "".join(
        [
            f"[[{_CHARACTERISTIC_TABLE}]]\n",
            *(f"{_pair(key, value)}\n" for key, value in values.items()),
        ]
    )


def _pair(key: str, value: Any) -> str:
    """Write a table or a list on one line, where tomli-w would take several."""
    import tomli_w

    if not isinstance(value, list | tuple | Mapping):
        return tomli_w.dumps({key: value}).rstrip("\n")
    start = _pair(key, 0).removesuffix("0")
    if isinstance(value, Mapping):
        return f"{start}{{ {', '.join(_pair(name, item) for name, item in value.items())} }}"
    return f"{start}[{', '.join(_pair('item', each).removeprefix('item = ') for each in value)}]"


def parse_product_text(text: str, files: Mapping[str, bytes]) -> Product:
    """Return the product that `product_text` wrote, with the files that it names."""
    product, mistakes = product_from_document(toml_document(text, "The stored product"), files)
    if mistakes:
        raise ProductError("The stored product", mistakes)
    return product


def toml_document(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        at = re.search(r"at line (\d+)", str(error))
        lines = text.split("\n")
        line = lines[int(at[1]) - 1] if at else text.rstrip().rpartition("\n")[2]
        raise InputError(
            f"{name} is not valid TOML: {error!s:.120}.\nThe line is: {line.strip():.80}\n"
            'Put text between straight quotes, as in aql = "1%", give each key once, and start '
            f"each characteristic with [[{_CHARACTERISTIC_TABLE}]]. Write a path with / between "
            "its folders."
        ) from None


def product_from_document(
    document: Mapping[str, Any], files: Mapping[str, bytes]
) -> tuple[Product, list[Mistake]]:
    """Return as much of a product as the document holds, and the mistakes in its layout."""
    mistakes = [Mistake("", text) for text in _repeated(document)]
    head = {tidy_key(key): value for key, value in document.items()}
    for key in (key for key in head if key not in (*PRODUCT_KEYS, _CHARACTERISTIC_TABLE)):
        advice = suggestion(key, (*PRODUCT_KEYS, _CHARACTERISTIC_TABLE))
        mistakes.append(Mistake("", f"'{key:.60}' is not a key of the product. {advice}"))
    name, revision, drawing = (_text(head, key, "", mistakes) for key in PRODUCT_KEYS)
    entries = head.get(_CHARACTERISTIC_TABLE, [])
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        mistakes.append(
            Mistake(
                "", f"Start each characteristic with [[{_CHARACTERISTIC_TABLE}]], in two brackets."
            )
        )
        entries = [entries] if isinstance(entries, dict) else []
    found = [_characteristic(entry, at, mistakes) for at, entry in enumerate(entries, 1)]
    return Product(name, revision, drawing, tuple(found), files), mistakes


def place_of(name: object, number: int) -> str:
    """Return what a message calls a characteristic."""
    is_named = isinstance(name, str) and name.strip()
    return f"{name!s:.80}" if is_named else f"Characteristic {number}"


def _characteristic(
    entry: Mapping[str, Any], number: int, mistakes: list[Mistake]
) -> Characteristic:
    own = {
        tidy_key(key): value for key, value in entry.items() if tidy_key(key) in CHARACTERISTIC_KEYS
    }
    place = place_of(own.get("name"), number)
    mistakes += (Mistake(place, text) for text in _repeated(entry))
    destructive = str(own.get("destructive", "")).strip().casefold()
    if destructive not in (*_YES, *_NO):
        text = f"'destructive' is '{destructive:.40}'. Write true or false."
        mistakes.append(Mistake(place, text))
    return Characteristic(
        _text(own, "name", place, mistakes),
        {
            field_of(key): value
            for key, value in entry.items()
            if tidy_key(key) not in CHARACTERISTIC_KEYS
        },
        _text(own, "method", place, mistakes),
        destructive in _YES,
        _text(own, "specification", place, mistakes),
    )


def _repeated(values: Mapping[str, Any]) -> Iterator[str]:
    first: dict[str, str] = {}
    for key in values:
        same = tidy_key(key) if tidy_key(key) in CHARACTERISTIC_KEYS else key_of(field_of(key))
        if first.setdefault(same, key) != key:
            yield f"'{first[same]:.60}' and '{key:.60}' are the same key. Keep one of them."


def _text(values: Mapping[str, Any], key: str, place: str, mistakes: list[Mistake]) -> str:
    value = values.get(key, "")
    # A revision of 1.10 would be read as 1.1.
    if type(value) not in (str, int):
        mistakes.append(Mistake(place, f"'{key}' must be text. Put it between quotes."))
    return " ".join(str(value).split())
