"""What a person asks for about a product: load its file, plan for its lots, and judge one."""

from qcplan.tasks.products.loading import checked_product, load_product
from qcplan.tasks.products.planning import plan_for_lot
from qcplan.tasks.products.requirement import characteristic_from, request_for

__all__ = [
    "characteristic_from",
    "checked_product",
    "load_product",
    "plan_for_lot",
    "request_for",
]
