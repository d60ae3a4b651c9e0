"""The workings of a fit in which each lot has its own scale."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qcplan.fitting.diagnostics.law_tests import LawTests
from qcplan.fitting.estimators.mle import MLE
from qcplan.fitting.inference import Inference
from qcplan.fitting.lots.differences import p_value_of_one_scale
from qcplan.fitting.lots.estimates import SIGNIFICANT, LotEstimate, LotEstimates
from qcplan.fitting.lots.packing import PastLots
from qcplan.fitting.lots.population import Population, population
from qcplan.fitting.lots.scales import LotSet, Scales, Unknowns
from qcplan.fitting.lots.space import LotSpace
from qcplan.fitting.methods import estimate, method_named
from qcplan.fitting.screening import earliest
from qcplan.fitting.space import SLOPE, Space
from qcplan.fitting.surface import Surface
from qcplan.fitting.threshold import threshold_names
from qcplan.fitting.uncertainty.bounds import Bounds, Measure, ProfileBounds
from qcplan.fitting.uncertainty.profile import region
from qcplan.guards.errors import FitError
from qcplan.lifetimes.batch import Batch, at_stress, of_kinds, with_times
from qcplan.lifetimes.distribution import Distribution, parameter, shapes_of
from qcplan.lifetimes.estimator import Estimates, Problem
from qcplan.lifetimes.matching import with_quality
from qcplan.lifetimes.parameters import from_line
from qcplan.numerics.arrays import Array, finite
from qcplan.values.frozen import FrozenMap
from qcplan.wording.words import listed

# Lots that leave fewer failures than this to show the shape, and less than half, are too small.
_LEAST_FREEDOM = 5
# This many rows, or lots, fix a shape to a few percent, and more would only take time.
_MOST_ROWS, _MOST_LOTS = 10_000, 500


class _IntegratedBounds(ProfileBounds):
    kind = "integrated likelihood"


@dataclass(frozen=True, eq=False, kw_only=True)
class LotInference(Inference):
    """A fit to several lots. Its `distribution` is a typical lot, with their mean log scale."""

    pooled: Inference
    lots: PastLots
    used: Array
    """The numbers of the lots that the shapes were fitted to."""
    peaked: Surface
    """The integrated likelihood."""
    fitted: LotSet
    """The lots that the shapes were fitted to."""
    own: Scales
    """Each lot's own scale, at the estimate of the shapes."""

    @cached_property
    def surface(self) -> Surface:
        return self.peaked

    @cached_property
    def space(self) -> Space:
        return self.peaked.space

    @property
    def posterior_space(self) -> Space:
        return self.space

    @cached_property
    def near_peak(self) -> tuple[Array, Array] | None:
        return self.peaked.peak.point, self.peaked.peak.basis

    @cached_property
    def loglik(self) -> float | None:
        """The integrated log-likelihood, which ranks families that were fitted in this way."""
        if self.space.size:
            return float(self.peaked.peak.value[0])
        return finite(self.space.log_likelihood(np.empty((1, 1, 0)), self.problem.data).item())

    @property
    def effective_failures(self) -> int:
        return int(self.lots.degrees_of_freedom[self.used].sum()) + 1

    @cached_property
    def bounds(self) -> Bounds | None:
        edge = region(self.peaked, self.confidence) if self.space.size else None
        return _IntegratedBounds(edge) if edge else None

    def span(self, measure: Measure) -> tuple[float, float]:
        """A life belongs to one lot, so the lots together give it no interval."""
        return math.nan, math.nan

    @property
    def _shared(self) -> Unknowns:
        return {name: self.estimates.params[name] for name in self.space.names}

    @cached_property
    def _population(self) -> Population:
        with np.errstate(all="ignore"):
            return population(self.fitted, self._shared)

    @cached_property
    def _p_value(self) -> float:
        freedom = max(self.effective_failures - self.space.size, 1)
        return p_value_of_one_scale(self.fitted, self._shared, freedom)

    @property
    def past_lots(self) -> Distribution:
        return self._members(self._population.positions[:, 0])

    def _members(self, positions: Array) -> Distribution:
        """Return the lots at these positions, as one member with an array of scales."""
        scale = parameter(self.known, self.known.quality)
        return with_quality(self.distribution, from_line(scale, positions))

    @cached_property
    def _medians(self) -> Array:
        found, medians = self.lots.has_scale, np.full(len(self.lots.names), np.nan)
        medians[found] = self._members(self.own.positions[found, 0]).quantile(
            np.full(found.sum(), 0.5)
        )
        return medians

    @cached_property
    def summary(self) -> LotEstimates:
        lots = self.lots
        positions = np.where(lots.has_scale, self.own.positions[:, 0], np.nan)
        scales = self._members(positions).params[self.known.quality]
        rows = zip(lots.names, lots.units, lots.failures, scales, self._medians, strict=True)
        labels = {name: name for name in shapes_of(self.known)}
        labels |= {SLOPE: self.use.law.slope_name} if self.use else {}
        return LotEstimates(
            self.known.name,
            FrozenMap({text: float(self.estimates.params[n][0]) for n, text in labels.items()}),
            FrozenMap({text: self.intervals[name] for name, text in labels.items()}),
            float(self._population.variation[0]),
            self._p_value,
            lots.depends_on_clock,
            tuple(
                LotEstimate(name, int(n), int(r), *map(finite, own)) for name, n, r, *own in rows
            ),
        )

    @cached_property
    def in_use(self) -> Batch:
        """The data at the use stress, with every lot carried to the typical scale."""
        return at_stress(self._aligned(self.lots.has_scale), self.slope or 0.0)

    def _aligned(self, is_kept: Array) -> Batch:
        """Return the rows of some lots, as they would be if each lot had the typical scale."""
        lots, typical = self.lots.of_column, float(self.distribution.quantile(0.5))
        origin = earliest(self.known)

        def moved(times: Array, kind: int) -> Array:
            own = self._medians[lots[kind]]
            if origin < 0:
                return np.where(times > 0, times + (typical - own), times)
            stretched = origin + (times - origin) * (typical - origin) / (own - origin)
            return np.where(times > origin, stretched, times)

        data = with_times(self.problem.data, moved)
        return of_kinds(data, lambda column, kind: column[:, is_kept[lots[kind][0]]])

    @cached_property
    def tested(self) -> Inference | None:
        """Lots that are alike are tested pooled. Otherwise the largest are aligned and tested.

        Aligning distorts a small lot. That stays within chance for k lots of k failures or more.
        """
        if self._p_value >= SIGNIFICANT:
            return self.pooled
        failures = np.where(self.lots.has_scale, self.lots.failures, 0)
        order = np.argsort(-failures, kind="stable")
        is_kept = np.zeros(len(order), dtype=bool)
        is_kept[order] = failures[order] > np.arange(len(order))
        problem = Problem(self.known, self._aligned(is_kept))
        kept, found = estimate(method_named(self.known, MLE.name), problem)
        if not (len(kept) and np.isfinite([*found.params.values()]).all()):
            return None
        member = self.known.with_params(
            **{n: float(found.params[n][0]) for n in self.known.unknown}
        )
        return Inference(self.sample, problem, MLE.name, found, member, self.confidence, self.use)

    @cached_property
    def law_tests(self) -> LawTests:
        return self.tested.law_tests if self.use and self.tested else LawTests()


