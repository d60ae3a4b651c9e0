"""Charts of a plan."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from qcplan.planning.oc import Characteristic, Point
from qcplan.planning.plan import Plan
from qcplan.reporting.charts.canvas import ACCENT, INK, SHADE, log_axis, percent_axis
from qcplan.reporting.kinds.table import words_for
from qcplan.words import number, percent

_CURVE_POINTS = 121
_POINT: dict[str, Any] = {"color": INK, "markersize": 7, "clip_on": False}


def draw_oc(figure: FigureBase, source: Characteristic) -> None:
    """The OC curve, beside the average sample and the outgoing quality where those apply."""
    points = source.points(source.spaced(_CURVE_POINTS), source.by_ratio)
    extras = ["asn"] if source.sample_varies else []
    if source.aoql is not None:
        extras += ["aoq", "ati"]
    mosaic: Any = [["pa", name] for name in extras] or [["pa"]]
    panels = figure.subplot_mosaic(mosaic, width_ratios=[3, 2] if extras else [1])
    titles = {
        "pa": "Chance that the lot is accepted",
        "asn": "Average units tested (ASN)",
        "aoq": "Outgoing defective (AOQ)",
        "ati": "Average units inspected (ATI)",
    }
    for name, axes in panels.items():
        axes.plot(
            [_across(p, source) for p in points],
            [getattr(p, str(name)) for p in points],
            color=ACCENT,
        )
        axes.set(title=titles[str(name)], ylim=(0, 1.02 if name == "pa" else None))
        axes.margins(x=0.02)
        if source.by_ratio:
            log_axis(axes, "x", sparse=name != "pa")
        else:
            percent_axis(axes, "x")
            axes.locator_params(axis="x", nbins=6 if name == "pa" else 4)
        if name in ("pa", "aoq"):
            percent_axis(axes, "y")
        if name in ("pa", *extras[-1:]):
            axes.set_xlabel(
                "True life / specified life" if source.by_ratio else "Defective in the lot"
            )
        else:
            axes.tick_params(labelbottom=False)
    if source.is_band:
        ratios, low, high = np.array([(p.ratio, p.pa_low, p.pa_high) for p in points]).T
        panels["pa"].fill_between(ratios, low, high, color=SHADE, label="All shapes in the range")
    _mark_risks(panels["pa"], source)


def _across(point: Point, source: Characteristic) -> float:
    return (point.ratio if source.by_ratio else point.p) or 0.0


def _mark_risks(axes: Axes, source: Characteristic) -> None:
    for value, marker, side in ((source.bad, "s", "Consumer"), (source.good, "o", "Producer")):
        if value is not None:
            pa = float(source.acceptance(np.array([value]), source.by_ratio)[0])
            risk = percent(pa if side == "Consumer" else 1 - pa)
            face = INK if side == "Consumer" else "white"
            axes.plot(value, pa, marker, label=f"{side}'s risk {risk}", mfc=face, **_POINT)
    if source.bad is not None and source.good is None:
        passing = (
            source.ratio_for(0.95, "producer") if source.by_ratio else source.fraction_for(0.95)
        )
        if passing:
            where = number(passing, 3) if source.by_ratio else percent(passing)
            axes.plot(passing, 0.95, "o", label=f"Passes 95% at {where}", mfc="white", **_POINT)
    if source.bad is not None:
        axes.legend(loc="lower right" if source.by_ratio else "upper right")


def draw_plan(figure: Figure, plan: Plan) -> None:
    if (words := words_for(plan)).has_chart:
        figure.set_size_inches(7, 6)
        halves = figure.add_gridspec(2, 1)
        draw_oc(figure.add_subfigure(halves[0]), plan.characteristic)
        words.draw(figure.add_subfigure(halves[1]))
    else:
        draw_oc(figure, plan.characteristic)
