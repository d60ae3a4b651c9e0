"""Plan files: the JSON that `design` prints, saved and opened again."""

import json
import math
from pathlib import Path
from typing import Any

from qcplan import checks, limits
from qcplan.errors import InputError
from qcplan.files.formats import json_text
from qcplan.files.output import PathLike, write_whole
from qcplan.planning.curve import Curve
from qcplan.planning.evidence import Doubt, Evidence
from qcplan.planning.identity import FORMAT, fingerprint, signed_fields
from qcplan.planning.kinds import KINDS
from qcplan.planning.plan import Labels, Lot, Plan, Requirement, Risk
from qcplan.planning.procedure import checked_stages
from qcplan.planning.requirement import SHAPE_RISKS

_FIELDS: dict[str, Any] = {
    "kind": str,
    "test_time": float | None,
    "distribution": Lot | None,
    "consumer": Risk,
    "producer": Risk | None,
    "requirement": Requirement,
    "doubt": Doubt | None,
    "evidence": Evidence | None,
    "warnings": tuple[str, ...],
    "labels": Labels,
    "version": str,
    "command": str | None,
}


def plan_text(plan: Plan) -> str:
    signed = signed_fields(plan)
    curve = signed.pop("curve")
    advice = ("good_life_ratio", "good_p", "alternatives", "savings")
    return json_text(
        {
            "format": FORMAT,
            "id": plan.id,
            **signed,
            **{name: getattr(plan, name) for name in (*advice, "labels", "version", "command")},
            "aoql": plan._characteristic.aoql,
            "curve": curve,
        }
    )


def save_plan(plan: Plan, path: PathLike) -> None:
    write_whole(path, plan_text(plan).encode())


def load_plan(path: PathLike) -> Plan:
    """Refuses a file that was changed after it was saved, or that is of a newer format."""
    try:
        with Path(path).open("rb") as stream:
            content = stream.read(limits.PLAN_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "not a usable name"
        raise InputError(f"The plan {path} cannot be opened: {reason}. Check the name.") from None
    return parse_plan(content, str(path))


def parse_plan(content: bytes, name: str) -> Plan:
    remedy = "Use the file as `qcplan design --save` wrote it."
    if len(content) > limits.PLAN_FILE_BYTES:
        raise InputError(
            f"{name} is over {limits.PLAN_FILE_BYTES:,} bytes, so it is no plan. {remedy}"
        )
    if content.startswith(b"%PDF"):
        raise InputError(
            f"{name} is the printed report. Open it in a PDF reader, save its attachment "
            "plan.json, and give that."
        )
    try:
        document = json.loads(content)
        version = document["format"]
        if type(version) not in (int, float) or not version >= 1:
            raise ValueError(version)
        signature = fingerprint(document)
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(f"{name} is not a whole qcplan plan file. {remedy}") from None
    if version != FORMAT:
        raise InputError(
            f"{name} has format {version!s:.20}, and this qcplan reads format {FORMAT}. "
            "Upgrade qcplan to open it."
        )
    if signature != document.get("id"):
        raise InputError(
            f"The plan in {name} no longer matches its id: it was changed after it was saved, so "
            "its risks may be untrue. Restore the file, or design the plan again."
        )
    try:
        return _plan(document)
    except InputError as fault:
        raise InputError(f"{name} is damaged: {str(fault).rstrip('.')}. {remedy}") from None


def _plan(document: dict[str, Any]) -> Plan:
    from qcplan.files.records import rebuild

    try:
        rows = [(row["n"], row["accept"], row["reject"]) for row in document["stages"]]
    except (TypeError, KeyError):
        raise InputError("its stages are missing or incomplete") from None
    plan = Plan(
        stages=checked_stages(rows),
        _curve=rebuild(Curve | None, document.get("curve"), "curve"),
        **{name: rebuild(kind, document.get(name), name) for name, kind in _FIELDS.items()},
    )
    _check_parts(plan)
    return plan


def _check_parts(plan: Plan) -> None:
    asked = plan.requirement
    checks.choice(plan.kind, "kind", KINDS)
    for limit in (plan.consumer.limit, asked.consumer_risk, asked.producer_risk):
        checks.probability(limit, "a risk limit")
    timed = {part is None for part in (plan.test_time, plan.distribution, plan._curve, plan.life)}
    if len(timed | {asked.rql is not None}) > 1 or (plan.kind == "group") != bool(plan.groups):
        raise InputError("its parts do not belong to one plan")
    if asked.good_life is not None and not asked.good_life > (asked.life or math.inf):
        raise InputError("its good life is no longer than its specified life")
    if doubt := plan.doubt:
        checks.choice(doubt.shape_risk, "shape_risk", SHAPE_RISKS)
        members = [doubt.estimate, *(end.params for end in doubt.ends)]
        if not all(name in params for name in doubt.parameters for params in members):
            raise InputError("its doubt is about a parameter that it does not give")
    if plot := plan.evidence and plan.evidence.plot:
        alike = [
            (plot.times, plot.heights, plot.expected_times),
            (plot.line_times, plot.line_heights, plot.band_low or plot.line_times),
            (plot.band_low, plot.band_high),
            (plot.tick_percents, plot.tick_heights),
        ]
        if any(len(set(map(len, columns))) > 1 for columns in alike):
            raise InputError("its probability plot lacks points")
