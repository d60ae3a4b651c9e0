"""Charts of a plan."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from qcplan.planning.characteristic import Characteristic, Point
from qcplan.planning.plan import Plan
from qcplan.reporting.charts.canvas import ACCENT, INK, SHADE, log_axis, percent_axis
from qcplan.words import number, percent

_POINT: dict[str, Any] = {"color": INK, "markersize": 7, "clip_on": False}


def draw_oc(figure: FigureBase, source: Characteristic) -> None:
    """The OC curve, beside the average sample and the outgoing quality where those apply."""
    points, procedure = source.points(source.spaced(121), bool(source.curve)), source.procedure
    extras = ["asn"] * (len({point.asn for point in points}) > 1)
    extras += ["aoq", "ati"] * bool(procedure.model.lot_size)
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
        if source.curve:
            log_axis(axes, "x", sparse=name != "pa")
        else:
            percent_axis(axes, "x")
            axes.locator_params(axis="x", nbins=6 if name == "pa" else 4)
        if name in ("pa", "aoq"):
            percent_axis(axes, "y")
        if name in ("pa", *extras[-1:]):
            axes.set_xlabel(
                "True life / specified life" if source.curve else "Defective in the lot"
            )
        else:
            axes.tick_params(labelbottom=False)
    if source.curve and source.curve.weights is None:
        ratios, low, high = np.array([(p.ratio, p.pa_low, p.pa_high) for p in points]).T
        panels["pa"].fill_between(ratios, low, high, color=SHADE, label="All shapes in the range")
    _mark_risks(panels["pa"], source)


def _across(point: Point, source: Characteristic) -> float:
    return point.ratio or 0.0 if source.curve else point.p


def _mark_risks(axes: Axes, source: Characteristic) -> None:
    for value, marker, side in ((source.bad, "s", "Consumer"), (source.good, "o", "Producer")):
        if value is not None:
            pa = float(source.acceptance(np.array([value]), source.curve is not None)[0])
            risk = percent(pa if side == "Consumer" else 1 - pa)
            face = INK if side == "Consumer" else "white"
            axes.plot(value, pa, marker, label=f"{side}'s risk {risk}", mfc=face, **_POINT)
    if source.bad is not None and source.good is None:
        passing = source.ratio_for(0.95, "producer") if source.curve else source.fraction_for(0.95)
        if passing:
            where = number(passing, 3) if source.curve else percent(passing)
            axes.plot(passing, 0.95, "o", label=f"Passes 95% at {where}", mfc="white", **_POINT)
    if source.bad is not None:
        axes.legend(loc="lower right" if source.curve else "upper right")


def draw_sequential(figure: FigureBase, plan: Plan) -> None:
    axes, steps = figure.subplots(), plan._characteristic.procedure.boundaries
    top, edges = steps.reject[-1] + 1, np.r_[0, steps.units]
    rejects, accepts = np.r_[steps.reject[0], steps.reject], np.r_[-1, steps.accept]
    # No lot is rejected before that many units have been tested.
    reachable = np.maximum(edges, rejects[rejects <= np.maximum(edges, edges[1])].min())
    axes.fill_between(reachable, rejects, top, step="pre", color=SHADE)
    axes.step(reachable, rejects, where="pre", color=INK, label="Reject on or above")
    axes.fill_between(
        edges,
        accepts,
        -1,
        step="post",
        facecolor="none",
        hatch="///",
        edgecolor="#999999",
        linewidth=0,
    )
    axes.step(
        edges, accepts, where="post", color=ACCENT, linestyle="--", label="Accept on or below"
    )
    axes.set(xlabel="Units tested", ylabel="Failures so far", title="When to stop")
    axes.set(xlim=(0, edges[-1] * 1.01), ylim=(-0.4, top))
    axes.locator_params(integer=True)
    axes.legend(loc="upper left")


def draw_plan(figure: Figure, plan: Plan) -> None:
    if plan.kind == "sequential":
        figure.set_size_inches(7, 6)
        halves = figure.add_gridspec(2, 1)
        draw_oc(figure.add_subfigure(halves[0]), plan._characteristic)
        draw_sequential(figure.add_subfigure(halves[1]), plan)
    else:
        draw_oc(figure, plan._characteristic)
