"""A plan as a document, and the id that vouches for it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from qcplan.plain import plain

if TYPE_CHECKING:
    from qcplan.planning.plan import Plan

FORMAT = 1
# The fields that the id covers. The rest are labels, or are worked out afresh from these.
SIGNED = (
    *("kind", "n", "c", "groups", "test_time", "stages", "distribution", "consumer", "producer"),
    *("requirement", "doubt", "evidence", "warnings", "curve"),
)


def signed_fields(plan: Plan) -> dict[str, Any]:
    fields = {
        name: plain(getattr(plan, name)) for name in SIGNED if name not in ("curve", "stages")
    }
    fields["stages"] = [{"n": n, "accept": accept, "reject": r} for n, accept, r in plan.stages]
    fields["curve"] = plain(plan._curve)
    return {name: fields[name] for name in SIGNED}


def plan_id(plan: Plan) -> str:
    return fingerprint(signed_fields(plan))


def fingerprint(document: Mapping[str, Any]) -> str:
    """The same for any layout, key order, or spelling of a number, such as 500 for 500.0."""
    text = json.dumps([document.get(name) for name in SIGNED])
    canonical = json.dumps(json.loads(text, parse_int=float), sort_keys=True, separators=(",", ":"))
    digits = hashlib.sha256(canonical.encode()).hexdigest().upper()
    return "-".join(digits[start : start + 4] for start in (0, 4, 8))
