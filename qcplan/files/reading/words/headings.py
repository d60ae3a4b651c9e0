"""What a heading says that its column holds."""

import re
from enum import Enum, auto
from functools import lru_cache

from qcplan.files.reading.words.vocabulary import FAILURE_WORDS, SURVIVAL_WORDS, word_set, words_in
from qcplan.lifetimes.units import bracketed, canonical_unit

FINDINGS = word_set("cracked leaking leaked")
"""Failures that only an inspection shows."""
_FAILURES = FAILURE_WORDS | FINDINGS
_VERDICTS = _FAILURES | SURVIVAL_WORDS
_TIME = word_set(
    "time times life lives lifetime lifetimes ttf tbf age duration elapsed runtime uptime usage "
    "mileage odometer distance lifespan futime lebensdauer laufzeit zeit durée temps tiempo"
)
# These name a column of calendar dates or of extremes as often as a unit of life.
_WEAK_UNITS = word_set("year month week day min second operation mo mi rev ans")
BOUNDS = word_set("from lower low left last previous prior l lb xl")
"""They start an inspection interval, where "start" could also be an entry age."""
_START = BOUNDS | word_set("start begin tstart initial")
_END = word_set("end upper high right stop tstop exit next current this u r ub xr")
INSPECTION = word_set("inspection inspected seen check checked readout found")
ENTRY = word_set("entry enter entered ageentry trunc truncation truncated tl enrolment enrollment")
_STATUS = word_set(
    "status state result results outcome verdict censor cens censoring code flag indicator "
    "delta zustand ergebnis état etat statut estado الحالة"
)
_MODE = word_set("mode cause reason mechanism")
TOTALS = word_set("tested inspected examined risk checked sampled size")
COUNTS = TOTALS - {"size"} | word_set(
    "count counts qty quantity freq frequency pcs pieces returns claims anzahl menge stück "
    "cantidad quantité العدد"
)
WEIGHTS = word_set("weight weights wt case_weight")
_NUMBER = word_set("n number num no nr units items")
STRESSES = word_set(
    "temp temperature celsius kelvin deg degc degrees voltage volt volts kv load stress pstress "
    "strain pressure humidity rh speed rpm current amps torque force mpa psi ksi"
)
_SERIALS = word_set("serial serials serialno serialnumber ser sn uid barcode seriennummer")
_MEASURES = STRESSES | _SERIALS
_MEASURES |= word_set("id index idx unnamed date timestamp rate per hz cost price")
_UNITS = word_set("unit dut uut specimen")
_THINGS = word_set("item part sample device board piece")
_LOTS = word_set(
    "lot lots sublot batch batches lote los charge lotno lotid lotnumber batchno batchid "
    "batchnumber chargennummer losnummer"
)
PLACES = word_set(
    "rig tester group stage station fixture bench chamber oven position slot channel line machine "
    "shift operator inspector supplier vendor product model site test run plant gauge subset"
)
REMARKS = word_set("note notes comment comments remark remarks description name")
_LABELS = _UNITS | _THINGS | _LOTS | PLACES | REMARKS | {"row", "obs"}
SURE_SERIAL = 3
_NUMBERING = word_set("no nr num number id code ref name")
_NEUTRAL = word_set(
    "is was has did not non still right unit part item sample test flag indicator status observed "
    "occurred y yes true false before within by at after during in of the total found new"
)
_COUNTED = word_set(
    "of in at on the total unit parts samples sample specimens group test size returned"
)


class Topic(Enum):
    TIME = auto()
    STATUS = auto()
    MODE = auto()
    COUNT = auto()
    NUMBER = auto()
    """Either a count or a serial number."""
    OTHER = auto()
    UNKNOWN = auto()


def says(header: str, words: frozenset[str] | set[str]) -> bool:
    return not words.isdisjoint(words_in(header))


