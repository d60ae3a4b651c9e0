"""The suite passes right families, and each of its checks catches a wrong one."""

import dataclasses
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import special

from fitting import threshold_families as thresholds
from lifetimes import sound_families as sound
from lifetimes.sound_families import LogLogistic, geometric_mean
from qcplan.authoring.recovery_checks import recovers
from qcplan.authoring.trials import Fault, trials
from qcplan.fitting.methods import methods
from qcplan.plugin import (
    Estimates,
    Estimator,
    Moments,
    Paper,
    Parameter,
    assert_conforms,
    check_family,
)
from qcplan_distributions import Exponential

right = LogLogistic.cdf


def variant(base=LogLogistic, **body):
    return type("Variant", (base,), body)


@pytest.mark.parametrize(
    "family",
    [
        sound.ExponentiatedWeibull,
        sound.Logistic,
        sound.LogLocation,
        sound.Geometric,
        sound.Fatigue,
        thresholds.Weibull3,
        thresholds.ExactPareto,
        variant(sound.WithEstimator, paper=Paper(special.logit, log_time=True)),
    ],
    ids=lambda family: family.name,
)
def test_a_right_family_passes(family):
    report = check_family(family)
    assert report.failures == ()
    assert {"fit mle", "fit ls", "fit wls", "fit bayes"} <= {check.name for check in report.checks}


def test_a_family_without_moments_passes_and_is_told_what_was_not_tried():
    half_cauchy = variant(sound.HalfLogistic, cdf=lambda s, t: np.arctan(t / s.scale) * 2 / np.pi)
    report = check_family(half_cauchy)
    assert report.passed
    assert [text.split(" was not tried")[0] for text in report.warnings] == ["moments", "lmoments"]


def wobbling(self, t):
    return right(self, t * (1 + 0.2 * np.sin(9 * np.log(t))))


def naive_density(self, t):
    x = np.exp(t / self.scale)
    return 2 * x / (1 + x) ** 2 / self.scale


def scalar_moments(self):
    return Moments(float(self.scale), self.scale**2, 2, 6)


def by_rate(self, t):
    return np.tanh(t * self.scale)


def shifted_lognormal(self, t):
    return special.ndtr(np.log(np.maximum(t - self.location, 0) / self.scale) / self.shape)


FAULTS = [
    ("definition", "not 'size'", variant(quality="size")),
    ("definition", "The shape is -1", variant(trial_values=({"shape": -1},))),
    ("arrays", "cannot take an array", variant(cdf=lambda s, t: math.tanh(t / s.scale))),
    ("arrays", "np.where", variant(cdf=lambda s, t: right(s, t) if t > 0 else 0)),
    ("arrays", "as parameters", variant(cdf=lambda s, t: right(s, t) if s.shape > 0 else 0)),
    ("arrays", "returns the shape", variant(cdf=lambda s, t: np.ravel(right(s, t)))),
    ("arrays", "alone", variant(cdf=lambda s, t: right(s, t) / right(s, t).max())),
    ("arrays", "AttributeError", variant(cdf=lambda s, t: t / s.scal)),
    ("threshold", "return self.location", variant(thresholds.UndeclaredWeibull3)),
    ("threshold", "return self.location", variant(thresholds.Weibull3, earliest=lambda s: 0.0)),
    ("threshold", "return self.scale", variant(thresholds.Pareto, earliest=lambda s: 0.0)),
    ("threshold", "before t = 1.6", variant(thresholds.UndeclaredWeibull3, cdf=shifted_lognormal)),
    ("bounded", "is 1.01", variant(cdf=lambda s, t: 1.01 * right(s, t))),
    ("bounded", "no higher than 0.9", variant(cdf=lambda s, t: 0.9 * right(s, t))),
    ("bounded", "earliest", variant(sound.Logistic, earliest=lambda s: 0.0)),
    ("bounded", "is nan", variant(cdf=lambda s, t: np.sqrt(-t))),
    ("monotone", "falls from", variant(cdf=wobbling)),
    ("monotone", "falls from", variant(cdf=lambda s, t: 1 - right(s, t))),
    ("continuous", "jumps over", variant(cdf=lambda s, t: np.round(right(s, t), 6))),
    ("reliability", "reliability(", variant(reliability=lambda s, t: 1 - right(s, t * 1.001))),
    ("density", "pdf(", variant(Exponential, log_pdf=lambda s, t: -t / s.scale)),
    ("density", "hazard(", variant(hazard=lambda s, t: s.shape / t)),
    ("quantiles", "quantile(", variant(Exponential, quantile=lambda s, p: -s.scale * np.log(p))),
    ("moments", "kurtosis as 9", variant(Exponential, moments=lambda s: Moments(20, 400, 2, 9))),
    ("moments", "implies inf", variant(trial_values=({"shape": 0.6},), moments=scalar_moments)),
    ("moments", "cannot take arrays", variant(Exponential, moments=scalar_moments)),
    ("mode", "mode() is 20", variant(mode=lambda s: s.scale)),
    ("sampling", "of the lives", variant(sample=lambda s, size, rng: rng.weibull(2, size))),
    (
        "sampling",
        "same seed",
        variant(sample=lambda s, size, rng: np.random.default_rng().random(size)),
    ),
    ("sampling", "Honour `size`", variant(sample=lambda s, size, rng: rng.random(3))),
    ("tails", "is nan", variant(sound.HalfLogistic, pdf=naive_density)),
    ("quality", "not a rate", variant(sound.HalfLogistic, cdf=by_rate)),
    ("quality", "raising shape", variant(quality="shape")),
    ("quality", "stays the same", variant(cdf=lambda s, t: np.tanh(t / s.shape) + 0 * s.scale)),
    ("paper", "not straight", variant(paper=Paper(special.ndtri, log_time=True))),
    ("paper", "must rise", variant(paper=Paper(lambda p: -special.logit(p), log_time=True))),
    ("warnings", "tuple of sentences", variant(warnings=lambda s: "Take care.")),
]


