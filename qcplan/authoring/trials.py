"""The members of a family on which the conformance suite tries it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qcplan.lifetimes.distribution import Distribution, require_known
from qcplan.lifetimes.parameters import Parameter, is_unbounded
from qcplan.numerics.arrays import Array, floats

# Each tuple has one value for each trial. No value is 1 or 2, at which many wrong formulas are
# right.
_SHAPES = ((2.5, 0.6, 7.3), (1.6, 3.1, 0.8))
_QUALITIES = (20.0, 7.0, 3.0)
_SIGNED = (0.3, -0.2, 0.15)
_SHARES = (0.4, 0.7, 0.2)

# The levels are not round, since a kink in a density is most likely at the median or a quartile.
LEVELS = 1 / (1 + np.exp(-np.linspace(-9.1, 8.9, 37)))
# Formulas must hold this many powers of ten either side of a typical life.
DECADES, POINTS_A_DECADE = 12, 20
# A narrower domain is tried at shares of its width, and a wider one at usual sizes.
_WIDE_DOMAIN = 100


class Fault(Exception):
    """What a check found wrong, and at which values."""


@dataclass(frozen=True)
class Trial:
    member: Distribution

    @cached_property
    def reference(self) -> Distribution:
        """The same member with nothing but its CDF, from which all else must follow."""
        family = type(self.member)

        def itself(bare: Distribution) -> Distribution:
            return self.member.with_params(**bare.params)

        definition: dict[str, Any] = {
            "name": family.name,
            "parameters": family.parameters,
            "quality": family.quality,
            "cdf": lambda bare, t: itself(bare).cdf(t),
            "earliest": lambda bare: itself(bare).earliest(),
        }
        bare: Distribution = type("Bare", (Distribution,), definition)(**self.member.params)
        return bare

    @cached_property
    def times(self) -> Array:
        """The times by which the fractions in LEVELS have failed."""
        return floats(self.reference.quantile(LEVELS))

    def span(self, decades: int) -> Array:
        """Return rising times, `decades` powers of ten to either side of a typical life."""
        first = float(self.member.earliest())
        offsets = np.logspace(-decades, decades, POINTS_A_DECADE * decades + 1)
        if math.isinf(first):
            return np.concatenate([-offsets[::-1], offsets])
        times = np.unique(first + offsets)
        return floats(times[times > first])


def trials(family: type[Distribution]) -> tuple[Trial, ...]:
    """Return the members to try: the family's `trial_values`, with gaps filled from its domains."""
    chosen = []
    for index, named in enumerate(family.trial_values or ({}, {}, {})):
        member, picked = family(**named), _from_domains(family, index % 3)
        gaps = member.unknown if family.trial_values else picked
        chosen.append(Trial(require_known(member.with_params(**{n: picked[n] for n in gaps}))))
    return tuple(chosen)


def _from_domains(family: type[Distribution], index: int) -> dict[str, float]:
    values, shapes = {}, 0
    for item in family.parameters:
        if item.default is not None:
            # The last trial moves a location off 0, to see that `earliest` follows it.
            moved = index == 2 and item.allows(item.default + 2)
            values[item.name] = item.default + (2.0 if moved else 0.0)
        elif item.name == family.quality:
            values[item.name] = _inside(item, _QUALITIES[index], _SHARES[index])
        else:
            sizes = _SIGNED if is_unbounded(item) else _SHAPES[shapes % 2]
            values[item.name] = _inside(item, sizes[index], _SHARES[(index + shapes) % 3])
            shapes += 1
    return values


def _inside(domain: Parameter, size: float, share: float) -> float:
    low, high = domain.low, domain.high
    if math.isfinite(low):
        return low + (share * (high - low) if high - low < _WIDE_DOMAIN else size)
    return high - size if math.isfinite(high) else size


def require(holds: Any, message: str, **columns: Any) -> None:
    """Raise Fault unless `holds` is true everywhere.

    The message is filled in with the values of `columns` at the middle one of the places where it
    is false.
    """
    holds, *values = np.broadcast_arrays(holds, *columns.values())
    if not holds.all():
        offenders = np.flatnonzero(~holds)
        at = offenders[len(offenders) // 2]
        cells = {name: f"{value.flat[at]:.7g}" for name, value in zip(columns, values, strict=True)}
        raise Fault(message.format(**cells))
