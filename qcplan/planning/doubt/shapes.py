"""Which shapes a life test must allow for, and with what weight."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.distribution import parameter, require_known, shapes_of
from qcplan.lifetimes.matching import with_quality
from qcplan.lifetimes.registry import as_distribution
from qcplan.planning.doubt.lots import RANGE_POINTS, PossibleLots, across
from qcplan.planning.requirements.life import LifeTest
from qcplan.wording.words import listed

if TYPE_CHECKING:
    from qcplan.fitting.result import Fit

# If the first share of the shapes has no lot of the specified life, the plan warns. Above the
# second share it is refused.
_NOTICEABLY_LOST, _MOSTLY_LOST = 0.001, 0.5


ACCELERATION = "acceleration"


@dataclass(frozen=True)
class Shapes:
    """The shapes to allow for in one family.

    The risks hold for each of `designed`, and `nominal` is the best guess.
    """

    designed: tuple[PossibleLots, ...]
    nominal: PossibleLots
    fit: Fit | None = None
    treatment: str | None = None
    """How the doubt is treated: "average", "worst" or "ignore". None if the shape is known."""
    names: tuple[str, ...] = ()
    """The names of what is in doubt: the shapes, and perhaps `ACCELERATION`."""
    find_plausible: Callable[[], PossibleLots] | None = None
    """Gives the shapes of the 80% region, or of the range that was given."""
    warnings: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.nominal.shapes.name


def shapes_for(test: LifeTest, fit: Fit | None) -> Shapes:
    start: Any = fit.distribution if fit else test.distribution
    member = as_distribution(start)
    if fit is None and member.quality not in member.unknown:
        raise InputError(
            f"The {member.quality} follows from `life`, so it cannot be given too. Leave it out; "
            "to specify the scale itself, use `basis='scale'`."
        )
    shapes = member.with_params(**member.params).with_params(**{member.quality: None})
    nominal = PossibleLots(shapes, test.life, np.ones(1), test.factor(fit))
    names = tuple(shapes_of(fit.known if fit else member))
    is_factor_fitted = bool(fit and fit.law and test.stress is not None and nominal.factors != 1)
    if test.shape_range and is_factor_fitted:
        raise InputError(
            "`shape_range` would take the fitted acceleration as exact. Leave it out, or give one "
            "`shape`."
        )
    if test.shape_range:
        found = _over_range(test, nominal, names)
    else:
        require_known(with_quality(shapes, 1.0))
        nominal.specified()
        names += (ACCELERATION,) if is_factor_fitted else ()
        found = _fitted(test, fit, nominal, names) if fit and names else _known(test, nominal, fit)
    designed = found.designed
    if ends := test.acceleration_range:
        # More wear means more failures, so each side's worst case lies at one end.
        designed = tuple(replace(lots, factors=end) for lots in designed for end in ends)
    return replace(found, designed=designed, fit=fit)


def _known(test: LifeTest, nominal: PossibleLots, fit: Fit | None) -> Shapes:
    if test.shape_risk in (None, "ignore"):
        return Shapes((nominal,), nominal)
    if not fit:
        raise InputError(
            f"`shape_risk='{test.shape_risk}'` needs to know how doubtful the shape is. "
            "Give `data` in place of `shape`, or give `shape_range`."
        )
    name = nominal.shapes.name
    idle = f"No shape of this {name} is fitted, so `shape_risk` has nothing to allow for."
    return Shapes((nominal,), nominal, warnings=[idle])


def _fitted(test: LifeTest, fit: Fit, nominal: PossibleLots, names: tuple[str, ...]) -> Shapes:
    from qcplan.planning.doubt.fitted_shapes import plausible_shapes, posterior_shapes

    treatment, warnings = test.shape_risk or "average", list[str]()
    stress = test.stress if ACCELERATION in names else None

    @cache
    def plausible() -> PossibleLots:
        return _solvable(plausible_shapes(fit, nominal, names, stress, warnings), warnings)

    designed = [nominal]
    if treatment != "ignore":
        averaged = posterior_shapes(
            fit, nominal, names, stress, warnings, insist=test.shape_risk == "average"
        )
        designed = [_solvable(averaged, warnings)] if averaged else []
        if treatment == "worst" or not averaged:
            # With few failures the average reaches beyond the region, so it must hold too.
            treatment, designed = "worst", [plausible(), *designed]
    return Shapes(tuple(designed), nominal, fit, treatment, names, plausible, warnings)


def _over_range(test: LifeTest, nominal: PossibleLots, unknown: tuple[str, ...]) -> Shapes:
    assert test.shape_range is not None
    (low, high), shapes = test.shape_range, nominal.shapes
    every = [p.name for p in shapes.parameters if p.name != shapes.quality and p.default is None]
    candidates = unknown or every
    if not candidates:
        raise InputError(f"{shapes.name} has no shape to doubt. Leave out `shape_range`.")
    if len(candidates) > 1:
        raise InputError(
            f"`shape_range` covers one parameter, but {shapes.name} has {listed(candidates)}. "
            "Give all but one with `param`."
        )
    name = candidates[0]
    domain = parameter(shapes, name)
    if not domain.allows([low, high]).all():
        raise InputError(f"`shape_range` must hold a {name} that is finite and {domain.domain}.")
    plausible, warnings = across(nominal, name, low, high), list[str]()
    if np.isnan(plausible.hazards(np.pi * test.life.value, 1.0)).any():
        plausible.refuse()
    if name not in shapes.params:
        nominal = plausible.one(RANGE_POINTS // 2)
    elif not low <= shapes.params[name] <= high:
        warnings.append(
            f"The {name} {shapes.params[name]:.4g} lies outside `shape_range`. "
            "The risks hold only inside the range."
        )
    return Shapes((plausible,), nominal, None, "worst", (name,), lambda: plausible, warnings)


def _solvable(lots: PossibleLots, warnings: list[str]) -> PossibleLots:
    """Leave out the extreme shapes at which no lot has the specified life."""
    solved = ~np.isnan(lots.hazards(np.pi * lots.life.value, 1.0)[:, 0])
    if solved.all():
        return lots
    lost = np.average(~solved, weights=lots.weights)
    if lost > _MOSTLY_LOST:
        lots.refuse()
    if lost > _NOTICEABLY_LOST:
        warnings.append(
            f"For {lost:.1%} of the shapes that the data allow, no lot has such a "
            f"{lots.life.name}. The risks leave those out. Give `shape_range`, or add data."
        )
    return lots.only(solved)
