"""The figures that describe one distribution."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from qcplan import checks
from qcplan.lifetimes.distribution import Distribution, require_known
from qcplan.numerics.arrays import finite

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


@dataclass(frozen=True)
class Description:
    """None stands for a figure that is infinite or undefined."""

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


def describe(distribution: Distribution, at: Iterable[float] = ()) -> Description:
    """Moments, mode and B-lives, and the four functions at each time in `at`."""
    member = require_known(distribution)
    functions: tuple[Any, ...] = (member.pdf, member.cdf, member.reliability, member.hazard)
    times = [checks.time(time, "`at`") for time in at]
    with np.errstate(all="ignore"):
        mean, *higher = map(finite, member.moments())
        variance, skewness, kurtosis = higher
        mode = finite(member.mode())
    missing = None in (mean, *higher)
    caution = "The moments that are not shown are infinite, or too large to compute."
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
        (*member.warnings(), caution) if missing else tuple(member.warnings()),
    )
