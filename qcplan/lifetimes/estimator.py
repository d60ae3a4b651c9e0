"""What an estimator is given, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from qcplan.lifetimes.batch import Batch
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.priors import Loss, Prior
from qcplan.numerics.arrays import Array


@dataclass(frozen=True)
class Problem:
    """What an estimator is asked: to estimate `known.unknown` from each sample of `data`.

    Parameters
    ----------
    known : Distribution
        The family, with any parameters that are already known.
    data : Batch
        The samples.
    prior, shape_prior, loss
        The priors and the loss function, for a Bayesian estimator.

    Examples
    --------
    >>> def mean_life(problem: Problem):
    ...     data = problem.data
    ...     total = (data.failure_times * data.failure_counts).sum(axis=1)
    ...     return qcplan.plugin.Estimates({"scale": total / data.failures})
    """

    known: Distribution
    data: Batch
    prior: Prior = field(default_factory=Prior)
    """The prior on theta if the family has a theta, and otherwise on its quality parameter."""
    shape_prior: Prior = field(default_factory=Prior)
    loss: Loss | None = None


@dataclass(frozen=True)
class Posterior:
    """A posterior distribution, as a grid of members of the family with a weight for each.

    Parameters
    ----------
    nodes : Distribution
        The grid, as a distribution whose parameters are arrays. The first axis is the samples.
        There is one further axis for each unknown parameter, with the quality parameter last.
        Along that last axis the nodes rise, evenly spaced on some smooth scale.
    weights : array
        The weight of each node. Each sample's weights add up to 1.

    Examples
    --------
    >>> import numpy as np
    >>> nodes = qcplan.family("exponential")(scale=np.array([[900.0, 1000.0, 1100.0]]))
    >>> posterior = Posterior(nodes, np.array([[0.25, 0.5, 0.25]]))
    >>> float((posterior.weights * posterior.nodes.scale).sum())
    1000.0
    """

    nodes: Distribution
    weights: Array


@dataclass(frozen=True)
class Estimates:
    """What an estimator returns.

    Parameters
    ----------
    params : dict of arrays
        For each unknown parameter, one value for each sample. It is NaN where the method has no
        answer.
    covariance : array, optional
        The covariance of the estimates, which gives their standard errors.
    posterior : Posterior, optional
        The posterior of a Bayesian method, which gives its intervals.
    failure : str, optional
        The cause and the remedy, to show the user where an estimate is NaN.

    Examples
    --------
    >>> import numpy as np
    >>> found = Estimates({"scale": np.array([950.0, np.nan])}, failure="No unit failed.")
    >>> found.params["scale"].shape
    (2,)
    """

    params: Mapping[str, Array]
    _: KW_ONLY
    covariance: Array | None = None
    """Its axes are samples, unknowns and unknowns, in the order of `known.unknown`."""
    posterior: Posterior | None = None
    failure: str = ""


@dataclass(frozen=True, eq=False)
class Estimator:
    """A fitting method that a family brings, listed in the family's `estimators`.

    Parameters
    ----------
    name : str
        The name under which `fit` offers the method.
    solve : function
        It takes a `Problem` and returns `Estimates`. It may return None, to leave that problem
        to the general method of the same name.
    data : {"any", "right-censored", "complete"}
        The most general data that the method can use.
    takes_prior, takes_loss : bool
        Whether the method uses the problem's priors, and its loss function.
    takes_entry : bool
        Whether the method allows for `Batch.entries`. If not, it never gets data that have them.
    needs : str
        What `solve` needs in order to answer. The user is told this if `solve` returns None
        and there is no general method of that name.
    closed_form : function, optional
        A quicker way to the answer of `solve`, for plain failure times with no parameter known.

    Examples
    --------
    >>> def mean_life(problem):
    ...     data = problem.data
    ...     total = (data.failure_times * data.failure_counts).sum(axis=1)
    ...     return qcplan.plugin.Estimates({"scale": total / data.failures})
    >>> class Memoryless(qcplan.family("exponential")):
    ...     name = "memoryless"
    ...     estimators = (Estimator("mean", mean_life, data="complete"),)
    >>> qcplan.fit([100, 200, 600], Memoryless, "mean").distribution
    Memoryless(scale=300.0)
    """

    name: str
    solve: Callable[[Problem], Estimates | None]
    _: KW_ONLY
    data: Literal["any", "right-censored", "complete"] = "any"
    takes_prior: bool = False
    takes_loss: bool = False
    takes_entry: bool = False
    needs: str = ""
    closed_form: Callable[[Array], Mapping[str, float] | None] | None = None
