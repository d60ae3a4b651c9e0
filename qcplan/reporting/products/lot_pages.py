"""The sheet and the certificate as pages. The terminal shows their parts without loading Jinja."""

from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.verdict import LotVerdict
from qcplan.planning.plan import Plan
from qcplan.reporting import certificates
from qcplan.reporting.pages import Attachment, Page
from qcplan.reporting.products.certificate import certificate_context
from qcplan.reporting.products.sheet import sheet_context
from qcplan.storage.plan_file import plan_text


def sheet_page(plan: LotPlan) -> Page:
    return Page("lot_sheet.html", sheet_context(plan), attached_plan(plan))


def certificate_page(result: LotVerdict) -> Page:
    attached = [*attached_plan(result.plan), *certificates.attached_results(result)]
    context = certificate_context(result)
    return Page("lot_certificate.html", context, attached, certificates.mark(result))


def attached_plan(plan: Plan | LotPlan) -> list[Attachment]:
    return [Attachment("plan.json", plan_text(plan).encode(), "The plan file")]
