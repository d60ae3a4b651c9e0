"""Estimate what is not known of a distribution from past lifetimes."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qcplan.fitting.inference import Inference
from qcplan.fitting.law import check_family, use_condition
from qcplan.fitting.methods import check_fits, closed_form_of, estimate, method_named
from qcplan.fitting.result import Fit
from qcplan.fitting.screening import earliest, is_ordinary
from qcplan.guards import checks
from qcplan.guards.errors import FitError, InputError
from qcplan.lifetimes.batch import batch_of
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Estimates, Problem
from qcplan.lifetimes.priors import parse_loss, parse_prior
from qcplan.lifetimes.registry import FamilyLike, as_distribution
from qcplan.lifetimes.sample import Sample, as_column, sample_from

# Intervals are accurate this far into the tails, and no farther.
_LEAST_DOUBT = 0.999e-6


def fit(
    data: Sample | ArrayLike,
    distribution: FamilyLike,
    method: str = "mle",
    *,
    confidence: float = 0.95,
    prior: str | None = None,
    shape_prior: str | None = None,
    loss: str | None = None,
    law: str | None = None,
    use_stress: float | None = None,
) -> Fit:
    """Fit a family, given by name or class, or as a member such as `Weibull(shape=2)`.

    `data` is a Sample, a data frame or plain failure times. Raises FitError without an estimate.
    With a `law`, arrhenius or power, the sample needs stresses, and the fit describes `use_stress`.
    """
    known, confidence = as_distribution(distribution), checked_confidence(confidence)
    is_plain = prior is shape_prior is loss is law is None and use_stress is None
    if is_plain and (result := _by_closed_form(data, known, method, confidence)):
        return result
    inference = _infer(data, known, method, confidence, prior, shape_prior, loss, law, use_stress)
    return Fit(inference.distribution, inference.method, confidence, inference)


def _by_closed_form(data: Any, known: Distribution, method: str, confidence: float) -> Fit | None:
    """A closed form costs a tenth of setting the problem up, so that is put off until needed."""
    closed_form = closed_form_of(known, method)
    is_numbers = type(data) is np.ndarray and data.ndim == 1 and data.dtype.kind in "fiu"
    if closed_form is None or not (is_numbers or type(data) in (list, tuple)):
        return None
    times = as_column(data, "times")
    if not (is_ordinary(times) and (params := closed_form(times))):
        return None
    later = partial(_infer, times, known, method, confidence)
    return Fit(known.with_params(**params), method, confidence, later)


def _infer(
    data: Sample | ArrayLike,
    known: Distribution,
    method: str,
    confidence: float,
    prior: str | None = None,
    shape_prior: str | None = None,
    loss: str | None = None,
    law: str | None = None,
    use_stress: float | None = None,
) -> Inference:
    sample = sample_from(data)
    chosen = method_named(known, method)
    priors = parse_prior(prior), parse_prior(shape_prior, "`shape_prior`")
    if use := use_condition(sample, law, use_stress):
        check_family(known)
    problem = Problem(
        known, batch_of(sample, use.distances(sample) if use else None), *priors, parse_loss(loss)
    )
    check_fits(chosen, problem)
    member, estimates = known, Estimates({})
    if known.unknown and not _has_only_a_bound(problem):
        kept, estimates = estimate(chosen, problem)
        if not len(kept) or np.isnan(estimates.params[known.unknown[0]][0]):
            raise FitError(estimates.failure)
        member = known.with_params(**{n: float(estimates.params[n][0]) for n in known.unknown})
    return Inference(sample, problem, chosen.name, estimates, member, confidence, use)


def checked_confidence(value: object) -> float:
    confidence = checks.probability(value, "`confidence`")
    if not _LEAST_DOUBT <= confidence <= 1 - _LEAST_DOUBT:
        raise InputError("`confidence` is too near 0% or 100%. Give 0.0001% to 99.9999%.")
    return confidence


def _has_only_a_bound(problem: Problem) -> bool:
    known, data = problem.known, problem.data
    if known.unknown != (known.quality,) or data.failures[0] or problem.prior.b:
        return False
    entries = 0.0 if data.entries is None else data.entries[1]
    return bool((data.survivor_times > np.maximum(earliest(known), entries)).any())
