"""Saved plans open whole, refuse tampering, and are written safely."""

import json
import os
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qcplan as api
from harness import BEARINGS, DATA, as_json, qcplan, refusal
from qcplan.planning.identity import FORMAT_1_FIELDS, format_1_id
from qcplan.plugin import Distribution, Parameter
from qcplan.storage.plan_file import document_checksum, parse_plan, plan_text
from qcplan.wording.fields import with_options

SAMPLES = sorted((DATA / "plans").glob("format-*.json"))
SINGLE = DATA / "plans" / "format-1-fitted.json"
DESIGN = "design --dist weibull --shape 2 --life 1000 --test-time 500"


def within(stored, again):
    """Later releases may add fields, and may change none."""
    if isinstance(stored, dict):
        return all(within(value, again[name]) for name, value in stored.items())
    return stored == again


def reseal(document):
    """As a forger would, so that only the checks of the content can refuse it."""
    if document["format"] == 1:
        document["id"] = format_1_id(json.dumps(document))
    document["checksum"] = document_checksum(document)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_every_released_format_opens_whole(path):
    stored, plan = json.loads(path.read_text()), api.load_plan(path)
    again = json.loads(plan_text(plan))
    # A warning may name an input in another way, but must show on the screen as it did.
    for document in (stored, again):
        document["warnings"] = [*map(with_options, document["warnings"])]
    for name in (*FORMAT_1_FIELDS, "format", "id", "labels", "command", "version"):
        assert within(stored[name], again[name]), name
    if not plan.consumer:
        return
    point = f"--p {100 * stored['consumer']['p']}%" if not plan.oc_curve.by_ratio else "--ratio 1"
    assert as_json(f"oc {point}", path)["points"][0]["pa"] == pytest.approx(
        stored["consumer"]["risk"]
    )
    assert qcplan("report", path).code == 0


def test_the_recorded_command_gives_the_same_plan():
    options = (
        "--life 30 --reliability 99.9% --test-time 60.5 --param location=1e-7 --confidence 0.95"
    )
    first = as_json(f"design --dist rayleigh {options} --product", "it's A&B", "--data", BEARINGS)
    assert as_json(first["command"].removeprefix("qcplan")) == first


def test_plan_opens_without_its_plugin_or_data(tmp_path):
    class Unpackaged(Distribution):
        name = "unpackaged"
        parameters = (Parameter("shape"), Parameter("scale"))

        def cdf(self, t):
            return 1 / (1 + (t / self.scale) ** -self.shape)

    api.save_plan(
        api.design(api.LifeTest(Unpackaged(shape=3), api.Life(100), 50)), tmp_path / "p.json"
    )
    (point,) = as_json("oc --ratio 1.7", tmp_path / "p.json")["points"]
    assert point["p"] == pytest.approx(1 / (1 + 3.4**3), rel=1e-6)
    assert as_json("judge --failures 0", tmp_path / "p.json")["life_lower_bound"] > 100


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_layout_does_no_harm(tmp_path, encoding):
    text = json.dumps(json.loads(SINGLE.read_text()), indent=7, sort_keys=True)
    (tmp_path / "p.json").write_bytes(
        text.replace(".0,", ",").replace("\n", "\r\n").encode(encoding)
    )
    assert api.load_plan(tmp_path / "p.json") == api.load_plan(SINGLE)


@pytest.mark.parametrize(
    "edit",
    [
        lambda plan: plan.update(n=5),
        lambda plan: plan.update(test_time=1),
        lambda plan: plan["stages"][0].update(accept=9, reject=10),
        lambda plan: plan["consumer"].update(risk=0.01),
        lambda plan: plan["requirement"].update(life=5000),
        lambda plan: plan["distribution"]["params"].update(shape=9),
        lambda plan: plan["curve"]["weights"].reverse(),
        lambda plan: plan.pop("id"),
    ],
)
def test_a_changed_plan_is_refused(tmp_path, edit):
    edit(document := json.loads(SINGLE.read_text()))
    (tmp_path / "p.json").write_text(json.dumps(document))
    for command in ("judge --failures 0", "oc", "report"):
        assert "no longer matches its id" in refusal(command, tmp_path / "p.json")


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "p.json").write_text('{"format": 3, "anything": []}')
    assert "Upgrade qcplan" in refusal("oc", tmp_path / "p.json")


@given(st.binary(max_size=200) | st.builds(lambda n: SINGLE.read_bytes()[:n], st.integers(0, 3000)))
def test_arbitrary_bytes_are_refused(content):
    with pytest.raises(api.InputError):
        parse_plan(content, "plan.json")


def test_deep_nesting_is_refused():
    with pytest.raises(api.InputError, match="not a whole"):
        parse_plan(b"[" * 100_000, "plan.json")


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=150)
@given(st.data(), st.sampled_from(SAMPLES), JSON)
def test_a_damaged_plan_with_a_matching_id_works_or_is_refused(tmp_path_factory, data, path, value):
    parent = document = json.loads(path.read_text())
    while True:
        key = data.draw(
            st.sampled_from(list(parent) if isinstance(parent, dict) else range(len(parent)))
        )
        if not (
            isinstance(parent[key], dict | list) and parent[key] and data.draw(st.integers(0, 4))
        ):
            break
        parent = parent[key]
    parent[key] = value
    reseal(document)
    (damaged := tmp_path_factory.getbasetemp() / "damaged.json").write_text(json.dumps(document))
    assert qcplan("report", damaged).code in (0, 2)
    assert qcplan("judge --failures 0 --tested 1", damaged).code in (0, 2, 3, 4)


@pytest.mark.parametrize(
    ("part", "field", "value"),
    [("doubt", "shape_risk", ""), ("doubt", "parameters", ["x"]), ("requirement", "good_life", 0)],
)
def test_parts_that_contradict_each_other_are_refused(part, field, value):
    document = json.loads((DATA / "plans" / "format-1-double.json").read_text())
    document[part][field] = value
    reseal(document)
    with pytest.raises(api.InputError, match="is damaged"):
        parse_plan(json.dumps(document).encode(), "plan.json")


def test_no_output_overwrites_an_input(tmp_path):
    data, plan = shutil.copy(BEARINGS, tmp_path), shutil.copy(SINGLE, tmp_path)
    # On Windows, only an administrator may make a symbolic link.
    (os.link if os.name == "nt" else os.symlink)(data, link := tmp_path / "link.csv")
    design = "design --dist weibull --life 50 --test-time 25 --data"
    assert "overwrite the input" in refusal(design, data, "--save", link)
    assert "overwrite the input" in refusal("report", plan, "--pdf", plan)
    assert "overwrite the input" in refusal("oc", plan, "--csv", plan)
    assert "both name" in refusal(DESIGN, "--save", tmp_path / "x", "--html", tmp_path / "x")
    assert link.read_bytes() == BEARINGS.read_bytes()


def test_a_failed_write_keeps_the_old_file_and_prints_the_plan(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (target := tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    outcome = qcplan(DESIGN, "--save", target)
    assert outcome.code == 1
    assert "No space left" in outcome.err
    assert outcome.out.startswith("Test 14 units")  # 0.5 ** (14 / 4) is the first below 10%.
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_missing_folder_is_named(tmp_path):
    assert "no folder" in refusal(DESIGN, "--save", tmp_path / "nowhere" / "plan.json")
