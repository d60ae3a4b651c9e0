import io
from concurrent.futures import ThreadPoolExecutor

import pypdf
import pytest

from harness import needs_pango
from qcplan import read_log
from web.page_tools import (
    AQL,
    LIMITS,
    MTBF,
    SHARE,
    WEAR,
    design,
    error_beside,
    file,
    found,
    link,
    plan_file,
    results_form,
    send,
    text,
)


def verdict(page):
    return found(page, r'<section class="verdict (\w+)"')


def logged(log):
    return [(row.lot, row.verdict) for row in read_log(log).lots]


def units(failed, passed):
    return "result\n" + "fail\n" * failed + "pass\n" * passed


# Z1.4 gives 80 units and c = 2 for an AQL of 1.0, c = 7 for 4.0, and 50 + 50 units with (0, 3)
# for a double plan. The other results are far from any limit.
@pytest.mark.parametrize(
    ("answers", "more", "results", "expected"),
    [
        (AQL, {}, {"failures": "2"}, "accept"),
        (AQL, {}, {"failures": "3"}, "reject"),
        (AQL, {"kind": "double"}, {"failures": "1"}, "continue"),
        (AQL | {"aql": "a 1, b 4"}, {}, {"defects_0": "0", "defects_1": "8"}, "reject"),
        (WEAR, {}, {"failures": "0", "elapsed": "1 week"}, "continue"),
        (SHARE, {"kind": "sequential"}, {"failures": "9", "tested": "12"}, "reject"),
        (MTBF, {}, {"failures": "0", "total_time": "50k"}, "accept"),
        (MTBF, {"kind": "sequential"}, {"failures": "0", "total_time": "1"}, "continue"),
        (LIMITS, {}, {"mean": "20", "sd": "1"}, "accept"),
    ],
)
def test_typed_results_get_a_verdict(client, log, answers, more, results, expected):
    page = send(client, results_form(client, answers, **more), lot="7", **results)
    assert verdict(page) == expected
    assert f'<span class="word">{expected.upper()}<' in page.text
    assert logged(log) == [("7", expected)]


@pytest.mark.parametrize(
    ("answers", "content", "expected"),
    [
        (AQL, units(3, 77), "reject"),
        (MTBF, "hours,failures\n25000,0\n25000,0\n", "accept"),
        (LIMITS, "mm\n" + "".join(f"{20 + k / 50}\n" for k in range(55)), "accept"),
    ],
)
def test_a_file_can_be_checked_before_it_is_judged(client, log, answers, content, expected):
    form = results_form(client, answers)
    review = send(client, form, data=file(content), action="review")
    assert (review.status_code, logged(log)) == (200, [])
    assert "First cells" in review.text
    page = send(client, form, kept=found(review, r'name="kept" value="(\w+)"'))
    assert verdict(page) == expected


@needs_pango
def test_doubtful_results_are_asked_about(client, log):
    form = results_form(client, AQL)
    doubt = send(client, form, lot="7", data=file("status\n" + "1\n" * 3 + "0\n" * 77, "7.csv"))
    assert (doubt.status_code, logged(log)) == (422, [])
    assert 'name="lot" value="7"' in doubt.text
    kept = found(doubt, r'name="kept" value="(\w+)"')
    choice = found(doubt, r'name="reading" value="([^"]*failed_value=1)"')
    assert "3 failures" in text(send(client, form, kept=kept, reading=choice))
    page = send(client, form, lot="7", kept=kept, **{"read-failed_value": "1"})
    certificate = pypdf.PdfReader(io.BytesIO(client.get(found(page, 'action="(.*?)"')).data))
    assert "REJECTED" in certificate.pages[0].extract_text()
    assert "7.csv" in certificate.attachments


@pytest.mark.parametrize(
    ("results", "message"),
    [
        ({"failures": ""}, "needs an answer"),
        ({"failures": "two"}, "not a number"),
        ({"failures": "81"}, "80"),
        ({"failures": "3", "data": units(0, 80)}, "in one way"),
    ],
)
def test_an_error_is_beside_its_field_and_keeps_what_was_typed(client, log, results, message):
    sent = {name: file(value) if name == "data" else value for name, value in results.items()}
    page = send(client, results_form(client, AQL), lot="A 7", **sent)
    assert message in error_beside(page, "failures")
    assert f'name="failures" value="{results["failures"]}"' in page.text
    assert 'name="lot" value="A 7"' in page.text
    assert logged(log) == []


