"""Receive a lot, enter its results, correct them and close it."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest

from qcplan import Characteristic, read_inspection
from qcplan.guards import limits
from web.bench_tools import COUNTED, DOUBLE, LIFE, MEASURED, fill, receive, store, values_in
from web.page_tools import error_beside, file, found, link, text

SHARES = {"aql": "1%", "rql": "5%"}
MARKUP = '"><img src=x>{{7*7}}'


def verdict(page):
    return found(page, r'data-verdict="(\w+)"')


def readings(*values, first=1):
    return {f"unit_{place}": value for place, value in enumerate(values, first)}


def reject_and_return(client, lot):
    page = fill(client, receive(client, lot), tested="80", failures="9")
    return fill(client, page, disposition="return", why="")


def test_the_home_page_says_how_to_begin(start, client):
    assert "qcplan serve --log lots.db" in start().get("/").text
    assert "Add a product" in client.get("/").text
    home = client.post("/products/example", follow_redirects=True)
    assert "Pull " in text(fill(client, home, supplier="Acme", lot="1", lot_size="500"))
    assert "What is the AQL?" in client.get("/?start=aql").text


def test_a_counted_lot_goes_from_receipt_to_release(client, log):
    store(log, COUNTED)
    page = receive(client, cartons="12")
    assert "Pull 80 units" in text(page)
    carton, position = read_inspection(log, 1).carton_positions[0]
    in_carton = text(page).split(f"Carton {carton}:")[1].split("Carton")[0]
    assert f"Piece {position}: write 1 " in in_carton
    assert values_in(page, "tested")["tested"] == ""
    page = fill(client, page, tested="80", failures="2", defect="burr")
    assert verdict(page) == "accept"
    assert "To be released" in client.get("/").text
    fill(client, page, disposition="release")
    lot = read_inspection(log, 1)
    assert (lot.disposition, lot.closing.signed.by) == ("release", "Ana")
    assert "No lot is waiting" in client.get("/").text
    report = text(client.get("/inspections/1/report.pdf?way=page"))
    assert "Ana (not verified)" in report
    assert "burr" in report


def test_tightened_inspection_is_announced_and_applied(client, log):
    store(log, COUNTED)
    for lot in "12":
        reject_and_return(client, lot)
    page = receive(client, "3", supplier="acme.")
    assert "Tightened inspection" in text(page)
    assert verdict(fill(client, page, tested="80", failures="2")) == "reject"
    assert client.post("/inspections/3/close", data={"disposition": "release"}).status_code == 422


def test_names_that_nearly_match_are_asked_about(client, log):
    store(log, COUNTED)
    assert "no product of this name" in error_beside(receive(client, product="Bolts"), "product")
    receive(client)
    assert "already received" in text(receive(client))
    question = receive(client, "2", supplier="Acmee")
    assert "Supplier Acme Units" in text(fill(client, question, use_supplier="Acme"))
    assert "Supplier Acmee" in text(fill(client, question, new_supplier="Acmee"))


def test_a_second_sample_is_added_to_the_first(client, log):
    store(log, DOUBLE)
    page = fill(client, receive(client), tested="50", failures="2")
    assert "Take a second sample" in text(page)
    assert "Units 51 to 100" in text(page)
    assert verdict(fill(client, page, tested="50", failures="2")) == "reject"


def test_a_life_test_passes_only_at_its_full_time(client, log):
    store(log, LIFE)
    page = fill(client, receive(client), tested="4", elapsed="0", failures="0")
    assert "Life Ends 20" in text(client.get("/"))
    for elapsed, expected in (("336", "continue"), ("3 weeks", "accept")):
        page = client.get("/inspections/1?check=1")
        assert values_in(page, "elapsed")["elapsed"] == ""
        assert "needs an answer" in error_beside(fill(client, page, failures="0"), "elapsed")
        query = fill(client, page, elapsed=elapsed, failures="0")
        assert "by the clock" in error_beside(query, "elapsed")
        assert fill(client, query, elapsed="600", confirmed_time=elapsed).status_code == 422
        page = fill(client, query, confirmed_time=elapsed)
        assert verdict(page) == expected
    assert "said to have run 504 hours" in text(page)


def test_a_time_that_fits_the_clock_is_not_queried(client, log, monkeypatch):
    store(log, LIFE)
    page = fill(client, receive(client), tested="4", elapsed="0", failures="0")
    later = datetime.now(UTC) + timedelta(hours=504)
    monkeypatch.setattr("qcplan.tasks.lots.recording.now", later.isoformat)
    page = fill(client, client.get(link(page, "Enter the time")), elapsed="504", failures="0")
    assert verdict(page) == "accept"
    assert not any("clock" in warning for warning in read_inspection(log, 1).warnings)


# Each of these results is far from the plan's limit.
@pytest.mark.parametrize(
    ("inputs", "typed", "expected"),
    [
        ({"aql": "1%", "count": "defects"}, {"tested": "80", "failures": "90"}, "reject"),
        (SHARES | {"kind": "sequential"}, readings(*"00000"), "reject"),
        (
            {"rql": "20%", "kind": "group", "group_size": 4, "group_rule": "each", "c": 0},
            {"tested": "12", "failures": "0, 0, 0"},
            "accept",
        ),
        (
            {"classes": {"critical": 0, "major": "1%"}, "kind": "double"},
            {"tested": "50", "class_0": "1", "class_1": "0"},
            "reject",
        ),
        ({"mtbf": 0.5}, {"tested": "3", "total_time": "2", "failures": "0"}, "accept"),
        (
            {"mtbf": 100, "good_mtbf": 300, "kind": "sequential"},
            {"tested": "3", "total_time": "10", "failures": "20"},
            "reject",
        ),
        (
            {"aql": "2.5%", "level": "S-3", "kind": "variables", "lower_limit": -5, "unit": "V"},
            lambda page: readings(*(k / 100 for k in range(page.text.count('name="unit-')))),
            "accept",
        ),
    ],
)
def test_each_kind_of_plan_has_a_form_that_decides(client, log, inputs, typed, expected):
    store(log, Characteristic("Check", inputs))
    page = receive(client)
    assert verdict(fill(client, page, **typed(page) if callable(typed) else typed)) == expected


def test_a_reading_far_outside_is_queried_and_kept_in_the_form(client, log):
    store(log, MEASURED)
    query = fill(client, receive(client), **readings("10,020", "10.1 mm", "100.2"))
    assert (query.status_code, read_inspection(log, 1).entries) == (422, ())
    assert "Far outside" in text(query)
    other = fill(client, query, unit_3="1002", confirmed_3="100.2")
    assert other.status_code == 422
    assert verdict(fill(client, query, confirmed_3="100.2")) == "reject"
    assert read_inspection(log, 1).progress("Length").current.so_far.values == (10.02, 10.1, 100.2)


def test_a_correction_fills_the_form_again(client, log):
    store(log, MEASURED)
    page = fill(client, receive(client), **readings("10", "10.01", "10.2", "9.99", "9.9"))
    assert verdict(page) == "reject"
    page = fill(client, page, entry="1", why="Unit 3 was 10.02")
    assert values_in(page, "unit-2")["unit-2"] == "10.01"
    page = fill(client, page, unit_3="10.02")
    assert verdict(page) == "accept"
    assert "Entry 1 had rejected this lot. Ana made it void" in text(page)


def test_units_are_tapped_with_their_class_and_defect(client, log):
    store(log, Characteristic("Looks", {"classes": {"major": "1%", "minor": "4%"}}))
    receive(client)
    page = client.get("/inspections/1?way=units")
    fill(client, page, **readings("pass", "1", "0"), defect_2="scratch")
    (given,) = read_inspection(log, 1).characteristics
    assert [(each.defect_class, each.failures) for each in given.counts] == [
        ("major", 1),
        ("minor", 1),
    ]
    page = client.get("/inspections/1?way=count")
    assert verdict(fill(client, page, tested="80", class_0="3", class_1="1")) == "reject"


def test_a_doubtful_file_is_asked_about_and_then_kept(client, log):
    store(log, COUNTED)
    content = "Thread\n" + "0\n" * 77 + "1\n" * 3
    question = fill(client, receive(client), data=file(content, "thread.csv"))
    assert (question.status_code, read_inspection(log, 1).entries) == (422, ())
    assert "That gives: 80 units · failed: 77" in text(question)
    choice = found(question, r'name="reading" value="([^"]*failed_value=1[^"]*)"')
    page = fill(client, question, reading=choice)
    assert verdict(page) == "reject"
    assert client.get(link(page, "<bdi>thread.csv")).text == content


def test_the_blank_form_is_filled_and_uploaded(client, log):
    store(log, MEASURED)
    page = receive(client)
    book = openpyxl.load_workbook(io.BytesIO(client.get(link(page, "Download this lot")).data))
    for row in book.worksheets[0].iter_rows():
        for cell in (each for each in row if each.data_type == "n" and not each.protection.locked):
            cell.value = 10 + cell.row / 1000
    book.save(filled := io.BytesIO())
    assert verdict(fill(client, page, data=file(filled.getvalue(), "form.xlsx"))) == "accept"


def test_no_link_leaves_a_sub_path(client, log):
    store(log, COUNTED, LIFE)
    fill(client, receive(client), tested="80", failures="0")
    draft = client.get("/drafts?name=Bolt").location
    pages = ("/", "/inspections/1", "/lots", "/products", "/products/revision?name=Bolt", "/drafts")
    for address in (*pages, draft, f"{draft}/characteristics/2", "/sign-in"):
        page = client.get(address, base_url="http://localhost/quality")
        addresses = re.findall(r'(?:href|src|action)="([^"#][^"]*)"', page.text)
        assert {each[:9] for each in addresses} == {"/quality/"}, address


def test_two_benches_share_a_lot_across_a_restart(start, log):
    store(log, MEASURED, COUNTED)
    ana, ben = start(log), start(log)
    first, second = receive(ana), ben.get("/inspections/1")
    counting = ben.get("/inspections/1?check=2")
    page = fill(ana, first, **readings("10", "10.01"))
    clash = fill(ben, second, by="Ben", **readings("10.05", "9.98", "9.97", "10", first=2))
    assert "Unit 2 already has a result" in text(clash)
    assert "Length is saved, and passes" in text(fill(ben, clash, unit_3="9.98"))
    fill(ana, ana.get(link(page, "<bdi>Thread")), tested="40", failures="2")
    overtaken = fill(ben, counting, by="Ben", tested="80", failures="2")
    assert "Ana has just saved" in text(overtaken)
    assert verdict(fill(ben, overtaken, failures="4")) == "reject"


def test_twenty_benches_at_once_lose_no_entry_and_a_double_click_adds_none(client, log):
    store(log, Characteristic("Length", {"aql": "1%"}, specification="10 ±0.1 mm"))
    receive(client)

    def bench(unit):
        own = client.application.test_client()
        return fill(own, page, **{f"unit_{unit}": 10 + unit / 1000}).status_code

    page = client.application.test_client().get("/inspections/1")
    with ThreadPoolExecutor(20) as pool:
        assert set(pool.map(bench, [*range(1, 21), 1, 2])) == {200}
    lot = read_inspection(log, 1)
    assert len(lot.entries) == 20
    assert lot.progress("Length").current.so_far.values == tuple(
        10 + k / 1000 for k in range(1, 21)
    )


def test_the_log_is_searched_in_pages_and_exported(client, log, monkeypatch):
    monkeypatch.setattr(limits, "LISTED_IN_A_PAGE", 2)
    store(log, COUNTED)
    for lot in ("A1", "A2", "=A3"):
        receive(client, lot)
    first = client.get("/lots")
    assert ("A2" in first.text, "A1" in first.text) == (True, False)
    assert "A1" in client.get(link(first, "Older lots")).text
    assert "A2" not in client.get("/lots?lot=a1").text
    assert "year first" in client.get("/lots?since=31.1.2026").text
    exported = client.get(link(first, "Export as CSV")).data
    assert exported.startswith(b"\xef\xbb\xbf")
    assert b"'=A3" in exported


def test_users_text_stays_text_at_the_bench(client, log):
    store(log, Characteristic(MARKUP, {"aql": "1%"}, MARKUP), name=MARKUP)
    pages = [receive(client, MARKUP, product=MARKUP, supplier=MARKUP, order=MARKUP, by=MARKUP)]
    pages.append(fill(client, pages[0], tested="80", failures="9", defect=MARKUP, gauge=MARKUP))
    pages.append(client.get("/"))
    pages.append(fill(client, pages[1], disposition="concession", why=MARKUP))
    pages += [client.get("/lots"), client.get("/products")]
    pages.append(client.get("/products/revision", query_string={"name": MARKUP}))
    for page in pages:
        assert "&lt;img src=x&gt;{{7*7}}" in page.text
        assert "<img src=x" not in page.text
        policy = page.headers["Content-Security-Policy"]
        assert policy.endswith("; script-src 'self'") == ("<script" in page.text)
