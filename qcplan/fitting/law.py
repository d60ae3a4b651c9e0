"""A stress law in a fit: what it needs of the data, and what was found."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qcplan.fitting.screening import earliest
from qcplan.fitting.threshold import threshold_names
from qcplan.guards.errors import FitError, InputError
from qcplan.lifetimes.distribution import Distribution, option_for
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.stress_laws import StressLaw, stress_law
from qcplan.numerics.arrays import Array
from qcplan.wording.words import listed, number


@dataclass(frozen=True)
class FittedLaw:
    name: str
    slope: float
    """The activation energy in eV, or the exponent: positive when stress shortens life."""
    interval: tuple[float | None, float | None]
    use_stress: float
    stresses: tuple[float, ...]
    """The stresses at which the units were tested, from the lowest up."""

    @property
    def form(self) -> StressLaw:
        return stress_law(self.name)

    def factor(self, test_stress: float, slope: Any = None) -> Any:
        """Return how many hours of use an hour at `test_stress` stands for.

        `slope` replaces the estimated slope. An array of slopes gives an array of factors.
        """
        stress = self.form.checked(test_stress, "`test_stress`")
        factor = self.form.factor(self.slope if slope is None else slope, self.use_stress, stress)
        return factor if factor.ndim else float(factor)

    def __str__(self) -> str:
        form = self.form
        slope = f"{number(self.slope)} {form.slope_unit}".rstrip()
        return f"the {form.title} law, with an {form.slope_name} of {slope}"


@dataclass(frozen=True)
class UseCondition:
    """The law that is asked for, and the stress that the fit is to describe."""

    law: StressLaw
    stress: float

    def distances(self, sample: Sample) -> Array:
        return self.law.distance(self.stress, sample.stress)


def use_condition(sample: Sample, law: str | None, use_stress: float | None) -> UseCondition | None:
    """Return the law with its use stress. Raise InputError if the data cannot give it a slope."""
    if law is None:
        if use_stress is not None:
            raise InputError("`use_stress` needs a `law`: arrhenius or power.")
        return None
    form = stress_law(law)
    if use_stress is None:
        raise InputError("`use_stress` is missing. Give the stress at which the part will be used.")
    if sample.stress is None:
        raise InputError(
            "`stress_column` is missing. A law needs the stress of every row: name that column "
            "where the data are read."
        )
    form.checked(float(sample.stress.min()), "A stress in `stress_column`")
    tried, failing = np.unique(sample.stress), np.unique(sample.stress[sample.end < np.inf])
    if len(tried) == 1:
        raise FitError(
            f"All units ran at one stress, {form.text(tried[0])}, so the data cannot show how "
            "stress changes life. Add a test at another stress."
        )
    if len(failing) < 2:
        where = (
            f"Units failed only at {form.text(failing[0])}" if len(failing) else "No unit failed"
        )
        raise FitError(
            f"{where}, so the data cannot show how much stress changes life. That takes failures "
            "at two stresses or more. Run the tests for longer."
        )
    return UseCondition(form, form.checked(use_stress, "`use_stress`"))


def has_scale(known: Distribution) -> bool:
    """Return whether all lives are positive, so that a stress law can multiply them."""
    return earliest(known) >= 0


def check_family(known: Distribution) -> None:
    if not has_scale(known):
        raise InputError(
            f"A stress law multiplies the scale of life, and {known.name} has none. Choose another "
            "`distribution`, such as weibull or lognormal."
        )
    if known.quality not in known.unknown:
        raise InputError(f"A stress law estimates the {known.quality}. Leave it out of `param`.")
    if names := threshold_names(known):
        raise FitError(
            f"A stress law cannot be fitted while the earliest life of {known.name} is unknown. "
            + (
                "Choose another `distribution`."
                if known.quality in names
                else f"Give {listed(map(option_for, names))}, as it is at the use stress."
            )
        )
