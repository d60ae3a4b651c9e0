"""qcplan judge"""

from typing import Any

import click

from qcplan.cli import outputs, screen, sources
from qcplan.cli.command import Command
from qcplan.cli.options import (
    html_option,
    json_option,
    label_arguments,
    label_options,
    page_options,
    pdf_option,
    refuse_idle,
)
from qcplan.cli.plan_screen import identity
from qcplan.cli.reader_options import READER_OPTIONS, reader_options
from qcplan.cli.values import INPUT, NUMBER, WHOLE
from qcplan.errors import InputError
from qcplan.files.plan_file import load_plan
from qcplan.plain import plain
from qcplan.planning.judge import judge
from qcplan.reporting.text import verdict

_EXIT_CODES = {"accept": 0, "reject": 3, "continue": 4}


@click.command("judge", cls=Command)
@click.argument("plan", type=INPUT, metavar="PLAN.json")
@click.option(
    "--failures", type=WHOLE, multiple=True, help="Once for each stage, or for each tester."
)
@click.option("--tested", type=WHOLE, help="Units tested so far. A sequential plan needs it.")
@click.option(
    "--elapsed", type=NUMBER, metavar="T", help="Time run so far, if the test is not over."
)
@click.option("--data", type=INPUT, help="In place of --failures: a file with each unit's result.")
@pdf_option
@html_option
@label_options
@page_options
@click.option("--group-column", metavar="NAME", help="The column of stages, or of testers.")
@reader_options
@json_option
def command(**options: Any) -> int:
    """Accept or reject a lot. Exits 0 to accept, 3 to reject, and 4 to go on testing.

    \b
    Examples:
      qcplan judge plan.json --failures 1
      qcplan judge plan.json --data results.csv --lot 4711 --pdf certificate.pdf
    """
    if bool(options["failures"]) == (options["data"] is not None):
        raise InputError("Give the results in one way: --failures K, or --data FILE.")
    plan = load_plan(options["plan"]).labelled(**label_arguments(options))
    results = options["failures"]
    if results:
        refuse_idle(options, "--data", "group_column", *READER_OPTIONS)
    else:
        from qcplan.files.results import read_results

        columns = sources.reader_arguments(options) | {"group_column": options["group_column"]}
        results = read_results(options["data"], plan, **columns)
    result = judge(plan, results, tested=options["tested"], elapsed=options["elapsed"])
    written = outputs.write(options, result)
    if options["json"]:
        screen.emit({**plain(result), "id": plan.id}, [*result.warnings, *written.warnings])
    else:
        screen.headline(verdict.HEADLINES[result.verdict])
        screen.say(
            result.reason, verdict.bound(result), f"Read {result.data}." if result.data else ""
        )
        screen.say(identity(plan))
    written.finish(result.warnings)
    return _EXIT_CODES[result.verdict]
