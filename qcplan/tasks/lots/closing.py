"""Close an inspection, and take back what was wrong."""

import sqlite3
from collections.abc import Iterator

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.dispositions import check_closing, check_void
from qcplan.inspection.lots.progress import Progress
from qcplan.inspection.lots.records import (
    CLOSING,
    DISPOSITIONS,
    ENTRY,
    RELEASE,
    START,
    GivenVerdict,
)
from qcplan.inspection.lots.submissions import numbers_of
from qcplan.storage.log import chain, index
from qcplan.storage.log.encoding import messages_text, verdicts_text
from qcplan.storage.log.inspection import Inspection, change_warnings, load_inspection
from qcplan.storage.log.loading import lot_key
from qcplan.storage.log.signing import By, now, signed, written_before
from qcplan.storage.log_database import transaction
from qcplan.storage.output import PathLike
from qcplan.tasks.lots.recording import inspection_number
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined


def close_inspection(
    log: PathLike,
    number: int,
    disposition: str,
    *,
    why: str = "",
    accepted: int | None = None,
    by: By = None,
    key: str | None = None,
) -> Inspection:
    """Record what a person decided to do with a lot. It then takes no more entries.

    Parameters
    ----------
    log : str or path
        The lot log.
    number : int
        The inspection.
    disposition : str
        "release", "return", "scrap", "sort", "rework" or "concession". Only an accepted lot can
        be released. Using any other lot is a concession.
    why : str, optional
        The reason. A concession needs one.
    accepted : int, optional
        The units that were kept after sorting.
    by : str, optional
        Who decided. The default is the login name.
    key : str, optional
        Any text that marks this request. A key that was used before changes nothing more.

    Returns
    -------
    Inspection
        The closed inspection. `write_pdf` prints its report.

    Examples
    --------
    >>> import qcplan
    >>> stored = qcplan.add_product("pump.toml", "closed.db")
    >>> lot = {"product": "Coolant pump CP-40", "supplier": "Acme", "lot": "41", "lot_size": 500}
    >>> number = qcplan.start_inspection("closed.db", **lot).number
    >>> qcplan.close_inspection("closed.db", number, "return", why="Wrong parts").disposition
    'return'
    """
    writer, why = signed(by, key), checks.remark(why, "`why`")
    disposition = checks.choice(disposition, "`disposition`", DISPOSITIONS)
    with transaction(
        log, adding=_("The disposition was NOT logged."), may_create=False
    ) as database:
        if earlier := written_before(database, "closings", key):
            return load_inspection(database, earlier["number"])
        inspection = load_inspection(database, inspection_number(number))
        if inspection.changes and disposition == RELEASE:
            remedy = _("Restore the log from a backup.")
            raise InputError(joined((change_warnings(inspection.changes)[0], remedy)))
        check_closing(inspection.submissions, inspection, disposition, why, accepted)
        # A single check is closed at its last row, so that all its rows stay together.
        row = {"number": numbers_of(inspection)[-1], "disposition": disposition, "why": why}
        row |= {"accepted": None if accepted is None else int(accepted), "signed_at": now()}
        chain.append(database, "closings", row | writer)
        return _refreshed(database, inspection)


def make_void(
    log: PathLike,
    number: int,
    *,
    why: str,
    entry: int | None = None,
    closing: bool = False,
    start: bool = False,
    by: By = None,
    key: str | None = None,
) -> Inspection:
    """Take back a mistake. It stays visible, with the reason, and counts for nothing.

    If the inspection is closed, this reopens it.

    Parameters
    ----------
    log : str or path
        The lot log.
    number : int
        The inspection, or a row that `log_verdict` added. Such a row is itself made void.
    why : str
        What was wrong.
    entry : int, optional
        The entry to take back.
    closing : bool, optional
        Take back only the disposition.
    start : bool, optional
        Take back an inspection that was started wrongly, and has no results.
    by : str, optional
        Who makes the correction. The default is the login name.
    key : str, optional
        Any text that marks this request. A key that was used before changes nothing more.

    Returns
    -------
    Inspection
        The inspection, with the verdict that follows from its other entries.

    Examples
    --------
    >>> import qcplan
    >>> thread = qcplan.Characteristic("Thread", {"aql": "2.5%"})
    >>> stored = qcplan.add_product(qcplan.Product("Nut", "A", "", [thread]), "void.db")
    >>> lot = {"product": "Nut", "supplier": "Acme", "lot": "41", "lot_size": 1200}
    >>> number = qcplan.start_inspection("void.db", **lot).number
    >>> qcplan.record_results("void.db", number, failures=11, tested=80).verdict
    'reject'
    >>> qcplan.make_void("void.db", number, entry=1, why="Typed 11 for 1").verdict
    'continue'
    """
    writer, why = signed(by, key), checks.remark(why, "`why`")
    with transaction(log, adding=_("The correction was NOT logged."), may_create=False) as database:
        if earlier := written_before(database, "voids", key):
            return load_inspection(database, earlier["number"])
        inspection = load_inspection(database, number := inspection_number(number))
        if inspection.is_single_check and not closing:
            entry, start = number if entry is None else entry, False
        asked = {ENTRY: entry is not None, CLOSING: closing, START: start}
        if len(subjects := [name for name, is_asked in asked.items() if is_asked]) != 1:
            raise InputError(_("Say what to take back: an `entry`, the `closing` or the `start`."))
        check_void(inspection, subjects[0], entry, why)
        verdicts = [*_verdicts_without(inspection, entry)]
        row = {
            "number": entry if inspection.is_single_check and entry else inspection.number,
            "subject": subjects[0],
            "entry": entry,
            "why": why,
            "after": inspection.entries[-1].number if inspection.entries else 0,
            "reopens": inspection.closing and inspection.closing.id,
            "verdicts": verdicts_text(verdicts),
            "messages": messages_text(verdicts=verdicts),
            "signed_at": now(),
        }
        chain.append(database, "voids", row | writer)
        return _refreshed(database, inspection)


def _verdicts_without(inspection: Inspection, number: int | None) -> Iterator[GivenVerdict]:
    """Judge again each characteristic that an entry was about."""
    if number is None or inspection.is_single_check:
        return
    others = [each for each in inspection.valid_entries if each.number != number]
    (entry,) = (each for each in inspection.entries if each.number == number)
    for name in (given.name for given in entry.verdicts):
        left = [
            (e.signed.at, o) for e in others for o in e.observations if o.characteristic == name
        ]
        progress = Progress.of(inspection.plan.characteristic(name), (o for _at, o in left))
        try:
            yield progress.verdict(left[-1][0] if left else "")
        except InputError as error:
            # A mistake can always be taken back, even if what is left decides nothing.
            yield GivenVerdict(name, reason=str(error))


def _refreshed(database: sqlite3.Connection, inspection: Inspection) -> Inspection:
    index.refresh(database, lot_key(inspection))
    return load_inspection(database, inspection.number)
