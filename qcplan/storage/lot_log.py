"""Add a single check's verdict to the lot log, read the log, and verify it."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date

from qcplan.guards import checks
from qcplan.inspection.lots.progress import given_verdict
from qcplan.inspection.lots.records import Entry, InspectionRecord, LotCheck, Observation, Signature
from qcplan.inspection.lots.submissions import (
    RESUBMISSION,
    Lot,
    check_continuation,
    row_submission,
    unnamed_check_key,
)
from qcplan.inspection.lots.switching import strictest
from qcplan.planning.decision import CONTINUE, Results
from qcplan.planning.findings import LogFindings
from qcplan.planning.judge import Judgement
from qcplan.storage.log import chain, index
from qcplan.storage.log.contents import LoggedLot, LotLog, Resumption, plan_in
from qcplan.storage.log.encoding import messages_text, observations_text
from qcplan.storage.log.integrity import Verification, verification
from qcplan.storage.log.loading import (
    key_of,
    load_lots,
    load_records,
    lot_key,
    lot_of,
    numbers_in_lot,
    plan_file,
    with_their_lots,
)
from qcplan.storage.log.past_readings import skew_notes
from qcplan.storage.log.repeated_files import repeated_file_warnings
from qcplan.storage.log.search import ListedInspection, LotSearch, similar_series
from qcplan.storage.log.signing import By, last_number, now, signed, written_before
from qcplan.storage.log_database import transaction
from qcplan.storage.output import PathLike
from qcplan.storage.plan_file import plan_text
from qcplan.values.frozen import FrozenMap
from qcplan.wording.fields import as_typed

__all__ = ["LoggedLot", "LotLog", "log_verdict", "plan_in", "read_log", "verify_log"]


def log_verdict(
    judgement: Judgement,
    path: PathLike,
    *,
    key: str | None = None,
    characteristic: str = "",
    by: By = None,
) -> LoggedLot:
    """Add the verdict of one check to a lot log, which is made if it is missing.

    Parameters
    ----------
    judgement : Judgement
        What `judge` returned. The labels of its plan name the product, the supplier and the lot.
    path : str or path
        The lot log.
    key : str, optional
        Any text that marks this request. A key that was used before adds nothing, and gives the
        row that it added then.
    characteristic : str, optional
        The name of the check, where a lot gets several. Checks with no name are told apart by
        what their plans require.
    by : str, optional
        Who judged the lot. The default is the login name.

    Returns
    -------
    LoggedLot
        The row, with its `number`, its `submission` and the log's `warnings` about it.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.design(qcplan.AQLTest(0.01), lot_size=1200)
    >>> verdict = qcplan.judge(plan.labelled(product="Bolt", supplier="Acme", lot="41"), 3)
    >>> row = qcplan.log_verdict(verdict, "bolts.db", characteristic="Thread", by="Ana")
    >>> row.number, row.verdict, row.submission
    (1, 'reject', 'first')
    """
    checks.instance(judgement, Judgement, "`judgement`")
    name = " ".join(checks.label(characteristic, "`characteristic`").split())
    plan, source, writer = judgement.plan, judgement.results_file, signed(by, key)
    document, given = plan_text(plan.labelled(lot="")), given_verdict(name, judgement)
    check = LotCheck(name, key_of(name) if name else unnamed_check_key(json.loads(document)))
    results = [Observation(name, Results(judgement.rows), sample=1)] if judgement.rows else []
    with transaction(path, adding="The verdict was NOT logged.") as database:
        if earlier := written_before(database, "verdicts", key):
            return _with_advice(database, earlier["number"])
        number, signature = last_number(database) + 1, Signature(writer["signed_by"], now())
        names = (plan.labels.product, plan.labels.supplier, plan.labels.lot)
        record = InspectionRecord(
            *(number, *names, signature, (check,), plan.id, chain.keep(database, document)),
            entries=(Entry(number, signature, (given,)),),
        )
        numbers = numbers_in_lot(database, keys := lot_key(record))
        lot = Lot.of([*load_records(database, numbers, with_results=False), record])
        check_continuation(lot, record)
        repeats = repeated_file_warnings(database, record, source.sha256, results) if source else []
        given = replace(given, warnings=(*repeats, *given.warnings))
        row = {
            "number": number,
            "judged_at": signature.at,
            **vars(plan.labels),
            **{f"{label}_key": key_of(text) for label, text in vars(plan.labels).items()},
            "plan_id": plan.id,
            "plan_sha256": record.plan_sha256,
            **{own: getattr(given, own) for own in ("tested", "failures", "verdict", "reason")},
            "submission": (submission := row_submission(lot, number)),
            "is_first_verdict": submission != RESUBMISSION and given.verdict != CONTINUE,
            "figures": json.dumps(given.findings.as_json()),
            "warnings": json.dumps(given.warnings),
            "messages": messages_text(verdicts=[given]),
            "results_file": source and source.name,
            "results_sha256": source and chain.keep(database, source.content),
            "results": observations_text(results) if results else None,
            "characteristic": name or None,
        }
        chain.append(database, "verdicts", row | writer)
        index.refresh(database, keys, number)
        logged = _with_advice(database, number)
        return replace(logged, warnings=(*repeats, *logged.warnings))


def _with_advice(database: sqlite3.Connection, number: int) -> LoggedLot:
    """Return a row with all that the log has to say about it."""
    lot = lot_of(database, number, with_results=False)
    record = lot.inspection(number)
    (row,) = logged_rows(database, [lot], {number})
    logged = LogFindings(number, row.submission)
    warnings = [*row.warnings, *lot.cautions(record)]
    if outcomes := [each for each in row.findings.switching if each.switches]:
        series, check = lot_key(record)[:2], key_of(row.characteristic)
        before, after = (index.series_at(database, series, number + step) for step in (0, 1))
        dues = {each.name: after.due(check, each.name, each.allow_reduced) for each in outcomes}
        next_due = strictest({name and f"class {name}": due for name, due in dues.items()})
        by_class = FrozenMap({name: due.inspection for name, due in dues.items()})
        logged = LogFindings(number, row.submission, *next_due, by_class)
        warnings[:0] = before.laxness(check, outcomes)
        if not before.tracks:
            warnings += similar_series(database, row.product, row.supplier)
    return replace(row, findings=replace(row.findings, logged=logged), warnings=tuple(warnings))


def logged_rows(
    database: sqlite3.Connection, lots: Iterable[Lot], wanted: set[int] | None
) -> list[LoggedLot]:
    """Return the lots' rows from `judge`, oldest first, and as the lots stand today."""
    lot_by_row = {
        entry.number: (lot, entry)
        for lot in lots
        for record in lot.inspections
        for entry in (record.entries if record.is_single_check else ())
        if wanted is None or entry.number in wanted
    }
    query = (
        "SELECT number, product, supplier, lot, plan_id, plan_sha256, "
        "coalesce(characteristic, '') AS characteristic "
        f"FROM verdicts WHERE number {chain.AMONG} ORDER BY number"
    )
    found, plans = [], dict[str, str]()
    for row in chain.rows(database, query, {"numbers": json.dumps([*lot_by_row])}):
        lot, entry = lot_by_row[row["number"]]
        given, submission = entry.verdicts[0], row_submission(lot, entry.number)
        if (digest := row.pop("plan_sha256")) not in plans:
            plans[digest] = plan_file(database, digest)
        is_decisive = given.verdict != CONTINUE and not entry.void
        found.append(
            LoggedLot(
                **row,
                **{own: getattr(given, own) for own in ("tested", "failures", "verdict", "reason")},
                judged_at=entry.signed.at,
                submission=submission,
                results_file=entry.file_name,
                results_sha256=entry.file_sha256,
                by=entry.signed.by,
                void=entry.void is not None,
                is_first_verdict=is_decisive and submission != RESUBMISSION,
                findings=given.findings,
                plan_file=plans[digest],
                warnings=tuple(_about_submission(row["lot"], submission)),
            )
        )
    return found


