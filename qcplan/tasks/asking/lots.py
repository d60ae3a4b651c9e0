"""The questions for receiving a lot, and for its results."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.progress import Progress
from qcplan.inspection.slips import plausible_range
from qcplan.planning.decision import CONTINUE
from qcplan.planning.measuring.limits import Limits
from qcplan.storage.log.inspection import Inspection
from qcplan.storage.output import PathLike
from qcplan.tasks.asking import answers
from qcplan.tasks.asking.questions import Asker, Choice, Question, choosing, optional
from qcplan.tasks.lots.record_request import RecordRequest
from qcplan.tasks.lots.revisions import list_products, read_revision
from qcplan.tasks.lots.starting import SimilarName, StartDraft, StartRequest, prepare_start

_MOST_CHOICES = 15
_STOP = "stop"


def _name(answer: str) -> str:
    if not answer.strip():
        raise InputError("It needs a name.")
    return answers.text(answer)


def ask_start(log: PathLike, request: StartRequest, asker: Asker) -> StartDraft:
    """Ask for what the request lacks, and about a supplier's name that may be a slip."""
    is_thorough = bool(request.missing())
    if not request.product:
        request = replace(request, product=_ask_product(log, asker))
    help = "It is printed on the report, and the lot log finds the lot by it."
    size = partial(answers.whole, least=2)
    questions: list[Question[Any]] = [
        Question("supplier", "Who is the supplier?", "", help, _name),
        Question("lot", "What is the lot's name or number?", "", help, _name),
        Question("lot_size", "How many units has the lot?", "", "It sets the sample.", size),
    ]
    if is_thorough:
        how = "The units to pull are then listed by carton."
        questions += [
            optional(Question("order", "What is the order's number?", "", help, answers.text)),
            optional(Question("cartons", "How many cartons has it?", "", how, answers.whole)),
        ]
    for question in questions:
        if not request.values().get(question.key):
            request = replace(request, **{question.key: asker.ask(question)})
    try:
        return prepare_start(log, request)
    except SimilarName as doubt:
        known = {f"known-{at}": name for at, name in enumerate(doubt.names[:_MOST_CHOICES])}
    new = Choice("new", f"{request.supplier} is a new supplier.")
    text = f"The log has no supplier '{request.supplier}'. Which is meant?"
    help = "A supplier's earlier lots decide how strictly this one is inspected."
    choices = [*(Choice(*each) for each in known.items()), new]
    chosen = known.get(asker.ask(choosing("which_supplier", text, help, choices, None)))
    return prepare_start(
        log, replace(request, supplier=chosen or request.supplier, new_supplier=True)
    )


def _ask_product(log: PathLike, asker: Asker) -> str:
    stored = {f"product-{at}": each.product for at, each in enumerate(list_products(log))}
    text, help = "Which product is it?", "An engineer adds it, with `qcplan products add`."
    if not stored:
        raise InputError("The log stores no product. Add one with `qcplan products add`.")
    if len(stored) <= _MOST_CHOICES:
        choices = [Choice(*each) for each in stored.items()]
        return stored[asker.ask(choosing("product", text, help, choices, None))]
    return asker.ask(
        Question("product", text, "", help, lambda a: read_revision(log, a).product.name)
    )


def has_results(request: RecordRequest) -> bool:
    return bool(request.given("failures", "defects", "mean", "measurement"))


def ask_characteristic(inspection: Inspection, asker: Asker, *, may_stop: bool) -> str | None:
    """Ask whose results come next. The undecided characteristics are offered first."""
    every = sorted(inspection.characteristics, key=lambda each: each.verdict != CONTINUE)
    if len(every) == 1 and not may_stop:
        return every[0].name
    names = {f"check-{at}": each.name for at, each in enumerate(every)}
    decided = "{name} (decided)"
    choices = [
        Choice(key, each.name if each.verdict == CONTINUE else decided.format(name=each.name))
        for key, each in zip(names, every, strict=True)
    ]
    choices += [Choice(_STOP, "None: stop here.")] * may_stop
    text, help = "Whose results do you have?", "Each is recorded as soon as it is complete."
    return names.get(asker.ask(choosing("characteristic", text, help, choices, None)))


