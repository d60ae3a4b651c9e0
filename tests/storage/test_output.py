"""Writing files. What is expected is what a shell's `>` and `>>` would do."""

import errno
import io
import json
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

import qcplan
from qcplan.storage import output
from qcplan.storage.output import read_whole, write_whole

OTHER_USER = 12345
needs_root = pytest.mark.skipif(os.name == "nt" or os.geteuid() != 0, reason="needs two users")
CURVE = qcplan.oc([(2, 0, 1)], p=[0.5])


@contextmanager
def as_other_user():
    os.seteuid(OTHER_USER)
    try:
        yield
    finally:
        os.seteuid(0)


@pytest.fixture
def shared():
    """A file in a folder that everyone may write to."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        (path := Path(folder, "plan.json")).write_text("the old text")
        yield path


@pytest.mark.parametrize("name", ["log.txt", *(["/dev/stdout", "/dev/fd/1"] * (os.name != "nt"))])
def test_a_stream_that_the_shell_opened_is_added_to(tmp_path, name):
    (log := tmp_path / "log.txt").write_text("earlier\n")
    code = f"from qcplan.storage.output import *; print('first'); write_whole({name!r}, b'rows')"
    with log.open("a") as stream:
        subprocess.run([sys.executable, "-c", code], stdout=stream, cwd=tmp_path, check=True)
    assert log.read_text() == "earlier\nfirst\nrows"


@needs_root
def test_the_file_of_another_user_is_not_replaced(shared):
    shared.chmod(0o644)
    with as_other_user(), pytest.raises(qcplan.InputError, match="read-only"):
        write_whole(shared, b"new")
    assert shared.read_text() == "the old text"


@needs_root
@pytest.mark.parametrize("folder_mode", [0o777, 0o1777, 0o555])
def test_a_writable_file_is_written_and_keeps_its_owner(shared, folder_mode):
    shared.chmod(0o666)
    shared.parent.chmod(folder_mode)
    with as_other_user():
        write_whole(shared, b"new")
    assert (shared.read_text(), shared.stat().st_uid) == ("new", 0)
    assert list(shared.parent.iterdir()) == [shared]


@needs_root
def test_an_administrator_does_not_take_a_file_over(shared):
    os.chown(shared, OTHER_USER, OTHER_USER)
    os.utime(shared, (0, 0))
    shared.chmod(0o640)
    write_whole(shared, b"new")
    after = shared.stat()
    assert (after.st_uid, after.st_gid, after.st_mode & 0o777) == (OTHER_USER, OTHER_USER, 0o640)
    assert after.st_mtime > 0


def test_a_linked_file_is_written_in_place_and_restored_on_failure(shared, monkeypatch):
    os.link(shared, twin := shared.with_name("twin"))
    write_whole(shared, b"new")
    assert twin.read_text() == "new"

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(output.os, "fsync", full)
    with pytest.raises(qcplan.MachineError, match="No space"):
        write_whole(shared, b"a longer text")
    assert twin.read_text() == "new"


def test_a_path_may_start_at_home(tmp_path, monkeypatch):
    monkeypatch.setenv("USERPROFILE" if os.name == "nt" else "HOME", str(tmp_path))
    qcplan.write_csv(CURVE, "~/oc.csv")
    write_whole(Path("~/note"), b"")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["note", "oc.csv"]
    assert b"0.25" in read_whole("~/oc.csv", "table", 1000)


def test_writers_take_open_files(tmp_path):
    plan, text, binary = qcplan.design(qcplan.AttributeTest(0.05)), io.StringIO(), io.BytesIO()
    qcplan.save_plan(plan, text)
    qcplan.save_plan(plan, binary)
    assert json.loads(text.getvalue())["n"] == json.loads(binary.getvalue())["n"] == 45
    for write, result, stream, start in (
        (qcplan.write_csv, CURVE, io.StringIO(), "p,"),
        (qcplan.write_html, plan, io.StringIO(), "<!DOCTYPE"),
        (qcplan.write_plot, CURVE, io.StringIO(), "<?xml"),
        (qcplan.write_plot, CURVE, io.BytesIO(), b"\x89PNG"),
    ):
        write(result, stream)
        assert stream.getvalue().startswith(start)
    with (tmp_path / "oc.pdf").open("wb") as stream:
        qcplan.write_plot(CURVE, stream)
    assert (tmp_path / "oc.pdf").read_bytes().startswith(b"%PDF")
    assert read_whole(io.StringIO("é"), "plan", 9) == read_whole(io.BytesIO(b"\xc3\xa9"), "plan", 9)


def test_what_cannot_take_the_content_is_refused(shared):
    with pytest.raises(qcplan.InputError, match="'wb'"):
        qcplan.write_plot(CURVE, io.StringIO(), format="png")
    with shared.open("rb") as stream, pytest.raises(qcplan.InputError, match="not open for"):
        write_whole(stream, b"new")
    with shared.open("w", encoding="cp1252") as stream, pytest.raises(qcplan.InputError):
        write_whole(stream, "é".encode())
    with pytest.raises(qcplan.InputError, match="name or an open file"):
        qcplan.write_csv(CURVE, None)
    with pytest.raises(qcplan.InputError, match="over 2 bytes"):
        read_whole(io.BytesIO(b"abc"), "plan", 2)
