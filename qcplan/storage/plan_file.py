"""Plan files: the JSON that `design` prints, saved and opened again."""

import json
from dataclasses import fields, replace
from typing import Any

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic
from qcplan.planning.identity import FORMAT_1_FIELDS, checksum, format_1_id
from qcplan.planning.kinds.table import plan_type
from qcplan.planning.plan import Labels, Plan
from qcplan.storage.formats import json_text
from qcplan.storage.output import File, file_name, read_whole, write_whole
from qcplan.storage.pdf_file import is_pdf, pdf_contents
from qcplan.values.plain import plain
from qcplan.wording.fields import without_options

FORMAT = 2
# A plan that lacks one of these parts saves it as null, or as an empty list.
_IN_EVERY_FILE = (
    *("kind", "n", "c", "groups", "stages", "test_time", "distribution", "consumer", "producer"),
    *("requirement", "doubt", "evidence", "warnings", "curve", "families", "longer_tests"),
    *("history_acceptance", "sensitivity"),
)
# These are no part of what a plan states: its labels, and advice that is worked out afresh.
_LOOSE = ("good_life_ratio", "good_p", "alternatives", "savings", "labels", "version", "command")
_NOT_SUMMED = ("checksum", "aoql", *_LOOSE)
_LOT_PLAN = "lot_plan"
_FOR_ONE_LOT = "Give the product file to `qcplan design` with `lot_size` and `save`, and use that."
_OF_THE_LOT = {"product": str, "revision": str, "drawing": str, "lot_size": int}
_OF_A_CHARACTERISTIC = {"name": str, "method": str, "specification": str, "destructive": bool}
_REMEDY = "Use the file as `qcplan design` saved it."


def plan_text(plan: Plan | LotPlan) -> str:
    """Return the text of the plan's file."""
    return json_text(_lot_document(plan) if isinstance(plan, LotPlan) else plan_document(plan))


def plan_document(plan: Plan) -> dict[str, Any]:
    """Return a plan as a JSON object.

    A plan from a format 1 file is written in that format again, so that its id can still be
    checked.
    """
    if plan.format_1:
        document = {"format": 1, "id": plan.id, **json.loads(plan.format_1)}
    else:
        document = {"format": FORMAT, "id": plan.id, "type": plan.type_name, **_stated(plan)}
        document["checksum"] = document_checksum(document)
    curve = document.pop("curve")
    loose = {name: getattr(plan, name) for name in _LOOSE}
    return {**document, **loose, "aoql": plan.oc_curve.aoql, "curve": curve}


def _lot_document(plan: LotPlan) -> dict[str, Any]:
    document = {
        "format": FORMAT,
        "id": plan.id,
        "type": _LOT_PLAN,
        **{name: getattr(plan, name) for name in _OF_THE_LOT},
        "producer_risk": plan.producer_risk,
        "units_to_pull": plan.units_to_pull,
        "warnings": plan.all_warnings,
        "lot_warnings": plan.warnings,
        "characteristics": [
            {name: getattr(each, name) for name in _OF_A_CHARACTERISTIC} | plan_document(each.plan)
            for each in plan.characteristics
        ],
    }
    loose = {"labels": plan.labels, "version": plan.version}
    return document | {"checksum": document_checksum(document)} | loose


def _stated(plan: Plan) -> dict[str, Any]:
    names = dict.fromkeys([*_IN_EVERY_FILE, *(field.name for field in fields(plan))])
    # A long sequential plan has too many stages for the general way.
    stages = [{"n": n, "accept": accept, "reject": reject} for n, accept, reject in plan.stages]
    return {
        name: stages if name == "stages" else plain(getattr(plan, name))
        for name in names
        if name not in (*_LOOSE, "format_1")
    }


def document_checksum(document: dict[str, Any]) -> str:
    summed = {name: value for name, value in document.items() if name not in _NOT_SUMMED}
    if document.get("type") == _LOT_PLAN:
        # Each characteristic's plan has a checksum of its own.
        own = (*_OF_A_CHARACTERISTIC, "checksum")
        summed["characteristics"] = [[each[n] for n in own] for each in summed["characteristics"]]
    return checksum(summed)


def save_plan(plan: Plan | LotPlan, path: File) -> None:
    """Save a plan as JSON. The file opens later without the plan's data or plugins.

    Parameters
    ----------
    plan : Plan
        The plan to save.
    path : path or open file
        Where to write it. If writing fails, an earlier file of that name stays as it was.

    Examples
    --------
    >>> plan = qcplan.design(qcplan.AttributeTest(rql=0.10))
    >>> qcplan.save_plan(plan, "plan.json")
    >>> qcplan.load_plan("plan.json").id == plan.id
    True
    """
    if not isinstance(plan, LotPlan):
        checks.instance(plan, Plan, "`plan`")
    write_whole(path, plan_text(plan).encode())


