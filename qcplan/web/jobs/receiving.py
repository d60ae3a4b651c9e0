"""From the form that receives a lot to the plan that is due for it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.submissions import AlreadyOpen
from qcplan.inspection.lots.switching import Discontinued
from qcplan.tasks.asking import answers
from qcplan.tasks.lots.revisions import list_products
from qcplan.tasks.lots.starting import SimilarName, StartDraft, StartRequest, prepare_start
from qcplan.web.forms import Answers, parsed
from qcplan.wording.names import similar_names
from qcplan.wording.translation import gettext as _

_OPTIONAL = ("order", "cartons")
_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("product", "supplier", "lot"), answers.text),
    "lot_size": partial(answers.whole, least=2),
    "order": answers.text,
    "cartons": answers.whole,
}


@dataclass
class Receipt:
    draft: StartDraft | None = None
    open_number: int | None = None
    """The inspection that this lot already has."""
    errors: dict[str, str] = field(default_factory=dict)
    meant: dict[str, list[str]] = field(default_factory=dict)
    """The known names that may have been meant, by the field's name."""
    is_discontinued: bool = False


def planned_receipt(log: str, typed: Answers) -> Receipt:
    receipt, values = Receipt(), dict[str, Any]()
    for name, parse in _PARSERS.items():
        try:
            if typed.get(name) or name not in _OPTIONAL:
                values[name] = parsed(parse, typed.get(name, ""))
        except InputError as error:
            receipt.errors[name] = str(error)
    if (product := values.get("product")) and not list_products(log, product):
        known = (each.product for each in list_products(log))
        receipt.meant["product"] = similar_names(product, known)[:3]
        receipt.errors["product"] = _(
            "There is no product of this name. Choose one from the list, or ask an engineer to "
            "add it."
        )
    if receipt.errors:
        return receipt
    try:
        # The answer counts only for the very name that was asked about.
        is_new = typed.get("new-supplier") == values["supplier"]
        receipt.draft = prepare_start(log, StartRequest(**values, new_supplier=is_new))
    except AlreadyOpen as error:
        receipt.open_number = error.number
    except SimilarName as error:
        receipt.meant["supplier"] = list(error.names[:3])
        receipt.errors["supplier"] = _("No lot has come from this supplier yet. Which is meant?")
    except Discontinued:
        receipt.is_discontinued = True
        receipt.errors[""] = _(
            "Inspection of this product from this supplier is discontinued, because too many lots "
            "failed. Hold the lot, and tell an engineer, who can resume it."
        )
    except InputError as error:
        receipt.errors[error.field if error.field in ("lot_size", "cartons") else ""] = str(error)
    return receipt
