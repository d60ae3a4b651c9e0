"""Ask for what a design lacks, in plain words, on a terminal."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import click

from qcplan import checks
from qcplan.cli import answers, screen, sources
from qcplan.cli.command_line import typed
from qcplan.cli.life_options import LIFE_NAMES
from qcplan.cli.options import LABEL_NAMES, Options, given
from qcplan.cli.values import parse_defective
from qcplan.errors import InputError
from qcplan.files.output import check_distinct
from qcplan.lifetimes import registry
from qcplan.lifetimes.distribution import shapes_of
from qcplan.planning.requirement import AttributeTest
from qcplan.words import listed, printable

T = TypeVar("T")
_NONE = ("none", "no", "n")
# Offered to someone who cannot name a distribution or a shape: random failure to steep wear-out.
_USUAL_FAMILY, _USUAL_SHAPES = "weibull", "1 to 4"


def can_ask(options: Options) -> bool:
    piped = options["json"] or options["data"] == "-"
    return not piped and sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()


class Interview:
    """Remembers its answers, and offers them as the defaults if it has to ask again."""

    def __init__(self) -> None:
        self._answers: dict[str, str] = {}

    def _ask(self, question: str, hint: str, default: str | None, parse: Callable[[str], T]) -> T:
        screen.say(f"{question} {hint}")
        while True:
            text = click.prompt(
                ">", self._answers.get(question, default), prompt_suffix=" "
            ).strip()
            try:
                value = parse(text)
            except InputError as error:
                screen.say(f"{error} Please answer again.")
            else:
                self._answers[question] = text
                return value

    def _optional(self, question: str, hint: str, parse: Callable[[str], T]) -> T | None:
        return self._ask(
            question, hint, "none", lambda t: None if t.casefold() in _NONE else parse(t)
        )

    def complete(self, typed_options: Options) -> Options:
        options = dict(typed_options)
        thorough = options["life"] is None and options["rql"] is None
        if given(options, "rql", "aql"):
            timed = False
        else:
            timed = bool(given(options, *LIFE_NAMES, "n")) or self._ask(
                "What kind of test is it?",
                "Type 1 if units run for a time, like lamps on a rig. Type 2 if each simply "
                "passes or fails.",
                "1",
                lambda text: checks.choice(text, "choice", ("1", "2")) == "1",
            )
        (self._life_test if timed else self._attribute_test)(options, thorough)
        if thorough and not given(options, "consumer_risk", "confidence"):
            options["consumer_risk"] = self._ask(
                "How often may a lot that only just reaches the limit be accepted?",
                "For example 10% or 5%. Less risk takes more units.",
                "10%",
                answers.chance,
            )
        return options

    def _attribute_test(self, options: Options, thorough: bool) -> None:
        if options["rql"] is None:
            options["rql"] = self._ask(
                "What share of defective units must get a lot rejected?",
                "For example 5% or 200ppm.",
                "5%",
                lambda text: (
                    AttributeTest(parse_defective(answers.with_sign(text)), options["aql"]).rql
                ),
            )
        if options["aql"] is None and (thorough or needs_good_quality(options)):
            options["aql"] = self._optional(
                "What share of defective units should still pass almost always?",
                "For example 1%, or none for the smallest plan.",
                lambda text: (
                    AttributeTest(options["rql"], parse_defective(answers.with_sign(text))).aql
                ),
            )

    def _life_test(self, options: Options, thorough: bool) -> None:
        if thorough and options["unit"] is None:
            question = "In what unit is life measured?"
            options["unit"] = self._ask(
                question, "For example hours, cycles or km.", "hours", answers.unit
            )
        unit = options["unit"] or "hours"
        if options["life"] is None:
            question = f"How long must the units last, in {unit}?"
            options["life"] = self._ask(
                question, "For example 1000.", "1000", partial(answers.time, unit=unit)
            )
            if not given(options, "basis", "reliability"):
                options |= self._ask(
                    "What share of the units must last that long?",
                    "For example 90%; or type mean if it is their average life.",
                    "50%",
                    answers.basis,
                )
        if not given(options, "test_time", "n"):
            options["test_time"] = self._ask(
                f"How long can the test run, in {unit}?",
                f"For example {typed(options['life'] / 2)}. A shorter test takes more units.",
                typed(options["life"] / (options["acceleration"] or 1)),
                partial(answers.time, unit=unit),
            )
        self._distribution(options)
        if options["good_life"] is None and (thorough or needs_good_quality(options)):
            options["good_life"] = self._optional(
                "What longer life should pass almost always?",
                f"For example {typed(3 * options['life'])}, or none for the smallest plan.",
                lambda text: answers.longer(text, unit, options["life"]),
            )

    def _distribution(self, options: Options) -> None:
        if not given(options, "dist", "data", "shape", "param", "shape_range"):
            options["data"] = self._optional(
                "Do you have a file of past lifetimes of such units?",
                "Type its name, such as history.csv, or none.",
                lambda text: answers.history(text, options),
            )
        if options["dist"] is None:
            usable = [plugin.name for plugin in registry.plugins() if plugin.family]
            usable += ["auto"] * bool(options["data"])
            options["dist"] = self._ask(
                "Which distribution do their lives follow?",
                f"Choose {listed(usable, 'or')}. If unsure, keep the default.",
                _USUAL_FAMILY,
                lambda text: checks.choice(text, "distribution", usable),
            )
        for name in missing_shapes(options):
            self._shape(options, name)

    def _shape(self, options: Options, name: str) -> None:
        family = registry.family(options["dist"])

        def parse(text: str) -> Options:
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
                else {"param": (*options["param"], (name, values[0]))}
            )

        options |= self._ask(
            f"What is the distribution's {name}?",
            "For example 2. If you are not sure, give a range: the plan will hold for all of it.",
            _USUAL_SHAPES if name == "shape" else None,
            parse,
        )

    def outputs(self, typed_options: Options) -> Options:
        """Offer the files that were not asked for already."""
        options = dict(typed_options)
        for name, what, suffix in (
            ("save", "the plan, for judging lots", "json"),
            ("pdf", "the PDF", "pdf"),
        ):
            click.echo()
            if options[name] is None and click.confirm(f"Save {what}?", default=True):
                options[name] = self._file(f"--{name}", suffix, options)
        if options["pdf"] and not typed_options["pdf"]:
            for name in LABEL_NAMES:
                if options[name] is None:
                    options[name] = self._optional(
                        f"The {name}, to print on the sheet?", "Or none.", answers.text
                    )
        return options

    def _file(self, option: str, suffix: str, options: Options) -> str:
        def parse(text: str) -> str:
            path = answers.path(text)
            path += "" if Path(path).suffix else f".{suffix}"
            others = {
                f"--{name}": options[name] for name in ("save", "html", "pdf") if options[name]
            }
            check_distinct(
                others | {option: path}, filter(None, (options["data"], options["logo"]))
            )
            if Path(path).exists() and not click.confirm(
                f"Replace {printable(path)}?", default=False
            ):
                raise InputError("That file was kept.")
            return path

        names = (f"plan{f'-{n}' if n > 1 else ''}.{suffix}" for n in range(1, 10_000))
        free = next((name for name in names if not Path(name).exists()), None)
        return self._ask(f"Under what name should the .{suffix} file be saved?", "", free, parse)


def needs_good_quality(options: Options) -> bool:
    return str(options["kind"]).casefold() == "sequential"


def missing_shapes(options: Options) -> list[str]:
    if options["data"] or options["shape_range"] or options["dist"] is None:
        return []
    return shapes_of(sources.named_distribution(options))