def test_a_form_that_is_sent_twice_at_once_logs_one_lot(client, log):
    form = results_form(client, AQL)
    with ThreadPoolExecutor(2) as pool:
        benches = [client.application.test_client() for _ in range(2)]
        pages = [*pool.map(lambda bench: send(bench, form, lot="7", failures="0"), benches)]
    assert [*map(verdict, pages), verdict(client.get(pages[0].request.url))] == ["accept"] * 3
    assert logged(log) == [("7", "accept")]


def test_another_lot_on_the_same_form_is_judged_on_its_own(client, log):
    form = results_form(client, AQL)
    for lot, failures, expected in (("7", 0, "accept"), ("8", 0, "accept"), ("8", 5, "reject")):
        assert verdict(send(client, form, lot=lot, failures=failures)) == expected
    assert logged(log) == [("7", "accept"), ("8", "accept"), ("8", "reject")]


def test_a_lot_that_cannot_be_told_from_the_last_is_not_lost_in_silence(client, log):
    form = results_form(client, AQL)
    assert "logged only once" not in send(client, form, failures="0").text
    again = link(send(client, form, failures="0"), "judge it on a new form")
    send(client, client.get(again, follow_redirects=True), failures="0")
    assert logged(log) == [("", "accept")] * 2


def test_a_verdict_that_cannot_be_logged_is_an_error(client, log):
    form = results_form(client, AQL)
    log.write_text("This is no longer a log.")
    page = send(client, form, lot="7", failures="0")
    assert "The verdict was NOT logged. lots.db is not" in text(page)
    assert "ACCEPT" not in page.text
    log.write_text("")
    assert verdict(send(client, form, lot="7", failures="0")) == "accept"
    assert logged(log) == [("7", "accept")]


def test_without_a_log_each_verdict_says_so(start):
    client = start()
    assert "Not logged" in send(client, results_form(client, AQL), failures="0").text
    assert "without a lot log" in client.get("/lots").text


def test_a_used_plan_outlives_a_restart_with_what_it_assumed(start, log):
    before = start(log)
    send(before, results_form(before, WEAR), product="Relay", lot="1", failures="0")
    after = start(log)
    form = after.get(link(after.get("/judge"), "Test "), follow_redirects=True)
    assert 'name="product" value="Relay"' in form.text
    page = send(after, form, lot="2", failures="0")
    assert 'class="source">Assumed: weibull lives' in page.text
    assert "Logged as no. 2" in page.text


@pytest.mark.parametrize(
    ("aql", "more"),
    [
        ("0.65", {"c": "0"}),
        ("0.65", {"standard": "iso2859-1"}),
        ("major 1.0, minor 2.5", {"count": "defects", "kind": "double"}),
    ],
)
def test_the_log_leads_to_the_plan_that_is_due(client, log, aql, more):
    """Z1.4 and ISO 2859-1: tightened after 2 of 5 lots are rejected."""
    answers, names = AQL | {"aql": aql, "level": "III"}, {"product": "Bolt", "supplier": "Acme"}
    for lot in "12":
        form = results_form(client, answers, **more)
        page = send(client, form, lot=lot, failures=20, defects_0=20, defects_1=20, **names)
    assert "The next lot gets tightened inspection" in text(page)
    lots = client.get(link(page, "See why"))
    assert "Bolt Acme tightened" in text(lots)
    question = client.get(link(lots, "Start the next lot"), follow_redirects=True)
    plan = plan_file(client, send(client, question, lot_size="500"))
    due = answers | {"lot_size": "500", "inspection": "tightened"}
    assert plan["id"] == plan_file(client, design(client, due, **more))["id"]
    assert str(log.parent) not in str(plan)
    assert "No verdicts" in client.get("/lots?product=Nut").text


@pytest.mark.parametrize(
    ("kind", "results"),
    [("single", {"failures": 9}), ("variables", {"mean": "10.01", "sd": "0.1"})],
)
def test_the_log_leads_to_the_measured_plan_that_is_due(client, log, kind, results):
    limits = {"lower_limit": "10", "upper_limit": "", "rql": "none", "unit": "mm", "sigma": ""}
    answers = AQL | limits | {"start": "limits", "kind": kind}
    for lot in "12":
        form = results_form(client, answers)
        page = send(client, form, lot=lot, product="Bolt", supplier="Acme", **results)
    lots = client.get(link(page, "See why"))
    question = client.get(link(lots, "Start the next lot"), follow_redirects=True)
    plan = plan_file(client, send(client, question, lot_size="1200"))
    due = answers | {"inspection": "tightened"}
    assert plan["id"] == plan_file(client, design(client, due))["id"]
    assert (plan["requirement"]["lower_limit"], plan["kind"]) == (10, kind)


