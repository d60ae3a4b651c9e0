"""A product's plan for one lot and for all, its saved file, and the verdict on a lot."""

import io
import itertools
import json
import math
import shutil
from functools import cache

import pytest
from scipy import stats

import qcplan as api
from harness import BEARINGS, DATA, as_json, refusal
from qcplan.inspection.products.plan import parts_of
from qcplan.lifetimes import registry
from qcplan.storage.plan_file import plan_text

PRODUCTS = DATA / "products"
GOOD_FORCES = [62.7, 61.6, 61.5, 59.4, 59.7, 63.8, 60.6, 62.7, 62.1, 62.9, 63.0, 64.2, 64.7]


@cache
def plan_of(name, lot_size):
    return api.plan_for_lot(api.load_product(PRODUCTS / f"{name}.toml"), lot_size)


def product_of(**characteristics):
    own = [
        api.Characteristic(name, inputs, destructive=name.startswith("Break"))
        for name, inputs in characteristics.items()
    ]
    return api.Product("P", "A", "", own)


@pytest.fixture
def bush(tmp_path):
    api.save_plan(plan_of("bush", 150), tmp_path / "bush.json")
    return tmp_path / "bush.json"


def test_the_whole_lots_risk():
    """MIL-STD-105E gives 20 units, accept on 1, and 13 units, accept on 0."""
    passing = stats.binom.cdf(1, 20, 0.025) * 0.99**13 * 0.95
    assert plan_of("bush", 150).producer_risk == pytest.approx(1 - passing, rel=1e-6)


def test_each_class_adds_its_risk_and_a_check_with_no_good_quality_adds_none():
    classes = {"classes": {"critical": 0, "major": "2.5%", "minor": "4%"}}
    plan = api.plan_for_lot(product_of(Look=classes, Fit={"rql": "10%"}), 1200)
    passing = stats.binom.cdf(5, 80, 0.025) * stats.binom.cdf(7, 80, 0.04)
    assert plan.producer_risk == pytest.approx(1 - passing)
    assert "can reject it too: Look (critical); Fit." in str(plan)
    assert api.plan_for_lot(product_of(Fit={"rql": "10%"}), 1200).producer_risk is None


def test_destructive_checks_take_units_of_their_own():
    """With no failure allowed, an RQL of 50% takes 4 units, as 0.5^4 is the first below 10%."""
    product = product_of(Break1={"rql": "50%"}, Look={"aql": "1%"}, Break2={"rql": "50%"})
    roomy, tight = (api.plan_for_lot(product, size) for size in (150, 15))
    assert roomy.places == {"Break1": range(14, 18), "Look": range(1, 14), "Break2": range(18, 22)}
    assert tight.places == {"Break1": range(8, 12), "Look": range(1, 14), "Break2": range(12, 16)}
    assert (roomy.units_to_pull, tight.units_to_pull) == (21, 15)
    assert "use up every unit" in api.plan_for_lot(product, 8).warnings[0]
    with pytest.raises(api.InputError, match="use up 8 units, and the lot has only 7"):
        api.plan_for_lot(product, 7)


def test_a_second_sample_is_kept_from_a_life_test():
    """MIL-STD-105E's double plan for code letter H takes 32 and 32."""
    plan = plan_of("every_kind", 300)
    assert (plan.places["Width"], plan.places["Weld"].start) == (range(1, 65), 65)
    assert plan.characteristic("winding life").destructive


def test_the_caller_can_tighten_one_characteristic():
    product = api.load_product(PRODUCTS / "bush.toml")
    due = {"Diameter": {"inspection": "tightened"}}
    plan = api.plan_for_lot(product, 150, inputs_for=lambda each: due.get(each.name, {}))
    assert [each.plan.n for each in plan.characteristics] == [20, 20, 13]
    assert plan.id != plan_of("bush", 150).id


