"""Read a form of results into an observation, and put a void one back into the form."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import Observation, UnitReading
from qcplan.planning.decision import Results
from qcplan.reporting.template_words import current_language
from qcplan.tasks.asking import answers
from qcplan.tasks.values import typed as as_typed
from qcplan.web.bench.fields import CLASS, CONFIRMED, COUNT, DEFECT, UNIT, CheckForm
from qcplan.web.forms import Answers, parsed
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import latin_numerals

PASS = "pass"
_UNIT_FIELD = re.compile(rf"{UNIT}([1-9][0-9]{{0,9}})")


def observation_in(form: CheckForm, typed: Answers, errors: dict[str, str]) -> Observation:
    """Return what was typed. It can be used only if nothing was added to `errors`."""

    def read(name: str, parse: Callable[[str], Any]) -> Any:
        try:
            return parsed(parse, typed.get(name, ""))
        except InputError as error:
            errors[name] = str(error)
            return None

    # The sample is the one that the form was shown for, even if another bench has moved on.
    sample = read("sample", partial(answers.whole, most=2)) if form.sample else None
    if form.way == COUNT:
        values = {each.name: read(each.name, _parser(form, each.name)) for each in form.fields}
        by_class = (values.pop(name) for name in [*values] if name.startswith(CLASS))
        defects = tuple(zip(form.planned.parts, by_class, strict=False)) or None
        results = Results(**values, defects=defects)
        return Observation(form.planned.name, results, (), sample, typed.get("defect", ""))
    parse = _measured if form.planned.plan.limits else _tapped
    readings = tuple(
        read(name, partial(parse, form, typed, int(place[1])))
        for name, text in typed.items()
        if text and (place := _UNIT_FIELD.fullmatch(name))
    )
    if not readings:
        errors[""] = _("There is nothing to save. Give the result of at least one unit.")
    return Observation(form.planned.name, None, readings, sample)


def _parser(form: CheckForm, name: str) -> Callable[[str], Any]:
    plan, whole = form.planned.plan, partial(_whole, 0)
    if name in ("elapsed", "total_time"):
        return partial(_time, plan.requirement.unit)
    if name == "failures":
        return answers.counts if plan.grouped_by == "tester" else lambda text: (whole(text),)
    return partial(_whole, 1) if name == "tested" else whole


def _whole(least: int, text: str) -> int:
    if not any(map(str.isdigit, text)):
        raise InputError(_("Type the number in digits, such as 1."))
    return answers.whole(text, least)


def _time(unit: str | None, text: str) -> float:
    _ask_if_ambiguous(text := latin_numerals(text))
    is_start = re.fullmatch(r"0+([.,]0*)? *[^\W\d]*", text)
    return 0.0 if is_start else answers.time(text, unit)


def _ask_if_ambiguous(text: str) -> None:
    """Where a comma marks decimals, people also meet the point, so either may part thousands."""
    found = re.match(r"([-+]?[1-9][0-9]{0,2})[.,]([0-9]{3})(?![0-9.,])", text)
    if found and current_language.get().has_decimal_comma:
        whole, rest = found.groups()
        decimals = rest.rstrip("0") if rest.endswith("0") else f"{rest}0"
        raise answers.ambiguous(whole + rest, f"{whole},{decimals}".rstrip(","))


def _measured(form: CheckForm, typed: Answers, place: int, text: str) -> UnitReading:
    ends, plausible = form.planned.plan.limits, form.plausible
    assert ends is not None
    assert plausible is not None
    (least, most), number = plausible, latin_numerals(text.removesuffix(ends.unit or "")).strip()
    # "10,020" may be 10.02 or 10020, but between two limits only one of them can be meant.
    marks = "[.,]" if current_language.get().has_decimal_comma else ","
    if len(ends.by_side) == 2 and re.fullmatch(rf"[-+]?[0-9]+{marks}[0-9]{{3}}", number):
        meanings = (number.replace(",", ".") + "0", re.sub(marks, "", number))
        fitting = [each for each in meanings if least <= float(each) <= most]
        number = fitting[0] if len(fitting) == 1 else number
    _ask_if_ambiguous(number)
    value = answers.measured(number)
    if not least <= value <= most and typed.get(f"{CONFIRMED}{place}") != text:
        raise InputError(_("Far outside the limits. Type it again, or confirm it."))
    return UnitReading(place, value)


def _tapped(form: CheckForm, typed: Answers, place: int, text: str) -> UnitReading:
    if text == PASS:
        return UnitReading(place, failures=0)
    classes = {str(index): name for index, name in enumerate(form.planned.parts)}
    if text not in classes:
        raise InputError(_("Choose whether this unit passed or failed."))
    defect = typed.get(f"{DEFECT}{place}", "")
    return UnitReading(place, failures=1, defect=defect, defect_class=classes[text])


def as_answers(form: CheckForm, observation: Observation) -> Iterator[tuple[str, str]]:
    """Give the fields of an entry again, so that only its mistake has to be typed anew."""
    classes = [*form.planned.parts]
    for each in observation.readings:
        failed = str(classes.index(each.defect_class)) if each.failures else PASS
        yield f"{UNIT}{each.unit}", failed if each.value is None else as_typed(each.value)
        yield f"{DEFECT}{each.unit}", each.defect
    if (results := observation.results) and results.data is None:
        yield "defect", observation.defect
        yield "failures", ", ".join(map(str, results.failures or ()))
        yield from ((f"{CLASS}{classes.index(c)}", str(k)) for c, k in results.defects or ())
        for name in ("tested", "elapsed", "total_time"):
            if (value := getattr(results, name)) is not None:
                yield name, as_typed(value)
