"""The Rayleigh: F(t) = 1 - exp(-(t - location) ** 2 / (2 * scale ** 2))."""

from typing import Any

import numpy as np

from qcplan.plugin import (
    Array,
    Derived,
    Distribution,
    Estimator,
    Moments,
    Paper,
    Parameter,
    hookimpl,
)
from qcplan_distributions._conjugate import BAYES_AND_MINIMAX, closed_form_mle


def _of_complete(times: Array) -> dict[str, float]:
    return {"scale": float(times.dot(times) / (2 * len(times))) ** 0.5}


class Rayleigh(Distribution):
    """The Rayleigh distribution: F(t) = 1 - exp(-(t - location) ** 2 / (2 * scale ** 2)).

    Parameters
    ----------
    scale : float, optional
        It may also be given as `theta`, which is 2 * scale ** 2.
    location : float
        The time before which nothing fails. It is 0 by default, and is never estimated.

    Examples
    --------
    >>> Rayleigh(scale=300, location=50).mode()
    350.0
    """

    name = "rayleigh"
    parameters = (Parameter("scale"), Parameter("location", default=0.0))
    quality = "scale"
    derived = (Derived("theta", power=2, factor=2),)
    paper = Paper(lambda p: np.sqrt(-2 * np.log1p(-p)), log_time=False)
    estimators = (
        Estimator("mle", closed_form_mle, takes_entry=True, closed_form=_of_complete),
        *BAYES_AND_MINIMAX,
    )

    def earliest(self) -> Any:
        return self.location

    def cdf(self, t: Array) -> Any:
        return -np.expm1(self.log_reliability(t))

    def log_reliability(self, t: Array) -> Any:
        return -0.5 * ((t - self.location) / self.scale) ** 2

    def log_pdf(self, t: Array) -> Any:
        return np.log(t - self.location) - 2 * np.log(self.scale) + self.log_reliability(t)

    def quantile(self, p: Array) -> Any:
        return self.location + self.scale * np.sqrt(-2 * np.log1p(-p))

    def moments(self) -> Moments:
        spread = 4 - np.pi
        return Moments(
            self.location + self.scale * np.sqrt(np.pi / 2),
            self.scale**2 * spread / 2,
            2 * np.sqrt(np.pi) * (np.pi - 3) / spread**1.5,
            (24 * np.pi - 6 * np.pi**2 - 16) / spread**2,
        )

    def mode(self) -> float:
        return float(self.location + self.scale)


@hookimpl
def qcplan_families() -> list[type[Distribution]]:
    return [Rayleigh]
