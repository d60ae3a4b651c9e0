"""The page designs what the command does. The plans themselves are tested with their kinds."""

import io
import shlex

import pytest
from PIL import Image
from pypdf import PdfReader

from harness import BEARINGS, DATA, as_json, needs_pango
from qcplan import load_plan
from qcplan.guards import limits
from qcplan.tasks.design import DesignRequest
from qcplan.web import options
from web.page_tools import (
    AQL,
    LIFE,
    LIMITS,
    MTBF,
    SHARE,
    WEAR,
    confirmed,
    design,
    error_beside,
    file,
    found,
    link,
    plan_file,
    send,
    text,
)

TIMED = "--life 1000 --basis B10 --test-time 504 --unit hours --dist weibull"
GIVEN = {"start": "plan", "n": "12", "test_time": "504 h", "c": "0", "life": "", "confidence": ""}
POWER = {"law": "power", "use_stress": "10", "test_stress": "12", "exponent": "3", "shape": "2"}
CASES = {
    "life": (WEAR, {}, f"{TIMED} --shape-range 1.5 4"),
    "power law": (
        LIFE | {"data": ""},
        POWER,
        f"{TIMED} --shape 2 --law power --use-stress 10 --test-stress 12 --exponent 3",
    ),
    "double": (SHARE, {"kind": "double"}, "--aql 1% --rql 5% --kind double"),
    "group": (
        SHARE,
        {"kind": "group", "group_size": "6"},
        "--aql 1% --rql 5% --kind group --group-size 6",
    ),
    "sequential": (
        SHARE,
        {"kind": "sequential", "producer_risk": "10"},
        "--aql 1% --rql 5% --kind sequential --producer-risk 10%",
    ),
    "zero acceptance": (AQL, {"c": "0"}, "--aql 1% --lot-size 1200 -c 0"),
    "defects": (
        AQL | {"aql": "150"},
        {"count": "defects"},
        "--aql 150 --lot-size 1200 --count defects",
    ),
    "classes": (
        AQL | {"aql": "major 1, minor 4"},
        {},
        "--class major=1% --class minor=4% --lot-size 1200",
    ),
    "mtbf": (MTBF, {}, "--mtbf 1000 --good-mtbf 3000"),
    "sequential mtbf": (
        MTBF,
        {"kind": "sequential"},
        "--mtbf 1000 --good-mtbf 3000 --kind sequential",
    ),
    "variables": (LIMITS, {}, "--lower-limit 10 --aql 1% --rql 5%"),
    "given": (GIVEN, {}, "-n 12 --test-time 504 -c 0"),
}


@pytest.mark.parametrize(("answers", "more", "command"), CASES.values(), ids=CASES)
def test_every_kind_of_plan_is_the_one_that_the_command_gives(client, answers, more, command):
    page = design(client, answers, **more)
    shown, expected = plan_file(client, page), as_json(f"design {command}")
    for name in ("type", "stages", "test_time", "consumer", "producer"):
        assert shown[name] == expected[name]
    assert as_json(shown["command"].removeprefix("qcplan "))["id"] == shown["id"]
    assert Image.open(io.BytesIO(client.get(found(page, r'src="([^"]*oc.png)"')).data)).width


def test_every_input_is_asked_for_or_offered():
    offered = {
        field.name.removeprefix(options.PREFIX)
        for start in ("aql", "life", "mtbf", "limits", "share", "plan")
        for field in options.option_fields(start)
    }
    assert set(DesignRequest.inputs()) - offered - set(options.ASKED) == {"data", "log", "table"}


def test_an_option_drops_no_answer(client):
    answers = WEAR | {"stress": "factor", "acceleration": "2", "confidence": "99%"}
    asked = plan_file(client, design(client, answers, good_life="9000"))["requirement"]
    assert (asked["acceleration"], asked["consumer_risk"], asked["good_life"]) == (2, 0.01, 9000)


def test_what_was_assumed_and_the_trade_with_time_are_shown(client):
    shown = text(design(client, WEAR | {"failing": "random"}))
    assert "Assumed: weibull lives, with shape 1" in shown
    # 0.9 ** 22 is the first power below 10%.
    assert "A longer test takes fewer units" in shown
    assert "1000 hours 22 0" in shown


