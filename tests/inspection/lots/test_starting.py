import hashlib
from collections import Counter

import pytest

import qcplan as api
from harness import BEARINGS, as_json, qcplan, refusal
from inspection.lots.lot_tools import fail_threads, levels, record, start, start_line
from qcplan.inspection.lots.random_order import carton_and_position, random_order
from qcplan.tasks.lots.starting import StartRequest, commit_start, prepare_start


def test_each_characteristic_switches_alone_and_no_spelling_escapes(store):
    store("Bush")
    fail_threads("Bush", 1, 2)
    assert levels(start("Bush", 3, supplier="Acme.")) == ["tightened", "normal"]
    assert "it has 'Acme'" in refusal(start_line("Bush", 4, supplier="Acne"))
    assert levels(start("Bush", 4, "--new-supplier", supplier="Acne")) == ["normal", "normal"]
    assert "Did you mean 'Bush'" in refusal(start_line("Bosh"))
    design = "design --aql 2.5% --lot-size 1200 --log lots.db --product Bush --supplier"
    assert as_json(design, "Acme.")["c"] == 3
    assert "Bush from Acme is tightened" in as_json(design, "Acme Ltd")["warnings"][0]


def test_a_discontinued_series_gets_no_plan_until_it_is_resumed(store):
    store("Nut")
    fail_threads("Nut", *range(1, 8))
    assert "discontinued" in refusal(start_line("Nut", 8))
    (restart,) = as_json("lots --product Nut --supplier Acme --resume --by Eve --why x")[
        "resumptions"
    ]
    assert (restart["by"], restart["why"]) == ("Eve", "x")
    assert levels(start("Nut", 8)) == ["tightened"]


def test_a_stored_revision_never_changes_and_old_lots_keep_their_plan(store):
    store("Nut")
    start("Nut")
    assert "nothing has changed" in store("Nut").err
    changed = store("Nut", "A", ("2.5%", "1%"))
    assert (changed.code, "new revision" in changed.err) == (2, True)
    assert "aql 2.5% 1%" in store("Nut", "B", ("2.5%", "1%")).text
    assert record(1, "--failures 5 --tested 80")["verdict"] == "accept"
    assert start("Nut", 2)["characteristics"][0]["c"] == 2
    earlier = start("Nut", 3, "--revision a")
    assert (earlier["characteristics"][0]["c"], len(earlier["warnings"])) == (5, 1)
    assert [each["revision"] for each in as_json("products show nut")["revisions"]] == ["A", "B"]


@pytest.mark.parametrize(
    ("change", "due", "remark"),
    [
        (('name = "Thread"', 'name = "Thread"\nmethod = "Gauge"'), "tightened", None),
        (("2.5%", "2.50 %"), "tightened", None),
        (("2.5%", "6.5%"), "tightened", "changes its AQL"),
        (("Thread", "Screw thread"), "tightened", "changes its AQL"),
        (('aql = "2.5%"', 'class = { major = "2.5%" }'), "normal", "no longer checks it"),
    ],
)
def test_a_revision_never_ends_tightened_inspection_unremarked(store, change, due, remark):
    store("Nut")
    fail_threads("Nut", 1, 2)
    issued, started = store("Nut", "B", change), start("Nut", 3)
    assert levels(started) == [due]
    for said in (issued.text, " ".join(started["warnings"])):
        assert remark in said if remark else "is on tightened" not in said


def test_a_changed_requirement_loses_the_credit_for_reduced_inspection(store):
    approved = ('aql = "2.5%"', 'aql = "2.5%"\nallow-reduced = true')
    store("Nut", "A", approved)
    for lot in range(1, 11):
        api.start_inspection("lots.db", product="Nut", supplier="Acme", lot=str(lot), lot_size=1200)
        api.record_results("lots.db", lot, failures=0, tested=80)
    assert levels(start("Nut", 11)) == ["reduced"]
    store("Nut", "B", (approved[0], approved[1].replace("2.5", "1")))
    assert levels(start("Nut", 12)) == ["normal"]


