"""The tables of an inspection plan: each sampling rule, and its plans by lot size."""

from collections.abc import Iterator
from typing import Any

from qcplan.inspection.products.inspection_plan import (
    InspectionPlan,
    LotRisk,
    SamplingRule,
    SizeRange,
)
from qcplan.inspection.products.plan import PlannedCharacteristic, parts_of
from qcplan.planning.plan import Plan
from qcplan.planning.requirements.aql import AQLRequirement
from qcplan.reporting.kinds.aql import table_name
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.products import risks, rules
from qcplan.reporting.text.assumptions import factor_text
from qcplan.reporting.text.risks import at_stress
from qcplan.reporting.text.table import Table
from qcplan.wording.words import capitalized, percent

HOW_TO_READ = (
    "A characteristic passes at a count of Ac or fewer, and fails at Re or more. In a double plan, "
    "the second numbers are for both samples together. A variables plan passes if the mean is at "
    "least k standard deviations inside the limits; with two limits, the lot's sheet adds a table. "
    "A lot that is smaller than its sample is inspected in full."
)


def sizes_text(sizes: SizeRange | LotRisk) -> str:
    if sizes.last is None:
        return f"{sizes.first:,} or more"
    return f"{sizes.first:,}" + (f" to {sizes.last:,}" if sizes.last > sizes.first else "")


