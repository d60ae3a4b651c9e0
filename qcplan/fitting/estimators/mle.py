"""Maximum likelihood, for any family and any censoring."""

from qcplan.fitting.space import Space
from qcplan.fitting.surface import Surface
from qcplan.lifetimes.estimator import Estimates, Estimator, Problem


def _solve(problem: Problem) -> Estimates:
    space = Space(problem.known)
    peak = Surface(space, problem.data).peak
    covariance = space.natural_covariance(peak.point, peak.basis)
    return Estimates(space.params(peak.point), covariance=covariance)


MLE = Estimator("mle", _solve)
