"""What all the branches of the interview for a plan share."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.planning.plan import Plan
from qcplan.tasks.asking import answers
from qcplan.tasks.asking.questions import Asker, Question, optional
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.labels import LabelInputs
from qcplan.tasks.values import typed
from qcplan.wording.words import number


@dataclass
class Interview:
    request: DesignRequest
    asker: Asker
    is_thorough: bool = False
    """Whether the interview began with no inputs. It then also asks for what has a default."""
    assumed: list[str] = field(default_factory=list)
    """Sentences to show beside the rule, about what the interview assumed."""
    is_for_product: bool = False
    """Whether the person chose to describe a whole product, and not one requirement."""

    def plan(self) -> Plan:
        """Design the plan. What was assumed stays with it: on its PDF, and beside each verdict."""
        plan = self.request.plan()
        return replace(plan, warnings=(*plan.warnings, *self.assumed))

    def set(self, **values: Any) -> None:
        self.request = replace(self.request, **values)

    def lacks(self, *names: str) -> bool:
        return not self.request.given(*names)

    def fill(self, question: Question[Any]) -> None:
        """Ask for the field that is the question's key, unless it is given."""
        if self.lacks(question.key):
            answer = self.asker.ask(question)  # Reading it may add to the request.
            self.set(**{question.key: answer})

    @property
    def unit(self) -> str | None:
        return self.request.unit or (None if self.request.data else "hours")

    def with_unit(self, time: float) -> str:
        return f"{number(time, 12)} {self.unit or ''}".rstrip()

    def time_question(self, key: str, text: str, hint: str, help: str) -> Question[float]:
        return Question(key, text, hint, help, partial(self.time, unit=self.unit))

    def time(self, answer: str, unit: str | None) -> float:
        value = answers.time(answer, unit)
        if answer.split()[0] != typed(value):
            self.asker.tell(f"That is {self.with_unit(value)}.")
        return value

    def first_time(self, answer: str) -> float:
        """Read a time. If no unit is known yet, the unit in this answer becomes the plan's."""
        if self.request.unit is None and (unit := answers.time_and_unit(answer)[1]):
            self.set(unit=unit)
        return self.time(answer, self.request.unit)

    def ask_unit(self) -> None:
        text, hint = "In what unit is that?", "For example hours, cycles or km."
        help = "All times in the plan, and in its results, are in this unit."
        self.fill(Question("unit", text, hint, help, answers.unit, default="hours"))

    def ask_better(self, key: str, what: str, specified: float, *, needed: bool) -> None:
        def parse(answer: str) -> float:
            if (value := self.time(answer, self.unit)) <= specified:
                raise InputError(f"It must be longer than {self.with_unit(specified)}.")
            return value

        question = Question(
            key,
            f"What longer {what} should pass almost always?",
            f"For example {typed(3 * specified)}" + ("." if needed else ", or none."),
            "This protects the supplier: a lot this good passes at least 95% of the time. "
            "The nearer it is to the specified value, the larger the test.",
            parse,
            example=typed(3 * specified),
        )
        self.fill(question if needed else optional(question))

    def ask_confidence(self) -> None:
        if self.is_thorough and self.lacks("consumer_risk"):
            question = Question(
                "confidence",
                "What confidence does the specification ask for?",
                "If it does not say, keep 90%.",
                "With 90% confidence, a lot that only just misses the specification still passes "
                "one time in ten. More confidence takes a larger test.",
                _confidence,
                default="90%",
            )
            self.fill(question)

    def ask_failures_allowed(self, most: int) -> None:
        text, help = "How many may fail?", "The lot is accepted with this many failures, or fewer."
        parse = partial(answers.whole, least=0, most=most)
        self.fill(Question("c", text, "For example 0.", help, parse, example="0"))

    def ask_labels(self, *names: str) -> None:
        for name in names or LabelInputs.inputs():
            self.fill(optional(label_question(name)))


def label_question(name: str) -> Question[str]:
    help = "It is printed on the report, and the lot log lists lots by it."
    return Question(name, f"What is the {name}'s name?", "Or none.", help, answers.text)


def _confidence(answer: str) -> float:
    if (value := answers.chance(answer)) < 0.5:
        raise InputError("That looks like a risk. Give the confidence: a risk of 10% is 90%.")
    return value
