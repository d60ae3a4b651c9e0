"""A plugin and a company's templates, both written for the first release."""

import json
import math
import re

import pytest
from scipy import stats

import qcplan
from harness import BEARINGS
from qcplan_distributions import Weibull
from released.probes import HERE, PLANS, with_plugin

COMPANY = HERE / "company"
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="9"/></svg>'


def answer(line, *more):
    ran = with_plugin("-m", "qcplan", *line.split(), *more, "--json")
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return json.loads(ran.stdout)


def test_the_plugin_conforms():
    names = ("acme", "acme-shifted", "acme-burr")
    code = f"from qcplan.plugin import assert_conforms\nfor name in {names}: assert_conforms(name)"
    ran = with_plugin("-c", code)
    assert ran.returncode == 0, ran.stderr


def test_the_plugin_designs_a_plan():
    """The log-logistic fails 1 / (1 + 2^3) of its units by half its median."""
    plan = answer("design --dist acme --shape 3 --life 1000 --test-time 500")
    assert plan["n"] == math.ceil(math.log(0.1) / math.log(8 / 9))
    assert "Acme has not approved this family." in plan["warnings"]


def test_the_plugin_brings_its_estimator():
    fit = answer("fit --dist acme --shape 3 --method geomean", BEARINGS)
    scale = stats.gmean([float(line) for line in BEARINGS.read_text().splitlines()[1:]])
    assert fit["distribution"]["params"]["scale"] == pytest.approx(scale)
    assert fit["derived"]["rate"] == pytest.approx(1 / scale)


def _result(template):
    plan = qcplan.load_plan(PLANS / "fitted-ignore.json")
    if template == "tables":
        return qcplan.fit(qcplan.read_lifetimes(BEARINGS), Weibull)
    return plan if template == "plan" else qcplan.judge(plan, [0])


@pytest.mark.parametrize("template", ["plan", "certificate", "tables"])
def test_every_block_and_variable_of_the_templates_prints(template, tmp_path):
    (logo := tmp_path / "logo.svg").write_text(LOGO)
    result = _result(template)
    qcplan.write_html(result, tmp_path / "page.html", logo=logo, templates=COMPANY)
    page = (tmp_path / "page.html").read_text()
    source = "".join((COMPANY / f"{name}.html").read_text() for name in ("base", template))
    for mark in re.findall(r"\[\w+\.\w+\]|\[\w+: ", source):
        assert mark in page
    assert f"[version {qcplan.__version__}]" in page
    assert re.search(r"\[date \d{4}\] \[logo data:image\] \[warnings \d+\]", page)
    if template == "plan":
        assert f"[n {result.n}] [id {result.id}]" in page
    if template == "certificate":
        assert "[verdict accept] [failures 0]" in page
