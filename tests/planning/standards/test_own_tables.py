"""Plans from a user's own table, and from MIL-STD-414. Risks are checked with scipy.stats."""

import json
import math
from itertools import pairwise

import pytest
from scipy import stats

import qcplan as api
from harness import DATA, as_json, qcplan, refusal
from qcplan.planning.standards.built_in import standard_table
from qcplan.storage.plan_file import document_checksum

TABLES = DATA / "tables"
SWITCHING = (
    "lot_min,lot_max,inspection,n,accept,reject\n"
    "2,500,normal,20,1,2\n2,500,tightened,32,1,2\n2,500,reduced,8,0,2\n"
)
WITH_K = "lot_min,lot_max,n,k\n2,9,all,\n10,,6,1.4\n"
M414 = "--kind variables --standard mil-std-414"


def table(text):
    return api.read_table(text.encode())


def passing(n, k, p):
    return stats.nct.sf(k * math.sqrt(n), n - 1, stats.norm.isf(p) * math.sqrt(n))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("own_table.csv", "own_grid.csv"):
        (tmp_path / name).write_bytes((TABLES / name).read_bytes())
    (tmp_path / "switching.csv").write_text(SWITCHING, "utf-8")
    return tmp_path


def test_a_plan_names_its_table_states_its_risks_and_opens_without_it(folder):
    plan = as_json("design --table own_grid.csv --aql 2.5% --lot-size 400 --save plan.json")
    assert plan["standard"]["name"] == "own_grid.csv"
    assert plan["producer"]["risk"] == pytest.approx(1 - 0.975**16)
    assert plan["consumer"]["p"] == pytest.approx(1 - 0.1 ** (1 / 16))
    (folder / "own_grid.csv").unlink()
    text = qcplan("report plan.json").text
    assert "own_grid.csv" in text and "QP-7" in text and "there is no switching" in text
    assert as_json("judge plan.json --failures 1", code=3)["id"] == plan["id"]


def test_the_saved_sample_opens():
    plan = api.load_plan(DATA / "plans" / "format-2-own-table.json")
    assert (plan.n, plan.c, plan.standard.name) == (16, 0, "own_grid.csv")
    assert plan.lot_size_starts == (2, 26, 151, 501, 3201)


def test_a_saved_table_that_makes_no_sense_is_refused(folder):
    document = as_json("design --table own_grid.csv --aql 2.5% --lot-size 400")
    document["requirement"]["table"]["lines"][0]["aql"] = "x"
    document["checksum"] = document_checksum(document)
    (folder / "plan.json").write_text(json.dumps(document), "utf-8")
    assert "is damaged" in refusal("report plan.json")


def test_a_table_with_no_aql_states_a_producers_risk_only_if_given_one(folder):
    assert as_json("design --table own_table.csv --lot-size 200")["producer"] is None
    plan = as_json("design --table own_table.csv --lot-size 200 --aql 0.3%")
    assert plan["producer"]["risk"] == pytest.approx(1 - 0.997**20)


def test_classes_and_limits_take_a_table_too():
    grid = api.read_table(TABLES / "own_grid.csv")
    classes = {"critical": 0, "major": 0.01, "minor": 0.04}
    plan = api.design(api.AQLTest(classes=classes, table=grid), lot_size=400)
    assert [each.n for each in plan.classes] == [30, 30, 11]
    plan = api.design(api.AQLTest(0.04, table=grid, upper_limit=5), lot_size=20)
    assert [api.judge(plan, [4.0, 4, 4, last]).verdict for last in (5, 5.1)] == ["accept", "reject"]


def test_a_double_plan_and_code_letters_of_ones_own():
    own = table(
        "lot_min,lot_max,letter,n,ac,re,n2,ac2\n2,99,A,,,,,\n100,,B,,,,,\n"
        ",,A,5,0,1,,\n,,B,30,1,2,,\n,,B,20,0,2,20,1\n"
    )
    plan = api.design(api.AQLTest(0.01, table=own), lot_size=100, kind=api.Double())
    assert (plan.stages, plan.standard.code_letter) == (((20, 0, 2), (20, 1, 2)), "B")
    none, one = stats.binom.pmf([0, 1], 20, 0.01)
    assert plan.producer.risk == pytest.approx(1 - none - one * none)


def _lot(design, lot, results):
    names = "--product P --supplier S --log lots.db"
    plan = as_json(f"design {design} {names} --save plan.json")
    outcome = qcplan(f"judge plan.json {results} --lot {lot} {names} --json")
    return plan, json.loads(outcome.out)


