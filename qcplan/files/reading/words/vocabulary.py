"""The words that headers and status cells are written in."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

from qcplan.files.reading.words.cells import DIRECTION_MARKS
from qcplan.files.reading.words.units import canonical_unit


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


_FAILED = _words(
    "fail fails failed failure failures dead died death deaths broken broke defective defectives "
    "defect defects faulty fault bad reject rejects rejected nonconforming uncensored event events"
)
WITHDRAWN = _words("removed withdrawn pulled aborted")
_SURVIVED = WITHDRAWN | _words(
    "survived survive survivor survivors surviving suspended suspension suspensions susp "
    "censored running alive working intact unfailed runout pass passed passes ok okay good "
    "accept accepted conforming success"
)
_FAILED_CELLS = _FAILED | _words("f nok ng no_go non_conforming test_failed")
_SURVIVED_CELLS = _SURVIVED | _words(
    "s c p go cens censor right_censored still_running still_working still_alive still_ok "
    "run_out in_service operating functional test_passed"
)
YES = _words("1 yes y true t x * + \u2713 \u2714")
NO = _words("0 no n false")
_TOTALS = _words("tested inspected risk checked sampled")

_TIME = _words(
    "time times life lives lifetime lifetimes ttf tbf age duration elapsed runtime uptime "
    "mileage odometer distance lifespan lebensdauer laufzeit zeit durée temps tiempo"
)
# These name a column of calendar dates or of extremes as often as a unit of life.
_WEAK_UNITS = _words("year month week day min second operation mo mi rev ans")
_START = _words("start from lower left begin last")
_END = _words("end to upper right stop")
_STATUS = _words(
    "status state result results outcome verdict censor cens censoring code flag indicator "
    "delta zustand ergebnis état etat statut estado الحالة"
)
_MODE = _words("mode cause reason mechanism")
_COUNT = _TOTALS | _words(
    "count counts qty quantity freq frequency pcs pieces anzahl menge stück cantidad quantité العدد"
)
_NUMBER = _words("n number num no nr units items")
_MEASURES = _words(
    "id serial sn index idx unnamed date timestamp temp temperature voltage volts load stress "
    "pressure humidity speed rpm current torque force rate per hz cost price"
)
_LABELS = _words(
    "unit item part specimen sample device dut row obs rig lot batch tester group stage station "
    "fixture bench chamber oven position slot channel line machine shift operator inspector "
    "supplier vendor product model name site test run note notes comment comments remark "
    "remarks description"
)
_NEUTRAL = _words(
    "is was has did not non still right unit part item sample test flag indicator status observed "
    "occurred y yes true false before within by at after during in of the total"
)
_COUNTED = _words("of in at on the total unit parts samples sample specimens group test")


class Topic(Enum):
    TIME = auto()
    STATUS = auto()
    MODE = auto()
    COUNT = auto()
    NUMBER = auto()
    """Either a count or a serial number."""
    OTHER = auto()
    UNKNOWN = auto()


def words_in(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text[:200])
    return re.findall(r"[^\W\d_]+", re.sub(r"\brun[- _]out", "runout", spaced.casefold()))


def code_of(cell: str) -> str:
    """A status cell without the differences that do not matter: case, spaces, "1.0"."""
    plain = unicodedata.normalize("NFKC", cell.strip(DIRECTION_MARKS))
    code = " ".join(plain.casefold().replace("_", " ").split())
    if number := re.fullmatch(r"(\d{1,18})(?:[.,]0+)?", code):
        return str(int(number[1]))
    return re.sub(r"(?<=[a-z])-(?=[a-z])", " ", code).rstrip(".!") or code


def says_failed(code: str) -> bool | None:
    """What a status word means on its own; None for a flag such as 1 or an unknown word."""
    if code in _FAILED_CELLS or code in _SURVIVED_CELLS:
        return code in _FAILED_CELLS
    negated = re.fullmatch(r"(?:did not|not|no|non) (\w\w+)", code)
    if negated and negated[1] in _FAILED:
        return False
    # "Not running" and "not accepted" may or may not be failures.
    return True if negated and negated[1] in ("ok", "good", "working", "censored") else None


def is_status_word(cell: str) -> bool:
    return len(cell) < 40 and says_failed(code_of(cell)) is not None


def mentions_survival(text: str) -> bool:
    words = words_in(text)
    negated = {"no", "not"} & set(words) and _FAILED & set(words)
    return bool(negated or (_SURVIVED - {"good", "ok", "okay"}) & set(words))


def mentions_failure(text: str) -> bool:
    return not _FAILED_CELLS.isdisjoint(words_in(text))


def yes_means_failed(header: str) -> bool | None:
    """True under "Failed", False under "Censored", None under "Status" or "Pass/Fail"."""
    words = set(words_in(header))
    failed, survived = bool(words & _FAILED), bool(words & _SURVIVED)
    unbracketed = words_in(re.split(r"[(\[]", header)[0])
    # Any other word may turn the meaning, as in "Failure free" and "Left censored".
    others = set(unbracketed) - _FAILED - _SURVIVED - _NEUTRAL - _COUNT - _NUMBER - _TIME
    if failed == survived or not all(map(canonical_unit, others)):
        return None
    return failed != bool({"not", "no", "non"} & set(unbracketed[:-1]) and not is_tally(header))


def is_tally(header: str) -> bool:
    """Whether a header such as "Failures" or "Number failed" speaks of several units."""
    words = words_in(header)
    plural = any(word in _FAILED | _SURVIVED and word.endswith("s") for word in words)
    counting = set(words) & (_COUNT | {"number", "num", "units", "of"}) or words[:1] == ["n"]
    abbreviated = header.casefold().startswith(("no.", "#"))
    return bool((plural and not {"pass", "success"} & set(words)) or counting or abbreviated)


def interval_side(header: str) -> str | None:
    """ "start" or "end" for a header that could bound an inspection interval."""
    words = words_in(header)
    if set(words) & _MEASURES:
        return None
    if set(words) & _START:
        return "start"
    return "end" if set(words) & (_END - {"to"}) or words[:1] == ["to"] else None


def is_plain_label(header: str) -> bool:
    """Whether every word is one that heads a column, as in "Serial no" but not "Unit A"."""
    words = set(words_in(header))
    known = words <= _MEASURES | _LABELS | _NUMBER
    return bool(words) and known and not any(map(str.isdecimal, header))


@lru_cache(maxsize=4096)
def topic_of(header: str) -> Topic:
    """What a header says that its column holds."""
    ordered = words_in(header)
    words = set(ordered)
    verdict = bool(words & (_FAILED | _SURVIVED))
    if words & _MEASURES or re.search(r"\w/(?:h|s|min|day)\b|^s/n$", header.casefold()):
        return Topic.STATUS if words & _STATUS else Topic.OTHER
    if _names_time(header, words) or (verdict and ordered[-1] in ("at", "after")):
        return Topic.TIME
    if "last" in words and words & {"inspected", "inspection", "ok", "good", "working"}:
        return Topic.UNKNOWN  # The start of an interval.
    if words & _MODE or (words & _FAILED and words & {"type", "description", "code"}):
        return Topic.MODE
    if words & {"code", "flag"} and words & _LABELS:
        return Topic.OTHER
    if verdict or words & _STATUS or words in ({"f", "s"}, {"p", "f"}, {"f", "or", "s"}):
        return Topic.COUNT if ordered[:3] == ["number", "in", "state"] else Topic.STATUS
    if words & _COUNT or ordered[-2:] in (["sample", "size"], ["group", "size"]):
        return Topic.COUNT if words <= _COUNT | _NUMBER | _COUNTED | {"size"} else Topic.UNKNOWN
    if words & {"of", "in"} and words <= _NUMBER | _COUNTED:
        return Topic.COUNT
    if words and words <= _NUMBER:
        return Topic.NUMBER
    is_label = words & _LABELS and words <= _LABELS | _NUMBER | {"size", "type"}
    return Topic.OTHER if is_label or header == "#" else Topic.UNKNOWN


def says_count(header: str) -> bool:
    words = set(words_in(header))
    return bool(words & _COUNT) or {"number", "of"} <= words


def counts_all_tested(header: str) -> bool:
    """Whether a count column has a row's failures and survivors together."""
    return bool((_TOTALS | {"size"}) & set(words_in(header)))


def _names_time(header: str, words: set[str]) -> bool:
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", header[:200])
    spelt_out = [word for word in words - _WEAK_UNITS if len(word) > 1]
    return bool(words & _TIME) or any(map(canonical_unit, [*bracketed, *spelt_out]))
