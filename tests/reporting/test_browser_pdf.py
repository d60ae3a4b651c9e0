"""The PDF that a browser prints where Pango is missing."""

import json
import os
import socket
import sys
import time
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import pytest
from pypdf import PdfReader

from harness import as_json, qcplan, refusal
from qcplan.guards import limits
from qcplan.reporting import pdf
from qcplan.reporting.browser import finding, printing
from qcplan.reporting.browser.document import browser_pdf

IMPORT_WEASYPRINT = pdf._weasyprint.__wrapped__
RESULTS = "serial,result\nA-1,failed\n" + "".join(f"B-{unit},passed\n" for unit in range(76))
needs_a_browser = pytest.mark.skipif(
    sys.platform != "linux" and not finding.installed_browsers(), reason="needs Edge or Chrome"
)


@pytest.fixture(autouse=True)
def without_pango(monkeypatch, tmp_path):
    def missing():
        raise pdf.PangoMissing

    monkeypatch.setattr(pdf, "_weasyprint", missing)
    monkeypatch.chdir(tmp_path)


@needs_a_browser
def test_a_certificate_keeps_its_attachments_its_mark_and_its_footer(tmp_path):
    planned = as_json("design --rql 5% -c 1 --save plan.json")
    (tmp_path / "rig.csv").write_bytes(RESULTS.encode())
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "base.html").write_text(
        '{% extends "qcplan/base.html" %}'
        '{% block footer %}{{ super() }} {{ "</style>\\\\ \\"A&B\\"" }}{% endblock %}'
        "{% block style %}header { break-after: page; }{% endblock %}"
    )
    outcome = qcplan("judge plan.json --data rig.csv --lot 7 --pdf lot.pdf --templates own")
    assert outcome.code == 0, outcome.text
    assert outcome.err.count("Warning:") == outcome.text.count("it is not PDF/A") == 1

    document = PdfReader("lot.pdf")
    assert len(document.pages) > 1
    for place, page in enumerate(document.pages, 1):
        text = " ".join(page.extract_text().split())
        assert f"Page {place} of {len(document.pages)}" in text
        assert f"plan {planned['id']} · qcplan" in text
        assert '</style>\\ "A&B" · not PDF/A' in text
    assert document.attachments["rig.csv"] == [RESULTS.encode()]
    assert as_json("judge lot.pdf --failures 2", code=3)["id"] == planned["id"]
    assert "certificate of lot 7" in refusal("judge plan.json --failures 0 --lot 8 --pdf lot.pdf")


@needs_a_browser
def test_a_page_reads_no_file_and_no_address(tmp_path):
    (private := tmp_path / "private.txt").write_text("PRIVATE")
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/"
        page = (
            f'<meta http-equiv="refresh" content="0; url={private.as_uri()}">'
            f'<link rel="preconnect" href="{address}"><img src="{address}logo.png">'
            f'<iframe src="{private.as_uri()}"></iframe><p>Größe \U0010fffd</p>'
            '<script>document.write("SCRIPT")</script>'
        )
        content, warnings = browser_pdf(page, [], datetime(2024, 5, 6, tzinfo=UTC))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    (tmp_path / "page.pdf").write_bytes(content)
    document = PdfReader("page.pdf")
    assert document.pages[0].extract_text().replace("\0", "").split() == ["Größe"]
    assert document.metadata.creation_date == datetime(2024, 5, 6, tzinfo=UTC)
    assert pdf.LEFT_OUT in warnings
    assert any("empty boxes" in warning for warning in warnings)


