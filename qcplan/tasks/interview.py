"""The questions that gather what a request for a plan lacks, in plain words."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from qcplan import checks
from qcplan.errors import InputError
from qcplan.files.reader_fields import READER_FIELDS
from qcplan.lifetimes import registry
from qcplan.planning.requirements.attribute import AttributeTest
from qcplan.tasks import answers
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.labels import LabelInputs
from qcplan.tasks.questions import Asker, chosen_reading
from qcplan.tasks.values import parse_defective, typed
from qcplan.words import listed

_NONE = ("none", "no", "n")
# Offered to someone who cannot name a distribution or a shape: random failure to steep wear-out.
_USUAL_FAMILY, _USUAL_SHAPES = "weibull", "1 to 4"


@dataclass
class Interview:
    request: DesignRequest
    asker: Asker

    def _ask_several(self, *question: Any) -> None:
        self.request = replace(self.request, **self.asker.ask(*question))

    def _ask(self, name: str, *question: Any) -> None:
        answer = self.asker.ask(*question)  # Reading it may add to the request.
        self.request = replace(self.request, **{name: answer})

    def _optional(self, name: str, question: str, hint: str, parse: Callable[[str], Any]) -> None:
        self._ask(
            name, question, hint, "none", lambda t: None if t.casefold() in _NONE else parse(t)
        )

    def _history(self, answer: str) -> str:
        if (name := answers.path(answer)) == "-":
            raise InputError("Give the name of a file.")
        self._read(name)
        return name

    def _read(self, data: Any) -> None:
        """Read the past lifetimes now, so that any doubt about the file is settled first."""
        reading = dict(self.request.reading)
        while True:
            try:
                sample = replace(self.request, data=data, reading=reading).sample()
                break
            except InputError as error:
                options = dict.fromkeys(READER_FIELDS) | reading
                if not (keywords := chosen_reading(error, options, self.asker)):
                    raise InputError(str(error)) from None  # Not to be asked about again.
                reading |= keywords
        self.request = replace(self.request, reading=reading)
        self.asker.tell(f"Read {sample.summary}.")

    def labels(self) -> DesignRequest:
        for name in LabelInputs.inputs():
            if not self.request.given(name):
                self._optional(
                    name, f"The {name}, to print on the sheet?", "Or none.", answers.text
                )
        return self.request

    def complete(self) -> DesignRequest:
        if self.request.data is not None:
            self._read(self.request.data)
        thorough = self.request.life is None and self.request.rql is None
        if self.request.given("rql", "aql"):
            timed = False
        else:
            timed = bool(self.request.life_fields() or self.request.n) or self.asker.ask(
                "What kind of test is it?",
                "Type 1 if units run for a time, like lamps on a rig. Type 2 if each simply "
                "passes or fails.",
                "1",
                lambda text: checks.choice(text, "choice", ("1", "2")) == "1",
            )
        (self._life_test if timed else self._attribute_test)(thorough)
        if thorough and not self.request.given("consumer_risk", "confidence"):
            self._ask(
                "consumer_risk",
                "How often may a lot that only just reaches the limit be accepted?",
                "For example 10% or 5%. Less risk takes more units.",
                "10%",
                answers.chance,
            )
        return self.request

    def _attribute_test(self, thorough: bool) -> None:
        if self.request.rql is None:
            self._ask(
                "rql",
                "What share of defective units must get a lot rejected?",
                "For example 5% or 200ppm.",
                "5%",
                lambda text: (
                    AttributeTest(parse_defective(answers.with_sign(text)), self.request.aql).rql
                ),
            )
        if self.request.aql is None and (thorough or self.request.settings().needs_good_quality):
            self._optional(
                "aql",
                "What share of defective units should still pass almost always?",
                "For example 1%, or none for the smallest plan.",
                lambda text: (
                    AttributeTest(
                        self.request.rql or 0, parse_defective(answers.with_sign(text))
                    ).aql
                ),
            )

    def _life_test(self, thorough: bool) -> None:
        if thorough and self.request.unit is None:
            question = "In what unit is life measured?"
            self._ask("unit", question, "For example hours, cycles or km.", "hours", answers.unit)
        unit = self.request.unit or "hours"
        if self.request.life is None:
            question = f"How long must the units last, in {unit}?"
            self._ask(
                "life", question, "For example 1000.", "1000", partial(answers.time, unit=unit)
            )
            if not self.request.given("basis", "reliability"):
                self._ask_several(
                    "What share of the units must last that long?",
                    "For example 90%; or type mean if it is their average life.",
                    "50%",
                    answers.basis,
                )
        life = self.request.life or 0.0
        if not self.request.given("test_time", "n"):
            self._ask(
                "test_time",
                f"How long can the test run, in {unit}?",
                f"For example {typed(life / 2)}. A shorter test takes more units.",
                typed(life / (self.request.acceleration or 1)),
                partial(answers.time, unit=unit),
            )
        self._distribution()
        if self.request.good_life is None and (
            thorough or self.request.settings().needs_good_quality
        ):
            self._optional(
                "good_life",
                "What longer life should pass almost always?",
                f"For example {typed(3 * life)}, or none for the smallest plan.",
                lambda text: answers.longer(text, unit, life),
            )

    def _distribution(self) -> None:
        if not self.request.given("distribution", "data", "shape", "param", "shape_range"):
            self._optional(
                "data",
                "Do you have a file of past lifetimes of such units?",
                "Type its name, such as history.csv, or none.",
                self._history,
            )
        if self.request.distribution is None:
            usable = [plugin.name for plugin in registry.plugins() if plugin.family]
            usable += ["auto"] if self.request.data else []
            self._ask(
                "distribution",
                "Which distribution do their lives follow?",
                f"Choose {listed(usable, 'or')}. If unsure, keep the default.",
                _USUAL_FAMILY,
                lambda text: checks.choice(text, "distribution", usable),
            )
        for name in self.request.missing_shapes():
            self._shape(name)

    def _shape(self, name: str) -> None:
        family = type(self.request.named_distribution())

        def parse(text: str) -> dict[str, Any]:
            values = answers.numbers(text)
            if len(values) not in (1, 2):
                raise InputError("Give one number, or a range such as 1 to 4.")
            for value in values:
                family(**{name: value})
            if len(values) == 2:
                return {"shape_range": tuple(sorted(values))}
            return (
                {name: values[0]}
                if name == "shape"
                else {"param": (*self.request.param, (name, values[0]))}
            )

        self._ask_several(
            f"What is the distribution's {name}?",
            "For example 2. If you are not sure, give a range: the plan will hold for all of it.",
            _USUAL_SHAPES if name == "shape" else None,
            parse,
        )
