"""Take the rows that are no units out of a block, and keep what each of them says."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from qcplan.reading.results.layout.blocks import LIMIT_TERMS, Block, SheetRow, is_fact, is_numbered
from qcplan.reading.results.table import Fact
from qcplan.reading.results.words.marks import is_result_value, mark_of, tells_of_trouble
from qcplan.reading.results.words.terms import says_only, terms_of
from qcplan.reading.words import looks
from qcplan.reading.words.messages import place_at, quoted
from qcplan.wording.translation import gettext as _

_SUMMARIES = {"total", "statistic", "cumulative", "share", "rule", "count", "verdict"}
_OF_A_SUMMARY = {"fail", "defect", "pass", "tested", "found", "value", "time", "number", "unit"}
_OF_A_SUMMARY |= {"upper", "lower", "item", "sample", "size", "lot", "run", "check"}
_SECTIONS = {"stage", "sample", "container", "tester"}
_KEY_AND_VALUE = re.compile(r"\s*([^:=\uff1a]*[^\W\d][.) ]*)[:=\uff1a]\s*(.*)", re.DOTALL)


@dataclass
class Asides:
    facts: list[Fact] = field(default_factory=list)
    limits: list[SheetRow] = field(default_factory=list)
    """The rows, such as "Nominal", that give a requirement for each column."""
    left_out: list[tuple[int, str]] = field(default_factory=list)
    sections: dict[int, str] = field(default_factory=dict)
    """The subtitle, such as "Second sample", that each line of units stands under."""


def facts_in(row: SheetRow, noun: str, *, is_title: bool) -> Iterator[Fact]:
    """Yield the keys and values of a row. Whatever is neither comes as prose."""
    place = place_at(noun, row.line)
    pattern = r"(?:[;|]|,? {2,}|, )\s*(?=[^\W\d][^:=,;]{0,30}[:=])"
    cells = [part for cell in row.filled for part in re.split(pattern, cell[:1000].lstrip("#/ "))]
    cells = list(filter(None, cells))
    while cells:
        cell = cells.pop(0)
        match = _KEY_AND_VALUE.fullmatch(cell)
        key, value = (match[1].strip(), match[2]) if match else (cell, "")
        has_value = bool(cells) and not _KEY_AND_VALUE.fullmatch(cells[0])
        if not value and has_value and not looks.is_number(key):
            value = cells.pop(0)
        yield (
            Fact(key, value, place, is_title) if value or match else Fact("", key, place, is_title)
        )


def section_in(text: str) -> str:
    """Return the text if it is a subtitle such as "Sample 2" or "Carton 7", or else nothing."""
    is_numbered = re.search(r"\d", text) or terms_of(text) & {"first", "second"}
    is_section = says_only(text, _SECTIONS, {"first", "second", "number"}) and ":" not in text
    return text if is_section and is_numbered else ""


def without_asides(block: Block, noun: str, names: set[str]) -> tuple[list[SheetRow], Asides]:
    """Return the rows of units, and the rest. No row whose label is among `names` is an aside."""
    asides, units = Asides(), list[SheetRow]()
    for row in block.titles:
        asides.facts += facts_in(row, noun, is_title=True)
    titles = [row.filled[0] for row in block.titles if len(row.filled) == 1]
    section = next(filter(section_in, reversed(titles)), "")
    labels = Counter(row.filled[0] for row in block.body)
    is_list = sum(len(row.filled) > 1 for row in block.body) * 2 <= len(block.body)
    header = [cell.casefold() for cell in block.header.cells] if block.header else []
    has_sections = not is_list and not any(terms_of(name) == {"sample"} for name in header)
    are_numbered = 2 * sum(any(map(str.isdecimal, label)) for label in labels) >= len(labels)
    for row in block.body:
        label, reason = row.filled[0], ""
        is_unit = is_numbered(label) and (len(row.filled) > 1 or " " not in label)
        if is_unit or label.casefold() in names:
            units.append(row)
        elif [cell.casefold() for cell in row.cells] == header:
            reason = _("it repeats the header")
        elif (
            len(row.filled) == 1
            and section_in(label)
            and (has_sections or not label[-1].isdecimal())
        ):
            section = label
        elif set(row.filled) == {"-"} and not units and not is_list:
            reason = _("it has only dashes, as a row of units may")
        elif not units and are_numbered and _states_criteria(row):
            asides.facts += facts_in(row, noun, is_title=True)
        elif _is_limits(row, labels[label], is_above=not units):
            asides.limits.append(row)
            reason = _("the {name} row is no unit").format(name=quoted(label))
        elif _is_summary(row, labels[label]) or (are_numbered and _is_tally(row, labels[label])):
            asides.facts += _summary_facts(row, noun)
            reason = _("the {name} row is a summary, not a unit").format(name=quoted(label))
        elif _is_note(row, labels[label], is_list=is_list):
            asides.facts += facts_in(row, noun, is_title=False)
            reason = (
                "" if looks.is_comment(label) else _("{name} is a note").format(name=quoted(label))
            )
        else:
            units.append(row)
        if reason:
            asides.left_out.append((row.line, reason))
        if section and units and units[-1] is row:
            asides.sections[row.line] = section
    return units, asides


def _states_criteria(row: SheetRow) -> bool:
    """Say whether a row with no unit's name says, under each heading, what that check asks for."""
    are_phrases = all(" " in cell and not tells_of_trouble(cell) for cell in row.filled)
    return not row.cells[0] and len(row.filled) > 1 and are_phrases


