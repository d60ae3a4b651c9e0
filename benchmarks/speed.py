"""qcplan beside its peers, in one run. Each pair must give the same answer before it is timed."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import surpyval
from scipy import optimize, stats
from surpyval.test_planning.demonstration import demonstration_plan
from timing import agree, faster, heading, race, within

import qcplan
from qcplan.fitting.methods import estimate, method_named
from qcplan.lifetimes.batch import right_censored
from qcplan.lifetimes.estimator import Problem
from qcplan_distributions import GeneralizedExponential, Weibull

RNG = np.random.default_rng(1)
TRUTH = stats.weibull_min(2, scale=1000)


def search(name, aql, rql):
    def ours():
        plan = qcplan.design(qcplan.AttributeTest(rql, aql))
        return plan.n, plan.c

    def peer():
        plan = demonstration_plan(1 - rql, 1 - aql, alpha_ci=0.10, producer_risk=0.05)
        return plan.n, plan.failures

    agree(name, ours(), peer(), 0)
    faster(f"Two-risk search, {name}", "surpyval", race(ours, peer, 15, 10), 20)


def scipy_fit(times):
    shape, _, scale = stats.weibull_min.fit(times, floc=0)
    return shape, scale


def small_fit():
    times = TRUTH.rvs(20, random_state=RNG)

    def ours():
        result = qcplan.fit(times, Weibull)
        return [*result.distribution.params.values()], result.standard_errors

    agree("20 times", ours()[0], scipy_fit(times), 1e-4)
    timings = race(ours, lambda: scipy_fit(times), 41, 10)
    faster("Weibull MLE with standard errors, 20 times", "scipy", timings, 10)


def large_fit():
    lives = TRUTH.rvs(10**6, random_state=RNG)
    times, failed = np.minimum(lives, TRUTH.median()), lives <= TRUTH.median()
    censored = (~failed).astype(int)

    def ours():
        result = qcplan.fit(qcplan.Sample.of(times, failed), Weibull)
        return [*result.distribution.params.values()], result.standard_errors

    def peer():
        return surpyval.Weibull.fit(times, c=censored).params[::-1]

    agree("a million times", ours()[0], peer(), 1e-4)
    faster("The same, a million times, half censored", "surpyval", race(ours, peer, 3, 2), 10)


def batch_fit(family, method, samples):
    problem = Problem(family, right_censored(samples))
    return np.transpose([*estimate(method_named(family, method), problem)[1].params.values()])


def simulation():
    samples, reps = TRUTH.rvs((100, 20), random_state=RNG), 100_000
    study = qcplan.Study(Weibull(shape=2, scale=1000), sizes=[20], replicates=reps)

    def peer():
        return [scipy_fit(row) for row in samples]

    agree("batch MLE", batch_fit(Weibull(), "mle", samples), peer(), 1e-4)
    ours, theirs = race(lambda: qcplan.simulate(study), peer, 3)
    timings = ours / reps, theirs / len(samples)
    faster("`simulate`, Weibull MLE, n = 20, a replicate", "scipy, in a loop", timings, 500)


def least_squares(method):
    samples = np.sort(stats.exponweib.rvs(2, 1, size=(2000, 20), random_state=RNG), axis=1)
    j = np.arange(1, 21)
    weights = np.sqrt(21**2 * 22 / (j * (21 - j))) if method == "wls" else 1

    def one(times):
        def residuals(logs):
            return weights * ((-np.expm1(-times / np.exp(logs[1]))) ** np.exp(logs[0]) - j / 21)

        return np.exp(optimize.least_squares(residuals, [0.0, np.log(times.mean())]).x)

    def ours():
        return batch_fit(GeneralizedExponential(), method, samples)

    def peer():
        return [one(row) for row in samples[:100]]

    agree(method, ours()[:100], peer(), 2e-3)
    mine, theirs = race(ours, peer, 3, 2)
    timings = mine / len(samples), theirs / 100
    faster(f"GE {method.upper()} in a batch, a replicate", "scipy.optimize, in a loop", timings, 50)


def whole_commands(folder):
    np.savetxt(folder / "history.csv", TRUTH.rvs(100, random_state=RNG), fmt="%.1f")
    program, design = (
        str(Path(sys.executable).with_name("qcplan")),
        "design --life 1000 --test-time 500",
    )

    def run(*command):
        return subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout

    def timed(name, arguments, imports, target):
        ours, peer = [program, *arguments.split()], [sys.executable, "-c", f"import {imports}"]
        within(
            name, f"`import {imports}`", race(lambda: run(*ours), lambda: run(*peer), 11), target
        )

    given = f"{design} --dist weibull --shape 2"
    expected = np.ceil(np.log(0.1) / np.log(0.5**0.25))
    agree("design", json.loads(run(program, *given.split(), "--json"))["n"], expected, 0)
    timed("`qcplan design`, shape given", given, "scipy.special", 1.5)
    for family in ("weibull", "ge"):
        fitted = f"{design} --dist {family} --data history.csv"
        timed(f"`qcplan design --data`, {family}, 100 lifetimes", fitted, "scipy.special", 2.5)
    # All four families fit these lives, which is the slowest case.
    np.savetxt(folder / "close.csv", stats.gamma(5, scale=200).ppf(np.linspace(0.005, 0.995, 100)))
    for data, fitting in (("history", "Weibull"), ("close", "gamma")):
        name = f"`qcplan design --data`, family unknown, 100 {fitting} lifetimes"
        timed(name, f"{design} --data {data}.csv", "scipy.special", 2)
    shutil.copy(Path(__file__).parents[1] / "tests" / "data" / "device_a.csv", folder)
    stress = "--stress-column celsius --law arrhenius --use-stress 10 --test-stress 80"
    hot = f"design --dist lognormal --data device_a.csv {stress} --life 30000 --basis B10"
    timed("`qcplan design`, a fitted stress law", f"{hot} --test-time 300 -c 1", "scipy.special", 3)
    heavy = "scipy.special, weasyprint, matplotlib.figure"
    timed("`qcplan design --pdf`", f"{given} --pdf plan.pdf", heavy, 2)
    timed("`qcplan --help`", "--help", "numpy", 1)


def main():
    heading()
    search("1% against 5%", 0.01, 0.05)
    search("0.1% against 0.2%", 0.001, 0.002)
    search("100 against 200 ppm", 1e-4, 2e-4)
    small_fit()
    large_fit()
    simulation()
    least_squares("ls")
    least_squares("wls")
    with tempfile.TemporaryDirectory() as folder:
        whole_commands(Path(folder))


if __name__ == "__main__":
    main()
