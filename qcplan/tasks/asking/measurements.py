"""The questions about limits, and those for a variables plan whose sample is given."""

from dataclasses import replace
from functools import partial

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.tasks.asking import answers
from qcplan.tasks.asking.interview import Interview
from qcplan.tasks.asking.questions import Choice, Question, choosing, optional


def ask_limits(interview: Interview, *, with_unit: bool = False) -> None:
    def upper(answer: str) -> float:
        value, lower = answers.measured(answer), interview.request.lower_limit
        if lower is not None and value <= lower:
            raise InputError("It must be above the lower limit.")
        return value

    if not interview.lacks("lower_limit", "upper_limit"):
        return
    help = "A unit that measures beyond this limit is out of specification."
    hint = "A number alone, or none if there is no such limit."
    interview.fill(
        optional(Question("lower_limit", "What is the lower limit?", hint, help, answers.measured))
    )
    question = Question("upper_limit", "What is the upper limit?", hint, help, upper)
    has_one = interview.request.lower_limit is not None
    interview.fill(optional(question) if has_one else replace(question, hint="A number alone."))
    if with_unit and interview.is_thorough:
        interview.fill(unit_question())


def unit_question() -> Question[str]:
    text, help = "In what unit are the limits?", "It is printed beside them on the sheet."
    return Question("unit", text, "For example mm.", help, answers.text)


def ask_sigma(interview: Interview) -> None:
    if interview.is_thorough:
        question = Question(
            "sigma",
            "What is the standard deviation of the process?",
            "Give it only if it is known from long records. If not, type none.",
            "A known value saves units. If it is wrong, so are the risks.",
            _positive,
        )
        interview.fill(optional(question))


def ask_given_sample(interview: Interview) -> None:
    """Ask for n, and for k or for the share that a pass must show."""
    ask_limits(interview, with_unit=True)
    choices = [
        Choice("reliability", "A confidence and a share that must conform, such as 95/95."),
        Choice("k", "A sample size n and a constant k."),
    ]
    help = "95/95 means 95% confidence that at least 95% of the units are inside the limits."
    stated = "k" if interview.request.k else "reliability"
    if interview.lacks("k", "reliability", "rql"):
        stated = interview.asker.ask(
            choosing("stated", "What else does it say?", help, choices, stated)
        )
    if stated == "reliability" and interview.lacks("rql"):
        text = "What share of the units must be inside the limits?"
        interview.fill(
            Question("reliability", text, "For example 95%.", help, _most, example="95%")
        )
        if interview.is_thorough and interview.lacks("consumer_risk"):
            text = "With what confidence must that be shown?"
            interview.fill(
                Question("confidence", text, "For example 95%.", help, _most, example="95%")
            )
    if stated == "k" or interview.lacks("aql"):
        text, help = "How many units are measured?", "With more units, more good lots pass."
        parse = partial(answers.whole, most=limits.MEASURED_UNITS)
        interview.fill(Question("n", text, "For example 30.", help, parse, example="30"))
    if stated == "k":
        help = "The lot passes if the mean is at least k standard deviations from each limit."
        interview.fill(Question("k", "What is k?", "For example 1.72.", help, _positive))
    ask_sigma(interview)


def _positive(answer: str) -> float:
    return checks.positive(answers.measured(answer), "That")


def _most(answer: str) -> float:
    if (share := answers.chance(answer)) < 0.5:
        raise InputError("That is less than half. Give the larger share: for 5% outside, type 95%.")
    return share
