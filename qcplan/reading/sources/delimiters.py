"""Which mark separates the columns of a text file.

`csv.Sniffer` is no help here: it takes a decimal comma for a delimiter and is misled by titles.
"""

import csv
import re
from collections.abc import Iterable
from itertools import dropwhile

from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import canonical_unit, unit_in_header
from qcplan.reading.hints import Hints
from qcplan.reading.words import looks
from qcplan.reading.words.headings import topic_of
from qcplan.reading.words.looks import is_number, is_status, is_value
from qcplan.reading.words.messages import quoted

ONE_COLUMN = ""
SPACES = " "
_IN_ORDER_OF_TRUST = ("\t", ";", "|", ",", SPACES)
_LONGEST_LINE = 20_000
_TOKEN = re.compile(r'"[^"]*"(?!\S)|\S+', re.ASCII)


def find_delimiter(lines: list[str], hints: Hints) -> str:
    """Return the delimiter of a file that begins with these lines, none blank or a comment."""
    scores = {mark: sum(_score(line, mark) for line in lines) for mark in _IN_ORDER_OF_TRUST}
    best = max(scores, key=scores.__getitem__)
    if not scores[best]:
        common = [mark for mark in "\t;|," if 2 * sum(mark in line for line in lines) > len(lines)]
        return common[0] if common else ONE_COLUMN
    # Spaces win over tabs by as little as a title that holds a number.
    below_title = list(dropwhile(lambda line: "\t" not in line, lines))
    is_tabbed = all("\t" in line for line in below_title) and 2 * len(below_title) > len(lines)
    if best == SPACES and is_tabbed and scores["\t"] >= sum(_score(x, best) for x in below_title):
        return "\t"
    if best not in (",", SPACES):
        return best
    first = next(index for index, line in enumerate(lines) if _has_value(line, best))
    numbers = [index for index, line in enumerate(lines) if _is_one_number(line)]
    mostly_numbers = 2 * len(numbers) > sum(_has_value(line, best) for line in lines)
    if mostly_numbers and not any(_is_plainly_a_pair(line, best) for line in lines):
        above = [line for line in lines[: numbers[0]] if not _starts_with_gap(line, best)]
        header = above[-1] if above and not looks.resembles_number(above[-1]) else ""
        return _number_or_pair(header, [lines[index] for index in numbers], best, hints)
    if best == "," and _commas_are_in_numbers(lines[first:], lines[max(first - 1, 0) :]):
        return SPACES
    return best


def plain_delimiter(lines: Iterable[str]) -> str | None:
    """Return the mark that splits a line of words, and the lines under it, into as many fields.

    Results may have no number at all, and may stand under a long block of other text.
    """
    texts = [line[:_LONGEST_LINE] for line in lines if line.strip()]
    runs = dict.fromkeys("\t;|,", 0)
    for mark in runs:
        widths = [len(_fields(text.rstrip("\n"), mark)) for text in texts]
        for at, text in enumerate(texts[:-1]):
            is_header = widths[at] > 1 and re.search(r"[^\W\d]", text) is not None
            is_header &= mark != "," or not _is_name_and_unit(_fields(text, mark))
            is_header &= mark != "," or re.search(r"(?<!\d),|,(?!\d)", text) is not None
            if is_header and widths[at + 1] == widths[at]:
                runs[mark] = max(runs[mark], widths[at:].count(widths[at]))
    best = max(runs, key=lambda mark: runs[mark] * (1 if mark == "," else 2))
    if 3 * runs[best] >= len(texts) > 1 or runs[best] > 3:
        return best
    keyed = sum(re.fullmatch(r"[^\d:,;\t]+: [^\t]*\n?", text) is not None for text in texts)
    return ONE_COLUMN if 2 * keyed > len(texts) > 1 else None


def split_on_spaces(line: str) -> list[str]:
    """Split a line into words and quoted phrases. A unit or a + stays with what it follows."""
    fields: list[str] = []
    for token in _TOKEN.findall(line):
        if fields and len(fields[-1]) < 80 and _belongs_to(token, fields[-1]):
            fields[-1] += f" {token}"
        else:
            fields.append(token.strip('"'))
    return fields


def _belongs_to(token: str, before: str) -> bool:
    is_in_brackets = before.count("(") > before.count(")") and "=" in before
    if token == "+" or token[0] in "([" or before in ("<", ">") or is_in_brackets:
        return True
    word = token.rstrip("+")
    # After a number, S is a survivor and Y is a yes.
    is_unit = canonical_unit(word) is not None and word not in ("S", "s", "Y", "y", "D")
    return is_unit and before[-1:].isdecimal()