@pytest.mark.parametrize(
    ("design", "bad", "numbers"),
    [
        ("--table switching.csv --lot-size 400", "--failures 2", {"n": 32, "c": 1}),
        # Tightened inspection at AQL 1.0 takes the normal plan of AQL 0.65.
        (f"{M414} --aql 1% --lot-size 40 --lower-limit 0", "--mean 1 --sd 1", {"n": 5, "k": 1.65}),
    ],
)
def test_two_rejections_bring_the_tables_tightened_plan(design, bad, numbers, folder):
    for lot in (1, 2):
        plan, verdict = _lot(design, lot, bad)
    assert (plan["standard"]["inspection"], verdict["next_inspection"]) == ("normal", "tightened")
    plan, _ = _lot(design, 3, bad)
    assert {name: plan[name] for name in numbers} == numbers


def test_a_table_with_no_tightened_plans_never_switches_or_stops(folder):
    for lot in range(8):
        plan, verdict = _lot("--table own_table.csv --lot-size 200", lot, "--failures 1")
        assert (plan["n"], verdict["verdict"], verdict.get("next_inspection")) == (
            20,
            "reject",
            None,
        )
    assert (plan["warnings"], verdict["warnings"], verdict["switches"]) == ([], [], False)
    assert api.inspections_due(api.read_log("lots.db")) == ()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--table own_grid.csv", "has plans for 0.65%, 1.0%, 2.5% or 4.0%"),
        ("--table own_grid.csv --aql 1.5%", "Use 1.0% or 2.5%"),
        ("--table own_table.csv --level II", "no inspection levels"),
        ("--table own_table.csv --inspection tightened", "no tightened single plan"),
        ("--table own_table.csv --allow-reduced", "no reduced single plan"),
        ("--table own_table.csv --kind double", "no double plan"),
        ("--table own_table.csv --standard iso2859-1", "Give only one"),
        ("--table switching.csv", "no normal single plan for a lot of 600"),
        ("--table missing.csv", "There is no file"),
        ("--aql 1% --sheet 2", "works only with --table"),
        ("--aql 150% --count defects", "write 150, with --count defects"),
        ("--aql 1% --standard mil-std-414", "Give --lower-limit or --upper-limit"),
        (f"{M414} --aql 1% --lower-limit 0 --sigma 1", "unknown standard deviation"),
        (f"{M414} --aql 1% --lower-limit 0 --level S-1", "I, II, III, IV or V"),
        *(
            (
                f"--aql 1% --standard '{name}'",
                "give it as --table, or give one plan's -n with its -k",
            )
            for name in ("ANSI Z1.9", "iso3951-1", "MIL-STD-1916")
        ),
    ],
)
def test_refusals(options, message, folder):
    assert message in refusal(f"design --lot-size 600 {options}")


def test_a_plan_that_could_never_reject_is_refused():
    with pytest.raises(api.InputError, match="would accept any lot"):
        api.design(api.AQLTest(table=table("lot size,n,c\n2 to 90,8,3\n")), lot_size=3)


def test_a_table_of_k_measures_every_unit_of_a_small_lot():
    test = api.AQLTest(table=table(WITH_K), lower_limit=0)
    small, large = (api.design(test, lot_size=size) for size in (9, 10))
    assert (small.n, small.c, large.n, large.k) == (9, 0, 6, 1.4)
    assert passing(6, 1.4, large.consumer.p) == pytest.approx(0.1)
    assert passing(6, 1.4, large.good_p) == pytest.approx(0.95)


def test_mil_std_414_has_true_risks_and_the_standards_m():
    test = api.AQLTest(0.01, standard="MIL STD 414", upper_limit=209)
    plan = api.design(test, lot_size=40)
    assert plan.producer.risk == pytest.approx(1 - passing(5, 1.53, 0.01))
    assert passing(5, 1.53, plan.consumer.p) == pytest.approx(0.1)
    # The standard prints M = 3.32% for this plan, and rounds k to two decimals.
    assert plan.rule.allowed == pytest.approx(0.0332, abs=0.001)


def test_two_limits_take_the_next_plan_if_the_tables_has_three_units():
    options = f"design {M414} --aql 2.5% --lot-size 10 --lower-limit 0"
    one, two = as_json(options), as_json(f"{options} --upper-limit 1")
    assert [(each["n"], each["k"]) for each in (one, two)] == [(3, 1.12), (4, 1.17)]
    assert "too small for two limits" in qcplan(f"{options} --upper-limit 1").text


def test_the_pattern_of_mil_std_414():
    """Tightened is normal moved by one AQL, and k falls as the AQL rises at any one sample."""
    own = standard_table("mil-std-414")
    plans = {line[3:6]: (line.n, line.k) for line in own.lines if line.n}
    assert len(plans) == 16 * (14 + 13 + 13)
    for letter in "BCDEFGHIJKLMNOPQ":
        for lower, higher in pairwise(own.aqls):
            (n, k), (next_n, next_k) = (plans[letter, "normal", aql] for aql in (lower, higher))
            assert plans[letter, "tightened", higher] == (n, k)
            assert next_n < n or (next_n == n and next_k < k)
