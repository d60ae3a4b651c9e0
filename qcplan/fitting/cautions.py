"""Reasons to distrust a fit that did converge."""

from collections.abc import Iterator

import numpy as np

from qcplan.fitting.diagnostics.law_tests import MOST_LEVELS
from qcplan.fitting.estimators.lindley import is_expansion
from qcplan.fitting.inference import Inference
from qcplan.fitting.space import SLOPE
from qcplan.fitting.threshold import Threshold, threshold_names
from qcplan.fitting.uncertainty.quadrature import cut_share
from qcplan.lifetimes.batch import first_seen_failed
from qcplan.lifetimes.distribution import parameter, shapes_of
from qcplan.lifetimes.registry import title_of
from qcplan.numerics.arrays import Array
from qcplan.wording.words import counted, listed, number

MISFIT_CAUSES = "mixed lots, two failure modes, or tests at different stresses taken together"

# With fewer failures, a shape's 95% interval covers about 90% or less.
_FEW_FAILURES = 5
# Lindley's approximation is rough below this many failures. It holds within about one standard
# error of the peak, where the log-likelihood has fallen by a half.
_FEW_FOR_LINDLEY, _LINDLEY_FALL = 10, 0.5
# A density at the grid's edge above this share of its peak begins to move the results.
_NOTABLE_CUT = 0.01
# An estimate on the end of its interval is inside it, whatever the rounding.
_SLACK = 1e-7
# The customary level of a test.
_SIGNIFICANT = 0.05


def about(fit: Inference, misfit: bool) -> Iterator[str]:
    """Yield every warning about a fit. `misfit` says whether the family fits the data badly."""
    if fit.distribution.unknown:
        yield "No unit failed, so there is no estimate of life, only a lower bound."
        return
    yield from fit.distribution.warnings()
    failures, posterior = fit.sample.failures, fit.estimates.posterior
    shapes = shapes_of(fit.known)
    if (shapes or fit.use) and fit.effective_failures < _FEW_FAILURES:
        yield (
            f"With only {counted(failures, 'failure')}, the {listed(shapes or [SLOPE])} is "
            "poorly known, and intervals cover less often than they state."
        )
    if posterior is not None and not is_expansion(posterior):
        yield from about_weights(posterior.weights)
    elif posterior is not None and (failures < _FEW_FOR_LINDLEY or _strays_from_the_peak(fit)):
        yield (
            "Lindley's approximation is rough with these few failures, or under this prior. "
            "`method='bayes'` is exact."
        )
    yield from _about_intervals(fit)
    yield from _about_threshold(fit)
    yield from _about_stress(fit)
    if misfit:
        yield (
            f"The data do not follow this {title_of(fit.distribution.name)} distribution well. "
            f"Look at the probability plot: a bend can mean {MISFIT_CAUSES}."
        )


def about_weights(weights: Array) -> Iterator[str]:
    with np.errstate(all="ignore"):
        if cut_share(weights)[0] > _NOTABLE_CUT:
            yield (
                "The data leave the parameters so open that the posterior's tail had to be cut "
                "off, and the result depends on the cut. Hold a parameter known, or add data."
            )


def _about_intervals(fit: Inference) -> Iterator[str]:
    if fit.space.size and fit.bounds is None:
        yield "There are no intervals, because the likelihood of these data has no peak."
    threshold = fit.space.threshold
    for name in fit.space.known.unknown:
        (low, high), value = fit.intervals[name], fit.distribution.params[name]
        domain = parameter(fit.known, name)
        # A threshold of 0 is a member like any other, and so a real limit.
        floor = None if threshold and threshold.name == name else domain.low
        if fit.bounds and (None in (low, high) or low == floor or high == domain.high):
            yield (
                f"These data leave the {name} without a limit on one side, so bounds on life "
                "may be too narrow. Hold a parameter known, or add data."
            )
        slack = _SLACK * abs(value)
        if (low is not None and value < low - slack) or (high is not None and value > high + slack):
            yield (
                f"The {fit.method} estimate of the {name} lies outside its own interval. "
                "Compare the methods with `method='all'`."
            )


def _about_threshold(fit: Inference) -> Iterator[str]:
    names, threshold = threshold_names(fit.known), fit.space.threshold
    if not names:
        return
    start, first = float(fit.distribution.earliest()), first_seen_failed(fit.problem.data)[0]
    # On the first failure itself, only a density that starts above zero allows for it.
    touches = start > first * (1 - _SLACK) and not fit.distribution.pdf(start) > 0
    if start > first * (1 + _SLACK) or touches:
        yield (
            f"By this {fit.method} estimate no unit can fail by {number(start)}, but one failed "
            f"at {number(first)}. Do not trust it for early failures: use `method='mle'`."
        )
    if threshold is None:
        yield (
            f"The earliest life depends on the {listed(names)}, and intervals that come near the "
            "first failure may be wrong. Hold a parameter known."
        )
    elif fit.estimates.posterior is None and _reaches_first_failure(fit, threshold):
        yield (
            f"Only the first failure limits the {threshold.name} from above. Likelihood "
            "intervals then cover less often than they state: about 85% for 95%. "
            "Those of `method='bayes'` allow for it."
        )


def _reaches_first_failure(fit: Inference, threshold: Threshold) -> bool:
    high = fit.intervals[threshold.name][1]
    return high is not None and high >= threshold.ceiling[0] - _SLACK * threshold.spread[0]


def _about_stress(fit: Inference) -> Iterator[str]:
    if fit.sample.stress is None:
        return
    levels = len(np.unique(fit.sample.stress))
    if fit.use is None:
        if levels > 1:
            yield (
                f"These units ran at {levels} stresses, and are fitted as if at one. "
                "Give `law` and `use_stress` to allow for the stress."
            )
        return
    law, tests, (low, high) = fit.use.law, fit.law_tests, fit.intervals[SLOPE]
    if high is not None and high < 0:
        yield "In these data, more stress gives a longer life. Check `stress_column`."
    elif low is None or low <= 0:
        yield (
            f"The interval of the {law.slope_name} takes in zero: these data do not show that "
            "stress shortens life."
        )
    if tests.common_shape and tests.common_shape.p_value < _SIGNIFICANT:
        yield (
            f"The {listed(shapes_of(fit.known))} differs between the stresses (p = "
            f"{number(tests.common_shape.p_value, 2)}). Units may fail in another way at some of "
            "them, and the life at the use stress is then in doubt."
        )
    if tests.law and tests.law.p_value < _SIGNIFICANT:
        yield (
            f"Life does not follow the {law.title} law across these stresses (p = "
            f"{number(tests.law.p_value, 2)}), so the life at the use stress is in doubt. Look "
            "at the plot of life against stress: the highest stress may be too high."
        )
    elif tests.law is None:
        reason = f"takes 3 to {MOST_LEVELS} stresses, with several units at each"
        yield f"The {law.title} law is assumed. These data cannot test it: that {reason}."


def _strays_from_the_peak(fit: Inference) -> bool:
    surface = fit.surface
    with np.errstate(all="ignore"):
        top, point = surface.peak.value[0], surface.space.point(fit.distribution.params)
        fall = top - surface.height(point[None, None], np.zeros(1, dtype=int)).item()
    return not fall < _LINDLEY_FALL
