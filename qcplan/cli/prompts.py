"""Put questions on a terminal."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import click

from qcplan.cli import screen
from qcplan.cli.options import Options
from qcplan.guards.errors import InputError
from qcplan.inspection.products.verdict import LotVerdict
from qcplan.storage.output import check_distinct
from qcplan.tasks.asking import answers
from qcplan.tasks.asking.questions import Question, optional
from qcplan.wording.words import printable

T = TypeVar("T")
_BACK, _HELP = ("back", "b", "<"), ("?", "help")
_LOG = "lots.db"
_SUFFIXES = {"save": "json", "html": "html", "pdf": "pdf", "log": "db"}
_RECORDS = (
    (
        "pdf",
        "Under what name should the certificate be saved?",
        "For example 4711.pdf, or none.",
        "It is a PDF with the verdict, to sign and keep.",
    ),
    (
        "log",
        "To which lot log should the verdict be added?",
        f"For example {_LOG}, or none.",
        "One file holds all verdicts. It is made if it is missing.",
    ),
)


def usual_log() -> str | None:
    """Return the lot log that the questions suggest, if the current folder has it."""
    return _LOG if Path(_LOG).is_file() else None


class _GoBack(Exception):
    pass


class Prompts:
    """Asks questions on a terminal. If it has to ask again, the last answer is the default."""

    def __init__(self) -> None:
        self._answers: dict[str, str] = {}
        self._asked: list[str] = []
        self._settled: list[str] = []
        """The questions to answer as before, without a word, on the way back."""
        self._quiet = False

    def run(self, interview: Callable[[], T]) -> T:
        """Run the interview.

        To go back, it runs the interview again up to the previous question.
        """
        screen.say("Type ? for help, or back for the last question. Enter keeps what is in [ ].")
        self._settled = []
        while True:
            self._asked, self._quiet = [], bool(self._settled)
            try:
                return interview()
            except _GoBack:
                self._settled = self._asked[:-1]

    def ask(self, question: Question[T]) -> T:
        if question.key in self._settled:
            with suppress(InputError):
                return self._taken(question, self._answers[question.key])
        self._quiet = False
        screen.say(f"{question.text} {question.hint}")
        for number, choice in enumerate(question.choices, start=1):
            screen.item(f"{number}. {choice.text}")
        while True:
            default = self._answers.get(question.key, question.default or question.example)
            text = click.prompt(">", default, prompt_suffix=" ").strip()
            if text.casefold() in _BACK and self._asked:
                raise _GoBack
            if text.casefold() in (*_HELP, *_BACK):
                screen.say(
                    question.help if text.casefold() in _HELP else "There is no way back here."
                )
                continue
            try:
                return self._taken(question, text)
            except InputError as error:
                screen.say(f"{error} Please answer again.")

    def _taken(self, question: Question[T], text: str) -> T:
        value = question.parse(text)
        self._answers[question.key] = text
        self._asked.append(question.key)
        return value

    def tell(self, text: str) -> None:
        if not self._quiet:
            screen.say(text)

    def records(self, typed_options: Options, inputs: list[str], result: object) -> Options:
        """Offer a verdict's certificate, and the lot log if the verdict is of a single check."""
        options = dict(typed_options)
        for name, text, hint, help in _RECORDS:
            if options[name] is None and not (name == "log" and isinstance(result, LotVerdict)):
                parse = partial(self._record_path, name, options, inputs, result)
                question = optional(Question(name, text, hint, help, parse))
                default = usual_log() if name == "log" else None
                options[name] = Prompts().ask(replace(question, default=default or "none"))
        return options

    def _record_path(
        self, name: str, options: Options, inputs: list[str], result: object, text: str
    ) -> str:
        path = _output_path(text, name, options, inputs)
        if name == "pdf":
            from qcplan.reporting import certificates

            certificates.check_replaceable(path, certificates.mark(result))
        return path

    def files(self, typed_options: Options) -> Options:
        """Offer the files that were not asked for already."""
        options = dict(typed_options)
        for name, what in (("save", "the plan, for judging lots"), ("pdf", "the PDF")):
            click.echo()
            if options[name] is None and click.confirm(f"Save {what}?", default=True):
                options[name] = self._file(name, options)
        return options

    def _file(self, name: str, options: Options) -> str:
        def parse(text: str) -> str:
            path = _output_path(text, name, options, [options["data"], options["logo"]])
            if Path(path).exists() and not click.confirm(
                f"Replace {printable(path)}?", default=False
            ):
                raise InputError("That file was kept.")
            return path

        suffix = _SUFFIXES[name]
        names = (f"plan{f'-{n}' if n > 1 else ''}.{suffix}" for n in range(1, 10_000))
        free = next((each for each in names if not Path(each).exists()), None)
        text = f"Under what name should the .{suffix} file be saved?"
        help = "It goes into the current folder, unless you name another."
        return Prompts().ask(Question(f"--{name}", text, "", help, parse, default=free))


def _output_path(text: str, name: str, options: Options, inputs: list[str]) -> str:
    """Read the name of a file to write. It must not be that of an input or of another output."""
    if text.casefold() in ("y", "yes"):
        raise InputError("Give the name of the file.")
    path = answers.path(text)
    path += "" if Path(path).suffix else f".{_SUFFIXES[name]}"
    others = {f"--{each}": options[each] for each in _SUFFIXES if options.get(each)}
    check_distinct(others | {f"--{name}": path}, filter(None, inputs))
    return path
