"""The questions for a plan and for a lot's results, answered from a script."""

import random
from collections import Counter
from itertools import product

import pytest
from scipy import stats

from harness import BEARINGS, as_json
from qcplan import InputError
from qcplan.tasks.asking import answers
from qcplan.tasks.asking.design import design_interview
from qcplan.tasks.asking.results import ask_results, typed_questions
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.judge import JudgeRequest
from reporting.documents.printed import designed


class Script:
    """Answers by each question's key, or as Enter would. Every answer must be asked for."""

    def __init__(self, **script):
        self.script, self.asked = script, {}

    def ask(self, question):
        assert question.key not in self.asked
        assert question.help
        assert "distribution" not in question.text
        self.asked[question.key] = question
        return question.parse(self.script.pop(question.key, question.default or question.example))

    def tell(self, text):
        pass


def talked(typed=None, **script):
    interview = design_interview(DesignRequest(**typed or {}), asker := Script(**script))
    assert not asker.script
    return interview


@pytest.mark.parametrize(
    ("script", "options"),
    [
        (
            {"start": "1", "aql": "1,5 %", "lot_size": "1.200", "level": "s3"},
            "--aql 1.5% --lot-size 1200 --level S-3",
        ),
        (
            {"start": "aql", "aql": "major 2.5, minor=4", "inspection": "2"},
            "--class major=2.5% --class minor=4% --lot-size 1200 --inspection tightened",
        ),
        ({"life": "95% last 1000 h"}, "--life 1000 --reliability 95% --test-time 1000"),
        (
            {"life": "10k", "basis": "L10", "test_time": "3 weeks", "failing": "wear"},
            "--life 10000 --basis B10 --test-time 504 --dist weibull --shape-range 1.5 4",
        ),
        (
            {"life": "50 million revolutions", "test_time": "25M", "data": str(BEARINGS)},
            f"--life 5e7 --test-time 2.5e7 --unit revolutions --data {BEARINGS}",
        ),
        (
            {
                "life": "mean 5 years",
                "stress": "hotter",
                "use_stress": "55 °C",
                "test_stress": "125",
            }
            | {"activation_energy": "0,7 eV", "test_time": "1 month", "failing": "1"},
            "--life 5 --unit years --basis mean --activation-energy 0.7 --use-stress 55 "
            "--test-stress 125 --test-time 0.0833333333333 --dist weibull --shape 1",
        ),
        (
            {"life": "B10 1000 h", "stress": "3", "acceleration": "5-20", "test_time": "100"},
            "--life 1000 --basis B10 --acceleration-range 5 20 --test-time 100 --dist weibull "
            "--shape-range 0.5 4",
        ),
        ({"start": "3", "mtbf": "2,000 h", "confidence": "95"}, "--mtbf 2000 --confidence 95%"),
        (
            {"start": "4", "upper_limit": "-0,5", "aql": "1 percent"},
            "--upper-limit -0.5 --aql 1% --rql 5%",
        ),
        (
            {"start": "4", "lower_limit": "9,9", "rql": "none", "unit": "mm"},
            "--lower-limit 9.9 --unit mm --aql 1% --lot-size 1200",
        ),
        (
            {"start": "4", "upper_limit": "3", "rql": "none", "kind": "2", "inspection": "2"},
            "--upper-limit 3 --kind variables --aql 1% --lot-size 1200 --inspection tightened",
        ),
        (
            {"start": "aql", "aql": "critical 0, major 2.5"},
            "--class critical=0 --class major=2.5% --lot-size 1200",
        ),
        ({"start": "5", "rql": "200 ppm"}, "--rql 200ppm"),
        ({"start": "6", "n": "80", "c": "2"}, "-n 80 -c 2"),
        (
            {
                "start": "6",
                "test_time": "504 hours",
                "c": "none",
                "life": "6 weeks",
                "failing": "1",
            },
            "-n 12 -c 0 --test-time 504 --life 1008 --dist weibull --shape 1",
        ),
    ],
)
def test_each_specification_gives_the_plan_of_its_options(script, options):
    plan = talked(**script).request.plan()
    assert plan.id == as_json(f"design {options}")["id"]
    assert plan.id == as_json(plan.command.removeprefix("qcplan"))["id"]


def test_what_was_assumed_is_said(tmp_path):
    (data := tmp_path / "lives.csv").write_text("life\n300\n500\n600\n900\n1400\n")
    assert "names no unit" in talked(test_time="500", data=str(data)).assumed[0]
    assert talked().assumed == []


def offers(interview):
    question = interview.asker.asked["offer"]
    return question.text, [choice.text for choice in question.choices]


def test_the_plans_that_fit_on_the_rig_are_offered():
    interview = talked(
        life="mean 1000 h", positions="10", test_time="500", failing="random", offer="3"
    )
    # Exponential lives: n units need 1000 ln(10) / n hours; with 1 of 9 failing, Pa is 7.6%.
    assert (
        stats.binom.cdf(1, 9, stats.expon.cdf(0.5))
        < 0.1
        < stats.binom.cdf(1, 8, stats.expon.cdf(0.5))
    )
    assert offers(interview)[1] == [
        "5 units for 500 hours, in one run; no failure allowed.",
        "10 units for 230.3 hours, in one run; no failure allowed.",
        "9 units for 500 hours, in one run; 1 failure allowed.",
    ]
    assert (interview.request.plan().n, interview.request.c) == (9, 1)