@pytest.mark.parametrize(
    ("name", "words", "family"), FAULTS, ids=[f"{n}: {w}" for n, w, _ in FAULTS]
)
def test_each_check_can_fail_and_says_what_and_where(name, words, family):
    report = check_family(family)
    messages = {check.name: check.message for check in report.failures}
    assert not report.passed
    assert words in messages[name]
    assert name == "definition" or re.match(r"For Variant\(\w+=\d", messages[name])


def total_time(problem, *, counts=True, survivors=True, padding=True):
    """The exponential's MLE, with something left out."""
    data = problem.data
    weights = data.failure_counts if counts else np.ones(data.failure_counts.shape)
    weights = weights if padding else np.maximum(weights, 1)
    running = (data.survivor_counts * data.survivor_times).sum(axis=1) * survivors
    return Estimates(
        {"scale": ((weights * data.failure_times).sum(axis=1) + running) / weights.sum(axis=1)}
    )


def scaled(factor):
    return lambda problem: Estimates({"scale": factor * total_time(problem).params["scale"]})


@pytest.mark.parametrize(
    ("words", "solve"),
    [
        ("of Variant(scale=20.0), own gives scale=", scaled(1.1)),
        ("no estimate", scaled(np.nan)),
        ("complete sample with counts", lambda problem: total_time(problem, counts=False)),
        ("censored sample", lambda problem: total_time(problem, survivors=False)),
        ("padded", lambda problem: total_time(problem, padding=False)),
        ("one scale for each sample", lambda problem: Estimates({"scale": np.array([20.0])})),
        ("no estimate", lambda problem: None),
        ("ZeroDivisionError in test_conformance_suite.py", lambda problem: 1 / 0),
    ],
)
def test_a_faulty_estimator_fails(words, solve):
    (failure,) = check_family(variant(Exponential, estimators=(Estimator("own", solve),))).failures
    assert failure.name == "fit own"
    assert words in failure.message


def test_a_closed_form_must_agree_with_its_estimator():
    own = Estimator("own", total_time, closed_form=lambda times: {"scale": np.median(times)})
    (failure,) = check_family(variant(Exponential, estimators=(own,))).failures
    assert "closed_form gives a scale" in failure.message


def test_an_override_of_a_general_method_is_checked_too():
    def halved(problem):
        found = geometric_mean(problem)
        return found and replace(found, params={"scale": found.params["scale"] / 2})

    report = check_family(variant(estimators=(Estimator("ls", halved, data="complete"),)))
    assert [check.name for check in report.failures] == ["fit ls"]


def test_parameters_that_data_cannot_tell_apart_fail():
    redundant = variant(Exponential, estimators=(), derived=(), paper=None)
    redundant.parameters = (Parameter("idle"), Parameter("scale"))
    # This one check alone, since every method searches long for a best value that is not there.
    with pytest.raises(Fault, match="a default"):
        recovers(methods(redundant)["mle"], trials(redundant))


def test_a_family_may_name_the_members_to_try():
    # Right only for a shape of at least 1, which its domain does not say.
    narrow = {"cdf": lambda s, t: np.where(s.shape < 1, np.nan, right(s, t))}
    assert "shape=0.6" in check_family(variant(**narrow)).failures[0].message
    assert check_family(variant(**narrow, trial_values=({"shape": 8},))).failures == ()


def test_the_report_is_immutable_and_the_same_each_time():
    report = check_family("exponential")
    assert report == check_family(Exponential)
    with pytest.raises(dataclasses.FrozenInstanceError):
        report.checks[0].passed = False


def test_the_pytest_one_liner_lists_the_failures():
    assert_conforms("exponential")
    with pytest.raises(AssertionError, match=r"does not conform.\nmode: For Variant"):
        assert_conforms(variant(mode=lambda s: s.scale))