def test_passes_under_a_stricter_aql_do_not_help_a_laxer_one_end_tightened_inspection(store):
    store("Nut")
    fail_threads("Nut", 1, 2)
    for lot in range(3, 8):
        if lot == 7:
            store("Nut", "B", ("2.5%", "6.5%"))
        api.start_inspection("lots.db", product="Nut", supplier="Acme", lot=str(lot), lot_size=1200)
        api.record_results("lots.db", lot, failures=0, tested=80)
    assert levels(start("Nut", 8)) == ["tightened"]


def test_a_product_is_stored_with_its_files(store, tmp_path):
    (lives := tmp_path / "lives.csv").write_bytes(BEARINGS.read_bytes())
    life = 'data = "lives.csv"\ndist = "weibull"\nlife = 35\ntest-time = 35'
    store("Nut", "A", ('aql = "2.5%"', life))
    expected = as_json("design product.toml --lot-size 1200")["id"]
    lives.write_bytes(BEARINGS.read_bytes().replace(b"17.88", b"27.88"))
    assert "differs from it in: Thread" in qcplan("products add product.toml").text
    assert "other content" in qcplan("products show Nut --save copy.toml").text
    lives.unlink()
    assert start("Nut")["plan_id"] == expected
    as_json("products show Nut --save copy.toml")
    assert lives.read_bytes() == BEARINGS.read_bytes()
    assert as_json("design copy.toml --lot-size 1200")["id"] == expected


def test_an_open_lot_is_pointed_to_and_a_closed_one_is_a_resubmission(store, tmp_path):
    store("Nut")
    start("Nut", "0041")
    assert "already open, as inspection 1" in refusal(start_line("Nut", 41))
    record(1, "--failures 6 --tested 80")
    as_json("inspect close 1 --disposition sort --accepted 1100")
    again = start("Nut", 41, "--html sheet.html")
    # Two tries at 10% each: 1 - 0.9 ** 2.
    assert (again["submission"], again["risk_of_any_try"]) == (2, pytest.approx(0.19))
    assert "2 tries is up to 19%" in (tmp_path / "sheet.html").read_text("utf-8")
    record(2, "--failures 6 --tested 80")
    assert levels(start("Nut", 42)) == ["normal"]
    assert "nearly the same name" in start("Nut", "4-2")["warnings"][0]


def test_a_wrong_start_is_taken_back_in_plain_sight_and_only_without_results(store):
    store("Nut")
    first = start("Nut")
    record(1, "--failures 1 --tested 5")
    assert "has results" in refusal("inspect void 1 --start --why x")
    as_json("inspect void 1 --entry 1 --why x")
    assert as_json("inspect void 1 --start --why 'Wrong size'")["void"]
    again = start("Nut")
    assert (again["submission"], "made void" in again["warnings"][0]) == (1, True)
    assert again["units"] != first["units"]
    assert as_json("lots")["summary"]["lots"] == 1


def test_a_plan_that_another_bench_has_outdated_is_made_again(store):
    store("Nut")
    request = StartRequest(product="Nut", supplier="Acme", lot="9", lot_size=1200)
    draft = prepare_start("lots.db", request)
    fail_threads("Nut", 1, 2)
    twice = [commit_start("lots.db", draft, key="click") for _ in range(2)]
    assert [(each.number, each.strictness[0].inspection) for each in twice] == [
        (3, "tightened")
    ] * 2


def test_the_units_follow_from_the_recorded_seed_which_nobody_chooses(store):
    store("Nut")
    assert "--seed" in refusal(start_line("Nut", 1, "--seed 1"))
    started = start("Nut", 1, "--cartons 12")
    # The shuffle that the manual describes, on a whole list.
    lot = list(range(1, 1201))
    for k in range(80):
        digest = hashlib.sha256(f"{started['seed']}:{k + 1}".encode()).hexdigest()
        other = k + int(digest, 16) % (1200 - k)
        lot[k], lot[other] = lot[other], lot[k]
    assert started["units"] == lot[:80] == [*api.read_inspection("lots.db", 1).units]
    assert [100 * (p["carton"] - 1) + p["position"] for p in started["positions"]] == lot[:80]