def test_several_runs_are_offered_where_one_does_not_fit():
    typed = {"distribution": "weibull", "shape": 0.5, "life": 1000, "basis": "B10"}
    interview = talked(typed, positions="16", test_time="1000")
    # ln(0.1) / (ln(0.9) * sqrt(0.5)) is 30.9.
    assert offers(interview)[1] == [
        "31 units for 500 hours, in 2 runs (1000 hours in all); no failure allowed."
    ]
    assert "2 runs of at most 16 units" in interview.plan().warnings[-1]
    assert "--positions 16" in interview.plan().command
    text, longer = offers(talked(typed | {"shape": 2}, positions="16", test_time="1000"))
    assert text.startswith("No plan fits")
    assert longer[1].startswith("22 units for 1000 hours, in 2 runs")


def test_mtbf_plans_that_fit_on_the_rig():
    interview = talked(start="mtbf", positions="10", test_time="800", offer="2")
    assert len(offers(interview)[1]) == 2
    assert interview.request.plan().test_time == pytest.approx(
        100 * stats.chi2.ppf(0.9, 4), rel=1e-3
    )


@pytest.mark.parametrize(
    ("answer", "unit", "value"),
    [
        ("1,500", "hours", 1500), ("1,5", "hours", 1.5), ("0,125", "days", 0.125),
        ("1 000 000", "cycles", 1e6), ("1.234,5", "km", 1234.5), ("1,234.5", "km", 1234.5),
        ("1,5k", "cycles", 1500), ("2 Weeks", "days", 14), ("90 min", "hours", 1.5),
        ("10km", "km", 10), ("50", "million revolutions", 50), ("50M", "million revolutions", 50),
        ("50 million revolutions", "million revolutions", 50),
        ("2000000 revolutions", "million revolutions", 2),
    ],
)  # fmt: skip
def test_times_as_people_type_them(answer, unit, value):
    assert answers.time(answer, unit) == value


@pytest.mark.parametrize(
    ("parse", "answer"),
    [
        (lambda text: answers.time(text, "cycles"), "3 weeks"),
        (lambda text: answers.time(text, "hours"), "1,2,3"),
        (lambda text: answers.time(text, "hours"), "10 m"),
        (lambda text: answers.time(text, "hours"), "1e999"),
        (answers.defective, "1"),
        (answers.measured, "1,500"),
        (answers.celsius, "358 K"),
        (lambda text: answers.time(text, "hours"), "5.000 h"),
        (answers.chance, "90/95"),
        (answers.life, "L70 50000 hours"),
        (answers.life, "5% 1000 hours"),
        (answers.counts, "1,200"),
        (answers.counts, "1.5"),
        (answers.aqls, "major 2.5 minor"),
        (answers.basis, "all"),
    ],
)
def test_an_answer_that_is_not_clear_is_refused(parse, answer):
    with pytest.raises(InputError):
        parse(answer)


@pytest.mark.parametrize(
    ("asked", "script", "verdict"),
    [
        ({"rql": 0.05}, {"failures": "none", "lot": "7"}, "accept"),
        ({"rql": 0.05}, {"failures": "0", "tested": "44"}, "continue"),
        ({"rql": 0.05, "kind": "double", "c2": 1}, {"failures": "1, 1"}, "reject"),
        ({"life": 504, "test_time": 504}, {"failures": "0", "elapsed": "2 weeks"}, "continue"),
        ({"mtbf": 2000}, {"failures": "0", "total_time": "5k"}, "accept"),
        ({"lower_limit": 10, "aql": 0.01, "rql": 0.05}, {"mean": "11,5", "sd": "1"}, "reject"),
        (
            {"classes": (("major", 0.01), ("minor", 0.04)), "lot_size": 1200},
            {"defects_0": "3", "defects_1": "0"},
            "reject",
        ),
    ],
)
def test_results_are_asked_for_as_the_plan_needs_them(asked, script, verdict):
    plan, asker = DesignRequest(**asked).plan(), Script(**script)
    assert ask_results(JudgeRequest(), plan, asker).judgement(plan).verdict == verdict
    assert not asker.script
    counts = [
        q for key, q in asker.asked.items() if key.startswith(("failures", "defects", "mean"))
    ]
    assert {(question.default, question.example) for question in counts} == {(None, None)}


def test_more_ways_to_say_it():
    assert answers.celsius("185 °F") == 85
    assert answers.life("max 1% failures in 2 years") == ({"reliability": 0.99}, "2 years")
    assert answers.time("minimum 1000 hours", "hours") == 1000
    assert answers.time("1.2550", "hours") == 1.255


PIECES = [*"0159.,%-/ =:kMeLB<", "h", "ppm", "weeks", "to", "none", "last", "fail", "é", "٣", "²"]


@pytest.mark.parametrize("start", range(1, 7))
def test_no_answer_ends_in_a_crash(start):
    script = {"start": str(start), **({"upper_limit": "3"} if start == 4 else {})}
    questions, rng = talked(**script).asker.asked.values(), random.Random(start)
    outcomes = Counter()
    for question, _ in product(questions, range(150)):
        try:
            question.parse("".join(rng.choices(PIECES, k=rng.randint(1, 5))).strip() or "?")
            outcomes["taken"] += 1
        except InputError:
            outcomes["refused"] += 1
    assert outcomes["refused"] > outcomes["taken"] > 0


def test_the_first_answer_may_name_a_file(tmp_path):
    (path := tmp_path / "results.csv").write_text("result,count\npass,45\n")
    plan = DesignRequest(rql=0.05).plan()
    assert (
        ask_results(JudgeRequest(), plan, Script(failures=str(path))).judgement(plan).tested == 45
    )


@pytest.mark.parametrize("kind", ["single", "double"])
def test_only_a_double_plan_asks_about_a_second_sample(kind):
    plan = designed(f"--class a=1% --class b=4% --lot-size 1200 --kind {kind}")
    hints = " ".join(question.hint for question in typed_questions(plan))
    assert ("second sample" in hints) == (kind == "double")
