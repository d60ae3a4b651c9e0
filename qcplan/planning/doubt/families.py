"""Which families a life test must allow for, and which others the data support."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from qcplan.guards.errors import InputError
from qcplan.planning.doubt.lots import PossibleLots
from qcplan.planning.doubt.shapes import Shapes, shapes_for
from qcplan.planning.requirements.life import LifeTest

if TYPE_CHECKING:
    from collections.abc import Iterable

    from qcplan.fitting.result import Fit


@dataclass(frozen=True)
class Families:
    test: LifeTest
    designed: tuple[Shapes, ...]
    """The families for which the risks hold, the best fit first."""
    left_out: tuple[str, ...] = ()
    """Warnings, each about a family under which the risk is not known."""

    @property
    def best(self) -> Shapes:
        return self.designed[0]

    @property
    def lots(self) -> tuple[PossibleLots, ...]:
        return tuple(lots for family in self.designed for lots in family.designed)

    @property
    def treatment(self) -> str | None:
        treatments = [family.treatment for family in self.designed]
        return "worst" if "worst" in treatments else next(filter(None, treatments), None)

    @property
    def is_scale_free(self) -> bool:
        return all(family.nominal.is_scale_free for family in self.designed)

    @cached_property
    def supported(self) -> Families:
        """All the families that the data support, whether or not the user named one."""
        test, named = self.test, self.best
        if named.fit is None:
            return Families(test, ())
        if test.supported:
            return self
        from qcplan.fitting.diagnostics.support import Supported, rivals_of

        try:
            found = Supported((named.fit, *test.rivals)) if test.rivals else rivals_of(named.fit)
        except InputError:
            return Families(test, ())
        # A range of shapes belongs to the family that it was given for.
        test = replace(test, shape_range=None, shape_risk=None) if test.shape_range else test
        return _each(test, found.fits, found.warnings, named)


def families_for(test: LifeTest) -> Families:
    if test.distribution is None:
        raise InputError(
            "Missing `distribution` with its `shape`, or `data`. Only a test of exactly the life, "
            "for a share that must last, needs neither."
        )
    if test.supported is None:
        return Families(test, (shapes_for(test, test.fit),))
    found = _each(test, test.supported.fits, test.supported.warnings)
    # With none left, the best fit's own refusal says why.
    return found if found.designed else Families(test, (shapes_for(test, test.fit),))


def _each(
    test: LifeTest, fits: Iterable[Fit], warnings: Iterable[str], named: Shapes | None = None
) -> Families:
    found, left_out = [], list(warnings)
    for fit in fits:
        try:
            found.append(named if named and named.name == fit.known.name else shapes_for(test, fit))
        except InputError as reason:
            left_out.append(f"The risk under {fit.known.name} is not known. {reason}")
    return Families(test, tuple(found), tuple(left_out))
