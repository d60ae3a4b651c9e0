"""What makes a certificate an audit record: its trace to the results, and its safe keeping."""

import hashlib
import re
from itertools import count
from pathlib import Path, PureWindowsPath
from urllib.parse import quote, unquote

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.inspection.products.verdict import LotVerdict
from qcplan.planning.decision import CONTINUE, FailedUnit
from qcplan.planning.judge import Judgement
from qcplan.reporting.pages import Attachment
from qcplan.reporting.text.table import Table
from qcplan.storage.output import File, as_path, write_whole
from qcplan.storage.pdf_file import is_pdf, pdf_contents
from qcplan.wording.names import same_name
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import grouped, number

_MARK = re.compile(r"qcplan-certificate/([^/\s]*)/([^/\s]*)/([^/\s]*)/(\w+)")
# Certificates written before they had a mark are known by their title.
_TITLE = re.compile(r"(^|<title>)Lot certificate, plan ")
_UNDECIDED = "undecided"


def failed_units(result: Judgement) -> Table | None:
    if not (units := result.failed_units):
        return None
    unit = result.plan.requirement.unit
    columns = {_("Serial no."): [each.serial or _("not given") for each in units]}
    title = _("Units that failed")
    if result.plan.limits:
        title = _("Set these units aside: they are out of specification")
        heading = _("Reading ({unit})").format(unit=unit) if unit else _("Reading")
        columns = {
            _("Unit"): columns[_("Serial no.")],
            heading: [number(each.value, 12) for each in units],
        }
    if any(each.between for each in units):
        heading = _("Failed at ({unit})").format(unit=unit) if unit else _("Failed at")
        columns[heading] = [_when(each) for each in units]
    if any(each.count > 1 for each in units):
        columns[_("Units")] = [grouped(each.count) for each in units]
    rows = list(zip(*columns.values(), strict=True))
    rest = len(rows) - limits.FAILED_UNITS_LISTED
    note = _("The results file has the other {rest:,}.").format(rest=rest) if rest > 0 else ""
    return Table(title, list(columns), rows[: limits.FAILED_UNITS_LISTED], note, 1)


def _when(unit: FailedUnit) -> str:
    start, end = (number(time, 12) for time in unit.between or (None, None))
    return end if start == end else _("{lower} to {upper}").format(lower=start, upper=end)


def attached_results(result: Judgement | LotVerdict) -> list[Attachment]:
    if (source := result.results_file) is None:
        return []
    name = PureWindowsPath(source.name).name.encode(errors="replace").decode()
    name = name if name.casefold() not in ("", "-", "plan.json") else "results"
    return [Attachment(name, source.content, "The results that were judged")]


def mark(result: object, *more: str) -> str:
    """Hidden in a certificate, to tell which lot and verdict it is for."""
    if not isinstance(result, Judgement | LotVerdict):
        return ""
    plan, source = result.plan, result.results_file
    parts = result.characteristics if isinstance(result, LotVerdict) else ()
    reasons = (*(each.reason for each in parts), *more)
    stated = repr((plan.id, result.reason, source and source.sha256, *reasons))
    digest = (
        _UNDECIDED if result.verdict == CONTINUE else hashlib.sha256(stated.encode()).hexdigest()
    )
    labels = (plan.labels.product, plan.labels.supplier, plan.labels.lot)
    names = (quote(text, safe="", errors="replace") for text in labels)
    return "/".join(["qcplan-certificate", *names, digest])


def check_replaceable(path: File, new_mark: str) -> bytes | None:
    """Refuse to write over another lot's certificate, or over a file that might be one.

    Gives the content of an earlier certificate that should be kept aside.
    """
    content = b""
    try:
        if not hasattr(path, "write") and as_path(path).is_file():
            content = as_path(path).read_bytes()
    except OSError as error:
        raise _might_be_a_certificate(path, f"cannot be read ({error.strerror})") from error
    if is_pdf(content):
        about = pdf_contents(content)
        if about.is_protected or not about.is_readable:
            state = "protected" if about.is_protected else "damaged"
            raise _might_be_a_certificate(path, f"is a {state} PDF")
        text = f"{about.title}\n{about.keywords}"
    else:
        text = content.decode(errors="replace")
    if not (marks := _MARK.findall(text)):
        return content if _TITLE.search(text) else None
    *old, old_digest = map(unquote, marks[-1])
    *new, new_digest = map(unquote, next(iter(_MARK.findall(new_mark)), ("",) * 4))
    is_same_lot = all(map(same_name, old, new))
    if old[-1] and not is_same_lot:
        raise InputError(f"{path} is the certificate of lot {old[-1]}. Choose another name.")
    is_same_verdict = old[-1] and old_digest == new_digest
    return None if old_digest == _UNDECIDED or is_same_verdict else content


def _might_be_a_certificate(path: File, fault: str) -> InputError:
    return InputError(
        f"{path} {fault}. It may be a certificate, so it was left as it is. Choose another name, "
        "or move that file away."
    )


def write_keeping_certificate(path: File, content: bytes, new_mark: str) -> tuple[str, ...]:
    """Write a report. Gives a warning if an earlier certificate had to be put aside."""
    warnings: tuple[str, ...] = ()
    if (earlier := check_replaceable(path, new_mark)) not in (None, content):
        write_whole(kept := _free_name(as_path(path)), earlier or b"")
        warnings = (f"{path} held an earlier certificate, which is now {kept}.",)
    write_whole(path, content)
    return warnings


def _free_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-earlier-{n}") for n in count(1))
    return next(name for name in names if not name.exists())
