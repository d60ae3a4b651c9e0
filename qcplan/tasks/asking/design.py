"""The interview for a plan. It starts from what the specification says."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.planning.requirements.attribute import AttributeTest
from qcplan.tasks.asking import answers, life, rig
from qcplan.tasks.asking.interview import Interview, label_question
from qcplan.tasks.asking.questions import Asker, Choice, Question, choosing, optional
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.kinds.aql import AQLInputs
from qcplan.tasks.kinds.mtbf import MTBFInputs
from qcplan.tasks.kinds.specification import RISKS
from qcplan.tasks.kinds.variables import VariablesInputs
from qcplan.tasks.values import typed_share

_LEVELS = ("I", "II", "III", "S-1", "S-2", "S-3", "S-4")


def interview(
    request: DesignRequest,
    asker: Asker,
    log: str | None = None,
    *,
    from_start: bool = False,
    offers_product: bool = False,
) -> Interview:
    """Ask for what `request` lacks. With a lot `log`, a plan from the AQL tables can follow it.

    `from_start` asks every question, as if the request said nothing about the specification.
    With `offers_product`, the person may choose a whole product instead, which ends the interview.
    """
    talk = Interview(request, asker)
    if from_start or (start := _start_of(request)) is None:
        talk.is_thorough = True
        choices = [Choice(name, text) for name, (text, _) in _STARTS.items()]
        if offers_product:
            choices.append(Choice("product", "Several things: the drawing of a whole product."))
        help = "Look at the drawing, the contract or the purchase order, and choose the nearest."
        start = asker.ask(
            choosing("start", "What does your specification say?", help, choices, "life")
        )
    talk.is_for_product = start == "product"
    if not talk.is_for_product:
        ask_requirement(talk, start)
    if talk.request.specified() is AQLInputs:
        _inspection(talk, log)
    return talk


def ask_requirement(talk: Interview, start: str) -> None:
    """Ask the questions that follow from this answer to the first one."""
    _STARTS[start][1](talk)


def _start_of(request: DesignRequest) -> str | None:
    """Return the sort of requirement that the given inputs already show, if they show one."""
    own: dict[object, str] = {AQLInputs: "aql", MTBFInputs: "mtbf", VariablesInputs: "limits"}
    if start := own.get(request.specified()):
        return start
    if request.given("rql") or (request.given("aql") and request.given("n", "kind", "model")):
        return "share"
    return "aql" if request.given("aql") else "life" if request.life_fields() else None


def _aql(talk: Interview) -> None:
    if VariablesInputs.is_named(talk.request.values()) or talk.request.sigma:
        _ask_limits(talk)

    def parse(answer: str) -> dict[str, Any]:
        found = answers.aqls(answer)
        # Any lot size shows whether the tables have this AQL.
        DesignRequest(lot_size=limits.SAMPLE_SIZE, count=talk.request.count, **found).plan()
        if "classes" in found and talk.request.given("lower_limit", "upper_limit"):
            raise InputError("A measurement has one AQL. Give one number, as in 1.0.")
        return found

    if talk.lacks("aql", "classes"):
        text, hint = "What is the AQL?", "For example 1.0. For classes: major 2.5, minor 4."
        if talk.request.given("lower_limit", "upper_limit"):
            hint = "For example 1.0."
        help = "It is a percentage of defective units, from the tables of ANSI Z1.4 or ISO 2859-1."
        talk.set(**talk.asker.ask(Question("aql", text, hint, help, parse, example="1.0")))
    text, help = "How many units are in the lot?", "Count all the units that are judged together."
    talk.fill(
        Question(
            "lot_size",
            text,
            "For example 1200.",
            help,
            partial(answers.whole, least=2),
            example="1200",
        )
    )
    if talk.is_thorough:
        question = Question(
            "level",
            "What is the inspection level?",
            "If the specification does not say, keep II.",
            "I, II and III are the general levels. S-1 to S-4 take smaller samples.",
            _level,
            default="II",
        )
        talk.fill(question)


def _level(answer: str) -> str:
    name = answer.upper().replace(" ", "").removeprefix("LEVEL").removeprefix("G")
    spellings = {"1": "I", "2": "II", "3": "III"} | {
        each.replace("-", ""): each for each in _LEVELS
    }
    return checks.choice(spellings.get(name, name), "level", _LEVELS)


def _inspection(talk: Interview, log: str | None) -> None:
    if talk.is_thorough and talk.lacks("inspection", "log"):
        choices = [
            Choice(name, f"{name.capitalize()}.") for name in ("normal", "tightened", "reduced")
        ]
        if log:
            choices.insert(0, Choice("log", "What the lot log calls for."))
        help = "Start with normal. It is tightened after 2 of 5 lots in a row were rejected."
        question = choosing(
            "inspection", "Which inspection is due?", help, choices, choices[0].name
        )
        due = talk.asker.ask(question)
        talk.set(**{"log": log} if due == "log" else {"inspection": due})
    for name in ("product", "supplier") if talk.request.log else ():
        talk.fill(replace(label_question(name), hint="As it is written in the lot log."))


def _mtbf(talk: Interview) -> None:
    if talk.lacks("mtbf"):
        text, hint = "What MTBF must the units reach?", "For example 2000 hours."
        help = "It is the mean time between failures, of units that are repaired or replaced."
        talk.fill(Question("mtbf", text, hint, help, talk.first_time, example="2000 hours"))
        talk.ask_unit()
    mtbf, missing = talk.request.mtbf or 0.0, talk.request.missing()
    if talk.is_thorough or "`good_mtbf`" in missing:
        talk.ask_better("good_mtbf", "MTBF", mtbf, needed="`good_mtbf`" in missing)
    if "`c`" in missing:
        _failures_allowed(talk, limits.ACCEPTANCE_NUMBER)
    talk.ask_confidence()
    is_open = talk.is_thorough and talk.lacks("n", "kind")
    if is_open and (positions := talk.asker.ask(rig.positions_question())):
        rig.offer_mtbf_tests(talk, positions, talk.asker.ask(rig.time_question(talk, mtbf)))


def _ask_limits(talk: Interview) -> None:
    def upper(answer: str) -> float:
        value, lower = answers.measured(answer), talk.request.lower_limit
        if lower is not None and value <= lower:
            raise InputError("It must be above the lower limit.")
        return value

    if talk.lacks("lower_limit", "upper_limit"):
        help = "A unit that measures beyond this limit is out of specification."
        hint = "A number alone, or none if there is no such limit."
        talk.fill(
            optional(
                Question("lower_limit", "What is the lower limit?", hint, help, answers.measured)
            )
        )
        question = Question("upper_limit", "What is the upper limit?", hint, help, upper)
        has_one = talk.request.lower_limit is not None
        talk.fill(optional(question) if has_one else replace(question, hint="A number alone."))


def _limits(talk: Interview) -> None:
    _ask_limits(talk)
    question: Question[Any] = _rql_question(talk, "are out of specification")
    if talk.lacks(*RISKS):
        hint = "For example 5% or 200ppm. Type none if the drawing gives only an AQL."
        question = replace(optional(question), hint=hint, default=None)
    talk.fill(question)
    if talk.request.rql is None:
        _limits_with_aql(talk)
    else:
        _shares(talk, "are out of specification", needs_aql=True)
        _sigma(talk)
        talk.ask_confidence()


def _limits_with_aql(talk: Interview) -> None:
    if talk.is_thorough:
        text, help = "In what unit are the limits?", "It is printed beside them on the sheet."
        talk.fill(optional(Question("unit", text, "For example mm, or none.", help, answers.text)))
    _aql(talk)
    if talk.request.sigma and talk.lacks("kind"):
        talk.set(kind="variables")
    choices = [
        Choice("single", "Count the units that are outside the limits."),
        Choice("variables", "Use the mean and the spread. This usually takes fewer units."),
        Choice("double", "Count them in a small first sample, and in a second if needed."),
    ]
    help = "A count holds for any distribution. The mean and the spread need a normal one."
    talk.fill(choosing("kind", "How are the measurements judged?", help, choices, "single"))
    if VariablesInputs.is_named(talk.request.values()):
        _sigma(talk)


def _sigma(talk: Interview) -> None:
    if talk.is_thorough:
        question = Question(
            "sigma",
            "What is the standard deviation of the process?",
            "Give it only if it is known from long records. If not, type none.",
            "A known value saves units. If it is wrong, so are the risks.",
            lambda answer: checks.positive(answers.measured(answer), "That"),
        )
        talk.fill(optional(question))


def _rql_question(talk: Interview, fault: str) -> Question[float]:
    return Question(
        "rql",
        f"A lot must be rejected if what share of its units {fault}?",
        "For example 5% or 200ppm.",
        "This is the RQL, also called the LTPD or the limiting quality.",
        lambda answer: AttributeTest(answers.defective(answer), talk.request.aql).rql,
        example="5%",
    )


def _shares(talk: Interview, fault: str, *, needs_aql: bool) -> None:
    talk.fill(_rql_question(talk, fault))
    rql = talk.request.rql or 0.0
    example = typed_share(float(f"{rql / 5:.2g}"))
    question = Question(
        "aql",
        "What smaller share should still pass almost always?",
        f"For example {example}" + ("." if needs_aql else ", or none for the smallest plan."),
        "This is the AQL. It protects the supplier: such a lot passes at least 95% of the time.",
        lambda answer: AttributeTest(rql, answers.defective(answer)).aql,
        example=example,
    )
    if needs_aql or talk.is_thorough:
        talk.fill(question if needs_aql else optional(question))


def _share(talk: Interview) -> None:
    _shares(talk, "are defective", needs_aql=talk.request.settings().needs_good_quality)
    talk.ask_confidence()


def _failures_allowed(talk: Interview, most: int) -> None:
    text, help = "How many may fail?", "The lot is accepted with this many failures, or fewer."
    parse = partial(answers.whole, least=0, most=most)
    talk.fill(Question("c", text, "For example 0.", help, parse, example="0"))


def _fixed(talk: Interview) -> None:
    text, help = (
        "How many units does the plan test?",
        "Count the units that are drawn from the lot for the test.",
    )
    parse = partial(answers.whole, most=limits.SAMPLE_SIZE)
    talk.fill(Question("n", text, "For example 12.", help, parse, example="12"))
    text = "For how long does each unit run?"
    hint = "For example 504 hours. Type none if each simply passes or fails."
    talk.fill(
        optional(
            Question(
                "test_time",
                text,
                hint,
                "Each unit runs this long, unless it fails sooner.",
                talk.first_time,
            )
        )
    )
    if talk.request.test_time:
        talk.ask_unit()
    _failures_allowed(talk, (talk.request.n or 1) - 1)
    if talk.request.test_time is None:
        question = _rql_question(talk, "are defective")
        talk.fill(optional(replace(question, hint="For example 5%, or none if it does not say.")))
    else:
        life.ask_life(talk, needed=False)
        if talk.request.life:
            life.ask_how_it_fails(talk)
    talk.ask_confidence()


_STARTS: dict[str, tuple[str, Callable[[Interview], None]]] = {
    "aql": ("An AQL and a lot size.", _aql),
    "life": ("A life: B10, L10, a mean, or 95% last 1000 hours.", life.life_test),
    "mtbf": ("An MTBF.", _mtbf),
    "limits": ("Limits on a measurement.", _limits),
    "share": ("A share of defective units.", _share),
    "plan": ("A plan that the customer has already fixed.", _fixed),
}
