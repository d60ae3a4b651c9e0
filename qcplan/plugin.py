"""Everything that a plugin imports, apart from qcplan's errors.

The built-in families use nothing else.
"""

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
    """Run the conformance suite, which checks that a family is sound enough to base a plan on.

    Parameters
    ----------
    family : subclass of Distribution, or str
        The family, or its name.

    Returns
    -------
    Conformance
        It has `passed`, `checks`, `failures` and `warnings`. Each check has a `name` and a
        `message`.

    Examples
    --------
    >>> check_family("exponential").passed
    True
    """
    # Every family imports this module on every run, and few runs need the suite.
    from qcplan.authoring import conformance

    return conformance.check_family(family)


def assert_conforms(family: type[Distribution] | str) -> None:
    """Run the conformance suite as one line of a test.

    Parameters
    ----------
    family : subclass of Distribution, or str
        The family, or its name.

    Raises
    ------
    AssertionError
        If the family fails a check. The message lists every failure.

    Examples
    --------
    >>> assert_conforms("exponential")
    """
    __tracebackhide__ = True
    report = check_family(family)
    if not report.passed:
        failures = [f"{check.name}: {check.message}" for check in report.failures]
        raise AssertionError("\n".join([f"{report.family} does not conform.", *failures]))
