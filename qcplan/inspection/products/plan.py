"""A product's plan for one lot. It holds a plan for each characteristic, and is not a `Plan`."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from qcplan.guards.errors import InputError
from qcplan.planning.identity import checksum
from qcplan.planning.plan import Labels, Plan
from qcplan.values import notebook
from qcplan.values.frozen import FrozenMap
from qcplan.version import __version__
from qcplan.wording.fields import as_typed
from qcplan.wording.names import name_key, same_name
from qcplan.wording.translation import joined
from qcplan.wording.words import suggestion


def parts_of(plan: Plan) -> Mapping[str, Plan]:
    """Return the plan of each class of defect by its name. With no classes, the name is empty."""
    return getattr(plan, "plans", None) or {"": plan}


@dataclass(frozen=True)
class PlannedCharacteristic:
    """A characteristic, with its plan for one lot."""

    name: str
    method: str
    destructive: bool
    plan: Plan
    specification: str = ""
    """The limits as the drawing writes them, if the product file gave them so."""

    @property
    def parts(self) -> Mapping[str, Plan]:
        return parts_of(self.plan)

    @property
    def identity(self) -> tuple[object, ...]:
        """What a plan's id covers of this characteristic."""
        return self.name, self.method, self.destructive, self.specification, self.plan.id

    @property
    def most_units(self) -> int:
        """The units of all its samples together. It is 0 if the plan leaves their number free."""
        return max(
            sum(stage.n for stage in part.stages) or part.n or 0 for part in self.parts.values()
        )

    @property
    def producer_risks(self) -> tuple[float, ...]:
        """The producer's risk of each of its parts that states a good quality."""
        return tuple(part.producer.risk for part in self.parts.values() if part.producer)


@dataclass(frozen=True, repr=False)
class LotPlan(notebook.Shown):
    """The plans of all the characteristics of a product, for a lot of one size."""

    product: str
    revision: str
    drawing: str
    lot_size: int
    characteristics: tuple[PlannedCharacteristic, ...]
    labels: Labels = field(default_factory=Labels)
    warnings: tuple[str, ...] = ()
    """The warnings about the whole lot. Each characteristic's plan has its own."""
    version: str = __version__

    def __repr__(self) -> str:
        count = len(self.characteristics)
        return f"<LotPlan {self.id}, lot_size={self.lot_size}, characteristics={count}>"

    @cached_property
    def id(self) -> str:
        """A fingerprint of the product, its revision, the lot size and every rule."""
        rules = [each.identity for each in self.characteristics]
        return short_id([self.product, self.revision, self.drawing, self.lot_size, rules])

    @property
    def producer_risks(self) -> tuple[float, ...]:
        """The producer's risk of every characteristic and class that states a good quality."""
        return tuple(risk for each in self.characteristics for risk in each.producer_risks)

    @property
    def producer_risk(self) -> float | None:
        """The chance of rejecting a lot that is exactly at every good quality.

        The characteristics are taken as independent. It is None if none states a good quality.
        """
        risks = self.producer_risks
        return 1 - math.prod(1 - risk for risk in risks) if risks else None

    @cached_property
    def places(self) -> Mapping[str, range]:
        """The places, from 1, that each characteristic takes in one random order of the units.

        Every check that leaves its units whole takes the first places. Each destructive check
        takes places of its own after those. In a lot too small for that, the destructive checks
        take the last places, and must be done after the other checks.
        """
        kept = max((e.most_units for e in self.characteristics if not e.destructive), default=0)
        start, places = max(min(kept, self.lot_size - self.units_used_up), 0) + 1, {}
        for each in self.characteristics:
            first = start if each.destructive else 1
            places[each.name] = range(first, min(first + each.most_units, self.lot_size + 1))
            start += each.most_units if each.destructive else 0
        return FrozenMap(places)

    @property
    def units_used_up(self) -> int:
        """The most units that the destructive checks can use up."""
        return sum(each.most_units for each in self.characteristics if each.destructive)

    @property
    def units_to_pull(self) -> int:
        """How many units the random order must have, second samples included."""
        return max(places.stop - 1 for places in self.places.values())

    @property
    def all_warnings(self) -> tuple[str, ...]:
        """The warnings about the whole lot, and then those of each characteristic."""
        own = ((each.name, each.plan.warnings) for each in self.characteristics)
        return (*self.warnings, *named_warnings(own))

    def check(self) -> None:
        """Refuse a saved plan whose parts contradict each other, with a clause that says how."""
        if not 0 < len(self._by_name) == len(self.characteristics):
            raise InputError("its characteristics do not each have a name of their own")
        sizes = {each.plan.requirement.lot_size for each in self.characteristics}
        if not sizes <= {None, self.lot_size} or self.lot_size < max(self.units_used_up, 2):
            raise InputError("its characteristics are not planned for its lot size")

    def characteristic(self, name: str) -> PlannedCharacteristic:
        """Return the characteristic of this name, in any letter case and spacing."""
        if found := self._by_name.get(name_key(str(name))):
            return found
        names = [each.name for each in self.characteristics]
        cause = f"{self.product} has no characteristic '{name!s:.60}'."
        raise InputError(as_typed(f"{cause} {suggestion(str(name), names)}"))

    @cached_property
    def _by_name(self) -> Mapping[str, PlannedCharacteristic]:
        return {name_key(each.name): each for each in self.characteristics}

    def labelled(
        self, *, product: str | None = None, lot: str | None = None, supplier: str | None = None
    ) -> Self:
        """Return the same plan with another lot or supplier. Its product cannot change."""
        if product is not None and not same_name(product, self.product):
            raise InputError(
                f"`product` is {product:.60}, but this plan is for {self.product}. Leave out "
                "`product`, or use that product's own plan."
            )
        texts = {"lot": lot, "supplier": supplier}
        changed = {name: text for name, text in texts.items() if text is not None}
        return replace(self, labels=replace(self.labels, **changed)) if changed else self


def short_id(value: object) -> str:
    digest = checksum(value)
    return "-".join(digest[start : start + 4] for start in (0, 4, 8)).upper()


def named_warnings(warnings: Iterable[tuple[str, Iterable[str]]]) -> list[str]:
    """Give each warning once, after the names of all the characteristics that it is about."""
    names: dict[str, list[str]] = {}
    for name, texts in warnings:
        for text in dict.fromkeys(texts):
            names.setdefault(text, []).append(name)
    return [joined((as_typed("; ".join(about)), text), ": ") for text, about in names.items()]
