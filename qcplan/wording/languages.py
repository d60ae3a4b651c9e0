"""Put messages into a reader's language."""

import os
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from qcplan.wording.translation import (
    Capitalized,
    Grouped,
    Joined,
    Message,
    Sentence,
    filled,
    joined,
)
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import printable

SETTING = "QCPLAN_LANGUAGES"
"""The environment variable that names a folder of the user's own catalogues."""
SHIPPED = Path(__file__).with_name("catalogues")
_LEFT, _RIGHT = "\N{LEFT-TO-RIGHT MARK}", "\N{RIGHT-TO-LEFT MARK}"
_CODE = re.compile(r"[a-z]{2,3}")


class Translation(NamedTuple):
    forms: Sequence[str]
    form_for: Callable[[int], int]
    """The catalogue's rule, which gives the index of the form for a count."""


@dataclass(frozen=True)
class Language:
    code: str
    is_right_to_left: bool = False
    has_decimal_comma: bool = False
    is_model_translated: bool = False
    translations: Mapping[str, Translation] = field(default_factory=dict, repr=False)

    @property
    def is_english(self) -> bool:
        return self is ENGLISH

    @property
    def direction(self) -> str:
        return "rtl" if self.is_right_to_left else "ltr"

    @property
    def notice(self) -> str:
        """What each translated document says about itself, in its own language and in English."""
        origin = _("Translated from English.")
        if self.is_model_translated:
            origin = _("This text is model-translated from English.")
        own = joined((origin, _("A point marks decimals, and dates are year-month-day.")))
        return "" if self.is_english else f"{self.say(own)} {self.say(f'({origin[:-1]})')}"

    def say(self, text: str) -> str:
        """Return the text as this language's reader is to see it, with no control characters."""
        if self.is_english:
            return printable(text)
        said = self._isolated(self._said(text))
        # A cell takes its direction from its first letter, which may be a symbol such as Q.
        return _RIGHT + said if self.is_right_to_left and re.match("[A-Za-z]", said) else said

    def _said(self, text: str) -> str:
        match text.source if isinstance(text, Message) else None:
            case Sentence(singular, plural, amount, values):
                form = singular if plural is None or amount == 1 else plural
                if found := self.translations.get(singular):
                    form = found.forms[min(found.form_for(amount), len(found.forms) - 1)]
                said = {name: self._said(value) for name, value in values.items()}
                return self._in_order([*filled(printable(form), said)])
            case Joined(separator, parts):
                between = (self._said(separator), False)
                pieces = [piece for part in parts for piece in (between, (self._said(part), True))]
                return self._in_order(pieces[1:])
            case Capitalized(inner):
                said_inner = self._said(inner)
                return said_inner[:1].upper() + said_inner[1:]
            case Grouped(digits):
                return printable(digits).replace(",", "\N{NO-BREAK SPACE}")
        return printable(text)

    def _in_order(self, pieces: list[tuple[str, bool]]) -> str:
        whole = "".join(text for text, _is_value in pieces)
        if not (self.is_right_to_left and runs_right_to_left(whole)):
            return whole
        return "".join(self._isolated(text) if is_value else text for text, is_value in pieces)

    def _isolated(self, text: str) -> str:
        """Keep a value such as "-0.5 to 10.1 mm" in its order among words that run the other way.

        Marks of direction do this in WeasyPrint, browsers and spreadsheets alike. WeasyPrint
        orders each line anew, so a mark stands at each place where a line can break.
        """
        is_neutral = text.isdecimal() or not any(map(str.isalnum, text))
        if not self.is_right_to_left or is_neutral or runs_right_to_left(text):
            return text
        value = text.lstrip().rstrip(": ")
        marked = value.replace(" ", f"{_LEFT} {_LEFT}")
        return text.replace(value, f"{_RIGHT}{_LEFT}{marked}{_LEFT}{_RIGHT}", 1)


ENGLISH = Language("en")


def runs_right_to_left(text: str) -> bool:
    """Tell whether the text has a letter of a script such as Arabic."""
    return not text.isascii() and any(unicodedata.bidirectional(c) in ("R", "AL") for c in text)


def catalogue_files(code: str) -> list[Path]:
    """Return a language's catalogues. The user's own comes last, since it wins."""
    paths = (folder / f"{code}.po" for folder in _folders()) if _CODE.fullmatch(code) else ()
    return [path for path in paths if path.is_file()]


def language_codes() -> list[str]:
    found = {path.stem for folder in _folders() for path in folder.glob("*.po")}
    return ["en", *sorted(code for code in found - {"en"} if _CODE.fullmatch(code))]


def _folders() -> list[Path]:
    return [SHIPPED, *([Path(own)] if (own := os.environ.get(SETTING)) else [])]
