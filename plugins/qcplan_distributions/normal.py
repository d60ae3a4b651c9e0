"""The normal, for wear-out lives whose spread is small beside their mean."""

from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from qcplan.plugin import (
    Array,
    Distribution,
    Estimates,
    Estimator,
    Moments,
    Paper,
    Parameter,
    Problem,
    hookimpl,
)
from qcplan_distributions._normal_mle import mean_and_sd, normal_mle
from qcplan_distributions._two_unknowns import suits

# A smaller share of negative lives moves no B-life that is printed.
_NOTABLE_SHARE = 0.001


def _mle(problem: Problem) -> Estimates | None:
    data = problem.data
    found = suits(problem, Normal) and normal_mle(data, data.failure_times, data.survivor_times)
    if not found:
        return None
    mean, sd, covariance = found
    return Estimates({"mean": mean, "sd": sd}, covariance=covariance)


def _closed_form(times: Array) -> dict[str, float]:
    mean, sd = mean_and_sd(times)
    return {"mean": mean, "sd": sd}


class Normal(Distribution):
    """The normal distribution, for wear-out lives whose spread is small beside their mean.

    Parameters
    ----------
    mean, sd : float, optional
        The mean life and its standard deviation. A parameter that is left out is unknown.

    Examples
    --------
    >>> round(float(Normal(mean=1000, sd=100).reliability(900)), 4)
    0.8413
    """

    name = "normal"
    parameters = (Parameter("mean", low=-np.inf), Parameter("sd"))
    quality = "mean"
    paper = Paper(ndtri, log_time=False)
    estimators = (Estimator("mle", _mle, closed_form=_closed_form),)

    def earliest(self) -> Any:
        return -np.inf

    def cdf(self, t: Array) -> Any:
        return ndtr((t - self.mean) / self.sd)

    def log_reliability(self, t: Array) -> Any:
        return log_ndtr((self.mean - t) / self.sd)

    def log_pdf(self, t: Array) -> Any:
        return -0.5 * ((t - self.mean) / self.sd) ** 2 - np.log(self.sd * np.sqrt(2 * np.pi))

    def quantile(self, p: Array) -> Any:
        return self.mean + self.sd * ndtri(p)

    def moments(self) -> Moments:
        return Moments(self.mean, self.sd**2, 0.0, 0.0)

    def mode(self) -> float:
        return float(self.mean)

    def warnings(self) -> tuple[str, ...]:
        negative = float(ndtr(-self.mean / self.sd))
        if negative < _NOTABLE_SHARE:
            return ()
        return (
            f"This normal distribution gives {negative:.1%} of units a negative life, so its "
            "early failures are not to be trusted. Prefer weibull or lognormal.",
        )


@hookimpl
def qcplan_families() -> list[type[Distribution]]:
    return [Normal]
