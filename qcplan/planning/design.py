"""From a requirement to the smallest plan that meets it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import cast

import numpy as np

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.planning.counting.goal import TIE, Goal, NoPlan, Quality, quality
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import Binomial, Model, Poisson, model_named
from qcplan.planning.counting.procedure import Procedure
from qcplan.planning.doubt.assessment import assess
from qcplan.planning.kinds.counted import SearchedPlan
from qcplan.planning.kinds.single import Single
from qcplan.planning.kinds.table import plan_type
from qcplan.planning.plan import Plan, Risk, SpecifiedLot
from qcplan.planning.practice import impractical, in_several_runs, over_limits
from qcplan.planning.requirements.attribute import AttributeTest
from qcplan.planning.requirements.life import LifeTest
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import Specification
from qcplan.values.frozen import FrozenMap
from qcplan.wording.words import listed, percent

_SINGLE = Single()
_LEAST_SKEW = 0.01
# Two relative differences are worth a warning: between a Poisson risk and the exact risk, and
# between a good lot's expected number of failing units and that number rounded down.
_POISSON_ERROR, _ROUNDING_LOSS = 0.02, 0.2


def design(
    test: LifeTest | AttributeTest | Specification,
    *,
    consumer_risk: float = 0.10,
    producer_risk: float = 0.05,
    c: int | None = None,
    n: int | None = None,
    kind: Kind = _SINGLE,
    lot_size: int | None = None,
    model: str = "binomial",
    skew: float | None = None,
    detection: float | None = None,
    positions: int | None = None,
) -> Plan:
    """Find the smallest plan whose risks are within both limits.

    Parameters
    ----------
    test : LifeTest, AttributeTest, AQLTest, MTBFTest or VariablesTest
        The requirement: which lots must be rejected, and which must be accepted.
    consumer_risk : float
        The greatest allowed chance of accepting a bad lot, as a fraction.
    producer_risk : float
        The greatest allowed chance of rejecting a good lot, if the test names a good quality.
    c : int, optional
        The number of failures to allow. By default the search chooses it if the test names a
        good quality, and otherwise allows none.
    n : int, optional
        The sample size. For a life test with no test time, `design` then finds the shortest
        test. Otherwise the plan is taken as given, and its risks may exceed the limits.
    kind : Single, Double, Group or Sequential
        How the sample is taken.
    lot_size : int, optional
        The number of units in a lot. It bounds the sample, and gives the average outgoing
        quality. A plan from a sampling table needs it.
    model : {"binomial", "hypergeometric", "poisson"}
        The distribution of the count of failures. The hypergeometric model needs `lot_size`.
    skew : float, optional
        For a variables plan: hold both risks for every skewness from 0 to this. With one limit,
        the long tail points to that limit. With two, it may point to either.
    detection : float, optional
        For a plan that counts: the share of the bad units that the inspection finds. Where a
        table or `n` fixes the plan, `skew` and `detection` change only the stated risks.
    positions : int, optional
        For a life test: the units that the rig can run at once. If the plan takes more, a warning
        says in how many runs to test them.

    Returns
    -------
    Plan
        The rule, its true risks, and any `warnings`.

    Raises
    ------
    InputError
        If no plan meets the requirement. The message says what to change.

    Examples
    --------
    Reject a lot that is 10% defective, and accept one that is 1.5% defective:

    >>> plan = qcplan.design(qcplan.AttributeTest(rql=0.10, aql=0.015))
    >>> plan.n, plan.c
    (52, 2)
    """
    if not isinstance(test, LifeTest | AttributeTest | Specification) or not isinstance(kind, Kind):
        raise InputError(
            "design takes a test, such as a LifeTest or an AttributeTest, and a kind such as "
            "Double()."
        )
    sampling = model_named(model, lot_size)
    asked = Requirement(
        checks.probability(consumer_risk, "`consumer_risk`"),
        checks.probability(producer_risk, "`producer_risk`"),
        sampling.name,
        sampling.lot_size,
        n=None if n is None else checks.whole(n, "`n`", 1, limits.SAMPLE_SIZE),
        c=None if c is None else checks.whole(c, "`c`", 0, limits.ACCEPTANCE_NUMBER),
        **{field: getattr(kind, setting) for field, setting in kind.inputs.items()},
    )
    allowing = replace(asked, skew=_checked_skew(skew), detection=_checked_detection(detection))
    plan = _designed(test, allowing, kind)
    if positions is not None:
        plan = replace(plan, warnings=(*plan.warnings, *in_several_runs(plan, positions)))
    if allowing != asked:
        with suppress(InputError):
            return replace(plan, without_allowance=_designed(test, asked, kind).size)
    return plan


def _checked_skew(skew: float | None) -> float | None:
    if skew is None or (skew := checks.real(skew, "`skew`")) == 0:
        return None
    if not _LEAST_SKEW <= skew <= limits.SKEW:
        raise InputError(
            f"`skew` is {skew:g}. Give its size, with no sign, from {_LEAST_SKEW} to "
            f"{limits.SKEW}. For a greater skew, use a plan that counts the units outside the "
            "limits."
        )
    return skew


def _checked_detection(detection: float | None) -> float | None:
    if detection is None or checks.real(detection, "`detection`") == 1:
        return None
    return checks.probability(detection, "`detection`")


def _check_allowance(asked: Requirement, allows_for: str) -> None:
    if asked.skew and allows_for != "skew":
        raise InputError(
            "`skew` is for a variables plan. A plan that counts holds for any skew. Leave it out."
        )
    if asked.detection and allows_for != "detection":
        raise InputError(
            "`detection` is for a plan that counts, and a variables plan does not. Leave it out."
        )


def _designed(
    test: LifeTest | AttributeTest | Specification, asked: Requirement, kind: Kind
) -> Plan:
    if isinstance(test, Specification):
        if kind.name not in (types := test.plan_types):
            raise InputError(
                f"This test has no {kind.name} plan. Set `kind` to {listed(types, 'or')}."
            )
        own_type = plan_type(types[kind.name])
        _check_allowance(asked, own_type.allows_for)
        return own_type.designed(test, asked, kind)
    _check_allowance(asked, "detection")
    sampling = model_named(asked.model, asked.lot_size, asked.detection)
    asked = replace(asked, **test.recorded())
    kind.check(asked, sampling)
    if asked.rql is None and asked.test_time is None and asked.n is None:
        raise InputError("Give `test_time` to find the sample, or `n` to find the shortest test.")
    try:
        if isinstance(test, AttributeTest):
            plan = _by_share(test, asked, kind, sampling)
        elif test.distribution is None and not test.needs_distribution:
            share = AttributeTest(test.life.fraction_failed or 0.0)
            asked = replace(asked, acceleration=test.factor(None))
            plan = replace(_by_share(share, asked, kind, sampling), test_time=test.test_time)
        else:
            plan = _life_plan(test, asked, kind, sampling)
    except NoPlan as error:
        steps = test.remedies(error.too_close)
        if asked.c and not error.too_close:
            steps.append("use a smaller `c`")
        steps += kind.remedies(asked, error.too_close)
        raise InputError(f"{error} {', '.join(steps)}, or allow more risk.") from None
    more = "Test more units" + (", or for longer." if plan.test_time else ".")
    too_risky = over_limits(plan, more, "Allow more failures, with more units.")
    return replace(plan, warnings=(*impractical(plan), *too_risky, *plan.warnings))


def _by_share(test: AttributeTest, asked: Requirement, kind: Kind, model: Model) -> SearchedPlan:
    good = None if test.aql is None else quality(model, test.aql, bad=False)
    bad = quality(model, test.rql, bad=True)
    goal = Goal(model, bad, asked.consumer_risk, good, asked.producer_risk)
    if asked.n is None:
        if asked.detection and good and good.p >= bad.p:
            raise InputError(
                f"With this `detection`, a lot at the `rql` shows only {percent(bad.p)} defective, "
                "which is no worse than the `aql`. Set the two further apart, or find more of the "
                "bad units."
            )
        return _plan(asked, kind, goal, kind.search(goal, asked.c))
    return _plan(asked, kind, goal, kind.given(asked.n, asked.c or 0, model))


def _plan(asked: Requirement, kind: Kind, goal: Goal, procedure: Procedure) -> SearchedPlan:
    def risk(lot: Quality, achieved: float, limit: float) -> Risk:
        p = _true_share(lot, goal.model)
        return Risk(p, max(achieved, 0.0), limit, goal.average_sample(procedure, lot))

    consumer = risk(goal.bad, goal.consumer_risk(procedure), goal.consumer_limit)
    producer = None
    if goal.good:
        producer = risk(goal.good, goal.producer_risk(procedure), goal.producer_limit)
    warnings = (*_model_cautions(goal, procedure), *kind.cautions(goal, procedure))
    return cast(type[SearchedPlan], plan_type(kind.name))(
        kind=kind.name,
        requirement=asked,
        stages=procedure.stages,
        consumer=consumer,
        producer=producer,
        warnings=warnings,
    )


def _true_share(lot: Quality, model: Model) -> float:
    """Return the share that is bad. A bad lot's `Quality` holds only the share that is found."""
    is_scaled = lot.is_bad and model.detection < 1
    return float(f"{lot.p / model.detection:.14g}") if is_scaled else lot.p


