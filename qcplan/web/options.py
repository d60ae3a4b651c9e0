"""More options: the inputs of a design that the interview does not ask for."""

import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.lifetimes import registry
from qcplan.tasks import values
from qcplan.tasks.asking import answers
from qcplan.tasks.design import DesignRequest, KindInputs
from qcplan.tasks.kinds.aql import AQLInputs
from qcplan.tasks.kinds.mtbf import MTBFInputs
from qcplan.tasks.kinds.specification import SpecificationInputs
from qcplan.tasks.kinds.variables import VariablesInputs
from qcplan.tasks.labels import LabelInputs
from qcplan.tasks.life import LifeTestInputs, LotInputs, StressInputs
from qcplan.tasks.request import Input
from qcplan.tasks.sources import LAW_FIELDS
from qcplan.web.forms import Answers, FormField, parsed, picked_from
from qcplan.wording.fields import in_words
from qcplan.wording.words import capitalized

PREFIX = "more-"
_COUNTED = (*KindInputs.inputs(), "producer_risk", *LotInputs.inputs())
_LIFE = (*_COUNTED, *LifeTestInputs.inputs())
_SPECIFICATIONS: dict[str, type[SpecificationInputs]] = {
    "aql": AQLInputs,
    "mtbf": MTBFInputs,
    "limits": VariablesInputs,
    "table": AQLInputs,
    "sample": VariablesInputs,
    "rate": MTBFInputs,
}
# The inputs that have a place, by the answer to the first question.
_FITTING: dict[str, tuple[str, ...]] = {
    "life": _LIFE,
    "share": _COUNTED,
    "plan": _LIFE,
    **{start: (*own.shares, *own.inputs()) for start, own in _SPECIFICATIONS.items()},
}
_FITTING = {start: (*names, "detection") for start, names in _FITTING.items()}
# Limits with no RQL lead to the AQL tables.
_FITTING["limits"] += ("skew", "c", "standard", "allow_reduced")
# The interview asks for these after that first answer, and for those of ASKED after any.
_ASKED_AFTER: dict[str, tuple[str, ...]] = {
    "aql": ("lot_size", "unit"),
    "life": ("unit",),
    "mtbf": ("unit",),
    "limits": ("kind", "n"),
    "table": ("lot_size", "unit", "standard"),
    "sample": ("kind", "unit", "n"),
    "rate": ("unit",),
    "plan": ("unit", *KindInputs.inputs()),
}
ASKED = (
    *("aql", "classes", "level", "inspection", "rql", "confidence", "consumer_risk"),
    *("life", "basis", "reliability", "test_time", "mtbf", "good_mtbf"),
    *("lower_limit", "upper_limit", "sigma", "k", "failure_rate", "positions"),
)
_GROUPS = {
    "Labels": (*LabelInputs.inputs(),),
    "Stress": (*LAW_FIELDS, *StressInputs.inputs()),
    "Lifetimes": tuple(
        name for name in LifeTestInputs.inputs() if name not in ("good_life", "unit")
    ),
}
_FIRST_GROUP = "The plan"
_LOOSE: dict[values.ValueType, Callable[[str], Any]] = {
    values.NUMBER: answers.measured,
    values.WHOLE: partial(answers.whole, least=0),
    values.CHANCE: answers.chance,
    values.TEXT: answers.text,
}


@cache
def option_groups(start: str) -> dict[str, list[FormField]]:
    """Return the fields by heading. None is for a file, whose name could be a server's path."""
    if start not in _FITTING:
        return {}
    fitting, asked = _FITTING[start], _ASKED_AFTER.get(start, ())
    inputs = DesignRequest.inputs()
    groups: dict[str, list[FormField]] = {title: [] for title in (_FIRST_GROUP, *reversed(_GROUPS))}
    for name in dict.fromkeys(
        ("kind", "c", "good_life", "producer_risk", *fitting, *LabelInputs.inputs())
    ):
        is_offered = name in (*fitting, *LabelInputs.inputs()) and name not in (*ASKED, *asked)
        if is_offered and name in inputs and inputs[name].type is not values.FILE:
            title = next((title for title, names in _GROUPS.items() if name in names), _FIRST_GROUP)
            groups[title].append(_field(name, inputs[name], start))
    return {title: fields for title, fields in groups.items() if fields}


def _field(name: str, about: Input, start: str) -> FormField:
    words, hint = ("yes",) if about.type is values.FLAG else about.choices, about.help
    if name == "kind":
        # A variables plan has a first answer of its own.
        own = _SPECIFICATIONS.get(start)
        words = own.kinds if own else tuple(word for word in words if word != "variables")
    choices = tuple((word, word) for word in words)
    if name == "distribution":
        usable = (each.name for each in registry.plugins() if each.family)
        choices = tuple((family, registry.title_of(family)) for family in usable)
    if about.pair:
        hint += " Write it like 1 to 4."
    if about.repeatable:
        hint += " Put a space between several."
    label = about.label or capitalized(in_words(name))
    return FormField(
        PREFIX + name, label, hint, control="select" if choices else "text", choices=choices
    )


def option_fields(start: str) -> Iterator[FormField]:
    return (field for fields in option_groups(start).values() for field in fields)


def read_options(start: str, typed: Answers) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the inputs that were given, and the errors by the field's name."""
    given, errors = {}, {}
    for field in option_fields(start):
        if text := typed.get(field.name):
            try:
                given[field.name.removeprefix(PREFIX)] = parsed(partial(_value, field), text)
            except InputError as error:
                errors[field.name] = str(error)
    return given, errors


def _value(field: FormField, text: str) -> Any:
    about = DesignRequest.inputs()[field.name.removeprefix(PREFIX)]
    parse = _LOOSE.get(about.type, about.type.parse)
    if about.pair:
        if len(ends := answers.span(text)) != 2:
            raise InputError("Give a range, such as 1 to 4.")
        return tuple(ends)
    if about.repeatable:
        return tuple(map(parse, re.sub(r"\s*=\s*", "=", text).split()))
    return parse(picked_from(field, text) if field.choices else text)
