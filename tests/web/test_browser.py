"""The journeys in Chromium, against `qcplan serve`. axe-core checks each page on the way."""

import os
import re
import shutil
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from harness import BEARINGS
from qcplan import add_user, load_plan, read_inspection, read_log
from qcplan.reporting.browser.finding import installed_browsers
from web.bench_tools import COUNTED, LIFE, MEASURED, store
from web.page_tools import started

DESKTOP, TABLET = {"width": 1280, "height": 800}, {"width": 768, "height": 1024}
PHONE = {"width": 390, "height": 844}
AQL_PLAN = "design?start=aql&aql=1&lot_size=1200&level=&inspection=normal"


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if os.name == "nt" and not (program := next(iter(installed_browsers()), None)):
        pytest.skip("needs Edge or Chrome")
    assert program, "These tests need Chromium. `make chromium` installs it."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def served(browser, tmp_path_factory):
    log = tmp_path_factory.mktemp("served") / "lots.db"
    with started("--log", log) as address:
        yield browser, address, log


class Bench:
    def __init__(self, served, **device):
        browser, self.address, self.log = served
        self.context, self.complaints = browser.new_context(**device), []
        self.new_tab()

    def new_tab(self):
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.complaints.append(str(error)))
        self.page.set_default_timeout(90_000)
        self.page.on("console", self.note_message)
        self.page.on("request", self.note_request)

    def note_message(self, message):
        if "Content Security Policy" in message.text:
            self.complaints.append(message.text)

    def note_request(self, request):
        if not request.url.startswith(self.address):
            self.complaints.append(request.url)

    def check(self, heading):
        expect(self.page.locator("h1")).to_contain_text(heading)
        found = Axe().run(self.page, options={"preload": False}).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert self.complaints == []

    def keys(self, *keys):
        """Type into whatever has the focus, and press Enter."""
        self.page.wait_for_function("() => document.activeElement !== document.body")
        for key in keys:
            is_named = key in ("Tab", "ArrowUp", "Control+a")
            (self.page.keyboard.press if is_named else self.page.keyboard.type)(key)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def scan(self, *texts, sends=True):
        """Type each text and press Enter, as a barcode scanner or a digital gauge does."""
        self.page.wait_for_function("() => document.activeElement !== document.body")
        for text in texts[: -1 if sends else None]:
            self.page.keyboard.type(f"{text}\n")
        if sends:
            self.keys(texts[-1])

    def sees(self, words, where="main"):
        expect(self.page.locator(where)).to_contain_text(words)

    def tab_to(self, words):
        for _ in range(40):
            self.page.keyboard.press("Tab")
            if words in self.page.evaluate("document.activeElement.innerText"):
                return
        raise AssertionError(f"Tab does not reach {words}")

    def press(self, words):
        with self.page.expect_navigation():
            self.page.get_by_text(words).locator("visible=true").first.click()

    def lots(self, product):
        return [(row.lot, row.verdict) for row in read_log(self.log, product=product).lots]


def test_a_plan_is_designed_and_a_lot_judged_by_keyboard_alone(served):
    bench = Bench(served, viewport=DESKTOP)
    bench.page.goto(f"{bench.address}design")
    bench.check("What does your specification say?")
    bench.keys("ArrowUp")
    bench.keys("one")
    bench.check("What is the AQL?")
    expect(bench.page.locator("#aql")).to_have_value("one")
    expect(bench.page.locator("#aql")).to_have_accessible_description(re.compile("not a number"))
    for typed in (["Control+a", "1,0 %"], ["1200"], [], [], ["Nut"], ["Acme"]):
        bench.keys(*typed)
    bench.check("The plan")
    # Z1.4, code letter J.
    expect(bench.page.locator(".sentences")).to_contain_text("Inspect 80 units.")
    bench.tab_to("Judge a lot with it")
    bench.keys()
    bench.check("What were the results?")
    bench.keys("41", "Tab", "Tab", "Tab", "2")
    bench.check("ACCEPT")
    assert bench.lots("Nut") == [("41", "accept")]


def test_on_a_tablet_from_past_lifetimes_to_a_certificate(served, tmp_path):
    bench = Bench(served, viewport=TABLET, has_touch=True, is_mobile=True)
    page = bench.page
    page.goto(f"{bench.address}design")
    for typed in ([], ["median 50 million revolutions"], [], [], [], ["25 million"]):
        bench.keys(*typed)
    bench.check("past lifetimes")
    page.set_input_files("#data", BEARINGS)
    bench.press("Continue")
    page.get_by_text("Correct how it is read").tap()
    bench.check("Was the file read correctly?")
    bench.press("Yes, use it")
    page.get_by_text("see more options").tap()
    page.get_by_text("More options", exact=True).tap()
    page.get_by_label("failures allowed").fill("2")
    bench.check("The plan")
    bench.press("Apply")
    expect(page.locator(".sentences")).to_contain_text("at most 2 fail")
    assert page.locator(".chart").evaluate("image => image.naturalWidth") > 0
    with page.expect_download() as download:
        page.get_by_text("Download the PDF").tap()
    download.value.save_as(pdf := tmp_path / "plan.pdf")

    bench.press("Judge a lot by a single plan")
    bench.check("Which plan")
    page.set_input_files("#plan", pdf)
    bench.press("Use this plan")
    (results := tmp_path / "results.csv").write_text(
        f"time,status,count\n9000000,failed,3\n25000000,survived,{load_plan(pdf).n - 3}\n"
    )
    page.fill("#product", "Bearing")
    page.set_input_files("#data", results)
    bench.press("See how it is read")
    bench.check("What were the results?")
    bench.press("Judge the lot")
    bench.check("REJECT")
    with page.expect_download() as download:
        page.get_by_text("Download the certificate").tap()
    assert load_plan(download.value.path()).id == load_plan(pdf).id


