"""Which methods a family has, and the one way in which any of them is run."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from qcplan.fitting.estimators.bayes import BAYES
from qcplan.fitting.estimators.least_squares import LS, WLS
from qcplan.fitting.estimators.lindley import LINDLEY
from qcplan.fitting.estimators.mle import MLE
from qcplan.fitting.estimators.moments import LMOMENTS, MOMENTS
from qcplan.fitting.estimators.rank import RANK, RANK_Y
from qcplan.fitting.screening import obstacles, shape_options
from qcplan.fitting.space import unknowns
from qcplan.guards import checks
from qcplan.guards.errors import FitError, InputError
from qcplan.lifetimes.batch import width
from qcplan.lifetimes.distribution import Distribution, is_allowed, is_bare, shapes_of
from qcplan.lifetimes.estimator import Estimates, Estimator, Problem
from qcplan.lifetimes.priors import Prior
from qcplan.numerics.arrays import Array, floats
from qcplan.values.frozen import FrozenMap
from qcplan.wording.words import listed

_GENERAL = (MLE, LS, WLS, RANK, RANK_Y, MOMENTS, LMOMENTS, BAYES, LINDLEY)
_DEFAULT_PRIOR = Prior()
# A part's working arrays then stay in the processor's cache. Narrower samples cost no less.
_TIMES_AT_ONCE, _NARROWEST = 40_000, 10
# The key is the number of unknown parameters, each of which adds an axis to the grid.
_POSTERIORS_AT_ONCE = {1: 1000, 2: 100, 3: 10}


@dataclass(frozen=True)
class Method:
    """The estimators of one name, in the order in which they are tried."""

    name: str
    estimators: tuple[Estimator, ...]

    @property
    def takes_prior(self) -> bool:
        return any(estimator.takes_prior for estimator in self.estimators)

    @property
    def takes_loss(self) -> bool:
        return any(estimator.takes_loss for estimator in self.estimators)


def methods(family: Distribution | type[Distribution]) -> Mapping[str, Method]:
    return _methods(tuple(family.estimators), family.paper is not None)


@lru_cache
def _methods(own: tuple[Estimator, ...], has_paper: bool) -> Mapping[str, Method]:
    general = [item for item in _GENERAL if has_paper or item not in (RANK, RANK_Y)]
    chains: dict[str, tuple[Estimator, ...]] = {item.name: (item,) for item in general}
    for item in reversed(own):
        chains[item.name] = (item, *chains.get(item.name, ()))
    return FrozenMap({name: Method(name, chain) for name, chain in chains.items()})


def method_named(family: Distribution, name: str) -> Method:
    if not isinstance(name, str):
        raise InputError(f"`method` must be a name such as 'mle', not {name!r:.60}.")
    offered = methods(family)
    if name not in offered and name.casefold() in (RANK.name, RANK_Y.name) and not family.paper:
        raise InputError(
            f"{family.name} has no probability paper on which to draw a line. Use `method='ls'`."
        )
    return offered[
        name if name in offered else checks.choice(name, f"{family.name} method", offered)
    ]


def closed_form_of(
    known: Distribution, name: str
) -> Callable[[Array], Mapping[str, float] | None] | None:
    """Return the method's closed form, if the family has one and no parameter is known.

    A closed form is not inherited, since a subclass may have another CDF.
    """
    for item in vars(type(known)).get("estimators", ()):
        if isinstance(name, str) and item.name == name:
            return item.closed_form if is_bare(known) else None
    return None


def check_fits(method: Method, problem: Problem) -> None:
    """Refuse options that the method would ignore, and data that it cannot use."""
    for used, taken, option in (
        (problem.prior != _DEFAULT_PRIOR, method.takes_prior, "`prior`"),
        (problem.shape_prior != _DEFAULT_PRIOR, method.takes_prior, "`shape_prior`"),
        (problem.loss and problem.loss.name != "squared", method.takes_loss, "`loss`"),
    ):
        if used and not taken:
            raise InputError(
                f"`method='{method.name}'` takes no {option} for {problem.known.name}. "
                "Leave it out, or choose a Bayes method that does."
            )
    data = problem.data
    if any(_can_use(estimator, problem) for estimator in method.estimators):
        return
    if data.stresses is not None:
        raise FitError(f"`method='{method.name}'` cannot fit a stress law. Use `method='mle'`.")
    if data.entries is not None and not any(item.takes_entry for item in method.estimators):
        kind, able = "units that came under observation late", "mle or bayes"
    elif data.interval_counts.any():
        kind, able = "failures known only to an interval", "mle or bayes"
    else:
        kind, able = "survivors", "mle, ls, wls or bayes"
    raise FitError(f"`method='{method.name}'` cannot use {kind}. Use `method` {able}.")


def _can_use(estimator: Estimator, problem: Problem) -> bool:
    data = problem.data
    if data.stresses is not None:
        return estimator is MLE
    if data.entries is not None and not estimator.takes_entry:
        return False
    if estimator.data == "any":
        return True
    censored = estimator.data == "complete" and data.survivor_counts.any()
    return not (censored or data.interval_counts.any())


def estimate(method: Method, problem: Problem) -> tuple[Array, Estimates]:
    """Return the numbers of the samples that can have an estimate, and the estimates for them."""
    with np.errstate(all="ignore"):
        blocked, reason = np.zeros(len(problem.data), dtype=bool), ""
        for rows, message in obstacles(problem):
            if rows.any():
                blocked, reason = blocked | rows, reason or message
        kept = (~blocked).nonzero()[0]
        if not len(kept):
            empty = {name: np.empty(0) for name in problem.known.unknown}
            return kept, Estimates(empty, failure=reason)
        if reason:
            problem = replace(problem, data=problem.data[kept])
        return kept, _checked(_first_answer(method, problem), method, problem)


def _first_answer(method: Method, problem: Problem) -> Estimates:
    for estimator in method.estimators:
        if _can_use(estimator, problem) and (estimates := estimator.solve(problem)) is not None:
            return estimates
    needs = method.estimators[-1].needs or "other data or other known parameters"
    raise FitError(f"`method='{method.name}'` needs {needs}. Give that, or use `method='mle'`.")


def _checked(estimates: Estimates, method: Method, problem: Problem) -> Estimates:
    """Keep only the unknown parameters. A sample gets NaN for all if any is outside its domain."""
    known, shape = problem.known, (len(problem.data),)
    params = {
        name: floats(estimates.params.get(name, ())) for name in unknowns(known, problem.data)
    }
    if wrong := [name for name, values in params.items() if values.shape != shape]:
        raise InputError(
            f"The estimator '{method.name}' must give one {listed(wrong)} for each sample. "
            f"Correct the plugin: `qcplan plugins check {known.name}` tests it."
        )
    valid = np.logical_and.reduce([is_allowed(known, n, params[n]) for n in known.unknown])
    if valid.all():
        return replace(estimates, params=params)
    remedy = f", or give {shape_options(known)}" if shapes_of(known) else ""
    return replace(
        estimates,
        params={name: np.where(valid, values, np.nan) for name, values in params.items()},
        failure=estimates.failure
        or f"The {method.name} fit did not converge: {known.name} has no best member for these "
        f"data. Try another distribution{remedy}.",
    )


def estimate_in_parts(method: Method, problem: Problem) -> Iterator[tuple[Array, Estimates]]:
    """Run `estimate` on a large batch, in parts that are small enough to bound the memory."""
    free = len(problem.known.unknown)
    size = max(1, _TIMES_AT_ONCE // (max(width(problem.data), _NARROWEST) * max(free - 1, 1) ** 2))
    if method.takes_prior or method.takes_loss:
        size = min(size, _POSTERIORS_AT_ONCE.get(free, _POSTERIORS_AT_ONCE[3]))
    for first in range(0, len(problem.data), size):
        kept, estimates = estimate(
            method, replace(problem, data=problem.data[first : first + size])
        )
        if len(kept):
            yield first + kept, estimates
