"""Bayes for any family: the posterior mean of one unknown, or the medians of several."""

import numpy as np

from qcplan.fitting.uncertainty.posterior_summary import parameter_mean, parameter_quantiles
from qcplan.fitting.uncertainty.quadrature import cut_share, posterior
from qcplan.guards.errors import InputError
from qcplan.lifetimes.estimator import Estimates, Estimator, Problem
from qcplan.lifetimes.priors import Prior

# A posterior that is still this high at the grid's edge has no median: any cut would make one up.
IMPROPER = 0.25


def has_enough_failures(problem: Problem) -> np.ndarray:
    """Return which samples have a posterior. The default prior needs a failure for each unknown."""
    informed = problem.shape_prior != Prior() or problem.prior.b > 0
    return np.asarray(problem.data.failures >= (0 if informed else len(problem.known.unknown)))


def _solve(problem: Problem) -> Estimates:
    if problem.loss and problem.loss.name != "squared":
        raise InputError(
            f"`loss='{problem.loss.name}'` is offered only where the posterior has a closed form: "
            "exact or right-censored times, and the scale alone unknown. Leave the option out."
        )
    result, unknown = posterior(problem), problem.known.unknown
    if len(unknown) == 1:
        params = {name: parameter_mean(result, name) for name in unknown}
    else:
        params = {name: parameter_quantiles(result, name, [0.5])[:, 0] for name in unknown}
    enough = has_enough_failures(problem) & (cut_share(result.weights) < IMPROPER)
    return Estimates(
        {name: np.where(enough, values, np.nan) for name, values in params.items()},
        posterior=result,
        failure="The posterior has no finite estimate: the data are too few for this prior, or at "
        "odds with it. Use `method='mle'`, hold a parameter known, or change the prior.",
    )


BAYES = Estimator("bayes", _solve, takes_prior=True, takes_entry=True)
