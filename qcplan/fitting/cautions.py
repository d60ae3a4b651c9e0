"""Reasons to distrust a fit that did converge."""

from collections.abc import Iterator

import numpy as np

from qcplan.fitting.diagnostics.misfit import fits_badly
from qcplan.fitting.estimators.lindley import is_expansion
from qcplan.fitting.inference import Inference
from qcplan.fitting.screening import earliest
from qcplan.fitting.uncertainty.quadrature import cut_share
from qcplan.lifetimes.distribution import Distribution, parameter, shapes_of
from qcplan.lifetimes.estimator import Posterior
from qcplan.words import counted, listed


def allows_negative_lives(known: Distribution) -> bool:
    return earliest(known) < 0


def about(fit: Inference) -> Iterator[str]:
    if fit.distribution.unknown:
        yield "No unit failed, so there is no estimate of life, only a lower bound."
        return
    yield from fit.distribution.warnings()
    failures, posterior = int(fit.problem.data.failures[0]), fit.estimates.posterior
    if shapes_of(fit.known) and failures < 5:
        yield (
            f"With only {counted(failures, 'failure')}, the {listed(shapes_of(fit.known))} is "
            "poorly known, and intervals cover less often than they state."
        )
    if posterior is not None and not is_expansion(posterior):
        yield from about_posterior(posterior)
    elif posterior is not None and (failures < 10 or _strays_from_the_peak(fit)):
        yield (
            "Lindley's approximation is rough with these few failures, or under this prior. "
            "`method='bayes'` is exact."
        )
    yield from _about_intervals(fit)
    if failures and fits_badly(fit):
        yield (
            f"The data do not follow this {fit.distribution.name} distribution well. "
            "Look at the probability plot, and try `distribution='auto'`."
        )


def about_posterior(posterior: Posterior) -> Iterator[str]:
    with np.errstate(all="ignore"):
        if cut_share(posterior.weights)[0] > 0.01:
            yield (
                "The data leave the parameters so open that the posterior's tail had to be cut "
                "off, and the result depends on the cut. Hold a parameter known, or add data."
            )


def _about_intervals(fit: Inference) -> Iterator[str]:
    if fit.known.unknown and fit.bounds is None:
        yield "There are no intervals, because the likelihood of these data has no peak."
    for name, (low, high) in fit.intervals.items():
        value, domain = fit.distribution.params[name], parameter(fit.known, name)
        if fit.bounds and (None in (low, high) or low == domain.low or high == domain.high):
            yield (
                f"These data leave the {name} without a limit on one side, so bounds on life "
                "may be too narrow. Hold a parameter known, or add data."
            )
        slack = 1e-7 * abs(value)
        if (low is not None and value < low - slack) or (high is not None and value > high + slack):
            yield (
                f"The {fit.method} estimate of the {name} lies outside its own interval. "
                "Compare the methods with `method='all'`."
            )


def _strays_from_the_peak(fit: Inference) -> bool:
    """Lindley's expansion holds only within about a standard error of the MLE."""
    surface = fit.surface
    with np.errstate(all="ignore"):
        top, point = surface.peak.value[0], surface.space.point(fit.distribution.params)
        return not top - surface.height(point[None, None], np.zeros(1, dtype=int)).item() < 0.5
