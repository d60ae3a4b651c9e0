"""The AQL tables against their own pattern, and the plans that are looked up in them."""

import math

import pytest
from matplotlib.figure import Figure
from scipy import optimize, stats

import qcplan as api
from harness import as_json, qcplan, refusal
from qcplan.planning.standards.built_in import standard_table
from qcplan.reporting.plots import drawing_of

Z14 = standard_table("z1.4")
AQLS = Z14.aqls
PLANS = {(bool(x.n2), x.inspection, x.code_letter, x.aql): x.stages(0) for x in Z14.lines if x.n}
LETTERS = "ABCDEFGHJKLMNPQR"
SAMPLES = [2, 3, 5, 8, 13, 20, 32, 50, 80, 125, 200, 315, 500, 800, 1250, 2000, 3150]
# The pattern of MIL-STD-105E, written apart from the data files: the plans along one row.
# None is an arrow. The last two plans stand only in the rows of letters A to E.
ROWS = {
    "normal": [0, None, None, 1, 2, 3, 5, 7, 10, 14, 21, 30, 44],
    "tightened": [0, None, None, 1, 2, 3, 5, 8, 12, 18, 27, 41],
    "reduced": [
        *((0, 1), None, None, (0, 2), (1, 3), (1, 4), (2, 5)),
        *((3, 6), (5, 8), (7, 10), (10, 13), (14, 17), (21, 24)),
    ],
}
# Reduced inspection cannot take fewer than 2 units, so its first two rows have their own plans.
LAST_NORMAL = [(accept, accept + 1) for accept in (5, 7, 10, 14, 21, 30)]
REDUCED_FROM_AQL_25 = [
    [(1, 2), (2, 3), (3, 4), *LAST_NORMAL],
    [(1, 3), (2, 4), (3, 5), *LAST_NORMAL],
]
# The double plan that matches each single plan's acceptance number.
DOUBLES = {
    1: (0, 2, 1), 2: (0, 3, 3), 3: (1, 4, 4), 5: (2, 5, 6), 7: (3, 7, 8), 8: (3, 7, 11),
    10: (5, 9, 12), 12: (6, 10, 15), 14: (7, 11, 18), 18: (9, 14, 23), 21: (11, 16, 26),
    27: (15, 20, 34), 30: (17, 22, 37), 41: (23, 29, 52), 44: (25, 31, 56),
}  # fmt: skip
# Under reduced inspection, by the single plan's two numbers.
REDUCED_DOUBLES = {
    (0, 2): (0, 2, 0, 2), (1, 3): (0, 3, 0, 4), (1, 4): (0, 4, 1, 5), (2, 5): (0, 4, 3, 6),
    (3, 6): (1, 5, 4, 7), (5, 8): (2, 7, 6, 9), (7, 10): (3, 8, 8, 12), (10, 13): (5, 10, 12, 16),
    (14, 17): (7, 12, 18, 22), (21, 24): (11, 17, 26, 30),
}  # fmt: skip
CELLS = [(i, letter, aql) for i in ROWS for letter in LETTERS for aql in AQLS]


def stages_in(sampling, *cell):
    return PLANS.get((sampling == "double", *cell), ())


def code_letter(lot_size, level):
    return next(line.code_letter for line in Z14.plans(level, "1.0") if line.covers(lot_size))


def by_pattern(inspection, letter, aql):
    """Follow the arrows up or down the column, to the first plan."""
    row, column, plans = LETTERS.index(letter), AQLS.index(aql), ROWS[inspection]
    first = 15 if inspection == "tightened" else 14

    def plan_at(at):
        if inspection == "reduced" and at < 2 and column >= AQLS.index("25"):
            return REDUCED_FROM_AQL_25[at][column - AQLS.index("25")]
        if (inspection, at, aql) == ("tightened", 0, "10"):
            return None
        step, width = at + column - first, len(plans) - (2 if at > 4 else 0)
        return plans[step] if 0 <= step < width else None

    step = row + column - first
    is_down = step <= 0 or step == 2 or (step == 1 and (inspection == "tightened" or row == 0))
    is_down &= row < 15 or inspection == "tightened"
    if inspection == "tightened" and (letter, aql) == ("R", "0.015"):
        is_down = False
    while plan_at(row) is None or (row == 16 and aql != "0.025"):
        is_down &= row < 16
        row += 1 if is_down else -1
    plan = plan_at(row)
    if inspection == "reduced":
        return SAMPLES[max(row - 2, 0)], *plan
    return SAMPLES[row], plan, plan + 1


def test_every_single_plan_lies_on_the_diagonal_pattern():
    found = {cell: tuple(stages_in("single", *cell)[0]) for cell in CELLS}
    odd = {cell: plan for cell, plan in found.items() if plan != by_pattern(*cell)}
    assert odd == {}


def test_a_letters_usual_sample_is_the_one_printed_beside_it():
    assert len(AQLS) == 26
    for at, letter in enumerate(LETTERS):
        found = [Z14.usual_sample(letter, inspection) for inspection in ROWS]
        assert found == [SAMPLES[at], SAMPLES[at], SAMPLES[max(at - 2, 0)]], letter


