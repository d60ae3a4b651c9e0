"""What every command promises: clear refusals, strict JSON, plain text and a quick start."""

import csv
import os
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness import BEARINGS, DATA, as_json, qcplan, refusal
from qcplan.cli.main import COMMANDS
from qcplan.storage.formats import csv_bytes

LIFE = "design --dist weibull --shape 2 --life 1000"


def process(*arguments, **options):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 120, "input": ""} | options
    return subprocess.run([sys.executable, *map(str, arguments)], **options)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("design", "Missing --life"),
        ("design --life 5 --dist weibull", "--test-time (or -n) and --shape (or --data)"),
        ("design --aql 1%", "Missing --rql"),
        ("design --aql 0.65 --rql 5%", "0.65% or 65%"),
        ("design --rql 5% --confidence 95", "95% or 0.95"),
        ("design --rql 5% --confidence 95% --consumer-risk 5%", "only one"),
        ("design --aql 5% --rql 5%", "no better than"),
        ("design --aql 1% --rql 1.001%", "further apart"),
        ("design --rql 1% --lot-size 100", "more units than the lot of 100"),
        ("design --rql 1% --model hypergeometric", "--lot-size"),
        ("design --rql 1% --life 5", "Use one kind"),
        ("design --aql 1% --rql 5% -c 0", "leave out -c 0"),
        ("design --rql 5% --c2 3", "--kind double"),
        ("design --rql 5% --kind group", "--group-size"),
        ("design --rql 5% --kind sequential", "Missing --aql"),
        ("design --rql 5% --kind dobule", "Did you mean 'double'"),
        ("design --dist rayleigh --param location=200 --life 900 --test-time 150", "beyond 200"),
        ("design --dist rayleigh --param location=200 --life 100 --test-time 300", "before 200"),
        ("design --dist wiebull --shape 2 --life 9 --test-time 5", "Did you mean 'weibull'"),
        (f"{LIFE} --test-time 0.001", "longer --test-time"),
        (f"{LIFE} --test-time 500 --good-life 900", "no better than"),
        (f"{LIFE} --test-time 500 --param scale=5", "follows from --life"),
        (f"{LIFE} --test-time 500 --shape-risk worst", "--shape-range"),
        (f"{LIFE} --test-time 500 --method ls", "--data"),
        (f"{LIFE} --test-time 1,5", "no comma"),
        (f"{LIFE} --test-time nan", "finite"),
        (f"{LIFE} -n 20 --good-life 2000 --kind double", "Give -c and --c2"),
        (f"{LIFE} -n 3 -c 3", "smaller -c"),
        (f"{LIFE} --test-tim 500", "--test-time"),
        ("design --dist weibull --life 9 --test-time 2 --good-life 10 --shape-range 1 4", "doubt"),
        ("oc -n 5 -c 5", "below it"),
        ("oc -n 5 --ratio 2", "--life"),
        ("oc -n 50 --lot-size 20", "--lot-size"),
        ("oc --stage 5,1", "N,ACCEPT,REJECT"),
        ("oc -n 5 --plot curve.gif", ".png"),
        ("oc missing.json", "cannot be opened"),
        ("table --dist normal --param sd=5", "Give --life"),
        ("table --dist rayleigh --param location=5", "Give --life"),
        ("desing", "Did you mean 'design'"),
    ],
)
def test_refusal_names_the_remedy(command, message):
    assert message in refusal(command)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_a_worked_example(name):
    outcome = qcplan(f"{name} --help")
    assert outcome.code == 0
    assert f"  qcplan {name} " in outcome.out.partition("Example")[2]


@pytest.mark.parametrize(
    "command",
    [
        f"design --dist auto --life 50 --test-time 25 --lot-size 900 --data {BEARINGS}",
        f"{LIFE} --test-time 500 --good-life 3000 --kind sequential",
        "design --aql 100ppm --rql 200ppm --kind double",
        "oc --stage 20,-,2 --stage 20,2,3 --lot-size 5000000 "
        "--dist ge --shape 2 --life 9 --test-time 3",
        "table --dist weibull --shape 4",
        f"fit {BEARINGS} --method all",
    ],
)
def test_text_is_plain_ascii_in_80_columns(command):
    outcome = qcplan(command)
    assert outcome.code == 0
    for line in (outcome.out + outcome.err).splitlines():
        assert len(line) <= 80
        assert line.isascii()
        assert line.isprintable()


def test_users_text_cannot_drive_the_terminal():
    out = qcplan(
        f"{LIFE} --details --test-time 500 --unit", "[red]\x1b[2Jh", "--product", ":x:\x07"
    ).out
    assert "[red]\\x1b[2Jh" in out
    assert ":x:\\x07" in out


def test_a_console_that_is_not_utf8_gets_an_answer():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = process("-m", "qcplan", "design", "--rql", "5%", "--lot", "دفعة", env=environment)
    assert done.returncode == 0
    assert done.stdout.startswith("Inspect 45 units.")  # 0.95 ** 45 is the first below 10%.


def test_data_can_come_from_standard_input():
    done = process("-m", "qcplan", "fit", "-", "--dist", "exponential", input="10\n20\n30+\n")
    assert "scale 30." in done.stdout  # 60 hours over 2 failures.


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (f"{LIFE} --test-time 500", "scipy.stats scipy.optimize matplotlib weasyprint jinja2"),
        (f"design --dist ge --life 9 --test-time 5 --data {BEARINGS}", "scipy.stats matplotlib"),
        ("--help", "numpy rich pluggy"),
    ],
)
def test_heavy_libraries_stay_unloaded(arguments, unwanted):
    script = (
        "import sys; from qcplan.cli.main import run; c = run(sys.argv[1:]); print(c, *sys.modules)"
    )
    code, *modules = process("-c", script, *arguments.split()).stdout.splitlines()[-1].split()
    assert code == "0"
    assert not set(modules) & set(unwanted.split())


