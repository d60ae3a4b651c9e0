"""How the page listens, and what it does on a machine that is not like the developer's."""

import mimetypes
import socket
import sqlite3
import sys
import tempfile
import threading
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from flask import request, session
from waitress import wasyncore

from harness import refusal
from qcplan import InputError, read_log
from qcplan.guards import limits
from qcplan.reporting.browser.document import NOT_PDF_A
from qcplan.reporting.browser.printing import printed
from qcplan.web import server
from qcplan.web.addresses import public_address
from qcplan.web.site import Site
from web.page_tools import AQL, design, found, results_form, send, text

SECRET = "sixteen-letters-or-more"


@pytest.fixture
def serve(workers, monkeypatch):
    """Serve from a thread of this process, with one more route that tells what a request said."""
    create_app, create_server, servers = server.create_app, server.create_server, []

    def with_echo(*arguments):
        app = create_app(*arguments)
        app.secret_key = app.secret_key or SECRET

        @app.route("/echo", methods=["GET", "POST"])
        def echo():
            session["seen"] = True
            sizes = [len(upload.read()) for upload in request.files.values()]
            return " ".join([request.remote_addr, request.base_url, *map(str, sizes)])

        return app

    def kept(*arguments, **keywords):
        servers.append(create_server(*arguments, **keywords))
        return servers[-1]

    monkeypatch.setenv("QCPLAN_SECRET", SECRET)
    monkeypatch.setattr(server, "create_app", with_echo)
    monkeypatch.setattr(server, "create_server", kept)
    monkeypatch.setattr(server, "Site", lambda log: Site(log, workers))
    monkeypatch.setattr(Site, "close", lambda site: None)

    @contextmanager
    def started(host="127.0.0.1", public_url=None):
        with server.serving(host, 0, None, public_url) as page:
            port = urlsplit(page.own_address).port

            def ask(target, body=None, *, at="127.0.0.1", **headers):
                headers = {name.replace("_", "-"): value for name, value in headers.items()}
                headers["Cookie"] = f"qcplan-{port}={SECRET}"
                with closing(HTTPConnection(at, port, timeout=60)) as connection:
                    connection.request("POST" if body else "GET", target, body, headers)
                    response = connection.getresponse()
                    response.text = response.read().decode()
                return response

            (thread := threading.Thread(target=page.run, daemon=True)).start()
            try:
                yield ask
            finally:
                last = servers[-1]
                last.task_dispatcher.shutdown()
                with suppress(OSError):  # The loop may close the trigger before it is pulled.
                    last.trigger.pull_trigger(lambda: wasyncore.close_all(last._map))
                thread.join()

    return started


FORWARDED = {
    "Host": "localhost",
    "X_Forwarded_For": "192.0.2.1, 192.0.2.7",
    "X_Forwarded_Host": "other.example",
    "X_Forwarded_Proto": "https",
    "X_Forwarded_Prefix": "/other",
}


@pytest.mark.parametrize(
    ("host", "public_url", "seen"),
    [
        ("127.0.0.1", None, "127.0.0.1 http://localhost/echo"),
        ("127.0.0.1", "http://plant.example", "192.0.2.7 http://plant.example/echo"),
        ("0.0.0.0", "https://plant.example/q", "127.0.0.1 https://plant.example/q/echo"),
    ],
)
def test_only_a_declared_proxy_on_this_machine_is_believed(serve, host, public_url, seen):
    with serve(host, public_url) as ask:
        answer = ask("/echo", **FORWARDED)
        assert answer.text == seen
        assert ("Secure" in answer.headers["Set-Cookie"]) == ("https" in seen)
        assert ask("/echo", Host="other.example").status == 400


@pytest.mark.skipif(not socket.has_dualstack_ipv6(), reason="this machine has no IPv6")
def test_every_address_includes_ipv4(serve):
    with serve("::") as ask:
        assert ask("/echo", at="127.0.0.1").status == 200


@pytest.mark.parametrize(
    ("name", "sent"),
    # The first two are the examples of Unicode's UTS 46, and the third is IANA's test domain.
    [("Bücher", "xn--bcher-kva"), ("faß", "xn--fa-hia"), ("测试", "xn--0zwm56d")],
)
def test_a_computers_name_is_known_in_the_form_that_browsers_send(serve, monkeypatch, name, sent):
    monkeypatch.setattr(socket, "gethostname", lambda: name)
    with serve("0.0.0.0") as ask:
        assert ask("/", Host=sent).status == 200
    assert public_address(f"HTTPS://{name}.example:443/").origin == f"https://{sent}.example"


def test_the_registry_cannot_change_the_stylesheets_type(serve):
    mimetypes.add_type("text/plain", ".css")
    with serve() as ask:
        assert ask("/static/page.css").headers["Content-Type"].startswith("text/css")


def test_a_large_upload_leaves_nothing_in_the_temporary_folder(serve, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    head = b'--x\r\nContent-Disposition: form-data; name="data"; filename="a.csv"\r\n\r\n'
    body = head + bytes(2_000_000) + b"\r\n--x--\r\n"
    with serve() as ask:
        answer = ask("/echo", body, Content_Type="multipart/form-data; boundary=x")
    assert answer.text.endswith(" 2000000")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "url",
    [
        "plant.example",
        "ftp://a",
        "https://",
        "https://a:b",
        "https://u@a",
        "https://a/?x",
        "",
        "https://a/b c",
        "https://a/../b",
        "https://a/qualité",
        "https://a b",
        "https://a/b;c",
    ],
)
def test_an_unusable_public_address_is_refused(url):
    assert "Write it like https://" in refusal("serve --port 0 --public-url", url)


def test_a_short_secret_is_refused(monkeypatch):
    monkeypatch.setenv("QCPLAN_SECRET", "letmein")
    assert "16 to 200" in refusal("serve --port 0 --public-url https://plant.example")


def test_a_locked_log_is_reported_as_locked(client, log, monkeypatch):
    form = results_form(client, AQL)
    send(client, form, failures="0", lot="1")
    with monkeypatch.context() as patch, closing(sqlite3.connect(log)) as other_program:
        patch.setattr(limits, "WORK_SECONDS", 4)
        patch.setattr(limits, "LOG_WAIT_SECONDS", 0.1)
        other_program.execute("BEGIN EXCLUSIVE")
        # A worker process keeps its own LOG_WAIT_SECONDS, which is longer than its time limit.
        # It goes first, since POSIX drops this process's lock once the page has looked at the file.
        pages = [client.get("/lots"), send(client, form, failures="0", lot="2")]
    for page in pages:
        assert "lots.db is locked" in text(page)
        assert "smaller file" not in text(page)
    assert "ACCEPT" in text(send(client, form, failures="0", lot="2"))
    assert len(read_log(log).lots) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits a worker's memory")
def test_a_browser_prints_in_a_worker_and_the_memory_limit_stays(workers):
    assert workers.run(printed, "<p>A</p>")[0].startswith(b"%PDF")
    with pytest.raises(InputError, match="too much memory"):
        workers.run(bytearray, limits.WORK_BYTES)


def test_a_browsers_pdf_is_downloaded_without_a_question(client, workers, monkeypatch):
    address = found(design(client, AQL), r'action="([^"]*plan.pdf)"')
    monkeypatch.setattr(workers, "run", lambda *job: (b"%PDF", (NOT_PDF_A,)))
    assert client.get(address).data == b"%PDF"