def test_the_iso_file_holds_only_lines_of_z14():
    lacking = set(Z14.lines) - set(iso := standard_table("iso2859-1").lines)
    singles = [x[3:6] for x in lacking if x.inspection != "reduced" and not x.n2]
    assert set(iso) < set(Z14.lines) and singles == [("A", "tightened", "10")]


def test_every_double_plan_matches_its_single_plan():
    count = 0
    for cell in CELLS:
        ((n, accept, reject),) = stages_in("single", *cell)
        if not (double := stages_in("double", *cell)):
            assert reject == 1 or n == 2, cell
            continue
        count += 1
        size = SAMPLES[max(SAMPLES.index(n) - 1, 0)]
        if cell[0] == "reduced":
            numbers = REDUCED_DOUBLES[accept, reject]
        else:
            numbers = (*DOUBLES[accept], DOUBLES[accept][-1] + 1)
        assert double == ((size, *numbers[:2]), (size, *numbers[2:])), cell
    assert count == 764


@pytest.mark.parametrize(
    ("level", "letters"),
    # MIL-STD-105E, table I, from the smallest lots down.
    {
        "S-1": "AAAABBBBCCCCDDD", "S-2": "AAABBBCCCDDDEEE", "S-3": "AABBCCDDEEFFGGH",
        "S-4": "AABCCDEEFGGHJJK", "I": "AABCCDEFGHJKLMN", "II": "ABCDEFGHJKLMNPQ",
        "III": "BCDEFGHJKLMNPQR",
    }.items(),
)  # fmt: skip
def test_code_letters_change_at_the_ends_of_each_range(level, letters):
    ends = [1, 8, 15, 25, 50, 90, 150, 280, 500, 1200, 3200, 10000, 35000, 150000, 500000, 10**12]
    for letter, before, last in zip(letters, ends, ends[1:], strict=False):
        assert code_letter(before + 1, level) == code_letter(last, level) == letter


def test_the_screen_says_what_the_table_does_not():
    text = qcplan("design --aql 1% --lot-size 1200").text
    worst = optimize.minimize_scalar(lambda p: -p * stats.binom.cdf(2, 80, p), (0.01, 0.03))
    assert "code letter J" in text and "points to" not in text
    assert "6.5% defective units still passes 10% of the time" in text
    assert f"at most {-100 * worst.fun * 1120 / 1200:.3g}% defective units (AOQL)" in text
    arrow = qcplan("design --aql 1% --lot-size 100").text
    assert "no plan for 20 units, and points to its plan for 13" in arrow


@pytest.mark.parametrize("options", ["0.10% --lot-size 125", "0.10% --lot-size 30 --kind double"])
def test_a_sample_that_reaches_the_lot_takes_every_unit(options):
    plan = as_json(f"design --aql {options}")
    assert plan["n"] == plan["requirement"]["lot_size"] and plan["aoql"] == 0
    assert "Inspect every unit" in qcplan(f"design --aql {options}").text


def test_no_cell_gives_a_small_lot_a_plan_that_cannot_be_run():
    for lot_size in (2, 9):
        for aql in AQLS[10:16]:
            for inspection in ROWS:
                test = api.AQLTest(float(aql) / 100, level="III", inspection=inspection)
                plan = api.design(test, lot_size=lot_size, kind=api.Double())
                assert sum(stage.n for stage in plan.stages) <= lot_size
                assert plan.oc(p=[plan.consumer.p]).points[0].pa == pytest.approx(0.1)


@pytest.mark.parametrize(("aql", "lot_size"), [(0.01, 1200), (0.01, 100), (0.065, 40_000)])
def test_zero_acceptance_is_the_least_sample_that_protects_as_well(aql, lot_size):
    table = api.design(api.AQLTest(aql), lot_size=lot_size)
    plan = api.design(api.AQLTest(aql), lot_size=lot_size, c=0)
    limit = stats.beta.ppf(0.9, table.c + 1, table.n - table.c)
    assert plan.c == 0 and (1 - limit) ** plan.n <= 0.1 + 1e-9 < (1 - limit) ** (plan.n - 1)
    assert plan.producer.risk == pytest.approx(1 - (1 - aql) ** plan.n)


def test_zero_acceptance_shows_its_cost_to_the_producer():
    text = qcplan("design --aql 1% --lot-size 1200 -c 0").text
    assert f"rejected {1 - 0.99**35:.1%} of the time. The table's plan would reject 4.66%" in text


def test_defects_are_poisson_and_may_outnumber_the_units(tmp_path):
    plan = as_json("design --aql 400 --count defects --lot-size 20 --save", path := tmp_path / "p")
    assert (plan["n"], plan["c"]) == (5, 30) and "--aql 400 " in plan["command"]
    assert plan["producer"]["risk"] == pytest.approx(stats.poisson.sf(30, 20))
    assert plan["consumer"]["p"] == pytest.approx(stats.chi2.ppf(0.9, 62) / 2 / 5)
    worst = optimize.minimize_scalar(lambda p: -p * stats.poisson.cdf(30, 5 * p), (4, 5))
    assert plan["aoql"] == pytest.approx(-worst.fun * 15 / 20)
    assert as_json("oc --p 600%", path)["points"][0]["pa"] == pytest.approx(
        stats.poisson.cdf(30, 30)
    )