@lru_cache(maxsize=4096)
def topic_of(header: str) -> Topic:
    ordered = words_in(header)
    words = set(ordered)
    verdict = bool(words & _VERDICTS)
    if names_lot(header):
        return Topic.OTHER
    if words & INSPECTION and words & (BOUNDS | _END | {"first"}) and "date" not in words:
        return Topic.TIME if _names_time(header, words) else Topic.UNKNOWN
    if words & _MEASURES or re.search(r"\w/(?:h|s|min|day)\b|^s/n$|°", header.casefold()):
        # "Usage at return date" and "Hours at 85 °C" are lives.
        before_at = ordered[: ordered.index("at")] if "at" in words else []
        if words & _STATUS - {"code"}:
            return Topic.STATUS
        return Topic.TIME if _names_time("", set(before_at)) else Topic.OTHER
    if _names_time(header, words) or (verdict and ordered[-1] in ("at", "after")):
        return Topic.TIME
    if "last" in words and words & {"ok", "good", "working"}:
        return Topic.UNKNOWN  # The start of an interval.
    if words & _MODE or (words & FAILURE_WORDS and words & {"type", "description", "code"}):
        return Topic.MODE
    if words & {"code", "flag"} and words & _LABELS:
        return Topic.OTHER
    if verdict or words & _STATUS or words in ({"f", "s"}, {"p", "f"}, {"f", "or", "s"}):
        return Topic.COUNT if ordered[:3] == ["number", "in", "state"] else Topic.STATUS
    if words & COUNTS or ordered[-2:] in (["sample", "size"], ["group", "size"]):
        return Topic.COUNT if words <= COUNTS | _NUMBER | _COUNTED else Topic.UNKNOWN
    if words & {"of", "in"} and words <= _NUMBER | _COUNTED:
        return Topic.COUNT
    if words and words <= _NUMBER:
        return Topic.NUMBER
    is_label = words & _LABELS and words <= _LABELS | _NUMBER | {"size", "type"}
    return Topic.OTHER if is_label or header == "#" else Topic.UNKNOWN


def yes_means_failed(header: str) -> bool | None:
    """True under "Failed", False under "Censored", None under "Status" or "Pass/Fail"."""
    failed, survived = says(header, _FAILURES), says(header, SURVIVAL_WORDS)
    unbracketed = words_in(re.split(r"[(\[]", header)[0])
    # Any other word may turn the meaning, as in "Failure free" and "Left censored".
    others = set(unbracketed) - _VERDICTS - _NEUTRAL - COUNTS - _NUMBER - _TIME - INSPECTION
    if failed == survived or not all(map(canonical_unit, others)):
        return None
    return failed != bool({"not", "no", "non"} & set(unbracketed[:-1]) and not is_tally(header))


def tells_failure(text: str) -> bool:
    """True for "cracked housing", which is more likely a result than a heading."""
    is_heading = says(text, _STATUS | SURVIVAL_WORDS) or yes_means_failed(text) is not None
    return says(text, _FAILURES) and topic_of(text) is Topic.STATUS and not is_heading


def is_tally(header: str) -> bool:
    """Whether a header such as "Failures" or "Number failed" speaks of several units."""
    words = words_in(header)
    plural = any(word in _VERDICTS and word.endswith("s") for word in words)
    counting = says(header, COUNTS | {"number", "num", "units", "of"}) or words[:1] == ["n"]
    abbreviated = header.casefold().startswith(("no.", "#"))
    return (plural and not says(header, {"pass", "success"})) or counting or abbreviated


def mentions_count(header: str) -> bool:
    """ "Last inspected" is a time, though "Inspected" is a count."""
    counts = says(header, COUNTS) or re.search(r"(?i)\b(?:number|no\.?) of\b", header)
    return bool(counts) and topic_of(header) is not Topic.TIME and not interval_side(header)


def interval_side(header: str) -> str | None:
    """ "start" or "end" for a header that could bound a span of time."""
    if says(header, _START):
        return "start"
    words = words_in(header)
    is_end = words[:1] == ["to"] or words[:2] in (["first", "seen"], ["first", "found"])
    return "end" if is_end or says(header, _END) else None


def is_plain_label(header: str) -> bool:
    """Whether every word is one that heads a column, as in "Serial no" but not "Unit A"."""
    words = set(words_in(header))
    known = words <= _MEASURES | _LABELS | _NUMBER
    return bool(words) and known and not any(map(str.isdecimal, header))


def names_lot(header: str) -> bool:
    """True for "Batch no" and "Wafer lot", but not for "Lot size" or "Position in lot"."""
    words = [word for word in words_in(header) if word not in _NUMBERING]
    if not words or {"in", "of", "per", "from"} & set(words):
        return False
    return words[-1] in _LOTS and (len(words) == 1 or words[-1] not in ("charge", "los"))


def serial_rank(header: str) -> int:
    """How surely it names units: 3 for "Serial", 2 for "Unit", 1 for "Sample" or "ID", else 0."""
    words = set(words_in(header))
    if words & (PLACES - {"test", "product"} | _LOTS):
        return 0
    if words & _SERIALS or words - _NUMBERING == {"s", "n"}:
        return SURE_SERIAL
    noun = words - _NUMBERING - {"test"}
    if noun and noun <= _UNITS:
        return 2
    is_part_number = "part" in words and not words <= {"part", "id"}
    return int(("id" in words or bool(noun and noun <= _THINGS)) and not is_part_number)


def _names_time(header: str, words: set[str]) -> bool:
    spelt_out = [word for word in words - _WEAK_UNITS if len(word) > 1]
    return bool(words & _TIME) or any(map(canonical_unit, [*bracketed(header), *spelt_out]))
