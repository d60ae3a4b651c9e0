"""All that a plugin imports, but for qcplan's errors. The built-in families use nothing else."""

from typing import TYPE_CHECKING

from qcplan.lifetimes.batch import Batch
from qcplan.lifetimes.defining.from_scipy import ScipyDistribution
from qcplan.lifetimes.distribution import Distribution, Moments
from qcplan.lifetimes.estimator import Estimates, Estimator, Posterior, Problem
from qcplan.lifetimes.hooks import hookimpl
from qcplan.lifetimes.parameters import Derived, Paper, Parameter
from qcplan.lifetimes.registry import register
from qcplan.numerics.arrays import Array

if TYPE_CHECKING:
    from qcplan.authoring.conformance import Conformance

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
    "assert_conforms",
    "check_family",
    "hookimpl",
    "register",
]


def check_family(family: type[Distribution] | str) -> "Conformance":
    """Run the conformance suite on a family, given as its class or its name."""
    # Every family imports this module on every run, and few runs need the suite.
    from qcplan.authoring import conformance

    return conformance.check_family(family)


def assert_conforms(family: type[Distribution] | str) -> None:
    """The conformance suite as one line of a test. Raises AssertionError with every failure."""
    __tracebackhide__ = True
    report = check_family(family)
    if not report.passed:
        failures = [f"{check.name}: {check.message}" for check in report.failures]
        raise AssertionError("\n".join([f"{report.family} does not conform.", *failures]))
