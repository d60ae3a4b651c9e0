"""A field of a form, as the templates draw it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.tasks.asking.questions import Question
from qcplan.wording.translation import gettext as _

T = TypeVar("T")
Answers = Mapping[str, str]
"""What was typed, by the field's name."""


@dataclass(frozen=True)
class FormField:
    name: str
    label: str
    hint: str = ""
    help: str = ""
    control: str = "text"
    """`text`, `radio`, `select` or `file`."""
    choices: tuple[tuple[str, str], ...] = ()
    """The value and the text of each choice."""
    default: str = ""
    is_optional: bool = False
    keypad: str = "text"
    """The keyboard that a phone shows: `text`, `numeric` or `decimal`."""


def field_for(question: Question[Any]) -> FormField:
    """Return the question's field. Choices are sent as text, since their numbers can change."""
    choices = tuple((each.text, each.text) for each in question.choices)
    is_optional = question.default == "none"
    default = "" if is_optional else question.default or ""
    return FormField(
        question.key,
        question.text,
        question.hint,
        question.help,
        "file" if question.takes_file else "radio" if choices else "text",
        choices,
        choices[int(default) - 1][0] if choices and default else default,
        is_optional,
    )


def parsed(parse: Callable[[str], T], text: str) -> T:
    if not text:
        raise InputError(_("This needs an answer."))
    if len(text) > limits.ANSWER_LENGTH:
        raise InputError(_("Give at most {n} characters.").format(n=limits.ANSWER_LENGTH))
    return parse(text)


def picked_from(field: FormField, text: str) -> str:
    if text not in dict(field.choices):
        raise InputError(_("Choose one from the list."))
    return text
