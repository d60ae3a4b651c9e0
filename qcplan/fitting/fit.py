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
    """Estimate a distribution's unknown parameters from past lifetimes.

    Parameters
    ----------
    data : Sample, data frame or list of float
        The lifetimes. Plain numbers are failure times.
    distribution : str, family or Distribution
        The family's name or class, or a member with the parameters that are already known,
        such as `Weibull(shape=2)`.
    method : str
        "mle", "ls", "wls", "rank", "rank-y", "moments", "lmoments", "bayes", "lindley", or a
        method that the family brings.
    confidence : float
        The confidence of the intervals, as a fraction.
    prior, shape_prior : str, optional
        For a Bayesian method: "jeffreys", "power:C" or "invgamma:A,B".
    loss : str, optional
        For a Bayesian method: "squared", "quadratic" or "mlinex:K".
    law : {"arrhenius", "power"}, optional
        How stress shortens life. The sample must then give each row's stress.
    use_stress : float, optional
        With a law, the stress at which the part is used. The fit describes life at that stress.

    Returns
    -------
    Fit

    Raises
    ------
    FitError
        If the data have no estimate, or the search does not converge.

    Examples
    --------
    The ball bearings of Lieblein and Zelen (1956):

    >>> found = qcplan.fit(qcplan.read_lifetimes("bearings.csv"), "weibull")
    >>> {name: round(value, 1) for name, value in found.distribution.params.items()}
    {'shape': 2.1, 'scale': 81.9}
    """
    known, confidence = as_distribution(distribution), checked_confidence(confidence)
    is_plain = prior is shape_prior is loss is law is None and use_stress is None
    if is_plain and (result := _by_closed_form(data, known, method, confidence)):
        return result
    inference = _infer(data, known, method, confidence, prior, shape_prior, loss, law, use_stress)
    return Fit(inference.distribution, inference.method, confidence, inference)


def _by_closed_form(data: Any, known: Distribution, method: str, confidence: float) -> Fit | None:
    """Fit by a closed form if there is one.

    The rest of the fit, which costs ten times as much, is put off until something asks for it.
    """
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
