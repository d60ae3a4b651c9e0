"""From a form of results to a verdict."""

from dataclasses import dataclass, field, replace
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.sample import SourceFile
from qcplan.planning.judge import Judgement
from qcplan.planning.plan import Plan
from qcplan.planning.standards.switching import Due
from qcplan.storage.lot_log import plan_in
from qcplan.tasks.asking import answers
from qcplan.tasks.asking.interview import label_question
from qcplan.tasks.asking.results import typed_questions, with_answers
from qcplan.tasks.judge import JudgeRequest
from qcplan.web.forms import Answers, FormField, parsed
from qcplan.web.jobs.plans import PlanCard
from qcplan.web.review import RESULTS_HELP, ReviewView, corrections, reviewed

_LABELS = [label_question(name) for name in ("lot", "product", "supplier")]
LABEL_FIELDS = [FormField(each.key, each.key.capitalize(), is_optional=True) for each in _LABELS]
LOT_SIZE = FormField("lot_size", "How many units are in this lot?", keypad="numeric")


@dataclass(frozen=True)
class VerdictView:
    result: Judgement
    plan: PlanCard
    entered: dict[str, str]
    """The typed results, which fill the form again while the lot is undecided."""
    is_repeat: bool = False
    """Whether the same form came again with the same results."""


@dataclass
class Judged:
    verdict: VerdictView | None = None
    errors: dict[str, str] = field(default_factory=dict)
    review: ReviewView | None = None
    due: Due | None = None
    """The inspection that is due, if the plan is too lax for this lot."""


def judged(
    text: str, card: PlanCard, typed: Answers, file: SourceFile | None, only_review: bool
) -> Judged:
    plan, outcome, refusal = plan_in(text), Judged(), None
    request = _request(plan, typed, file, outcome.errors)
    _check_lot_size(card, typed, outcome.errors)
    try:
        if not outcome.errors:
            result = request.judgement(plan)
            # A copy leaves behind what the plan has cached, which cannot all be pickled.
            outcome.verdict = VerdictView(
                replace(result, plan=replace(result.plan)), card, _entered(plan, typed, file)
            )
    except InputError as error:
        refusal = error
        if file is None or error.field == "lot":
            name = error.field or ""
            outcome.errors[name if name in typed else ""] = str(error)
    if file and (only_review or outcome.verdict is None):
        review = reviewed(file, typed, _helps(plan), refusal, {"plan": plan, "lot": request.lot})
        summary = f"Read {outcome.verdict.result.data}." if outcome.verdict else ""
        outcome.review = replace(review, summary=review.summary or summary)
        outcome.verdict = None
    return outcome


def _check_lot_size(card: PlanCard, typed: Answers, errors: dict[str, str]) -> None:
    if card.lot_size and LOT_SIZE.name in typed:
        try:
            if parsed(answers.whole, typed[LOT_SIZE.name]) != card.lot_size:
                raise InputError(
                    f"This plan is for a lot of {card.lot_size:,} units. A lot of another size "
                    "needs its own plan."
                )
        except InputError as error:
            errors[LOT_SIZE.name] = str(error)


def _entered(plan: Plan, typed: Answers, file: SourceFile | None) -> dict[str, str]:
    """After a file every field is left empty, so that no default can overstate the next entry."""
    keys = [question.key for question in typed_questions(plan)]
    return {key: "" if file else typed[key] for key in keys if file or key in typed}


def _request(
    plan: Plan, typed: Answers, file: SourceFile | None, errors: dict[str, str]
) -> JudgeRequest:
    given: dict[str, Any] = {}
    for question in _LABELS:
        text = typed.get(question.key, "")
        try:
            # An empty product or supplier overrides the plan's. The lot may be in the file.
            empty = None if question.key == "lot" else ""
            given[question.key] = parsed(question.parse, text) if text else empty
        except InputError as error:
            errors[question.key] = str(error)
    for result in typed_questions(plan):
        # A field that is sent empty takes no default, unless that is "none".
        is_optional = result.default == "none"
        text = typed.get(result.key, result.default or "") or ("none" if is_optional else "")
        try:
            if file is None:
                given[result.key] = parsed(result.parse, text)
            elif text not in ("", result.default):
                raise InputError("Give the results in one way: typed, or as a file.")
        except InputError as error:
            errors[result.key] = str(error)
    from_file = {"data": file, **corrections(typed, _helps(plan))} if file else {}
    return with_answers(JudgeRequest.of(from_file), plan, given)


def _helps(plan: Plan) -> dict[str, str]:
    """Return the reader's keywords that have a place in this plan's results."""
    fits = {"value_column": plan.rows_type is Measurements, "group_column": plan.grouped_by}
    return {name: help for name, help in RESULTS_HELP.items() if fits.get(name, True)}
