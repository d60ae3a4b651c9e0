"""A message is its English text, and keeps its source wherever it is kept."""

import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qcplan.wording.languages import Language, Translation
from qcplan.wording.stored_messages import messages_from, sources_of
from qcplan.wording.translation import gettext, joined, ngettext
from qcplan.wording.words import capitalized, latin_numerals

GERMAN = Language(
    "de",
    translations={
        "{n:,} unit of {name}": Translation(
            ("{name}: {n} Teil", "{name}: {n:,} Teile"), lambda n: int(n != 1)
        ),
        "done": Translation(("fertig",), lambda n: 0),
    },
)


def sentence(n, name):
    counted = ngettext("{n:,} unit of {name}", "{n:,} units of {name}", n).format(n=n, name=name)
    return "(" + joined((counted, "", capitalized(gettext("done"))), "; ") + ")"


@given(st.integers(2, 10**7), st.text("ab{}%,1", max_size=8))
def test_a_message_is_translated_after_it_was_pickled_or_stored(n, name):
    made = sentence(n, name)
    assert made == f"({n:,} units of {name}; Done)"
    stored = messages_from(json.loads(json.dumps(sources_of({"reason": [made]}))))
    digits = f"{n:,}".replace(",", "\N{NO-BREAK SPACE}")
    for kept in (made, pickle.loads(pickle.dumps(made)), stored[made], str(ValueError(made))):
        assert GERMAN.say(kept) == f"({name}: {digits} Teile; Fertig)"


def test_a_source_that_gives_other_english_is_not_used():
    altered = json.dumps(sources_of([sentence(2, "x")])).replace('"2"', '"3"')
    assert list(messages_from([*json.loads(altered), 7, {"joined": 1}])) == ["(3 units of x; Done)"]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("١٠٫٠٢", "10.02"), ("۱۲", "12"), ("１０．５", "10.5"), ("10。5", "10.5"), ("١٬٢٠٠", "1 200")],  # noqa: RUF001
)
def test_other_digits_and_marks_are_read(typed, meant):
    assert latin_numerals(typed) == meant


def test_sources_as_a_version_2_log_stores_them_keep_opening():
    stored = """[{"joined": [{"message": "{n:,} unit of {name}", "plural": "{n:,} units of {name}",
        "count": 1200, "values": {"n": {"grouped": "1,200"}, "name": "x"}},
        {"capitalized": {"message": "done"}}], "by": ". "}]"""
    said = GERMAN.say(messages_from(json.loads(stored))["1,200 units of x. Done"])
    assert said == "x: 1\N{NO-BREAK SPACE}200 Teile. Fertig"
