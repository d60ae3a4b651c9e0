"""qcplan oc"""

from typing import Any

import click

from qcplan.cli import outputs, screen, sources
from qcplan.cli.command import Command
from qcplan.cli.life_options import LIFE_NAMES, life_options, life_test, lot_options
from qcplan.cli.options import (
    Options,
    csv_option,
    given,
    history_options,
    json_option,
    plot_option,
    refuse_idle,
)
from qcplan.cli.reader_options import READER_OPTIONS
from qcplan.cli.values import DEFECTIVE, INPUT, NUMBER, WHOLE, Parsed, parse_whole
from qcplan.errors import InputError
from qcplan.files.plan_file import load_plan
from qcplan.planning.characteristic import OC
from qcplan.planning.stages_oc import oc
from qcplan.reporting.text import plan_tables
from qcplan.words import number, percent

_LIFE = (*LIFE_NAMES, *sources.BAYES_OPTIONS, *READER_OPTIONS)


def _parse_stage(text: str) -> tuple[int, int | None, int]:
    parts = [part.strip() for part in text.split(",")]
    if len(parts) != 3:
        raise InputError(f"'{text:.40}' is not N,ACCEPT,REJECT. Write it like 50,1,4 or 20,-,2.")
    accept = None if parts[1] == "-" else parse_whole(parts[1])
    return parse_whole(parts[0]), accept, parse_whole(parts[2])


@click.command("oc", cls=Command)
@click.argument("plan", type=INPUT, required=False, metavar="[PLAN.json]")
@click.option("-n", type=WHOLE, help="In place of a plan file: the sample.")
@click.option("-c", type=WHOLE, help="The failures allowed. Default: 0.")
@click.option(
    "--stage",
    type=Parsed("N,ACCEPT,REJECT", _parse_stage),
    multiple=True,
    help="One stage; - where it cannot accept. Repeatable.",
)
@click.option("--p", type=DEFECTIVE, multiple=True, help="A share defective, as 5%. Repeatable.")
@click.option("--ratio", type=NUMBER, multiple=True, help="True over specified life. Repeatable.")
@lot_options
@csv_option
@plot_option
@life_options
@history_options
@json_option
def command(**options: Any) -> None:
    """Show how often a plan accepts lots of each quality: its OC curve.

    \b
    Examples:
      qcplan oc plan.json --ratio 1 --ratio 2
      qcplan oc -n 52 -c 2 --lot-size 5000 --plot oc.png
      qcplan oc --stage 50,1,4 --stage 100,3,4 --p 5%
    """
    result, source, life, unit = _evaluate(options)
    warnings = [*(source.warnings if source else ()), *result.warnings]
    sample = source.fit.sample if source and source.fit else None
    written = outputs.write(options, result)
    if options["json"]:
        screen.emit(
            {"points": result.points, "aoql": result.aoql, "data": sample and sample.summary},
            warnings,
        )
    else:
        screen.headline(_answer(result))
        screen.say(sources.what_was_read(sample) if sample else "")
        screen.show(plan_tables.oc(result, life, unit))
    written.finish(warnings)


def _evaluate(options: Options) -> tuple[OC, sources.Source | None, float | None, str | None]:
    if sum(map(bool, (options["plan"], given(options, "n", "c"), options["stage"]))) != 1:
        raise InputError("Give one plan: a plan file, or -n and -c, or --stage for each stage.")
    points = {name: options[name] for name in ("p", "ratio", "lot_size")}
    if options["plan"]:
        refuse_idle(options, "-n or --stage, as a plan file has its own life test", *_LIFE)
        plan = load_plan(options["plan"])
        return (
            plan.oc(**points, model=options["model"]),
            None,
            plan.requirement.life,
            plan.requirement.unit,
        )
    stages = options["stage"] or _single(options["n"], options["c"] or 0)
    source = test = None
    if given(options, *_LIFE):
        if options["life"] is None:
            raise InputError("Missing --life. A life test takes --dist, --life and --test-time.")
        source = sources.source(options)
        test = life_test(options, source)
    result = oc(stages, test, **points, model=options["model"] or "binomial")
    return result, source, options["life"], test._unit if test else None


def _single(n: int | None, c: int) -> list[tuple[int, int, int]]:
    if n is None or not 0 <= c < n:
        raise InputError("Give -n, the sample, and a -c from 0 to below it.")
    return [(n, c, c + 1)]


def _answer(result: OC) -> str:
    source, aoql = result._source, ""
    if result.aoql is not None:
        aoql = f" The average outgoing quality is at worst {percent(result.aoql, 4)} (AOQL)."
    if len(result.points) == 1:
        point, share = result.points[0], percent(result.points[0].pa, 4)
        if point.pa_low != point.pa_high:
            share = f"from {percent(point.pa_low)} to {percent(point.pa_high)}"
        return f"Such a lot is accepted {share} of the time.{aoql}"
    if source.curve:
        good, bad = (
            number(source.ratio_for(0.95, "producer"), 3),
            number(source.ratio_for(0.10, "consumer"), 3),
        )
        of = "times the specified life"
    else:
        good, bad = percent(source.fraction_for(0.95)), percent(source.fraction_for(0.10))
        of = "defective"
    if "-" in (good, bad):
        return f"This plan does not tell good lots from bad ones over the whole range.{aoql}"
    is_bound = source.curve and source.curve.weights is None
    often, seldom = ("at least 95%", "at most 10%") if is_bound else ("95%", "10%")
    return (
        f"A lot passes {often} of the time at {good} {of}, and {seldom} of the time at {bad}.{aoql}"
    )