def _model_cautions(goal: Goal, procedure: Procedure) -> Iterator[str]:
    model = goal.model
    if isinstance(model, Poisson):
        exact = replace(procedure, model=Binomial())
        risks = [(goal.consumer_risk(p), goal.producer_risk(p)) for p in (procedure, exact)]
        if not np.allclose(risks[0], risks[1], rtol=_POISSON_ERROR, atol=0):
            both = f" and the producer's {percent(risks[1][1])}" if goal.good else ""
            yield (
                f"The Poisson model only approximates a count of failed units. Exactly, the "
                f"consumer's risk is {percent(risks[1][0])}{both}. Prefer `model='binomial'`."
            )
    if not (model.depletes_lot and model.lot_size):
        return
    if goal.bad.p * model.lot_size * TIE < 1:
        yield (
            "At the quality to reject, this lot would hold less than one failing unit. The risk "
            "is stated for a lot that holds one; a lot with none always passes."
        )
    if goal.good:
        counted, expected = goal.good.mean(goal.good.levels), goal.good.p * model.lot_size
        if counted < (1 - _ROUNDING_LOSS) * expected:
            yield (
                f"The producer's risk is for a good lot that holds {counted:.2g} failing units: "
                f"{expected:.2g}, rounded down. If lots vary around that, use `model='binomial'`."
            )


def _life_plan(test: LifeTest, asked: Requirement, kind: Kind, model: Model) -> SearchedPlan:
    found = assess(test, asked, kind, model)
    outcome, member = found.outcome, found.outcome.specified_lot
    plan = _plan(found.asked, kind, outcome.goal.at(outcome.time), outcome.procedure)
    own = outcome.goal.under(*outcome.deciding.designed).at(outcome.time).bad
    return replace(
        plan,
        consumer=replace(plan.consumer, p=_true_share(own, model)),
        distribution=SpecifiedLot(member.name, FrozenMap({**member.params})),
        warnings=tuple(dict.fromkeys((*found.warnings, *plan.warnings))),
        **found.recorded,
    )