def test_a_double_click_a_reload_and_back_log_each_lot_once(served):
    bench = Bench(served, viewport=TABLET)
    page, colours = bench.page, set()
    page.goto(f"{bench.address}{AQL_PLAN}&more-kind=double&more-product=Bolt")
    bench.press("Judge a lot with it")
    # Z1.4, double: after 50 units, accept 0 and reject 3.
    for lot, failures, word in (("1", "0", "ACCEPT"), ("2", "3", "REJECT"), ("3", "1", "CONTINUE")):
        page.fill("#lot", lot)
        page.fill("#failures", failures)
        page.get_by_text("Judge the lot").dblclick()
        page.wait_for_url("**/verdicts/*")
        page.reload()
        bench.check(word)
        box = page.locator(".verdict .word").bounding_box()
        assert box["height"] > TABLET["height"] / 10
        colours.add(page.locator(".verdict").evaluate("e => getComputedStyle(e).backgroundColor"))
        page.go_back()
    assert len(colours) == 3
    assert bench.lots("Bolt") == [("1", "accept"), ("2", "reject"), ("3", "continue")]
    bench.press("Lot log")
    bench.check("Lot log")
    expect(page.get_by_role("row", name="Bolt normal")).to_be_visible()


def test_a_form_on_another_page_logs_nothing(served):
    bench = Bench(served, viewport=DESKTOP)
    bench.page.goto(f"{bench.address}{AQL_PLAN}")
    bench.press("Judge a lot with it")
    address = bench.page.url
    bench.page.goto("about:blank")
    fields = '<input name="failures" value="0"><input name="product" value="Forged">'
    bench.page.set_content(f'<form method="post" action="{address}">{fields}<button>Send')
    bench.press("Send")
    bench.check("That did not work")
    assert bench.lots("Forged") == []


def test_a_working_week_with_a_restart_in_the_middle(browser, tmp_path):
    log = tmp_path / "lots.db"
    store(log, COUNTED)
    store(log, MEASURED, LIFE, name="Relay")
    add_user(log, "Ana", role="inspector", password="a long sentence")
    with started("--log", log) as address:
        bench = Bench((browser, address, log), viewport=PHONE)
        _first_days(bench)
    with started("--log", log, port=urlsplit(address).port):
        bench.new_tab()
        _last_days(bench)
    relay = read_inspection(log, 1)
    assert (relay.disposition, relay.closing.signed.verified) == ("release", True)
    assert relay.progress("Length").current.so_far.values == (10.02, 10.02, 9.98, 10, 10.1)


def _first_days(bench):
    page = bench.page
    page.goto(bench.address)
    bench.check("Sign in")
    bench.keys("Ana", "Tab", "a long sentence")
    bench.scan("Relay", "Acme", "R1", "1200")
    bench.sees("Pull 9 units")
    bench.press("Life")
    bench.scan("4", "0", "0")
    # The keyboard alone takes a counted lot from the home page to its verdict.
    for lot in ("B1", "B2"):
        page.goto(bench.address)
        bench.scan("Bolt", "Acme", lot, "1200")
        expect(page.locator("#tested")).to_have_attribute("inputmode", "numeric")
        bench.scan("80", "3", "burr")
        bench.sees("Hold the lot", ".outcome.reject")
    bench.check("lot B2")
    page.get_by_text("Return it to the supplier").click()
    with page.expect_navigation():
        page.get_by_role("button", name="Close the lot").click()
    bench.press("Receive the next lot")
    bench.check("Today's work")
    bench.sees(re.compile(r"Life\s+Ends 20"))
    bench.press("R1")
    bench.scan("10.02", "10.2", "99.8", sends=False)
    bench.sees("Outside the limits", "#unit-2-mark")
    bench.sees("A typing slip?", "#unit-3-mark")
    expect(page.locator("#unit-3")).to_be_focused()
    bench.check("lot R1")
    bench.scan("9.98", sends=False)
    page.close()


def _last_days(bench):
    page = bench.page
    page.goto(f"{bench.address}inspections/1")
    bench.sees("not saved yet: 3")
    bench.scan("10", "10.1")
    bench.sees("REJECT", ".outcome")
    page.get_by_text("Change entry 2").click()
    page.fill("#why-2", "Unit 2 was 10.02")
    bench.press("Go on and change it")
    page.fill("#unit-2", "10.02")
    bench.press("Save the results")
    for hours, outcome in (("336", "Wait until"), ("504", "ACCEPT")):
        bench.press("Enter the time so far")
        expect(page.locator("#elapsed")).to_have_value("")
        bench.scan(hours, "0")
        # The week takes seconds here, so the hours do not fit the clock.
        page.get_by_text("The rig really shows").click()
        bench.press("Save the results")
        bench.sees(outcome, ".outcome")
    bench.tab_to("Release the lot")
    bench.keys()
    bench.press("Receive the next lot")
    # Z1.4, code K, tightened: 125 units, and 3 reject. The normal plan would accept 3.
    bench.scan("Bolt", "Acme", "B3", "3000")
    bench.sees("Tightened inspection")
    bench.press("Tap each unit")
    for unit in range(3):
        page.get_by_text("Fail", exact=True).nth(unit).click()
    bench.sees("Stop, and save", ".unsaved")
    bench.press("Save the results")
    bench.sees("REJECT", ".outcome")
    bench.press("Lot log")
    bench.check("Lot log")
    for cell in page.locator("#due td").all():
        assert 0 < cell.bounding_box()["x"] < PHONE["width"] - cell.bounding_box()["width"]
    bench.sees("tightened", "#due")
