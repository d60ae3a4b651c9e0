"""Keep what other people's code prints out of standard output."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, TextIO, cast

# Two threads that each swapped sys.stdout could put back each other's stream.
_SWAPPING = threading.RLock()


class _ByThread:
    def __init__(self, own: TextIO, others: TextIO) -> None:
        self.own, self.others = own, others
        self.thread = threading.get_ident()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.own if threading.get_ident() == self.thread else self.others, name)


@contextmanager
def printing_to(stream: TextIO) -> Iterator[None]:
    """Send this thread's standard output to `stream`. Other threads print as before."""
    with _SWAPPING, redirect_stdout(cast(TextIO, _ByThread(stream, sys.stdout))):
        yield
