"""How stress shortens life: it multiplies every life by exp(slope * x), for a law's own x."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.wording.words import number

# One over Boltzmann's constant, which makes the Arrhenius slope an energy in eV.
_KELVIN_PER_EV = 11604.518
_ABSOLUTE_ZERO = -273.15


@dataclass(frozen=True)
class StressLaw:
    name: str
    title: str
    slope_name: str
    slope_unit: str
    stress_unit: str
    lowest: float
    """Every stress lies above this."""
    x: Callable[[Array], Array]

    def checked(self, stress: object, field: str) -> float:
        """Check one stress. `field` is how a message names it, such as "`use_stress`"."""
        value = checks.real(stress, field)
        if not self.lowest < value < np.inf:
            raise InputError(
                f"{field} is {value:g}. The {self.title} law needs a finite stress above "
                f"{self.text(self.lowest)}."
            )
        return value

    def distance(self, use_stress: Any, test_stress: Any) -> Array:
        """Return x at the use stress minus x at the test stress.

        It is positive for a harsher test.
        """
        return floats(self.x(floats(use_stress)) - self.x(floats(test_stress)))

    def factor(self, slope: Any, use_stress: Any, test_stress: Any) -> Array:
        """Return how many hours of use an hour on test stands for. Arrays broadcast."""
        with np.errstate(over="ignore"):
            return floats(np.exp(slope * self.distance(use_stress, test_stress)))

    def text(self, stress: float) -> str:
        """Return the stress with its unit, such as "190 °C"."""
        return f"{number(stress, 6)} {self.stress_unit}".rstrip()


def _inverse_temperature(celsius: Array) -> Array:
    return _KELVIN_PER_EV / (celsius - _ABSOLUTE_ZERO)


def _minus_log(stress: Array) -> Array:
    return floats(-np.log(stress))


ARRHENIUS = StressLaw(
    "arrhenius", "Arrhenius", "activation energy", "eV", "°C", _ABSOLUTE_ZERO, _inverse_temperature
)
POWER = StressLaw("power", "power", "exponent", "", "", 0.0, _minus_log)
LAWS = {law.name: law for law in (ARRHENIUS, POWER)}


def stress_law(name: object) -> StressLaw:
    return LAWS[checks.choice(name, "`law`", LAWS)]
