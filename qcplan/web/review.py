"""How an upload was read, and the fields that correct it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qcplan.lifetimes.sample import SourceFile
from qcplan.reading import AmbiguousData, FileReview, review_file
from qcplan.reading.explanation import list_columns
from qcplan.reporting.text import reading as text
from qcplan.reporting.text.table import Table
from qcplan.tasks.judge import JudgeRequest
from qcplan.tasks.reader_fields import READER_FIELDS
from qcplan.web.forms import Answers, FormField
from qcplan.wording.fields import in_words
from qcplan.wording.words import capitalized

PREFIX = "read-"
LIFETIME_HELP = {name: about.help for name, about in READER_FIELDS.items()}
RESULTS_HELP = {
    name: JudgeRequest.inputs()[name].help
    for name in ("value_column", "group_column", "passed_value")
} | LIFETIME_HELP
_ENCODINGS = "utf-8 utf-16 cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp932 gbk big5 cp949"
_IN_WORDS = {".": "point", ",": "comma", "dmy": "day first", "mdy": "month first"}


@dataclass(frozen=True)
class ReviewView:
    name: str
    summary: str
    """What was read. It is empty if the file could not be read."""
    problem: str
    choices: list[tuple[str, dict[str, str]]]
    """Each reading that settles the problem, and the fields that it sets."""
    warnings: tuple[str, ...]
    tables: list[Table]
    fields: list[FormField]


def corrections(typed: Answers, helps: Mapping[str, str]) -> dict[str, str]:
    """Return the reader's keywords that the user set in the form."""
    return {name: value for name in helps if (value := typed.get(PREFIX + name))}


def reviewed(
    file: SourceFile,
    typed: Answers,
    helps: Mapping[str, str],
    error: Exception | None,
    hints: Mapping[str, Any],
    *,
    only_columns: bool = False,
) -> ReviewView:
    """`error` is what went wrong when the file was used. `hints` give the plan, for results."""
    keywords = corrections(typed, helps)
    if only_columns:
        review = FileReview(list_columns(file, {**keywords, **hints}))
    else:
        review = review_file(file, **keywords, **hints)
    problem, readings = str(error or review.problem or ""), review.choices
    if isinstance(error, AmbiguousData):
        readings = error.readings
    choices = []
    for each in readings:
        if each.keywords.keys() <= helps.keys():
            keywords = {PREFIX + name: str(value) for name, value in each.keywords.items()}
            choices.append((f"{capitalized(each.description)}.", keywords))
            problem = problem.replace(each.advice, "")
    summary, warnings = "", tuple[str, ...]()
    tables = [text.columns(review.columns, with_roles=False)] if review.columns else []
    if reading := review.reading:
        summary = f"Read {reading.summary}. {text.header(reading)}"
        warnings, tables = reading.warnings, text.tables(reading)
    columns = [(str(one.number), f"{one.number}: {one.name}") for one in review.columns]
    fields = [_field(name, help, columns, typed) for name, help in helps.items()]
    return ReviewView(file.name, summary, problem.strip(), choices, warnings, tables, fields)


def _field(name: str, help: str, columns: list[tuple[str, str]], typed: Answers) -> FormField:
    words = READER_FIELDS[name].choices if name in READER_FIELDS else ()
    choices = {word: _IN_WORDS.get(word, word) for word in words}
    if name == "encoding":
        choices = {word: word for word in _ENCODINGS.split()}
    if name.endswith("_column"):
        choices = dict(columns if name == "ignore_column" else [*columns, ("none", "none")])
    if choices and (value := typed.get(PREFIX + name)):
        choices.setdefault(value, value)
    control = "select" if choices else "text"
    label = capitalized(in_words(name))
    return FormField(PREFIX + name, label, help, control=control, choices=(*choices.items(),))
