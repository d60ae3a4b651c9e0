"""The shapes and slopes that past lifetimes leave open: their posterior, and their 80% region."""

from dataclasses import replace
from functools import partial
from weakref import WeakKeyDictionary

from qcplan.fitting.result import Fit
from qcplan.fitting.uncertainty.shape_posterior import (
    ShapePosterior,
    ShapeRegion,
    shape_posterior,
    shape_region,
)
from qcplan.lifetimes.priors import Prior
from qcplan.planning.doubt import spread_prior
from qcplan.planning.doubt.lots import PossibleLots, across
from qcplan.wording.words import listed

INTERVAL = 0.80
# One fit often serves many plans.
_POSTERIORS = WeakKeyDictionary[Fit, ShapePosterior]()


def _at(
    nodes: ShapePosterior | ShapeRegion, fit: Fit, nominal: PossibleLots, test_stress: float | None
) -> PossibleLots:
    columns = {name: values[:, None] for name, values in nodes.shapes.items()}
    lots = PossibleLots(nominal.shapes.with_params(**columns), nominal.life, None, nominal.factors)
    if fit.law and nodes.slopes is not None and test_stress is not None:
        return replace(lots, factors=fit.law.factor(test_stress, nodes.slopes[:, None]))
    return lots


def plausible_shapes(
    fit: Fit,
    nominal: PossibleLots,
    names: tuple[str, ...],
    stress: float | None,
    warnings: list[str],
) -> PossibleLots:
    region = shape_region(fit, INTERVAL)
    if not region.closed:
        warnings.append(
            f"The data do not bound the {listed(names)} on every side, so its interval was cut "
            "short. Hold a parameter known, or add data."
        )
    if len(names) == 1 and names[0] in region.spans:
        return across(nominal, names[0], *region.spans[names[0]])
    return _at(region, fit, nominal, stress)


def posterior_shapes(
    fit: Fit,
    nominal: PossibleLots,
    names: tuple[str, ...],
    stress: float | None,
    warnings: list[str],
    insist: bool,
) -> PossibleLots | None:
    """Return the shapes weighted by their posterior.

    If the posterior is improper, return None, unless the user insists on an average.
    """
    if fit not in _POSTERIORS:
        _POSTERIORS[fit] = shape_posterior(fit, partial(spread_prior.log_factor, fit))
    posterior, problem = _POSTERIORS[fit], fit.inference.problem
    if not (insist or posterior.proper):
        warnings.append(
            f"The data leave the {listed(names)} too open to average over, so the plan holds for "
            "the worst case in the 80% interval instead. Hold a parameter known, or add data."
        )
        return None
    warnings += posterior.warnings
    if (problem.prior, problem.shape_prior) != (Prior(), Prior()):
        warnings.append(
            "Your prior moves the estimate shown, but not the risks, which are averaged under "
            "the default prior. To design on the estimate alone, use `shape_risk='ignore'`."
        )
    return replace(_at(posterior, fit, nominal, stress), weights=posterior.weights)
