"""What every command does with its options, its streams and its terminal."""

import io
import os
import re
import subprocess
import sys

import click
import pytest
from click.shell_completion import ShellComplete

from harness import DATA, qcplan, refusal
from qcplan.cli import main, screen
from qcplan.reporting.text.table import Table

PLAN = DATA / "plans" / "format-1" / "life-single.json"


def options_with_a_value(name):
    command = main.qcplan.get_command(click.Context(main.qcplan), name)
    return [one for one in command.params if isinstance(one, click.Option) and not one.is_flag]


@pytest.mark.parametrize("name", main.COMMANDS)
def test_no_value_is_dropped_and_no_option_is_taken_for_one(name):
    for option in options_with_a_value(name):
        flag, rest = option.opts[0], ["1"] * (option.nargs - 1)
        assert f"{flag} lacks a value" in refusal(name, flag, *rest, "--json")
        if not option.multiple:
            assert f"{flag} is given 2 times" in refusal(name, flag, 1, *rest, flag, 2, *rest)


def test_other_spellings():
    assert "-c is given 2" in refusal("design --rql 5% -c1 -c 2")
    assert "--rql is given 2" in refusal("design --rql=5% --rql 6%")
    assert "lacks a value" in refusal("design --rql 5% --save --jsno")
    assert qcplan("design --rql 5% --product=--json --lot -7 --json --json").code == 0


def test_help_has_groups():
    text = qcplan("simulate --help").out
    assert re.findall(r"^(\w[\w ]+):$", text, re.M)[:2] == ["The distribution", "The samples"]
    assert text.index("The samples:") < text.index("--reps") < text.index("The estimators:")


@pytest.mark.parametrize(
    ("words", "kinds"),
    [
        ("judge", ["file"]),
        ("design --save", ["file"]),
        ("fit", ["file"]),
        ("design --life", []),
        ("desing", ["plain"] * len(main.COMMANDS)),
    ],
)
def test_completion_offers_files_where_one_is_wanted(words, kinds):
    offered = ShellComplete(main.qcplan, {}, "qcplan", "").get_completions(words.split(), "")
    assert [item.type for item in offered] == kinds


@pytest.mark.parametrize(("more", "code"), [("--failures 9", 3), ("--failures 0 --json", 0)])
def test_a_closed_pipe_does_not_change_the_verdict(more, code):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "qcplan", "judge", PLAN, *more.split()]
    with os.fdopen(writer, "wb") as pipe:
        assert subprocess.run(command, stdout=pipe, stderr=pipe).returncode == code


class Terminal(io.StringIO):
    def isatty(self):
        return True


def on_terminal(monkeypatch, work, **environment):
    with monkeypatch.context() as patch:
        for name, value in {"TERM": "xterm", "NO_COLOR": "1", **environment}.items():
            patch.setenv(name, value)
        patch.setattr(sys, "stdout", terminal := Terminal())
        patch.setattr(sys, "stderr", terminal)
        work()
    return terminal.getvalue()


@pytest.mark.parametrize("columns", [24, 31, 40, 57, 80])
def test_a_narrow_terminal_splits_no_number_and_parts_none_from_its_row(monkeypatch, columns):
    rows = [["90%", str(c), *(f"{c}{k}.75" for k in range(1, 10))] for c in range(1, 4)]
    table = Table("T", ["Confidence", "c", *"ABCDEFGHI"], rows)
    lines = on_terminal(monkeypatch, lambda: screen.show(table), COLUMNS=str(columns)).splitlines()
    assert max(map(len, lines)) <= columns
    for row in rows:
        own = [line.split()[2:] for line in lines if line.split()[:2] == row[:2]]
        assert [cell for cells in own for cell in cells] == row[2:]


def test_no_color_is_obeyed(monkeypatch):
    assert "\x1b[33m" in on_terminal(monkeypatch, lambda: screen.warn(["Few"]), NO_COLOR="")
    assert on_terminal(monkeypatch, lambda: screen.warn(["Few"])) == "Warning: Few\n"