def load_plan(path: File) -> Any:
    """Open a saved plan.

    Parameters
    ----------
    path : path or open file
        A plan file, or the PDF of a report, which carries its plan.

    Returns
    -------
    Plan

    Raises
    ------
    InputError
        If the plan was changed after it was saved, or was saved by a newer qcplan.

    Examples
    --------
    >>> qcplan.save_plan(qcplan.design(qcplan.AttributeTest(rql=0.10), n=22), "plan.json")
    >>> qcplan.load_plan("plan.json").n
    22
    """
    return parse_any_plan(read_whole(path, "plan", limits.PLAN_FILE_BYTES), file_name(path))


def parse_plan(content: bytes, name: str) -> Plan:
    """Open the plan of a single check."""
    if isinstance(plan := parse_any_plan(content, name), LotPlan):
        raise InputError(f"{name} is the plan of a whole product. Give the plan of a single check.")
    return plan


def parse_any_plan(content: bytes, name: str) -> Plan | LotPlan:
    if len(content) > limits.PLAN_FILE_BYTES:
        raise InputError(
            f"{name} is over {limits.PLAN_FILE_BYTES:,} bytes, so it is no plan. {_REMEDY}"
        )
    if is_pdf(content):
        about = pdf_contents(content)
        content = about.plan_file or b""
        if about.is_protected and not about.is_readable:
            raise InputError(
                f"{name} is protected, so its plan cannot be read. Use a copy without protection, "
                "or the plan file."
            )
        if not content and about.title.startswith("Inspection plan"):
            raise InputError(f"{name} is the plan for lots of every size. {_FOR_ONE_LOT}")
        if not content:
            raise InputError(
                f"No plan is attached to {name}. Use the PDF as qcplan wrote it: a scan, or a copy "
                "made by printing, loses the plan."
            )
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        if b"[[characteristic]]" in content:
            raise InputError(f"{name} is a product file, and not a plan. {_FOR_ONE_LOT}") from None
        document = None
    return _opened(document, name)


def _opened(document: Any, name: str) -> Plan | LotPlan:
    try:
        version, saved = document["format"], None
        if type(version) not in (int, float) or not version >= 1:
            raise ValueError(version)
        if version == 1:
            saved = json.dumps({field: document.get(field) for field in FORMAT_1_FIELDS})
            intact = format_1_id(saved) == document.get("id")
        else:
            intact = document_checksum(document) == document.get("checksum")
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(f"{name} is not a whole qcplan plan file. {_REMEDY}") from None
    if version not in range(1, FORMAT + 1):
        raise InputError(
            f"{name} has format {version!s:.20}, and this qcplan reads formats up to {FORMAT}. "
            "Upgrade qcplan to open it."
        )
    parts: list[Plan | LotPlan] = []
    if is_for_lot := intact and version > 1 and document.get("type") == _LOT_PLAN:
        for each in document["characteristics"]:
            parts.append(_opened({k: each[k] for k in each if k not in _OF_A_CHARACTERISTIC}, name))
    try:
        if intact:
            plan = _lot_plan(document, parts) if is_for_lot else _plan(document, saved)
            if plan.id == document.get("id"):
                return plan
    except InputError as fault:
        raise InputError(f"{name} is damaged: {str(fault).rstrip('.')}. {_REMEDY}") from None
    raise InputError(
        f"The plan in {name} no longer matches its id: it was changed after it was saved, so "
        "its risks may be untrue. Restore the file, or design the plan again."
    )


def _plan(document: dict[str, Any], format_1: str | None) -> Plan:
    from qcplan.storage.records import rebuild

    kind = plan_type(str(document.get("kind" if format_1 else "type")))
    plan: Plan = rebuild(kind, document | {"format_1": format_1}, "plan")
    asked, sides = plan.requirement, filter(None, (plan.consumer, plan.producer))
    for limit in (asked.consumer_risk, asked.producer_risk, *(side.limit for side in sides)):
        checks.probability(limit, "a risk limit")
    checks.probability(asked.detection or 0.5, "its share of the bad units found")
    checks.positive(asked.skew or 1, "its skew")
    for part in (plan, plan.doubt, plan.evidence):
        if part:
            part.check()
    if str(plan.version).startswith("0.1."):
        # That release saved warnings as the command line showed them. No id depends on this.
        return replace(plan, warnings=tuple(map(without_options, plan.warnings)))
    return plan


def _lot_plan(document: dict[str, Any], parts: list[Plan | LotPlan]) -> LotPlan:
    from qcplan.storage.records import rebuild

    characteristics = []
    for each, part in zip(document["characteristics"], parts, strict=True):
        if not isinstance(part, Plan):
            raise InputError("one of its characteristics is a whole product")
        own = {n: rebuild(kind, each[n], n) for n, kind in _OF_A_CHARACTERISTIC.items()}
        characteristics.append(PlannedCharacteristic(plan=part, **own))
    plan = LotPlan(
        **{name: rebuild(kind, document.get(name), name) for name, kind in _OF_THE_LOT.items()},
        characteristics=tuple(characteristics),
        labels=rebuild(Labels, document.get("labels"), "labels"),
        warnings=rebuild(tuple[str, ...], document.get("lot_warnings"), "lot_warnings"),
        version=rebuild(str, document.get("version"), "version"),
    )
    plan.check()
    return plan
