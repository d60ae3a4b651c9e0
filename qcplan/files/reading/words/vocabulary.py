"""The words that status cells are written in."""

import re
import unicodedata

from qcplan.files.reading.words.cells import DIRECTION_MARKS

UNSTATED, SURVIVED, FAILED, FAILED_BEFORE, FAILED_BETWEEN = range(-1, 4)
"""What a row says of its units. The last two are left and interval censoring."""
LONGEST_NAME = 200
_LONGEST_STATUS = 40


def word_set(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


FAILURE_WORDS = word_set(
    "fail fails failed failure failures dead died death deaths broken broke defective "
    "defectives defect defects faulty fault bad reject rejects rejected nonconforming uncensored "
    "event events"
)
WITHDRAWN = word_set("removed withdrawn pulled aborted")
SURVIVAL_WORDS = WITHDRAWN | word_set(
    "survived survive survivor survivors surviving suspend suspended suspension suspensions susp "
    "censored running alive working intact unfailed runout pass passed passes ok okay good "
    "accept accepted conforming success"
)
_FAILED_CELLS = FAILURE_WORDS | word_set("f nok ng no_go non_conforming test_failed")
_CELLS = {
    FAILED: _FAILED_CELLS | word_set("exact exact_failure"),
    SURVIVED: SURVIVAL_WORDS
    | word_set(
        "s c p go cens censor right right_censored rightcensored r_censored still_running "
        "still_working still_alive still_ok run_out in_service operating functional test_passed "
        "found_ok found_working sus cen noreport"
    ),
    FAILED_BEFORE: word_set(
        "left left_censored leftcensored l_censored found_failed found_dead found_broken "
        "found_cracked failed_before already_failed failed_at_inspection"
    ),
    FAILED_BETWEEN: word_set(
        "interval interval_censored intervalcensored i_censored interval_failure failed_between"
    ),
}
_STATES = {code: state for state, codes in _CELLS.items() for code in codes}
SIDES = word_set("left right interval exact")
"""Statuses that are everyday words too: they also head columns, and name positions."""
YES = word_set("1 yes y true t x * + \u2713 \u2714")
NO = word_set("0 no n false")


def words_in(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])", " ", text[:LONGEST_NAME])
    return re.findall(r"[^\W\d_]+", re.sub(r"\brun[- _]out", "runout", spaced.casefold()))


def code_of(cell: str) -> str:
    """A status cell without the differences that do not matter: case, spaces, "1.0"."""
    plain = unicodedata.normalize("NFKC", cell.strip(DIRECTION_MARKS))
    code = " ".join(plain.casefold().replace("_", " ").split())
    if number := re.fullmatch(r"(\d{1,18})(?:[.,]0*)?", code):
        return str(int(number[1]))
    return re.sub(r"(?<=[a-z])-(?=[a-z])", " ", code).rstrip(".!") or code


def label_key(cell: str) -> str:
    """A serial or a lot's name, the same in any letter case and spacing."""
    return re.sub(f"[ {DIRECTION_MARKS}]", "", code_of(cell.removeprefix("'")))


def state_of(code: str) -> int | None:
    """What a status word means on its own; None for a flag such as 1 or an unknown word."""
    negated = re.fullmatch(r"(?:did not|not|no|non) (\w\w+)", code)
    if code in _STATES or not negated:
        return _STATES.get(code)
    if negated[1] in FAILURE_WORDS:
        return SURVIVED
    # "Not running" and "not accepted" may or may not be failures.
    return FAILED if negated[1] in ("ok", "good", "working", "censored") else None


def is_status_word(cell: str) -> bool:
    return len(cell) < _LONGEST_STATUS and state_of(code_of(cell)) is not None


def mentions_survival(text: str) -> bool:
    words = set(words_in(text))
    negated = {"no", "not"} & words and FAILURE_WORDS & words
    return bool(negated or (SURVIVAL_WORDS - {"good", "ok", "okay"}) & words)


def mentions_failure(text: str) -> bool:
    return not _FAILED_CELLS.isdisjoint(words_in(text))
