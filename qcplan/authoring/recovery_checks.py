"""Checks that each fitting method finds the parameters that a sample was made from.

The samples are a member's own quantiles, so a miss is the method's fault and never bad luck.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from qcplan.authoring.trials import Fault, Trial
from qcplan.fitting.fit import fit
from qcplan.fitting.methods import Method, closed_form_of, estimate
from qcplan.guards.errors import FitError
from qcplan.lifetimes.batch import batch_of, right_censored
from qcplan.lifetimes.distribution import Distribution, indexed, parameter
from qcplan.lifetimes.estimator import Problem
from qcplan.lifetimes.matching import failing_by
from qcplan.lifetimes.parameters import is_unbounded, to_line
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array

# 2,000 units in 48 rows, which are narrowest in the tails. A censored sample stops at row 30.
_UNITS, _ROWS, _ROWS_FAILED = 2000, 48, 30
_EDGES = np.round(_UNITS / 2 * (1 - np.cos(np.linspace(0, np.pi, _ROWS + 1))))
_COUNTS, _LEVELS = np.diff(_EDGES), (_EDGES[1:] + _EDGES[:-1]) / (2 * _UNITS)
# The fitted CDF may be this far from the true one. The rougher methods are that biased on so coarse
# a sample.
_LARGEST_GAP = 0.025
# A parameter is not recovered if it is out by this much, on a log scale.
_FAR = 0.5
# A sample shows its distribution's moments if they are within this share.
_NEAR_MOMENTS = 0.015
# Searches are good to about six digits.
_SAME = 1e-5
# A posterior can be integrated over at most this many unknown parameters.
_MOST_UNKNOWNS = 3
# This many rows of padding move the answer of an estimator that wrongly counts them as units.
_PADDING = 150
# A sound family may lack what these need: moments that fix it, or a smooth likelihood.
_MAY_DECLINE = ("moments", "lmoments", "lindley")


def recovers(method: Method, trials: Sequence[Trial]) -> str | None:
    """Raise Fault if the method misses the truth. Return a warning if it could not be tested."""
    family = type(trials[0].member)
    truths = [truth for trial in trials if (truth := _with_positive_lives(trial.member))]
    if own := [item for item in family.estimators if item.name == method.name]:
        _check_own(method, truths, censored=any(item.data != "complete" for item in own))
        return None if truths else _untried(method, "has only positive lives")
    if method.name in ("moments", "lmoments"):
        truths = [truth for truth in truths if _shows_its_moments(truth, method.name)]
        if not truths:
            return _untried(method, "has tails light enough for it")
    if not truths:
        return _untried(method, "has only positive lives")
    truth, known = truths[0], _with_unknowns(truths[0])
    try:
        _fit_one(method, truth, known, censored=False)
        if method.name == "mle":
            _fit_one(method, truth, known, censored=True)
    except FitError as error:
        if method.name in _MAY_DECLINE:
            return _no_estimate(method, truth)
        raise Fault(
            f"{_no_estimate(method, truth)} Each parameter must change the CDF in its own way, "
            "and smoothly: give a default to one that is redundant, or that sets a break point."
        ) from error
    return None


def _no_estimate(method: Method, truth: Distribution) -> str:
    return f"{method.name} gives no estimate from a perfect sample of {truth!r}."


def _untried(method: Method, need: str) -> str:
    return f"{method.name} was not tried, as no trial member {need}. See trial_values."


def _with_positive_lives(member: Distribution) -> Distribution | None:
    if member.cdf(0.0) < _LEVELS[0] / 2:
        return member
    spread = np.ptp(member.quantile(np.array([0.25, 0.75])))
    moved = failing_by(member, spread, _LEVELS[0] / 2)
    value = float(moved.params[member.quality])
    return member.with_params(**{member.quality: value}) if np.isfinite(value) else None


def _with_unknowns(truth: Distribution, most: int = _MOST_UNKNOWNS) -> Distribution:
    free = [item.name for item in truth.parameters if item.default is None]
    free.sort(key=lambda name: name != truth.quality)
    return type(truth)(**{n: value for n, value in truth.params.items() if n not in free[:most]})


def _shows_its_moments(truth: Distribution, method: str) -> bool:
    """Return whether a perfect sample has the distribution's moments.

    With a heavy tail it has not.
    """
    moments, times = truth.moments(), truth.quantile(_LEVELS)
    mean = np.average(times, weights=_COUNTS)
    second, third = (np.average((times - mean) ** power, weights=_COUNTS) for power in (2, 3))
    ratios = [mean / moments.mean, np.sqrt(second / moments.variance)]
    ratios.append(1 + (third / second**1.5 - moments.skewness) / 4)
    needed = len(_with_unknowns(truth).unknown) if method == "moments" else 1
    return bool((np.abs(np.array(ratios[:needed]) - 1) < _NEAR_MOMENTS).all())


def _perfect_sample(truth: Distribution, censored: bool) -> Sample:
    times = truth.quantile(_LEVELS)
    if not censored:
        return Sample.of(times, counts=_COUNTS)
    stop = truth.quantile(_EDGES[_ROWS_FAILED] / _UNITS)
    return Sample.of(np.minimum(times, stop), times < stop, _COUNTS)


def _fit_one(method: Method, truth: Distribution, known: Distribution, censored: bool) -> None:
    found = fit(_perfect_sample(truth, censored), known, method.name).distribution
    kind = "censored" if censored else "complete"
    _compare(method, truth, found, f"a perfect {kind} sample with counts")


def _compare(method: Method, truth: Distribution, found: Distribution, source: str) -> None:
    gap = np.abs(found.cdf(truth.quantile(_LEVELS)) - _LEVELS).max()
    values = ", ".join(f"{name}={value:.4g}" for name, value in found.params.items())
    outcome = f"From {source} of {truth!r}, {method.name} gives {values}"
    if not gap <= _LARGEST_GAP:
        raise Fault(f"{outcome}, whose CDF is out by as much as {gap:.3g}.")
    if method.name == "mle" and any(_is_far(truth, found, name) for name in truth.params):
        raise Fault(
            f"{outcome}. The CDF is nearly the same, so data cannot tell these parameters "
            "apart. Remove one, or give it a default."
        )


def _is_far(truth: Distribution, found: Distribution, name: str) -> bool:
    domain, true, estimated = parameter(truth, name), truth.params[name], found.params[name]
    if domain.default is not None:
        return False
    unit = max(abs(true), 1.0) if is_unbounded(domain) else 1.0
    return bool(abs(to_line(domain, estimated) - to_line(domain, true)) > _FAR * unit)


def _check_own(method: Method, truths: Sequence[Distribution], censored: bool) -> None:
    """Check a plugin's own estimator.

    It may decline a problem, but must be right on all it takes.
    """
    answered, refusal = False, ""
    for truth in truths:
        _check_closed_form(method, truth)
    for truth, known in _problems(truths):
        try:
            _fit_one(method, truth, known, censored=False)
        except FitError as error:
            refusal = f"{_no_estimate(method, truth)} {error}"
            if not _declines(method, truth, known):
                raise Fault(refusal) from error
            continue
        answered = True
        try:
            if censored:
                _fit_one(method, truth, known, censored=True)
        except FitError as error:
            raise Fault(
                f"{method.name} gives no estimate from a censored sample of {truth!r}. "
                "If it cannot use survivors, declare data='complete'."
            ) from error
        _fit_batch(method, truth, known)
    if truths and not answered:
        raise Fault(refusal)


def _check_closed_form(method: Method, truth: Distribution) -> None:
    bare, times = type(truth)(), truth.quantile(_LEVELS)
    if (closed_form := closed_form_of(bare, method.name)) and (quick := closed_form(times)):
        solved = fit(Sample.of(times), bare, method.name).distribution.params
        for name in bare.unknown:
            if not np.isclose(quick[name], solved[name], rtol=_SAME, atol=0):
                raise Fault(
                    f"From the same lives of {truth!r}, closed_form gives a {name} of "
                    f"{quick[name]:.7g}, and solve gives {solved[name]:.7g}. They must agree."
                )


def _declines(method: Method, truth: Distribution, known: Distribution) -> bool:
    problem = Problem(known, batch_of(_perfect_sample(truth, censored=False)))
    return all(estimator.solve(problem) is None for estimator in method.estimators)


def _problems(truths: Sequence[Distribution]) -> Iterator[tuple[Distribution, Distribution]]:
    for truth in truths:
        for known in dict.fromkeys((_with_unknowns(truth), _with_unknowns(truth, 1))):
            yield truth, known


def _fit_batch(method: Method, truth: Distribution, known: Distribution) -> None:
    """Check a fit of several unsorted, padded samples at once, as simulations and bootstraps do."""
    better = failing_by(truth, truth.quantile(0.8), 0.5)
    members = [truth, better if np.isfinite(better.params[truth.quality]) else truth]
    order = np.random.default_rng(1).permutation(len(_LEVELS) + _PADDING)

    def shuffled(values: Array, padding: float) -> Array:
        return np.append(values, np.full(_PADDING, padding))[order]

    times = [shuffled(member.quantile(_LEVELS), float(truth.quantile(0.999))) for member in members]
    batch = right_censored(np.array(times), np.array([shuffled(_COUNTS, 0.0)] * 2))
    _, estimates = estimate(method, Problem(known, batch))
    found = known.with_params(**estimates.params)
    for row, member in enumerate(members):
        source = "one of several unsorted samples, padded with counts of 0,"
        plain = type(truth)(**{name: float(value) for name, value in member.params.items()})
        _compare(method, plain, indexed(found, row), source)
