"""How much faster a test wears a unit than use does: a factor, a range of them, or a law."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.stress_laws import ARRHENIUS, POWER, stress_law

if TYPE_CHECKING:
    from qcplan.fitting.result import Fit

_SLOPES = {"activation_energy": ARRHENIUS, "exponent": POWER}


@dataclass(frozen=True, kw_only=True)
class Acceleration:
    acceleration: float = 1.0
    acceleration_range: tuple[float, float] | None = None
    law: str | None = None
    use_stress: float | None = None
    test_stress: float | None = None
    activation_energy: float | None = None
    exponent: float | None = None

    def __post_init__(self) -> None:
        held = vars(self)
        for name in ("acceleration", *_SLOPES):
            if held[name] is not None:
                held[name] = checks.positive(held[name], f"`{name}`")
        if self.acceleration_range is not None:
            held["acceleration_range"] = ends = checks.pair(
                self.acceleration_range, "`acceleration_range`", checks.positive
            )
            if self.acceleration != 1 and not ends[0] <= self.acceleration <= ends[1]:
                raise InputError("`acceleration` lies outside `acceleration_range`. Correct one.")
        if self.test_stress is not None and self.acceleration != 1:
            raise InputError("`acceleration` and `test_stress` both give the factor. Drop one.")
        for name, law in _SLOPES.items():
            if held[name] is not None:
                if stress_law(self.law or law.name) is not law:
                    raise InputError(f"`{name}` belongs to `law='{law.name}'`. Give only one law.")
                held["law"] = law.name
                for stress in ("use_stress", "test_stress"):
                    if held[stress] is None:
                        raise InputError(
                            f"Missing `{stress}`, which `{name}` needs for the factor."
                        )
                    held[stress] = law.checked(held[stress], f"`{stress}`")

    @property
    def slope(self) -> float | None:
        """The law's activation energy or exponent, if the user gave it."""
        return self.activation_energy or self.exponent

    def check_against(self, fit: Fit | None) -> None:
        fitted = fit and fit.law
        if fitted and (self.slope or self.acceleration_range):
            raise InputError(
                "The data give the acceleration and its doubt. Leave out `acceleration_range`, "
                "`activation_energy` and `exponent`."
            )
        if fitted:
            if (stress_law(self.law or fitted.name), self.use_stress) not in (
                (fitted.form, None),
                (fitted.form, fitted.use_stress),
            ):
                raise InputError("The fit has its own `law` and `use_stress`. Leave them out.")
            vars(self).update(law=fitted.name, use_stress=fitted.use_stress)
        elif not self.slope and any(
            each is not None for each in (self.law, self.use_stress, self.test_stress)
        ):
            raise InputError(
                "A `test_stress` needs the slope of its law. Give `activation_energy` or "
                "`exponent`, or `data` from several stresses with `law` and `use_stress`."
            )
        checks.positive(self.factor(fit), "The acceleration at `test_stress`")

    @property
    def stress(self) -> float | None:
        """The stress on test. It is the stress in use, unless another or a factor is given."""
        is_plain = self.test_stress is None and self.acceleration == 1
        return self.use_stress if is_plain else self.test_stress

    def factor(self, fit: Fit | None) -> float:
        """Return how many hours of use an hour on test stands for, at the estimated slope."""
        if self.test_stress is None:
            is_open = self.acceleration_range and self.acceleration == 1
            return min(self.acceleration_range or ()) if is_open else self.acceleration
        if fit and fit.law:
            return float(fit.law.factor(self.test_stress))
        return float(stress_law(self.law).factor(self.slope, self.use_stress, self.test_stress))

    def in_use(self, sample: Sample) -> Sample:
        """Convert past lifetimes from other stresses to the use stress, if the slope is known."""
        if self.slope is None or sample.stress is None:
            return sample
        law = stress_law(self.law)
        law.checked(float(sample.stress.min()), "A stress in `stress_column`")
        factors = law.factor(self.slope, self.use_stress, sample.stress)
        if not 0 < factors.min() <= factors.max() < math.inf:
            raise InputError("The stresses are too far from `use_stress`. Check their unit.")
        start, end = sample.start * factors, sample.end * factors
        entry = None if sample.entry is None else sample.entry * factors
        return replace(sample, start=start, end=end, entry=entry, stress=None)

    def recorded(self) -> dict[str, Any]:
        same = ("acceleration", "acceleration_range", "law", "use_stress", "slope")
        return {name: getattr(self, name) for name in same} | {"test_stress": self.stress}
