"""Take a single check's inspection from a lot log, and restart a discontinued series."""

import sqlite3

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.switching import CheckHistory, Series, strictest
from qcplan.planning.judge import Judgement
from qcplan.planning.standards.switching import Due, is_laxer
from qcplan.storage.log import chain, index
from qcplan.storage.log.loading import key_of
from qcplan.storage.log.search import LotSearch, similar_series
from qcplan.storage.log.signing import By, last_number, now, person
from qcplan.storage.log_database import transaction
from qcplan.storage.output import PathLike, as_path


def resume(
    path: PathLike, product: str | None, supplier: str | None, *, by: By = None, why: str = ""
) -> None:
    """Restart a discontinued series on tightened inspection, and record that in the log.

    Parameters
    ----------
    path : str or path
        The lot log.
    product, supplier : str
        The series. A name may be None only if its lots were logged without it.
    by : str, optional
        Who restarts it. The default is the login name.
    why : str, optional
        What the supplier has corrected.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.design(qcplan.AQLTest(0.01), lot_size=1200)
    >>> for lot in "1234567":
    ...     labelled = plan.labelled(product="Bolt", supplier="Acme", lot=lot)
    ...     row = qcplan.log_verdict(qcplan.judge(labelled, 9), "stopped.db")
    >>> qcplan.resume("stopped.db", "Bolt", "Acme", why="The die was replaced.")
    >>> qcplan.inspections_due(qcplan.read_log("stopped.db"))[0].inspection
    'tightened'
    """
    writer, why = person(by), checks.remark(why, "`why`")
    with transaction(path, adding="The restart was NOT logged.", may_create=False) as database:
        if not (series := _series(database, product, supplier)).stopped:
            raise InputError(
                "This product from this supplier is not discontinued, so there is nothing to "
                "`resume`. Check `product` and `supplier`."
            )
        key = key_of(series.product), key_of(series.supplier)
        row = {"after": last_number(database), "resumed_at": now(), "why": why}
        row |= {"product": series.product, "supplier": series.supplier}
        row |= {"product_key": key[0], "supplier_key": key[1]}
        row |= {"signed_by": writer.name, "verified": writer.verified}
        chain.append(database, "resumptions", row)
        index.note_series(database, key)


def history(
    log: PathLike | CheckHistory, product: str | None, supplier: str | None
) -> CheckHistory:
    """Return the history of one product and supplier. A log that is not there yet has none."""
    if isinstance(log, CheckHistory):
        return log
    if not as_path(log).exists():
        for name in (name for name, text in _named(product, supplier) if not text):
            raise _unnamed(name)
        return CheckHistory(Series())
    with transaction(log, only=(product, supplier)) as database:
        return CheckHistory(_series(database, product, supplier))


def history_cautions(log: object, product: str | None, supplier: str | None) -> tuple[str, ...]:
    """Warn if a plan that was asked to follow a log has no history to follow."""
    if isinstance(log, CheckHistory):
        return ()
    if not (path := as_path(log)).exists():
        return (f"There was no lot log {log} when this plan was designed for a first lot.",)
    with transaction(path, only=(product, supplier)) as database:
        if _series(database, product, supplier).tracks:
            return ()
    with transaction(path) as database:
        return tuple(similar_series(database, product or "", supplier or ""))


def _named(product: str | None, supplier: str | None) -> list[tuple[str, str | None]]:
    return [("product", product), ("supplier", supplier)]


def _unnamed(name: str) -> InputError:
    return InputError(f"Give `{name}` too: switching follows one product from one supplier.")


def _series(database: sqlite3.Connection, product: str | None, supplier: str | None) -> Series:
    """A name may be left out only if the lots were logged without it."""
    where, values = LotSearch(product, supplier).condition()
    for name in (name for name, text in _named(product, supplier) if not text):
        query = f"SELECT max({name}_key) FROM lot_index WHERE {where}"
        if database.execute(query, values).fetchone()[0] != "":
            raise _unnamed(name)
    return index.series_at(database, (values.get("product", ""), values.get("supplier", "")))


def stricter_due(result: Judgement, path: PathLike) -> Due | None:
    """Return the inspection that is due, if this verdict's plan is laxer. Nothing is logged."""
    if not (classes := [each for each in result.findings.switching if each.switches]):
        return None
    names = result.plan.labels.product, result.plan.labels.supplier
    with transaction(path, only=names) as database:
        series = index.series_at(database, (key_of(names[0]), key_of(names[1])))
    dues = ((each, series.due("", each.name, each.allow_reduced)) for each in classes)
    missed = {
        each.name and f"class {each.name}": due
        for each, due in dues
        if is_laxer(each.inspection, due.inspection)
    }
    return strictest(missed) if missed else None
