"""qcplan judge"""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.options import (
    Options,
    group,
    html_option,
    json_option,
    page_options,
    pdf_option,
    request_options,
)
from qcplan.cli.plan_screen import identity
from qcplan.cli.values import INPUT, OUTPUT
from qcplan.guards.errors import InputError
from qcplan.planning.decision import Results
from qcplan.planning.judge import Judgement
from qcplan.planning.plan import Plan
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.kinds.words import HEADLINES
from qcplan.storage.output import check_distinct
from qcplan.storage.plan_file import load_plan
from qcplan.tasks.judge import JudgeRequest, logged
from qcplan.values.plain import plain

_EXIT_CODES = {"accept": 0, "reject": 3, "continue": 4}


@click.command("judge", cls=Command)
@click.argument("plan", type=INPUT, metavar="PLAN")
@request_options(JudgeRequest)
@group(
    "Files to write",
    pdf_option,
    html_option,
    click.option("--log", type=OUTPUT, help="Add the verdict to this lot log."),
)
@page_options
@json_option
def command(**options: Any) -> int:
    """Accept or reject a lot. Exits 0 to accept, 3 to reject, and 4 to go on testing.

    PLAN is a saved plan, or its PDF. On a terminal it asks for the results.

    \b
    Examples:
      qcplan judge plan.json --failures 1
      qcplan judge mtbf.json --failures 1 --total-time 4000
      qcplan judge classes.json --defects major=0 --defects minor=2
      qcplan judge plan.pdf --data results.csv --lot 4711 --pdf 4711.pdf --log lots.db
    """
    request, plan = JudgeRequest.of(options), load_plan(options["plan"])
    if not request.given(*vars(Results())) and screen.can_ask(options):
        result, options = _guided(request, plan, options)
    else:
        result = request.judgement(plan)
    for path in filter(None, (options["pdf"], options["html"])):
        from qcplan.reporting import certificates

        # Refused after it was logged, the lot would come back as a resubmission.
        certificates.check_replaceable(path, certificates.mark(result))
    if options["log"] is not None:
        result = logged(result, options["log"])
    plan, written = result.plan, outputs.write(options, result)
    if options["json"]:
        document = {**plain(result), **result.findings.as_json(), "id": plan.id}
        screen.emit(document, [*result.warnings, *written.warnings])
    else:
        screen.headline(HEADLINES[result.verdict])
        words = words_for(plan)
        screen.say(result.reason, words.bound(result))
        screen.show(*words.findings(result))
        screen.say_what_was_read(result.data)
        screen.say(identity(plan))
    written.finish(result.warnings)
    return _EXIT_CODES[result.verdict]


def _guided(typed: JudgeRequest, plan: Plan, options: Options) -> tuple[Judgement, Options]:
    from qcplan.cli.prompts import Prompts
    from qcplan.tasks.asking.results import ask_results

    prompts = Prompts()
    screen.say(" ".join(words_for(plan).rule()))
    while True:
        request = prompts.run(lambda: ask_results(typed, plan, prompts))
        try:
            written = {
                f"--{name}": options[name] for name in ("pdf", "html", "log") if options[name]
            }
            check_distinct(written, filter(None, [request.data]))
            result = request.judgement(plan)
        except InputError as error:
            screen.say(f"{error}", "Let us go through it again. Ctrl-C stops.")
        else:
            inputs = [*filter(None, [options["plan"], request.data])]
            options = prompts.records(options, inputs, result)
            screen.verbatim([])
            return result, options
