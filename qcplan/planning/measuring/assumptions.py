"""Tests of what a variables plan assumes about the lot."""

import warnings
from collections.abc import Iterable

import numpy as np
from scipy.special import chdtrc

from qcplan.numerics.arrays import Array
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import number

# At this level, one in twenty samples from a normal lot gets a false warning.
_LEVEL = 0.05
_LEAST_TO_TEST = 3


def normality(values: Array) -> float | None:
    """Return the p-value of the Shapiro-Wilk test, or None if there are too few values."""
    if len(values) < _LEAST_TO_TEST:
        return None
    from scipy.stats import shapiro

    with warnings.catch_warnings():
        # Beyond 5,000 values it warns that its p-value is approximate.
        warnings.simplefilter("ignore", UserWarning)
        return float(shapiro((values - values.mean()) / values.std()).pvalue)


def skewed_normality(values: Array, skews: Iterable[float]) -> float | None:
    """Return the greatest p-value of that test, once each of the `skews` is taken out.

    The cube root of a gamma is close to normal.
    """
    scores = (values - values.mean()) / (values.std() or 1)
    found = (normality(np.cbrt(1 + skew * scores / 2) if skew else scores) for skew in skews)
    return max((each for each in found if each is not None), default=None)


def not_normal(p_value: float | None) -> list[str]:
    if p_value is None or p_value >= _LEVEL:
        return []
    warning = _(
        "The measurements do not follow the usual bell curve (Shapiro-Wilk p = {p}), so the plan's "
        "risks may not hold. Look for a wrong reading or a mixed lot. If there is neither, use a "
        "pass/fail plan."
    )
    return [warning.format(p=number(p_value, 2))]


def too_skewed(p_value: float | None) -> list[str]:
    if p_value is None or p_value >= _LEVEL:
        return []
    warning = _(
        "The measurements look neither normal nor skewed as the plan allows (Shapiro-Wilk p = "
        "{p}), so the plan's risks may not hold. Look for a wrong reading or a mixed lot."
    )
    return [warning.format(p=number(p_value, 2))]


def wider_than_known(sd: float | None, sigma: float | None, n: int) -> list[str]:
    if not (sd and sigma and n > 1) or chdtrc(n - 1, (n - 1) * min(sd / sigma, 1e9) ** 2) >= _LEVEL:
        return []
    warning = _(
        "The measurements vary more than the plan assumes: their standard deviation is {sd}, not "
        "{sigma}. So the plan's risks may not hold. Use a plan that takes it from the sample."
    )
    return [warning.format(sd=number(sd), sigma=number(sigma, 8))]
