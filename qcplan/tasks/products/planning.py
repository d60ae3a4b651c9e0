"""Design the plans of a product's characteristics."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.inspection.products.mistakes import Mistake, ProductError
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic
from qcplan.inspection.products.product import Characteristic, Product
from qcplan.planning.plan import Labels
from qcplan.tasks.products.loading import check_names
from qcplan.tasks.products.requirement import request_for, with_keys

InputsFor = Callable[[Characteristic], Mapping[str, Any]]


def plan_for_lot(
    product: Product,
    lot_size: int,
    *,
    labels: Labels | None = None,
    inputs_for: InputsFor | None = None,
) -> LotPlan:
    """Design the plan of every characteristic, for a lot of one size.

    Parameters
    ----------
    product : Product
        What `load_product` returned.
    lot_size : int
        The number of units in the lot.
    labels : Labels, optional
        The lot and the supplier, for the documents. ``plan.labelled(lot=...)`` sets them too.
    inputs_for : callable, optional
        Given a characteristic, it returns a dictionary of more inputs for its plan, such as
        ``{"inspection": "tightened"}``. They take the place of the product's own.

    Returns
    -------
    LotPlan
        It has the `characteristics` with their plans, and the `producer_risk` of the whole lot.
        `write_pdf` prints its sheet, `save_plan` saves it, and `judge_lot` applies it.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.plan_for_lot(qcplan.load_product("pump.toml"), 150)
    >>> leak = plan.characteristic("Leak test").plan
    >>> leak.n, leak.c
    (13, 0)
    """
    check_names(product)
    lot_size = checks.whole(lot_size, "`lot_size`", 2, limits.LOT_SIZE)
    found, mistakes = [], list[Mistake]()
    for each in product.characteristics:
        try:
            found.append(planned(product, each, lot_size, inputs_for(each) if inputs_for else {}))
        except ProductError as error:
            mistakes += error.mistakes
        except InputError as error:
            mistakes.append(Mistake(each.name, with_keys(str(error))))
    if mistakes:
        raise ProductError(f"The plan of {product.name} for a lot of {lot_size:,}", mistakes)
    plan = LotPlan(
        product.name,
        product.revision,
        product.drawing,
        lot_size,
        tuple(found),
        replace(labels or Labels(), product=product.name),
    )
    if plan.units_used_up > lot_size:
        raise InputError(
            f"The destructive checks of {product.name} use up {plan.units_used_up:,} units, and "
            f"the lot has only {lot_size:,}. Inspect a larger lot, or plan for fewer units."
        )
    return replace(plan, warnings=(*product.warnings, *_cautions(plan)))


def planned(
    product: Product, characteristic: Characteristic, lot_size: int | None, more: Mapping[str, Any]
) -> PlannedCharacteristic:
    """Design one characteristic's plan."""
    plan = replace(request_for(product, characteristic, lot_size), **more).plan()
    is_life_test = plan.specified_life is not None
    return PlannedCharacteristic(
        characteristic.name,
        characteristic.method,
        characteristic.destructive or is_life_test,
        # The product file, and no command line, gives this plan again.
        replace(plan, command=None),
        characteristic.specification,
    )


def _cautions(plan: LotPlan) -> Iterator[str]:
    if plan.units_used_up == plan.lot_size:
        yield "The destructive checks can use up every unit of this lot, and leave none to accept."
