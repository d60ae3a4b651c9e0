"""qcplan design"""

from dataclasses import replace
from typing import Any

import click

from qcplan import checks
from qcplan.cli import outputs, screen, sources
from qcplan.cli.command import Command
from qcplan.cli.command_line import command_line
from qcplan.cli.interview import Interview, can_ask, missing_shapes, needs_good_quality
from qcplan.cli.life_options import LIFE_NAMES, life_options, life_test, lot_options
from qcplan.cli.options import (
    Options,
    given,
    history_options,
    html_option,
    json_option,
    label_arguments,
    label_options,
    page_options,
    pdf_option,
    plot_option,
    refuse_idle,
)
from qcplan.cli.plan_screen import show_plan
from qcplan.cli.reader_options import READER_OPTIONS
from qcplan.cli.values import CHANCE, DEFECTIVE, NUMBER, OUTPUT, WHOLE
from qcplan.errors import InputError
from qcplan.fields import with_options
from qcplan.files.plan_file import plan_text
from qcplan.lifetimes.distribution import option_for
from qcplan.planning.design import design
from qcplan.planning.kinds import KINDS, Double, Group, Kind, Sequential, Single
from qcplan.planning.plan import Labels, Plan
from qcplan.planning.requirement import AttributeTest, LifeTest, complement
from qcplan.words import listed


@click.command("design", cls=Command)
@life_options
@click.option(
    "--rql", type=DEFECTIVE, help="In place of a life: the share defective to reject, as 5%."
)
@click.option("--aql", type=DEFECTIVE, help="The share defective to accept, as 0.65% or 100ppm.")
@click.option("--consumer-risk", type=CHANCE, help="Of accepting a bad lot. Default: 10%.")
@click.option("--confidence", type=CHANCE, help="100% minus the consumer's risk.")
@click.option("--producer-risk", type=CHANCE, help="Of rejecting a good lot. Default: 5%.")
@click.option(
    "-c", type=WHOLE, help="Fix the failures allowed. Default: 0, or the best for a good lot."
)
@click.option("-n", type=WHOLE, help="Fix the sample, and find the shortest test.")
@lot_options
@click.option("--kind", metavar="K", help="single (default), double, group or sequential.")
@click.option("--c2", type=WHOLE, help="Double: fix the failures allowed in both samples together.")
@click.option("--second-ratio", type=NUMBER, help="Double: second sample over first. Default: 1.")
@click.option("--group-size", type=WHOLE, help="Group: units to a tester.")
@click.option(
    "--group-rule", metavar="total|each", help="Group: c limits all failures, or each tester's."
)
@click.option("--save", type=OUTPUT, help="Write the plan file, for judge, report and oc.")
@pdf_option
@html_option
@plot_option
@label_options
@page_options
@history_options
@json_option
def command(**options: Any) -> None:
    """Find the smallest plan: how many units to test, for how long, and when to accept.

    On a terminal it asks for whatever is missing.

    \b
    Examples:
      qcplan design --dist weibull --shape 2 --life 1000 --test-time 500
      qcplan design --dist ge --data bearings.csv --life 50 --test-time 25 -c 2
      qcplan design --aql 1% --rql 5% --kind double --pdf plan.pdf
    """
    Labels(**label_arguments(options))
    if missing := _missing(options):
        if not can_ask(options):
            raise InputError(
                f"Missing {listed(missing)}.\nOn a terminal, `qcplan design` asks for them."
            )
        return _guided(options)
    plan = _finished(_plan(options), options)
    written = outputs.write(options, plan)
    if options["json"]:
        screen.emit_text(plan_text(plan))
    else:
        show_plan(plan)
    written.finish(plan.warnings)


def _guided(typed: Options) -> None:
    interview = Interview()
    _kind(typed)
    while True:
        options = interview.complete(typed)
        try:
            plan = _plan(options)
            break
        except InputError as error:
            screen.say(
                f"{error}", "Let us go through it again. Enter keeps an answer; Ctrl-C stops."
            )
    click.echo()
    show_plan(plan)
    screen.warn(plan.warnings)
    options = interview.outputs(options)
    plan = _finished(plan, options)
    screen.verbatim(["", "The same plan, without questions:", str(plan.command)])
    outputs.write(options, plan).finish(())


def _missing(options: Options) -> list[str]:
    attributes = given(options, "rql", "aql")
    timed = given(options, *LIFE_NAMES, *sources.BAYES_OPTIONS, *READER_OPTIONS)
    if attributes and timed:
        raise InputError(
            f"{attributes[0]} describes a pass/fail test and {timed[0]} a life test. Use one kind."
        )
    if attributes:
        needed = {"--rql": options["rql"]} | (
            {"--aql": options["aql"]} if needs_good_quality(options) else {}
        )
    else:
        needed = {
            "--life" if timed else "--life (or --rql, for a pass/fail test)": options["life"],
            "--test-time (or -n)": given(options, "test_time", "n") or None,
            "--dist"
            if given(options, "shape", "param", "data", "shape_range")
            else "--dist with its --shape or --data": options["dist"],
        }
        for name in missing_shapes(options):
            needed[f"{option_for(name)} (or --data)"] = None
        needed |= {"--good-life": options["good_life"]} if needs_good_quality(options) else {}
    return [option for option, value in needed.items() if value is None]


def _kind(options: Options) -> Kind:
    name = checks.choice(options["kind"] or "single", "kind", KINDS)
    if name != "double":
        refuse_idle(options, "--kind double", "c2", "second_ratio")
    if name != "group":
        refuse_idle(options, "--kind group", "group_size", "group_rule")
    if name == "double":
        return Double(
            options["c2"], 1.0 if options["second_ratio"] is None else options["second_ratio"]
        )
    if name == "group":
        if options["group_size"] is None:
            raise InputError("Missing --group-size. Say how many units a tester holds.")
        return Group(options["group_size"], options["group_rule"] or "total")
    return Sequential() if name == "sequential" else Single()


def _plan(options: Options) -> Plan:
    if len(given(options, "consumer_risk", "confidence")) > 1:
        raise InputError("--consumer-risk and --confidence say the same thing. Give only one.")
    kind, about_source = _kind(options), tuple[str, ...]()
    test: AttributeTest | LifeTest
    if options["rql"] is not None:
        test = AttributeTest(options["rql"], options["aql"])
    else:
        source = sources.source(options)
        test, about_source = life_test(options, source), source.warnings
    plan = design(
        test,
        consumer_risk=options["consumer_risk"] or complement(options["confidence"] or 0.9),
        producer_risk=options["producer_risk"] or 0.05,
        c=options["c"],
        n=options["n"],
        kind=kind,
        lot_size=options["lot_size"],
        model=options["model"] or "binomial",
    )
    return replace(plan, warnings=tuple(map(with_options, (*about_source, *plan.warnings))))


def _finished(plan: Plan, options: Options) -> Plan:
    plan = plan.labelled(**label_arguments(options))
    return replace(plan, command=command_line(command, options))
