"""Receive a lot, and issue the plan that is due for it."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.random_order import new_seed
from qcplan.inspection.lots.records import InspectionRecord, LotCheck, Signature
from qcplan.inspection.lots.submissions import Lot, unnamed_check_key
from qcplan.inspection.lots.switching import CheckHistory, Series
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic
from qcplan.inspection.products.product import Characteristic
from qcplan.planning.decision import REJECT
from qcplan.planning.standards.tables import TIGHTENED
from qcplan.storage.log import chain, index, products, search
from qcplan.storage.log.encoding import dumps, messages_text
from qcplan.storage.log.inspection import Inspection, load_inspection
from qcplan.storage.log.loading import load_records, lot_key, numbers_in_lot
from qcplan.storage.log.signing import By, last_number, now, signed, written_before
from qcplan.storage.log_database import transaction
from qcplan.storage.output import PathLike
from qcplan.storage.plan_file import plan_text
from qcplan.tasks.lots.revisions import checks_of
from qcplan.tasks.products import plan_for_lot
from qcplan.tasks.request import Request, input_
from qcplan.tasks.values import FLAG, TEXT, WHOLE
from qcplan.values.frozen import FrozenMap
from qcplan.values.plain import plain
from qcplan.wording.names import name_key, similar_names
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import listed


class SimilarName(InputError):
    """A supplier is not known, but nearly has the name of each of `names`."""

    def __init__(self, message: str, names: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.names = names


@dataclass(frozen=True, kw_only=True)
class StartRequest(Request):
    title = "The lot"
    product: str | None = input_(TEXT, "A product that the log stores.")
    supplier: str | None = input_(TEXT, "Who made the lot.")
    lot: str | None = input_(TEXT, "The lot's name or number.")
    lot_size: int | None = input_(WHOLE, "The units in the lot.")
    order: str | None = input_(TEXT, "The order or the delivery note.")
    cartons: int | None = input_(WHOLE, "The cartons that the lot fills evenly.", "K")
    new_supplier: bool | None = input_(
        FLAG, "The supplier is new, though its name is like another."
    )
    revision: str | None = input_(TEXT, "Inspect by an earlier revision of the product.")

    def missing(self) -> list[str]:
        names = ("product", "supplier", "lot", "lot_size")
        return [name for name in names if not str(self.values().get(name, "")).strip()]


@dataclass(frozen=True)
class StartDraft:
    """An inspection that is planned, but has no number and no units to pull yet."""

    request: StartRequest
    record: InspectionRecord
    plan_file: str = field(repr=False)
    basis: Any = field(repr=False)
    """What the plan took from the log. If another bench changes that, the plan is made again."""


def start_inspection(
    log: PathLike,
    *,
    product: str,
    supplier: str,
    lot: str,
    lot_size: int,
    order: str | None = None,
    cartons: int | None = None,
    new_supplier: bool = False,
    revision: str | None = None,
    by: By = None,
    key: str | None = None,
) -> Inspection:
    """Receive a lot, and issue the plan that its product's history with this supplier calls for.

    Parameters
    ----------
    log : str or path
        The lot log.
    product : str
        A product that `add_product` has stored.
    supplier, lot : str
        Who made the lot, and its name or number.
    lot_size : int
        The units in the lot.
    order : str, optional
        The order or the delivery note, for the report.
    cartons : int, optional
        The cartons that the lot fills evenly. The units to pull are then given by carton.
    new_supplier : bool, optional
        Take a supplier as new although its name nearly matches a known one.
    revision : str, optional
        The revision to inspect by. The default is the one that was stored last.
    by : str, optional
        Who receives the lot. The default is the login name.
    key : str, optional
        Any text that marks this request. A key that was used before starts nothing more.

    Returns
    -------
    Inspection
        Its `number`, its `plan`, the `units` to pull, its `submission` and its `warnings`.

    Raises
    ------
    InputError
        If the lot is already open, or if inspection of this supplier's lots is discontinued.

    Examples
    --------
    >>> import qcplan
    >>> stored = qcplan.add_product("pump.toml", "received.db")
    >>> inspection = qcplan.start_inspection(
    ...     "received.db", product="Coolant pump CP-40", supplier="Acme", lot="41", lot_size=500
    ... )
    >>> inspection.number, inspection.submission, inspection.verdict
    (1, 1, 'continue')
    """
    values = dict(locals())
    with transaction(log) as database:
        if earlier := written_before(database, "inspections", key):
            return load_inspection(database, earlier["number"])
    return commit_start(log, prepare_start(log, StartRequest.of(values)), by=by, key=key)


def prepare_start(log: PathLike, request: StartRequest) -> StartDraft:
    """Design the plan that is due. Nothing is written, and all that `commit_start` refuses is."""
    if missing := request.missing():
        raise InputError(f"Missing {listed(f'`{name}`' for name in missing)}.")
    name, supplier, lot, order = (
        " ".join(checks.label(getattr(request, each) or "", f"`{each}`").split())
        for each in ("product", "supplier", "lot", "order")
    )
    size = checks.whole(request.lot_size, "`lot_size`", 2, limits.LOT_SIZE)
    cartons = (
        None if request.cartons is None else checks.whole(request.cartons, "`cartons`", 1, size)
    )
    with transaction(log) as database:
        revision = products.load_revision(database, name, request.revision)
        product, made = revision.product, checks_of(revision)
        supplier = _known_supplier(database, supplier, bool(request.new_supplier))
        record = InspectionRecord(
            *(last_number(database) + 1, product.name, supplier, lot, Signature("", "")),
            *(tuple(made), "", ""),
            revision=product.revision,
            lot_size=size,
            order=order,
            cartons=cartons,
        )
        series, basis = _standing(database, record)
        remarks = [*series.carried_over(made), *_remarks(database, record, basis[0])]
    by_name = {check.name: check for check in made}

    def inputs_for(each: Characteristic) -> dict[str, Any]:
        if not (check := by_name[each.name]).requirements:
            return {}
        # A product may always ask for more than is due, but never for less.
        is_stricter = name_key(str(each.inputs.get("inspection"))) == TIGHTENED
        history = CheckHistory(series, check.key, check.requirements)
        return {"log": history, "inspection": TIGHTENED if is_stricter else None}

    plan = plan_for_lot(product, size, inputs_for=inputs_for)
    if plan.units_to_pull > limits.UNITS_LISTED:
        message = _("Only the first {count} units to pull are listed. Pull the rest at random.")
        remarks.append(message.format(count=limits.UNITS_LISTED))
    keyed = tuple(map(_with_unnamed_key, made, plan.characteristics))
    record = replace(record, checks=keyed, plan_id=plan.id, remarks=tuple(remarks))
    record = replace(record, messages=FrozenMap({text: text for text in _texts_of(plan)}))
    return StartDraft(request, record, plan_text(plan), basis)


def _texts_of(plan: LotPlan) -> Iterator[str]:
    yield from plan.warnings
    for each in plan.characteristics:
        yield from each.plan.warnings
        yield from (getattr(part, "why", None) or "" for part in each.parts.values())


def _with_unnamed_key(check: LotCheck, planned: PlannedCharacteristic) -> LotCheck:
    document = {
        name: plain(getattr(planned.plan, name, None)) for name in ("requirement", "classes")
    }
    return replace(check, unnamed_key=unnamed_check_key(document))


def _known_supplier(database: sqlite3.Connection, supplier: str, is_new: bool) -> str:
    if known := search.known_name(database, "supplier", supplier):
        return known
    if not is_new and (near := similar_names(supplier, search.known_names(database, "supplier"))):
        message = _(
            "The log has no supplier '{name}', but it has '{known}'. If that is the one, use its "
            "name, so that its history counts. If this is another, give `new_supplier`."
        )
        raise SimilarName(message.format(name=supplier, known=near[0]), tuple(near))
    return supplier


def _lot(database: sqlite3.Connection, record: InspectionRecord) -> Lot:
    numbers = numbers_in_lot(database, lot_key(record))
    return Lot.of(load_records(database, numbers, with_results=False))


def _standing(database: sqlite3.Connection, record: InspectionRecord) -> tuple[Series, Any]:
    """Refuse a lot that cannot be started. Return its series, and what its plan depends on."""
    _lot(database, record).refuse_if_open(record)
    series = index.series_at(database, lot_key(record)[:2])
    series.refuse_if_stopped()
    current = [*products.revisions_of(database, record.product).values()][-1].revision
    dues = [
        series.due(check.key, kind, True, requirement).inspection
        for check in record.checks
        for kind, requirement in check.requirements.items()
    ]
    return series, (current, dues)


def _remarks(database: sqlite3.Connection, record: InspectionRecord, current: str) -> list[str]:
    remarks = []
    if record.revision != current:
        message = _("This lot is inspected by revision {revision}, though {current} is later.")
        remarks.append(message.format(revision=record.revision, current=current))
    for old in (each for each in _lot(database, record).inspections if not each.is_single_check):
        if old.is_void:
            message = _("This lot was started before, as inspection {number}, which was made void.")
            remarks.append(message.format(number=old.number))
        message = _(
            "Inspection {number} rejected this lot for {name}, which this revision does not check."
        )
        remarks += (
            message.format(number=old.number, name=check.name)
            for check, given in zip(old.checks, old.characteristics, strict=True)
            if given.verdict == REJECT and not any(new.repeats(check) for new in record.checks)
        )
    if other := search.lot_spelt_alike(database, lot_key(record)):
        message = _(
            "Inspection {number} is of a lot with nearly the same name. If it is the same lot, "
            "make this start void, and use that name."
        )
        remarks.append(message.format(number=other))
    return remarks


def commit_start(
    log: PathLike, draft: StartDraft, *, by: By = None, key: str | None = None
) -> Inspection:
    """Give a planned inspection its number and its random order, and write it."""
    writer = signed(by, key)
    while True:
        with transaction(
            log, adding=_("The inspection was NOT logged."), may_create=False
        ) as database:
            if earlier := written_before(database, "inspections", key):
                return load_inspection(database, earlier["number"])
            record = replace(draft.record, number=last_number(database) + 1)
            if _standing(database, record)[1] == draft.basis:
                own = ("number", "product", "supplier", "lot", "revision", "lot_size", "cartons")
                row = {name: getattr(record, name) for name in (*own, "plan_id")}
                row |= {"purchase_order": record.order, "seed": new_seed(), "signed_at": now()}
                row |= {"checks": dumps(record.checks), "warnings": dumps(record.remarks)}
                row |= {"messages": messages_text(record.remarks, record.messages)}
                row |= {"plan_sha256": chain.keep(database, draft.plan_file)}
                chain.append(database, "inspections", row | writer)
                index.refresh(database, lot_key(record), record.number)
                return load_inspection(database, record.number)
        draft = prepare_start(log, draft.request)