def test_bounds_over_shapes_are_worded_as_bounds():
    # By hand: 10 units pass with chance 0.5 ** (10 * (0.5 / ratio) ** shape), shape 1 or 3.
    life = "oc -n 10 --dist weibull --shape-range 1 3 --life 1000 --test-time 500"
    text = qcplan(f"{life} --ratio 0.1 --ratio 100").text
    assert "at least 95% of the time at 67.6 times" in text
    assert "at most 10% of the time at 0.721" in text  # 0.7217, rounded down.
    assert "<0.1%" in text
    assert ">99.9%" in text


def test_a_plan_that_only_a_perfect_lot_passes_says_so():
    # One defective in 1,000 is among the 369 drawn 36.9% of the time.
    text = qcplan("design --rql 0.5% --lot-size 1000 --model hypergeometric").text
    assert "a lot must hold no defective unit at all" in text


def test_csv_holds_the_json_rows(tmp_path):
    points = as_json("oc -n 20 --p 5% --p 200ppm --csv", tmp_path / "oc.csv")["points"]
    rows = list(csv.DictReader((tmp_path / "oc.csv").read_text().splitlines()))
    assert [float(row["pa"]) for row in rows] == pytest.approx([0.95**20, 0.9998**20])
    assert list(rows[0]) == list(points[0])
    assert list(rows[0])[:8] == ["p", "ratio", "pa", "asn", "aoq", "ati", "pa_low", "pa_high"]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-2+3", "@SUM(A1)", "\t=1", " =1"])
def test_text_in_csv_cannot_become_a_formula(text):
    header, row = csv.reader(csv_bytes([{text: text, "number": -1.5}]).decode().splitlines())
    assert header[0] == row[0] == f"'{text}"
    assert row[1] == "-1.5"


@pytest.mark.parametrize("name", ["lab_sheet.csv", "european.csv", "plus_marks.txt"])
def test_commands_say_what_they_read(name):
    path = DATA / "inputs" / name
    for command in ("fit", "design --life 900 --test-time 500 --data", "system --at 5 --data"):
        assert "8 failures and 4 survivors" in qcplan(command, path, "--dist", "weibull").text
    params = as_json("fit --dist weibull", path)["distribution"]["params"]
    assert params == pytest.approx({"shape": 1.98937, "scale": 1412.59}, rel=1e-5)  # scipy.stats


WILD = [
    "0",
    "-1",
    "1",
    "2",
    "3",
    "7",
    "0.5",
    "40",
    "1000",
    "1e-9",
    "1e9",
    "1e-140",
    "1e140",
    "1e400",
    "x",
]
SHARES = ["0%", "100%", "1%", "5%", "20%", "60%", "99.9999999%", "1e-7%", "1e-200%", "3ppm", "-1%"]
OPTIONS = {
    **dict.fromkeys(["-c", "--c2", "--second-ratio", "--lot-size", "--group-size"], WILD),
    **dict.fromkeys(["--consumer-risk", "--producer-risk"], SHARES),
    "--model": ["poisson", "hypergeometric"],
}
LIFE_OPTIONS = {
    **dict.fromkeys(["--life", "--shape", "--test-time", "--good-life", "--acceleration"], WILD),
    "--dist": ["ge", "gamma", "lognormal"],
    "--basis": ["mean", "scale", "B0.001", "B99.999"],
    "--reliability": SHARES,
}
KINDS = ["", "--kind double", "--kind sequential", "--kind group --group-size 4 --group-rule each"]


def some_of(options):
    pairs = [f"{name} {value}" for name, values in options.items() for value in values]
    return st.lists(st.sampled_from(pairs), max_size=3).map(" ".join)


COMMAND_LINES = st.one_of(
    st.tuples(
        st.just("design --aql 2% --rql 20%"),
        st.sampled_from(KINDS),
        some_of(OPTIONS | {"--aql": SHARES, "--rql": SHARES}),
    ),
    st.tuples(
        st.sampled_from(
            [f"{LIFE} --test-time 800", f"{LIFE} --test-time 800 --good-life 4000", f"{LIFE} -n 12"]
        ),
        st.sampled_from(KINDS),
        some_of(OPTIONS | LIFE_OPTIONS),
    ),
    st.tuples(
        st.just("oc -n 20 --dist weibull --shape 2 --life 9 --test-time 5"),
        some_of(
            LIFE_OPTIONS
            | {"-n": WILD, "-c": WILD, "--p": SHARES, "--ratio": WILD, "--lot-size": WILD}
        ),
    ),
    st.tuples(
        st.just("table --dist weibull --shape 2 --max-c 1 --time-ratio 1"),
        some_of({"--shape": WILD, "--time-ratio": WILD, "--confidence": SHARES, "--life": WILD}),
    ),
).map(" ".join)


def test_arbitrary_numbers_give_a_result_or_a_refusal():
    answered = []

    @settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 200)))
    @given(COMMAND_LINES)
    def check(command):
        outcome = qcplan(command)
        assert outcome.code in (0, 2)
        if outcome.code == 2:
            assert len(outcome.err.splitlines()) <= 2
            return
        answered.append(command.split()[0])
        if command.startswith("design"):
            plan = as_json(command)
            for side in filter(None, (plan["consumer"], plan["producer"])):
                assert 0 <= side["risk"] <= side["limit"] * (1 + 1e-12)

    check()
    # Refusing everything must not pass.
    assert all(answered.count(name) >= 3 for name in ("design", "oc", "table")), answered
