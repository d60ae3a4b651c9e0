"""How one test fares under each family and shape in doubt, and what its user must be told."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.registry import title_of
from qcplan.lifetimes.units import same_unit
from qcplan.planning.counting.procedure import Procedure
from qcplan.planning.doubt.evidence import FamilyRisk, Scenario
from qcplan.planning.doubt.families import Families
from qcplan.planning.doubt.life_goal import LifeGoal
from qcplan.planning.doubt.lots import PossibleLots
from qcplan.planning.doubt.shapes import ACCELERATION, Shapes
from qcplan.values.frozen import FrozenMap
from qcplan.wording.words import counted, listed, percent

# A warning is given if more than this share of the expected failures comes from negative lives.
_NEGATIVE_SHARE = 0.02
# Two risks in this ratio, or closer, are alike. Closer than the second, they are the same.
_ALIKE, _SAME = 1.05, 1 + 1e-9
# The cases of benchmarks/family_risk.py that run furthest over their risk have fewer failures.
_FEW_FAILURES = 20


@dataclass(frozen=True)
class Outcome:
    families: Families
    goal: LifeGoal
    procedure: Procedure
    time: float

    def risks(self, *scenarios: PossibleLots) -> tuple[float, float | None]:
        goal = self.goal.under(*scenarios).at(self.time)
        producer = goal.producer_risk(self.procedure) if goal.good else None
        return goal.consumer_risk(self.procedure), producer

    @cached_property
    def _designed(self) -> list[tuple[float, float | None]]:
        return [self.risks(*family.designed) for family in self.families.designed]

    @property
    def consumer_risk(self) -> float:
        return max(risk for risk, _ in self._designed)

    @cached_property
    def deciding(self) -> Shapes:
        """The family whose consumer's risk is the stated one."""
        rows = zip(self.families.designed, self._designed, strict=True)
        return next(family for family, (risk, _) in rows if risk * _SAME >= self.consumer_risk)

    @cached_property
    def specified_lot(self) -> Distribution:
        """A lot at the specified life. If the worst shape counts, it has the consumer's worst."""
        lots = self.deciding.designed[0]
        if lots.weights is not None:
            return self.deciding.nominal.specified()
        return lots.one(int(np.argmin(lots.hazards(self.time, 1.0)[:, 0]))).specified()

    @cached_property
    def by_family(self) -> tuple[FamilyRisk, ...]:
        supported = self.families.supported
        risks = self._designed
        if supported is not self.families:
            risks = [self.risks(*family.designed) for family in supported.designed]
        return tuple(
            FamilyRisk(family.name, *pair, FrozenMap({**fit.distribution.params}), fit.aicc)
            for family, pair in zip(supported.designed, risks, strict=True)
            if (fit := family.fit)
        )

    @cached_property
    def ends(self) -> tuple[Scenario, ...]:
        """The risks at the ends of the deciding family's 80% region, or of the given range."""
        family = self.deciding
        if family.find_plausible is None:
            return ()
        plausible = family.find_plausible()
        hazards = plausible.hazards(self.time, 1.0)[:, 0]
        is_line = len(family.names) == 1 and ACCELERATION not in family.names
        rows = (0, -1) if is_line else (int(np.argmin(hazards)), int(np.argmax(hazards)))
        return tuple(
            Scenario(family.name, values_of(end, family.names), *self.risks(end))
            for end in map(plausible.one, rows)
        )

    def cautions(self) -> tuple[str, ...]:
        """Return the plan's warnings, the most serious first."""
        families, member = self.families, self.specified_lot
        fit = families.best.fit
        found = (
            *self._about_families(),
            *self.about_risks(),
            *self._about_stress(),
            *self._about_few_failures(),
            *(fit.warnings if fit else ()),
            *families.supported.left_out,
            *self._about_unit(),
            *(text for family in families.designed for text in family.warnings),
            *(member.warnings() or self._about_negative_lives(member)),
        )
        return tuple(dict.fromkeys(found))

    def about_risks(self) -> Iterator[str]:
        """The cautions that quote this one test's risks."""
        yield from self._about_rivals()
        family, highest = self.deciding, max((end.consumer_risk for end in self.ends), default=0.0)
        stated = max(self.goal.consumer_limit, self.consumer_risk)
        if family.treatment == "ignore" and highest > stated * _SAME:
            yield (
                f"The stated risk takes the fitted {listed(family.names)} as exact. Within the 80% "
                f"interval, the consumer's risk reaches {percent(highest)}. "
                "`shape_risk='average'` allows for that."
            )

    def _about_families(self) -> Iterator[str]:
        test, designed = self.families.test, self.families.designed
        if test.supported and all(fit.fits_badly for fit in test.supported.fits):
            yield (
                "No family fits the past lifetimes, so the risks may be untrue. Split the data by "
                "lot, failure mode or stress, or test for exactly the specified life."
            )
        fit = designed[0].fit
        has_shape = test.shape_range or (fit and "shape" in fit.known.params)
        if len(designed) > 1 and (has_shape or test.life.basis == "scale"):
            yield (
                f"A {'shape' if has_shape else 'scale'} means another thing in each family. Name "
                "the `distribution` that it belongs to."
            )

    def _about_rivals(self) -> Iterator[str]:
        named, goal = self.families.best, self.goal
        if self.families.test.supported or not self.by_family:
            return
        is_supported = named.name in (each.name for each in self.by_family)
        fitting = "as well" if is_supported else f"better than {title_of(named.name)}"
        consumer, producer = self._designed[0]
        sides = {
            "consumer": (
                max(goal.consumer_limit, consumer),
                [f.consumer_risk for f in self.by_family],
            ),
            "producer": (
                max(goal.producer_limit, producer or 0.0),
                [f.producer_risk or 0.0 for f in self.by_family],
            ),
        }
        for side, (limit, risks) in sides.items():
            pairs = sorted(
                zip(risks, (title_of(each.name) for each in self.by_family), strict=True)
            )[::-1]
            if worse := [(risk, name) for risk, name in pairs if risk > limit * _ALIKE]:
                (risk, name), *others = worse
                more = listed(f"{percent(each, 2)} under {other}" for each, other in others)
                yield (
                    f"The {side}'s risk is {percent(risk, 2)} if lives are {name}, which fits the "
                    f"past lifetimes {fitting}{f' ({more})' if others else ''}. To be safe, "
                    "design the plan with no `distribution`."
                )

    def _about_stress(self) -> Iterator[str]:
        fit, stress = self.families.best.fit, self.families.test.stress
        if fit and (law := fit.law) and stress is not None and stress != law.use_stress:
            low, high = law.stresses[0], law.stresses[-1]
            if not low <= stress <= high:
                yield (
                    f"The test stress, {law.form.text(stress)}, lies outside those that were "
                    f"tried, {law.form.text(low)} to {law.form.text(high)}. Units may fail in "
                    "another way there, and the risks do not allow for that."
                )

    def _about_few_failures(self) -> Iterator[str]:
        family, risks = self.deciding, [end.consumer_risk for end in self.ends]
        if not (risks and family.fit) or self.families.test.shape_range:
            return
        failures, matters = (
            family.fit.inference.effective_failures,
            max(risks) > _ALIKE * min(risks),
        )
        spent = " beyond those that the lots' scales take" if family.fit.by_lot else ""
        if family.treatment != "ignore" and matters and failures < _FEW_FAILURES:
            yield (
                f"The fit rests on only {counted(failures, 'failure')}{spent}. With so few, the "
                "long-run consumer's risk can be a little above the stated one. More data, or a "
                "test time nearer the life, closes the gap."
            )

    def _about_unit(self) -> Iterator[str]:
        families = self.families
        if self.is_in_another_unit and not families.is_scale_free:
            fit = families.best.fit
            yield (
                f"The past lifetimes are in {fit and fit.sample.unit} and the plan is in "
                f"{families.test.unit}. This plan is right only if those are the same: nothing "
                "was converted."
            )

    @property
    def is_in_another_unit(self) -> bool:
        """Whether the plan and the past lifetimes name different units."""
        fit, unit = self.families.best.fit, self.families.test.unit
        return bool(fit and unit and fit.sample.unit and not same_unit(unit, fit.sample.unit))

    def _about_negative_lives(self, member: Distribution) -> Iterator[str]:
        if at_start := float(member.cdf(0.0)):
            share = at_start * self.goal.model.detection / self.goal.at(self.time).bad.p
            if share > _NEGATIVE_SHARE:
                yield (
                    f"{percent(share)} of the failures that this plan expects come from negative "
                    "lives, which cannot occur. Choose a distribution of positive lives."
                )


def values_of(lots: PossibleLots, names: tuple[str, ...]) -> FrozenMap[float]:
    """Return one lot's shapes and, if that is among the `names`, its acceleration."""
    values = {
        **lots.shapes.params,
        **({ACCELERATION: lots.factors} if ACCELERATION in names else {}),
    }
    return FrozenMap({name: float(value) for name, value in values.items()})
