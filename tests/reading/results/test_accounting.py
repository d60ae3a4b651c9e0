"""No accepted file stays a silent ACCEPT once a result is in doubt, and layout changes nothing."""

import csv
import io
import random

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill

import qcplan
from harness import qcplan as run
from reading.reading_tools import book, saved
from reading.results.results_tools import CASES, file, outcome, plan

ODD_WORDS = ["zork", "?", "△", "hmm, see Bob", ""]
RESULT_WORDS = {"OK", "PASS", "Pass", "GO", "P", "✓", "○", "合格", "مطابق", "none"}
ACCEPTED = [(name, text) for name, expected, text in CASES if expected.startswith("accept")]
ACCEPTED = [(name, text) for name, text in ACCEPTED if "," in text and not set(text) & set(";\t")]


def as_csv(rows, delimiter=","):
    csv.writer(stream := io.StringIO(), delimiter=delimiter).writerows(rows)
    return stream.getvalue().encode()


def is_silent_accept(name, rows, known_warnings):
    try:
        results = qcplan.read_results(as_csv(rows), plan(name))
    except qcplan.InputError:
        return False
    is_quiet = set(results.warnings) <= set(known_warnings)
    return is_quiet and qcplan.judge(plan(name), results).verdict == "accept"


def cells_of_results(name, text):
    """Return the rows, and the place of each mark or reading among the numbered rows."""
    rows = list(csv.reader(io.StringIO(file(text).decode())))
    places = [
        (at, column)
        for at, row in enumerate(rows)
        for column, cell in enumerate(row)
        if (
            cell in RESULT_WORDS or (name in ("measure", "limits") and cell[:4] in ("10.0", "9.99"))
        )
        and any(char.isdigit() for char in row[0])
        and rows[0][column : column + 1] not in (["Mean"], ["Nominal"])
    ]
    return rows, places


def test_an_odd_word_or_a_blank_in_one_result_is_never_a_silent_accept():
    chance, tried = random.Random(27), 0
    for name, text in ACCEPTED:
        rows, places = cells_of_results(name, text)
        warnings = qcplan.read_results(file(text), plan(name)).warnings
        for (at, column), word in zip(
            chance.sample(places, min(len(places), 3)), chance.sample(ODD_WORDS, 3), strict=False
        ):
            changed = [list(row) for row in rows]
            changed[at][column] = word
            assert not is_silent_accept(name, changed, warnings), changed
            tried += 1
    assert tried > 120


def test_a_new_column_with_one_odd_mark_is_never_a_silent_accept():
    chance, tried = random.Random(28), 0
    for name, text in ACCEPTED:
        rows, places = cells_of_results(name, text)
        warnings = qcplan.read_results(file(text), plan(name)).warnings
        # One mark is odd only among several rows.
        has_rows = len({row for row, _ in places}) > 1
        for heading in chance.sample(["", "Extra", "Code", "Check 9"], 2 * has_rows):
            odd, at = chance.choice(["x", "✗", "NG", "zork", "7"]), chance.choice(places)[0]
            usual, width = chance.choice(["", "-", "Q", "0"]), len(rows[at])
            first = min(row for row, _ in places)
            header = max((n for n in range(first) if rows[n] and rows[n][0]), default=None)
            changed = [list(row) for row in rows]
            for number in {row for row, _ in places}:
                changed[number] += [""] * (width - len(rows[number])) + [
                    odd if number == at else usual
                ]
            if header is not None:
                changed[header] += [""] * (width - len(rows[header])) + [heading]
            assert not is_silent_accept(name, changed, warnings), changed
            tried += 1
    assert tried > 120


def layouts(marks, checks):
    """Yield the same results, by unit and by check, in each layout."""
    units = [[number, *row] for number, row in enumerate(marks, 1)]
    wide = [["Unit", *checks], *units]
    yield wide
    yield [["Report 17"], ["Supplier", "Acme"], [], *wide, [], ["Inspected by:", "K. Lee"]]
    yield [["Characteristic", *range(1, len(marks) + 1)], *list(zip(*wide, strict=True))[1:]]
    pairs = [
        (unit[0], check, mark)
        for unit in units
        for check, mark in zip(checks, unit[1:], strict=True)
    ]
    yield [
        ["Serial", "Test", "Result"],
        *([f"A{unit}", check, mark] for unit, check, mark in pairs),
    ]
    yield [["Test", "Unit", "Result"], *sorted([check, unit, mark] for unit, check, mark in pairs)]
    half = len(units) // 2
    yield [
        [*wide[0], "", *wide[0]],
        *([*a, "", *b] for a, b in zip(units[:half], units[half:], strict=True)),
    ]


@pytest.mark.parametrize("seed", range(8))
def test_the_same_results_in_any_layout_give_the_same_verdict(seed):
    chance = random.Random(seed)
    good, bad = chance.choice(
        [("OK", "NG"), ("✓", "✗"), ("i.O.", "n.i.O."), ("合格", "不合格"), ("P", "F")]
    )
    checks = chance.sample(["Visual", "Thread", "Function", "Knurl", "Label"], chance.randint(2, 3))
    marks = [[bad if chance.random() < 0.012 else good for _ in checks] for _ in range(80)]
    defective = sum(bad in row for row in marks)
    # MIL-STD-105E, code letter J at AQL 1.0: 80 units, accept on 2.
    expected = f"{'accept' if defective <= 2 else 'reject'} {defective}/80"
    for rows in layouts(marks, checks):
        assert outcome("aql", as_csv(rows, chance.choice(",;\t"))) == expected, rows[:3]
    assert outcome("aql", saved(book(Data=rows))) == expected


