"""The verdict on a lot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from qcplan import checks
from qcplan.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.planning import decisions, tally
from qcplan.planning.decisions import Decision
from qcplan.planning.plan import Plan
from qcplan.planning.procedure import single
from qcplan.planning.requirement import complement
from qcplan.planning.tally import SAME_TIME, Tally
from qcplan.planning.time_text import duration_text
from qcplan.words import counted, number


@dataclass(frozen=True)
class Judgement:
    verdict: str
    """`accept`, `reject` or `continue`."""
    reason: str
    failures: int
    tested: int
    confidence: float
    life_lower_bound: float | None
    """On the plan's basis. Only a finished single or group test gives the two bounds."""
    p_upper_bound: float | None
    data: str | None
    """What was read, if the results came as rows."""
    warnings: tuple[str, ...]
    _plan: Plan = field(repr=False)


def judge(
    plan: Plan,
    results: Sample | int | Sequence[int],
    *,
    tested: int | None = None,
    elapsed: float | None = None,
) -> Judgement:
    """`results` are rows from `read_results`, or failure counts: one a stage, or one a tester.

    With counts, `tested` is the units tested in all, if not the plan's, and `elapsed` is how
    long the last stage has run, if it is not over.
    """
    if isinstance(results, Sample):
        if tested is not None or elapsed is not None:
            raise InputError(
                "A file of results has its own units and times. Drop `tested` and `elapsed`."
            )
        decision, data = _from_rows(plan, results), results.summary
        notes = (*results.warnings, *_late_failures(plan, results))
    else:
        counts = np.atleast_1d(np.array(results, dtype=object)).tolist()
        decision, notes, data = _from_counts(plan, counts, tested, elapsed), (), None
    total = decision.counted
    confidence = complement(plan.consumer.limit)
    finished = plan.kind in ("single", "group") and total.finished >= plan.n
    life, p = _bounds(plan, total) if finished else (None, None)
    warnings = (*notes, *decision.warnings, *plan.warnings)
    verdict, reason = decision.verdict, decision.reason
    return Judgement(
        verdict, reason, total.failed, total.units, confidence, life, p, data, warnings, plan
    )


def _late_failures(plan: Plan, sample: Sample) -> Iterator[str]:
    failed, survived = tally.outcomes(plan, sample)
    if late := sample.counts[survived & (sample.end < np.inf)].sum():
        yield (
            f"{counted(late, 'unit')} failed after {duration_text(plan)}, which counts as "
            "surviving. If those times are only when the failures were found, this verdict may be "
            "wrong: give start and end columns, for last seen working and first seen failed."
        )
    stop = (plan.test_time or np.inf) * (1 + SAME_TIME)
    if vague := sample.counts[failed & (sample.end > stop)].sum():
        yield (
            f"{counted(vague, 'unit')} failed between two inspections, perhaps only after "
            f"{duration_text(plan)}. To keep the consumer's risk true, that counts as failing."
        )


def _bounds(plan: Plan, total: Tally) -> tuple[float | None, float | None]:
    """The quality at which so few failures would be seen only with the consumer's risk."""
    source = plan._characteristic
    if total.failed == total.finished or total.finished > source.procedure.model.most_units:
        return None, None
    seen = single(total.finished, total.failed, source.procedure.model)
    source = replace(source, procedure=seen, good=None)
    ratio = source.ratio_for(plan.consumer.limit, "consumer") if source.curve else None
    life = ratio and plan.requirement.life and ratio * plan.requirement.life
    return life, source.fraction_for(plan.consumer.limit)