def _fields(line: str, mark: str) -> list[str]:
    if mark == SPACES:
        return split_on_spaces(line)
    fields = next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
    return [field.strip() for field in fields]


def _score(line: str, mark: str) -> int:
    fields = _fields(line, mark)
    if len(fields) < 2 or (mark in (SPACES, "\t") and fields[0].endswith((",", ";"))):
        return 0
    delimited = (re.search("[,;|]", field) and not is_number(field) for field in fields)
    if mark == SPACES and (is_status(line.strip()) or any(delimited)):
        return 0
    if any(map(is_number, fields)) or (mark != SPACES and any(map(looks.is_date, fields))):
        return 2
    return int(any(map(is_status, fields)))


def _has_value(line: str, mark: str) -> bool:
    return _score(line, mark) > 0 or _is_one_number(line)


def _is_plainly_a_pair(line: str, mark: str) -> bool:
    fields = _fields(line, mark)
    if mark == "," and len(words := split_on_spaces(line)) == 2 and "," in words[0].rstrip(","):
        fields = words if is_status(words[1]) else fields
    is_pair = len(fields) > 1 and is_number(fields[0]) and is_value(fields[1])
    return is_pair and not _is_one_number(line)


def _is_one_number(line: str) -> bool:
    text = line.strip().strip('"')
    if re.search(r"\d  +\d|\.\d+ \d", text):
        return False
    groups_of_three = not re.search(r" (?!\d{3}(?!\d))[\d.,]|[.,] |\.\d*,\d(?!\d\d)\d*\.", text)
    # "312.5,1" is two fields; "1.312,5" and "1,312.5" may be one number.
    both_marks = "." in text and "," in text
    well_formed = not both_marks or re.match(r"\W*\d{1,3}([.,])\d{3}(?:\1\d{3})*(?!\1)[.,]\d", text)
    repeated = text.count(",") > 1 and not re.match(r"\W*\d{1,3}(?:,\d{3})+(?![\d,])", text)
    return is_number(text) and groups_of_three and bool(well_formed) and not repeated


def _starts_with_gap(line: str, mark: str) -> bool:
    first, *_ = _fields(line, mark) or [""]
    return bool(first) and (looks.is_missing(first) or looks.is_error_value(first))


def _number_or_pair(header: str, lines: list[str], mark: str, hints: Hints) -> str:
    """Say whether lines such as "312,5" or "1 204" hold one number or two fields."""
    if not (split := [line.strip() for line in lines if _score(line, mark)]):
        return ONE_COLUMN
    if mark == "," and len(names := _fields(header, mark)) > 1 and not _is_name_and_unit(names):
        return mark
    if _heads_two_columns(header, lines):
        return SPACES
    if hints.failed_value is not None or str(hints.time_column) == "2":
        return mark
    flags = all(re.search(r",[012]$", line) for line in split)
    if hints.decimal or (not flags and (header or len(split) < len(lines))):
        return ONE_COLUMN
    if hints.time_column is not None:
        return mark
    raise InputError(
        f"{quoted(split[0])} could be one number or two columns. For one number give "
        "`decimal='point'` or `decimal='comma'`; for two columns add a header line."
    )


def _heads_two_columns(header: str, lines: list[str]) -> bool:
    """Return true for "time status" over "12,5 S", but not for "Failure time" over "12 s"."""
    topics = [topic_of(name) for name in split_on_spaces(header)]
    is_one_name = "unknown" in topics and not re.fullmatch(r"\w \w|\S+  +\S+", header.strip())
    if len(topics) != 2 or is_one_name or not all(_score(x, SPACES) for x in lines):
        return False
    return topics[1] != "time" or all(is_number(split_on_spaces(x)[1]) for x in lines)


def _is_name_and_unit(names: list[str]) -> bool:
    """Return true for the one header "Time, h"."""
    needs_unit = topic_of(names[0]) == "time" and unit_in_header(names[0]) is None
    return len(names) == 2 and needs_unit and canonical_unit(names[1]) not in (None, "days")


def _commas_are_in_numbers(rows: list[str], with_header: list[str]) -> bool:
    """Return true for columns set apart by spaces, such as "312,5  F"."""
    tokens = [token for row in rows for token in split_on_spaces(row)]
    if len(tokens) <= len(rows) or not all(is_number(token) for token in tokens if "," in token):
        return False
    if len(with_header) > len(rows):
        return "," not in with_header[0]
    return any(map(is_status, tokens)) or not all("," in row for row in rows)
