"""The families that the docs show are as short and as sound as they say."""

import re

from harness import ROOT
from qcplan.authoring.conformance import check_family


def python_blocks(page):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return re.findall(r"^```python.*?\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def test_the_tutorials_plugin_takes_fifteen_lines_of_code_at_most():
    plugin = python_blocks("add-a-distribution.md")[0]
    assert "qcplan_families" in plugin
    assert len([line for line in plugin.splitlines() if line]) <= 15


def test_the_references_examples_work():
    namespace = {}
    for block in python_blocks("plugin-api.md"):
        exec(block, namespace)
    # Burr XII: F(scale) = 1 - 2 ** -k.
    assert namespace["Burr"](c=3, k=2, scale=10).cdf(10) == 0.75
    report = check_family(namespace["LogLogistic"])
    assert report.passed
    assert report.checks[-1].name == "fit geomean"
