"""The studies in examples/ run, and come to the conclusions that are known."""

import re
import runpy
import sys

from harness import DATA, ROOT


def output_of(name, replicates, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [name, "--reps", str(replicates)])
    runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80
    return text


def test_ge_least_squares_is_near_the_published_table(monkeypatch, capsys):
    text = output_of("ge_least_squares.py", 300, monkeypatch, capsys)
    assert "of 69 MSEs" in text
    # Four standard errors of the noisiest mean, whose published MSE is 0.244.
    assert float(re.search(r"mean is within ([\d.]+) ", text)[1]) < 4 * (0.244 / 300) ** 0.5


def test_the_example_holds_the_same_published_table_as_the_tests():
    name = "ge_estimator_study.csv"
    assert (ROOT / "examples" / name).read_bytes() == (DATA / name).read_bytes()


def test_rayleigh_estimators_agree_with_their_exact_mse(monkeypatch, capsys):
    text = output_of("rayleigh_estimators.py", 500, monkeypatch, capsys)
    assert float(re.search(r"within ([\d.]+) standard errors", text)[1]) < 4


def test_weibull_system_covers_every_case(monkeypatch, capsys):
    text = output_of("weibull_system.py", 40, monkeypatch, capsys)
    assert len(re.findall(r"^ \d\d +\d+ 0\.\d{5} ", text, re.MULTILINE)) == 3 * 2 * 3 * 10
    # (1 - (1 - exp(-9 / 30)) ** 2) ** 3
    assert " 10   3 0.81171 " in text
