"""Plugins that exit or print, and packages that are installed badly."""

import sys
import threading

import pytest

from harness import as_json, qcplan
from lifetimes.plugin_site import plugin_source
from qcplan.guards.streams import printing_to

DESIGN = "design --shape 3 --life 1000 --test-time 500 --dist"


def with_line_in_cdf(name, line):
    return plugin_source(name).replace("return 1 /", f"{line}; return 1 /")


@pytest.mark.parametrize("code", [0, 3])
def test_a_plugin_that_exits_gives_no_success_and_no_verdict(site, monkeypatch, code):
    monkeypatch.delenv("QCPLAN_TRACEBACK")
    site.install("quits", "quits", with_line_in_cdf("quits", f"import sys; sys.exit({code})"))
    checks = as_json("plugins check quits", code=1)["checks"]
    assert "SystemExit" in next(check["message"] for check in checks if not check["passed"])
    outcome = qcplan(DESIGN, "quits")
    assert outcome.code == 1
    assert "sys.exit" in outcome.err


def test_a_plugin_that_prints_does_not_spoil_json(site):
    site.install("talks", "talks", with_line_in_cdf("talks", "print('here')"))
    assert as_json(DESIGN, "talks")["n"] == 20  # (8/9)^20 is the first power below 10%.
    assert as_json("describe --dist talks --shape 3 --param scale=2")["median"] == pytest.approx(2)


@pytest.mark.parametrize("text", [b"[console_scripts]\nno equals sign\n", b"\xff\xfe[x]"])
def test_malformed_entry_points_harm_no_other_package(site, text):
    site.install("stranger", "x", "")
    site.install("careless", "y", "")
    (site.folder / "stranger-1.0.dist-info" / "entry_points.txt").write_bytes(text)
    (site.folder / "careless-1.0.dist-info" / "entry_points.txt").write_text("[qcplan]\ny\n")
    assert qcplan(DESIGN, "weibull").code == 0
    errors = {p["package"]: p["error"] for p in as_json("plugins list")["plugins"] if p["error"]}
    assert list(errors) == ["careless"]
    assert "malformed" in errors["careless"]


def test_quietening_one_thread_leaves_the_others_alone(capsys):
    with printing_to(sys.stderr):
        print("plugin")  # noqa: T201
        (other := threading.Thread(target=print, args=["answer"])).start()
        other.join()
    assert tuple(capsys.readouterr()) == ("answer\n", "plugin\n")
