"""A made-up language without Latin letters, in which any English that is left stands out."""

import io
import re
from functools import cache
from html.parser import HTMLParser

from babel.messages.catalog import Catalog

import catalogues
import qcplan
from qcplan import Characteristic, Product

PSEUDO = "ru"
# Symbols, units, the names of standards and of models, and the notice that is also in English.
_SAME = """qcplan Q s k n c p AQL RQL MTBF Ac Re mm ANSI ASQ Z MIL STD E ISO I II III S A B C D F
G H J K L M N weibull exponential binomial hypergeometric poisson Shapiro Wilk Letter FIT
Translated from English"""


def write_pseudo(folder):
    def disguised(text):
        return re.sub(r"(\{[^}]*\}|`[^`]*`)|[A-Za-z]", lambda found: found[1] or "ж", text)

    catalogue = Catalog(PSEUDO)
    for entry in (entry for entry in catalogues.template() if entry.id):
        is_plural = entry.pluralizable
        catalogue.add(entry.id, (disguised(entry.id[1]),) * 3 if is_plural else disguised(entry.id))
    catalogues.write(catalogue, folder / f"{PSEUDO}.po")


class Reading(HTMLParser):
    """The text of a page, apart from the text that is marked as being in another language."""

    def __init__(self, page):
        super().__init__()
        self.own, self.english, self._open = [], [], []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        about = dict(attributes)
        if not self._open and tag != "html" and ("lang" in about or tag in ("style", "script")):
            self._open, self._is_text = [tag], tag not in ("style", "script")
        elif self._open[:1] == [tag]:
            self._open.append(tag)
        elif not self._open:
            self.own += filter(None, map(about.get, ("alt", "placeholder", "aria-label")))

    def handle_endtag(self, tag):
        if self._open[:1] == [tag]:
            self._open.pop()

    def handle_data(self, data):
        if not self._open or self._is_text:
            (self.english if self._open else self.own).append(data)


def english_in(texts):
    """Return the texts with an English word, or with a comma between thousands."""

    def is_english(text):
        text = re.sub(r"\b[0-9a-f]{16,}\b|\b\w{4}-\w{4}-\w{4}\b|“[^”]*”|, normal ", "", text)
        words = set(re.findall(r"[A-Za-z]+", text)) - set(_SAME.split())
        return words or re.search(r"\d,\d{3}", text)

    return sorted({" ".join(text.split()) for text in texts if is_english(text)})


def html_of(result, language):
    qcplan.write_html(result, stream := io.BytesIO(), language=language)
    return stream.getvalue().decode()


def text_of(result, language):
    """Return a document's text in its own language, and its text in English."""
    page = Reading(html_of(result, language))
    return tuple(_unmarked(" ".join(texts)) for texts in (page.own, page.english))


def _unmarked(text):
    return " ".join(re.sub("[\u200e\u200f]", "", text).split())


_LIFE = {"distribution": "weibull", "shape": 2, "life": 1000, "unit": "hours"}
_LIMITS = "-0.5 \N{EN DASH} 10.1 mm"
INPUTS = {
    "counted": {"aql": "1%"},
    "double": {"aql": "1%", "kind": "double"},
    "classes": {"classes": {"甲": 0, "乙": "2.5%"}},
    "defects": {"aql": "10", "count": "defects", "level": "S-2"},
    "sequential": {"aql": "2%", "rql": "30%", "kind": "sequential"},
    "group": {"rql": "25%", "kind": "group", "group_size": 4},
    "limits": {"aql": "2.5%", "level": "S-2"},
    "variables": {"aql": "2%", "rql": "30%", "kind": "variables"},
    "life": _LIFE | {"test_time": 1500},
    "mtbf": {"mtbf": 1000, "c": 1, "n": 3, "unit": "hours"},
}


@cache
def product(*kinds, name="泵"):
    """Return a product whose names have no Latin letters. Each characteristic has its number."""
    characteristics = (
        Characteristic(
            f"项{at}", INPUTS[kind], specification=_LIMITS * (kind in ("limits", "variables"))
        )
        for at, kind in enumerate(kinds or INPUTS, 1)
    )
    return Product(name, "1", "", tuple(characteristics))
