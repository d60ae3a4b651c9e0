"""Switching between normal, tightened and reduced inspection, from a lot log."""

from dataclasses import replace

from qcplan.guards.errors import InputError
from qcplan.planning.findings import LogFindings
from qcplan.planning.judge import Judgement
from qcplan.planning.standards.history import Due, Tracks, strictest
from qcplan.planning.standards.switching import DISCONTINUED, is_laxer
from qcplan.storage.lot_log import LoggedLot, LotLog, log_resumption, read_log
from qcplan.storage.output import PathLike, as_path
from qcplan.values.frozen import FrozenMap


def resume(path: PathLike, product: str | None, supplier: str | None) -> None:
    """Restart a discontinued series on tightened inspection, and record that in the log."""
    series = _series(read_log(path, product=product, supplier=supplier), product, supplier)
    if not Tracks(series).stopped:
        raise InputError(
            "Inspection of this product from this supplier is not discontinued, so there is "
            "nothing to `resume`. Check `product` and `supplier`."
        )
    log_resumption(path, series.lots[-1].product, series.lots[-1].supplier)


def history(path: PathLike, product: str | None, supplier: str | None) -> LotLog:
    """The lots of one product and supplier. A log that is not there yet has none."""
    if not as_path(path).exists():
        return _series(LotLog(), product, supplier)
    return _series(read_log(path, product=product, supplier=supplier), product, supplier)


def _series(log: LotLog, product: str | None, supplier: str | None) -> LotLog:
    """A name may be left out only if the lots were logged without it."""
    for name, text in (("product", product), ("supplier", supplier)):
        if not text and (not log.lots or any(getattr(row, name) for row in log.lots)):
            raise InputError(f"Give `{name}` too: switching follows one product from one supplier.")
    return log


def stricter_due(result: Judgement, path: PathLike) -> Due | None:
    """Return the inspection that is due, if this verdict's plan is laxer. Nothing is logged."""
    if not (classes := result.findings.switching):
        return None
    labels = result.plan.labels
    tracks = Tracks(read_log(path, product=labels.product, supplier=labels.supplier))
    dues = ((each, tracks.due(each.name, each.allow_reduced)) for each in classes)
    missed = {each.name: due for each, due in dues if is_laxer(each.inspection, due.inspection)}
    return strictest(missed) if missed else None


def with_switching(result: Judgement, path: PathLike, row: LoggedLot) -> Judgement:
    """Add the next lot's inspection to a verdict that was logged as `row`."""
    if not (classes := result.findings.switching):
        return result
    series = read_log(path, product=row.product, supplier=row.supplier)
    before, after = Tracks(series, row.number), Tracks(series, row.number + 1)
    warnings, dues = [], dict[str, Due]()
    for each in classes:
        name, used, allowed = each.name, each.inspection, each.allow_reduced
        due, dues[name] = before.due(name, allowed), after.due(name, allowed)
        if is_laxer(used, due.inspection):
            was = "was discontinued" if due.inspection == DISCONTINUED else "was due"
            called = (
                "inspection" if due.inspection == DISCONTINUED else f"{due.inspection} inspection"
            )
            warnings.append(
                f"{f'Class {name} of this' if name else 'This'} lot had {used} inspection, but "
                f"{called} {was}: {due.reason}. Take each lot's plan from the lot log, with `log`."
            )
    by_class = FrozenMap({name: due.inspection for name, due in dues.items()})
    logged = LogFindings(row.number, row.submission, *strictest(dues), by_class)
    findings = replace(result.findings, logged=logged)
    return replace(result, warnings=(*warnings, *result.warnings), findings=findings)
