"""Each guard is tried on a page that the test itself has started."""

import io
import os
import re
import socket
import sys
import time
import zipfile
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from harness import BEARINGS, refusal
from qcplan import InputError, MachineError, read_log
from qcplan.guards import limits
from qcplan.web.cache import LRUCache
from qcplan.web.workers import Workers
from web.page_tools import (
    AQL,
    LIFE,
    WEAR,
    design,
    error_beside,
    file,
    found,
    link,
    plan_file,
    results_form,
    send,
    started,
    text,
)

MARKUP = '"><script>alert(1)</script>{{7*7}}'


def ask(address, method="GET", target="/", **headers):
    with closing(HTTPConnection("127.0.0.1", urlsplit(address).port)) as connection:
        connection.request(method, target, headers=headers)
        return connection.getresponse()


def test_it_starts_on_loopback_with_nothing_set_up():
    with started() as address:
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/", address)
        assert ask(address).status == 200
        too_long = {"Content-Length": str(limits.REQUEST_BYTES + 1)}
        assert ask(address, "POST", "/judge", **too_long).status == 413


def test_on_any_other_address_it_needs_the_secret_that_it_prints():
    with started("--host", "0.0.0.0") as address:
        assert ask(address).status == 403
        cookie = ask(address, target=f"/?{urlsplit(address).query}").headers["Set-Cookie"]
        assert "HttpOnly" in cookie
        assert ask(address, target="/lots", Cookie=cookie.split(";")[0]).status == 200


def test_without_the_secret_no_route_answers(start, log):
    client = start(log, "abcd-efgh")
    for rule in client.application.url_map.iter_rules():
        address = re.sub("<.*?>", "oc", rule.rule)
        for method in rule.methods if rule.endpoint != "static" else ():
            assert client.open(address, method=method).status_code == 403
    assert "not the secret" in client.get("/?secret=abcd-efgé").text
    assert client.get("/?secret=ABCD-efgh", follow_redirects=True).status_code == 200


def test_a_port_in_use_and_a_file_that_is_no_log_are_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another port" in refusal(f"serve --port {taken.getsockname()[1]}")
    (notes := tmp_path / "notes.txt").write_text("Keep me.")
    assert "not a qcplan lot log" in refusal("serve --port 0 --log", notes)


