"""Bring the catalogues up to date with the code, or check them.

`python tests/catalogues.py` merges the code's messages into each catalogue.
`python tests/catalogues.py CODE...` only lists what is wrong with those catalogues.
"""

import io
import re
import sys
from functools import cache
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract
from babel.messages.pofile import read_po, write_po

from qcplan.guards.errors import InputError
from qcplan.reporting.template_words import with_braces
from qcplan.storage.catalogues import load_language
from qcplan.wording.languages import SHIPPED

ROOT = Path(__file__).parents[1]
CODES = ("ar", "de", "es", "zh")
HEADER = """# qcplan's text for the inspector. It is model-translated.
# Keep each {placeholder} as it is. docs/languages.md says how to correct or add a language."""
_SOURCES = (("qcplan", "*.py", "python"), ("templates", "*.html", "jinja2.ext:babel_extract"))


@cache
def template():
    """Return every message in the code, with the files that use it."""
    found = Catalog()
    for folder, pattern, method in _SOURCES:
        for path in sorted((ROOT / folder).rglob(pattern)):
            if not re.search(rb"\b(_|ngettext)\(", content := path.read_bytes()):
                continue
            keywords = {"_": None, "ngettext": (1, 2)}
            options = {"silent": "false"}
            for _line, text, notes, _context in extract(
                method, io.BytesIO(content), keywords, ["Translators:"], options, True
            ):
                text = (
                    with_braces(text) if isinstance(text, str) else (*map(with_braces, text[:2]),)
                )
                place = (path.relative_to(ROOT).as_posix(), None)
                found.add(text, locations=[place], auto_comments=notes)
    return found


def read(code):
    if not (path := SHIPPED / f"{code}.po").exists():
        return Catalog(code)
    return read_po(io.StringIO(path.read_text("utf-8")), code, abort_invalid=True)


def write(catalogue, path):
    """Leave out the header's dates and versions, which would change at each merge."""
    for entry in catalogue:
        entry.flags &= {"fuzzy"}
    write_po(stream := io.BytesIO(), catalogue, width=0, omit_header=True, include_lineno=False)
    fields = {
        "Language": catalogue.locale,
        "Content-Type": "text/plain; charset=UTF-8",
        "Plural-Forms": catalogue.plural_forms,
    }
    header = "".join(f'"{name}: {value}\\n"\n' for name, value in fields.items())
    text = f'{HEADER}\nmsgid ""\nmsgstr ""\n{header}\n{stream.getvalue().decode().rstrip()}\n'
    path.write_text(text, "utf-8", newline="\n")


def merge(code):
    """A message that has left the code stays as obsolete, since a stored record may hold it."""
    catalogue = read(code)
    catalogue.update(template(), no_fuzzy_matching=True, update_creation_date=False)
    write(catalogue, SHIPPED / f"{code}.po")


def faults(code):
    try:
        translations = load_language(code).translations
    except InputError as error:
        return [str(error)]
    forms, found = read(code).num_plurals, []
    for entry in (entry for entry in template() if entry.id):
        english = entry.id[0] if entry.pluralizable else entry.id
        if english not in translations:
            found.append(f"Not translated: {english}")
        elif len(translations[english].forms) != (forms if entry.pluralizable else 1):
            found.append(f"Wrong number of plural forms: {english}")
        elif not all(_inputs(form) == _inputs(english) for form in translations[english].forms):
            found.append(f"A name between backticks was changed: {english}")
    return found


def _inputs(text):
    return set(re.findall(r"`[^`]*`", text))


if __name__ == "__main__":
    for code in () if sys.argv[1:] else CODES:
        merge(code)
    found = [f"{code}: {fault}" for code in sys.argv[1:] or CODES for fault in faults(code)]
    sys.exit("\n".join([*found[:40], f"{len(found)} in all."]) if found else 0)
