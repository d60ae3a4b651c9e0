"""The word lists are data, so no type checker sees a name that is wrong or left over."""

import re

from harness import ROOT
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
