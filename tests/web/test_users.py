"""`qcplan users`, signing in, and the roles, on a page that the test itself has started."""

import io
import re
import sys

import pytest

import qcplan
from harness import as_json, refusal
from qcplan.guards import limits
from qcplan.tasks.users.accounts import add_user, remove_user
from web.bench_tools import COUNTED, fill, receive, store
from web.page_tools import AQL, results_form, send, text

PASSWORD = "a long café sentence"
FOR_ENGINEERS = ("drafts.", "products.example", "lots.resume")


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch, request):
    """The real cost of a hash is checked once, and would only slow the other tests."""
    if "slow_hash" not in request.node.name:
        monkeypatch.setattr("qcplan.tasks.users.accounts.HASH_METHOD", "scrypt:1024:8:1")


@pytest.fixture
def staffed(log, quick_hashes):
    add_user(log, "Ana", role="inspector", password=PASSWORD)
    add_user(log, "Eva", role="engineer", password=PASSWORD)
    return log


def sign_in(client, name, password=PASSWORD, address="/sign-in"):
    return client.post(address, data={"by": name, "password": password})


def is_signed_in(client):
    return client.get("/").status_code == 200


def every_route(client):
    for rule in client.application.url_map.iter_rules():
        address = re.sub(r"<any\((\w+).*?>", r"\1", rule.rule)
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            yield rule.endpoint, client.open(re.sub("<.*?>", "1", address), method=method)


def test_the_command_keeps_only_a_slow_hash(log, monkeypatch):
    def add(password, run=as_json):
        monkeypatch.setattr(sys, "stdin", io.StringIO(f"{password}\n"))
        return run("users add Ana --role inspector --password-stdin --by Eva --log", log)

    assert "Give one of 8" in add("short", refusal)
    assert add(PASSWORD)["added_by"] == "Eva"
    assert b"scrypt:32768:8:1$" in log.read_bytes()
    assert b"sentence" not in log.read_bytes()
    assert [each["role"] for each in as_json("users list --log", log)["users"]] == ["inspector"]
    assert "--password-stdin" in refusal("users add Ben --role engineer --log", log)
    assert "Did you mean 'Ana'" in refusal("users remove Anna --log", log)
    assert "lets anyone in" in as_json("users remove ana --log", log)["warnings"][0]


def test_a_name_cannot_be_added_twice(staffed):
    with pytest.raises(qcplan.InputError, match="already a user"):
        add_user(staffed, "ANA ", role="engineer", password=PASSWORD)


def test_every_route_asks_a_stranger_to_sign_in(client, staffed):
    for endpoint, answer in every_route(client):
        if endpoint not in ("static", "people.sign_in", "people.choose_language"):
            assert (answer.status_code, answer.location[:8]) == (303, "/sign-in"), endpoint


def test_an_inspector_is_refused_an_engineers_work(start, staffed):
    store(staffed, COUNTED)
    sign_in(ana := start(staffed), "ana")
    page = fill(ana, receive(ana), tested="80", failures="9")
    for spelling in ("concession", " Concession"):
        assert fill(ana, page, disposition=spelling, why="Urgent").status_code == 403
    for endpoint, answer in every_route(ana):
        assert (answer.status_code == 403) == endpoint.startswith(FOR_ENGINEERS), endpoint
        if endpoint == "people.sign_out":
            sign_in(ana, "Ana")
    sign_in(eva := start(staffed), "Eva")
    eva.post(
        "/inspections/1/close", data={"disposition": "concession", "why": "Urgent", "by": "Bo"}
    )
    lot = qcplan.read_inspection(staffed, 1)
    signatures = [(each.signed.by, each.signed.verified) for each in (*lot.entries, lot.closing)]
    assert signatures == [("Ana", True), ("Eva", True)]


def test_a_single_check_is_logged_under_the_name_that_signed_in(client, staffed):
    sign_in(client, "Ana")
    send(client, results_form(client, AQL), lot="7", failures="0", by="Eva")
    assert qcplan.read_log(staffed).lots[0].by == "Ana"


def test_an_engineer_resumes_a_discontinued_series(client, staffed):
    """Z1.4: two rejected lots tighten inspection, and five more discontinue it."""
    store(staffed, COUNTED)
    sign_in(client, "Eva")
    for lot in "1234567":
        fill(client, receive(client, lot), tested="80", failures="9")
    assert "is discontinued" in text(receive(client, "8"))
    fill(client, client.get("/lots?supplier=Acme"), why="The tool was replaced")
    assert "Tightened inspection" in text(receive(client, "8"))
    assert qcplan.read_log(staffed).resumptions[0].by == "Eva"


def test_wrong_passwords_are_limited(client, staffed):
    sessions, now = client.application.extensions["qcplan"].sessions, [0.0]
    sessions.clock = lambda: now[0]
    for name in ("Ana", "Nobody"):
        for _ in range(limits.WRONG_PASSWORDS):
            assert "name or the password is wrong" in sign_in(client, name, "not the one").text
        assert sign_in(client, name.upper()).status_code == 429
    now[0] += limits.SIGN_IN_WAIT_SECONDS + 1
    assert sign_in(client, "Ana", "a long cafe\u0301 sentence").status_code == 303


@pytest.mark.parametrize("end", ["sign-out", "removal", "idleness"])
def test_a_session_outlives_a_restart_but_not(start, staffed, end):
    sign_in(before := start(staffed), "Ana")
    cookie = before.get_cookie("qcplan-session-80")
    assert (cookie.http_only, cookie.same_site) == (True, "Lax")
    assert cookie.value.encode() not in staffed.read_bytes()
    (after := start(staffed)).set_cookie(cookie.key, cookie.value)
    sessions = after.application.extensions["qcplan"].sessions
    began = sessions.clock()
    for idle in (1, 2):
        sessions.clock = lambda idle=idle: began + idle * (limits.IDLE_SECONDS - 30)
        assert is_signed_in(after)
    if end == "sign-out":
        before.post("/sign-out")
    elif end == "removal":
        remove_user(staffed, "Ana")
        add_user(staffed, "Ana", role="engineer", password=PASSWORD)
    else:
        sessions.clock = lambda: began + 3 * limits.IDLE_SECONDS
    assert not is_signed_in(after)


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ("/lots?lot=7", "/lots?lot=7"),
        ("//other.example", "/"),
        ("/\\other.example", "/"),
        ("x:y", "/"),
    ],
)
def test_signing_in_leads_only_to_the_page_itself(client, staffed, wanted, reached):
    assert sign_in(client, "Ana", address=f"/sign-in?next={wanted}").location == reached
