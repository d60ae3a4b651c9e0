"""The word lists are data, so no type checker sees a name that is wrong or left over."""

import re

from harness import ROOT
from qcplan.reading.results.words.marks import CELL_WORDS
from qcplan.reading.results.words.terms import word_lists
from qcplan.reading.words.vocabulary import WORDS, Status

READER = ROOT / "qcplan" / "reading"


def test_every_list_that_is_used_exists_and_no_other():
    source = "".join(path.read_text("utf-8") for path in READER.rglob("*.py"))
    lists = (READER / "words" / "words.toml").read_text("utf-8")
    used = {*re.findall(r"\bWORDS\.(\w+)", source), *re.findall(r"@(\w+)", lists)} - {"name"}
    assert used | {status.name.lower() for status in Status if status >= 0} == set(vars(WORDS))


def test_no_word_has_two_statuses():
    lists = [WORDS.survived, WORDS.failed, WORDS.failed_before, WORDS.failed_between]
    assert sum(map(len, lists)) == len(set().union(*lists))


def test_every_term_and_list_for_results_is_used():
    source = "".join(path.read_text("utf-8") for path in (READER / "results").rglob("*.py"))
    assert [term for term in word_lists("terms.toml") if f'"{term}"' not in source] == []
    assert set(re.findall(r"CELL_WORDS\.(\w+)", source)) == set(vars(CELL_WORDS))


def test_no_word_is_two_results():
    lists = [CELL_WORDS.passed, CELL_WORDS.failed, CELL_WORDS.untested, CELL_WORDS.cross]
    assert sum(map(len, lists)) == len(frozenset().union(*lists))
