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
# By the answer to the first question: the inputs that have a place, and those of them that are
# asked for or have no choice there.
_BY_START: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "aql": ((*AQLInputs.shares, *AQLInputs.inputs()), ("lot_size",)),
    "life": (_LIFE, ("unit",)),
    "mtbf": ((*MTBFInputs.shares, *MTBFInputs.inputs()), ("unit",)),
    "limits": ((*VariablesInputs.shares, *VariablesInputs.inputs()), ("kind",)),
    "share": (_COUNTED, ()),
    "plan": (_LIFE, ("unit", *KindInputs.inputs())),
}
ASKED = (
    *("aql", "classes", "level", "inspection", "rql", "confidence", "consumer_risk"),
    *("life", "basis", "reliability", "test_time", "mtbf", "good_mtbf"),
    *("lower_limit", "upper_limit", "sigma"),
)
_KINDS = {"aql": "single double", "mtbf": "single sequential"}
_CHOICES = {
    "group_rule": "total each",
    "model": "binomial hypergeometric poisson",
    "shape_risk": "average worst ignore",
    "law": "arrhenius power",
    "standard": "z1.4 iso2859-1",
    "count": "defectives defects",
    "allow_reduced": "yes",
}
_LABELS = {"c": "Acceptance number (failures allowed)", "kind": "Kind of plan", "law": "Stress law"}
# Where the help of the command line does not suit a form.
_HINTS = {
    "kind": "Double and sequential plans take fewer units on average.",
    "c": "Type 0 for a zero acceptance plan.",
    "good_life": "A lot this good must pass. In the unit of the life.",
    "distribution": "Leave it open, unless your specification names one.",
    "group_rule": "Group: the acceptance number is for all failures, or for each tester's.",
    "total_time": "For a plan that is given: its time over all units. Give its failures too.",
    "shape": "If it is known.",
    "param": "As in shape=2. Put a space between several.",
    "shape_range": "Hold the risks for all these shapes, as in 1 to 4.",
    "acceleration_range": "Hold the risks for all these factors, as in 5 to 20.",
    "unit": "The unit of the measurements, such as mm.",
}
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
    """By their headings. A file is never among them: its name would be a path on the server."""
    if start not in _BY_START:
        return {}
    fitting, asked = _BY_START[start]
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
    listed = _CHOICES | {"kind": _KINDS.get(start, "single double group sequential")}
    choices = tuple((word, word) for word in listed.get(name, "").split())
    if name == "distribution":
        usable = (each.name for each in registry.plugins() if each.family)
        choices = tuple((family, registry.title_of(family)) for family in usable)
    return FormField(
        PREFIX + name,
        _LABELS.get(name, capitalized(in_words(name))),
        _HINTS.get(name, about.help),
        control="select" if choices else "text",
        choices=choices,
    )


def option_fields(start: str) -> Iterator[FormField]:
    return (field for fields in option_groups(start).values() for field in fields)


def read_options(start: str, typed: Answers) -> tuple[dict[str, Any], dict[str, str]]:
    """The inputs that were given, and the errors by the field's name."""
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
