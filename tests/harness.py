"""Run the command line in this process, as a user would type it."""

import contextlib
import io
import json
import os
import shlex
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

from qcplan.cli.main import run

TESTS = Path(__file__).parent
DATA = TESTS / "data"
ROOT = TESTS.parent
BEARINGS = DATA / "bearings.csv"


def posix_only(reason):
    """Mark a test that cannot run on Windows."""
    return pytest.mark.skipif(os.name == "nt", reason=reason)


@cache
def has_pango():
    """Only on Windows may it be missing. Anywhere else, a test that needs it must fail."""
    if os.name == "nt":
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                import weasyprint  # noqa: F401
        except OSError:
            return False
    return True


# conftest.py skips by itself a test that prints in its own process.
needs_pango = pytest.mark.skipif(not has_pango(), reason="needs Pango")


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def text(self):
        """All that was printed, with the line wrapping undone."""
        return " ".join(f"{self.out} {self.err}".split())


def words_of(command):
    """Split a command as a POSIX shell does, but keep the backslashes of a Windows path."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if os.name == "nt":
        words.escape = ""
    return list(words)


def qcplan(command, *more):
    """`command` is split like a shell's; `more` are passed as they are."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = run([*words_of(command), *map(str, more)])
    return Outcome(code, out.getvalue(), err.getvalue())


def _no_constant(name):
    raise AssertionError(f"{name} is not strict JSON")


def as_json(command, *more, code=0):
    outcome = qcplan(command, *more, "--json")
    assert outcome.code == code, outcome.err
    return json.loads(outcome.out, parse_constant=_no_constant)


def refusal(command, *more):
    """The message of a command that must be refused in one or two lines."""
    outcome = qcplan(command, *more)
    assert outcome.code == 2, outcome.text
    assert outcome.out == ""
    assert 1 <= len(outcome.err.splitlines()) <= 2
    return outcome.err
