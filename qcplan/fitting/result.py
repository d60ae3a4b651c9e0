"""A fitted distribution, and all that can be asked of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np

from qcplan.fitting import cautions
from qcplan.fitting.diagnostics import misfit
from qcplan.fitting.diagnostics.goodness import Goodness, Progress, goodness
from qcplan.fitting.estimators.lindley import is_chance, is_expansion
from qcplan.fitting.inference import Inference
from qcplan.fitting.law import FittedLaw
from qcplan.fitting.methods import method_named
from qcplan.fitting.screening import earliest
from qcplan.fitting.space import SLOPE
from qcplan.fitting.uncertainty import posterior_summary
from qcplan.guards import checks, limits
from qcplan.guards.errors import FitError, InputError
from qcplan.lifetimes.distribution import Distribution, given
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array, finite
from qcplan.values import notebook
from qcplan.values.frozen import FrozenMap
from qcplan.wording.words import counted, number

if TYPE_CHECKING:
    from qcplan.fitting.lots.estimates import LotEstimates
    from qcplan.fitting.lots.inference import LotInference

# A variance this small has underflowed, or belongs to a threshold on its limit.
_UNDERFLOWED = 1e-300


class Estimate(NamedTuple):
    """A value with its interval. None means that the value does not exist, or has no limit."""

    value: float | None
    low: float | None
    high: float | None


class Band(NamedTuple):
    """Estimates for an array of arguments, as arrays of its shape, with NaN in place of None."""

    value: Array
    low: Array
    high: Array


def _for_each(one: Callable[[Any], Estimate], arguments: Any) -> Estimate | Band:
    if isinstance(arguments, str | Real) or not np.iterable(arguments):
        return one(arguments.item() if isinstance(arguments, np.ndarray) else arguments)
    each = np.asarray(arguments if hasattr(arguments, "shape") else [*arguments], dtype=object)
    table = np.array([one(item) for item in each.flat], dtype=float).reshape(*each.shape, 3)
    return Band(*np.moveaxis(table, -1, 0))


class PosteriorSummary(NamedTuple):
    mean: float | None
    median: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Fit(notebook.Shown):
    """A fitted distribution, as `fit` returns it.

    Everything but `distribution` is computed when it is first asked for. If no unit failed, there
    is only a lower bound on life: `distribution.unknown` then still names the quality parameter,
    and each value is None beside its lower limit.

    Attributes
    ----------
    distribution : Distribution
        The estimate. Its `params` are the fitted values.
    method : str
        The name of the fitting method.
    confidence : float
        The confidence of `intervals`, and of the limits from `reliability` and `b_life`.
    warnings : tuple of str
        The reasons to distrust this fit.
    by_lot : LotEstimates or None
        For lifetimes from several lots: the shape within a lot, each lot's scale, and how much
        the lots differ. All else describes the pooled lifetimes.

    Examples
    --------
    >>> found = qcplan.fit([100, 200, 600], "exponential")
    >>> found.distribution
    Exponential(scale=300.0)
    >>> value, low, high = found.reliability(300)
    >>> round(value, 4), low < value < high  # The value is exp(-1).
    (0.3679, True)
    """

    distribution: Distribution
    method: str
    confidence: float
    _inference: Inference | Callable[[], Inference]

    @cached_property
    def inference(self) -> Inference:
        """The inner results, for qcplan's own modules. They may change in any release."""
        return self._inference() if callable(self._inference) else self._inference

    @property
    def sample(self) -> Sample:
        return self.inference.sample

    @property
    def known(self) -> Distribution:
        """The distribution as it was given, before the fit."""
        return self.inference.problem.known

    @cached_property
    def law(self) -> FittedLaw | None:
        """The stress law, if one was fitted. All else then describes its use stress."""
        use, slope = self.inference.use, self.inference.slope
        if use is None or slope is None or self.sample.stress is None:
            return None
        stresses = tuple(np.unique(self.sample.stress).tolist())
        return FittedLaw(use.law.name, slope, self.inference.intervals[SLOPE], use.stress, stresses)

    @cached_property
    def _apart(self) -> LotInference | str | None:
        """The fit with a scale for each lot, or why the lots have none. None without lots."""
        is_scale_fitted = self.known.quality in self.known.unknown and self.sample.failures > 0
        if not (is_scale_fitted and len(set(self.sample.lots or ())) > 1):
            return None
        from qcplan.fitting.lots.inference import infer_by_lot

        try:
            return infer_by_lot(self.inference)
        except FitError as reason:
            return str(reason)

    @property
    def by_lot(self) -> LotEstimates | None:
        """The lots' own estimates. None for a single lot, or for lots too small to fit apart."""
        return None if isinstance(self._apart, str | None) else self._apart.summary

    @cached_property
    def _within_lots(self) -> Fit:
        apart = self._apart
        if isinstance(apart, str | None) or apart is self.inference:
            return self
        return Fit(apart.distribution, apart.method, self.confidence, apart)

    def _about_lots(self) -> Iterable[str]:
        if (apart := self._apart) is None:
            return ()
        from qcplan.fitting.lots import cautions as lots

        if isinstance(apart, str):
            return [lots.about_forced_pooling(len(set(self.sample.lots or ())), apart)]
        return (lots.about_fit_by_lot if apart is self.inference else lots.about_pooling)(apart)

    @property
    def loglik(self) -> float | None:
        """The log-likelihood at the estimate, or None if there is no estimate."""
        return self.inference.loglik

    @property
    def aicc(self) -> float | None:
        """Akaike's information criterion for small samples. A lower value is a better fit."""
        size, units = len(self.known.unknown) + bool(self.inference.use), self.sample.units
        if self.loglik is None or units <= size + 1:
            return None
        return 2 * size * units / (units - size - 1) - 2 * self.loglik

    @property
    def standard_errors(self) -> Mapping[str, float | None]:
        """Each estimate's standard error, from the observed information, if the method has them."""
        if (covariance := self.inference.estimates.covariance) is None:
            return FrozenMap({})
        variances = covariance[0].diagonal().tolist()[: len(self.known.unknown)]
        errors = (finite(math.sqrt(item)) if item > _UNDERFLOWED else None for item in variances)
        return FrozenMap(dict(zip(self.known.unknown, errors, strict=True)))

    @property
    def interval_kind(self) -> str | None:
        """`profile likelihood`, `credible` or `one-sided`; None where there are no intervals."""
        return self.inference.bounds.kind if self.inference.bounds else None

    @property
    def intervals(self) -> Mapping[str, tuple[float | None, float | None]]:
        """The interval of each estimated parameter, at `confidence`."""
        return FrozenMap({name: self.inference.intervals[name] for name in self.known.unknown})

    @cached_property
    def posterior(self) -> Mapping[str, PosteriorSummary]:
        """The posterior mean and median of each parameter, if the method is Bayesian."""
        posterior, summaries = self.inference.estimates.posterior, {}
        if posterior is not None:
            values = {**posterior.nodes.params, **posterior.nodes.derived_params}
            for name in values.keys() - {*given(self.known), *self.known.params}:
                if is_expansion(posterior):
                    with np.errstate(all="ignore"):
                        mean, median = posterior_summary.mean(posterior, values[name])[0], None
                    if mean <= 0 < np.min(values[name]):
                        mean = math.nan
                elif np.ndim(values[name]):
                    mean = posterior_summary.parameter_mean(posterior, name)[0]
                    median = finite(
                        posterior_summary.parameter_quantiles(posterior, name, [0.5]).item()
                    )
                else:
                    continue
                summaries[name] = PosteriorSummary(finite(mean), median)
            summaries = {name: summaries[name] for name in values if name in summaries}
        return FrozenMap(summaries)

    @overload
    def reliability(self, time: float) -> Estimate: ...
    @overload
    def reliability(self, time: Iterable[Any]) -> Band: ...
    def reliability(self, time: Any) -> Estimate | Band:
        """Return the share that survives `time`, as `value`, `low` and `high`.

        A list of times gives arrays. For a Bayesian fit, the value is the posterior mean.
        """
        return _for_each(self._reliability, time)

    @overload
    def b_life(self, percent: float) -> Estimate: ...
    @overload
    def b_life(self, percent: Iterable[Any]) -> Band: ...
    def b_life(self, percent: Any) -> Estimate | Band:
        """Return the time by which `percent` of the units have failed, with `low` and `high`.

        `b_life(10)` is B10. A list of percentages gives arrays.
        """
        return _for_each(self._b_life, percent)

    def _reliability(self, time: float) -> Estimate:
        time, posterior = checks.time(time, "The time (`at`)"), self.inference.estimates.posterior
        if posterior is not None:
            mean = posterior_summary.mean(posterior, posterior.nodes.reliability(time))
            value = float(np.clip(mean[0], 0, 1)) if is_chance(mean[0]) else math.nan
        else:
            value = (
                math.nan
                if self.distribution.unknown
                else self.distribution.reliability(time).item()
            )
        with np.errstate(all="ignore"):
            span = self.inference.span(lambda member: -np.log(-member.log_reliability(time)))
            low, high = np.exp(-np.exp(-np.array(span)))
        return Estimate(finite(value), finite(low), finite(high))

    def _b_life(self, percent: float) -> Estimate:
        fraction = checks.probability(checks.real(percent, "`percent`") / 100, "`percent`")
        value = (
            math.nan if self.distribution.unknown else self.distribution.quantile(fraction).item()
        )
        with np.errstate(all="ignore"):
            if value <= 0 or earliest(self.known) < 0:
                low, high = self.inference.span(lambda member: member.quantile(fraction))
            else:
                low, high = np.exp(
                    self.inference.span(lambda member: np.log(member.quantile(fraction)))
                )
        return Estimate(finite(value), finite(low), finite(high))

    def goodness(
        self, replicates: int = 0, *, seed: int = 0, progress: Progress | None = None
    ) -> Goodness:
        """Return the Kolmogorov-Smirnov, Anderson-Darling and chi-squared statistics.

        With a number of `replicates`, such as 999, they get p-values from a bootstrap with this
        `seed`. `progress` is called with the replicates done, and their total.
        """
        if not self.sample.failures:
            raise FitError("No unit failed, so there is no fit to test.")
        replicates = checks.whole(replicates, "`replicates`", 0, limits.BOOTSTRAP_REPLICATES)
        seed = checks.whole(seed, "`seed`", 0, limits.SEED)
        if progress is not None and not callable(progress):
            raise InputError(f"`progress` must be a function or None, not {progress!r:.60}.")
        member, problem = self.inference.plain_problem(self.distribution)
        # Under late entry, the plain sample was fitted by maximum likelihood.
        method = self.method if self.inference.in_use.entries is None else "mle"
        return goodness(
            member, method_named(self.known, method), problem, replicates, seed, progress
        )

    @cached_property
    def fits_badly(self) -> bool:
        """Whether a test of fit clearly rejects this family."""
        tested = self.inference.tested
        return bool(self.sample.failures and tested and misfit.fits_badly(tested))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Rows that were left out, and reasons to distrust this fit."""
        return (
            *self.sample.warnings,
            *self._about_lots(),
            *cautions.about(self.inference, self.fits_badly),
        )

    def plot(self, ax: Any = None) -> Any:
        """Draw the probability plot on matplotlib axes, or on new ones, and return them."""
        return notebook.plot(self, ax)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={number(v)}" for name, v in self.distribution.params.items())
        use = self.inference.use
        stress = f" at {use.law.text(use.stress)} ({use.law.name})" if use else ""
        data = f"{counted(self.sample.failures, 'failure')} in {counted(self.sample.units, 'unit')}"
        return f"<Fit {self.distribution.name}({values}){stress} by {self.method}, {data}>"


def within_lots(fit: Fit) -> Fit:
    """Return the fit that describes a single lot, as a plan needs. That is `fit` if it has no lots.

    It is `fit` too if the lots cannot be fitted apart, and its warnings then say so.
    """
    return fit._within_lots


def why_pooled(fit: Fit) -> str | None:
    """Return the reason why the lots of this fit cannot have a scale each, if there is one."""
    return fit._apart if isinstance(fit._apart, str) else None