@pytest.mark.parametrize(
    "own", [*itertools.product(("accept", "reject", "partial", None), repeat=3)]
)
def test_a_lot_is_accepted_only_if_every_characteristic_accepts(own):
    results = {
        "Thread": {"accept": 1, "reject": 2, "partial": {"failures": 0, "tested": 19}},
        "Diameter": {"accept": [9.9, 10.1] + [10.0] * 11, "reject": 1, "partial": [10.0] * 12},
        "Pull force": {
            "accept": GOOD_FORCES,
            "reject": {"mean": 51, "sd": 2},
            "partial": GOOD_FORCES[1:],
        },
    }
    given = {name: results[name][each] for name, each in zip(results, own, strict=True) if each}
    found = api.judge_lot(plan_of("bush", 150), given)
    expected = "reject" if "reject" in own else "accept" if set(own) == {"accept"} else "continue"
    assert found.verdict == expected
    assert [each.verdict for each in found.characteristics] == [
        each if each in ("accept", "reject") else "continue" for each in own
    ]


@pytest.mark.parametrize(
    ("results", "message"),
    [
        ({"Thraed": 0}, "Did you mean 'Thread'"),
        ({"Thread": 0, "thread": 5}, "one characteristic twice"),
        ({"Thread": 21}, "^Thread: "),
        ({"Thread": {"failurs": 0}}, "^Thread: 'failurs' is not a result"),
    ],
)
def test_results_that_fit_no_characteristic_are_refused(results, message):
    with pytest.raises(api.InputError, match=message):
        api.judge_lot(plan_of("bush", 150), results)


def test_judge_takes_one_characteristics_results(bush):
    document = as_json("judge --characteristic thread --failures 1", bush, code=4)
    found = [
        [each[key] for key in ("name", "verdict", "tested", "failures")]
        for each in document["characteristics"]
    ]
    assert found[:2] == [["Thread", "accept", 20, 1], ["Diameter", "continue", 0, 0]]
    assert (
        as_json("judge --characteristic thread --failures 2", bush, code=3)["verdict"] == "reject"
    )
    assert "--characteristic NAME" in refusal("judge --failures 0", bush)
    assert "with --lot-size and --save" in refusal("judge --failures 0", PRODUCTS / "bush.toml")
    assert "this plan is for Bush 20" in refusal("report --product Nut", bush)


@pytest.mark.parametrize(
    ("name", "code", "diameter"),
    [
        ("good", 0, ["accept", 13, 0]),
        ("oversize", 3, ["reject", 13, 1]),
        ("unfinished", 4, ["continue", 9, 0]),
    ],
)
def test_the_command_and_python_judge_a_file_alike(bush, name, code, diameter):
    path = PRODUCTS / f"bush_{name}.csv"
    document = as_json("judge", bush, "--data", path, code=code)
    found = [
        [each[k] for k in ("verdict", "tested", "failures")] for each in document["characteristics"]
    ]
    assert found == [["accept", 20, 0], diameter, ["accept", 13, 0]]
    units = [
        (each["serial"], each["value"]) for each in document["characteristics"][1]["failed_units"]
    ]
    assert units == ([("7", 10.13)] if name == "oversize" else [])
    result = api.judge_lot(api.load_plan(bush), path)
    assert (result.verdict, [*result.warnings]) == (document["verdict"], document["warnings"])


def test_oc_rates_each_characteristic(bush):
    points = as_json("oc --p 5%", bush)["points"]
    assert [each["characteristic"] for each in points] == ["Thread", "Diameter", "Pull force"]
    expected = [stats.binom.cdf(1, 20, 0.05), 0.95**13]
    assert [each["pa"] for each in points[:2]] == pytest.approx(expected)
    assert "rated by --p" in refusal("oc --ratio 2", bush)


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("--aql 1%", "Give it in the file"),
        ("--save x.json", "Give its --lot-size too"),
        ("--lot 7", "works only with --lot-size"),
        ("--lot-size 5", "Pull force: The plan needs 13 units, more than the lot size"),
    ],
)
def test_design_ignores_no_option(options, advice):
    assert advice in refusal(f"design {options}", PRODUCTS / "bush.toml")


def test_a_stray_word_is_not_taken_for_a_product_file():
    assert "'hours' is an extra word" in refusal("design --mtbf 1000 hours")