def _about_submission(lot: str, submission: str) -> Iterator[str]:
    if not lot:
        yield "The log cannot tell if this lot was judged before. Name it with `lot`."
    elif submission == RESUBMISSION:
        yield as_typed(
            f"This is a resubmission: lot {lot} was decided before, and the log keeps both "
            "verdicts. Testing a rejected lot again raises the consumer's risk."
        )


def read_log(
    path: PathLike,
    *,
    product: str | None = None,
    supplier: str | None = None,
    lot: str | None = None,
    since: date | str | None = None,
    until: date | str | None = None,
    open: bool = False,
) -> LotLog:
    """Read a lot log, or the part of it that is asked for. The file is never changed.

    Parameters
    ----------
    path : str or path
        The lot log.
    product, supplier, lot : str, optional
        Only the inspections with these names. Letter case and spacing do not count.
    since, until : date or str, optional
        Only the inspections of these days and those between, such as "2026-03-31".
    open : bool, optional
        Only the inspections that wait for results or for a disposition.

    Returns
    -------
    LotLog
        Its `inspections`, their `summary`, the rows that `log_verdict` added as `lots`, and the
        `resumptions`. `write_csv` and `write_pdf` take it, and so does `AQLTest` as a history.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.design(qcplan.AQLTest(0.01), lot_size=1200)
    >>> verdict = qcplan.judge(plan.labelled(product="Nut", supplier="Acme", lot="41"), 0)
    >>> row = qcplan.log_verdict(verdict, "nuts.db")
    >>> qcplan.read_log("nuts.db", supplier="ACME").summary
    LotSummary(lots=1, accepted_first_time=1, undecided=0)
    """
    where, values = LotSearch(product, supplier, lot, since, until, open).condition()
    with transaction(path) as database:
        wanted, numbers = None, None
        if where != "1":
            query = f"SELECT number, inspection FROM lot_index WHERE {where}"
            wanted = {number for both in database.execute(query, values) for number in both}
            numbers = with_their_lots(database, wanted)
        lots = load_lots(database, numbers)
        listed = [
            ListedInspection.of(each, record)
            for each in lots.values()
            for record in each.inspections
            if wanted is None or record.number in wanted
        ]
        rows = wanted and wanted | {
            e.number for i in listed for e in i.record.entries if not i.revision
        }
        series = sorted({key[:2] for key in lots})
        plans = {
            (key_of(i.product), i.revision): i.record.plan_sha256 for i in listed if i.revision
        }
        return LotLog(
            tuple(logged_rows(database, lots.values(), rows)),
            tuple(_resumptions(database, values.get("product"), values.get("supplier"))),
            tuple(sorted(listed, key=lambda each: each.number)),
            tuple(lots.values()),
            tuple(index.series_at(database, key) for key in series),
            {key: plan_file(database, digest) for key, digest in plans.items()},
            tuple(skew_notes(database, listed)),
            chain.head(database),
            tuple(chain.changes(database, numbers)),
        )


def _resumptions(
    database: sqlite3.Connection, product: str | None, supplier: str | None
) -> Iterator[Resumption]:
    query = "SELECT after, resumed_at, product, supplier, signed_by, why FROM resumptions"
    for *row, by, why in database.execute(query):
        if product in (None, key_of(row[2])) and supplier in (None, key_of(row[3])):
            yield replace(Resumption(*row), by=by or "", why=why or "")


def verify_log(path: PathLike, *, head: str | None = None) -> Verification:
    """Check that no row of a lot log was altered or removed since qcplan wrote it.

    Whoever can write the file can also rebuild its chain of hashes. Only `head` shows that.

    Parameters
    ----------
    path : str or path
        The lot log.
    head : str, optional
        The hash that an earlier report prints, or its first 12 characters. The log must still
        hold all that it held then.

    Returns
    -------
    Verification
        `intact` says whether all is well, and `changes` names each row that is not, the earliest
        first. `head` is today's hash over all the `rows`.

    Examples
    --------
    >>> import qcplan
    >>> revision = qcplan.add_product("pump.toml", "checked.db")
    >>> qcplan.verify_log("checked.db").changes
    ()
    """
    with transaction(path) as database:
        return verification(database, head)
