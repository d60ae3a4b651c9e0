"""All that a plugin imports. The built-in families use nothing else."""

from qcplan.lifetimes.batch import Batch
from qcplan.lifetimes.distribution import Distribution, Moments
from qcplan.lifetimes.estimator import Estimates, Estimator, Posterior, Problem
from qcplan.lifetimes.from_scipy import ScipyDistribution
from qcplan.lifetimes.hooks import hookimpl
from qcplan.lifetimes.parameters import Derived, Paper, Parameter
from qcplan.lifetimes.registry import register
from qcplan.numerics.arrays import Array

__all__ = [
    "Array",
    "Batch",
    "Derived",
    "Distribution",
    "Estimates",
    "Estimator",
    "Moments",
    "Paper",
    "Parameter",
    "Posterior",
    "Problem",
    "ScipyDistribution",
    "hookimpl",
    "register",
]