@pytest.mark.parametrize(
    ("host", "status"),
    [
        *((name, 200) for name in ("localhost:80", "127.0.0.1", "[::1]:9", "Bench")),
        *((name, 400) for name in ("other.example", "localhost.example", "192.0.2.1", "[", "")),
    ],
)
def test_it_answers_only_to_its_own_names(client, host, status):
    assert client.get("/lots", environ_overrides={"HTTP_HOST": host}).status_code == status


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
        {"Referer": "http://other.example/localhost/"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_a_form_from_another_site_is_refused(client, log, headers):
    address, results = results_form(client, AQL).request.url, {"failures": "0"}
    assert client.post(address, data=results, headers=headers).status_code == 403
    assert read_log(log).lots == ()
    own = {"Origin": "http://localhost", "Sec-Fetch-Site": "same-origin"}
    assert client.post(address, data=results, headers=own).status_code == 303


@pytest.mark.parametrize(("wanted", "status"), [("document", 200), ("image", 403)])
def test_another_site_may_only_link_to_it(client, wanted, status):
    headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": wanted}
    assert client.get("/", headers=headers).status_code == status


@pytest.mark.parametrize("address", ["/", "/missing", "/static/page.css", "/plans/gone"])
def test_every_answer_has_the_policy(client, address):
    policy = client.get(address).headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'")
    assert "frame-ancestors 'none'" in policy
    assert not re.search("unsafe|script-src|http|[*]", policy)


def test_no_request_names_a_path_a_template_or_a_plugin(client, log, tmp_path):
    assert "Upload it again" in error_beside(design(client, LIFE | {"data": BEARINGS}), "data")
    command = plan_file(client, design(client, WEAR))["command"]
    named = design(client, WEAR | {"log": log}, data=BEARINGS, log=log, templates=tmp_path)
    assert plan_file(client, named)["command"] == command
    assert "Choose one" in error_beside(
        design(client, WEAR, distribution="os"), "more-distribution"
    )
    (results := tmp_path / "results.csv").write_text("result\n" + "pass\n" * 80)
    page = send(client, results_form(client, AQL), data=str(results), kept=str(results))
    assert "Upload it again" in error_beside(page, "data")
    assert client.get("/static/../base.html").status_code == 404
    (tmp_path / "plan.html").write_text("Another template")
    address = found(named, r'action="([^"]*plan.pdf)"')
    report = client.get(address, query_string={"way": "page", "templates": tmp_path})
    assert "Life test sheet" in report.text


def test_users_text_stays_text(client):
    labels = dict.fromkeys(("product", "supplier", "lot"), MARKUP)
    form = results_form(client, AQL, **labels)
    pages = [
        design(client, AQL, **labels),
        design(client, {"start": "aql", "aql": MARKUP}),
        send(client, design(client, LIFE), data=file(f"hours,x{MARKUP}\n1,a\n2,a\n", "<b>.csv")),
        form,
        send(client, form, failures="0", **labels),
        client.get("/judge"),
        client.get("/lots", query_string={"product": MARKUP}),
    ]
    for page in pages:
        assert "&lt;script&gt;alert(1)&lt;/script&gt;{{7*7}}" in page.text
        assert "<script" not in page.text
    assert "&lt;b&gt;.csv" in pages[2].text
    assert "\\u202e" in text(design(client, AQL, product="a\u202eb"))
    assert link(pages[4], "Judge the next lot").startswith("/design?")


def test_a_large_upload_is_refused_beside_its_field(client, monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 10)
    for page, name in (
        (design(client, LIFE), "data"),
        (results_form(client, AQL), "data"),
        (client.get("/judge"), "plan"),
    ):
        assert "is over" in error_beside(send(client, page, **{name: file("1\n" * 6)}), name)


def test_a_workbook_that_unpacks_too_far_is_refused_unread(client):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as workbook:
        workbook.writestr("xl/worksheets/sheet1.xml", bytes(limits.UNPACKED_UPLOAD_BYTES + 1))
    page = send(client, design(client, LIFE), data=file(packed.getvalue(), "lives.xlsx"))
    assert "unpacks to over 40 MB" in error_beside(page, "data")


def test_work_beyond_its_limits_is_stopped_and_harms_no_other(monkeypatch):
    monkeypatch.setattr(limits, "WORKERS", 1)
    with closing(Workers()) as workers:
        first = workers.run(os.getpid)
        if sys.platform == "linux":
            with pytest.raises(InputError, match="too much memory"):
                workers.run(bytearray, limits.WORK_BYTES)
        with monkeypatch.context() as patch, pytest.raises(InputError, match="took more than"):
            patch.setattr(limits, "WORK_SECONDS", 0.05)
            workers.run(time.sleep, 600)
        if os.name != "nt":  # There, signal 0 is Ctrl-C.
            with pytest.raises(ProcessLookupError):
                os.kill(first, 0)
        assert workers.run(abs, -1) == 1
    monkeypatch.setattr(limits, "QUEUE_SECONDS", 0)
    with pytest.raises(MachineError, match="too busy"):
        workers.run(abs, -1)


@pytest.mark.parametrize(("limit", "value"), [("KEPT_ITEMS", 2), ("KEPT_BYTES", 2500)])
def test_memory_drops_what_was_used_longest_ago(monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    cache = LRUCache()
    for token in "ab":
        cache.put(token, token * 1000)
    cache.get("a")
    cache.put("c", "c" * 1000)
    assert [item[0] for item in cache.latest(9)] == ["c", "a"]
