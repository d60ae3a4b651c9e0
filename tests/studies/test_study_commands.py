"""`qcplan simulate` and `qcplan system`, as a user types them."""

import csv

import numpy as np
import pytest

from harness import as_json, qcplan, refusal

WEIBULL = "--dist weibull --shape 2 --param scale=10"
STUDY = f"simulate {WEIBULL} --known shape -n 5 -n 9 --method mle --method bayes --reps 2500"
FIELDS = "n method prior quantity time truth mean bias mse mse_se failed".split()  # noqa: SIM905


def test_json_csv_and_plot(tmp_path):
    table, chart = tmp_path / "rows.csv", tmp_path / "mse.png"
    rows = as_json(f"{STUDY} --at 4 --spares 1", "--csv", table, "--plot", chart)["rows"]
    assert all(list(row) == FIELDS for row in rows)
    assert {(row["method"], row["prior"]) for row in rows} == {("mle", None), ("bayes", "jeffreys")}
    subjects = [(row["quantity"], row["time"]) for row in rows[:4]]
    assert subjects == [("scale", None), ("theta", None), ("reliability", 4), ("system", 4)]
    with table.open(newline="") as stream:
        written = list(csv.DictReader(stream))
    assert written == [{k: "" if v is None else str(v) for k, v in row.items()} for row in rows]
    assert chart.read_bytes().startswith(b"\x89PNG")


def test_jobs_do_not_change_the_numbers():
    assert as_json(f"{STUDY} --jobs 2 --seed 7") == as_json(f"{STUDY} --seed 7")


def test_the_text_opens_with_the_answer_and_fits_the_screen():
    # S / n has a smaller MSE than Jeffreys' S / (n - 1), for theta and for its root.
    outcome = qcplan(STUDY)
    assert outcome.text.startswith("mle has the smallest mean squared error (MSE) in 4 of 4")
    assert outcome.out.isascii()
    assert max(map(len, outcome.out.splitlines())) <= 80


def test_redundancy_without_spares_is_warned_of():
    assert "--spares" in as_json(f"system {WEIBULL} --redundancy standby")["warnings"][0]


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ("--prior power:2", "--method bayes"),
        ("--loss quadratic", "--method bayes"),
        ("--method bayes --prior flat", "jeffreys"),
        ("--method bayes --loss quadratic", "Leave the option out"),
        ("--method minimax", "known"),
        ("--method mlee", "Did you mean 'mle'"),
        ("--method moments --censor-time 5", "survivors"),
        ("--known rate", "theta"),
        ("--known shape --known theta", "Drop a --known"),
        ("--known scale --known theta", "only one"),
        ("--components 3", "--at"),
        ("--censor-time 5 --censor-count 3", "only one"),
        ("-n 5 --censor-count 6", "from 1 to 5"),
        ("-n 0", "-n"),
        ("-n 1e6", "100,000"),
        ("--reps 1e8", "10,000,000"),
        ("-n 100000 --reps 1e6", "Lower --reps"),
        ("--jobs 0", "--jobs"),
        ("--seed -1", "--seed"),
        ("--plot mse.gif", ".png"),
    ],
)
def test_unusable_studies_are_refused_with_a_remedy(options, remedy):
    assert remedy in refusal(f"simulate {WEIBULL} {options}")


# With the share of 100,000 such parts in series that survives 0, 1 and 1e150: all, or none.
WILD_PARTS = {
    "weibull --shape 0.002 --param scale=1": [1, 0, 0],
    "weibull --shape 1e9 --param scale=1e300": [1, 1, 1],
    "lognormal --shape 400 --param scale=1e-300": [1, 0, 0],
    "ge --shape 1e20 --param scale=1": [1, 1, 0],
    "gamma --shape 1e-6 --param scale=1": [1, 0, 0],
    "normal --param mean=-5 --param sd=1e-200": [0, 0, 0],
    "rayleigh --param scale=1e-9 --param location=1e12": [1, 1, 0],
}
WILD_TIMES = "--at 0 --at 1 --at 1e150"


@pytest.mark.parametrize(("part", "expected"), WILD_PARTS.items())
def test_wild_parts_give_the_right_system(part, expected):
    def surviving(system):
        found = as_json(f"system {system} --dist {part} {WILD_TIMES}")["reliability"]
        return [each["value"] for each in found]

    assert surviving("--components 100000 --spares 50 --redundancy system") == expected
    standby = "--components 2 --spares 1 --redundancy standby"
    if part.startswith(("lognormal", "gamma")):
        assert "accurately" in refusal(f"system {standby} --dist {part} {WILD_TIMES}")
    elif "0.002" in part:
        # So wide a spread makes the sum of two lives all but equal to the longer one.
        longer = 1 - (1 - np.exp(-(np.array([0, 1, 1e150]) ** 0.002))) ** 2
        assert surviving(standby) == pytest.approx(longer**2, rel=1e-3)
    else:
        assert surviving(standby) == expected


@pytest.mark.parametrize("part", WILD_PARTS)
@pytest.mark.parametrize(
    ("study", "sizes"),
    [
        ("-n 2 -n 6 --reps 5 --method mle --method wls --spares 1", {2, 6}),
        ("-n 4 --reps 3 --method bayes --censor-time 1", {4}),
    ],
)
def test_wild_parts_give_a_study_that_counts_its_failed_fits(study, sizes, part):
    rows = as_json(f"simulate {study} --dist {part} {WILD_TIMES}")["rows"]
    assert {row["n"] for row in rows} == sizes
    replicates = int(study.partition("--reps ")[2].split()[0])
    assert all(row["mean"] is None for row in rows if row["failed"] == replicates)
    assert all(row["mse"] >= 0 for row in rows if row["mse"] is not None)