STAND_IN = """
import json, subprocess, sys, time
flags = dict(word.partition("=")[::2] for word in sys.argv[1:])
open("flags.json", "w").write(json.dumps(flags))
child = "import socket, time; s = socket.create_connection(('127.0.0.1', {port})); "
child += "print(flush=True); time.sleep(300)"
subprocess.Popen([sys.executable, "-c", child], stdout=subprocess.PIPE).stdout.readline()
{ending}
"""
PRINTS_AND_HANGS = 'open(flags["--print-to-pdf"], "w").write("%%EOF"); time.sleep(300)'


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Install a browser whose child holds a connection for as long as the child lives."""

    def install(ending):
        script = tmp_path / "browser.py"
        script.write_text(STAND_IN.format(port=server.getsockname()[1], ending=ending))
        program = tmp_path / ("browser.cmd" if os.name == "nt" else "browser")
        start, arguments = ("@", "%*") if os.name == "nt" else ("#!/bin/sh\nexec ", '"$@"')
        program.write_text(f'{start}"{sys.executable}" "{script}" {arguments}\n')
        program.chmod(0o755)
        monkeypatch.setenv("QCPLAN_BROWSER", str(program))
        return server

    monkeypatch.setattr(printing, "_CLOSING_SECONDS", 0)
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(60)
        yield install


def assert_nothing_is_left(server):
    connection, _ = server.accept()
    connection.settimeout(60)
    with connection, suppress(ConnectionResetError):
        assert connection.recv(1) == b""
    assert not Path(flags()["--user-data-dir"]).parent.exists()


def flags():
    return json.loads(Path("flags.json").read_text())


@pytest.mark.parametrize("user", [0, 1000])
def test_a_browser_that_stays_after_printing_is_ended(stand_in, monkeypatch, user):
    monkeypatch.setattr(os, "geteuid", lambda: user, raising=False)
    server = stand_in(PRINTS_AND_HANGS)
    assert printing.printed("<p>A</p>")[0] == b"%%EOF"
    assert ("--no-sandbox" in flags()) == (user == 0)
    assert_nothing_is_left(server)


def test_a_browser_that_takes_too_long_leaves_the_web_page(stand_in, monkeypatch, tmp_path):
    server = stand_in('open("started", "w").close(); time.sleep(300)')
    # The clock jumps past the limit once the browser's child is running.
    clock = SimpleNamespace(
        sleep=time.sleep, monotonic=lambda: limits.BROWSER_SECONDS * Path("started").exists()
    )
    monkeypatch.setattr(printing, "time", clock)
    outcome = qcplan("design --rql 5% --pdf plan.pdf")
    assert outcome.code == 1
    assert "took too long" in outcome.text
    assert "Inspect 45 units." in (tmp_path / "plan.html").read_text("utf-8")
    assert not (tmp_path / "plan.pdf").exists()
    assert_nothing_is_left(server)


def test_edge_is_found_where_windows_installs_it(tmp_path, monkeypatch):
    edge = tmp_path / "x86" / "Microsoft" / "Edge" / "Application" / "msedge.exe"
    chrome = tmp_path / "local" / "Google" / "Chrome" / "Application" / "chrome.exe"
    for program in (chrome, edge):
        program.parent.mkdir(parents=True)
        program.touch()
    monkeypatch.setattr(finding.platform, "system", lambda: "Windows")
    folders = {"PROGRAMFILES(X86)": str(tmp_path / "x86"), "LOCALAPPDATA": str(tmp_path / "local")}
    monkeypatch.setattr(finding, "os", SimpleNamespace(environ=folders))
    assert finding.installed_browsers() == [str(edge), str(chrome)]


@pytest.mark.skipif(os.name == "nt", reason="macOS separates folders with a colon")
def test_homebrews_libraries_are_searched(tmp_path, monkeypatch):
    """ctypes' search for macOS, on which cffi falls back, is plain Python and runs anywhere."""
    from ctypes.macholib.dyld import dyld_find

    (tmp_path / "lib").mkdir()
    (library := tmp_path / "lib" / "libpango-1.0.dylib").touch()
    monkeypatch.setenv("HOMEBREW_PREFIX", str(tmp_path))
    monkeypatch.setenv("DYLD_FALLBACK_LIBRARY_PATH", "/own")
    monkeypatch.setattr(pdf.platform, "system", lambda: "Darwin")
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    with pytest.raises(pdf.PangoMissing):
        IMPORT_WEASYPRINT()
    assert dyld_find(library.name) == str(library)
    assert {"/own", "/opt/homebrew/lib"} < {*os.environ["DYLD_FALLBACK_LIBRARY_PATH"].split(":")}
