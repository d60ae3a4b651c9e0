"""Read a language's gettext catalogues: the one that is shipped, and the user's own."""

import io
import os
from collections.abc import Iterator
from functools import lru_cache
from gettext import c2py
from pathlib import Path
from string import Formatter
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.wording.languages import (
    ENGLISH,
    SETTING,
    SHIPPED,
    Language,
    Translation,
    catalogue_files,
    language_codes,
)
from qcplan.wording.words import listed

_COUNTS_TRIED = 200


def load_language(code: str) -> Language:
    """Return the language of a code such as "de", "de-AT" or "zh_CN"."""
    own = str(code).strip().lower().replace("_", "-").split("-")[0]
    if own == ENGLISH.code:
        return ENGLISH
    if (folder := os.environ.get(SETTING)) and not Path(folder).is_dir():
        raise InputError(f"{SETTING} names {folder}, which is no folder. Correct it, or unset it.")
    if not (paths := catalogue_files(own)):
        raise InputError(
            f"There is no `language` '{code!s:.20}'. Choose from {listed(language_codes(), 'or')}, "
            f"or put a catalogue of your own into the folder that {SETTING} names."
        )
    return _language(own, tuple((path, path.stat().st_mtime_ns) for path in paths))


def language_name(code: str) -> str:
    """Return a language's name in that language."""
    from babel import Locale, UnknownLocaleError

    try:
        name = Locale(code).get_language_name() or code
    except UnknownLocaleError:
        return code
    return name[:1].upper() + name[1:]


@lru_cache(maxsize=16)
def _language(code: str, files: tuple[tuple[Path, int], ...]) -> Language:
    """Each file comes with the time of its last change, so that a correction shows at once."""
    from babel import Locale, UnknownLocaleError
    from babel.numbers import get_decimal_symbol

    try:
        locale = Locale(code)
    except UnknownLocaleError:
        raise InputError(
            f"'{code}' is no language's code. Name {files[-1][0]} by its ISO 639 code, as in fr.po."
        ) from None
    return Language(
        code,
        locale.text_direction == "rtl",
        get_decimal_symbol(locale) == ",",
        files[0][0].parent == SHIPPED,
        {text: each for path, _changed in files for text, each in _translations(path, code)},
    )


def _translations(path: Path, code: str) -> Iterator[tuple[str, Translation]]:
    from babel.messages.pofile import PoFileError, read_po

    try:
        catalogue = read_po(io.StringIO(path.read_text("utf-8-sig")), code, abort_invalid=True)
        form_for = c2py(catalogue.plural_expr)
        used = [form_for(count) for count in range(_COUNTS_TRIED)]
    except UnicodeDecodeError:
        raise InputError(f"The catalogue {path} is not in UTF-8. Save it in that.") from None
    except PoFileError as error:
        raise InputError(
            f"The catalogue {path} has an error on line {error.lineno + 1}. Correct it."
        ) from None
    except (OSError, ValueError, IndexError, ArithmeticError) as error:
        raise InputError(f"The catalogue {path} cannot be read: {error}. Correct it.") from None
    # A stored record may hold a message that is no longer in use.
    for entry in (*catalogue.obsolete.values(), *catalogue):
        english, forms = _as_tuple(entry.id), _as_tuple(entry.string)
        if not (english[0] and all(forms)) or entry.fuzzy:
            continue
        for at, form in enumerate(forms):
            # A form for a single count can name it in a word, as Arabic does for two.
            is_for_one_count = entry.pluralizable and used.count(at) == 1
            if fault := _fault(english, form, is_for_one_count):
                raise InputError(
                    f"In the catalogue {path}, the translation of the message on line "
                    f"{entry.lineno} {fault}. Keep each placeholder as it is in the English."
                )
        yield english[0], Translation(forms, form_for)


def _as_tuple(texts: Any) -> tuple[str, ...]:
    return tuple(texts) if isinstance(texts, list | tuple) else (texts or "",)


def _fault(english: tuple[str, ...], form: str, is_for_one_count: bool) -> str:
    wanted = {name for text in english for name in _placeholders(text)}
    try:
        found = _placeholders(form)
    except ValueError:
        return "has a brace that is not closed or not opened"
    if extra := sorted(found - wanted):
        return f"has {{{extra[0]}}}, which the English lacks"
    missing = sorted(wanted - found)
    return f"lacks {{{missing[0]}}}" if len(missing) > is_for_one_count else ""


def _placeholders(text: str) -> set[str]:
    return {name for _words, name, _spec, _how in Formatter().parse(text) if name is not None}
