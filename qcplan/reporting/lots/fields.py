"""The JSON of inspections and of stored products."""

import json
from typing import Any

from qcplan.inspection.lots.records import Closing, Entry, GivenVerdict, Signature, Void
from qcplan.inspection.lots.revisions import Revision, RevisionSummary
from qcplan.storage.log.encoding import observations_text
from qcplan.storage.log.inspection import Inspection
from qcplan.storage.plan_file import plan_text
from qcplan.storage.product_file import product_text
from qcplan.values.plain import plain

_IDENTITY = (
    *("number", "submission", "product", "revision", "supplier", "lot", "lot_size", "order"),
    *("cartons", "seed", "plan_id"),
)


def _identity(inspection: Inspection) -> dict[str, Any]:
    return {name: getattr(inspection, name) for name in _IDENTITY} | _signed(inspection.started)


def _signed(signature: Signature | None) -> dict[str, Any]:
    return dict(plain(signature or {}))


def start_json(inspection: Inspection) -> dict[str, Any]:
    plan = json.loads(plan_text(inspection.plan))
    return _identity(inspection) | {
        "characteristics": plan["characteristics"],
        "producer_risk": inspection.plan.producer_risk,
        "risk_of_any_try": inspection.risk_of_any_try,
        "units": inspection.units,
        "positions": [{"carton": c, "position": p} for c, p in inspection.carton_positions],
    }


def inspection_json(inspection: Inspection) -> dict[str, Any]:
    added = {} if inspection.entry is None else {"entry": inspection.entry}
    return {
        **added,
        **_identity(inspection),
        "verdict": inspection.verdict,
        "disposition": inspection.disposition,
        "open": inspection.is_open,
        "void": inspection.is_void,
        "characteristics": [*map(_verdict, inspection.characteristics)],
        "entries": [*map(_entry, inspection.entries)],
        "corrections": [*map(_void, inspection.voids)],
        "closings": [*map(_closing, inspection.closings)],
        "head": inspection.chain_head[1],
    }


def _verdict(given: GivenVerdict) -> dict[str, Any]:
    names = ("name", "verdict", "tested", "failures", "reason", "ends_at")
    return given.findings.as_json() | {name: getattr(given, name) for name in names}


def _entry(entry: Entry) -> dict[str, Any]:
    return {
        "entry": entry.number,
        **_signed(entry.signed),
        "void": entry.void is not None,
        "why_void": entry.void and entry.void.why,
        "gauge": entry.gauge,
        "results": json.loads(observations_text(entry.observations)),
        "verdicts": {each.name: each.verdict for each in entry.verdicts},
        "results_file": entry.file_name,
        "results_sha256": entry.file_sha256,
        "answers": entry.answers,
    }


def _void(void: Void) -> dict[str, Any]:
    own = {"subject": void.subject, "entry": void.entry, "why": void.why}
    return own | {"reopened": void.reopens is not None} | _signed(void.signed)


def _closing(closing: Closing) -> dict[str, Any]:
    own = {name: getattr(closing, name) for name in ("disposition", "why", "accepted")}
    return own | {"void": closing.void is not None} | _signed(closing.signed)


def revision_json(revision: Revision) -> dict[str, Any]:
    product = revision.product
    return {
        "product": product.name,
        "revision": product.revision,
        "drawing": product.drawing,
        **_signed(revision.signed),
        "characteristics": product.characteristics,
        "files": [*product.files],
        "previous": revision.previous,
        "changes": revision.changes,
        "text": product_text(product),
    }


def summary_json(summary: RevisionSummary) -> dict[str, Any]:
    own = {name: value for name, value in vars(summary).items() if name != "signed"}
    return own | _signed(summary.signed)
