"""Hold what was read against the text around the table: titles, totals and footnotes."""

import re

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.planning.decision import CONTINUE, REJECT
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns.evidence import CLASS_TERMS, FAILURE_TERMS
from qcplan.reading.results.columns.identity import serials_of
from qcplan.reading.results.columns.remarks import doubt_remark
from qcplan.reading.results.table import Fact, OpenProblem, ResultsTable
from qcplan.reading.results.words.marks import Mark, is_harmless, mark_of, tells_of_trouble
from qcplan.reading.results.words.terms import says_only, terms_of
from qcplan.reading.words.looks import is_number, whole_number
from qcplan.reading.words.messages import quoted
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined

_NAMES_A_UNIT = re.compile(
    r"(?:unit|sample|part|piece|no\.?|#|s/?n) ?\d|\b(?:\d+|one|two) (?:unit|sample|part|piece|pc)",
    re.IGNORECASE,
)
_TELLS_OF_OTHERS = re.compile(r"(?i)\b(?:more|another|others?|also|further|extra)\b")
_BESIDE_A_COUNT = {"number", "count", "total", "found", "unit", "item", "sample", "check"}
_IDLE = _("The units may have run for only a part of the time.")
_PAPERWORK = {"person", "method", "place", "rule", "label", "lot", "limit", "serial", "period"}


def stated_number(table: ResultsTable, *, is_needed: bool = False) -> Fact | None:
    """Return the fact that says how many units were tested, such as "Sample size: 80".

    "Sample: 80" could name the sample, so it counts only where nothing else gives the number.
    """
    for fact in table.facts:
        terms, number = terms_of(fact.key), number_in(fact)
        is_size = "sample" in terms and bool(terms & {"size", "count"})
        is_bare = terms - {"number", "total"} == {"sample"}
        is_bare &= fact.key.endswith("s") or (is_needed and (number or 0) > 2)
        is_named = is_size or is_bare or "tested" in terms or fact.key == "n"
        if is_named and terms <= _BESIDE_A_COUNT | {"size", "tested"} and number is not None:
            return fact
    return None


def number_in(fact: Fact) -> int | None:
    """Return the count in a value such as "80", "80 pcs" or "2 of 80"."""
    match = re.fullmatch(r"(\d{1,9})(?: ?[^\W\d]+\.?| ?(?:/|of) ?\d+)?", fact.value)
    return int(match[1]) if match else whole_number(fact.value)


def check_facts(table: ResultsTable, failed: Array, failures: float, tested: int | None) -> None:
    """Nothing above or under the table may tell of more failures, or more units, than it has."""
    if table.is_part:
        return
    serials = {serial for serial, lost in zip(serials_of(table), failed, strict=True) if lost}
    is_timed = any(need.is_timed for need in table.characteristics.values())
    for fact in table.facts:
        terms, number = terms_of(fact.key), number_in(fact)
        if terms & {"rule", "upper", "limit"} or _is_reject_number(table, fact):
            continue
        if "duty" in terms and is_timed and _is_part_time(fact.value):
            said = _("{key} on {place} is {value}.").format(
                key=quoted(fact.key), place=fact.place, value=quoted(fact.value)
            )
            doubt_remark(table, joined((said, _IDLE)))
        elif "share" in terms:
            if not failures and _is_share_with_failures(fact):
                _contradiction(table, fact, None, (REJECT,))
        elif terms & (FAILURE_TERMS | CLASS_TERMS) and number is not None:
            if number > failures and not terms & {"time", "cause"}:
                _contradiction(table, fact, f"{failures:.0f}", (REJECT,))
        elif says_only(fact.key, {"pass"}, _BESIDE_A_COUNT) and number and tested:
            if number < tested - failures and not fact.key.casefold().endswith("accept"):
                _contradiction(table, fact, f"{tested - failures:.0f}", (REJECT,))
        elif _tells_of_a_failure(fact) and not _is_about_known_failures(fact, failures, serials):
            text = f"{fact.key}: {fact.value}" if fact.key else fact.value
            said = _("A note says {text}, on {place}.")
            if not failures:
                said = _("No failure was read, but a note says {text}, on {place}.")
            doubt_remark(table, said.format(text=quoted(text), place=fact.place))
    stated = stated_number(table)
    if stated and tested is not None and (number_in(stated) or 0) > tested:
        _contradiction(table, stated, str(tested), (REJECT, CONTINUE))


