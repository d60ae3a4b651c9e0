"""The id that ties a printed sheet to its plan, and the checksum that guards a saved one."""

import hashlib
import json
from typing import Any

from qcplan.planning.requirements.record import Requirement
from qcplan.values.plain import plain

# In format 1, the id was the checksum of these fields.
FORMAT_1_FIELDS = (
    *("kind", "n", "c", "groups", "test_time", "stages", "distribution", "consumer", "producer"),
    *("requirement", "doubt", "evidence", "warnings", "curve"),
)


def checksum(value: Any) -> str:
    """Hash a JSON value. The layout, the order of keys, and 500 against 500.0 do not matter."""
    numbers_alike = json.loads(json.dumps(value), parse_int=float)
    canonical = json.dumps(numbers_alike, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()


def plan_id(type_name: str, kind: str, asked: Requirement, rule: Any) -> str:
    """Compute a plan's id. It uses only the digits that are printed, so it is the same anywhere."""
    # Leaving out what was not given lets a later release add fields, and keep every id.
    given = {name: value for name, value in plain(asked).items() if value is not None}
    if asked.test_stress is not None:
        given.pop("acceleration", None)
    return _short(checksum([type_name, kind, given, rule]))


def format_1_id(saved_fields: str) -> str:
    document = json.loads(saved_fields)
    return _short(checksum([document.get(name) for name in FORMAT_1_FIELDS]))


def _short(digest: str) -> str:
    return "-".join(digest[start : start + 4] for start in (0, 4, 8)).upper()