def test_a_saved_plan_opens_without_its_product_file_data_or_plugins(tmp_path, monkeypatch):
    shutil.copytree(PRODUCTS, tmp_path / "in" / "products")
    data = shutil.copy(BEARINGS, tmp_path / "in")
    design = ("design --lot-size 1200", tmp_path / "in" / "products" / "bearing.toml", "--save")
    assert "would overwrite the input" in refusal(*design, data)
    saved = as_json(*design, tmp_path / "plan.json")
    shutil.rmtree(tmp_path / "in")
    monkeypatch.setattr(registry, "family", None)
    report = as_json("report --html", tmp_path / "sheet.html", tmp_path / "plan.json")
    assert report["id"] == saved["id"]
    assert (
        api.judge_lot(api.load_plan(tmp_path / "plan.json"), {"Endurance": 3}).verdict == "reject"
    )


def test_the_sample_plan_keeps_opening_with_its_id():
    path = PRODUCTS / "every_kind_300.json"
    plan = api.load_plan(path)
    assert plan.id == json.loads(path.read_text("utf-8"))["id"] == plan_of("every_kind", 300).id
    assert api.load_plan(io.StringIO(plan_text(plan))) == plan


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d["characteristics"].pop(),
        lambda d: d["characteristics"].reverse(),
        lambda d: d["characteristics"][0]["stages"][0].update(accept=3, reject=4),
        lambda d: d["characteristics"][1].update(specification="10 ±1 mm"),
        lambda d: d["characteristics"][1].pop("name"),
        lambda d: d.update(characteristics=[1]),
        lambda d: d.update(revision="B"),
        lambda d: d.update(producer_risk=0.05),
        lambda d: d.update(labels=3),
    ],
)
def test_a_changed_plan_is_refused(change):
    change(document := json.loads(plan_text(plan_of("bush", 150))))
    with pytest.raises(api.InputError, match=r"changed after|not a whole|damaged"):
        api.load_plan(io.StringIO(json.dumps(document)))


def test_the_inspection_plan_has_the_tables_ranges():
    """MIL-STD-105E, level II, AQL 1.0, normal and tightened inspection."""
    document = as_json("design", PRODUCTS / "bush.toml")
    rows = [
        (each["first"], each["last"], *((plan["n"], plan["c"]) for plan in each["plans"]))
        for each in document["characteristics"][1]["lot_sizes"]
    ]
    assert rows[:4] == [
        (2, 150, (13, 0), (20, 0)),
        (151, 500, (50, 1), (80, 1)),
        (501, 1200, (80, 2), (80, 1)),
        (1201, 3200, (125, 3), (125, 2)),
    ]
    assert rows[-1] == (500_001, None, (1250, 21), (1250, 18))
    risks = {each["last"]: each["producer_risk"] for each in document["lot_sizes"]}
    assert risks[150] == pytest.approx(1 - stats.binom.cdf(1, 20, 0.025) * 0.99**13 * 0.95)
    assert document["lot_sizes"][0]["first"] == 13


OWN_TABLE = b"lot_min,lot_max,n,accept\n10,40,8,0\n41,300,20,1\n"


@pytest.mark.parametrize(
    "inputs",
    [
        {"aql": "4%", "kind": "double"},
        {"aql": "0.65%", "c": 0},
        {"classes": {"critical": 0, "minor": "4%"}, "level": "I"},
        {"aql": "2.5%", "kind": "variables", "lower_limit": 1, "unit": "N", "level": "S-3"},
        {"table": "own.csv"},
    ],
    ids=str,
)
def test_a_lots_sheet_agrees_with_the_signed_plan(inputs):
    product = api.Product("P", "A", "", [api.Characteristic("X", inputs)], {"own.csv": OWN_TABLE})
    (rule,) = api.inspection_plan(product).rules

    def numbers(plan, size):
        return [
            (min(part.n, size), [stage[1:] for stage in part.stages], getattr(part, "k", None))
            for part in parts_of(plan).values()
        ]

    compared = 0
    for size in [*range(2, 30), 40, 41, 50, 51, 150, 151, 300, 301, 1200, 10**7]:
        rows = [each for each in rule.ranges if each.first <= size <= (each.last or math.inf)]
        if not (rows and rows[0].plans):
            with pytest.raises(api.InputError):
                api.plan_for_lot(product, size)
        elif not rows[0].varies or size == rows[0].last:
            (planned,) = api.plan_for_lot(product, size).characteristics
            assert numbers(planned.plan, size) == numbers(rows[0].plan, size), size
            compared += 1
    assert compared > 20
