"""The exponential: F(t) = 1 - exp(-t / scale)."""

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
    return {"scale": float(times.sum()) / len(times)}


class Exponential(Distribution):
    """The exponential distribution, for a constant failure rate: F(t) = 1 - exp(-t / scale).

    Parameters
    ----------
    scale : float, optional
        The mean life. It may also be given as `theta`, or as `rate`, which is 1 / scale.

    Examples
    --------
    >>> round(float(Exponential(scale=1000).reliability(1000)), 4)  # exp(-1)
    0.3679
    """

    name = "exponential"
    parameters = (Parameter("scale"),)
    quality = "scale"
    derived = (Derived("theta"), Derived("rate", power=-1))
    paper = Paper(lambda p: -np.log1p(-p), log_time=False)
    estimators = (
        Estimator("mle", closed_form_mle, takes_entry=True, closed_form=_of_complete),
        *BAYES_AND_MINIMAX,
    )

    def cdf(self, t: Array) -> Any:
        return -np.expm1(-t / self.scale)

    def log_reliability(self, t: Array) -> Any:
        return -t / self.scale

    def log_pdf(self, t: Array) -> Any:
        return -t / self.scale - np.log(self.scale)

    def quantile(self, p: Array) -> Any:
        return -self.scale * np.log1p(-p)

    def moments(self) -> Moments:
        return Moments(self.scale, self.scale**2, 2.0, 6.0)

    def mode(self) -> float:
        return 0.0


@hookimpl
def qcplan_families() -> list[type[Distribution]]:
    return [Exponential]
