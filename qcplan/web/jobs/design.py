"""Replay the interview from the answers so far, up to the next question or the plan."""

from dataclasses import dataclass, field, replace
from typing import Any, NoReturn, TypeVar

from qcplan.guards.errors import InputError
from qcplan.inspection.products.product import Product
from qcplan.lifetimes.sample import SourceFile
from qcplan.planning.plan import Plan
from qcplan.storage.output import as_path
from qcplan.tasks.asking.design import design_interview
from qcplan.tasks.asking.interview import Interview
from qcplan.tasks.asking.life import Reviewed
from qcplan.tasks.asking.product import ask_characteristic
from qcplan.tasks.asking.questions import Question
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.products.editing import with_characteristic, without_characteristic
from qcplan.web import options
from qcplan.web.cache import token_of
from qcplan.web.forms import Answers, FormField, field_for, parsed
from qcplan.web.jobs.plans import PlanView, view_of
from qcplan.web.review import LIFETIME_HELP, ReviewView, corrections, reviewed
from qcplan.wording.words import listed

T = TypeVar("T")
START, FILE, CHANGE, CHECKED = "start", "data", "change", "checked"


@dataclass
class Answered:
    field: FormField
    text: str
    notes: list[str]


@dataclass
class Step:
    answered: list[Answered] = field(default_factory=list)
    question: FormField | None = None
    review: ReviewView | None = None
    plan: PlanView | None = None
    product: Product | None = None
    """The product with its new characteristic, if the interview was for one."""
    assumed: list[str] = field(default_factory=list)
    options: dict[str, list[FormField]] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    """The errors by the field's name. An error of the whole form is under the empty name."""


class _Unanswered(Exception):
    pass


def reading_token(typed: Answers) -> str:
    """Identify a file with its corrections, so that only a reading that was seen is used."""
    return token_of(typed.get(FILE), corrections(typed, LIFETIME_HELP))


@dataclass
class _FormAsker:
    typed: Answers
    file: SourceFile | None
    step: Step
    told: list[str] = field(default_factory=list)
    start: str = ""

    def ask(self, question: Question[T]) -> T:
        shown, self.told = field_for(question), []
        if (text := self.typed.get(question.key)) is None:
            self._stop(shown)
        is_to_change = self.typed.get(CHANGE) == question.key
        if question.takes_file and text:
            value, text = self._read(question, is_to_change)
        elif is_to_change:
            self._stop(shown)
        else:
            value, text = self._parse(question, text)
        self.step.answered.append(Answered(shown, text, self.told))
        return value

    def tell(self, text: str) -> None:
        self.told.append(text)

    def _parse(self, question: Question[T], text: str) -> tuple[T, str]:
        if question.choices:
            if not (chosen := [each for each in question.choices if text in each]):
                self._stop(field_for(question))
            if question.key == START:
                self.start = chosen[0].name
            return question.parse(chosen[0].name), chosen[0].text
        text = text or question.default or ""
        try:
            return parsed(question.parse, text), text
        except InputError as error:
            self._stop(field_for(question), str(error))

    def _read(self, question: Question[T], is_to_change: bool) -> tuple[T, str]:
        """Use the uploaded file. The form's text is never passed on, as it could be a path."""
        if self.file is None:
            self._stop(field_for(question), "That file is no longer in memory. Upload it again.")
        if not question.needs_review:
            try:
                if not is_to_change:
                    return question.parse(self.file), self.file.name
            except InputError as refusal:
                self._stop(field_for(question), str(refusal))
            self._stop(field_for(question))
        error = None
        if self.typed.get(CHECKED) == reading_token(self.typed) and not is_to_change:
            try:
                reading = corrections(self.typed, LIFETIME_HELP)
                return question.parse(Reviewed(self.file, reading)), self.file.name
            except InputError as refusal:
                error = refusal
        self.step.review = reviewed(self.file, self.typed, LIFETIME_HELP, error, {})
        raise _Unanswered

    def _stop(self, question: FormField, error: str = "") -> NoReturn:
        self.step.question = question
        if error:
            self.step.errors[question.name] = error
        raise _Unanswered


def next_step(typed: Answers, file: SourceFile | None, log: str | None) -> Step:
    # The first answer decides which options there are.
    first = _FormAsker({START: typed.get(START, "")}, None, Step())
    _replay(first, {}, log)
    given, errors = options.read_options(first.start, typed)
    step = Step(options=options.option_groups(first.start), errors=errors)
    _replay(_FormAsker(typed, file, step), given, log)
    return step


def next_characteristic_step(
    product: Product, index: int, typed: Answers, file: SourceFile | None
) -> Step:
    """Ask for the characteristic at this index, which may be one after the last."""
    step = Step()
    others = without_characteristic(product, index)
    try:
        new, step.assumed = ask_characteristic(_FormAsker(typed, file, step), others)
        step.product = with_characteristic(product, new, index, file)
    except _Unanswered:
        pass
    except InputError as error:
        step.errors[""] = str(error)
    return step


def _replay(asker: _FormAsker, given: dict[str, Any], log: str | None) -> None:
    step = asker.step
    try:
        interview = design_interview(DesignRequest(**given), asker, log, from_start=True)
        if not step.errors:
            step.plan = view_of(_plan(interview))
    except _Unanswered:
        pass
    except InputError as error:
        asked = {each.field.name: each.field for each in step.answered}
        offered = {each.name for fields in step.options.values() for each in fields}
        name = f"{options.PREFIX}{error.field}"
        if name not in offered:
            step.question = asked.get(error.field or "")
            name = step.question.name if step.question else ""
        step.errors.setdefault(name, str(error))


def _plan(interview: Interview) -> Plan:
    request = interview.request
    if missing := request.missing():
        raise InputError(f"Missing {listed(missing)}.")
    plan = interview.plan()
    log = request.log and as_path(request.log).name
    data, table = (file and file.name for file in (request.data, request.table))
    return replace(request, data=data, table=table, log=log).stamped(plan)
