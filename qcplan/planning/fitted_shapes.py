"""The shapes that past lifetimes leave open: their posterior, and their 80% interval."""

import numpy as np

from qcplan.errors import FitError
from qcplan.fitting.cautions import about_posterior
from qcplan.fitting.estimators.bayes import IMPROPER
from qcplan.fitting.result import Fit
from qcplan.fitting.screening import shape_options
from qcplan.fitting.uncertainty.profile import region
from qcplan.fitting.uncertainty.quadrature import cut_share, posterior
from qcplan.lifetimes.estimator import Problem
from qcplan.lifetimes.priors import Prior
from qcplan.planning.lots import Lots
from qcplan.planning.shapes import across
from qcplan.words import counted, listed

INTERVAL = 0.80
_NEGLIGIBLE = 1e-9


def plausible_shapes(fit: Fit, nominal: Lots, names: tuple[str, ...], warnings: list[str]) -> Lots:
    edge = region(fit._surface, INTERVAL)
    if edge is None:
        raise FitError(
            f"The data set no bounds on the {listed(names)}. Give {shape_options(fit.known)}, "
            "or `shape_range`."
        )
    spans = [edge.parameter_span(name) for name in names]
    shapes = {name: edge.members.params[name].reshape(-1, 1) for name in names}
    closed = all(edge.space.domains[i].allows(span).all() for i, span in enumerate(spans))
    if not closed:
        warnings.append(
            f"The data do not bound the {listed(names)} on every side, so its interval was cut "
            "short. Hold a parameter known, or add data."
        )
    if len(names) > 1:
        return Lots(nominal.shapes.with_params(**shapes), nominal.life, None)
    values = shapes[names[0]]
    return across(nominal, names[0], *(spans[0] if closed else (values.min(), values.max())))


def posterior_shapes(
    fit: Fit, nominal: Lots, names: tuple[str, ...], warnings: list[str], insist: bool
) -> Lots | None:
    """Under the prior 1/x on each positive parameter, whatever method gave the estimate.

    None if that posterior is improper, unless the user insists on an average.
    """
    enough = fit.sample.failures >= len(fit.known.unknown)
    result = posterior(Problem(fit.known, fit._problem.data)) if enough else None
    if result is None or np.isnan(result.weights).any():
        raise FitError(
            f"{counted(fit.sample.failures, 'failure')} cannot say how doubtful the "
            f"{listed(names)} is. Give {shape_options(fit.known)} or `shape_range`, or add data."
        )
    if not insist and cut_share(result.weights)[0] >= IMPROPER:
        warnings.append(
            f"The data leave the {listed(names)} too open to average over, so the plan holds for "
            "the worst case in the 80% interval instead. Hold a parameter known, or add data."
        )
        return None
    warnings += about_posterior(result)
    if (fit._problem.prior, fit._problem.shape_prior) != (Prior(), Prior()):
        warnings.append(
            "Your prior moves the estimate shown, but not the risks, which are averaged under "
            "the default prior. To design on the estimate alone, use `shape_risk='ignore'`."
        )
    weights = result.weights
    if fit.known.quality in fit.known.unknown:
        weights = weights.sum(axis=-1, keepdims=True)
    columns = {name: np.broadcast_to(result.nodes.params[name], weights.shape) for name in names}
    shapes = nominal.shapes.with_params(**{n: c.reshape(-1, 1) for n, c in columns.items()})
    weights = weights.ravel()
    ordered = np.sort(weights)
    floor = ordered[np.searchsorted(np.cumsum(ordered), _NEGLIGIBLE)]
    return Lots(shapes, nominal.life, weights).only(weights >= floor)
