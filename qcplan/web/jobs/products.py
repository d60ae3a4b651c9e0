"""The slow work on a product: trying its plans, and printing it."""

from dataclasses import dataclass

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.revisions import Revision
from qcplan.inspection.products.product import Product
from qcplan.tasks.lots.revisions import preview_revision, read_revision
from qcplan.tasks.products.loading import checked_product
from qcplan.tasks.products.lot_sizes import inspection_plan
from qcplan.web.jobs.plans import report


@dataclass(frozen=True)
class Preview:
    revision: Revision | None = None
    problem: str = ""
    """Why the draft cannot be issued as it is."""


def preview(product: Product, log: str) -> Preview:
    try:
        return Preview(preview_revision(checked_product(product), log))
    except InputError as error:
        return Preview(problem=str(error))


def plan_report(
    log: str, product: str, revision: str | None, paper: str, as_page: bool
) -> tuple[bytes, tuple[str, ...]]:
    return report(inspection_plan(read_revision(log, product, revision).product), paper, as_page)
