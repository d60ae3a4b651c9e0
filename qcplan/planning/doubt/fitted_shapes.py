"""The shapes that past lifetimes leave open: their posterior, and their 80% interval."""

from qcplan.fitting.result import Fit
from qcplan.fitting.uncertainty.shape_posterior import shape_posterior, shape_region
from qcplan.lifetimes.priors import Prior
from qcplan.planning.doubt.lots import Lots, across
from qcplan.words import listed

INTERVAL = 0.80


def plausible_shapes(fit: Fit, nominal: Lots, names: tuple[str, ...], warnings: list[str]) -> Lots:
    region = shape_region(fit, INTERVAL)
    if not region.closed:
        warnings.append(
            f"The data do not bound the {listed(names)} on every side, so its interval was cut "
            "short. Hold a parameter known, or add data."
        )
    if len(names) == 1:
        return across(nominal, names[0], *region.spans[names[0]])
    columns = {name: values[:, None] for name, values in region.shapes.items()}
    return Lots(nominal.shapes.with_params(**columns), nominal.life, None)


def posterior_shapes(
    fit: Fit, nominal: Lots, names: tuple[str, ...], warnings: list[str], insist: bool
) -> Lots | None:
    """None if the posterior is improper, unless the user insists on an average."""
    posterior, problem = shape_posterior(fit), fit.inference.problem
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
    columns = {name: values[:, None] for name, values in posterior.shapes.items()}
    return Lots(nominal.shapes.with_params(**columns), nominal.life, posterior.weights)
