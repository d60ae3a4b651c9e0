"""The tables of a plan, of its OC curve, and of a grid of plans."""

import math
from collections.abc import Callable
from itertools import groupby

from qcplan.lifetimes.registry import title_of
from qcplan.planning.kinds.counted import CountedPlan
from qcplan.planning.oc import OC, OCCurve, Point
from qcplan.planning.table import PlanTable, TableRow
from qcplan.reporting.text.table import Table, distribution_text
from qcplan.wording.words import bounding, capitalized, listed, number, percent

_NEVER = "-"
# No lot lives this many times as long as specified, so a greater ratio needs no digits.
GREATEST_RATIO = 1_000


def _times(ratio: float | None) -> str:
    if ratio is None or ratio > GREATEST_RATIO:
        return f"over {GREATEST_RATIO:,} x"
    return f"{bounding(ratio, 3, up=True)} x"


def alternatives(plan: CountedPlan) -> Table:
    passing = percent(1 - plan.requirement.producer_risk, 6)
    plans = [(plan.n, plan.c, plan.consumer.risk, plan.good_life_ratio, plan.good_p)]
    plans += [(a.n, a.c, a.consumer_risk, a.good_life_ratio, a.good_p) for a in plan.alternatives]
    rows = [
        [
            f"{n:,}",
            f"{c:,}",
            percent(risk),
            _times(ratio) if plan.curve else percent(p, up=False),
        ]
        for n, c, risk, ratio, p in plans
    ]
    needed = f"Life to pass {passing}" if plan.curve else f"Defective to pass {passing}"
    headers = ["Units", "Failures allowed", "Consumer's risk", needed]
    title = "Allowing more failures takes more units, and is kinder to good lots"
    how = "To choose a row, give its failures allowed as `c`"
    if plan.requirement.is_given:
        how += ", and leave out `n`"
    elif plan.requirement.n is not None:
        how += f", and put `test_time={plan.duration.split()[0]}` in place of `n`"
    return Table(title, headers, rows, f"{how}.")


def oc(
    result: OC, life: float | None = None, unit: str | None = None, *, brief: bool = False
) -> Table:
    """Tabulate an OC curve, in the columns that apply.

    A `brief` table is narrow enough for a page.
    """
    points, source = result.points, next(iter(result.source.curves.values()))
    columns: dict[str, Callable[[Point], str]] = {}
    name, notes = capitalized(source.life_name), []

    def has(field: str) -> bool:
        return any(getattr(point, field) is not None for point in points)

    if has("defect_class"):
        columns["Class"] = lambda point: point.defect_class or ""
    if has("ratio"):
        columns[f"{name} ratio"] = lambda point: number(point.ratio, 6)
        notes.append(f"{name} ratio: true {source.life_name} over specified {source.life_name}.")
        if life:
            columns[f"{name} ({unit})" if unit else name] = lambda point: number(
                point.ratio and point.ratio * life, 6
            )
    if has("p"):
        heading = "Failing" if source.by_ratio else capitalized(source.share_name)
        columns[heading] = lambda point: source.share(point.p, 4)
    columns["Accepted"] = lambda point: percent(point.pa, 4)
    if has("scheme_pa"):
        columns["With switching"] = lambda point: percent(point.scheme_pa, 4)
        notes.append("With switching: the lots accepted in a long run under the switching rules.")
    if has("expected_time") and not source.is_band:
        heading = f"Average test ({unit})" if unit else "Average test"
        columns[heading] = lambda point: number(point.expected_time)
    if any(point.pa_low is not None for point in points):
        if all(point.ratio for point in points):
            columns.pop("Failing", None)
        del columns["Accepted"]
        columns["Lowest chance"] = lambda point: _coarse(point.pa_low, math.floor)
        columns["Highest chance"] = lambda point: _coarse(point.pa_high, math.ceil)
        notes.append("The chance that the lot is accepted lies between the lowest and the highest.")
    if any(curve.sample_varies for curve in result.source.curves.values()):
        columns["ASN"] = lambda point: f"{point.asn:,.1f}"
        notes.append("ASN: units tested, on average.")
    saves = any(point.asn_curtailed not in (None, point.asn) for point in points)
    if saves and not (brief or source.by_ratio):
        columns["Curtailed"] = lambda point: f"{point.asn_curtailed:,.1f}"
        notes.append("Curtailed: the average units, if you stop as soon as rejection is certain.")
    if has("aoq"):
        columns["AOQ"] = lambda point: source.share(point.aoq)
        columns["ATI"] = lambda point: f"{point.ati:,.1f}"
        notes.append(
            "If rejected lots are inspected in full, AOQ is the defective share that goes out, "
            "and ATI the units inspected a lot."
        )
    rows = [[show(point) for show in columns.values()] for point in points]
    return Table("OC curve", list(columns), rows, " ".join(notes), has("defect_class"))


