"""A product and its characteristics, as an engineer states them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from qcplan.values.frozen import FrozenMap


@dataclass(frozen=True)
class Characteristic:
    """One thing that is checked on a product, with its own requirement.

    Parameters
    ----------
    name : str
        What is checked, such as "Diameter". No two in a product have the same name.
    inputs : mapping
        The requirement. The keys are the options of ``qcplan design`` as Python spells them, and
        the values are text, numbers, lists or dictionaries, as a product file holds them.
    method : str, optional
        How it is checked, such as "Micrometer".
    destructive : bool, optional
        Whether the check uses its units up. A life test always does.
    specification : str, optional
        The limits and their unit as a drawing writes them, such as "10 ±0.1 mm". It takes the
        place of the inputs ``lower_limit``, ``upper_limit`` and ``unit``.

    Examples
    --------
    >>> import qcplan
    >>> qcplan.Characteristic("Diameter", {"aql": "1%"}, specification="10 ±0.1 mm").name
    'Diameter'
    """

    name: str
    inputs: Mapping[str, Any]
    method: str = ""
    destructive: bool = False
    specification: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "inputs", _frozen(self.inputs))


@dataclass(frozen=True)
class Product:
    """One revision of what is inspected. It is whole without the disk.

    Parameters
    ----------
    name : str
        The product's name or part number.
    revision : str
        The revision of its inspection plan.
    drawing : str
        The number of its drawing, or empty text.
    characteristics : sequence of Characteristic
        What is checked, in the order of the documents.
    files : mapping, optional
        The bytes of each file that a characteristic names, such as past lifetimes. The key is the
        path as the characteristic gives it.
    warnings : tuple of str, optional
        What was assumed when its file was read.

    Examples
    --------
    >>> import qcplan
    >>> thread = qcplan.Characteristic("Thread", {"aql": "2.5%"})
    >>> len(qcplan.Product("Bush 20", "A", "", [thread]).characteristics)
    1
    """

    name: str
    revision: str
    drawing: str
    characteristics: tuple[Characteristic, ...]
    files: Mapping[str, bytes] = field(default_factory=FrozenMap, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "characteristics", tuple(self.characteristics))
        object.__setattr__(self, "files", FrozenMap(self.files))


def _frozen(value: Any) -> Any:
    if isinstance(value, Mapping):
        return FrozenMap({key: _frozen(item) for key, item in value.items()})
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
