"""Put questions on a terminal."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import click

from qcplan.cli import screen
from qcplan.cli.options import Options
from qcplan.errors import InputError
from qcplan.files.output import check_distinct
from qcplan.tasks import answers
from qcplan.words import printable

T = TypeVar("T")


class Prompts:
    """Remembers its answers, and offers them as the defaults if it has to ask again."""

    def __init__(self) -> None:
        self._answers: dict[str, str] = {}

    def ask(self, question: str, hint: str, default: str | None, parse: Callable[[str], T]) -> T:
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

    def tell(self, text: str) -> None:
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
        return self.ask(f"Under what name should the .{suffix} file be saved?", "", free, parse)