def rule_name(plan: InspectionPlan, rule: SamplingRule) -> str:
    """Name a sampling rule by a letter, since the characteristics have the numbers."""
    at, letters = plan.rules.index(rule) + 1, ""
    while at:
        at, last = divmod(at - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


def rule_summary(planned: PlannedCharacteristic, rule: SamplingRule) -> str:
    """Say in a line how a characteristic is sampled."""
    plan = planned.plan
    if rule.is_fixed:
        return _fixed(plan)
    aqls = ", ".join(
        f"{name} {_aql(part)}".strip() for name, part in planned.parts.items() if _aql(part)
    )
    asked = plan.requirement
    parts = [
        f"AQL {aqls}" if aqls else "",
        table_name(asked) if isinstance(asked, AQLRequirement) else _for_each_lot(plan),
        _counting(plan),
    ]
    parts += [] if any(_switches(part) for part in planned.parts.values()) else ["No switching"]
    if inspection := next((name for each in rule.ranges for name in each.plans), ""):
        parts += [] if inspection == "normal" else [f"{capitalized(inspection)} inspection"]
    return ". ".join(filter(None, parts)) + "."


def _switches(plan: Plan) -> bool:
    """Only a plan from a table with no tightened plans needs to say that it does not switch."""
    return not hasattr(plan, "lookup") or bool(plan.lookup.switches)


def _for_each_lot(plan: Plan) -> str:
    """Describe a plan that no table gives, but that depends on the lot's size."""
    asked = plan.requirement
    quality = _life_test(plan) if plan.life else asked.rql and f"RQL {percent(asked.rql, 6)}"
    return ". ".join(filter(None, (quality or "", "Worked out for each lot's size")))


def _aql(plan: Plan) -> str:
    aql = plan.requirement.aql
    if aql is None:
        return ""
    return f"{100 * aql:.6g}" if rules.counts_defects(plan) else percent(aql, 6)


def _counting(plan: Plan) -> str:
    if plan.limits and not plan.stages:
        is_derived = hasattr(plan, "lookup") and not plan.lookup.table.is_for_variables
        return "Variables plan" + " that protects as well as the table's plan" * is_derived
    asked: Any = plan.requirement
    what = "defects" if rules.counts_defects(plan) else "defective units"
    text = f"Count of {'units outside the limits' if plan.limits else what}"
    text += ", with none allowed" if asked.c == 0 else ""
    return text + (", in two samples" if getattr(asked, "sampling", "") == "double" else "")


def _life_test(plan: Any) -> str:
    asked = plan.requirement
    time = f"{plan.duration} each" if plan.stages else f"{plan.time_text(plan.total_time)} in all"
    if asked.test_stress is None and (
        asked.acceleration_range or asked.acceleration not in (None, 1)
    ):
        return f"Life test of {time}, accelerated {factor_text(plan)} times"
    return f"Life test of {at_stress(plan, time, asked.test_stress)}"


def _fixed(plan: Plan) -> str:
    how = _life_test(plan) if plan.specified_life else _counting(plan)
    shares = {"AQL": plan.requirement.aql, "RQL": plan.requirement.rql}
    stated = ", ".join(f"{name} {percent(p, 6)}" for name, p in shares.items() if p is not None)
    if plan.limits and (share := plan.requirement.reliability):
        confidence = percent(1 - plan.requirement.consumer_risk, 6)
        stated = f"{confidence} confidence that {percent(share, 6)} conform"
    sample, numbers = plan_numbers(plan)
    if plan.groups:
        sample += f" in testers of {plan.requirement.group_size}"
        numbers += " in each tester" if getattr(plan, "limits_each", False) else ""
    return ". ".join(filter(None, (stated, how, f"Sample {sample}, {numbers}"))) + "."


def plan_numbers(plan: Plan) -> tuple[str, str]:
    """Return the sample and the acceptance numbers of a plan without classes."""
    if rules.is_one_by_one(plan):
        return f"up to {rules.first_sample(plan):,}", "sequential"
    if not plan.stages:
        k = getattr(plan, "k_text", None)
        return f"{plan.n:,}" if plan.n else "any", f"k {k}" if k else _of_mtbf(plan)
    accepts, rejects = (
        "/".join("-" if stage[at] is None else str(stage[at]) for stage in plan.stages)
        for at in (1, 2)
    )
    sample = " + ".join(f"{stage.n:,}" for stage in plan.stages)
    is_all = plan.n == plan.requirement.lot_size
    return "all" if is_all else sample, f"Ac {accepts}, Re {rejects}"


def _of_mtbf(plan: Plan) -> str:
    return "sequential" if words_for(plan).rule_tables() else f"Ac {plan.c}, Re {(plan.c or 0) + 1}"


def overview(plan: InspectionPlan) -> Table:
    rows = []
    for number, each in enumerate(plan.characteristics, 1):
        rule = plan.rule_of(number)
        method = ". ".join(filter(None, (each.method, "Destructive" if each.destructive else "")))
        summary = f"{rule_name(plan, rule)}: {rule_summary(each, rule)}"
        rows.append([str(number), each.name, rules.specification(each), method, summary])
    headers = ["No.", "Characteristic", "Specification", "Method", "Sampling rule"]
    return Table("Characteristics", headers, rows, labels=5)


def class_ranges(rule: SamplingRule, name: str) -> list[SizeRange]:
    """Return the ranges of one class of defect. Neighbours with the same plans are joined."""
    found: list[SizeRange] = []
    for each in rule.ranges:
        plans = {inspection: parts_of(plan)[name] for inspection, plan in each.plans.items()}
        is_same = found and not each.varies and _cells(found[-1].plans) == _cells(plans)
        found.append(
            SizeRange(found.pop().first if is_same else each.first, each.last, plans, each.varies)
        )
    return found


def _cells(plans: Any) -> list[str]:
    return [cell for plan in plans.values() for cell in plan_numbers(plan)]


def size_tables(plan: InspectionPlan, rule: SamplingRule) -> Iterator[Table]:
    """Give the plans and their risks by lot size: one table, or one for each class of defect."""
    example = plan.characteristics[rule.numbers[0] - 1]
    for name in example.parts:
        ranges = class_ranges(rule, name)
        inspections = list(dict.fromkeys(key for each in ranges for key in each.plans))
        headers = ["Lot size"]
        for inspection in inspections:
            headers += [f"{inspection} sample".strip().capitalize(), "Rule"]
        bad = "Bad lot, defects per 100" if rules.counts_defects(example.plan) else "Bad lot"
        headers[3:3] = ["Good lot fails", bad, "Bad lot passes"]
        note = ""
        if any(each.varies for each in ranges):
            note = "A star marks a row whose smaller lots get other plans. Their sheets give those."
        rows = [_row(each, inspections, len(headers)) for each in ranges]
        yield Table(f"Class {name}" if name else "", headers, rows, note, labels=1)


def _row(sizes: SizeRange, inspections: list[str], width: int) -> list[str]:
    cells = [sizes_text(sizes) + ("*" if sizes.varies else "")]
    if (plan := sizes.plan) is None:
        return [*cells, "no plan", *[""] * (width - 2)]
    for inspection in inspections:
        cells += plan_numbers(sizes.plans[inspection]) if inspection in sizes.plans else ("-", "-")
    cells[3:3] = [
        risks.risk_text(plan, plan.producer) if plan.producer and plan.producer.p != 0 else "-",
        plan.oc_curve.share(plan.consumer.p) if plan.consumer else "-",
        risks.risk_text(plan, plan.consumer),
    ]
    return cells


def lot_risk_table(plan: InspectionPlan) -> Table:
    rows: list[list[str]] = []
    first = 0
    for each in plan.lot_risks:
        cells = [f"{each.units_to_pull:,}", percent(each.producer_risk)]
        if rows and rows[-1][1:] == cells:
            rows.pop()
        else:
            first = each.first
        rows.append([sizes_text(LotRisk(first, each.last, None, 0)), *cells])
    note = (
        "Each row is for its largest lot, on the inspection that a series starts with. The checks "
        "are taken as independent; otherwise the risk is at most the sum of their own."
    )
    headers = ["Lot size", "Most units to pull", "Good lot is rejected"]
    return Table("The risk for the whole lot", headers, rows, note, labels=1)


def lot_risk_summary(plan: InspectionPlan) -> list[str]:
    """Say how often the characteristics together reject a good lot."""
    found = []
    if stated := [each.producer_risk for each in plan.lot_risks if each.producer_risk is not None]:
        low, high = percent(min(stated)), percent(max(stated))
        how_often = (
            f"{low} of the time"
            if low == high
            else f"{low} to {high} of the time, depending on the lot size"
        )
        found.append(
            f"A lot that is exactly at every AQL, or other good quality, is rejected {how_often}."
        )
    found += [*risks.left_out(plan.characteristics), risks.consumer_note()]
    if (least := least_lot(plan)) > 2:
        found.append(f"A lot of fewer than {least:,} units is too small for these samples.")
    return found


def least_lot(plan: InspectionPlan) -> int:
    starts = (next((e.first for e in rule.ranges if e.plans), 2) for rule in plan.rules)
    used_up = sum(
        each.most_units
        for number, each in enumerate(plan.characteristics, 1)
        if each.destructive and plan.rule_of(number).is_fixed
    )
    return max(used_up, *starts)