def infer_by_lot(pooled: Inference) -> LotInference:
    """Fit the data of `pooled` again, with a scale for each lot.

    Raises FitError, with a sentence that says why, if the lots cannot be fitted apart.
    """
    if isinstance(pooled, LotInference):
        return pooled
    known, data = pooled.known, pooled.problem.data
    lots = PastLots(pooled.sample, data)
    every, used = np.arange(len(lots.names)), lots.thinned(_MOST_ROWS, _MOST_LOTS)
    _check(pooled, lots, used)
    all_lots = LotSet(lots, every, known, pooled.slope or 0.0)
    fitted = all_lots if len(used) == len(every) else LotSet(lots, used, known, pooled.slope or 0.0)
    space = LotSpace(with_quality(known, pooled.distribution.params[known.quality]), data, fitted)
    surface, shared = Surface(space, data), Unknowns()
    with np.errstate(all="ignore"):
        if space.size:
            start = space.point(pooled.estimates.params)
            near = start, space.first_basis(start) / np.sqrt(data.failures[0])
            surface = Surface(space, data, near=near)
            shared = space.params(surface.peak.point)
        own = all_lots.scales(shared)
    if not own.found[lots.has_scale].all():
        raise FitError(f"The {known.name} fit with a scale for each lot did not converge.")
    scale = from_line(parameter(known, known.quality), own.positions[lots.has_scale].mean(axis=0))
    params = shared | {known.quality: scale}
    member = known.with_params(**{name: float(params[name][0]) for name in known.unknown})
    return LotInference(
        *(pooled.sample, Problem(known, data), MLE.name, Estimates(params), member),
        *(pooled.confidence, pooled.use),
        pooled=pooled,
        lots=lots,
        used=used,
        peaked=surface,
        fitted=fitted,
        own=own,
    )


def _check(pooled: Inference, lots: PastLots, used: Array) -> None:
    known, freedom = pooled.known, lots.degrees_of_freedom[used].sum()
    if names := threshold_names(known):
        raise FitError(
            f"The lots cannot have a scale each while the {listed(names)} of {known.name}, which "
            "sets the earliest life, is unknown."
        )
    least = min(_LEAST_FREEDOM, pooled.sample.failures / 2) if shapes_of(known) else 0
    if freedom < least or not lots.has_scale[used].any():
        raise FitError("The lots are too small to show how lives scatter within one lot.")
    if pooled.use and not lots.shows_slope:
        raise FitError(
            "No lot has failures at two stresses, so a difference between lots cannot be told "
            "from the effect of stress."
        )
