"""What every kind of plan must do. Each kind has a module in `inspectors`, which holds:

- `DESIGNS`: options of `qcplan design`;
- `inspect(plan, side, rng)`: the verdict on one simulated lot of that side's quality;
- `promises(text)`: options of `qcplan judge`, each with the verdict that the sheet's text gives;
- `stated(plan, side)`, if the risk of such a lot is not the plan's `consumer` or `producer`.
"""

import json
import re
from dataclasses import fields
from functools import cache
from importlib import import_module

import numpy as np
import pytest
from matplotlib.figure import Figure
from pypdf import PdfReader
from scipy.stats import binomtest

import qcplan as api
from harness import DATA, as_json, qcplan, refusal
from qcplan.planning.kinds.table import KINDS
from qcplan.reporting.kinds.table import WORDS, words_for
from qcplan.reporting.plots import drawing_of
from qcplan.storage.plan_file import parse_plan, plan_text

LOTS = 3000
INSPECTORS = {name: import_module(f"planning.kinds.inspectors.{name}") for name in KINDS}
every_design = pytest.mark.parametrize(
    ("name", "options"),
    [(name, options) for name, module in INSPECTORS.items() for options in module.DESIGNS],
)


@cache
def designed(options):
    return parse_plan(json.dumps(as_json(f"design {options}")).encode(), "the plan")


def stated(plan, side):
    return getattr(plan, side) and getattr(plan, side).risk


def test_every_kind_has_its_words_and_a_saved_sample():
    assert set(WORDS) == set(KINDS)
    saved = (DATA / "plans").glob("format-2-*.json")
    assert {api.load_plan(path).type_name for path in saved} == set(KINDS)


@every_design
def test_stated_risks_are_those_of_judging_simulated_lots(name, options):
    plan, rng = designed(options), np.random.default_rng(1)
    assert plan.type_name == name
    for side, wrong in (("consumer", "accept"), ("producer", "reject")):
        if risk := getattr(INSPECTORS[name], "stated", stated)(plan, side):
            verdicts = [INSPECTORS[name].inspect(plan, side, rng) for _ in range(LOTS)]
            assert "continue" not in verdicts
            assert binomtest(verdicts.count(wrong), LOTS, risk).pvalue > 1e-3


@every_design
def test_a_saved_plan_opens_whole_and_refuses_changes(name, options, tmp_path):
    printed = qcplan(f"design {options} --json --save", path := tmp_path / "plan.json").out
    document = json.loads(printed)
    assert {"kind", "n", "consumer", "producer", "warnings"} <= set(document)
    assert plan_text(api.load_plan(path)) == printed == path.read_text()
    assert as_json(document["command"].removeprefix("qcplan")) == document
    document["requirement"]["consumer_risk"] /= 2
    path.write_text(json.dumps(document))
    assert "no longer matches its id" in refusal("report", path)


@every_design
def test_the_oc_curve_and_its_chart_pass_through_the_stated_risks(name, options):
    plan = designed(options)
    source, figure = plan.oc_curve, Figure()
    drawing_of(plan.oc())(figure)
    drawn = figure.axes[0].lines[0].get_xydata().T
    for side, at in ((plan.consumer, source.bad), (plan.producer, source.good)):
        if side:
            pa = side.risk if side is plan.consumer else 1 - side.risk
            (point,) = plan.oc(**{"ratio" if source.by_ratio else "p": [at]}).points
            assert point.pa == pytest.approx(pa, rel=1e-5)
            assert np.interp(at, *drawn) == pytest.approx(pa, abs=0.01)


@every_design
def test_the_printed_sheet_says_what_judge_does(name, options, tmp_path):
    plan, sheet = tmp_path / "plan.json", tmp_path / "plan.pdf"
    api.save_plan(designed(options), plan)
    assert qcplan("report", plan, "--pdf", sheet).code == 0
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(sheet).pages]
    assert "Inspector: name and signature" in pages[0]
    promises = list(INSPECTORS[name].promises(pages[0]))
    assert {"accept", "reject"} <= {verdict for _, verdict in promises}
    for results, verdict in promises:
        code = {"accept": 0, "reject": 3, "continue": 4}[verdict]
        assert as_json(f"judge {results}", plan, code=code)["verdict"] == verdict
    qcplan(f"judge {promises[0][0]}", plan, "--html", certificate := tmp_path / "lot.html")
    signed = re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", certificate.read_text("utf-8"))
    assert designed(options).id in signed
    # The one flag that a signed page may show is in the command that gives the plan again.
    signed += re.sub(r"qcplan design .*?Designed by", "", " ".join(pages))
    assert not re.search(r"--[a-z]|`", signed)


@every_design
def test_a_plan_shows_its_instruction_in_python(name, options):
    plan = designed(options)
    assert plan.id in repr(plan) and len(repr(plan)) < 100
    assert str(plan).startswith(words_for(plan).rule()[0])
    assert plan._repr_html_().startswith("<p>")
    assert len(plan.plot(Figure().subplots()).lines[0].get_xydata()) > 100


@every_design
def test_the_short_answer_has_the_rule_the_risks_and_one_next_step(name, options):
    out, words = qcplan(f"design {options}").out, words_for(designed(options))
    text = " ".join(out.split())
    assert text.startswith(" ".join(words.rule())) and " ".join(words.risks()) in text
    assert all(table.title in text for table in words.rule_tables())
    assert text.count("Next:") == 1 and "Chance that the lot is accepted" not in text
    assert words.rule_tables() or len(out.splitlines()) <= 30


@every_design
def test_the_rule_and_its_warnings_end_the_screen(name, options):
    outcome = qcplan(f"design {options} --details")
    rule = " ".join(words_for(designed(options)).rule())
    assert " ".join(outcome.out.split()).endswith(rule)
    screen = (outcome.out + outcome.err).splitlines()[-23:]
    assert rule in " ".join(screen) and max(map(len, screen)) <= 80


@pytest.mark.parametrize(
    "options",
    [
        "--lot-size 1200 --kind double" + "".join(f" --class kind-{i}=2.5%" for i in range(8)),
        "--mtbf 1000 --good-mtbf 2000 --producer-risk 7% --kind sequential -n 12",
    ],
    ids=["classes", "boundaries"],
)
def test_the_fullest_sheets_are_signed_on_page_1(options, tmp_path):
    api.write_pdf(designed(options), sheet := tmp_path / "plan.pdf", paper="letter")
    text = " ".join(PdfReader(sheet).pages[0].extract_text().split())
    assert "Inspector: name and signature" in text and "last page" not in text


def test_a_type_of_plan_has_no_field_of_another_type():
    for path in (DATA / "plans").glob("format-2-*.json"):
        plan, saved = api.load_plan(path), json.loads(path.read_text())
        again = json.loads(plan_text(plan))
        assert set(saved) <= set(again) and again["id"] == saved["id"]
        if plan.type_name not in ("single", "double", "group", "sequential"):
            assert not {"distribution", "doubt", "curve"} & {each.name for each in fields(plan)}
            assert (plan.distribution, plan.doubt, plan.families) == (None, None, ())