def check_idle_time(table: ResultsTable) -> None:
    """Beside a duty cycle or a downtime, the time given may be longer than the units ran."""
    times = table.all("time")
    is_net = table.hints.time_column is not None or any("run" in terms_of(c.name) for c in times)
    idle = [(c, cell) for c in table.take("duty") for cell in c.distinct if _is_part_time(cell)]
    for column in table.all("requirement") if table.need.is_timed and not is_net else []:
        if column.says({"downtime", "down", "idle"}):
            idle += [(column, cell) for cell in column.distinct if re.search("[1-9]", cell)]
    for column, cell in dict(idle).items():
        said = _("There is {cell} in {column}.").format(cell=quoted(cell), column=column.label)
        table.doubt(column, joined((said, _IDLE)), "If so, give only the time that each ran.")


def _is_part_time(duty: str) -> bool:
    return not re.fullmatch(r"(?i)|100(?:[.,]0+)? ?%?|1(?:[.,]0+)?|continuous", duty)


def _contradiction(
    table: ResultsTable, fact: Fact, found: str | None, harmless_to: tuple[str, ...]
) -> None:
    said = _("{key} on {place} is {value}, but the rows give {found}.")
    if found is None:
        said = _("{key} on {place} is {value}, but the rows give no failure.")
    problem = said.format(
        key=quoted(fact.key), place=fact.place, value=quoted(fact.value), found=found
    )
    error = InputError(f"{problem} Give every unit's result, or correct that figure.")
    table.doubts.append(OpenProblem(error, harmless_to, problem))


def _is_reject_number(table: ResultsTable, fact: Fact) -> bool:
    """Say whether a fact is the "Reject: 3" that stands beside "Accept: 2"."""
    accepted = [number_in(one) for one in table.facts if one.key.casefold().endswith("accept")]
    return (number := number_in(fact)) is not None and number - 1 in accepted


def _is_share_with_failures(fact: Fact) -> bool:
    match, terms = re.fullmatch(r"(\d+(?:[.,]\d+)?) ?%?", fact.value), terms_of(fact.key)
    share = float(match[1].replace(",", ".")) if match else None
    if terms & {"fail", "defect"}:
        return bool(share)
    return share not in (None, 1, 100) and ("pass" in terms or "yield" in fact.key.casefold())


def _tells_of_a_failure(fact: Fact) -> bool:
    terms, text = terms_of(fact.key), fact.value
    # A legend, such as "NG = fail", explains a mark.
    is_mark = mark_of(fact.key) is not None or len(fact.key) == 1
    is_legend = "=" in text or (is_mark and not re.search(r"\d|\b(?:one|two)\b", text))
    if text == "F" and not fact.is_title and "person" not in terms:
        return True
    if is_legend or not text.strip("_. ") or is_number(text):
        return False
    if mark_of(text) is Mark.FAILED:
        return "person" not in terms and (bool(fact.key) or not fact.is_title)
    is_verdict = says_only(fact.key, {"verdict"}, {"lot", "check"}) or "statistic" in terms
    is_remark = terms & {"remark", "defect", "fail", "cause"} and not terms & _PAPERWORK
    if is_verdict or is_remark:
        return not (is_harmless(text) or mark_of(text) is Mark.PASSED) or (
            "fail" in terms and bool(re.search("[1-9]", text))
        )
    if terms & (_PAPERWORK | {"item", "check", "name"}) or "rule" in terms_of(text):
        return False
    # A title such as "Crack test" names no failure, unless it also names or counts units.
    names_a_unit = _NAMES_A_UNIT.search(f"{fact.key} {text}") is not None
    if fact.is_title and not fact.key:
        return names_a_unit and tells_of_trouble(text)
    return tells_of_trouble(text) or (names_a_unit and not fact.is_title and not is_harmless(text))


def _is_about_known_failures(fact: Fact, failures: float, serials: set[str]) -> bool:
    """Say whether a note only describes the failures that the rows already give."""
    named = set(re.findall(r"[\w-]*\d[\w-]*", f"{fact.key} {fact.value}"))
    is_of_others = _TELLS_OF_OTHERS.search(fact.value) or (named and named.isdisjoint(serials))
    is_own_row = not fact.key and len(fact.value) == 1
    return bool(failures) and not is_of_others and not is_own_row


def check_totals(table: ResultsTable, column: Column, amounts: Array) -> None:
    """A total that the rows do not give shows that some are missing, or are there twice."""
    totals = [
        f for f in table.stated({"total"}, {"found", "fail", "defect"}) if f.column == column.number
    ]
    stated = [number for fact in totals if (number := whole_number(fact.value)) is not None]
    found = float(np.nansum(amounts))
    if stated and found not in (max(stated), sum(stated)):
        raise InputError(
            f"The total of {column.label} on {totals[-1].place} is {stated[-1]}, but its rows add "
            f"up to {found:.0f}. Correct them, or delete that row."
        )
