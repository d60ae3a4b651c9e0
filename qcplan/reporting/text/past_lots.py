"""Past lifetimes from several lots, in words and tables."""

from qcplan.fitting.lots.estimates import LotEstimates
from qcplan.lifetimes.registry import title_of
from qcplan.reporting.text.table import Table
from qcplan.wording.words import listed, number, percent

# A longer table would push the rest of a report out of sight. The JSON has every lot.
_MOST_ROWS = 30
_TINY_P_VALUE = 0.001


def how_lots_differ(found: LotEstimates) -> str:
    p_value = f"p = {number(found.p_value, 2)}"
    if found.p_value < _TINY_P_VALUE:
        p_value = f"p < {_TINY_P_VALUE}"
    if not found.differ:
        held = "" if found.params else ", if the shape is right"
        return (
            f"The {len(found.lots):,} past lots differ no more than chance explains{held} "
            f"({p_value})."
        )
    return (
        f"The {len(found.lots):,} past lots differ: the life of one is typically "
        f"{percent(found.variation, 2)} above or below that of the average lot ({p_value})."
    )


def _assumed(found: LotEstimates) -> str:
    if not found.assumes_normal_scales:
        return ""
    return " The lots' scales are assumed to vary at random, around one typical scale."


def in_plan(found: LotEstimates | None) -> str:
    """Say how a plan treated the lots of its past lifetimes."""
    if found is None or not found.params:
        return how_lots_differ(found) if found else ""
    return (
        f"{how_lots_differ(found)} Each lot was given its own scale, so the plan rests on how "
        f"lives scatter within one lot.{_assumed(found)}"
    )


def tables(found: LotEstimates | None, quality: str, confidence: float) -> list[Table]:
    """Return the tables that stand beside a pooled fit. `quality` is what the scale is called."""
    if found is None:
        return []
    shared = [[n, *map(number, (v, *found.intervals[n]))] for n, v in found.params.items()]
    method = (
        f"Intervals: {percent(confidence)}, integrated likelihood. A plan rests on the "
        f"{listed(found.params)} within a lot, and not on the pooled fit.{_assumed(found)}"
    )
    rows = [
        [lot.name, f"{lot.units:,}", f"{lot.failures:,}", number(lot.scale), number(lot.median)]
        for lot in found.lots[:_MOST_ROWS]
    ]
    notes = [how_lots_differ(found)]
    if any(lot.scale is None for lot in found.lots[:_MOST_ROWS]):
        notes.append("A dash: no unit of the lot failed, or none was seen working.")
    if len(found.lots) > _MOST_ROWS:
        notes.append(f"Only the first {_MOST_ROWS} lots are shown.")
    headers = ["Lot", "Units", "Failures", quality.capitalize(), "Median life"]
    return [
        Table(
            f"Within a lot: {title_of(found.family)}",
            ["Parameter", "Estimate", "Low", "High"],
            shared,
            method,
            1,
        ),
        Table("The lots", headers, rows, " ".join(notes), 1),
    ]
