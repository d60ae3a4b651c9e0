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


def design_interview(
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
    interview = Interview(request, asker)
    if from_start or (start := _start_of(request)) is None:
        interview.is_thorough = True
        choices = [Choice(name, text) for name, (text, _) in _STARTS.items()]
        if offers_product:
            choices.append(Choice("product", "Several things: the drawing of a whole product."))
        help = "Look at the drawing, the contract or the purchase order, and choose the nearest."
        start = asker.ask(
            choosing("start", "What does your specification say?", help, choices, "life")
        )
    interview.is_for_product = start == "product"
    if not interview.is_for_product:
        ask_requirement(interview, start)
    if interview.request.specified() is AQLInputs:
        tables.ask_inspection(interview, log)
    return interview


def ask_requirement(interview: Interview, start: str) -> None:
    """Ask the questions that follow from this answer to the first one."""
    _STARTS[start][1](interview)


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


def _limits(interview: Interview) -> None:
    measurements.ask_limits(interview)
    question: Question[Any] = _rql_question(interview, "are out of specification")
    if interview.lacks(*RISKS):
        hint = "For example 5% or 200ppm. Type none if the drawing gives only an AQL."
        question = replace(optional(question), hint=hint, default=None)
    interview.fill(question)
    if interview.request.rql is None:
        _limits_with_aql(interview)
    else:
        _shares(interview, "are out of specification", needs_aql=True)
        measurements.ask_sigma(interview)
        interview.ask_confidence()


def _limits_with_aql(interview: Interview) -> None:
    if interview.is_thorough:
        interview.fill(
            optional(replace(measurements.unit_question(), hint="For example mm, or none."))
        )
    tables.ask_aql(interview)
    if tables.table_of(interview.request).is_for_variables:
        return
    if interview.request.sigma and interview.lacks("kind"):
        interview.set(kind="variables")
    choices = [
        Choice("single", "Count the units that are outside the limits."),
        Choice("variables", "Use the mean and the spread. This usually takes fewer units."),
        Choice("double", "Count them in a small first sample, and in a second if needed."),
    ]
    help = "A count holds for any distribution. The mean and the spread need a normal one."
    interview.fill(choosing("kind", "How are the measurements judged?", help, choices, "single"))
    if VariablesInputs.is_named(interview.request.values()):
        measurements.ask_sigma(interview)


def _rql_question(interview: Interview, fault: str) -> Question[float]:
    return Question(
        "rql",
        f"A lot must be rejected if what share of its units {fault}?",
        "For example 5% or 200ppm.",
        "This is the RQL, also called the LTPD or the limiting quality.",
        lambda answer: AttributeTest(answers.defective(answer), interview.request.aql).rql,
        example="5%",
    )


def _shares(interview: Interview, fault: str, *, needs_aql: bool) -> None:
    interview.fill(_rql_question(interview, fault))
    rql = interview.request.rql or 0.0
    example = typed_share(float(f"{rql / 5:.2g}"))
    question = Question(
        "aql",
        "What smaller share should still pass almost always?",
        f"For example {example}" + ("." if needs_aql else ", or none for the smallest plan."),
        "This is the AQL. It protects the supplier: such a lot passes at least 95% of the time.",
        lambda answer: AttributeTest(rql, answers.defective(answer)).aql,
        example=example,
    )
    if needs_aql or interview.is_thorough:
        interview.fill(question if needs_aql else optional(question))


def _share(interview: Interview) -> None:
    _shares(interview, "are defective", needs_aql=interview.request.settings().needs_good_quality)
    interview.ask_confidence()


def _fixed(interview: Interview) -> None:
    text, help = (
        "How many units does the plan test?",
        "Count the units that are drawn from the lot for the test.",
    )
    parse = partial(answers.whole, most=limits.SAMPLE_SIZE)
    interview.fill(Question("n", text, "For example 12.", help, parse, example="12"))
    text = "For how long does each unit run?"
    hint = "For example 504 hours. Type none if each simply passes or fails."
    interview.fill(
        optional(
            Question(
                "test_time",
                text,
                hint,
                "Each unit runs this long, unless it fails sooner.",
                interview.first_time,
            )
        )
    )
    if interview.request.test_time:
        interview.ask_unit()
    interview.ask_failures_allowed((interview.request.n or 1) - 1)
    if interview.request.test_time is None:
        question = _rql_question(interview, "are defective")
        interview.fill(
            optional(replace(question, hint="For example 5%, or none if it does not say."))
        )
    else:
        life.ask_life(interview, needed=False)
        if interview.request.life:
            life.ask_how_it_fails(interview)
    interview.ask_confidence()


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
