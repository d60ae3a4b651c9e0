"""Let a wait end before the time limit of the work around it, so that it can name its cause."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# The rest of the time is for clearing up and answering.
_SHARE_FOR_WAITING = 0.75
_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Declare that the work in this block will be stopped after so many seconds."""
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_to_wait(most: float) -> float:
    """Give `most`, or less if the work would be stopped by then."""
    return max(0.0, min(most, _SHARE_FOR_WAITING * (_deadline.get() - time.monotonic())))