def test_a_double_plan_whose_counts_exceed_its_units_opens_and_judges(tmp_path):
    # 2 units twice: 25/31, then 56/57.
    as_json(
        "design --aql 1000 --count defects --lot-size 99 --kind double --save",
        path := tmp_path / "p",
    )
    assert as_json("judge --failures 28 --failures 28", path)["verdict"] == "accept"
    assert as_json("judge --failures 28 --failures 29", path, code=3)["verdict"] == "reject"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--aql 1.2%", "Use 1.0% or 1.5%"),
        ("--aql 15%", "Use 10%, or --count defects"),
        ("--aql 1", "could mean 1% or 100%"),
        ("--class major=1", "--class: 1 could mean"),
        ("--class a=1% --class A=4%", "a name of its own"),
        ("--class a=1% --aql 1%", "not both"),
        ("--aql 1% --level IV", "Choose from S-1"),
        ("--aql 1% -c 1", "can only be 0"),
        ("--aql 1% --kind sequential", "single or double"),
        ("--aql 1% --consumer-risk 5%", "--consumer-risk has no place"),
        ("--aql 1% --rql 5% --level I", "--rql has no place"),
        ("--aql 1% --standard iso2859-1 --inspection reduced", "your copy of ISO"),
        ("--aql 1% --standard iso2859-1 --kind double", "your copy of ISO"),
        ("--aql 10% --standard iso2859-1 --inspection tightened --level S-1", "your copy of ISO"),
    ],
)
def test_refusals(options, message):
    assert message in refusal(f"design --lot-size 50 {options}")


def test_iso_has_the_normal_and_tightened_single_plans():
    plan = as_json("design --aql 1.5% --lot-size 5000 --standard iso2859-1 --inspection tightened")
    assert (plan["n"], plan["c"], plan["standard"]["name"]) == (200, 5, "iso2859-1")


def test_classes_give_one_verdict_and_a_missing_count_never_accepts():
    test = api.AQLTest(classes={"Major": 0.025, "minor": 0.04})
    plan = api.design(test, lot_size=1200, kind=api.Double())
    # Letter J, double: 2/5 then 6/7 at AQL 2.5, and 3/7 then 8/9 at AQL 4.0.
    verdicts = {
        "accept": [{"major": 2, "minor": 3}, {"major": [3, 3], "minor": 0}],
        "continue": [{"major": 0}, {"major": 3, "minor": 0}],
        "reject": [{"minor": 7}, {"major": [3, 4], "minor": 0}],
    }
    for verdict, cases in verdicts.items():
        assert [api.judge(plan, counts).verdict for counts in cases] == [verdict] * 2
    for counts in ({"majr": 0}, {"major": 51}, {"major": [0, 0, 0]}, 0):
        with pytest.raises(api.InputError):
            api.judge(plan, counts)


def test_each_class_has_its_curve_in_the_table_and_the_chart():
    plan = api.design(api.AQLTest(classes={"critical": 0.001, "major": 0.025}), lot_size=1200)
    expected = {"critical": (0, 125), "major": (5, 80)}
    assert {point.defect_class: point.pa for point in plan.oc(p=[0.02]).points} == pytest.approx(
        {name: stats.binom.cdf(*numbers, 0.02) for name, numbers in expected.items()}
    )
    drawing_of(plan)(figure := Figure())
    for line, numbers in zip(figure.axes[0].lines, expected.values(), strict=True):
        p, pa = line.get_xydata().T
        assert pa == pytest.approx(stats.binom.cdf(*numbers, p))


def curtailed_by_units(stages, chances):
    """Unit by unit. `chances` are those of 0, 1, 2... defects in one unit."""
    alive, total = {0: 1.0}, 0.0
    for n, accept, reject in stages:
        for _ in range(n):
            total += sum(alive.values())
            alive = {
                k: sum(p * chances[k - j] for j, p in alive.items() if 0 <= k - j < len(chances))
                for k in range(reject)
            }
        alive = {k: p for k, p in alive.items() if k > accept}
    return total


@pytest.mark.parametrize("stages", [[(20, 1, 2)], [(60, 1, 4), (90, 4, 5)]])
@pytest.mark.parametrize("p", [0, 0.04, 0.3])
def test_the_curtailed_sample_is_that_of_a_walk_unit_by_unit(stages, p):
    poisson = [math.exp(-p) * p**k / math.factorial(k) for k in range(6)]
    for model, chances in (("binomial", [1 - p, p]), ("poisson", poisson)):
        (point,) = api.oc(stages, p=[p], model=model).points
        assert point.asn_curtailed == pytest.approx(curtailed_by_units(stages, chances), abs=1e-3)
