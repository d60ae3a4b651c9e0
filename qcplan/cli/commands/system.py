"""qcplan system"""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.options import (
    Options,
    at_option,
    json_option,
    plot_option,
    request_options,
    together,
)
from qcplan.cli.values import CHANCE, WHOLE
from qcplan.fitting.result import Fit
from qcplan.guards.errors import InputError
from qcplan.reporting.text import studies as text
from qcplan.studies.rating import SystemRating, rate_system
from qcplan.studies.system import System
from qcplan.tasks.sources import SourceInputs
from qcplan.values.plain import plain

system_options = together(
    click.option("--components", type=WHOLE, metavar="K", help="Positions in series. Default: 1."),
    click.option("--spares", type=WHOLE, metavar="S", help="Spares for each. Default: 0."),
    click.option(
        "--redundancy",
        metavar="KIND",
        help="active (default): spares run beside each part. system: whole chains run side by "
        "side. standby: a spare starts when a part fails.",
    ),
)


def chosen_system(options: Options) -> System | None:
    names = [name for name in ("components", "spares", "redundancy") if options[name] is not None]
    return System(**{name: options[name] for name in names}) if names else None


@click.command("system", cls=Command)
@at_option
@system_options
@click.option("--confidence", type=CHANCE, help="Of the bounds from --data. Default: 95%.")
@plot_option
@request_options(SourceInputs)
@json_option
def command(**options: Any) -> None:
    """Give the reliability and mean life of identical parts in series, with spares.

    The part's life is known, or is fitted to --data.

    \b
    Example:
      qcplan system --dist weibull --shape 2 --param scale=1000 --at 500 \\
        --components 3 --spares 1 --redundancy standby
    """
    system = chosen_system(options) or System()
    if options["confidence"] and options["data"] is None:
        raise InputError("Without --data, --confidence can do nothing. Add it, or drop that.")
    source = SourceInputs.of(options).source(options["confidence"] or 0.95)
    fit = source.fit
    result = rate_system(system, fit or source.distribution, at=options["at"])
    warnings = [*source.warnings, *result.warnings]
    written = outputs.write(options, result)
    if options["json"]:
        origin = {
            "method": fit and fit.method,
            "data": fit and fit.sample.summary,
            "confidence": fit and fit.confidence,
            "interval_kind": fit and fit.interval_kind,
        }
        screen.emit(origin | plain(result), warnings)
    else:
        _print(result, fit)
    written.finish(warnings)


def _print(result: SystemRating, fit: Fit | None) -> None:
    screen.headline(text.rating_answer(result))
    screen.say(text.rating_text(result), f"Read {fit.sample.summary}." if fit else "")
    if result.reliability:
        screen.show(text.rating_table(result))
    else:
        screen.say("Give --at T for the reliability at a time.")
