"""The questions for a life test."""

from dataclasses import replace
from typing import Any, NamedTuple

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample, SourceFile
from qcplan.lifetimes.units import same_unit
from qcplan.tasks.asking import answers, rig
from qcplan.tasks.asking.interview import Interview
from qcplan.tasks.asking.questions import Choice, Question, choosing, chosen_reading, optional
from qcplan.tasks.life import StressInputs
from qcplan.tasks.reader_fields import READER_FIELDS
from qcplan.tasks.values import typed
from qcplan.wording.words import rounded

# Weibull shapes: below 1 for early failures, 1 for random ones, and above 1 for wear.
_FAILING = {
    "random": ("At random: an old unit is as good as a new one.", 1.0, 1.0),
    "wear": ("By wear: units fail more often as they get older.", 1.5, 4.0),
    "unknown": ("It is not known.", 0.5, 4.0),
}


class Reviewed(NamedTuple):
    """An answer to the question for past lifetimes: an upload, and how it is to be read."""

    file: SourceFile
    reading: dict[str, str]


def life_test(interview: Interview) -> None:
    if interview.request.data is not None:
        _read(interview, interview.request.data)
    if interview.lacks("life"):
        ask_life(interview)
    ask_stress(interview)
    interview.ask_confidence()
    if interview.request.settings().needs_good_quality:
        interview.ask_better("good_life", "life", interview.request.life or 0.0, needed=True)
    positions = None
    if interview.lacks("test_time", "n"):
        positions = interview.request.positions or interview.asker.ask(rig.positions_question())
        interview.set(
            test_time=interview.asker.ask(rig.time_question(interview, _life_on_test(interview)))
        )
    ask_how_it_fails(interview)
    if positions:
        rig.offer_life_tests(interview, positions)


def ask_life(interview: Interview, *, needed: bool = True) -> None:
    def parse(answer: str) -> tuple[float, dict[str, Any] | None]:
        meaning, rest = answers.life(answer)
        return interview.first_time(rest), meaning

    question = Question(
        "life",
        "How long must the units last?",
        "For example 1000 hours, B10 50k cycles, or 95% last 2 years"
        + ("." if needed else "; or none."),
        "Give the life in normal use, as the specification states it. It is not the length of "
        "the test.",
        parse,
        example="1000 hours",
    )
    found = interview.asker.ask(question) if needed else interview.asker.ask(optional(question))
    if found is None:
        return
    life, meaning = found
    interview.set(life=life)
    if interview.lacks("data"):
        interview.ask_unit()
    if interview.lacks("basis", "reliability"):
        basis = Question(
            "basis",
            "What share of the units must last that long?",
            "For example 90%. You can also type B10, L10, median or mean.",
            "B10 and L10 both mean that 90% last that long. The median means that 50% do. The "
            "mean is the average life.",
            answers.basis,
            example="50%",
        )
        interview.set(**(interview.asker.ask(basis) if meaning is None else meaning))


def _life_on_test(interview: Interview) -> float:
    """Return the specified life in test time. A factor that is yet to be fitted counts as 1."""
    request = interview.request
    try:
        factor = request.life_test(None).factor(None)
    except InputError:
        factor = 1.0
    life = request.life or 0.0
    return life if factor == 1 else float(rounded(life / factor, 3, up=True))


def ask_stress(interview: Interview, *, needs_slope: bool = False) -> None:
    """Ask how hard the test is. With `needs_slope`, no past lifetimes can give the factor."""
    if not (interview.is_thorough and interview.lacks("law", *StressInputs.inputs())):
        return
    choices = [
        Choice("no", "No: as in normal use."),
        Choice("hotter", "Yes: hotter."),
        Choice("factor", "Yes: by a factor that I know."),
    ]
    help = "A harder test is shorter. It is valid only if units fail in the same way as in use."
    how = interview.asker.ask(
        choosing("stress", "Is the test harder than normal use?", help, choices, "no")
    )
    if how == "factor":
        text = "How many times as fast does the test wear a unit?"
        hint = "For example 10. If you are not sure, give a range such as 5 to 20."
        help = "With a range, the plan holds for every factor in it."
        ends = interview.asker.ask(Question("acceleration", text, hint, help, answers.span))
        interview.set(
            **{"acceleration_range": tuple(ends)} if ends[1:] else {"acceleration": ends[0]}
        )
    elif how == "hotter":
        help = "Give the temperature of the part itself, in degrees Celsius."
        for key, when in (("use_stress", "in normal use"), ("test_stress", "on test")):
            text = f"What is the temperature {when}?"
            interview.fill(Question(key, text, "In °C.", help, answers.celsius))
        question = Question(
            "activation_energy",
            "What is the activation energy, in eV?",
            "For example 0.7. Type none if you have past lifetimes from several temperatures.",
            "It says how much heat shortens life. Ask the maker of the part. A value that is too "
            "high makes the test too easy.",
            lambda answer: answers.positive(answer, "ev"),
        )
        required = replace(question, hint="For example 0.7.")
        interview.fill(required if needs_slope else optional(question))
        interview.set(law="arrhenius")


