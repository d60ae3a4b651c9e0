"""Design a product's plans for lots of every size."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from qcplan.guards.errors import InputError
from qcplan.inspection.products.inspection_plan import (
    InspectionPlan,
    LotRisk,
    SamplingRule,
    SizeRange,
)
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic, parts_of
from qcplan.inspection.products.product import Characteristic, Product
from qcplan.planning.plan import Labels, Plan
from qcplan.planning.standards.tables import NORMAL, REDUCED, TIGHTENED
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.products.loading import TRIAL_LOT_SIZES, checked_product
from qcplan.tasks.products.planning import plan_for_lot, planned
from qcplan.tasks.products.requirement import request_for
from qcplan.wording.names import same_name

# A plan that is worked out afresh for each lot is shown for the standard tables' ranges.
_USUAL_STARTS = (2, 9, 16, 26, 51, 91, 151, 281, 501, 1201, 3201, 10001, 35001, 150001, 500001)
# Within a table's range, a plan can still change where the sample reaches the lot's size.
_MOST_PIECES = 4
# A range with no end is judged at this many times its start.
_FAR = 10

PlansAt = Callable[[int], dict[str, Plan]]


def product_plan(product: Product, request: DesignRequest) -> InspectionPlan | LotPlan:
    """Design what `design` gives for a product file: the plan for one lot, or that for all."""
    for name in request.values().keys() - {"lot_size", "product", "lot", "supplier"}:
        if name == "log":
            raise InputError(
                "`log` has no place here. To get the plan that is due, store the product with "
                "`qcplan products add`, and use `qcplan inspect start`."
            )
        raise InputError(
            f"`{name}` has no place beside a product file. Give it in the file, for each "
            "characteristic that needs it."
        )
    if request.product is not None and not same_name(request.product, product.name):
        raise InputError(
            f"The file is for {product.name}. Leave out `product`, or change the file."
        )
    if request.lot_size is None:
        request.refuse_idle("`lot_size`", "lot", "supplier")
        return inspection_plan(product)
    return plan_for_lot(product, request.lot_size, labels=Labels(**request.labels()))


def inspection_plan(product: Product) -> InspectionPlan:
    """Design the plans of every characteristic, for each range of lot sizes.

    Parameters
    ----------
    product : Product
        What `load_product` returned.

    Returns
    -------
    InspectionPlan
        `write_pdf` prints it as the document that an engineer signs. Its `rules` hold the plans by
        lot size, and its `lot_risks` the producer's risk of the whole lot.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.inspection_plan(qcplan.load_product("pump.toml"))
    >>> [(sizes.first, sizes.last, sizes.plan.n) for sizes in plan.rule_of(2).ranges[:2]]
    [(2, 150, 13), (151, 500, 50)]
    """
    checked_product(product)
    examples = [_example(product, each) for each in product.characteristics]
    sharing: dict[Hashable, list[int]] = {}
    for at, each in enumerate(product.characteristics):
        sharing.setdefault(_sampling_key(each, examples[at].plan), []).append(at)
    rules, plans_at, starts = [], dict[int, PlansAt](), set[int]()
    for group in sharing.values():
        own, example = product.characteristics[group[0]], examples[group[0]]
        if is_fixed := example.plan.requirement.lot_size is None:
            ranges = [SizeRange(max(example.most_units, 2), None, {"": example.plan})]
            find: PlansAt = partial(_fixed, ranges[0])
            starts.add(ranges[0].first)
        else:
            find = cache(partial(_plans_at, product, own))
            if own_starts := getattr(example.plan, "lot_size_starts", ()):
                ranges = _joined([x for ends in _ranges(own_starts) for x in _pieces(find, *ends)])
            else:
                own_starts = _USUAL_STARTS
                ranges = [
                    SizeRange(*ends, find(_largest(*ends)), varies=True)
                    for ends in _ranges(own_starts)
                ]
            starts.update(own_starts)
        rules.append(SamplingRule(tuple(at + 1 for at in group), tuple(ranges), is_fixed))
        plans_at |= dict.fromkeys(group, find)
    finders = [plans_at[at] for at in range(len(examples))]
    risks = tuple(_lot_risks(examples, finders, sorted(starts)))
    return InspectionPlan(product, tuple(examples), tuple(rules), risks)


def _example(product: Product, characteristic: Characteristic) -> PlannedCharacteristic:
    """Design the plan with no lot size if it needs none, and otherwise for a usual lot."""
    with suppress(InputError):
        if not request_for(product, characteristic, None).missing():
            return planned(product, characteristic, None, {})
    *sizes, last = TRIAL_LOT_SIZES
    for lot_size in sizes:
        with suppress(InputError):
            return planned(product, characteristic, lot_size, {})
    return planned(product, characteristic, last, {})


def _sampling_key(characteristic: Characteristic, plan: Plan) -> Hashable:
    """Return a key that is equal for characteristics whose samples and risks are the same."""
    inputs = {name: str(value) for name, value in characteristic.inputs.items()}
    if plan.limits is None or "sigma" in inputs:
        return frozenset(inputs.items()), characteristic.specification
    for name in ("lower_limit", "upper_limit", "unit"):
        inputs.pop(name, None)
    # A count does not depend on the number of limits, but k does.
    return frozenset(inputs.items()), 0 if plan.stages else len(plan.limits.by_side)


def _fixed(sizes: SizeRange, lot_size: int) -> dict[str, Plan]:
    return dict(sizes.plans) if lot_size >= sizes.first else {}


def _plans_at(product: Product, characteristic: Characteristic, lot_size: int) -> dict[str, Plan]:
    try:
        request = request_for(product, characteristic, lot_size)
        plans = {request.inspection or "": request.plan()}
    except InputError:
        return {}
    others = (TIGHTENED, REDUCED) if request.allow_reduced else (TIGHTENED,)
    if "" in plans and getattr(plans[""], "standard", None):
        plans = {NORMAL: plans[""]}
        for inspection in others:
            with suppress(InputError):
                plans[inspection] = replace(request, inspection=inspection).plan()
    return plans


def _ranges(starts: Sequence[int]) -> Iterator[tuple[int, int | None]]:
    for first, following in zip(starts, [*starts[1:], None], strict=True):
        yield max(first, 2), following and following - 1


def _largest(first: int, last: int | None) -> int:
    return last or _FAR * first


def _is_same(smaller: dict[str, Plan], larger: dict[str, Plan]) -> bool:
    """Tell whether the smaller lot's plans are the larger's, cut down to the units that it has."""

    def numbers(plans: dict[str, Plan], most: int) -> list[object]:
        return [
            (inspection, min(part.n or 0, most), getattr(part, "k_text", None), part.stages[1:],
             [stage[1:] for stage in part.stages])
            for inspection, plan in plans.items()
            for part in parts_of(plan).values()
        ]  # fmt: skip

    size = max((plan.requirement.lot_size or 0 for plan in smaller.values()), default=0)
    return numbers(smaller, size) == numbers(larger, size)


def _pieces(find: PlansAt, first: int, last: int | None) -> list[SizeRange]:
    """Split a range wherever the plan changes, unless it changes too often to list."""
    pieces, top = list[SizeRange](), _largest(first, last)
    while len(pieces) < _MOST_PIECES:
        low, high = first, first if _is_same(find(first), find(top)) else top
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if _is_same(find(middle), find(top)) else (middle, high)
        pieces.insert(0, SizeRange(high, top if pieces else last, find(top)))
        if high == first:
            return pieces
        top = high - 1
    return [SizeRange(first, last, pieces[-1].plans, varies=True)]


def _joined(ranges: list[SizeRange]) -> list[SizeRange]:
    joined = ranges[:1]
    for each in ranges[1:]:
        before = joined[-1]
        if not (before.varies or each.varies) and _is_same(dict(before.plans), dict(each.plans)):
            joined[-1] = replace(each, first=before.first)
        else:
            joined.append(each)
    return joined


def _lot_risks(
    examples: list[PlannedCharacteristic], finders: list[PlansAt], starts: list[int]
) -> Iterator[LotRisk]:
    for first, last in _ranges(starts):
        size = _largest(first, last)
        plans = [next(iter(find(size).values()), None) for find in finders]
        own = [replace(each, plan=p) for each, p in zip(examples, plans, strict=True) if p]
        lot = LotPlan("", "", "", size, tuple(own))
        if len(own) == len(examples) and lot.units_used_up <= size:
            yield LotRisk(first, last, lot.producer_risk, lot.units_to_pull)
