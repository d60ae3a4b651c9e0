"""qcplan plugins"""

import sys

import click

from qcplan.cli import screen
from qcplan.cli.command import Command
from qcplan.cli.options import json_option
from qcplan.guards.streams import printing_to
from qcplan.reporting.text.table import Table
from qcplan.values.plain import plain
from qcplan.wording.words import counted, listed


class _Group(click.Group):
    command_class = Command


@click.group("plugins", cls=_Group)
def command() -> None:
    """List, create and check lifetime distributions.

    \b
    Example:
      qcplan plugins new frechet
      python -m pip install --editable ./qcplan-frechet
      qcplan plugins check frechet
    """


@command.command("list")
@json_option
def list_command(json: bool) -> None:
    """Show each distribution's package, parameters and fitting methods.

    \b
    Example:
      qcplan plugins list
    """
    from qcplan.authoring.listing import list_plugins

    plugins = list_plugins()
    warnings = [
        f"The plugin '{plugin.name}' of {plugin.package} cannot be used. {plugin.error}"
        for plugin in plugins
        if plugin.error
    ]
    if json:
        screen.emit({"plugins": plugins}, warnings)
    else:
        usable = [plugin for plugin in plugins if not plugin.error]
        broken = f", and {len(warnings)} cannot" if warnings else ""
        screen.headline(f"{counted(len(usable), 'distribution')} can be used with --dist{broken}.")
        everywhere = [
            method
            for method in (usable[0].methods if usable else ())
            if all(method in plugin.methods for plugin in usable)
        ]
        rows = [
            [
                plugin.name,
                plugin.package or "-",
                ", ".join(f"{p}*" if p == plugin.quality else p for p in plugin.parameters),
                ", ".join(method for method in plugin.methods if method not in everywhere) or "-",
            ]
            for plugin in usable
        ]
        note = f"* moves with lot quality. All have the methods {listed(everywhere)}."
        headers = ["Name", "Package", "Parameters", "Further methods"]
        screen.show(Table("Distributions", headers, rows, note, labels=4))
    screen.warn(warnings)


@command.command("new")
@click.argument("name")
@json_option
def new_command(name: str, json: bool) -> None:
    """Write the package ./qcplan-NAME/, with a working distribution to edit.

    \b
    Example:
      qcplan plugins new frechet
    """
    from qcplan.authoring.scaffold import new_plugin

    made = new_plugin(name)
    if json:
        paths = {"folder": str(made.folder), "module": str(made.module)}
        screen.emit({"name": made.name, **paths, "files": [*map(str, made.files)]}, [])
        return
    screen.headline(f"Wrote {made.folder}, with a log-logistic to edit.")
    screen.say(f"Put your CDF in {made.module}. To install and check it:")
    screen.verbatim(
        [
            f"  python -m pip install --editable ./{made.folder}",
            f"  qcplan plugins check {made.name}",
        ]
    )


@command.command("check")
@click.argument("name")
@json_option
def check_command(name: str, json: bool) -> int:
    """Run the conformance suite on a distribution. Exits 1 if a check fails.

    \b
    Example:
      qcplan plugins check weibull
    """
    from qcplan.authoring.conformance import check_family

    # A family under development may well print, which must not spoil the answer.
    with printing_to(sys.stderr):
        report = check_family(name)
    if json:
        screen.emit({**plain(report), "passed": report.passed}, report.warnings)
    else:
        total = counted(len(report.checks), "check")
        verdict = "passes all" if report.passed else f"fails {len(report.failures)} of"
        screen.headline(f"{report.family} {verdict} {total}.")
        screen.say(*(f"{check.name}: {check.message}" for check in report.failures))
        rows = [
            [check.name, *(("ok", check.message) if check.passed else ("FAILED", "See above."))]
            for check in report.checks
        ]
        screen.show(Table("Checks", ["", "", ""], rows, labels=3))
    screen.warn(report.warnings)
    return 0 if report.passed else 1
