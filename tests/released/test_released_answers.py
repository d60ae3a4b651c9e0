"""Every expected value here is what a release answered: see the two `record.py`."""

import json

import pytest

import qcplan
from harness import DATA
from released import probes
from released.second import probes as second

ANSWERS = json.loads(probes.ANSWERS.read_text())
RELEASES = {"4fa3eba": ANSWERS, "d4e765e": json.loads(second.ANSWERS.read_text())}


def of_each_release(section):
    return [(release, name) for release, answers in RELEASES.items() for name in answers[section]]


def test_the_version_is_not_a_released_one():
    """Both releases print 0.1.0 on their certificates, though their verdicts differ."""
    assert qcplan.__version__ != "0.1.0"


def _by_position(parameters):
    return parameters[: parameters.index("*")] if "*" in parameters else parameters


def _names(parameters):
    return [parameter.partition("=")[0] for parameter in parameters]


@pytest.mark.parametrize(("release", "name"), of_each_release("signatures"))
def test_a_call_that_was_valid_still_is(release, name):
    released, today = RELEASES[release]["signatures"][name], probes.parameters(name)
    positional = _names(_by_position(released))
    assert _names(_by_position(today))[: len(positional)] == positional
    defaults = dict(parameter.partition("=")[::2] for parameter in today if parameter != "*")
    for parameter, _, default in (each.partition("=") for each in released if each != "*"):
        # None stands for "not given", behind which the same default may live.
        allowed = {default, "None"} if default else {defaults[parameter]}
        assert defaults.pop(parameter) in allowed, parameter
    assert all(defaults.values()), "a new parameter has no default"


@pytest.mark.parametrize(("release", "command"), of_each_release("options"))
def test_every_option_is_still_offered(release, command):
    assert set(RELEASES[release]["options"][command].split()) <= set(probes.options(command))


@pytest.mark.parametrize("line", ANSWERS["lines"])
def test_exit_codes_and_json_fields(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    released, today = ANSWERS["lines"][line], probes.outcome(line)
    assert today["code"] == released["code"]
    assert set(released["fields"].split()) <= set(today["fields"].split())
    values = {name: today["values"][name] for name in released["values"]}
    assert values == pytest.approx(released["values"])


@pytest.mark.parametrize("name", ANSWERS["plans"])
def test_a_saved_plan_keeps_its_id_rule_risks_and_verdicts(name, tmp_path):
    opened = qcplan.load_plan(DATA / "plans" / name)
    qcplan.save_plan(opened, tmp_path / "again.json")
    for plan in (opened, qcplan.load_plan(tmp_path / "again.json")):
        today = probes.behaviour(plan)
        for part, released in ANSWERS["plans"][name].items():
            assert today[part] == pytest.approx(released), part


@pytest.mark.parametrize("name", ANSWERS["plans"])
def test_a_saved_plan_still_prints(name):
    outcome = probes.qcplan("report", DATA / "plans" / name)
    assert outcome.code == 0
    assert ANSWERS["plans"][name]["id"] in outcome.out
