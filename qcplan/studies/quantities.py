"""What a study estimates, and by how much each fit misses it."""

from dataclasses import dataclass

import numpy as np

from qcplan.fitting.estimators.lindley import is_chance
from qcplan.lifetimes.distribution import Distribution, parameter
from qcplan.lifetimes.estimator import Estimates
from qcplan.lifetimes.parameters import is_unbounded
from qcplan.numerics.arrays import Array, floats
from qcplan.studies.averaging import average, weights_that_matter
from qcplan.studies.study import Study, as_known
from qcplan.studies.system import System, log_reliability, require_settled

# Keeps each array to some 16 MB.
_VALUES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Quantity:
    name: str
    time: float | None
    truth: float
    unit: float = 1.0
    """Errors are summed in this unit, so that their fourth powers stay in range."""
    shortfall: float = 0.0
    """For a reliability, this is 1 - truth, computed without rounding."""


def quantities(study: Study) -> tuple[Quantity, ...]:
    """List what is estimated: the parameters, then a part's and the system's reliability."""
    truth, found = study.distribution, []
    values = {**truth.params, **truth.derived_params}
    for name in _estimated(as_known(study)):
        unit = abs(values[name])
        if name in truth.params and is_unbounded(parameter(truth, name)):
            unit = max(unit, np.diff(truth.quantile([0.25, 0.75])).item())
        found.append(Quantity(name, None, float(values[name]), float(unit)))
    for name, system in _systems(study).items():
        logs = require_settled(log_reliability(system, truth, floats(study.at)), truth)
        found += [
            Quantity(name, time, float(np.exp(log)), shortfall=float(-np.expm1(log)))
            for time, log in zip(study.at, logs, strict=True)
        ]
    return tuple(found)


def _estimated(known: Distribution) -> list[str]:
    fixed = {*known.params, *known.derived_params}
    names = [item.name for item in known.parameters if item.name not in fixed]
    for form in known.derived:
        if form.name not in fixed and (known.quality in names or form.power in names):
            names.append(form.name)
    return names


def _systems(study: Study) -> dict[str, System]:
    systems = {"reliability": System()} if study.at else {}
    return systems | ({"system": study.system} if study.system else {})


def errors(
    study: Study, wanted: tuple[Quantity, ...], known: Distribution, estimates: Estimates
) -> Array:
    """Return the errors by quantity and sample, each in its quantity's unit.

    NaN is a failed fit.
    """
    fitted = known.with_params(**estimates.params)
    values, posterior = {**fitted.params, **fitted.derived_params}, estimates.posterior
    gaps = floats([(values[q.name] - q.truth) / q.unit for q in wanted if q.time is None])
    # A derived parameter may be out of range, which is no failure of the fit.
    rows = list(np.where(np.isnan(gaps), np.inf, gaps))
    solved = ~np.isnan(estimates.params[known.unknown[0]])
    step = max(1, _VALUES_AT_ONCE // (posterior.weights if posterior else solved).size)
    for name, system in _systems(study).items():
        timed = [q for q in wanted if q.name == name and q.time is not None]
        for first in range(0, len(timed), step):
            block = timed[first : first + step]
            times = floats([q.time or 0.0 for q in block])
            if posterior:
                weights = weights_that_matter(system, posterior)
                logs = log_reliability(system, posterior.nodes, times, weights)
                misses = average(posterior, _misses(logs, block))
            else:
                misses = _misses(log_reliability(system, fitted, times, solved), block)
            for miss, quantity in zip(misses, block, strict=True):
                rows.append(np.where(is_chance(quantity.truth + miss), miss, np.nan))
    return np.where(solved, rows, np.nan)


def _misses(logs: Array, block: list[Quantity]) -> Array:
    """Return the errors of reliabilities.

    Near 1 they are computed from 1 - R, to keep the digits.
    """
    return floats(
        [
            np.expm1(log) + q.shortfall if q.truth > 0.5 else np.exp(log) - q.truth
            for log, q in zip(logs, block, strict=True)
        ]
    )