def _is_limits(row: SheetRow, repeats: int, *, is_above: bool) -> bool:
    """Under the units, a bare "Min" or "Max" is the least or the greatest of them."""
    label = row.filled[0]
    is_extreme = terms_of(label) - {"value"} in ({"upper"}, {"lower"}) and not is_above
    is_unit_row = (
        terms_of(label) == {"unit"} and is_above and not re.search(r"\d", "".join(row.cells))
    )
    is_limit = says_only(label, LIMIT_TERMS, {"value"}) and not is_extreme and ":" not in label[:-1]
    return (is_limit or is_unit_row) and repeats == 1 and len(row.filled) > 1


def _is_summary(row: SheetRow, repeats: int) -> bool:
    label, *rest = row.filled
    terms = terms_of(label)
    if mark_of(label) or not rest or (":" in label[:-1]):
        return False
    if terms & {"total", "cumulative"} or label in ("x̄", "X̄", "\u03c3", "Σ", "∑"):
        return not re.search(r"\d", label) or terms <= _SUMMARIES | _SECTIONS
    is_tally = bool(terms & {"fail", "defect", "pass", "tested"}) and "number" in terms
    is_extreme = terms - {"value"} in ({"upper"}, {"lower"}) and all(map(looks.is_number, rest))
    is_named = (says_only(label, _SUMMARIES, _OF_A_SUMMARY) and len(label) > 1) or label == "n"
    return (is_named or is_tally or is_extreme) and repeats == 1 and not re.search(r"\d", label)


def _is_tally(row: SheetRow, repeats: int) -> bool:
    """Among numbered units, "Failed, 2" counts them, and "s, 0.02" is their spread."""
    label, *rest = row.filled
    is_named = says_only(label, {"fail", "defect", "pass", "tested"}, _OF_A_SUMMARY)
    are_numbers = bool(rest) and all(looks.is_number(cell.rstrip("% ")) for cell in rest)
    return (is_named or label in ("s", "R", "N")) and are_numbers and repeats == 1


def _summary_facts(row: SheetRow, noun: str) -> Iterator[Fact]:
    label = row.filled[0]
    for number, cell in enumerate(row.cells, 1):
        if cell and number > row.cells.index(label) + 1:
            yield Fact(label.rstrip(":"), cell, place_at(noun, row.line), column=number)


def _is_note(row: SheetRow, repeats: int, *, is_list: bool) -> bool:
    label, *rest = row.filled
    if looks.is_comment_row(row.cells):
        return not (rest and re.fullmatch(r"#[A-Za-z][\w-]*\d\w*", label))
    if mark_of(label) or repeats > 1:
        return False
    if is_fact(row):
        is_sparse = len(row.filled) <= 2 < len(row.cells)
        is_signed = bool(terms_of(label) & {"person", "period", "remark", "lot"})
        has_key = bool(re.search("[:=\uff1a]", label))
        return has_key or ((is_sparse or is_signed) and not any(map(mark_of, rest)))
    if rest or is_result_value(label):
        return False
    # Among results, words such as "out of range" tell of a unit.
    is_prose = (
        len(re.findall(r"[^\W\d_]{2,}", label[:200])) > 1 and bool(row.cells[0]) and not is_list
    )
    is_prose &= not re.fullmatch(r"\D{0,20}\d+", label)
    is_signature = "person" in terms_of(label) and len(label.split()) > 1
    return is_prose or is_signature or label.casefold().strip("*- ") in ("end", "eof")
