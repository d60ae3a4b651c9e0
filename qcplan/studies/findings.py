"""Turn a study's sums of errors into its rows, winners and warnings."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from qcplan.numerics.arrays import finite
from qcplan.studies.contenders import Contender
from qcplan.studies.error_sums import ErrorSums, standard_error
from qcplan.studies.quantities import Quantity
from qcplan.wording.words import listed, percent

# The test is two-sided at 1%. It uses a normal approximation, which needs enough pairs.
_CRITICAL_Z, _FEWEST_PAIRS = 2.58, 30
# Estimators that are equal on paper still differ steadily by their solvers' tolerances.
_SMALLEST_GAP = 1e-5
# An MSE is dominated if one sample gives more than this share of it.
_DOMINANT_SHARE = 0.1
# Below this, a float has begun to lose digits.
_UNDERFLOW = 1e-300


@dataclass(frozen=True)
class StudyRow:
    """One estimator's record for one quantity, over the samples that it could fit."""

    n: int
    method: str
    prior: str | None
    quantity: str
    time: float | None
    truth: float | None
    mean: float | None
    bias: float | None
    mse: float | None
    mse_se: float | None
    failed: int


@dataclass(frozen=True)
class Winner:
    """The estimator whose MSE is clearly the smallest.

    Where there is none, `method` is None and `tied` names those that cannot be told apart.
    """

    n: int
    quantity: str
    time: float | None
    method: str | None
    prior: str | None
    tied: tuple[str, ...]


@dataclass(frozen=True)
class Findings:
    rivals: Sequence[Contender]
    wanted: Sequence[Quantity]
    replicates: int
    totals: Mapping[int, ErrorSums]
    """The sums of errors for each sample size."""

    def rows(self) -> Iterator[StudyRow]:
        for n, sums in self.totals.items():
            biases, mses = sums.errors / sums.fits, sums.mse
            doubts = standard_error(sums.fits, sums.squares, sums.fourth_powers)
            for row, rival in enumerate(self.rivals):
                for column, quantity in enumerate(self.wanted):
                    cell, unit = (row, column), quantity.unit
                    bias = biases[cell] * unit
                    yield StudyRow(
                        n,
                        rival.method.name,
                        rival.prior,
                        quantity.name,
                        quantity.time,
                        finite(quantity.truth),
                        finite(quantity.truth + bias),
                        finite(bias),
                        _squared_units(mses[cell], unit),
                        _squared_units(doubts[cell], unit),
                        self.replicates - int(sums.fits[cell]),
                    )

    def winners(self) -> Iterator[Winner]:
        for n, sums in self.totals.items():
            gaps, mses = sums.gaps / sums.pairs, sums.mse
            doubts = standard_error(sums.pairs, sums.gaps, sums.squared_gaps)
            beats = (gaps > _CRITICAL_Z * doubts) & (gaps > _SMALLEST_GAP * mses)
            beats &= sums.pairs >= _FEWEST_PAIRS
            for column, quantity in enumerate(self.wanted):
                able = np.flatnonzero(sums.fits[:, column])
                if len(able) < 2:
                    continue
                wins, place = beats[able][:, able, column], (n, quantity.name, quantity.time)
                best = int(wins.sum(axis=1).argmax())
                if wins[best].sum() == len(able) - 1:
                    rival = self.rivals[able[best]]
                    yield Winner(*place, rival.method.name, rival.prior, ())
                    continue
                lowest = np.nan_to_num(mses[able, column], nan=np.inf).argmin()
                tied = able[~wins[lowest]]
                yield Winner(*place, None, None, tuple(self.rivals[i].label for i in tied))

    def warnings(self) -> Iterator[str]:
        for shares, names in self._grouped(self._failures):
            yield (
                f"Of {self.replicates:,} samples, {names} could not fit {shares}. "
                "The figures leave those samples out, and so may be too good."
            )
        for places, names in self._grouped(partial(self._places, dominated=True)):
            yield (
                f"For {names}, a few samples dominate the MSE of {places}. The true MSE may be "
                "far larger, or infinite, and its Monte Carlo error is not to be trusted."
            )
        for places, names in self._grouped(partial(self._places, dominated=False)):
            yield (
                f"For {names}, the MSE of {places} overflows or underflows, and is left blank. "
                "Go by the other quantities, or choose a time unit that puts life near 1."
            )

    def _grouped(self, trouble: Callable[[int], str]) -> list[tuple[str, str]]:
        """Return each distinct problem that `trouble` reports, with the estimators that have it."""
        affected: dict[str, list[str]] = {}
        for row, rival in enumerate(self.rivals):
            affected.setdefault(trouble(row), []).append(rival.label)
        return [(text, listed(names)) for text, names in affected.items() if text]

    def _failures(self, row: int) -> str:
        failed = {n: self.replicates - t.fits[row].min() for n, t in self.totals.items()}
        shares = [
            f"{count:,} ({percent(count / self.replicates, 2)}) at n = {n}"
            for n, count in failed.items()
            if count
        ]
        return listed(shares) if shares else ""

    def _places(self, row: int, *, dominated: bool) -> str:
        """Name the quantities whose MSE rests on a few samples, or else overflows."""
        sizes: dict[str, dict[int, None]] = {}
        for n, sums in self.totals.items():
            for column, quantity in enumerate(self.wanted):
                cell = (row, column)
                held = _squared_units(sums.mse[cell], quantity.unit) is not None
                few = sums.largest_square[cell] > _DOMINANT_SHARE * sums.squares[cell]
                if sums.fits[cell] and (held and few if dominated else not held):
                    sizes.setdefault(quantity.name, {})[n] = None
        places = [f"{name} (n = {', '.join(map(str, ns))})" for name, ns in sizes.items()]
        return listed(places) if places else ""


def _squared_units(value: np.float64, unit: float) -> float | None:
    scaled = value * unit * unit
    return None if value > 0 and scaled < _UNDERFLOW else finite(scaled)
