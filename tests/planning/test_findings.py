"""A verdict's findings, and the JSON that stands for them in a lot log."""

import json

import pytest

import qcplan as api
from qcplan.planning.findings import VerdictFindings

CLASSES = api.AQLTest(classes={"major": 0.01, "minor": 0.04})


@pytest.mark.parametrize(
    ("test", "lot_size", "results", "more"),
    [
        (api.AttributeTest(0.1), None, [0], {}),
        (api.AQLTest(0.01, inspection="reduced"), 1200, [2], {}),
        (CLASSES, 1200, {"major": 1}, {}),
        (api.MTBFTest(1000), None, [0], {"total_time": 500}),
        (api.VariablesTest(0.3, 0.01, upper_limit=5), None, [1, 2, 3, 2, 1, 6], {}),
    ],
)
def test_findings_come_back_whole_from_their_json(test, lot_size, results, more):
    found = api.judge(api.design(test, lot_size=lot_size), results, **more)
    stored = json.loads(json.dumps(found.findings.as_json()))
    again = VerdictFindings.from_json(stored, found.verdict, found.failures, found.tested)
    assert again == found.findings
    assert found.figures == stored


@pytest.mark.parametrize(
    ("inspection", "aql", "passes"),
    # MIL-STD-105E, letter J. At AQL 1.0, reduced takes 32 units, and normal and tightened 80.
    # At AQL 0.15, normal takes 80, and the arrow of the tightened table leads to 125.
    [("reduced", 0.01, False), ("normal", 0.01, True), ("normal", 0.0015, False)],
)
def test_a_clean_sample_passes_tightened_inspection_only_if_it_is_as_large(inspection, aql, passes):
    plan = api.design(api.AQLTest(aql, inspection=inspection), lot_size=1200)
    (outcome,) = api.judge(plan, [0]).findings.switching
    assert (outcome.verdict, outcome.passes_tightened) == ("accept", passes)
