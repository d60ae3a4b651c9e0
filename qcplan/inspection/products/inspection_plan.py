"""A product's plan for lots of every size: the document that an engineer signs once."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from qcplan.inspection.products.plan import (
    PlannedCharacteristic,
    named_warnings,
    parts_of,
    short_id,
)
from qcplan.inspection.products.product import Product
from qcplan.planning.plan import Plan
from qcplan.values import notebook


@dataclass(frozen=True)
class SizeRange:
    """The lot sizes that get the same plan. A plan that takes every unit counts as one plan."""

    first: int
    last: int | None
    """It is None if the range has no end."""
    plans: Mapping[str, Plan]
    """The plan for the largest lot, by inspection. The first is the one that a series starts on.

    A plan that does not switch has the empty name. There is none if such a lot cannot be sampled.
    """
    varies: bool = False
    """Whether the plan changes within the range, so that smaller lots get a different one."""

    @property
    def plan(self) -> Plan | None:
        return next(iter(self.plans.values()), None)


@dataclass(frozen=True)
class SamplingRule:
    """The plans that some characteristics share, because only their limits differ."""

    numbers: tuple[int, ...]
    """The characteristics' numbers, from 1."""
    ranges: tuple[SizeRange, ...]
    is_fixed: bool
    """Whether one plan serves every lot that is large enough for its sample."""


@dataclass(frozen=True)
class LotRisk:
    """The producer's risk of a whole lot, for the largest lot in a range of sizes."""

    first: int
    last: int | None
    producer_risk: float | None
    units_to_pull: int


@dataclass(frozen=True, repr=False)
class InspectionPlan(notebook.Shown):
    """All the characteristics of one revision of a product, with their plans for any lot size."""

    product: Product
    characteristics: tuple[PlannedCharacteristic, ...]
    """Each characteristic with one of its plans, which shows its limits and its kind."""
    rules: tuple[SamplingRule, ...]
    lot_risks: tuple[LotRisk, ...]
    """One for each range of lot sizes in which every characteristic has a plan."""

    def __repr__(self) -> str:
        return f"<InspectionPlan {self.id}, characteristics={len(self.characteristics)}>"

    @cached_property
    def id(self) -> str:
        """A fingerprint of the product, its revision and every rule."""
        product = self.product
        rules = [
            [(each.first, each.last, [p.id for p in each.plans.values()]) for each in rule.ranges]
            for rule in self.rules
        ]
        own = [each.identity for each in self.characteristics]
        return short_id([product.name, product.revision, product.drawing, own, rules])

    @property
    def warnings(self) -> tuple[str, ...]:
        own = ((each.name, each.plan.warnings) for each in self.characteristics)
        return (*self.product.warnings, *named_warnings(own))

    def rule_of(self, number: int) -> SamplingRule:
        """Return the sampling rule of the characteristic with this number."""
        return next(rule for rule in self.rules if number in rule.numbers)

    def as_json(self) -> dict[str, Any]:
        product = self.product
        return {
            "id": self.id,
            "product": product.name,
            "revision": product.revision,
            "drawing": product.drawing,
            "characteristics": [
                {
                    **{name: getattr(each, name) for name in _DESCRIPTION},
                    "lot_sizes": [_range_json(own) for own in self.rule_of(number).ranges],
                }
                for number, each in enumerate(self.characteristics, 1)
            ],
            "lot_sizes": self.lot_risks,
        }


_DESCRIPTION = ("name", "method", "specification", "destructive")


def _range_json(sizes: SizeRange) -> dict[str, Any]:
    plans = [
        {
            "inspection": inspection or None,
            "class": name or None,
            **dict.fromkeys(("n", "c", "k")),
            **part.numbers(),
            **{field: getattr(part, field) for field in ("stages", "consumer", "producer")},
        }
        for inspection, plan in sizes.plans.items()
        for name, part in parts_of(plan).items()
    ]
    return {"first": sizes.first, "last": sizes.last, "varies": sizes.varies, "plans": plans}
