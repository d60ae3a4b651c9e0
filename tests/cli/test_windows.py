"""What Windows does differently. Its rules are switched on here, and are real under Wine."""

import csv
import errno
import io
import json
import os
import shlex
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath
from urllib.parse import unquote, urlsplit

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qcplan as api
from harness import as_json, qcplan, refusal
from qcplan.cli import console, screen
from qcplan.guards import limits
from qcplan.storage import file_names
from qcplan.storage.sqlite_file import sqlite_address
from qcplan.wording import shell

SUPPLIER = "宁波 Müller"
on_windows = pytest.mark.skipif(os.name != "nt", reason="needs Windows, or `make check-windows`")


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    api.save_plan(api.design(api.AttributeTest(0.05)), "plan.json")
    return tmp_path


@pytest.mark.parametrize(
    "path",
    [
        PureWindowsPath(r"\\server\quality\lots.db"),
        PureWindowsPath(r"Q:\Prüfung #2\100% lots.db"),
        PurePosixPath("//mnt/what?/lots.db"),
    ],
)
def test_the_logs_address_names_no_host(path):
    """By sqlite.org/uri.html, any host is an error, and the path is what its escapes decode to."""
    parts = urlsplit(sqlite_address(path))
    assert (parts.netloc, parts.query, parts.fragment) == ("", "", "")
    assert unquote(parts.path) == str(path)


def test_a_log_is_opened_by_the_path_that_was_given(bench):
    # On Windows this prefix has the form of a UNC path, and needs no server.
    log = ("\\\\?\\" if os.name == "nt" else "/") + str(bench / "Prüfung #2 100%.db")
    assert qcplan("judge plan.json --failures 0 --log", log).code == 0
    assert len(api.read_log(bench / "Prüfung #2 100%.db").lots) == 1


def test_a_locked_log_is_called_locked(bench, monkeypatch):
    qcplan("judge plan.json --failures 0 --log lots.db")
    monkeypatch.setattr(limits, "LOG_WAIT_SECONDS", 0)
    with closing(sqlite3.connect("lots.db")) as other_program:
        other_program.execute("BEGIN EXCLUSIVE")
        outcome = qcplan("judge plan.json --failures 0 --log lots.db")
    assert outcome.code == 1
    assert "NOT logged" in outcome.text
    assert "lots.db is locked" in outcome.text


def test_a_pipe_that_answers_einval_has_been_closed():
    """Linux gives the same error for a write of fewer than 8 bytes to an event descriptor."""
    if not hasattr(os, "eventfd"):
        pytest.skip("test_command.py closes a real pipe")
    with os.fdopen(os.eventfd(0), "w", encoding="utf-8") as stream:
        with pytest.raises(OSError, match=os.strerror(errno.EINVAL)):
            os.write(stream.fileno(), b"REJECT\n")
        print("REJECT", file=console.prepared(stream), flush=True)


@pytest.mark.parametrize(("chosen", "written"), [("", SUPPLIER.encode()), ("cp1252", b"M\xfcller")])
def test_redirected_output_is_utf_8_unless_the_user_chose(tmp_path, monkeypatch, chosen, written):
    monkeypatch.setattr(console, "ON_WINDOWS", True)
    monkeypatch.setenv("PYTHONIOENCODING", chosen)
    with (tmp_path / "out.txt").open("w", encoding="cp1252") as stream:
        console.prepared(stream).write(SUPPLIER)
    assert (tmp_path / "out.txt").read_bytes().endswith(written)


@on_windows
def test_a_real_pipe_carries_a_chinese_name():
    command = [sys.executable, "-m", "qcplan", "design", "--rql", "5%", "--supplier", SUPPLIER]
    assert SUPPLIER.encode() in subprocess.run(command, capture_output=True).stdout


@pytest.mark.parametrize("obeys", [True, False])
def test_a_console_that_cannot_obey_colour_codes_gets_none(monkeypatch, obeys):
    class Terminal(io.TextIOWrapper):
        def isatty(self):
            return True

        def fileno(self):
            return 1

    monkeypatch.setenv("NO_COLOR", "")
    monkeypatch.setenv("TERM", "")
    monkeypatch.setattr(console, "ON_WINDOWS", True)
    monkeypatch.setattr(console, "_turn_on_colours", lambda descriptor: obeys)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", console.prepared(Terminal(shown := io.BytesIO(), "utf-8")))
        screen.headline("REJECT")
        assert (b"\x1b[" in shown.getvalue()) == obeys


