"""The wording that only a plan's report has: steps, the record to fill in, and assumptions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from qcplan.planning.plan import Plan
from qcplan.planning.time_text import duration_text
from qcplan.reporting.text import plan_tables
from qcplan.reporting.text.fit import method_text
from qcplan.reporting.text.plan import with_unit
from qcplan.reporting.text.table import Table
from qcplan.words import counted, number, percent

# What fits on page 1, with room to write.
RECORD_ROWS, _RECORD_BLOCKS = 10, 3


@dataclass(frozen=True)
class Record:
    """A table to fill in by pen, printed as blocks side by side."""

    title: str
    headers: list[str]
    blocks: list[list[list[str]]]
    printed: int
    """How many of the first columns are printed rather than blank."""


def steps(plan: Plan) -> list[str]:
    asked, duration = plan.requirement, duration_text(plan)
    if asked.acceleration not in (None, 1):
        duration += f" under the accelerated conditions ({number(asked.acceleration, 8)} times use)"
    if plan.kind == "sequential":
        run = f"Run it for {duration}, or until it fails." if duration else "Inspect it."
        return [
            "Draw a unit at random from the whole lot, and give it the next number: 1, 2, 3...",
            f"{run} If it fails, record its number: the first failure in row 1, and so on.",
            "Find the row for the failures so far, row 0 if there are none. Compare this unit's "
            "number with the row's: reject, accept, or go back to step 1.",
            "Tick the verdict and sign.",
        ]
    loading = f" Put {asked.group_size:,} in each tester." if asked.group_size else ""
    run = "Inspect every unit, and record each defective one."
    if duration:
        run = (
            f"Run every unit for {duration}, and record each that fails by then. Never replace a "
            "failed unit. Replace one that had to come off while still working, and run the new "
            "one for the full time."
        )
    count = (
        "Count the failures in each tester" if asked.group_rule == "each" else "Count the failures"
    )
    first, last = plan.stages[0], plan.stages[-1]
    second = []
    if plan.kind == "double":
        low, high = (first.accept or 0) + 1, first.reject - 1
        between = f"{low:,}" if low == high else f"from {low:,} to {high:,}"
        second = [
            f"If that count is {between}, draw {last.n:,} more and repeat step 2. Add both "
            f"samples' failures: accept up to {last.accept:,}, and reject at {last.reject:,}."
        ]
    return [
        f"Draw {counted(plan.n, 'unit')} at random from the whole lot.{loading}",
        run,
        f"{count}, and apply the rule above.",
        *second,
        "Tick the verdict and sign.",
    ]


def record(plan: Plan) -> Record:
    when = "Failed at" if plan.test_time else "Defect"
    capacity = RECORD_ROWS * _RECORD_BLOCKS
    units = sum(stage.n for stage in plan.stages)
    if plan.kind == "sequential":
        rows = plan_tables.sequential(plan).rows
        if len(rows) <= 2 * RECORD_ROWS:
            headers = [
                "Failures",
                "Reject up to unit",
                "Accept from unit",
                "Unit that failed",
            ]
            table = _record("When to stop, and record of failures", headers, rows, 3, 2)
            table.blocks[0][0][-1] = "(none)"
            return table
        title = "Record of failures. The table of when to stop is on the last page"
        return _record(title, ["Failure", "Unit no.", when], _numbered(capacity), 1)
    if plan.groups and plan.groups <= capacity:
        return _record(
            "Record by tester", ["Tester", "Units run", "Failures"], _numbered(plan.groups), 1
        )
    blocks = 2 if plan.test_time else _RECORD_BLOCKS
    if units <= RECORD_ROWS * blocks:
        rows = _numbered(units)
        if plan.kind == "double":
            rows = [
                [f"{s}.{u + 1}"] for s, stage in enumerate(plan.stages, 1) for u in range(stage.n)
            ]
        results = ["Time run", "Failed / OK"] if plan.test_time else ["Failed / OK"]
        title = "Record of units" + (" (sample.unit)" if plan.kind == "double" else "")
        return _record(title, ["Unit", "Serial no.", *results], rows, 1)
    each = plan.requirement.group_rule == "each"
    needed = capacity if each else plan.stages[-1].reject
    title = "Record of failures" + (
        ". Continue overleaf if needed" if each or needed > capacity else ""
    )
    place = ["Tester"] if plan.groups else ["Sample"] if plan.kind == "double" else []
    rows = _numbered(min(max(needed, 6), capacity))
    return _record(title, ["Failure", *place, "Serial no.", when], rows, 1)


def _numbered(count: int) -> list[list[str]]:
    return [[str(index + 1)] for index in range(count)]


def _record(
    title: str,
    headers: list[str],
    rows: Sequence[Sequence[str]],
    printed: int,
    most: int = _RECORD_BLOCKS,
) -> Record:
    filled = [[*row, *[""] * (len(headers) - printed)] for row in rows]
    height = math.ceil(len(filled) / min(most, math.ceil(len(filled) / RECORD_ROWS)))
    blocks = [filled[first : first + height] for first in range(0, len(filled), height)]
    return Record(title, headers, blocks, printed)


def requirement(plan: Plan) -> Table:
    asked, rows = (
        plan.requirement,
        [["Kind of plan", f"{plan.kind}, {plan.requirement.model} model"]],
    )
    if plan.life:
        rows.append([f"Specified {plan.life.name}", with_unit(plan, number(asked.life, 10))])
        rows += [["Good life", with_unit(plan, number(asked.good_life, 10))]] * bool(
            asked.good_life
        )
        rows.append(["Test time", duration_text(plan)])
        rows += [["Acceleration", number(asked.acceleration, 10)]] * (asked.acceleration != 1)
    else:
        rows.append(["Quality to reject (RQL)", percent(asked.rql, 8)])
        rows += [["Quality to accept (AQL)", percent(asked.aql, 8)]] * (asked.aql is not None)
    if asked.lot_size:
        rows.append(["Lot size", f"{asked.lot_size:,}"])
    for name, side in (("Consumer's risk", plan.consumer), ("Producer's risk", plan.producer)):
        if side:
            rows.append([name, f"{percent(side.risk)} (limit {percent(side.limit, 6)})"])
    return Table("Requirement and risks", ["", ""], rows, labels=2)


def fit(plan: Plan) -> Table | None:
    if (evidence := plan.evidence) is None:
        return None
    rows = [
        [
            name,
            number(value),
            *(
                map(number, evidence.intervals[name])
                if name in evidence.intervals
                else ("known", "")
            ),
        ]
        for name, value in evidence.params.items()
    ]
    note = f"{evidence.data}. Fitted by {method_text(evidence.method)}."
    if evidence.interval_kind:
        note += f" Intervals: {percent(evidence.confidence)}, {evidence.interval_kind}."
    return Table("Fit to past lifetimes", ["Parameter", "Estimate", "Low", "High"], rows, note, 1)


def assumptions(plan: Plan) -> list[str]:
    asked = plan.requirement
    counting = {
        "binomial": "Units are drawn at random and fail independently of each other.",
        "poisson": "Units are drawn at random, and their failures are counted as Poisson events.",
        "hypergeometric": f"Units are drawn at random, without replacement, from {asked.lot_size}.",
    }
    found = [counting[asked.model], "The test finds every failure, and calls no good unit failed."]
    if plan.distribution:
        found.append(
            f"Lives follow the {plan.distribution.name} distribution, and a better or worse lot "
            "keeps the same shape."
        )
        if plan.doubt is None:
            found.append("The shape is taken as exact. If it is wrong, so are the risks.")
        elif plan.evidence and not asked.shape_range:
            found.append("The past lifetimes are of parts that fail in the same way as these.")
        if asked.acceleration == 1:
            found.append("The test wears a unit as service does.")
        else:
            found.append(
                f"The test wears a unit exactly {number(asked.acceleration, 8)} times as fast as "
                "service does, and in the same way."
            )
    if asked.lot_size:
        found.append("AOQ and ATI assume that every failing unit found is replaced by a good one.")
    return [
        *found,
        "A lot is judged once. Testing a rejected lot again raises the consumer's risk.",
    ]
