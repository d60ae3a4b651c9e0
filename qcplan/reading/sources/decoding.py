"""Bytes to text, whatever program saved them."""

import json
import re
from contextlib import suppress

from qcplan.guards.errors import InputError
from qcplan.reading.hints import Hints
from qcplan.reading.words.messages import Notes, quoted
from qcplan.wording.translation import gettext as _

_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"]
_CODE_PAGES += ["cp932", "gb18030", "cp949", "big5"]
# A terminal's colours, and the fence around a table copied from Markdown.
_PASTING_MARKS = re.compile(r"\x1b\[[\d;]{0,30}m|^```\w*$", re.MULTILINE)
_NOT_A_COMMON_SIGN = re.compile("[^\\x00-\\x7f\u00a0°±€\u2013\u2014\u2019]")
_CELLS_TRIED = 200
_SAMPLE_BYTES = 65_536


def decode(data: bytes, hints: Hints, notes: Notes) -> str:
    if not (encoding := hints.encoding or _marked_encoding(data)):
        with suppress(UnicodeDecodeError):
            return data.decode("utf-8")
        text = data.decode(page := _code_page(data, hints), errors="replace")
        if _NOT_A_COMMON_SIGN.search(text):
            notes.encoding = _(
                "The text is not UTF-8, and was read as {encoding}. If its words look wrong, "
                "name the right `encoding`, such as cp1250, cp1254 or cp932."
            ).format(encoding=page)
        return text
    try:
        return data.decode(encoding)
    except UnicodeError:
        raise InputError(
            f"The file is not valid {quoted(encoding)} text. Name its encoding with "
            "`encoding`, or save it as CSV UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"`encoding` {quoted(encoding)} is unknown. Try utf-8, utf-16 or cp1252."
        ) from None


def plain_lines(text: str) -> str:
    """Return the text with one kind of line end and no marks of its encoding or its origin."""
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    for line_end in ("\r\r\n", "\r\n", "\r", "\x0c", "\x85", "\u2028"):
        text = text.replace(line_end, "\n")
    if "\x1b" in text or "```" in text:
        text = _PASTING_MARKS.sub("", text)
    if "\x00" in text or re.match(r"\s*(?:%PDF|\{|\[\s*\{|<[A-Za-z?!])", text[:1000]):
        raise InputError("This file is not a table. Save it as CSV or .xlsx.")
    return text


def _marked_encoding(data: bytes) -> str | None:
    if (marked := json.detect_encoding(data)) in ("utf-8-sig", "utf-16", "utf-32"):
        return marked
    # Digits in UTF-16 have a zero in every other byte.
    head = data[:_SAMPLE_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 6 and min(even, odd) <= len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(data: bytes, hints: Hints) -> str:
    known_word = str(hints.failed_value)
    for page in [] if known_word.isascii() else _CODE_PAGES:
        if known_word.casefold() in data[:_SAMPLE_BYTES].decode(page, "replace").casefold():
            return page
    foreign = b"\n".join(line for line in data[:_SAMPLE_BYTES].splitlines() if not line.isascii())
    # A lone accent is too little to detect anything from.
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xfc]){2}", foreign):
        return "cp1252"
    if hints.knows_word:
        cells = set(re.split(rb"[,;\t\n]", foreign)[:_CELLS_TRIED]) - {b""}
        known = {
            page: sum(hints.knows_word(c.decode(page, "replace")) for c in cells if not c.isascii())
            for page in _CODE_PAGES
        }
        if known[page := max(known, key=known.__getitem__)] > 1:
            return page
    from charset_normalizer import from_bytes

    best = from_bytes(foreign, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
