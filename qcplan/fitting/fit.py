"""Estimate what is not known of a distribution from past lifetimes."""

import numpy as np
from numpy.typing import ArrayLike

from qcplan import checks
from qcplan.errors import FitError, InputError
from qcplan.fitting.inference import Inference
from qcplan.fitting.methods import check_fits, estimate, method_named
from qcplan.fitting.result import Fit
from qcplan.fitting.screening import earliest
from qcplan.lifetimes.batch import batch_of
from qcplan.lifetimes.estimator import Estimates, Problem
from qcplan.lifetimes.priors import parse_loss, parse_prior
from qcplan.lifetimes.registry import FamilyLike, as_distribution
from qcplan.lifetimes.sample import Sample, as_sample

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
) -> Fit:
    """Fit a family, given by name or class, or as a member such as `Weibull(shape=2)`.

    `data` is a Sample, or plain failure times. Raises FitError where no estimate exists.
    """
    sample = as_sample(data)
    known = as_distribution(distribution)
    confidence = checks.probability(confidence, "`confidence`")
    if not _LEAST_DOUBT <= confidence <= 1 - _LEAST_DOUBT:
        raise InputError("`confidence` is too near 0% or 100%. Give 0.0001% to 99.9999%.")
    chosen = method_named(known, method)
    priors = parse_prior(prior), parse_prior(shape_prior, "`shape_prior`")
    problem = Problem(known, batch_of(sample), *priors, parse_loss(loss))
    check_fits(chosen, problem)
    member, estimates = known, Estimates({})
    if known.unknown and not _has_only_a_bound(problem):
        kept, estimates = estimate(chosen, problem)
        if not len(kept) or np.isnan(estimates.params[known.unknown[0]][0]):
            raise FitError(estimates.failure)
        member = known.with_params(**{name: float(v[0]) for name, v in estimates.params.items()})
    inference = Inference(problem, chosen.name, estimates, member, confidence)
    return Fit(member, chosen.name, sample, confidence, inference)


def _has_only_a_bound(problem: Problem) -> bool:
    known, data = problem.known, problem.data
    if known.unknown != (known.quality,) or data.failures[0] or problem.prior.b:
        return False
    return bool(data.survivor_times.max() > max(earliest(known), 0))
