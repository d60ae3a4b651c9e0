"""qcplan inspect record"""

from dataclasses import replace
from functools import partial
from typing import Any

import click

from qcplan.cli import screen
from qcplan.cli.command import Command
from qcplan.cli.commands.inspect.showing import answer, number_argument
from qcplan.cli.log_options import log_of, log_to_write
from qcplan.cli.options import group, json_option, request_options
from qcplan.guards.errors import InputError, MachineError
from qcplan.reporting.lots import words
from qcplan.storage.log.inspection import Inspection
from qcplan.tasks.lots.finding import read_inspection
from qcplan.tasks.lots.record_request import RecordRequest
from qcplan.tasks.lots.recording import check_takes_entries
from qcplan.wording.fields import as_typed

EXIT_CODES = {"accept": 0, "reject": 3, "continue": 4}


@click.command("record", cls=Command)
@number_argument
@request_options(RecordRequest)
@group("The record", log_to_write)
@json_option
def record(**options: Any) -> int:
    """Add results to an inspection. Exits 0 to accept, 3 to reject, and 4 to go on.

    Counts and files give all that was found so far in one sample. On a terminal it asks for
    whatever is missing, reading by reading.

    \b
    Examples:
      qcplan inspect record 12 --data results.xlsx --log lots.db
      qcplan inspect record 12 --characteristic Thread --failures 2 --tested 80
      qcplan inspect record 12 --characteristic Life --failures 0 --tested 9 --elapsed 168
    """
    log, number, request = log_of(options), options["number"], RecordRequest.of(options)
    if request.data is None and screen.can_ask(options):
        inspection = _guided(log, read_inspection(log, number), request, options["by"])
    else:
        inspection = request.record(log, number, options["by"])
    news = f"Entry {inspection.entry} is recorded." if inspection.entry else "Nothing was recorded."
    answer(options, inspection, news=news)
    return EXIT_CODES[inspection.verdict]


def _guided(log: str, inspection: Inspection, typed: RecordRequest, by: str | None) -> Inspection:
    """With no results given, go from one characteristic to the next until the lot is decided."""
    from qcplan.cli.prompts import Prompts
    from qcplan.tasks.asking.lots import ask_characteristic, ask_results, has_results

    check_takes_entries(inspection)
    if has_results(typed):
        name = typed.characteristic or ask_characteristic(inspection, Prompts(), may_stop=False)
        request = ask_results(inspection, replace(typed, characteristic=name), Prompts(), [])
        return request.record(log, inspection.number, by)
    screen.headline(words.heading(inspection) + ".")
    is_several = typed.characteristic is None and len(inspection.checks) > 1
    while name := typed.characteristic or ask_characteristic(
        inspection, Prompts(), may_stop=is_several
    ):
        try:
            inspection = _ask_and_record(log, inspection, replace(typed, characteristic=name), by)
        except InputError as error:
            if not is_several:
                raise
            screen.say(str(error))
            continue
        if not is_several or all(each.verdict != "continue" for each in inspection.characteristics):
            break
        given = next(each for each in inspection.characteristics if each.name == name)
        screen.say(as_typed(name) + f": {words.outcome(given.verdict)}. " + words.reason(given))
    screen.verbatim([])
    return inspection


def _ask_and_record(
    log: str, inspection: Inspection, request: RecordRequest, by: str | None
) -> Inspection:
    from qcplan.cli.prompts import Prompts
    from qcplan.tasks.asking.lots import ask_gauge, ask_results, has_results

    prompts, readings = Prompts(), list[float]()
    sample = inspection.progress(request.characteristic or "").current.number
    request = replace(request, gauge=ask_gauge(request, prompts))
    try:
        request = prompts.run(partial(ask_results, inspection, request, prompts, readings))
    except click.Abort:
        if readings:
            kept = replace(request, measurement=tuple(readings), sample=sample)
            entry = kept.record(log, inspection.number, by).entry
            screen.inform(f"\nThe readings so far are recorded, as entry {entry}.")
        raise
    try:
        return request.record(log, inspection.number, by) if has_results(request) else inspection
    except (InputError, MachineError):
        if readings:
            screen.say(f"You typed these readings: {' '.join(f'{each:.12g}' for each in readings)}")
        raise