def ask_how_it_fails(interview: Interview) -> None:
    """Ask for past lifetimes, or for how the part fails. It never asks for a distribution."""
    request = interview.request
    needs_slope = request.law is not None and interview.lacks("activation_energy", "exponent")
    if request.data is not None or not (needs_slope or request.needs_distribution):
        return
    if needs_slope or interview.lacks("distribution", "shape", "param", "shape_range"):
        question = Question(
            "data",
            "Do you have a file of past lifetimes of such units?",
            "A spreadsheet or a CSV file" + ("." if needs_slope else ", or none."),
            "It needs a time for each unit, and should say which failed and which still worked. "
            "Past lifetimes give a plan that rests on evidence.",
            lambda answer: _read(
                interview, answers.path(answer) if isinstance(answer, str) else answer
            ),
            takes_file=True,
        )
        interview.fill(question if needs_slope else optional(question))
    if interview.lacks("data", "distribution", "shape", "param", "shape_range"):
        _way_of_failing(interview)
    elif interview.lacks("data", "distribution"):
        interview.set(distribution="weibull")
    for name in interview.request.missing_shapes():
        _shape(interview, name)


def _way_of_failing(interview: Interview) -> None:
    choices = [Choice(name, text) for name, (text, _, _) in _FAILING.items()]
    help = (
        "Electronic parts often fail at random. Bearings, seals and contacts wear out. If it is "
        "not known, the plan allows for both, and for early failures, and takes more units."
    )
    how = interview.asker.ask(
        choosing("failing", "How do such units fail?", help, choices, "unknown")
    )
    _, low, high = _FAILING[how]
    interview.set(
        distribution="weibull", **{"shape": low} if low == high else {"shape_range": (low, high)}
    )


def _shape(interview: Interview, name: str) -> None:
    """Ask for a shape. Only a user who has named a family gets this question."""
    family = type(interview.request.named_distribution())

    def parse(answer: str) -> dict[str, Any]:
        for value in (values := answers.span(answer)):
            family(**{name: value})
        if len(values) == 2:
            return {"shape_range": tuple(values)}
        return (
            {name: values[0]}
            if name == "shape"
            else {"param": (*interview.request.param, (name, values[0]))}
        )

    hint = "For example 2. If you are not sure, give a range: the plan will hold for all of it."
    help = "Take it from past tests of such units, or start again and give those with `data`."
    example = " to ".join(map(typed, _FAILING["unknown"][1:])) if name == "shape" else None
    text = f"What is the {name} of the {family.name} lives?"
    interview.set(
        **interview.asker.ask(Question(f"shape_{name}", text, hint, help, parse, example=example))
    )


def _read(interview: Interview, data: Any) -> Any:
    """Read the past lifetimes now, so that any doubt about the file is settled first."""
    data, reading = data if isinstance(data, Reviewed) else (data, interview.request.reading)
    reading = dict(reading)
    while True:
        try:
            sample = replace(interview.request, data=data, reading=reading).sample()
            break
        except InputError as error:
            if not (
                keywords := chosen_reading(
                    error, dict.fromkeys(READER_FIELDS) | reading, interview.asker
                )
            ):
                raise InputError(str(error)) from None  # Not to be asked about again.
            reading |= keywords
    interview.set(reading=reading)
    _tell_what_was_read(interview, sample)
    return data


def _tell_what_was_read(interview: Interview, sample: Sample) -> None:
    interview.asker.tell(f"Read {sample.summary}.")
    if (unit := interview.request.unit) is None:
        interview.set(unit=sample.unit)
    elif sample.unit is None:
        interview.assumed.append(
            f"Assumed: the past lifetimes are in {unit}. The file names no unit."
        )
    elif not same_unit(unit, sample.unit):
        interview.asker.tell(f"They are in {sample.unit}, not {unit}. Only their scatter is used.")
