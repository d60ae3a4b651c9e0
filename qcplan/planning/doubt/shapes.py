"""Which shapes a life test must allow for, and with what weight."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from qcplan.errors import InputError
from qcplan.lifetimes.distribution import Distribution, parameter, require_known, shapes_of
from qcplan.lifetimes.matching import with_quality
from qcplan.lifetimes.registry import as_distribution
from qcplan.planning.doubt.lots import RANGE_POINTS, Lots, across
from qcplan.planning.requirements.life import LifeTest
from qcplan.words import listed

if TYPE_CHECKING:
    from qcplan.fitting.result import Fit

# Shares of the shapes that have no lot of the specified life: one to warn of, and one to refuse.
_NOTICEABLY_LOST, _MOSTLY_LOST = 0.001, 0.5


@dataclass(frozen=True)
class Shapes:
    """`designed` are the lots that the risks hold for; `nominal` is the one best guess."""

    designed: Lots
    nominal: Lots
    treatment: str | None = None
    """None if the shape is known."""
    names: tuple[str, ...] = ()
    plausible: Lots | None = None
    """The shapes of the 80% interval, or of the range that was given."""
    warnings: list[str] = field(default_factory=list)

    def all_warnings(self, fit: Fit | None) -> tuple[str, ...]:
        """With those of the fit, and of the lot at the specified life."""
        own = self.nominal.specified().warnings()
        return tuple(dict.fromkeys((*(fit.warnings if fit else ()), *self.warnings, *own)))


def shapes_for(test: LifeTest, fit: Fit | None) -> Shapes:
    start: Any = fit.distribution if fit else test.distribution
    member = as_distribution(start)
    if fit is None and member.quality not in member.unknown:
        raise InputError(
            f"The {member.quality} follows from `life`, so it cannot be given too. Leave it out; "
            "to specify the scale itself, use `basis='scale'`."
        )
    shapes = member.with_params(**member.params).with_params(**{member.quality: None})
    names = tuple(shapes_of(fit.known if fit else member))
    if test.shape_range:
        return _over_range(test, shapes, names)
    require_known(with_quality(shapes, 1.0))
    nominal = Lots(shapes, test.life, np.ones(1))
    nominal.specified()
    if fit and names:
        from qcplan.planning.doubt.fitted_shapes import plausible_shapes, posterior_shapes

        treatment, warnings = test.shape_risk or "average", list[str]()
        plausible = _solvable(plausible_shapes(fit, nominal, names, warnings), warnings)
        designed = nominal if treatment == "ignore" else plausible
        if treatment == "average":
            averaged = posterior_shapes(fit, nominal, names, warnings, insist=bool(test.shape_risk))
            if averaged:
                designed = _solvable(averaged, warnings)
            else:
                treatment = "worst"
        return Shapes(designed, nominal, treatment, names, plausible, warnings)
    if not fit and test.shape_risk in ("average", "worst"):
        raise InputError(
            f"`shape_risk='{test.shape_risk}'` needs to know how doubtful the shape is. "
            "Give `data` in place of `shape`, or give `shape_range`."
        )
    idle = f"No shape of this {shapes.name} is fitted, so `shape_risk` has nothing to allow for."
    return Shapes(nominal, nominal, warnings=[] if test.shape_risk in (None, "ignore") else [idle])


def _over_range(test: LifeTest, shapes: Distribution, unknown: tuple[str, ...]) -> Shapes:
    assert test.shape_range is not None
    low, high = test.shape_range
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
    plausible, warnings = across(Lots(shapes, test.life, None), name, low, high), list[str]()
    if np.isnan(plausible.hazards(np.pi * test.life.value, 1.0)).any():
        plausible.refuse()
    if name not in shapes.params:
        nominal = plausible.one(RANGE_POINTS // 2)
    else:
        nominal = Lots(shapes, test.life, np.ones(1))
        if not low <= shapes.params[name] <= high:
            warnings.append(
                f"The {name} {shapes.params[name]:.4g} lies outside `shape_range`. "
                "The risks hold only inside the range."
            )
    return Shapes(plausible, nominal, "worst", (name,), plausible, warnings)


def _solvable(lots: Lots, warnings: list[str]) -> Lots:
    """Without the shapes, far out in a tail, at which no lot has the specified life."""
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
