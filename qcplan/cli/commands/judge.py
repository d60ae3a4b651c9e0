"""qcplan judge"""

from collections.abc import Callable
from functools import partial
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
from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.verdict import LotVerdict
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
    click.option("--by", metavar="NAME", help="Your name, for the log. Default: the login name."),
)
@page_options
@json_option
def command(**options: Any) -> int:
    """Accept or reject a lot. Exits 0 to accept, 3 to reject, and 4 to go on testing.

    PLAN is a saved plan, or its PDF. On a terminal it asks for the results. A product's plan
    takes one file with the results of all its characteristics.

    \b
    Examples:
      qcplan judge plan.json --failures 1
      qcplan judge mtbf.json --failures 1 --total-time 4000
      qcplan judge classes.json --defects major=0 --defects minor=2
      qcplan judge plan.pdf --data results.csv --lot 4711 --pdf 4711.pdf --log lots.db
    """
    request, plan = JudgeRequest.of(options), load_plan(options["plan"])
    if isinstance(plan, LotPlan) and options["log"] is not None:
        raise InputError(
            "`log` records a single check, and this plan is for a whole product. To record the "
            "lot, store the product with `qcplan products add`, and use `qcplan inspect start`. "
            "For the verdict alone, leave out `log`."
        )
    result: Judgement | LotVerdict
    if not request.given(*vars(Results())) and screen.can_ask(options):
        result, options = _guided(request, plan, options)
    else:
        result = request.lot_verdict(plan) if isinstance(plan, LotPlan) else request.judgement(plan)
    for path in filter(None, (options["pdf"], options["html"])):
        from qcplan.reporting import certificates

        # Refused after it was logged, the lot would come back as a resubmission.
        certificates.check_replaceable(path, certificates.mark(result))
    if options["log"] is not None and isinstance(result, Judgement):
        result = logged(
            result, options["log"], characteristic=request.characteristic, by=options["by"]
        )
    written = outputs.write(options, result)
    if options["json"]:
        screen.emit(_document(result), [*result.warnings, *written.warnings])
    else:
        _show(result)
    written.finish(result.warnings)
    return _EXIT_CODES[result.verdict]


def _document(result: Judgement | LotVerdict) -> dict[str, Any]:
    if isinstance(result, LotVerdict):
        return result.as_json()
    return {**plain(result), **result.findings.as_json(), "id": result.plan.id}


def _show(result: Judgement | LotVerdict) -> None:
    if isinstance(result, LotVerdict):
        from qcplan.cli.product_files.showing import show_lot_verdict

        return show_lot_verdict(result)
    screen.headline(HEADLINES[result.verdict])
    words = words_for(result.plan)
    screen.say(result.reason, words.bound(result))
    screen.show(*words.findings(result))
    screen.say_what_was_read(result.data)
    screen.say(identity(result.plan))


def _guided(
    typed: JudgeRequest, plan: Plan | LotPlan, options: Options
) -> tuple[Judgement | LotVerdict, Options]:
    from qcplan.cli.prompts import Prompts
    from qcplan.tasks.asking.product import ask_lot_results
    from qcplan.tasks.asking.results import ask_results

    prompts = Prompts()
    if isinstance(plan, Plan):
        screen.say(" ".join(words_for(plan).rule()))
    while True:
        if isinstance(plan, Plan):
            request = prompts.run(partial(ask_results, typed, plan, prompts))
            judge: Callable[[], Judgement | LotVerdict] = partial(request.judgement, plan)
        else:
            request, results = prompts.run(partial(ask_lot_results, typed, plan, prompts))
            judge = partial(request.lot_verdict, plan, results)
        try:
            written = {
                f"--{name}": options[name] for name in ("pdf", "html", "log") if options[name]
            }
            check_distinct(written, filter(None, [request.data]))
            result = judge()
        except InputError as error:
            screen.say(f"{error}", "Let us go through it again. Ctrl-C stops.")
        else:
            inputs = [*filter(None, [options["plan"], request.data])]
            options = prompts.records(options, inputs, result)
            screen.verbatim([])
            return result, options
