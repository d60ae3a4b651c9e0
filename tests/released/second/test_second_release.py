"""Every expected value here is what the release d4e765e answered, or what its manual names."""

import json
import re
import shutil
from operator import attrgetter

import pytest

import qcplan
from harness import BEARINGS, DATA
from released.second import probes

ANSWERS = json.loads(probes.ANSWERS.read_text("utf-8"))
VERDICT = "verdict reason failures tested confidence life_lower_bound p_upper_bound data warnings"
# One saved plan of each type that is new in this release, with results that it accepts.
ACCEPTED = {
    "aql": {"results": [0]},
    "classes": {"results": {"critical": 0, "major": 0}},
    "mtbf": {"results": [0], "total_time": 11000},
    "variables": {"mean": 11, "sd": 0.1},
}


def has(result, names):
    """Return the result, once it is known to have these attributes."""
    attrgetter(*names.split())(result)
    return result


def saved(name):
    return qcplan.load_plan(probes.PLANS / f"{name}.json")


@pytest.fixture
def log(tmp_path):
    return shutil.copy(probes.LOG, tmp_path)


@pytest.mark.parametrize("line", ANSWERS["lines"])
def test_exit_codes_json_fields_and_csv_headings(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    released, today = ANSWERS["lines"][line], probes.outcome(line)
    assert today["code"] == released["code"]
    assert set(released["fields"].split()) - set(today["fields"].split()) == set()
    values = {name: today["values"][name] for name in released["values"]}
    assert values == pytest.approx(released["values"])
    assert today["headings"][: len(released["headings"])] == released["headings"]


@pytest.mark.parametrize("name", ANSWERS["plans"])
def test_a_saved_plan_keeps_its_id_rule_risks_verdicts_and_attributes(name, tmp_path):
    qcplan.save_plan(opened := saved(name), tmp_path / "again.json")
    today = probes.behaviour(name, has(opened, ANSWERS["attributes"][name]))
    for part, released in ANSWERS["plans"][name].items():
        assert today[part] == pytest.approx(released), part
    again = qcplan.load_plan(tmp_path / "again.json")
    assert (again.id, again.stages, again.consumer) == (opened.id, opened.stages, opened.consumer)
    assert again.warnings == opened.warnings
    stored = json.loads((probes.PLANS / f"{name}.json").read_bytes())["warnings"]
    assert len(opened.warnings) >= len(stored)


@pytest.mark.parametrize("name", ANSWERS["plans"])
def test_a_saved_plan_still_prints(name):
    outcome = probes.qcplan("report", probes.PLANS / f"{name}.json")
    assert outcome.code == 0
    assert ANSWERS["plans"][name]["id"] in outcome.out


def test_the_parts_of_a_plan():
    has(saved("mtbf-sequential").boundaries[0], "failures accept_time reject_time")
    has(saved("classes").classes[0], "name stages consumer producer standard.code_letter")
    has(saved("single-families").families[0], "name consumer_risk producer_risk params aicc")
    has(saved("single-families").longer_tests[0], "test_time n c")
    curve = has(saved("aql").oc(p=[0.01]), "aoql warnings")
    has(curve.points[0], "asn_curtailed expected_time scheme_pa scheme_asn defect_class")


@pytest.mark.parametrize(
    ("name", "test", "keywords"),
    [
        ("aql", lambda: qcplan.AQLTest(0.01, level="II", standard="z1.4"), {"lot_size": 1200}),
        (
            "classes",
            lambda: qcplan.AQLTest(classes={"critical": 0.001, "major": 0.025}),
            {"lot_size": 1200},
        ),
        ("mtbf", lambda: qcplan.MTBFTest(2000), {"c": 2, "n": 10}),
        ("variables", lambda: qcplan.VariablesTest(0.05, 0.01, lower_limit=10), {}),
    ],
)
def test_python_designs_and_judges_the_same_plans(name, test, keywords):
    plan = qcplan.design(test(), **keywords)
    assert plan.id == ANSWERS["plans"][name]["id"]
    assert has(qcplan.judge(plan, **ACCEPTED[name]), VERDICT).verdict == "accept"


def test_the_log_opens_whole(log):
    assert probes.log_contents(log) == ANSWERS["log"]


def test_the_log_keeps_its_rows_when_more_are_added(log):
    plan = saved("aql").labelled(product="Watched", supplier="Acme", lot="9")
    verdict = qcplan.judge(plan, [3])
    row = has(qcplan.log_verdict(verdict, log, key="once"), f"{probes.ROW} submission")
    assert qcplan.log_verdict(verdict, log, key="once").number == row.number
    qcplan.resume(log, "Discontinued", "Acme")
    released, today = ANSWERS["log"], probes.log_contents(log)
    assert today["rows"][:-1] == released["rows"]
    assert today["resumptions"][:-1] == released["resumptions"]
    # Two of five lots are now rejected, and a series that is resumed starts on tightened.
    assert today["due"] == released["due"] | dict.fromkeys(("Watched", "Discontinued"), "tightened")
    history = qcplan.read_log(log, product="watched", supplier="ACME")
    has(qcplan.inspections_due(history)[0], "product supplier inspection reason")
    due = qcplan.design(qcplan.AQLTest(0.01, history=history), lot_size=1200)
    assert due.standard.inspection == "tightened"


def test_reading_and_fitting():
    rows = qcplan.read_results(probes.FILES["units.csv"].encode(), saved("aql"))
    assert qcplan.judge(saved("aql"), has(rows, "lot unit file warnings")).failures == 2
    explained = has(qcplan.explain_file(BEARINGS), "header_row first_rows summary units rows")
    has(has(explained, "failures survivors unit lot left_out").columns[0], "number name role cells")
    with pytest.raises(qcplan.AmbiguousData) as raised:
        qcplan.read_lifetimes(DATA / "inputs" / "ambiguous_flag.csv")
    has(has(raised.value, "field").readings[0], "description keywords")
    lives = qcplan.read_lifetimes(DATA / "motorettes.csv", stress_column="celsius")
    fit = qcplan.fit(lives, "lognormal", law="arrhenius", use_stress=130)
    assert has(fit, "fits_badly law.slope law.interval").law.factor(190) > 1
    has(qcplan.rank_families(qcplan.read_lifetimes(BEARINGS)), "none_fits")


def _page(result, templates, folder):
    qcplan.write_html(result, folder / "page.html", templates=templates)
    return (folder / "page.html").read_text("utf-8")


@pytest.mark.parametrize("name", ACCEPTED)
@pytest.mark.parametrize("template", ["plan", "certificate"])
def test_the_blocks_and_variables_of_company_templates_print(name, template, tmp_path):
    plan, company = saved(name), probes.HERE / "company"
    result = plan if template == "plan" else qcplan.judge(plan, **ACCEPTED[name])
    page = _page(result, company, tmp_path)
    source = "".join((company / f"{each}.html").read_text("utf-8") for each in ("base", template))
    for mark in [*re.findall(r"\[\w+\.\w+\]|\[\w+: ", source), f"[id {plan.id}]"]:
        assert mark in page


def test_a_company_template_prints_the_log(log, tmp_path):
    page = _page(qcplan.read_log(log, product="Watched"), probes.HERE / "company", tmp_path)
    for block in ("summary", "cautions", "chart", "tables"):
        assert f"[tables.{block}]" in page


def test_the_addresses_of_the_page(tmp_path):
    with probes.served(tmp_path) as browser:
        assert {each: browser.plan_id(each) for each in ANSWERS["bookmarks"]} == ANSWERS[
            "bookmarks"
        ]
        today = probes.pages(browser)
        # The address of a plan in the log is made from its content, so it outlives a restart.
        for address in ANSWERS["pages"].keys() - today.keys():
            today[address] = "{} {}".format(*browser.open(address)[:2])
    assert today == ANSWERS["pages"]
    assert qcplan.read_log(tmp_path / "lots.db").lots[-1].product == "Bolt"
