"""Maximum likelihood, for any family and any censoring."""

from qcplan.fitting.space import Space
from qcplan.fitting.surface import Surface
from qcplan.lifetimes.distribution import option_for
from qcplan.lifetimes.estimator import Estimates, Estimator, Problem


def _solve(problem: Problem) -> Estimates:
    space = Space(problem.known, problem.data)
    peak = Surface(space, problem.data).peak
    covariance = space.natural_covariance(peak.point, peak.basis)
    failure = _no_maximum(space) if space.threshold else ""
    return Estimates(space.params(peak.point), covariance=covariance, failure=failure)


def _no_maximum(space: Space) -> str:
    assert space.threshold is not None
    name, known = space.threshold.name, space.known
    return (
        f"The {known.name} likelihood has no maximum for these data. It keeps rising, usually as "
        f"the {name} nears the first failure, as with any Weibull shape below 1. Give "
        f"{option_for(name)} from what you know of the part, or use a family with no threshold."
    )


MLE = Estimator("mle", _solve, takes_entry=True)
