"""Let Jinja templates speak the reader's language, on paper and on the page."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import jinja2
from jinja2.filters import sync_do_join
from markupsafe import Markup, escape

from qcplan.wording import translation
from qcplan.wording.languages import ENGLISH, Language
from qcplan.wording.translation import Message
from qcplan.wording.words import grouped, printable

current_language = ContextVar("current_language", default=ENGLISH)
"""Each thread has its own, so each of the page's requests does too."""


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    token = current_language.set(language)
    try:
        yield
    finally:
        current_language.reset(token)


def add_translation(environment: jinja2.Environment) -> None:
    """Give templates `_`, `ngettext`, `language` and their like, and translate what they show."""
    environment.finalize = _visible
    environment.globals.update(_=_gettext, ngettext=_ngettext, language=current_language.get)
    environment.globals.update(in_english=_in_english, also_in_english=_also_in_english)
    environment.filters.update(join=_join, said=said, grouped=grouped)
    environment.tests["translatable"] = lambda text: isinstance(text, Message)


def said(text: object, reword: Callable[[str], str] = str) -> str:
    """Translate a text, reword it, and keep it in its own order on a right-to-left page."""
    language = current_language.get()
    if language.is_english or isinstance(text, Markup):
        return reword(str(text))
    return escape(reword(language.say(str(text))))


def with_braces(message: str) -> str:
    """Write a template's placeholders as those of Python's messages, for the catalogue."""
    return re.sub(r"%\((\w+)\)s", r"{\1}", message)


def _visible(value: Any) -> Any:
    if isinstance(value, Message):
        return current_language.get().say(value)
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _gettext(message: str, /, **values: Any) -> Markup:
    marked = translation.gettext(with_braces(message))
    values = {k: v.unescape() if isinstance(v, Markup) else v for k, v in values.items()}
    return _as_markup(marked.format(**values) if values else marked)


def _ngettext(singular: str, plural: str, count: int, /, **values: Any) -> Markup:
    marked = translation.ngettext(with_braces(singular), with_braces(plural), count)
    return _as_markup(marked.format(num=count, **values))


def _as_markup(message: str) -> Markup:
    """A catalogue's text is escaped like any other. Every attribute is in double quotes."""
    return Markup(str(escape(current_language.get().say(message))).replace("&#39;", "'"))


def _in_english(caller: Callable[[], str], kind: str = "english") -> str:
    """Render a block for the engineer, which is in English whatever the page's language."""
    if current_language.get().is_english:
        return caller()
    with speaking(ENGLISH):
        return Markup('<div class="{}" lang="en" dir="ltr">{}</div>').format(kind, caller())


def _also_in_english(caller: Callable[[], str]) -> str:
    """Render a block in English, unless the whole page is in English."""
    return "" if current_language.get().is_english else _in_english(caller, "english twin")


@jinja2.pass_eval_context
def _join(context: Any, items: Any, d: str = "", attribute: Any = None) -> str:
    items = [*items]
    if attribute is None and all(type(each) in (str, Message) for each in (*items, d)):
        return translation.joined(items, d) if all(items) else d.join(items)
    return sync_do_join(context, items, d, attribute)
