"""qcplan describe"""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.options import (
    at_option,
    json_option,
    plot_option,
    request_options,
)
from qcplan.lifetimes.description import Description, describe
from qcplan.reporting.text.table import Table, distribution_text
from qcplan.tasks.sources import SourceInputs
from qcplan.values.plain import plain
from qcplan.wording.words import number, percent


@click.command("describe", cls=Command)
@at_option
@plot_option
@request_options(SourceInputs)
@json_option
def command(**options: Any) -> None:
    """Show a distribution's moments, mode and B-lives, and its curves at chosen times.

    \b
    Example:
      qcplan describe --dist weibull --shape 2 --param scale=1000 --at 500
    """
    source = SourceInputs.of(options).source()
    result = describe(source.distribution, options["at"])
    warnings = [*source.warnings, *(source.fit.warnings if source.fit else ()), *result.warnings]
    written = outputs.write(options, result)
    if options["json"]:
        derived = result.distribution.derived_params
        screen.emit({**plain(result), "derived": derived, "data": source.summary}, warnings)
    else:
        screen.headline(
            f"For {distribution_text(result.distribution)}, half of the units fail by "
            f"{number(result.median)}."
        )
        screen.say_what_was_read(source.summary)
        screen.show(*_tables(result))
    written.finish(warnings)


def _tables(result: Description) -> list[Table]:
    figures = {
        "Mean": result.mean,
        "Median": result.median,
        "Mode": result.mode,
        "Variance": result.variance,
        "Skewness": result.skewness,
        "Excess kurtosis": result.excess_kurtosis,
        **{f"B{life.percent:g} life": life.value for life in result.b_lives},
        **result.distribution.derived_params,
    }
    rows = [[name, number(value, 5)] for name, value in figures.items()]
    note = "B10 is the time by which 10% have failed."
    tables = [Table("Summary", ["", ""], rows, note, labels=1)]
    if result.at:
        headers = ["Time", "Density", "Failed", "Surviving", "Hazard"]
        rows = [
            [
                number(a.time, 6),
                number(a.pdf),
                percent(a.cdf, 4),
                percent(a.reliability, 4),
                number(a.hazard),
            ]
            for a in result.at
        ]
        tables.append(Table("At chosen times", headers, rows))
    return tables
