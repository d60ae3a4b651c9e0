"""Offer only those readings of a doubtful file that were tried, and that read it to the end."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from qcplan.guards.errors import InputError
from qcplan.reading.hints import AmbiguousData

_Read = TypeVar("_Read")
_MOST_TRIES = 40
# Trying a reading reads the whole file again, so a large file gets fewer tries.
_MOST_BYTES_TRIED = 20_000_000


def read_or_advise(
    read: Callable[[Mapping[str, Any]], _Read], options: Mapping[str, Any], size: int
) -> _Read:
    """Return `read(options)`. If that raises a question, keep only its answers that work."""
    try:
        return read(options)
    except AmbiguousData as question:
        tries = iter(range(min(_MOST_TRIES, _MOST_BYTES_TRIED // max(size, 1))))
        problems = [
            _problem(read, options, each.keywords, question, tries) for each in question.readings
        ]
        question.keep([problem is None for problem in problems])
        if problems and not question.readings:
            question.args = (f"{question} Also: {problems[0]}",)
        raise


def _problem(
    read: Callable[[Mapping[str, Any]], object],
    options: Mapping[str, Any],
    keywords: Mapping[str, Any],
    question: AmbiguousData,
    tries: Iterator[int],
) -> str | None:
    """Return why an answer leads nowhere, or None if it reads the file, perhaps after others."""
    if next(tries, None) is None:
        return None
    try:
        read(answered := {**options, **keywords})
    except AmbiguousData as following:
        is_new = following.doubt != question.doubt
        for each in following.readings if is_new else ():
            is_step = not each.keywords.items() <= answered.items()
            if is_step and _problem(read, answered, each.keywords, following, tries) is None:
                return None
        return following.doubt
    except InputError as error:
        return str(error)
    return None
