"""Choose the language of each request: the one that the visitor picked, or else the browser's."""

from flask import g, request

from qcplan.reporting.template_words import current_language
from qcplan.storage.catalogues import language_name, load_language
from qcplan.web import people
from qcplan.wording.languages import ENGLISH, language_codes

COOKIE = "language"
# The other pages are for the engineer, and stay in English.
_TRANSLATED = ("home", "inspections", "lots", "people", None)
_WITHOUT_WORDS = ("static", "people.choose_language")


def chosen_code() -> str:
    codes = language_codes()
    wanted = (tag.lower().replace("_", "-").split("-")[0] for tag in _wanted_tags())
    return next((code for code in wanted if code in codes), ENGLISH.code)


def _wanted_tags() -> list[str]:
    return [people.cookie(COOKIE), *(tag for tag, quality in request.accept_languages if quality)]


def speak_chosen() -> None:
    """Run first in each request. A thread serves many, so each must set its own language."""
    current_language.set(ENGLISH)
    if request.blueprint in _TRANSLATED and request.endpoint not in _WITHOUT_WORDS:
        # If the catalogue is broken, the page that says so still offers the other languages.
        g.has_chooser = True
        current_language.set(load_language(chosen_code()))


def speak_english(_error: BaseException | None = None) -> None:
    g.has_chooser = False
    current_language.set(ENGLISH)


def choices() -> list[tuple[str, str]]:
    """Return each language's code and its own name, on a page that is translated."""
    return [(code, language_name(code)) for code in language_codes() if g.get("has_chooser")]