def test_only_the_csv_for_excel_has_a_byte_order_mark(bench):
    qcplan("judge plan.json --failures 0 --log lots.db --supplier", SUPPLIER)
    assert "--excel-csv" in as_json("lots lots.db --csv plain.csv")["warnings"][-1]
    assert "Excel" not in qcplan("lots lots.db --excel-csv excel.csv").text
    assert (bench / "excel.csv").read_bytes() == b"\xef\xbb\xbf" + Path("plain.csv").read_bytes()
    with (bench / "plain.csv").open(encoding="utf-8", newline="") as stream:
        (row,) = csv.DictReader(stream)
    assert (row["number"], row["supplier"]) == ("1", SUPPLIER)
    assert "Excel" not in qcplan("oc -n 5 -c 0 --csv oc.csv").text


def test_a_clean_table_for_excel_reads_back_the_same(bench):
    (bench / "lives.csv").write_text("serial,hours\nÄ1,10\nÄ2,20\n", "utf-8")
    first = as_json("read lives.csv --csv plain.csv --excel-csv excel.csv")
    assert "--excel-csv" in first["warnings"][-1]
    assert as_json("read excel.csv")["first_rows"] == first["first_rows"]


# By the rules of `cmd /?` and of Microsoft's "Parsing C command-line arguments".
FOR_CMD = {
    "1%": "1%",
    r"Q:\lots\Prüfung.csv": r"Q:\lots\Prüfung.csv",
    "": '""',
    "R&D": '"R&D"',
    "a|b<c>d^(e)": '"a|b<c>d^(e)"',
    "O'Neil": '"O\'Neil"',
    '1/2" bolt & nut': '"1/2"" bolt & nut"',
    "my lots\\": '"my lots\\\\"',
    'a\\"b': '"a\\\\""b"',
    "%PATH%": '^%"PATH"^%',
    "5% to 10% & up": '"5"^%" to 10"^%" & up"',
}


def test_a_printed_command_is_quoted_for_cmd(monkeypatch):
    monkeypatch.setattr(shell, "ON_WINDOWS", True)
    assert {word: shell.shell_command(word) for word in FOR_CMD} == FOR_CMD
    assert as_json("design --rql 5% --supplier R&D")["command"].endswith('--supplier "R&D"')


def test_the_real_shell_gives_back_each_word(tmp_path):
    (script := tmp_path / "echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    words = [*FOR_CMD, "$HOME `id` !", "~", "*", "a;b", "#"]
    if os.name == "nt":
        # Wine's own cmd.exe takes a quote before a caret for the start of a nested quotation.
        words.remove("5% to 10% & up")
    command = shell.shell_command(sys.executable, str(script), *words)
    assert json.loads(subprocess.run(command, shell=True, capture_output=True).stdout) == words


@pytest.mark.skipif(os.name == "nt", reason="POSIX quoting")
@settings(max_examples=100)
@given(st.lists(st.text(" \n\t'\"\\$`!%&é轴a=", max_size=6), min_size=1, max_size=3))
def test_any_words_survive_posix_quoting(words):
    assert shlex.split(shell.shell_command(*words)) == words


@pytest.mark.parametrize("name", ["lot?.html", "lot 12:30.html", "CON.html", "com1", "lot."])
def test_a_name_that_windows_forbids_is_refused_before_the_log(bench, monkeypatch, name):
    monkeypatch.setattr(file_names, "ON_WINDOWS", True)
    assert "Windows cannot" in refusal("judge plan.json --failures 0 --log lots.db --html", name)
    assert [path.name for path in bench.iterdir()] == ["plan.json"]


@pytest.mark.parametrize(
    ("code", "cause"), [(errno.EINVAL, "cannot hold a file"), (errno.EACCES, "may not add files")]
)
def test_what_a_network_drive_refuses_is_refused_before_the_log(bench, monkeypatch, code, cause):
    def touch(path, **options):
        if path.name.endswith("lot.html"):
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Path, "touch", touch)
    assert cause in refusal("judge plan.json --failures 0 --log lots.db --html lot.html")
    assert not (bench / "lots.db").exists()


@on_windows
def test_a_file_that_a_viewer_holds_is_refused_before_the_log(bench):
    import _winapi

    (bench / "lot.html").write_text("shown")
    others_may_read = 1
    viewer = _winapi.CreateFile(
        "lot.html", _winapi.GENERIC_READ, others_may_read, 0, _winapi.OPEN_EXISTING, 0, 0
    )
    try:
        message = refusal("judge plan.json --failures 0 --log lots.db --html lot.html")
    finally:
        _winapi.CloseHandle(viewer)
    assert "open in another program" in message
    assert not (bench / "lots.db").exists()
