"""A variables plan for an AQL and a lot size. It follows the switching rules.

A table such as MIL-STD-414 gives n and k. From a pass/fail table they are computed: its single plan
accepts one quality 95% of the time, and another 10% of the time, and this is the least variables
plan that holds both points.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import floats
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.procedure import Stage
from qcplan.planning.decision import ACCEPT, Decision, Results
from qcplan.planning.kinds.aql import (
    Standard,
    check_table,
    check_within_lot,
    narrow_pass,
    requirement_of,
    with_outcome,
)
from qcplan.planning.kinds.aql_limits import LimitsPlan
from qcplan.planning.kinds.variables import VariablesPlan, setup_of
from qcplan.planning.measuring.rule import MeasuringRule
from qcplan.planning.measuring.search import TooSkewed, rule_accepting, smallest_rule
from qcplan.planning.plan import Plan
from qcplan.planning.requirements.aql import AQLTest, MeasuredAQLRequirement
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import refuse_unused
from qcplan.planning.standards.lookup import LIMITING_CHANCE, Lookup
from qcplan.planning.standards.tables import TIGHTENED
from qcplan.wording.translation import joined


def table_lookup(asked: MeasuredAQLRequirement, inspection: str) -> Lookup:
    """Return the look-up of the pass/fail plan that the variables plan stands in for."""
    return Lookup(replace(asked, model="binomial"), inspection)


def _quality(lookup: Lookup, stages: tuple[Stage, ...], chance: float) -> float:
    return lookup.curve(stages).fraction_for(chance) or 1.0


def equal_rule(asked: MeasuredAQLRequirement, inspection: str) -> tuple[MeasuringRule, float]:
    """Find the rule that protects as well as the table's plan, and that plan's limiting quality."""
    lookup = table_lookup(asked, inspection)
    good, bad = (
        _quality(lookup, lookup.stages(), chance)
        for chance in (1 - asked.producer_risk, LIMITING_CHANCE)
    )
    return smallest_rule(good, bad, asked, setup_of(asked)), bad


def table_rule(
    asked: MeasuredAQLRequirement, inspection: str
) -> tuple[MeasuringRule, float | None]:
    """Return the rule for this inspection, and its limiting quality if that is already known.

    Two limits need a sample of four. A smaller plan gives way to the table's next larger one.
    """
    lookup, setup = table_lookup(asked, inspection), setup_of(asked)
    if not lookup.table.is_for_variables:
        return equal_rule(asked, inspection)
    lines = lookup.lines(inspection)
    for line in lines[lines.index(lookup.line) :]:
        if not line.n or line.n >= setup.least_n:
            return MeasuringRule(line.n or asked.lot_size, line.k or 0.0, setup), None
    raise InputError(
        f"With two limits, a variables plan needs at least {setup.least_n} units, and "
        f"{lookup.table.name} has no such plan. Give one limit, or use a larger sample."
    )


def _measures_every_unit(asked: MeasuredAQLRequirement, rule: MeasuringRule) -> bool:
    """A table of k gives way to counting as soon as its sample reaches the lot."""
    return rule.n + asked.sampling_table.is_for_variables > asked.lot_size


@dataclass(frozen=True, kw_only=True)
class AQLVariablesPlan(VariablesPlan):
    type_name: ClassVar[str] = "aql_variables"

    requirement: MeasuredAQLRequirement = field()
    standard: Standard
    why: str | None = None
    """Why the lot log calls for this inspection."""
    k_to_stay_reduced: float | None = None
    """A lot that passes with a smaller Q than this ends reduced inspection."""

    @classmethod
    def designed(cls, test: AQLTest, common: Requirement, kind: Kind) -> Plan:  # type: ignore[override]
        """A lot that is smaller than the sample gets the table's own plan, which counts.

        So does a lot for which no variables plan holds both risks under the `skew`.
        """
        refuse_unused(common, "a variables plan", "c")
        counting, severity = requirement_of(test, common, kind), test.severity()
        assert isinstance(counting, MeasuredAQLRequirement)
        asked, inspection = replace(counting, model="normal"), severity.inspection
        try:
            rule, bad = table_rule(asked, inspection)
        except TooSkewed:
            return LimitsPlan.looked_up(counting, severity)
        if _measures_every_unit(asked, rule):
            return LimitsPlan.looked_up(counting, severity)
        lookup = table_lookup(asked, inspection)
        return cls.rated(
            asked,
            rule,
            bad,
            warnings=severity.warnings,
            standard=Standard.of(lookup),
            why=severity.why,
            k_to_stay_reduced=_k_to_stay_reduced(lookup, rule),
        )

    @cached_property
    def lookup(self) -> Lookup:
        return table_lookup(self.requirement, str(self.standard.inspection))

    @property
    def lot_size_starts(self) -> tuple[int, ...]:
        return self.requirement.lot_size_starts

    def rule_values(self) -> object:
        return super().rule_values(), self.standard.inspection

    def check(self) -> None:
        super().check()
        check_table(self.lookup)
        checks.whole(self.n, "its sample", 1, self.requirement.lot_size)

    def decide(self, results: Results) -> Decision:
        decision, asked = super().decide(results), self.requirement
        check_within_lot(decision.tested, asked.lot_size)
        found, accepted = decision.findings.measured, decision.verdict == ACCEPT
        assert found is not None
        qs = tuple(q for q in (found.q_lower, found.q_upper) if q is not None)
        if ends_reduced := accepted and min(qs) < (self.k_to_stay_reduced or 0):
            decision = replace(decision, reason=joined([decision.reason, narrow_pass()]))
        would_pass = accepted and self._passes_tightened(decision.tested, qs)
        return with_outcome(decision, self.lookup, ends_reduced, would_pass)

    @cached_property
    def _tightened_rule(self) -> MeasuringRule | None:
        is_known = table_lookup(self.requirement, TIGHTENED).is_known
        if not is_known:
            return None
        with suppress(InputError):
            return table_rule(self.requirement, TIGHTENED)[0]
        return None

    def _passes_tightened(self, tested: int, qs: tuple[float, ...]) -> bool:
        """Tell whether these results would have passed the tightened plan too."""
        if self.standard.inspection == TIGHTENED:
            return True
        rule = self._tightened_rule
        return rule is not None and rule.k > 0 and tested >= rule.n and rule.accepts(qs)


def _k_to_stay_reduced(lookup: Lookup, rule: MeasuringRule) -> float | None:
    """The table keeps reduced inspection only up to its accept number. This k is as strict."""
    ((n, accept, reject),) = lookup.stages()
    if reject == (first_above := (accept or 0) + 1):
        return None
    quality = _quality(lookup, (Stage(n, accept, first_above),), LIMITING_CHANCE)
    one_side = replace(rule.setup, two_limits=False, skew=0.0)
    found = rule_accepting(rule.n, one_side, one_side.lots(floats([quality])), LIMITING_CHANCE)
    return found.k if found and found.k > rule.k else None