def test_every_order_of_the_units_is_as_likely():
    counts = Counter(random_order(str(seed), 4, 3) for seed in range(4800))
    # Chi-squared with 23 degrees of freedom exceeds 49.7 one time in a thousand.
    assert len(counts) == 24
    assert sum((count - 200) ** 2 / 200 for count in counts.values()) < 49.7


def test_uneven_cartons_are_spoken_of_only_where_units_are_pulled(store):
    store("Nut")
    assert "do not fill 7 cartons evenly" in qcplan(start_line("Nut", 1, "--cartons 7")).text
    assert record(1, "--failures 0 --tested 80")["warnings"] == []


def test_uneven_cartons_hold_each_unit_once():
    sizes = [3, 3, 2, 2]
    places = [(carton, at + 1) for carton, size in enumerate(sizes, 1) for at in range(size)]
    assert [carton_and_position(unit, 10, 4) for unit in range(1, 11)] == places


@pytest.mark.parametrize(
    ("results", "is_warned"), [("0 --tested 40", True), ("6 --tested 80", False)]
)
def test_sorting_names_a_characteristic_that_was_not_decided(store, results, is_warned):
    store("Nut")
    start("Nut")
    record(1, f"--failures {results}")
    told = qcplan("inspect close 1 --disposition sort --accepted 1100 --why NCR-12").text
    assert ("Thread was not decided" in told) == is_warned
    assert told.index("1100 units were kept.") < told.index("The reason: NCR-12")


def test_a_lots_name_is_not_taken_for_the_inspections_number(store):
    store("Nut")
    start("Nut", "L101")
    assert "not the lot's name" in refusal("inspect record L101 --failures 0")


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (None, 9, ["lots 1 and 2 were rejected"]),
        (1, 9, ["lots 1 and 2 were rejected"]),
        (0, 0, ["the last 2 lots passed"]),
        (1, 0, []),
    ],
)
def test_a_lot_that_was_closed_undecided_counts_when_it_is_decided(store, first, second, expected):
    store("Nut")
    for lot in (1, 2):
        for results in (f"{first} --tested 20", f"{second} --tested 80", "0 --tested 80"):
            number = start("Nut", lot)["number"]
            if not results.startswith("None"):
                record(number, f"--failures {results}")
            as_json(f"inspect close {number} --disposition return")
    assert [each["reason"].split(",")[0] for each in as_json("lots")["inspections_due"]] == expected
    assert as_json("lots --verify")["intact"]


def test_backticks_in_a_users_names_stay_text(store, tmp_path):
    name = "x `lot` y"
    store("Nut", name, ("Thread", name))
    product = (tmp_path / "product.toml").read_text("utf-8").replace("Nut", name)
    (tmp_path / "product.toml").write_text(product, "utf-8")
    names = f"--product '{name}' --supplier '{name}' --lot '{name}'"
    lines = ["products add product.toml", *[f"inspect start {names} --lot-size 1200"] * 2]
    lines += ["inspect record 1 --failures 9", "inspect record 1 --failures 9 --tested 80"]
    lines += [f"inspect void 1 --entry 1 --why '{name}' --by '{name}'"]
    lines += ["inspect record 1 --failures 0 --tested 80"]
    lines += [f"inspect close 1 --disposition scrap --why '{name}'", "inspect show 1 --json"]
    lines += [f"inspect start {names} --lot-size 1200", "lots", f"products show '{name}'"]
    lines += ["design product.toml", "design product.toml --lot-size 1200 --save plan.json"]
    lines += [f"judge plan.json --characteristic '{name}' --failures 9 --lot '{name}'"]
    shown = {line: qcplan(line).text for line in lines}
    assert [text for text in shown.values() if name not in text or "x --lot" in text] == []
    assert f"{name}: Say how many units were tested, with --tested." in shown[lines[3]]


def test_an_undecided_lot_is_not_said_to_have_passed(store):
    store("Bush")
    start("Bush", 41)
    record(1, "--characteristic Thread --failures 0 --tested 80")
    assert "the last lot passed; lot 41 as a whole is not decided" in qcplan("lots").text