@pytest.mark.parametrize("text", ["Unit,Visual / 1,x / 2-5:#,✓", "Unit,Visual / 1,zork / 2-5:#,✓"])
def test_no_advice_makes_a_tick_a_failure(text):
    with pytest.raises(qcplan.AmbiguousData) as caught:
        qcplan.read_results(file(text), plan("pass"))
    found = {outcome("pass", text, **each.keywords) for each in caught.value.readings}
    assert found == {"reject 1/5", "accept 0/5"}


def test_every_answer_that_is_offered_leads_to_a_verdict():
    def verdicts(name, text, options):
        try:
            qcplan.read_results(file(text), plan(name), **options)
        except qcplan.AmbiguousData as error:
            assert error.readings or not options, (text, options)
            return sum(verdicts(name, text, options | each.keywords) for each in error.readings)
        return 1

    asked = [(name, text) for name, expected, text in CASES if "--" in expected]
    assert all(verdicts(name, text, {}) for name, text in asked)


SHEET = [["Unit", "Visual"], *([number, "OK"] for number in range(1, 6))]


def test_every_sheet_is_accounted_for():
    cover = [["Customer", "Acme"], ["Order", "PO 17"]]
    assert outcome("pass", saved(book(Cover=cover, Data=SHEET))) == "accept 0/5"
    other = [["Serial", "Hipot"], ["B7", "FAIL"], ["B8", "PASS"]]
    workbook = book(Data=SHEET, More=other, Lists=[["Choices"], ["OK"], ["NG"]])
    for hidden in ("Lists", "More"):
        workbook[hidden].sheet_state = "hidden"
        assert "'Data' and 'More' could each hold results" in outcome("pass", saved(workbook))
    assert outcome("pass", saved(workbook), sheet="Data") == "accept 0/5"
    summary = [["Inspected", 5], ["Rejected", 1]]
    assert "'Rejected'" in outcome("pass", saved(book(Summary=summary, Data=SHEET)))


def test_a_note_on_a_cell_or_its_red_colour_may_tell_of_a_failure():
    workbook = book(Data=SHEET)
    workbook["Data"]["A1"].fill = PatternFill("solid", fgColor="FF0000")
    workbook["Data"]["B2"].fill = PatternFill("solid", fgColor="C6EFCE")
    assert outcome("pass", saved(workbook)) == "accept 0/5"
    workbook["Data"]["B4"].fill = PatternFill("solid", fgColor="FFC7CE")
    assert "row 4, but column 'Cell notes' has 'a cell coloured red'" in outcome(
        "pass", saved(workbook)
    )
    workbook["Data"]["B4"].fill = openpyxl.styles.PatternFill()
    workbook["Data"]["B3"].comment = Comment("Leaks at 4 bar", "KL")
    assert "'Leaks at 4 bar'" in outcome("pass", saved(workbook))


@pytest.mark.parametrize(("page", "text"), [("cp932", "番号,外観,動作"), ("gbk", "序号,外观,功能")])
def test_known_headings_show_the_encoding(page, text):
    data = file(f"{text} / 1,○,\u00d7 / 2-5:#,○,○").decode().encode(page)
    assert outcome("pass", data) == "reject 1/5"


def test_a_measurement_under_a_plan_with_no_unit_draws_a_warning():
    unitless = qcplan.design(qcplan.VariablesTest(0.5, 0.01, lower_limit=9.9, upper_limit=10.1))
    results = qcplan.read_results(file("Part,Bore (in) / 1-4:#,10.0#"), unitless)
    assert "The plan names no unit" in qcplan.judge(unitless, results).warnings[0]


QDAS = "K0100 1 / K2002/1 Bore / K2110/1 9.9 / K2111/1 10.1 / K2142/1 mm / "


@pytest.mark.parametrize(
    "values", ["1-4:K0001/1 10.0#", "1-4:1.00#0E+0001\x140\x1417.05.2026/15:38:08\x14\x14#L7"]
)
def test_a_q_das_file(values):
    read = qcplan.read_results(file(QDAS + values.replace("#L7", "")), plan("measure"))
    assert (read.values.tolist(), read.unit) == ([10.01, 10.02, 10.03, 10.04], "mm")


def test_a_q_das_value_that_is_missing_or_flagged_is_no_pass():
    whole = QDAS + "1-4:K0001/1 10.0# / K0001/1 10.0 / K0002/1 "
    assert "is empty" in outcome("measure", whole + "255")
    assert "flagged" in outcome("measure", whole + "290")
    assert "upper limit of 10.2" in outcome("measure", whole.replace("/1 10.1", "/1 10.2") + "0")


def test_the_columns_beside_a_grid_keep_their_numbers():
    text = "Subgroup,X1,X2,X3,Spots / 1,10.01,10.02,9.99,0 / 2,10.0,10.01,9.98,4"
    assert outcome("measure", text).startswith("stopped")
    assert outcome("measure", text, ignore_column=5) == "accept 0/6"
    assert outcome("measure", text, ignore_column=5, value_column="X2") == "continue 0/2"


def test_the_commands_take_several_columns_to_ignore(tmp_path):
    saved_plan, data = tmp_path / "plan.json", tmp_path / "results.csv"
    qcplan.save_plan(plan("pass"), saved_plan)
    data.write_bytes(file("Unit,Result,Bin,Grade / 1,OK,7,B / 2-5:#,OK,1,A"))
    ignoring = ("--ignore-column", "Bin", "--ignore-column", "4")
    assert "--ignore-column" in run("judge", saved_plan, "--data", data).err
    assert "ACCEPT" in run("judge", saved_plan, "--data", data, *ignoring).out
    assert "0 failures and 5 survivors" in run("read", data, *ignoring).out