def test_an_example_is_not_filled_in_or_taken(client):
    page = design(client, {"start": "share"})
    assert 'name="rql" value=""' in page.text
    assert error_beside(send(client, page, rql=""), "rql") == "This needs an answer."


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("rql", "five", "not a number"),
        ("rql", "5" * (limits.ANSWER_LENGTH + 1), "at most"),
        ("confidence", "90 to 95", "one share"),
        ("more-c", "1.5", "whole number"),
        ("more-c2", "3", "works only with “kind” double"),
        ("more-kind", "triple", "Choose one"),
    ],
)
def test_an_error_is_beside_its_field(client, name, typed, message):
    page = design(client, SHARE | {name: typed})
    assert message in error_beside(page, name)
    assert name == "more-kind" or f'name="{name}" value="{typed}"' in page.text
    assert "Download the PDF" not in page.text


def test_an_answer_can_be_changed(client):
    question = client.get(link(design(client, SHARE), 'Change<span class="unseen">: A lot must'))
    assert 'name="rql" value="5%"' in question.text
    asked = plan_file(client, send(client, question, rql="8 %"))["requirement"]
    assert (asked["rql"], asked["aql"]) == (0.08, 0.01)


def test_another_specification_starts_afresh(client):
    page = send(client, design(client, SHARE | {"change": "start"}), start="aql")
    assert 'name="aql" value=""' in page.text


def test_a_plan_for_the_rig_is_chosen_again_when_the_offers_change(client):
    offers = design(client, WEAR | {"positions": "100"})
    plan = send(client, offers, offer=found(offers, r'name="offer" value="([^"]*)"'))
    assert "Download the PDF" in plan.text
    assert "do you want?" in found(send(client, plan, confidence="95%"), "<title>(.*?)<")


def test_past_lifetimes_are_used_only_as_they_were_shown(client, tmp_path):
    upload = file(
        BEARINGS.read_text().replace("million_revolutions", "life"), "tests/my bearings.csv"
    )
    review = send(client, design(client, LIFE), data=upload)
    assert "1 life time 17.88" in text(review)
    token = found(review, r'name="checked" value="(\w+)"')
    unseen = send(client, review, checked=token, **{"read-header_row": "2"})
    assert "The headings are on line 2" in text(unseen)
    plan = plan_file(client, confirmed(client, review))
    assert plan["warnings"][-1].startswith("Assumed: the past lifetimes are in hours")
    assert "my bearings.csv" in shlex.split(plan["command"])
    assert plan["evidence"]["data"].startswith("23 failures")


def test_a_doubtful_file_is_asked_about_and_corrected(client):
    upload = file((DATA / "inputs" / "ambiguous_flag.csv").read_bytes())
    doubt = send(client, design(client, LIFE), data=upload)
    assert "This file needs your help" in doubt.text
    assert 'name="checked"' not in doubt.text
    review = client.get(found(doubt, r'class="stack"><a class="button" href="([^"]*)"'))
    assert "Was the file read correctly?" in review.text
    review = send(client, review, **{"read-status_column": "2", "read-failed_value": "1"})
    assert "2 code status" in text(review)
    assert "--failed-value 1" in plan_file(client, confirmed(client, review))["command"]


@needs_pango
def test_the_pdf_holds_the_plan_and_what_was_assumed(client):
    page = design(client, WEAR, product="Relay")
    answer = client.get(found(page, r'action="([^"]*plan.pdf)"'), query_string={"paper": "letter"})
    plan = load_plan(io.BytesIO(answer.data))
    assert (plan.id, plan.labels.product) == (plan_file(client, page)["id"], "Relay")
    assert "Assumed: weibull" in PdfReader(io.BytesIO(answer.data)).pages[0].extract_text()
    opened = send(client, client.get("/judge"), plan=file(answer.data, "plan.pdf"))
    assert 'name="product" value="Relay"' in opened.text


@needs_pango
def test_what_the_pdf_cannot_print_is_said_before_it_is_sent(client):
    """No font has a character that Unicode has not assigned."""
    address = found(design(client, SHARE, product="\U0005fff0"), r'action="([^"]*plan.pdf)"')
    notice = client.get(address)
    assert "No installed font has U+5FFF0" in notice.text
    assert client.get(address + link(notice, "Download it anyway")).data.startswith(b"%PDF")
