"""The questions for a lot's results."""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.planning.plan import Plan
from qcplan.tasks.asking import answers
from qcplan.tasks.asking.interview import label_question
from qcplan.tasks.asking.questions import Asker, Question, optional
from qcplan.tasks.judge import JudgeRequest
from qcplan.wording.translation import gettext as _

_CLASS = "defects_"


def file_question() -> Question[Any]:
    question = Question(
        "data",
        "Are the results in a file?",
        "A spreadsheet or a CSV file, or none to type them.",
        "It needs a row for each unit, with its result.",
        lambda answer: answers.path(answer) if isinstance(answer, str) else answer,
        takes_file=True,
    )
    return optional(question)


def typed_questions(plan: Plan) -> Iterator[Question[Any]]:
    """List the questions for typed results. No count has a default, so no lot passes by a slip."""
    takes, unit = plan.judged_by, plan.requirement.unit
    time: Callable[[str], float] = partial(answers.time, wanted=unit)
    is_one_by_one = len(plan.stages) > 2
    hint = "A number."
    if len(plan.stages) == 2 or plan.grouped_by:
        part = "tester" if plan.grouped_by == "tester" else "sample so far"
        hint = f"One number for each {part}, as in 2, 1."
    help = "Count every failure so far. Type 0 if there was none."
    if "failures" in takes:
        text = "How many failures were there?"
        if plan.limits:
            text = _("How many units were out of specification?")
        yield Question("failures", text, hint, help, answers.counts)
    for index, (name, part) in enumerate(getattr(plan, "plans", {}).items()):
        hint = "A number."
        if len(part.stages) > 1:
            hint = "A number. After a second sample, give both, as in 2, 1."
        yield Question(f"{_CLASS}{index}", f"How many of class {name}?", hint, help, answers.counts)
    if "mean" in takes:
        hint, help = "A number alone.", "Work it out from all the measurements."
        yield Question(
            "mean", "What is the mean of the measurements?", hint, help, answers.measured
        )
        question = Question(
            "sd",
            "What is their standard deviation?",
            "As STDEV in a spreadsheet gives it. Type none if the plan takes it as known.",
            help,
            answers.measured,
        )
        yield optional(question)
    if "total_time" in takes:
        text, hint = "How long have the units run, in all?", f"In {unit}."
        yield Question("total_time", text, hint, "Add up the running times of all units.", time)
    if "tested" in takes:
        yield Question(
            "tested",
            "How many units were tested?",
            "A number." if is_one_by_one else "Keep all, if it was as many as the plan asks for.",
            "Count all units so far, failed or not.",
            lambda answer: None if answer.casefold() == "all" else answers.whole(answer),
            default=None if is_one_by_one else "all",
        )
    if "elapsed" in takes and plan.test_time:
        yield Question(
            "elapsed",
            "For how long did the others run?",
            f"Keep full, if every unit that did not fail ran for {plan.duration}.",
            "If the test is not over, give the time so far. A lot is accepted only at its end.",
            lambda answer: None if answer.casefold() == "full" else time(answer),
            default="full",
        )


def with_answers(request: JudgeRequest, plan: Plan, given: dict[str, Any]) -> JudgeRequest:
    """Add the answers to the request. `given` holds each parsed answer by its question's key."""
    values = {key: value for key, value in given.items() if not key.startswith(_CLASS)}
    defects = tuple(
        (name, count)
        for index, name in enumerate(plan.oc_curve.curves)
        for count in given.get(f"{_CLASS}{index}", ())
    )
    return replace(request, defects=defects, **values)


def ask_results(request: JudgeRequest, plan: Plan, asker: Asker) -> JudgeRequest:
    """Ask for the results on a terminal, where the first answer may also name a file."""
    first, *others = typed_questions(plan)

    def parse(answer: str) -> dict[str, Any]:
        try:
            return {first.key: first.parse(answer)}
        except InputError:
            if "data" in plan.judged_by and os.path.isfile(path := answers.path(answer)):  # noqa: PTH113
                return {"data": path}
            raise

    hint = first.hint + (" Or name a file of results." if "data" in plan.judged_by else "")
    given = asker.ask(replace(first, hint=hint, parse=parse))
    for question in (*(() if "data" in given else others), optional(label_question("lot"))):
        if not request.given(question.key):
            given[question.key] = asker.ask(question)
    return with_answers(request, plan, given)