@needs_pango
def test_the_log_is_a_pdf_too(client):
    send(client, results_form(client, AQL), product="Bolt", lot="4711", failures="0")
    report = pypdf.PdfReader(io.BytesIO(client.get("/lots/log.pdf?product=bolt").data))
    assert "4711" in report.pages[0].extract_text()


def test_a_changed_plan_file_is_refused(client):
    saved = client.get(link(design(client, AQL), "Download the plan file")).data
    changed = file(saved.replace(b'"accept": 2', b'"accept": 9'), "plan.json")
    assert "was changed" in error_beside(send(client, client.get("/judge"), plan=changed), "plan")


def test_the_next_lot_gets_the_plan_for_its_size_and_the_inspection_that_is_due(client):
    """Z1.4, AQL 1.0, 3,000 units: code K, 125 units, with Ac 3 normal and Ac 2 tightened."""
    names = {"product": "Bolt", "supplier": "Acme"}
    for lot in "12":
        page = send(client, results_form(client, AQL), lot=lot, failures="9", **names)
    plan = send(client, client.get(link(page, "Judge the next lot")), lot_size="3000")
    assert "Inspect 125 units." in text(plan)
    form = client.get(link(plan, "Judge a lot with it"), follow_redirects=True)
    assert verdict(send(client, form, lot="3", failures="3", **names)) == "reject"


def test_an_old_plan_gives_no_verdict_on_a_lot_that_is_due_a_stricter_one(client, log):
    form, names = results_form(client, AQL), {"product": "Bolt", "supplier": "Acme"}
    for lot in "12":
        send(client, form, lot=lot, failures="9", **names)
    page = send(client, form, lot="3", failures="2", **names)
    assert (page.status_code, len(logged(log))) == (422, 2)
    assert "due tightened inspection" in text(page)
    assert "How many units are in the lot?" in client.get(link(page, "Get the plan")).text
    page = send(client, form, lot="3", failures="2", anyway="yes", **names)
    assert "was due tightened inspection" in text(page)


def test_a_plan_that_is_used_again_asks_for_the_size_of_the_lot(client, log):
    send(client, results_form(client, AQL), lot="1", failures="0")
    form = client.get(link(client.get("/judge"), "Inspect "), follow_redirects=True)
    assert 'name="lot_size" value=""' in form.text
    page = send(client, form, lot="2", failures="0", lot_size="5000")
    assert "for a lot of 1,200 units" in error_beside(page, "lot_size")
    assert logged(log) == [("1", "accept")]


def test_a_read_out_is_never_taken_for_the_full_time(client):
    form = results_form(client, WEAR)
    assert 'name="elapsed" value=""' in form.text
    assert "needs an answer" in error_beside(send(client, form, failures=0, elapsed=""), "elapsed")
    page = send(client, form, lot="7", failures="0", elapsed="336")
    again = client.get(link(page, "Give the results so far"), follow_redirects=True)
    assert 'name="elapsed" value="336"' in again.text


def test_a_verdict_and_its_report_outlive_a_restart(start, log):
    before, after = start(log), start(log)
    for size in ("500", "1200"):
        form = results_form(before, AQL | {"lot_size": size})
        page = send(before, form, product="Bolt", lot=f"L{size}", failures="9")
    assert "REJECT" in after.get(page.request.path, follow_redirects=True).text
    report = after.get(f"{page.request.path}/certificate.pdf?way=page", follow_redirects=True)
    assert "Inspection report" in report.text
    assert "L1200" in report.text
    assert after.get("/judge").text.count('<li class="card">') == 1


def test_a_column_that_holds_no_result_can_be_ignored(client):
    form = results_form(client, AQL)
    rows = "".join(f"{n},OK,{n % 3}\n" for n in range(1, 81))
    doubt = send(client, form, lot="7", data=file(f"Unit,Result,Bin\n{rows}", "7.csv"))
    assert doubt.status_code == 422
    kept = found(doubt, r'name="kept" value="(\w+)"')
    choice = found(doubt, r'name="reading" value="([^"]*ignore_column=Bin)"')
    assert "0 failures and 80 survivors" in text(send(client, form, kept=kept, reading=choice))