def ask_results(
    inspection: Inspection, request: RecordRequest, asker: Asker, typed: list[float]
) -> RecordRequest:
    """Ask for what one characteristic's results lack. Nothing has a default that could pass a lot.

    Each measurement goes into `typed` at once, so that the caller can keep them after a Ctrl-C.
    """
    progress, is_bare = inspection.progress(request.characteristic or ""), not has_results(request)
    planned, plan = progress.planned, progress.planned.plan
    if progress.needs_second_sample and request.sample is None and len(request.failures) < 2:
        choices = [Choice("first", "The first sample"), Choice("second", "The second sample")]
        text, help = "Which sample is this?", "The first sample has called for a second."
        is_second = asker.ask(choosing("sample", text, help, choices, None)) == "second"
        request = replace(request, sample=1 + is_second)
    if is_bare and plan.limits and progress.samples[request.sample == 2].free_units:
        typed.clear()
        first = inspection.first_unit(planned.name) - 1
        for unit in progress.samples[request.sample == 2].free_units:
            if (value := _ask_measurement(plan.limits, first + unit, asker)) is None:
                break
            typed.append(value)
        return replace(request, measurement=tuple(typed))
    if request.measurement:
        return request
    for question in _count_questions(progress, request):
        value = asker.ask(question)
        if question.key.startswith("class "):
            name = question.key.removeprefix("class ")
            request = replace(request, defects=(*request.defects, (name, value)))
        else:
            request = replace(request, **{question.key: value})
    if is_bare and (any(request.failures) or any(found for _class, found in request.defects)):
        text, help = "What was the defect?", "The supplier's report counts defects by name."
        named = optional(Question("defect", text, "", help, answers.text))
        request = replace(request, defect=request.defect or asker.ask(named))
    return request


def ask_gauge(request: RecordRequest, asker: Asker) -> str | None:
    text, help = "Which gauge or rig was used?", "It is printed on the report."
    return request.gauge or asker.ask(optional(Question("gauge", text, "", help, answers.text)))


def _ask_measurement(limits: Limits, unit: int, asker: Asker) -> float | None:
    def parse(answer: str) -> float | None:
        if answer.casefold() == _STOP:
            return None
        return answers.measured(answer.removesuffix(limits.unit or ""))

    text = f"What does unit {unit} measure?"
    hint = f"In {limits.unit}, or stop." if limits.unit else "Or stop."
    help = "Type stop to record the readings so far, and go on later."
    least, most = plausible_range(limits)
    for attempt in count():
        value = asker.ask(Question(f"unit {unit} {attempt}", text, hint, help, parse))
        if value is None or (least <= value <= most and not limits.is_outside(value)):
            return value
        if least <= value <= most:
            asker.tell(
                "That is outside the limits. Set the unit aside, or type back to correct it."
            )
            return value
        asker.tell("That is far outside the limits.")
        choices = [Choice("no", "No, I will type it again."), Choice("yes", "Yes, it is.")]
        sure = choosing(f"sure {unit} {attempt}", "Is that reading right?", help, choices, None)
        if asker.ask(sure) == "yes":
            break
    return value


def _count_questions(progress: Progress, request: RecordRequest) -> Iterator[Question[Any]]:
    plan, sample = progress.planned.plan, progress.samples[request.sample == 2]
    whole: Callable[[str], int] = partial(answers.whole, least=0)
    time = partial(answers.time, wanted=plan.requirement.unit)
    total = "Give the total of this sample so far, and not only what is new."
    if not has_results(request) and "failures" in plan.judged_by:
        each = "One number for each tester, as in 2, 1." if plan.grouped_by == "tester" else ""
        parse = answers.counts if each else lambda answer: (whole(answer),)
        yield Question("failures", "How many have failed?", each or total, total, parse)
    for name in (
        progress.planned.parts if "defects" in plan.judged_by and not request.defects else ()
    ):
        text = f"How many have a defect of class {name}?"
        yield Question(f"class {name}", text, "", total, whole)
    if request.tested is None and "tested" in plan.judged_by:
        hint = f"The plan takes {sample.size}." if sample.size else ""
        yield Question("tested", "How many units were tested?", hint, total, whole)
    if request.elapsed is None and plan.test_time and "elapsed" in plan.judged_by:
        hint = f"The plan takes {plan.duration}. Type 0 at the start."
        yield Question("elapsed", "How long have they run?", hint, total, _or_zero(time))
    if request.total_time is None and "total_time" in plan.judged_by:
        text, hint = "How long have the units run, all together?", "Type 0 at the start."
        yield Question("total_time", text, hint, total, _or_zero(time))


def _or_zero(time: Callable[[str], float]) -> Callable[[str], float]:
    return lambda answer: 0.0 if answer.strip() == "0" else time(answer)
