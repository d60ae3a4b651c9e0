"""From a requirement to the smallest plan that meets it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qcplan import checks, limits
from qcplan.errors import InputError
from qcplan.frozen import FrozenMap
from qcplan.lifetimes.distribution import Distribution
from qcplan.planning import doubt as doubts
from qcplan.planning.curve import tabulate
from qcplan.planning.goal import TIE, Goal, NoPlan, Quality, quality
from qcplan.planning.kinds import Double, Group, Kind, Sequential, Single, check_model
from qcplan.planning.life_goal import LifeGoal
from qcplan.planning.models import Model, model_named
from qcplan.planning.plan import Lot, Plan, Requirement, Risk
from qcplan.planning.procedure import Procedure
from qcplan.planning.requirement import AttributeTest, LifeTest
from qcplan.planning.sequential import WORTHWHILE
from qcplan.planning.shapes import Shapes, shapes_for
from qcplan.planning.single import SingleSearch
from qcplan.words import percent

_SINGLE = Single()


def design(
    test: LifeTest | AttributeTest,
    *,
    consumer_risk: float = 0.10,
    producer_risk: float = 0.05,
    c: int | None = None,
    n: int | None = None,
    kind: Kind = _SINGLE,
    lot_size: int | None = None,
    model: str = "binomial",
) -> Plan:
    """The smallest plan whose risks are within both limits.

    Without `c`, the search chooses it if the test names a good quality, and else takes 0.
    With `n`, and a life test that has no test time, it finds the shortest test.
    """
    if not isinstance(test, LifeTest | AttributeTest) or not isinstance(kind, Kind):
        raise InputError(
            "design takes a LifeTest or an AttributeTest, and a kind such as Double()."
        )
    sampling = model_named(model, lot_size)
    asked = Requirement(
        checks.probability(consumer_risk, "`consumer_risk`"),
        checks.probability(producer_risk, "`producer_risk`"),
        sampling.name,
        sampling.lot_size,
        n=None if n is None else checks.whole(n, "`n`", 1, limits.SAMPLE_SIZE),
        c=None if c is None else checks.whole(c, "`c`", 0, limits.ACCEPTANCE_NUMBER),
        c2=kind.c2 if isinstance(kind, Double) else None,
        second_ratio=float(kind.second_ratio) if isinstance(kind, Double) else None,
        group_size=kind.size if isinstance(kind, Group) else None,
        group_rule=kind.rule if isinstance(kind, Group) else None,
    )
    _check(test, asked, kind, sampling)
    try:
        if isinstance(test, LifeTest):
            return _life_plan(test, asked, kind, sampling)
        good = None if test.aql is None else quality(sampling, test.aql, bad=False)
        bad = quality(sampling, test.rql, bad=True)
        goal = Goal(sampling, bad, asked.consumer_risk, good, asked.producer_risk)
        asked = replace(asked, rql=bad.p, aql=good.p if good else None)
        return _plan(asked, kind, goal, kind._search(goal, asked.c))
    except NoPlan as error:
        raise InputError(f"{error} {_remedy(test, asked, error.too_close)}") from None


def _check(test: LifeTest | AttributeTest, asked: Requirement, kind: Kind, model: Model) -> None:
    check_model(kind.name, asked.group_rule, model)
    is_open = isinstance(test, LifeTest) and test.test_time is None
    if asked.n is not None and not is_open:
        fixed = "`test_time`" if isinstance(test, LifeTest) else "`rql`"
        raise InputError(
            f"`n` and {fixed} together leave nothing to design. Drop one of them, "
            "or see that plan's risks with `qcplan oc -n N -c C`."
        )
    if is_open and asked.n is None:
        raise InputError("Give `test_time` to find the sample, or `n` to find the shortest test.")
    if isinstance(kind, Double | Sequential) and asked.producer_risk < 1e-9:
        raise InputError(
            "A staged plan takes a `producer_risk` of 1e-9 or more. Use `kind='single'`."
        )


def _remedy(test: LifeTest | AttributeTest, asked: Requirement, too_close: bool) -> str:
    if isinstance(test, AttributeTest):
        steps = ["Set `aql` and `rql` further apart" if too_close else "Give a higher `rql`"]
    elif not too_close:
        steps = ["Give a longer `test_time`"]
    else:
        steps = ["Give a longer `good_life`", "bring `test_time` closer to `life`"]
    if isinstance(test, LifeTest) and (test.shape_range or test._fit):
        steps += ["narrow the doubt about the shape"]
    steps += ["use a smaller `c`"] if asked.c and not too_close else []
    steps += ["use larger testers"] if asked.group_rule == "each" and too_close else []
    if asked.lot_size and asked.model == Model.name and asked.group_rule != "each":
        steps += ["use `model='hypergeometric'`"]
    return f"{', '.join(steps)}, or allow more risk."


def _plan(asked: Requirement, kind: Kind, goal: Goal, procedure: Procedure) -> Plan:
    def risk(lot: Quality, achieved: float, limit: float) -> Risk:
        fixed = isinstance(kind, Single | Group)
        asn = procedure.most_units if fixed else goal.average_sample(procedure, lot)
        return Risk(lot.p, max(achieved, 0.0), limit, float(asn))

    consumer = risk(goal.bad, goal.consumer_risk(procedure), goal.consumer_limit)
    producer = None
    if goal.good:
        producer = risk(goal.good, goal.producer_risk(procedure), goal.producer_limit)
    warnings = tuple(_cautions(goal, procedure, kind, producer))
    return Plan(
        kind.name, procedure.stages, None, None, consumer, producer, asked, warnings=warnings
    )


def _cautions(goal: Goal, procedure: Procedure, kind: Kind, producer: Risk | None) -> Iterator[str]:
    model = goal.model
    if model.name == "poisson":
        exact = replace(procedure, model=Model())
        risks = [(goal.consumer_risk(p), goal.producer_risk(p)) for p in (procedure, exact)]
        if not np.allclose(risks[0], risks[1], rtol=0.02, atol=0):
            both = f" and the producer's {percent(risks[1][1])}" if goal.good else ""
            yield (
                f"The Poisson model only approximates a count of failed units. Exactly, the "
                f"consumer's risk is {percent(risks[1][0])}{both}. Prefer `model='binomial'`."
            )
    if model.depletes_lot and model.lot_size and goal.bad.p * model.lot_size * TIE < 1:
        yield (
            "At the quality to reject, this lot would hold less than one failing unit. The risk "
            "is stated for a lot that holds one; a lot with none always passes."
        )
    if model.depletes_lot and model.lot_size and goal.good:
        counted, expected = goal.good.levels @ goal.good.weights, goal.good.p * model.lot_size
        if counted < 0.8 * expected:
            yield (
                f"The producer's risk is for a good lot that holds {counted:.2g} failing units: "
                f"{expected:.2g}, rounded down. If lots vary around that, use `model='binomial'`."
            )
    if producer and isinstance(kind, Double | Sequential):
        try:
            single = SingleSearch(goal).best().most_units
        except NoPlan:
            return
        if producer.asn > (WORTHWHILE if isinstance(kind, Sequential) else 1.0) * single:
            yield (
                f"Stages save little or nothing here: good lots take {producer.asn:.1f} units on "
                f"average, against {single:,} for a single plan, which is simpler."
            )


def _life_plan(test: LifeTest, asked: Requirement, kind: Kind, model: Model) -> Plan:
    fit = test._fit
    shapes = shapes_for(test, fit)
    search = LifeGoal(test, shapes.designed, model, asked.consumer_risk, asked.producer_risk)
    if shapes.treatment == "average" and asked.c is not None:
        checks.whole(
            asked.c, "With `shape_risk='average'`, `c`", 0, limits.AVERAGED_ACCEPTANCE_NUMBER
        )
    procedure, time = solved = search.solve(kind, asked.n, asked.c)
    member, life = _specified_lot(shapes, search, time), test.life
    warnings: list[str] = []
    asked = replace(
        asked,
        life=life.value,
        basis=life.basis,
        reliability=life.reliability,
        good_life=test.good_life,
        test_time=test.test_time,
        unit=test._unit,
        acceleration=test.acceleration,
        shape_risk=shapes.treatment,
        shape_range=test.shape_range,
    )
    plan = _plan(asked, kind, search.at(time), procedure)
    doubt, evidence = doubts.doubt_about(shapes, search, solved, (kind, asked.n, asked.c)), None
    if fit:
        evidence, about_rivals = doubts.evidence_of(fit, search, procedure, time)
        warnings += [*fit.warnings, *about_rivals]
        if (
            test.unit
            and fit.sample.unit not in (None, test.unit)
            and not shapes.nominal.is_scale_free
        ):
            warnings.append(
                f"The past lifetimes are in {fit.sample.unit} and the plan is in {test.unit}. A "
                f"{member.name} plan is right only if those are the same: nothing was converted."
            )
    warnings += [*shapes.warnings, *_lot_cautions(member, plan.consumer.p), *plan.warnings]
    warnings += doubts.cautions(doubt, None if test.shape_range else fit, asked.consumer_risk)
    return replace(
        plan,
        test_time=time,
        distribution=Lot(member.name, FrozenMap({**member.params})),
        doubt=doubt,
        evidence=evidence,
        warnings=tuple(dict.fromkeys(warnings)),
        _curve=tabulate(shapes.designed, time * test.acceleration, search.good_ratio),
    )


def _specified_lot(shapes: Shapes, search: LifeGoal, time: float) -> Distribution:
    """Where the worst shape counts, the one that is worst for the consumer."""
    if shapes.designed.weights is not None:
        return shapes.nominal.specified()
    return shapes.designed.one(int(np.argmin(search.hazards(time)[:, 0]))).specified()


def _lot_cautions(member: Distribution, p: float) -> tuple[str, ...]:
    at_start = float(member.cdf(0.0))
    if member.warnings() or at_start <= 0.02 * p:
        return member.warnings()
    return (
        f"{percent(at_start / p)} of the failures that this plan expects come from negative "
        "lives, which cannot occur. Choose a distribution of positive lives.",
    )
