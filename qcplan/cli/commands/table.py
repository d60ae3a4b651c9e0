"""qcplan table"""

from typing import Any

import click

from qcplan.cli import outputs, screen, sources
from qcplan.cli.command import Command
from qcplan.cli.life_options import basis_options, life_test, shape_options
from qcplan.cli.options import (
    csv_option,
    history_options,
    json_option,
    page_options,
    pdf_option,
)
from qcplan.cli.values import CHANCE, NUMBER, WHOLE
from qcplan.errors import InputError
from qcplan.planning.shapes import shapes_for
from qcplan.planning.table import CONFIDENCES, TIME_RATIOS, plan_table
from qcplan.reporting.text import plan_tables


@click.command("table", cls=Command)
@shape_options
@basis_options
@click.option(
    "--life", type=NUMBER, help="Needed only where ratios do not suffice, as with a location."
)
@click.option("--confidence", type=CHANCE, multiple=True, help="Repeatable. Default: 90% and 95%.")
@click.option(
    "--time-ratio", type=NUMBER, multiple=True, help="Test time over specified life. Repeatable."
)
@click.option("--max-c", type=WHOLE, default=5, help="The most failures allowed. Default: 5.")
@click.option("--producer-risk", type=CHANCE, default=0.05, help="Default: 5%.")
@csv_option
@pdf_option
@page_options
@history_options
@json_option
def command(**options: Any) -> None:
    """Tabulate the smallest single plans for a distribution.

    \b
    Example:
      qcplan table --dist ge --shape 2.7 --basis scale --confidence 95% --max-c 3
    """
    source = sources.source(options)
    if options["life"] is not None:
        test = life_test(options, source)
    else:
        test = life_test(options | {"life": 1.0}, source)
        if _needs_life(source) or not shapes_for(test, source.fit).nominal.is_scale_free:
            raise InputError(
                f"For this {source.distribution.name}, the plans depend on the life itself, not "
                "only on ratios. Give --life."
            )
    result = plan_table(
        test,
        confidence=options["confidence"] or CONFIDENCES,
        time_ratio=options["time_ratio"] or TIME_RATIOS,
        max_c=options["max_c"],
        producer_risk=options["producer_risk"],
    )
    warnings, sample = [*source.warnings, *result.warnings], source.fit and source.fit.sample
    written = outputs.write(options, result)
    if options["json"]:
        about = {"distribution": result.distribution, "data": sample and sample.summary}
        screen.emit({"rows": result.rows, **about}, warnings)
    else:
        screen.headline(plan_tables.grid_answer(result))
        screen.say(sources.what_was_read(sample) if sample else "")
        screen.show(*plan_tables.grid(result, columns=6))
    written.finish(warnings)


def _needs_life(source: sources.Source) -> bool:
    """A start other than 0 is a time of its own."""
    try:
        return bool(source.distribution.earliest())
    except InputError:
        return False