def quality_label(source: OCCurve) -> str:
    """Return the label of an OC curve's quality axis."""
    if source.by_ratio:
        return f"True {source.life_name} over specified {source.life_name}"
    return f"{capitalized(source.share_name)} in the lot"


def _coarse(chance: float | None, rounding: Callable[[float], int]) -> str:
    """Write a chance in at most six characters, so that the widest table fits 80 columns."""
    if chance is None:
        return _NEVER
    shown = f"{rounding(round(1000 * chance, 7)) / 1000:.1%}"
    return "<0.1%" if 0 < chance < 0.001 else ">99.9%" if 0.999 < chance < 1 else shown


def grid(result: PlanTable, columns: int) -> list[Table]:
    """Tabulate the sample sizes, then the good lives, with c down and `columns` time
    ratios across.
    """
    ratios = list(dict.fromkeys(row.time_ratio for row in result.rows))
    passing, tables = percent(1 - result.producer_risk, 6), []
    cells: dict[str, Callable[[TableRow], str]] = {
        "Units to test": lambda row: _NEVER if row.n is None else f"{row.n:,}",
        f"True life over specified life, to pass {passing} of the time": lambda row: bounding(
            row.good_life_ratio, 3, up=True
        ),
    }
    for title, cell in cells.items():
        for first in range(0, len(ratios), columns):
            shown = ratios[first : first + columns]
            rows = [
                [
                    percent(level, 8),
                    str(c),
                    *(cell(row) for row in group if row.time_ratio in shown),
                ]
                for (level, c), group in groupby(result.rows, lambda row: (row.confidence, row.c))
            ]
            headers = ["Confidence", "c", *(number(ratio, 6) for ratio in shown)]
            tables.append(Table(f"{title}, by test time over specified life", headers, rows))
    return tables


def grid_answer(result: PlanTable) -> str:
    how = {"average": ", averaged over doubt about the shape", "worst": ", at the worst shape"}
    lives = distribution_text(result.distribution)
    if len(result.families) > 1:
        lives = f"for {listed(map(title_of, result.families))} lives alike"
    return (
        f"Single plans for a {result.life.name}, {lives}"
        f"{how.get(result.shape_risk or '', '')}. "
        "Accept the lot if at most c units fail."
    )


def oc_answer(result: OC) -> str:
    source, aoql = result.source, ""
    if "" not in source.curves:
        return " ".join(
            f"Class {name}: {_two_points(each)}" for name, each in source.curves.items()
        )
    if result.aoql is not None:
        worst = source.share(result.aoql, 4, up=True)
        aoql = f" The average outgoing quality is at worst {worst} (AOQL)."
    if len(result.points) == 1:
        point, share = result.points[0], percent(result.points[0].pa, 4)
        if point.pa_low != point.pa_high:
            share = f"from {percent(point.pa_low, up=False)} to {percent(point.pa_high, up=True)}"
        return f"Such a lot is accepted {share} of the time.{aoql}"
    return _two_points(source) + aoql


def _two_points(source: OCCurve) -> str:
    # A finite lot holds whole defectives, so its curve steps over the two chances.
    steps = not source.by_ratio and source.fraction_for(0.10) != source.limiting_fraction(0.10)
    is_bound = source.is_band or steps
    if source.by_ratio:
        ratios = source.ratio_for(0.95, "producer"), source.ratio_for(0.10, "consumer")
        good, bad = (
            bounding(ratio, 3, up=up) if is_bound else number(ratio, 3)
            for ratio, up in zip(ratios, (True, False), strict=True)
        )
        of = f"times the specified {source.life_name}"
    else:
        good = source.share(source.fraction_for(0.95), up=False if is_bound else None)
        bad, of = (
            source.share(source.limiting_fraction(0.10), up=is_bound or None),
            source.share_name,
        )
    if "-" in (good, bad):
        return "This plan does not tell good lots from bad ones over the whole range."
    often, seldom = ("at least 95%", "at most 10%") if is_bound else ("95%", "10%")
    return f"A lot passes {often} of the time at {good} {of}, and {seldom} of the time at {bad}."
