"""The shipped catalogues, and a user's own."""

import pytest

import catalogues
import qcplan
from harness import qcplan as command
from languages.language_tools import text_of
from qcplan.storage.catalogues import load_language
from qcplan.wording.languages import SETTING, language_codes
from qcplan.wording.translation import ngettext

PLAN = qcplan.design(qcplan.AttributeTest(rql=0.10), n=52, c=2)
ALLOWS = 'msgid "The plan allows at most {c:,}."\n'


@pytest.fixture
def own(tmp_path, monkeypatch):
    monkeypatch.setenv(SETTING, str(tmp_path))
    return tmp_path


@pytest.mark.parametrize("code", catalogues.CODES)
def test_a_shipped_catalogue_is_complete_and_keeps_its_placeholders(code):
    """If this fails, run `make catalogues`, and translate the messages that it lists."""
    assert catalogues.faults(code) == []


def test_each_shipped_catalogue_is_checked():
    assert language_codes() == ["en", *catalogues.CODES]


def test_text_that_only_the_engineer_sees_is_not_in_the_catalogues():
    english = ("/cli/", "/fitting/", "/studies/", "/authoring/", "asking/lots", "/design.")
    places = {place for entry in catalogues.template() for place, _line in entry.locations}
    assert "qcplan/wording/counts.py" in places
    assert [place for place in places if any(each in place for each in english)] == []


def test_a_correction_replaces_one_message_and_leaves_the_rest(own):
    (own / "de.po").write_text(ALLOWS + 'msgstr "Erlaubt: <b>{c:,}</b>."', "utf-8-sig")
    german, _english = text_of(qcplan.judge(PLAN, 1), "de")
    assert "Erlaubt: <b>2</b>." in german
    assert "Lot certificate" not in german


def test_a_new_language_is_english_where_it_has_no_translation(own):
    (own / "fr.po").write_text(ALLOWS + 'msgstr "Le plan en permet au plus {c}."', "utf-8")
    french, _english = text_of(qcplan.judge(PLAN, 1), "fr-CA")
    assert "1 of 52 units failed. Le plan en permet au plus 2." in french
    assert "model-translated" not in french


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ALLOWS + 'msgstr "Höchstens zwei."', "on line 1 lacks {c}"),
        (ALLOWS + 'msgstr "Höchstens {c} von {n}."', "has {n}, which the English lacks"),
        (ALLOWS + 'msgstr "Höchstens {c.__class__}."', "which the English lacks"),
        (ALLOWS + 'msgstr "Höchstens {c."', "brace"),
        (ALLOWS + 'mgstr "Höchstens {c}."', "error on line 2"),
        ((ALLOWS + 'msgstr "Höchstens {c}."').encode("cp1252"), "not in UTF-8"),
        ('msgid ""\nmsgstr "Plural-Forms: nplurals=2; plural=exit();\\n"', "cannot be read"),
    ],
)
def test_a_broken_catalogue_is_named_with_its_fault(own, content, cause):
    (own / "de.po").write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(qcplan.InputError, match=r"de\.po") as error:
        load_language("de")
    assert cause in str(error.value)
    assert load_language("en").is_english


def test_an_unknown_language_is_refused_before_anything_is_written(tmp_path):
    ran = command("design --rql 10% --language xx --save", tmp_path / "plan.json")
    assert ran.code == 2
    assert "Choose from en, ar, de, es or zh" in " ".join(ran.err.split())
    assert not (tmp_path / "plan.json").exists()


def test_arabic_has_its_six_plural_forms(own):
    """The counts are the examples of each form in the Unicode CLDR."""
    forms = "".join(f'msgstr[{at}] "{name} {{n}}"\n' for at, name in enumerate("ZOTFMX"))
    (own / "ar.po").write_text('msgid "{n} unit"\nmsgid_plural "{n} units"\n' + forms)
    said = (
        load_language("ar").say(ngettext("{n} unit", "{n} units", n).format(n=n))
        for n in (0, 1, 2, 3, 11, 100)
    )
    assert "".join(letter for text in said for letter in text if letter.isupper()) == "ZOTFMX"