def _from_counts(
    plan: Plan, counts: list[int], tested: int | None, elapsed: float | None
) -> Decision:
    if elapsed is not None and plan.test_time is None:
        raise InputError("This plan has no test time. Leave out `elapsed`.")
    share = 1.0 if elapsed is None else checks.time(elapsed, "`elapsed`") / (plan.test_time or 1)
    decision = _counted(plan, counts, tested, running=share < 1 - SAME_TIME)
    if decision.verdict == decisions.CONTINUE and decision.counted.unfinished and plan.test_time:
        left = f"{number(plan.test_time * (1 - share))} {plan.requirement.unit}"
        return replace(decision, reason=f"The test has {left} to run. {decision.reason}")
    if share > 1.001 and decision.counted.failed:
        note = f"The test ran too long. Count only the units that failed by {duration_text(plan)}."
        return replace(decision, warnings=(*decision.warnings, note))
    return decision


def _counted(plan: Plan, counts: list[int], tested: int | None, running: bool) -> Decision:
    testers, sizes = plan.groups or 0, [stage.n for stage in plan.stages]
    if not 1 <= len(counts) <= max(testers, len(sizes)):
        parts = counted(testers, "tester") if testers else counted(len(sizes), "stage")
        raise InputError(f"The plan has {parts}, but `failures` was given {len(counts)} times.")
    if plan.kind == "sequential":
        return _sequential_counts(plan, counts, tested, running)
    if testers and len(counts) > 1:
        each = tally.from_counts(counts, [plan.n // testers] * testers, tested, False)
        each = [Tally(t.failed, 0, t.survived) for t in each] if running else each
        if plan.requirement.group_rule == "each":
            return decisions.by_testers(plan, each)
        return decisions.by_stages(plan, [sum(each, Tally())])
    tallies = tally.from_counts(counts, sizes, tested, running)
    if plan.requirement.group_rule == "each":
        return decisions.by_total_of_testers(plan, tallies[0])
    return decisions.by_stages(plan, tallies)


def _sequential_counts(
    plan: Plan, counts: list[int], tested: int | None, running: bool
) -> Decision:
    if len(counts) > 1:
        if tested not in (None, len(counts)):
            raise InputError("With `tested`, give `failures` once: the failures so far.")
        return decisions.in_order(plan, tally.from_counts(counts, [1] * len(counts), None, running))
    if tested is None:
        raise InputError("A sequential plan decides unit by unit. Say how many with `tested` N.")
    (total,) = tally.from_counts(counts, [1], tested, False)
    if running and total.survived:
        total = Tally(total.failed, total.survived - 1, 1)
    decision = decisions.at_unit(plan, total)
    first = plan.stages[: max(total.units - 1, 0)]
    if decision.verdict != decisions.REJECT and any(
        stage.reject <= min(total.failed, unit) for unit, stage in enumerate(first, start=1)
    ):
        note = (
            "This holds only if the failures never reached the reject number at an earlier unit. "
            "Judge after each failure, or give the units in order with `data`."
        )
        return replace(decision, warnings=(note,))
    return decision


def _from_rows(plan: Plan, sample: Sample) -> Decision:
    if plan.kind == "sequential":
        return decisions.in_order(plan, _units_in_order(plan, sample))
    if plan.requirement.group_rule == "each":
        testers = tally.tester_of_rows(sample, plan.groups or 1)
        each = tally.from_rows(plan, sample, testers, int(testers.max()) + 1)
        if sample.groups is None:
            return decisions.by_total_of_testers(plan, each[0])
        return decisions.by_testers(plan, each)
    stages = tally.stage_of_rows(plan, sample) if len(plan.stages) > 1 else sample.counts * 0
    return decisions.by_stages(
        plan, tally.from_rows(plan, sample, stages.astype(int), len(plan.stages))
    )


def _units_in_order(plan: Plan, sample: Sample) -> list[Tally]:
    failed, survived = tally.outcomes(plan, sample)
    if sample.counts.max() > 1 and failed.any() and survived.any():
        raise InputError(
            "A sequential plan depends on the order of the units, which counts do not show. "
            "Give one row a unit, in the order tested."
        )
    units: list[Tally] = []
    for row, count in enumerate(sample.counts[: len(plan.stages) + 1]):
        unit = Tally(int(failed[row]), int(survived[row]), int(not (failed[row] or survived[row])))
        units += [unit] * min(int(count), len(plan.stages) + 1 - len(units))
    return units
