"""Charts of a plan."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import FuncFormatter

from qcplan.planning.oc import OC, OCCurve, Point, Side
from qcplan.planning.plan import Plan
from qcplan.reporting.charts.canvas import ACCENT, INK, SERIES, SHADE, log_axis, percent_axis
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.text.plan_tables import quality_label
from qcplan.wording.words import chance_text, percent, printable, rounded

_CURVE_POINTS = 121
# A class's curve starts at its AQL over this, and its name is cut to so many characters.
_BELOW_AQL, _NAME_LENGTH = 4, 32
_TITLES = {
    "pa": "Chance that the lot is accepted",
    "asn": "Average units tested (ASN)",
    "aoq": "Outgoing quality (AOQ)",
    "ati": "Average units inspected (ATI)",
    "expected_time": "Average total time on test",
}
_POINT: dict[str, Any] = {"color": INK, "markersize": 7, "clip_on": False}


def draw_oc(figure: FigureBase, source: OCCurve, plan: Plan | None = None) -> None:
    """Draw the OC curve, beside the average sample and the outgoing quality if those apply.

    If the curve is that of a `plan`, the legend states the risks as the plan's text does.
    """
    if "" not in source.curves:
        return _draw_classes(figure.subplots(), source)
    points = source.inside_band().points(source.spaced(_CURVE_POINTS), source.by_ratio)
    extras = ["asn"] if source.sample_varies else []
    if source.aoql is not None:
        extras += ["aoq", "ati"]
    if points[0].expected_time is not None:
        extras += ["expected_time"]
    mosaic: Any = [["pa", name] for name in extras] or [["pa"]]
    panels = figure.subplot_mosaic(mosaic, width_ratios=[3, 2] if extras else [1])
    across = [_across(point, source) for point in points]
    for name, axes in panels.items():
        axes.plot(across, [getattr(point, str(name)) for point in points], color=ACCENT)
        axes.set(title=_TITLES[str(name)], ylim=(0, 1.02 if name == "pa" else None))
        _quality_axis(axes, source, sparse=name != "pa")
        if name == "pa":
            percent_axis(axes, "y")
        elif name == "aoq":
            share_ticks(axes.yaxis, source)
        if name not in ("pa", *extras[-1:]):
            axes.set_xlabel("")
            axes.tick_params(labelbottom=False)
    if points[0].scheme_pa is not None:
        with_switching = [point.scheme_pa or 0.0 for point in points]
        panels["pa"].lines[0].set_label("This plan alone")
        panels["pa"].plot(across, with_switching, "--", color=INK, label="With switching")
    _draw_doubt(panels["pa"], source)
    _mark_risks(panels["pa"], source, plan)
    if extras and source.is_band and (legend := panels["pa"].get_legend()):
        # In a narrow panel, this long legend would hide the band.
        legend.remove()
        figure.legend(loc="outside lower center", ncols=2)


def _draw_doubt(axes: Axes, source: OCCurve) -> None:
    ratios = source.spaced(_CURVE_POINTS)
    if source.by_ratio and (band := source.shape_band(ratios)):
        axes.fill_between(ratios, *band, color=SHADE, label="Range over the likely shapes")
    if source.is_band:
        low, high = (source.acceptance(ratios, True, side) for side in ("producer", "consumer"))
        axes.lines[0].set_label("One of the possible cases")
        label = "All cases that the plan allows for"
        axes.fill_between(ratios, low, high, color=ACCENT, alpha=0.3, lw=0, label=label)


def _draw_classes(axes: Axes, source: OCCurve) -> None:
    for (name, curve), style in zip(source.curves.items(), cycle(SERIES)):
        # A class that allows no defect has no AQL to start from.
        good = curve.good or curve.fraction_for(0.95) or 1.0
        values = np.geomspace(good / _BELOW_AQL, curve.span[1], _CURVE_POINTS)
        # matplotlib hides a label that starts with an underscore.
        label = f"{printable(name)[:_NAME_LENGTH].lstrip('_')}, AQL {curve.share(curve.good)}"
        axes.plot(values, curve.acceptance(values, False), label=label, markevery=15, **style)
    log_axis(axes, "x")
    share_ticks(axes.xaxis, curve)
    percent_axis(axes, "y")
    axes.set(title=_TITLES["pa"], ylim=(0, 1.02), xlabel=quality_label(curve))
    axes.legend(loc="lower left")


def _quality_axis(axes: Axes, source: OCCurve, sparse: bool) -> None:
    axes.margins(x=0.02)
    axes.set_xlabel(quality_label(source))
    if source.by_ratio:
        log_axis(axes, "x", sparse=sparse)
    else:
        share_ticks(axes.xaxis, source)
        axes.locator_params(axis="x", nbins=4 if sparse else 6)


def share_ticks(axis: Axis, source: OCCurve) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: source.share(round(value, 12), 4)))


def _across(point: Point, source: OCCurve) -> float:
    return (point.ratio if source.by_ratio else point.p) or 0.0


def _mark_risks(axes: Axes, source: OCCurve, plan: Plan | None) -> None:
    for value, marker, side in ((source.bad, "s", "Consumer"), (source.good, "o", "Producer")):
        if value is not None:
            worst_for: Side = "consumer" if side == "Consumer" else "producer"
            pa = float(source.acceptance(np.array([value]), source.by_ratio, worst_for)[0])
            if plan and (stated := plan.consumer if side == "Consumer" else plan.producer):
                risk = words_for(plan).chance(stated)
            else:
                risk = chance_text(pa if side == "Consumer" else 1 - pa, is_bound=source.is_band)
            face = INK if side == "Consumer" else "white"
            axes.plot(value, pa, marker, label=f"{side}'s risk {risk}", mfc=face, **_POINT)
    if source.bad is not None and source.good is None:
        passing = (
            source.ratio_for(0.95, "producer") if source.by_ratio else source.good_fraction(0.95)
        )
        if passing:
            where = rounded(passing, 3, up=True) if source.by_ratio else percent(passing, up=False)
            axes.plot(passing, 0.95, "o", label=f"Passes 95% at {where}", mfc="white", **_POINT)
    if source.bad is not None:
        axes.legend(loc="lower right" if source.by_ratio else "upper right")


def draw_plan(figure: Figure, plan: Plan) -> None:
    if (words := words_for(plan)).has_chart:
        figure.set_size_inches(7, 6)
        halves = figure.add_gridspec(2, 1)
        draw_oc(figure.add_subfigure(halves[0]), plan.oc_curve, plan)
        words.draw(figure.add_subfigure(halves[1]))
    else:
        draw_oc(figure, plan.oc_curve, plan)


def draw_on(axes: Axes, result: Plan | OC) -> None:
    """Draw the OC curve on the caller's own axes."""
    source = result.source if isinstance(result, OC) else result.oc_curve
    if "" not in source.curves:
        return _draw_classes(axes, source)
    values = source.spaced(_CURVE_POINTS)
    axes.plot(values, source.inside_band().acceptance(values, source.by_ratio), color=ACCENT)
    axes.set(title=_TITLES["pa"], ylim=(0, 1.02))
    _quality_axis(axes, source, sparse=False)
    percent_axis(axes, "y")
    _draw_doubt(axes, source)
    _mark_risks(axes, source, None if isinstance(result, OC) else result)
