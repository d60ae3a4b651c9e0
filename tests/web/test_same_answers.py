"""The command, the page and Python give the same answers and warnings to the same requests."""

import json

import pytest

import qcplan as api
from harness import as_json, qcplan
from qcplan.wording.fields import with_options, with_words
from web.page_tools import AQL, LIMITS, MTBF, SHARE, design, found, link, plan_file, send, text

RIG = {"start": "life", "life": "B10 1000 hours", "stress": "no", "confidence": ""}
RIG |= {"positions": "5", "test_time": "1000", "offer": "plan-1"}
B10 = api.Life(1000, "b10")


@pytest.mark.parametrize(
    ("answers", "more", "options", "test", "keywords", "warning"),
    [
        (SHARE, {}, "--rql 5% --aql 1%", api.AttributeTest(0.05, 0.01), {}, None),
        (
            SHARE,
            {"n": "20", "c": "1"},
            "--rql 5% --aql 1% -n 20 -c 1",
            api.AttributeTest(0.05, 0.01),
            {"n": 20, "c": 1},
            "above the limit",
        ),
        (
            AQL | {"inspection": "reduced"},
            {},
            "--aql 1% --lot-size 1200 --inspection reduced",
            api.AQLTest(0.01, inspection="reduced"),
            {"lot_size": 1200},
            "Reduced inspection needs 10",
        ),
        (MTBF, {}, "--mtbf 1000 --good-mtbf 3000", api.MTBFTest(1000, 3000), {}, None),
        (
            LIMITS,
            {},
            "--kind variables --lower-limit 10 --rql 5% --aql 1%",
            api.VariablesTest(0.05, 0.01, lower_limit=10),
            {},
            None,
        ),
        (
            RIG,
            {},
            "--life 1000 --basis b10 --test-time 1000 --positions 5",
            api.LifeTest(None, B10, test_time=1000),
            {"positions": 5},
            "Test in 5 runs of at most 5 units",
        ),
    ],
)
def test_a_plan(client, answers, more, options, test, keywords, warning):
    command, plan = as_json(f"design {options}"), api.design(test, **keywords)
    page = design(client, answers, **more)
    saved = plan_file(client, page)
    assert saved["id"] == command["id"] == plan.id
    assert [*map(with_options, saved["warnings"])] == [*map(with_options, command["warnings"])]
    assert saved["warnings"] == list(plan.warnings)
    assert all(with_words(each) in text(page) for each in plan.warnings)
    assert warning is None or warning in " ".join(plan.warnings)


def test_a_run_of_logged_verdicts(client, log, tmp_path):
    logs = {name: tmp_path / f"{name}.db" for name in ("command", "python")}
    as_json("design --aql 1% --lot-size 1200 --save", saved := tmp_path / "plan.json")
    address, said = link(design(client, AQL), "Judge a lot with it"), []
    for lot, failures in (("41", 3), ("0041", 0), ("", 0)):
        labels = {"product": "Bolt", "supplier": "Acme", "lot": lot}
        given = [each for name, value in labels.items() for each in (f"--{name}", value)]
        line = f"judge --failures {failures} --json"
        command = json.loads(qcplan(line, saved, *given, "--log", logs["command"]).out)
        verdict = api.judge(api.load_plan(saved).labelled(**labels), failures)
        warnings = [*api.log_verdict(verdict, logs["python"]).warnings, *verdict.warnings]
        form = client.get(address, follow_redirects=True)
        page = send(client, form, failures=str(failures), tested="80", **labels)
        assert (
            found(page, r'<section class="verdict (\w+)"') == command["verdict"] == verdict.verdict
        )
        assert command["warnings"] == [*map(with_options, warnings)]
        assert all(with_words(each) in text(page) for each in (verdict.reason, *warnings))
        said.append(len(warnings))
    assert said == [0, 1, 1]
    every = [api.read_log(path) for path in (log, *logs.values())]
    assert len({(each.summary, api.inspections_due(each)) for each in every}) == 1
