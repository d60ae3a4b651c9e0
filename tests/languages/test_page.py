"""The page's language, and the numbers that are typed in it."""

import re

import pytest

import qcplan
from qcplan import Characteristic
from web.bench_tools import LIFE, MEASURED, fill, receive, store

FORCE = Characteristic("Force", {"aql": "2.5%", "level": "S-2"}, specification="≤ 2000 N")


@pytest.fixture
def log(tmp_path):
    store(path := tmp_path / "lots.db", MEASURED, FORCE, LIFE)
    return path


def language_of(page):
    return re.search(r'<html lang="(\w+)" dir="(\w+)"', page.text).groups()


def test_the_page_follows_the_browser_until_a_language_is_chosen(log, browser):
    for asked, shown in {"": "en", "fr, de-AT;q=0.8": "de", "de;q=0.2, zh-CN": "zh"}.items():
        assert language_of(browser(log, asked).get("/")) == (shown, "ltr")
    client = browser(log, "de")
    address = re.search(r'href="([^"]*)" lang="ar"', client.get("/lots?lot=7").text)[1]
    chosen = client.get(address, follow_redirects=True)
    assert chosen.request.full_path == "/lots?lot=7"
    assert language_of(chosen) == language_of(client.get("/")) == ("ar", "rtl")
    assert language_of(client.get("/products")) == ("en", "ltr")
    receive(client)
    assert '<html lang="ar"' in client.get("/inspections/1/sheet.pdf?way=page").text


def recorded(log):
    observations = (
        o for entry in qcplan.read_inspection(log, 1).entries for o in entry.observations
    )
    return [o.readings[0].value if o.readings else o.results.elapsed for o in observations]


@pytest.mark.parametrize(
    ("code", "check", "typed", "meant"),
    [
        ("de", 1, "10,02", 10.02),
        ("de", 1, "10,023", 10.023),
        ("de", 1, "10.023", 10.023),
        ("ar", 1, "١٠٫٠٢", 10.02),  # noqa: RUF001
        ("zh", 1, "１０。０２", 10.02),  # noqa: RUF001
        ("es", 2, "1.500,5", 1500.5),
        ("de", 2, "1.500", ("1500", "1,5")),
        ("es", 2, "1,503", ("1503", "1,5030")),
        ("ar", 2, "١,٥٠٠", ("1500", "1.500")),  # noqa: RUF001
        ("de", 3, "0,5", 0.5),
        ("de", 3, "1,065 Stunden", ("1065", "1,0650")),
    ],
)
def test_a_number_is_read_or_else_asked_about(log, browser, code, check, typed, meant):
    receive(client := browser(log, code), lot_size="1.200" if code == "de" else "١٢٠٠")
    fields = {"tested": "4", "failures": "0", "elapsed": typed} if check == 3 else {"unit_1": typed}
    page = fill(client, client.get(f"/inspections/1?check={check}"), **fields)
    if isinstance(meant, float):
        assert recorded(log) == [meant]
    else:
        error = re.search(r'class="error"[^>]*>([^<]*)', page.text)[1]
        assert tuple(re.findall(r"\d+(?:[.,]\d+)?", error)) == meant
        assert recorded(log) == []


def test_a_broken_catalogue_is_named_and_another_language_can_be_chosen(
    log, browser, tmp_path, monkeypatch
):
    monkeypatch.setenv("QCPLAN_LANGUAGES", str(tmp_path))
    (tmp_path / "de.po").write_text("broken")
    page = (client := browser(log, "de")).get("/")
    assert "de.po has an error on line 1" in page.text
    address = re.search(r'href="([^"]*)" lang="es"', page.text)[1]
    assert language_of(client.get(address, follow_redirects=True)) == ("es", "ltr")
