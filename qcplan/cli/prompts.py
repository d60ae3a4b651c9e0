"""Put questions on a terminal."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import click

from qcplan.cli import screen
from qcplan.cli.options import Options
from qcplan.errors import InputError
from qcplan.files.output import check_distinct
from qcplan.tasks.asking import answers
from qcplan.tasks.asking.questions import Question
from qcplan.words import printable

T = TypeVar("T")
_BACK, _HELP = ("back", "b", "<"), ("?", "help")


class _GoBack(Exception):
    pass


class Prompts:
    """Remembers its answers, and offers them as the defaults if it has to ask again."""

    def __init__(self) -> None:
        self._answers: dict[str, str] = {}
        self._asked: list[str] = []
        self._settled: list[str] = []
        """The questions to answer as before, without a word, on the way back."""
        self._quiet = False

    def run(self, interview: Callable[[], T]) -> T:
        """Going back runs the interview anew, as far as the question before."""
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

    def files(self, typed_options: Options) -> Options:
        """Offer the files that were not asked for already."""
        options = dict(typed_options)
        for name, what, suffix in (
            ("save", "the plan, for judging lots", "json"),
            ("pdf", "the PDF", "pdf"),
        ):
            click.echo()
            if options[name] is None and click.confirm(f"Save {what}?", default=True):
                options[name] = self._file(f"--{name}", suffix, options)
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
        text = f"Under what name should the .{suffix} file be saved?"
        help = "It goes into the current folder, unless you name another."
        return Prompts().ask(Question(option, text, "", help, parse, default=free))
