"""The interview for a plan. It starts from what the specification says."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from qcplan.guards import limits
from qcplan.planning.requirements.attribute import AttributeTest
from qcplan.tasks.asking import answers, life, measurements, mtbf, tables
from qcplan.tasks.asking.interview import Interview
from qcplan.tasks.asking.questions import Asker, Choice, Question, choosing, optional
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.kinds.aql import AQLInputs
from qcplan.tasks.kinds.mtbf import MTBFInputs
from qcplan.tasks.kinds.specification import RISKS
from qcplan.tasks.kinds.variables import VariablesInputs
from qcplan.tasks.values import typed_share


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
        tables.ask_inspection(talk, log)
    return talk


def ask_requirement(talk: Interview, start: str) -> None:
    """Ask the questions that follow from this answer to the first one."""
    _STARTS[start][1](talk)


def _start_of(request: DesignRequest) -> str | None:
    """Return the sort of requirement that the given inputs already show, if they show one."""
    own: dict[object, str] = {AQLInputs: "aql", MTBFInputs: "mtbf", VariablesInputs: "limits"}
    if request.specified() is VariablesInputs and request.given("n", "k", "reliability"):
        return "sample"
    if start := own.get(request.specified()):
        return start
    if request.given("rql") or (request.given("aql") and request.given("n", "kind", "model")):
        return "share"
    return "aql" if request.given("aql") else "life" if request.life_fields() else None


def _limits(talk: Interview) -> None:
    measurements.ask_limits(talk)
    question: Question[Any] = _rql_question(talk, "are out of specification")
    if talk.lacks(*RISKS):
        hint = "For example 5% or 200ppm. Type none if the drawing gives only an AQL."
        question = replace(optional(question), hint=hint, default=None)
    talk.fill(question)
    if talk.request.rql is None:
        _limits_with_aql(talk)
    else:
        _shares(talk, "are out of specification", needs_aql=True)
        measurements.ask_sigma(talk)
        talk.ask_confidence()


def _limits_with_aql(talk: Interview) -> None:
    if talk.is_thorough:
        talk.fill(optional(replace(measurements.unit_question(), hint="For example mm, or none.")))
    tables.ask_aql(talk)
    if tables.table_of(talk.request).is_for_variables:
        return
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
        measurements.ask_sigma(talk)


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
    talk.ask_failures_allowed((talk.request.n or 1) - 1)
    if talk.request.test_time is None:
        question = _rql_question(talk, "are defective")
        talk.fill(optional(replace(question, hint="For example 5%, or none if it does not say.")))
    else:
        life.ask_life(talk, needed=False)
        if talk.request.life:
            life.ask_how_it_fails(talk)
    talk.ask_confidence()


_STARTS: dict[str, tuple[str, Callable[[Interview], None]]] = {
    "aql": ("An AQL and a lot size.", tables.ask_aql),
    "life": ("A life: B10, L10, a mean, or 95% last 1000 hours.", life.life_test),
    "mtbf": ("An MTBF.", mtbf.ask_mtbf),
    "limits": ("Limits on a measurement.", _limits),
    "share": ("A share of defective units.", _share),
    "plan": ("A plan that the customer has already fixed.", _fixed),
    "table": ("A sampling table: our own, c = 0, MIL-STD-414 or another.", tables.ask_table),
    "sample": ("Limits with 95/95, or with n and k.", measurements.ask_given_sample),
    "rate": (
        "A failure rate such as 25 FIT, or an MTBF shown by a hot test.",
        mtbf.ask_failure_rate,
    ),
}
