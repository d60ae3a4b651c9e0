"""How many of a sample fail: the binomial, Poisson and hypergeometric models.

Each takes a lot's quality as a `level`: its fraction defective or, for a finite lot, its
number of defectives. All arguments broadcast.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy.special import betainc, betaincc, gammainc, gammaincc

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.planning.counting.masses import log_binomial, log_hypergeometric, log_poisson

# betainc is quick, but its error grows with n, and swamps a small chance. Beyond these bounds
# the slower betaincc takes over, which keeps about eleven digits.
_ERROR_A_UNIT, _SMALL_CHANCE, _LARGE_SAMPLE = 1e-15, 0.01, 1e4
# Beyond so many units, a sum over them is an integral to a thousandth of a unit.
_SUMMED_UNITS = 50


@dataclass(frozen=True)
class Model(ABC):
    name: ClassVar[str]
    depletes_lot: ClassVar[bool] = False
    lot_size: int | None = None
    detection: float = 1.0
    """The share of the bad units that the inspection finds. Callers scale the levels by it."""

    @property
    def most_units(self) -> int:
        return min(self.lot_size or limits.SAMPLE_SIZE, limits.SAMPLE_SIZE)

    def level(self, p: Any, round_up: Any = True) -> Array:
        return floats(p)

    @abstractmethod
    def more_than(self, c: Any, n: Any, level: Any) -> Array: ...

    @abstractmethod
    def at_most(self, c: Any, n: Any, level: Any, limit: float | None = None) -> Array:
        """Return the chance of at most `c` failures among `n` units.

        If a `limit` is given, the result need only be accurate enough to compare with it.
        """

    @abstractmethod
    def log_mass(self, k: Any, n: Any, level: Any) -> Array: ...

    def log_free_mass(self, k: Any, n: Any, level: Any) -> Array:
        """Return the log chance of `k` failures, as if the lot were endless.

        That is enough to find how a given total splits between samples, which is the same in a
        finite lot.
        """
        return log_binomial(k, n, level)

    def units_until(
        self, needed: Array, size: int, level: Array, failed: Array, drawn: int
    ) -> Array:
        """Return how many of `size` more units are tested on average, up to failure `needed`."""
        with np.errstate(all="ignore"):
            stopped = needed / level * self.more_than(needed, size + 1, level)
        finished = 1 - self.more_than(needed - 1, size, level)
        return floats(size * finished + np.where(level > 0, stopped, 0.0))


class Binomial(Model):
    name = "binomial"

    def more_than(self, c: Any, n: Any, level: Any) -> Array:
        return np.where(n > c, betainc(c + 1.0, np.maximum(n - c, 1e-9), level), 0.0)

    def at_most(self, c: Any, n: Any, level: Any, limit: float | None = None) -> Array:
        chance = np.asarray(1 - self.more_than(c, n, level))
        if limit is None:
            rough = (chance < _SMALL_CHANCE) | (n > _LARGE_SAMPLE)
        else:
            rough = np.abs(chance - limit) < _ERROR_A_UNIT * (n + 10)
        if rough.any():
            c, n, level = (a[rough] for a in np.broadcast_arrays(c, n, level))
            chance[rough] = np.where(n > c, betaincc(c + 1.0, np.maximum(n - c, 1e-9), level), 1.0)
        return chance

    def log_mass(self, k: Any, n: Any, level: Any) -> Array:
        return log_binomial(k, n, level)


class Poisson(Model):
    name = "poisson"

    def more_than(self, c: Any, n: Any, level: Any) -> Array:
        return floats(gammainc(c + 1.0, n * level))

    def at_most(self, c: Any, n: Any, level: Any, limit: float | None = None) -> Array:
        return floats(gammaincc(c + 1.0, n * level))

    def log_mass(self, k: Any, n: Any, level: Any) -> Array:
        return log_poisson(k, n * level)

    log_free_mass = log_mass

    def units_until(
        self, needed: Array, size: int, level: Array, failed: Array, drawn: int
    ) -> Array:
        """Sum, over the units, the chance that the test reaches each one."""
        if size <= _SUMMED_UNITS:
            return floats(sum(gammaincc(needed, before * level) for before in range(size)))
        # Euler and Maclaurin: the integral, and corrections for its two ends.
        mean, reached = size * level, gammaincc(needed, size * level)
        stopped = needed / np.maximum(level, 1e-300) * gammainc(needed + 1, mean)
        slopes = level * ((needed == 1) - np.exp(log_poisson(needed - 1, mean)))
        return floats(size * reached + stopped + (1 - reached) / 2 + slopes / 12)


class Hypergeometric(Model):
    name = "hypergeometric"
    depletes_lot = True
    lot_size: int

    def level(self, p: Any, round_up: Any = True) -> Array:
        exact = floats(p) * self.lot_size
        whole = np.abs(exact - np.round(exact)) <= np.minimum(1e-9 * exact, 1e-3)
        return np.where(whole, np.round(exact), np.where(round_up, np.ceil(exact), np.floor(exact)))

    def more_than(self, c: Any, n: Any, level: Any) -> Array:
        return _tails(c, n, level, self.lot_size)[1]

    def at_most(self, c: Any, n: Any, level: Any, limit: float | None = None) -> Array:
        return _tails(c, n, level, self.lot_size)[0]

    def log_mass(self, k: Any, n: Any, level: Any) -> Array:
        return log_hypergeometric(k, n, level, self.lot_size)

    def units_until(
        self, needed: Array, size: int, level: Array, failed: Array, drawn: int
    ) -> Array:
        lot = self.lot_size - drawn
        left = np.clip(level - failed, 0, lot)
        stopped = needed * (lot + 1) / (left + 1) * _tails(needed, size + 1, left + 1, lot + 1)[1]
        return floats(size * _tails(needed - 1, size, left, lot)[0] + stopped)


def _tails(c: Any, n: Any, defectives: Any, lot: int) -> tuple[Array, Array]:
    """Return P(X <= c) and P(X > c). It sums the tail that lies away from the mean."""
    c, n, bad = np.broadcast_arrays(floats(c), floats(n), floats(defectives))
    lower = c < n * bad / lot
    k = np.where(lower, c, c + 1)
    term = np.exp(log_hypergeometric(k, n, bad, lot))
    total, spare = term, lot - bad - n
    with np.errstate(all="ignore"):
        while (term > 1e-17 * total).any():
            down = k * (spare + k) / ((bad - k + 1) * (n - k + 1))
            up = (bad - k) * (n - k) / ((k + 1) * (spare + k + 1))
            term = np.where(term > 0, term * np.where(lower, down, up), 0.0)
            total, k = total + term, np.where(lower, k - 1, k + 1)
    total = np.minimum(total, 1.0)
    return np.where(lower, total, 1 - total), np.where(lower, 1 - total, total)


_MODELS = {model.name: model for model in (Binomial, Hypergeometric, Poisson)}


def model_named(name: str, lot_size: int | None, detection: float | None = None) -> Model:
    model = _MODELS.get(str(name)) or _MODELS[checks.choice(name, "model", _MODELS)]
    if detection and model.depletes_lot:
        raise InputError(
            "`detection` does not work with the hypergeometric model. Use `model='binomial'`."
        )
    if lot_size is not None:
        return model(checks.whole(lot_size, "`lot_size`", 1, limits.LOT_SIZE), detection or 1.0)
    if model.depletes_lot:
        raise InputError("The hypergeometric model needs the lot's size. Give `lot_size`.")
    return model(None, detection or 1.0)
