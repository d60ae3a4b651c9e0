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
    """Estimate the parameters in `known.unknown` from each sample of `data`."""

    known: Distribution
    data: Batch
    prior: Prior = field(default_factory=Prior)
    """On theta where the family has one, else on its quality parameter."""
    shape_prior: Prior = field(default_factory=Prior)
    loss: Loss | None = None


@dataclass(frozen=True)
class Posterior:
    """A posterior as weighted members of the family, with the samples along the first axis.

    There is one further axis for each unknown, the quality parameter's last. Along it the
    nodes rise, evenly spaced on some smooth scale. Each sample's weights add up to 1.
    """

    nodes: Distribution
    weights: Array


@dataclass(frozen=True)
class Estimates:
    """One value a sample for each unknown parameter: NaN where the method has no answer."""

    params: Mapping[str, Array]
    _: KW_ONLY
    covariance: Array | None = None
    """Samples x unknowns x unknowns, in the order of `known.unknown`."""
    posterior: Posterior | None = None
    failure: str = ""
    """The cause and the remedy, to show where an estimate is NaN."""


@dataclass(frozen=True, eq=False)
class Estimator:
    """A fitting method that `fit` offers under `name`.

    `solve` may return None to leave a problem to the general method of the same name.
    """

    name: str
    solve: Callable[[Problem], Estimates | None]
    _: KW_ONLY
    data: Literal["any", "right-censored", "complete"] = "any"
    """The most general data that it can use."""
    takes_prior: bool = False
    takes_loss: bool = False
    takes_entry: bool = False
    """Whether it allows for `Batch.entries`. If not, it never gets data that have them."""
    needs: str = ""
    """Where no general method stands behind it: what `solve` needs in order to answer."""
    closed_form: Callable[[Array], Mapping[str, float] | None] | None = None
    """A short cut to what `solve` gives for plain failure times, with no parameter known."""
