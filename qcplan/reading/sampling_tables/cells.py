"""What the headings and the cells of a sampling table mean."""

import re
import unicodedata
from decimal import Decimal

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.planning.standards.tables import INSPECTIONS
from qcplan.reading.words.looks import NEUTRAL_SEPARATORS, StoredNumber, is_date
from qcplan.reading.words.messages import quoted

_LOT = r"(?:lot or batch|lot batch|lot|batch)(?: ?sizes?| quantity| qty)?"
_LEAST, _MOST = "(?:min|minimum|from)", "(?:max|maximum|to|up to)"
_NUMBER_OF = "(?: number| no| on)?"
_HEADINGS = {
    "lot_min": rf"(?:{_LOT} ?)?{_LEAST}|{_LEAST} ?{_LOT}",
    "lot_max": rf"(?:{_LOT} ?)?{_MOST}|{_MOST} ?{_LOT}",
    "lot_size": rf"{_LOT}(?: range| aql| n)?|aql {_LOT}",
    "code_letter": r"(?:sample size )?(?:code ?letter|code|letter)",
    "level": r"(?:inspection )?level",
    "inspection": r"inspection|severity",
    "aql": r"aql",
    "n": r"n|n1|samples?(?: ?size)?(?: n)?",
    "accept": rf"c|ac1?|accept(?:ance)?{_NUMBER_OF}(?: c)?",
    "reject": rf"r|re1?|reject(?:ion)?{_NUMBER_OF}",
    "n2": r"n2",
    "accept2": r"c2|ac2|accept2",
    "reject2": r"r2|re2|reject2",
    "k": r"k|k value|acceptability constant(?: k)?",
    "note": r"notes?|remarks?|comments?",
}
_WHOLE = rf"(\d{{1,3}}(?:[.,{NEUTRAL_SEPARATORS}]\d{{3}})+|\d{{1,15}})(?:[.,]00?)?"
_OR_MORE = r"(?:and|or|&) (?:over|above|more|up|greater|larger|higher)|\+"
# Each form of a range, with what to add to each number in it, or None where it has no such end.
_RANGES = (
    (rf"(?:from )?{_WHOLE} ?(?:to|through|thru|[-~\u2010-\u2015\u2212]+|\.\.+) ?{_WHOLE}", 0, 0),
    (rf"(?:over|above|more than|>) ?{_WHOLE} (?:up )?to {_WHOLE}", 1, 0),
    (rf"{_WHOLE} ?(?:{_OR_MORE}|(?:to|-) ?(?:over|\u221e))", 0, None),
    (rf"(?:>=|\u2265|from) ?{_WHOLE}", 0, None),
    (rf"(?:over|above|more than|>) ?{_WHOLE}", 1, None),
    (rf"(?:up to|<=|\u2264) ?{_WHOLE}", None, 0),
    (rf"{_WHOLE} (?:and|or) (?:under|below|less|fewer)", None, 0),
    (rf"(?:under|below|less than|<) ?{_WHOLE}", None, -1),
)
_EXPONENT = re.compile(r"\d(?:\.\d+)?e[-+][01]?\d")
_NO_END = re.compile(rf"|-|over|above|more|up|inf|infinity|\u221e|none|{_OR_MORE}")
_EVERY_UNIT = re.compile(r"\*|all(?: units)?|100 ?%|entire lot|every unit")


def _plain(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell[: limits.LABEL_LENGTH])
    text = " ".join(text.casefold().removeprefix("'").split())
    # A spreadsheet may write 500000 as 5E+05.
    return f"{Decimal(text):f}" if _EXPONENT.fullmatch(text) else text


def column_of(heading: str) -> str | None:
    """Return the field that a heading names, or None if it names none."""
    words = " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]", " ", _plain(heading))))
    return next((name for name, form in _HEADINGS.items() if re.fullmatch(form, words)), None)


def whole(cell: str, least: int = 0, most: int = limits.SAMPLE_SIZE) -> int:
    """Read a count. A mark before three digits parts thousands, since a count has no decimals."""
    match = None if isinstance(cell, StoredNumber) else re.fullmatch(_WHOLE, _plain(cell))
    if not match or not least <= (value := _digits(match[1])) <= most:
        raise InputError(f"{quoted(cell)} is not a whole number from {least} to {most:,}.")
    return value


def _digits(text: str) -> int:
    return int(re.sub(r"\D", "", text))


def lot_range(cell: str) -> tuple[int, int | None] | None:
    """Read lot sizes such as "26 to 150" or "3,201 and over". Return None for other text."""
    text = re.sub(r" ?(?:pcs\.?|units|pieces|parts)$", "", _plain(cell))
    if isinstance(cell, StoredNumber) or (is_date(cell) and text.count("-") != 1):
        return None
    if alone := re.fullmatch(_WHOLE, text):
        return _digits(alone[1]), _digits(alone[1])
    for form, low, high in _RANGES:
        if match := re.fullmatch(form, text):
            ends = [_digits(each) for each in match.groups()]
            return 1 if low is None else ends[0] + low, None if high is None else ends[-1] + high
    return None


def upper_end(cell: str) -> int | None:
    return None if _NO_END.fullmatch(_plain(cell)) else whole(cell, 1, limits.LOT_SIZE)


def sample(cell: str) -> int:
    """Read a sample size. It is 0 where every unit is inspected."""
    if _EVERY_UNIT.fullmatch(_plain(cell)):
        return 0
    try:
        return whole(cell, 1)
    except InputError:
        remedy = "Give a whole number, or 'all' for every unit."
        if re.search(r"[\u2190-\u21ff\u2b05-\u2b07]", cell):
            remedy = "Write the plan that the arrow points to."
        elif re.search(r"\d ?[/(]", cell):
            remedy = "To give acceptance numbers, use one row a plan, with columns n and accept."
        raise InputError(f"{quoted(cell)} is not a sample size. {remedy}") from None


def decimal(cell: str) -> str | None:
    """Return a positive number with a point for its decimal mark, or None for other text."""
    text = _plain(cell).replace(",", ".")
    if not re.fullmatch(r"(?:\d{1,6}(?:\.\d*)?|\.\d+)", text) or not float(text):
        return None
    return f"0{text}" if text.startswith(".") else text.rstrip(".")


def aql(cell: str) -> str | None:
    """Read an AQL such as "1.0", "0,65%" or "AQL 2.5". Return None for other text."""
    return decimal(re.sub(r"^aql ?[=:]? ?| ?%$", "", _plain(cell)))


def inspection(cell: str) -> str:
    word = _plain(cell).removesuffix(" inspection")
    for name in INSPECTIONS:
        if word in (name, name[0]):
            return name
    raise InputError(f"{quoted(cell)} is no inspection. Write normal, tightened or reduced.")
