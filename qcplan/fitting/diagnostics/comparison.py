"""One sample fitted many ways: by every method, or with every family."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from qcplan.fitting.cautions import MISFIT_CAUSES
from qcplan.fitting.fit import checked_confidence, fit
from qcplan.fitting.law import has_scale, use_condition
from qcplan.fitting.methods import methods
from qcplan.fitting.result import Fit
from qcplan.guards import checks
from qcplan.guards.errors import FitError, InputError
from qcplan.lifetimes.priors import parse_loss, parse_prior
from qcplan.lifetimes.registry import FamilyLike, as_distribution, plugins
from qcplan.lifetimes.sample import Sample, sample_from
from qcplan.values.frozen import FrozenMap
from qcplan.values.notebook import Shown
from qcplan.wording.words import listed

# Burnham and Anderson's rule: models within this much AICc of the best have real support.
_CLOSE = 2.0
# Log-likelihoods that differ by rounding alone.
_SAME = 1e-9


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """The fits that succeeded. `refused` gives the reason for each name that has no fit."""

    fits: tuple[Fit, ...]
    refused: Mapping[str, str]

    def __repr__(self) -> str:
        methods = ", ".join(item.method for item in self.fits)
        return f"<Comparison of {self.fits[0].distribution.name} by {methods}>"


@dataclass(frozen=True, repr=False)
class Ranking(Comparison):
    """Maximum-likelihood fits, best AICc first."""

    def __repr__(self) -> str:
        return f"<Ranking: {', '.join(item.distribution.name for item in self.fits)}>"

    def plot(self, ax: Any = None) -> Any:
        """Draw the best fit's probability plot."""
        return self.best.plot(ax)

    @property
    def none_fits(self) -> bool:
        """Whether a test of fit rejects the best family, and all that come near it."""
        return all(item.fits_badly for item in (self.best, *self.rivals))

    @property
    def best(self) -> Fit:
        return self.fits[0]

    @property
    def rivals(self) -> tuple[Fit, ...]:
        """The other fits that the data cannot tell from the best.

        A fit with at least the best one's likelihood is included, however many parameters it has.
        Otherwise the Rayleigh would hide all doubt about the Weibull's shape.
        """
        aicc, loglik = _aicc(self.best), self.best.loglik or 0.0
        return tuple(
            item
            for item in self.fits[1:]
            if _aicc(item) <= aicc + _CLOSE or (item.loglik or 0.0) >= loglik - _SAME
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        notes = [f"{name} is not ranked. {reason}" for name, reason in self.refused.items()]
        if self.none_fits:
            notes.append(
                f"No family fits these data, not even the best, {self.best.distribution.name}. "
                f"That suggests {MISFIT_CAUSES}. Split the data by lot, failure mode or stress, "
                "and fit each part. Do not rely on this fit."
            )
        elif self.rivals:
            names = listed(item.distribution.name for item in self.rivals)
            notes.append(
                f"The data cannot tell {self.best.distribution.name} from {names}. "
                "They may differ widely beyond the data."
            )
        return tuple(notes)


def _aicc(item: Fit) -> float:
    return float("inf") if item.aicc is None else item.aicc


def rank_families(
    data: Sample | ArrayLike,
    known: Mapping[str, float] | None = None,
    *,
    confidence: float = 0.95,
    law: str | None = None,
    use_stress: float | None = None,
) -> Ranking:
    """Fit every installed family by maximum likelihood, and rank the fits by AICc.

    Parameters
    ----------
    data : Sample, data frame or list of float
        The lifetimes.
    known : dict, optional
        Parameters that are known, such as {"shape": 2}. A family without them is not ranked.
    confidence, law, use_stress
        As in `fit`. Under a law, only families with positive lives are ranked.

    Returns
    -------
    Ranking
        It has the `fits`, best first, the `best` fit, and the `rivals` that the data cannot tell
        from it. `none_fits` says if even those fit badly. `refused` gives the reason for each
        family that has no fit.

    Examples
    --------
    >>> ranking = qcplan.rank_families(qcplan.read_lifetimes("bearings.csv"))
    >>> close = [each.distribution.name for each in (ranking.best, *ranking.rivals)]
    >>> "weibull" in close, "exponential" in close
    (True, False)
    """
    sample, confidence = sample_from(data), checked_confidence(confidence)
    if not isinstance(known, Mapping | None):
        raise InputError(f"`known` must be a dictionary such as {{'shape': 2}}, not {known!r:.60}.")
    for name, value in (known or {}).items():
        checks.real(value, f"The {name} in `known`")
    use_condition(sample, law, use_stress)
    fits, refused = [], {}
    for plugin in plugins():
        try:
            if plugin.family is None:
                raise InputError(plugin.error)
            if law is not None and not has_scale(plugin.family()):
                continue
            member = plugin.family(**known or {})
            result = fit(sample, member, confidence=confidence, law=law, use_stress=use_stress)
            if result.aicc is None:
                raise FitError("These data are too few to give it an AICc.")
            fits.append(result)
        except InputError as reason:
            refused[plugin.name if plugin.family else f"{plugin.name} of {plugin.package}"] = str(
                reason
            )
        except Exception as error:  # A stranger's faulty formula must not stop the others.
            refused[plugin.name] = f"Its plugin raised {type(error).__name__}: {error}"
    if not fits:
        raise FitError(
            "No family can be ranked on these data: that takes failures, and at least 3 units. "
            "Name one with `distribution`, and give its `shape`."
        )
    return Ranking(tuple(sorted(fits, key=_aicc)), FrozenMap(refused))


def compare_methods(
    data: Sample | ArrayLike,
    distribution: FamilyLike,
    *,
    confidence: float = 0.95,
    prior: str | None = None,
    shape_prior: str | None = None,
    loss: str | None = None,
) -> Comparison:
    """Fit one family by every method that it has.

    Parameters
    ----------
    data, distribution, confidence
        As in `fit`.
    prior, shape_prior, loss : str, optional
        As in `fit`. Each goes only to the methods that can use it.

    Returns
    -------
    Comparison
        It has the `fits`. `refused` gives the reason for each method that has no fit.

    Examples
    --------
    With three failures and a total time of 900, the MLE is 900 / 3 and Bayes gives 900 / 2:

    >>> fits = qcplan.compare_methods([100, 200, 600], "exponential").fits
    >>> scales = {each.method: round(each.distribution.params["scale"]) for each in fits}
    >>> scales["mle"], scales["bayes"]
    (300, 450)
    """
    sample = sample_from(data)
    known = as_distribution(distribution)
    parse_prior(prior), parse_prior(shape_prior, "`shape_prior`"), parse_loss(loss)
    fits, refused = [], {}
    for name, method in methods(known).items():
        options: dict[str, Any] = {"loss": loss} if method.takes_loss else {}
        if method.takes_prior:
            options |= {"prior": prior, "shape_prior": shape_prior}
        try:
            fits.append(fit(sample, known, name, confidence=confidence, **options))
        except InputError as reason:
            refused[name] = str(reason)
    if not fits:
        raise FitError(refused["mle"])
    return Comparison(tuple(fits), FrozenMap(refused))
