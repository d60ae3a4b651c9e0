"""The questions that build a product file, and those for a lot's results."""

import shutil

import click
import pytest

import qcplan as api
from harness import BEARINGS, DATA, qcplan
from qcplan.cli import screen


@pytest.fixture
def answering(tmp_path, monkeypatch):
    """Run a command as if on a terminal. An empty answer keeps the default."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(screen, "can_ask", lambda options: True)

    def answering(command, *answers):
        left = iter(answers)

        def prompt(_, default=None, **__):
            if (answer := next(left)) is None:
                raise click.Abort
            return answer or default

        monkeypatch.setattr(click, "prompt", prompt)
        monkeypatch.setattr(click, "confirm", lambda *_, **__: prompt("") == "y")
        outcome = qcplan(command)
        assert [*left] == [], outcome.text
        return outcome

    return answering


def test_design_builds_a_file_and_a_stop_loses_nothing(answering, tmp_path):
    (tmp_path / "plans").mkdir()
    shutil.copy(BEARINGS, tmp_path)
    stopped = answering(
        "design",
        *("product", "plans/gear", "Gear 12", "", ""),
        *("Teeth", "aql", "critical 0, major 1.0", "", "By eye", "", "y"),
        *(
            "teeth",
            "Bore",
            "limits",
            "12 +-0.01",
            "12 +-0.01 mm",
            "count",
            "1",
            "I",
            "",
            "yes",
            "y",
        ),
        None,
    )
    assert stopped.code == 130
    assert "has a characteristic of that name" in stopped.text
    assert "Write the unit too" in stopped.text
    path = tmp_path / "plans" / "gear.toml"
    path.write_text(path.read_text("utf-8") + "# Agreed with the customer\n", "utf-8")

    life = ("Life", "life", "B10 20 million revolutions", "", "", "", "10 million revolutions")
    done = answering("design", "product", "plans/gear.toml", *life, "bearings.csv", "", "n", "n")
    assert done.code == 0
    assert "# Agreed with the customer" in path.read_text("utf-8")
    teeth, bore, life = api.load_product(path).characteristics
    assert (teeth.method, teeth.inputs["classes"]) == ("By eye", {"critical": "0%", "major": "1%"})
    assert (bore.specification, bore.destructive) == ("12 ±0.01 mm", True)
    assert bore.inputs == {"aql": "1%", "level": "I"}
    assert (life.inputs["data"], life.destructive) == ("../bearings.csv", True)


def test_judge_asks_for_each_characteristics_results(answering):
    api.save_plan(
        api.plan_for_lot(api.load_product(DATA / "products" / "bush.toml"), 150), "p.json"
    )
    outcome = answering("judge p.json", "", "yes", "0", "", "yes", "1", "", "no", "41", "")
    assert outcome.code == 3
    assert "lot log" not in outcome.text  # It would be refused, and the typed results lost.
    assert "This characteristic fails: Diameter." in outcome.text
    assert "lot 41" in outcome.text
