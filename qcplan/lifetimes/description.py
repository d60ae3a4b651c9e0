"""The figures that describe one distribution."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Protocol, cast

import numpy as np

from qcplan.guards import checks
from qcplan.guards.errors import FitError, InputError
from qcplan.lifetimes.distribution import Distribution, require_single
from qcplan.numerics.arrays import finite
from qcplan.values.notebook import Shown, plot

B_LIVES = (0.1, 1.0, 5.0, 10.0, 50.0)


@dataclass(frozen=True)
class BLife:
    percent: float
    value: float | None


@dataclass(frozen=True)
class AtTime:
    time: float
    pdf: float | None
    cdf: float | None
    reliability: float | None
    hazard: float | None


@dataclass(frozen=True, repr=False)
class Description(Shown):
    """What `describe` returns. A figure that is infinite or undefined is None."""

    distribution: Distribution
    mean: float | None
    median: float | None
    mode: float | None
    variance: float | None
    skewness: float | None
    excess_kurtosis: float | None
    b_lives: tuple[BLife, ...]
    at: tuple[AtTime, ...]
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Description of {self.distribution!r}>"

    def plot(self, ax: Any = None) -> Any:
        """Draw the reliability on matplotlib axes, or on new ones, and return them."""
        return plot(self, ax)


class Fitted(Protocol):
    """The part of a Fit that `describe` needs. This layer cannot import Fit itself."""

    @property
    def distribution(self) -> Distribution: ...

    @property
    def warnings(self) -> tuple[str, ...]: ...


def describe(distribution: Distribution | Fitted, at: float | Iterable[float] = ()) -> Description:
    """Give the figures that describe a lifetime distribution.

    Parameters
    ----------
    distribution : Distribution or Fit
        A distribution whose parameters are all known, or a fit.
    at : float or list of float, optional
        Times at which to give the density, the CDF, the reliability and the hazard.

    Returns
    -------
    Description
        It has `mean`, `median`, `mode`, `variance`, `skewness`, `excess_kurtosis`, `b_lives`,
        `at` and `warnings`. A figure that is infinite or undefined is None.

    Examples
    --------
    >>> found = qcplan.describe(qcplan.family("exponential")(scale=1000), at=1000)
    >>> found.mean, round(found.at[0].reliability, 4)  # The reliability is exp(-1).
    (1000.0, 0.3679)
    """
    notes: tuple[str, ...] = ()
    if isinstance(getattr(distribution, "distribution", None), Distribution):
        fit = cast(Fitted, distribution)
        distribution, notes = fit.distribution, fit.warnings
        if distribution.unknown:
            raise FitError(
                "No unit failed, so this fit has only lower bounds. Print it to see them."
            )
    if not isinstance(distribution, Distribution):
        raise InputError(
            f"`distribution` must be a fit, or a member such as family('weibull')(shape=2, "
            f"scale=1000), not {distribution!r:.60}."
        )
    member = require_single(distribution)
    at = at if np.iterable(at) and not isinstance(at, str) else [at]
    functions: tuple[Any, ...] = (member.pdf, member.cdf, member.reliability, member.hazard)
    times = [checks.time(time, "`at`") for time in at]
    with np.errstate(all="ignore"):
        mean, *higher = map(finite, member.moments())
        variance, skewness, kurtosis = higher
        mode = finite(member.mode())
    notes = (*notes, *member.warnings())
    if None in (mean, *higher):
        notes += ("The moments that are not shown are infinite, or too large to compute.",)
    return Description(
        member,
        mean,
        finite(member.quantile(0.5)),
        mode,
        variance,
        skewness,
        kurtosis,
        tuple(BLife(percent, finite(member.quantile(percent / 100))) for percent in B_LIVES),
        tuple(AtTime(time, *(finite(function(time)) for function in functions)) for time in times),
        tuple(dict.fromkeys(notes)),
    )
