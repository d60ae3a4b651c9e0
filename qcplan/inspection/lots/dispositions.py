"""Which dispositions a lot may get, and what may be taken back."""

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import (
    CLOSING,
    CONCESSION,
    DISPOSITIONS,
    ENTRY,
    RELEASE,
    SORT,
    START,
    InspectionRecord,
)
from qcplan.inspection.lots.submissions import Lot
from qcplan.planning.decision import ACCEPT, REJECT
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined


def refuse_if_ended(record: InspectionRecord) -> None:
    """Refuse to add to an inspection that is closed or void."""
    if record.is_void:
        raise InputError(
            _("Inspection {number} is void. Start the lot again.").format(number=record.number)
        )
    if record.closing:
        message = _(
            "Inspection {number} is closed. To correct it, make an entry or the closing void, "
            "which reopens it. To submit the lot again, start a new inspection."
        )
        raise InputError(message.format(number=record.number))


def may_release(lot: Lot, record: InspectionRecord) -> bool:
    return all(each.verdict == ACCEPT for each in (record, *lot.others(record)))


def allowed_dispositions(lot: Lot, record: InspectionRecord) -> tuple[str, ...]:
    """Return the dispositions that the inspection can be closed with now."""
    barred = CONCESSION if may_release(lot, record) else RELEASE
    is_ended = record.closing or record.is_void
    return () if is_ended else tuple(each for each in DISPOSITIONS if each != barred)


def check_closing(
    lot: Lot, record: InspectionRecord, disposition: str, why: str, accepted: int | None
) -> None:
    refuse_if_ended(record)
    if disposition == RELEASE and not may_release(lot, record):
        barring = next(each for each in (record, *lot.others(record)) if each.verdict != ACCEPT)
        cause = (
            _("Only an accepted lot can be released, and inspection {number} has rejected it.")
            if barring.verdict == REJECT
            else _("Only an accepted lot can be released, and inspection {number} is not decided.")
        )
        remedy = _("To use the lot anyway, give `disposition='concession'` and a reason.")
        raise InputError(joined((cause.format(number=barring.number), remedy)))
    if disposition == CONCESSION and may_release(lot, record):
        raise InputError(
            _("The lot is accepted, so it needs no concession. Give `disposition='release'`.")
        )
    if disposition == CONCESSION and not why:
        raise InputError(_("A concession needs a reason. Give it with `why`."))
    if accepted is not None:
        if disposition != SORT:
            raise InputError(_("`accepted` counts the units kept after sorting. Leave it out."))
        checks.whole(accepted, "`accepted`", 0, record.lot_size or limits.LOT_SIZE)


def check_void(record: InspectionRecord, subject: str, entry: int | None, why: str) -> None:
    if not why:
        raise InputError(_("A correction needs a reason. Give it with `why`."))
    numbers = {"number": record.number, "entry": entry}
    if subject == ENTRY:
        found = next((each for each in record.entries if each.number == entry), None)
        if found is None:
            message = _("Inspection {number} has no entry {entry}. Check its list of entries.")
            raise InputError(message.format(**numbers))
        if found.void:
            message = _("Entry {entry} of inspection {number} is already void.")
            raise InputError(message.format(**numbers))
    elif subject == CLOSING and not record.closing:
        raise InputError(_("Inspection {number} is not closed.").format(**numbers))
    elif subject == START:
        refuse_if_ended(record)
        # Otherwise a sample that looks bad could be dropped, and a new one drawn.
        if record.valid_entries:
            message = _(
                "Inspection {number} has results, so its start cannot be made void. Close it, or "
                "first make void each entry that is wrong."
            )
            raise InputError(message.format(**numbers))
