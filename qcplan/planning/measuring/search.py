"""The least sample whose k, set to hold the producer's risk exactly, also holds the consumer's."""

import math
from functools import cache, lru_cache

from scipy.special import ndtri

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root
from qcplan.planning.counting.integers import smallest_one
from qcplan.planning.measuring.rule import MeasuredLots, MeasuringRule, MeasuringSetup
from qcplan.planning.requirements.variables import VariablesRequirement

# k stays above this, so that a mean beyond a limit never passes.
_LEAST_K = 1e-3
# A rejection is computed as 1 minus an acceptance, and the integral has about eight digits.
_LEAST_RISK = 1e-6
# With fewer units, the method for a skewed lot understates the consumer's risk.
_LEAST_SKEWED_SAMPLE = 5
_RULES_KEPT = 512


class TooSkewed(InputError):
    """No variables plan holds both risks for every skewness that was asked for."""


def _variance(k: float, setup: MeasuringSetup) -> float:
    """Return n times the variance of Q, in a large sample."""
    return 1 if setup.sigma_known else 1 + k * k / 2


def rule_accepting(
    n: int, setup: MeasuringSetup, lots: MeasuredLots, chance: float
) -> MeasuringRule | None:
    """Find the strictest rule that accepts each of the `lots` with this chance, or more."""
    z_lot, z_chance = float(lots[0].min()), float(ndtri(chance))

    def excess(k: Array) -> Array:
        passing = MeasuringRule(n, max(float(k), _LEAST_K), setup).acceptance(*lots)
        return floats(ndtri(1 - passing.min()) + z_chance)

    error = math.sqrt(_variance(z_lot, setup) / n)
    k = float(find_root(excess, z_lot - z_chance * error, step=error / 8, tolerance=1e-9))
    return MeasuringRule(n, k, setup) if k > _LEAST_K else None


def smallest_rule(
    aql: float, rql: float, asked: VariablesRequirement, setup: MeasuringSetup
) -> MeasuringRule:
    """Find the smallest rule. With two limits, its risks hold wherever the lot's mean lies."""
    return _smallest_rule(aql, rql, asked.producer_risk, asked.consumer_risk, setup)


# A product's measurements often share a rule, and so do its neighbouring ranges of lot sizes.
@lru_cache(maxsize=_RULES_KEPT)
def _smallest_rule(
    aql: float, rql: float, producer_risk: float, consumer_risk: float, setup: MeasuringSetup
) -> MeasuringRule:
    if min(producer_risk, consumer_risk) < _LEAST_RISK:
        raise InputError(
            "A variables plan takes a `producer_risk` and a `consumer_risk` from 1ppm."
        )
    good, bad = setup.lots(floats([aql])), setup.lots(floats([rql]))
    z_good, z_bad, z_producer, z_consumer = -ndtri(floats([aql, rql, producer_risk, consumer_risk]))

    @cache
    def rule_of(n: int) -> MeasuringRule | None:
        return rule_accepting(n, setup, good, 1 - producer_risk)

    def holds(n: int) -> bool:
        rule = rule_of(n)
        return rule is not None and rule.acceptance(*bad).max() <= consumer_risk

    # The textbook's approximation is seldom more than two units out.
    z_both = max(z_producer + z_consumer, _LEAST_K)
    middle = (z_good * z_consumer + z_bad * z_producer) / z_both
    guess = _variance(middle, setup) * (z_both / max(z_good - z_bad, _LEAST_RISK)) ** 2
    least = _LEAST_SKEWED_SAMPLE if setup.skew and not setup.sigma_known else setup.least_n
    if setup.skew and not holds(limits.MEASURED_UNITS):
        raise TooSkewed(
            "With this `skew`, the mean and the spread cannot tell a good lot from a bad one. "
            "Count the units outside the limits instead, or give a smaller `skew`."
        )
    n = smallest_one(holds, guess, least, limits.MEASURED_UNITS)
    if n > limits.MEASURED_UNITS or (rule := rule_of(n)) is None:
        raise InputError(
            f"`aql` and `rql` are too close: the plan would need over {limits.MEASURED_UNITS:,} "
            "units. Set them further apart, or allow more risk."
        )
    return rule
