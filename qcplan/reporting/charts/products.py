"""Charts of a product's plans."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from qcplan.guards.errors import InputError
from qcplan.inspection.products.oc import LotOC
from qcplan.planning.plan import Plan
from qcplan.reporting.charts.canvas import SERIES, log_axis, percent_axis
from qcplan.reporting.charts.plans import draw_on, share_ticks
from qcplan.reporting.text.plan_tables import quality_label
from qcplan.wording.words import printable

_CURVE_POINTS = 61
# The curves start at the good quality over this. A name is cut to so many characters.
_BELOW_AQL, _NAME_LENGTH = 4, 45
_LEGEND_ROWS, _INCHES_A_ROW, _MOST_PANELS = 12, 2.6, 60


def draw_curves(figure: Figure, curves: Mapping[str, Plan]) -> None:
    """Draw the OC curves of one characteristic's plans for lots of different sizes."""
    axes, sources = figure.subplots(), [plan.oc_curve for plan in curves.values()]
    low = min(source.good or source.span[1] / 100 for source in sources) / _BELOW_AQL
    high = max(source.span[1] for source in sources)
    values = np.geomspace(low, high, _CURVE_POINTS)
    for at, (label, source, style) in enumerate(zip(curves, sources, cycle(SERIES))):
        face = "white" if at >= len(SERIES) else style["color"]
        chances = source.acceptance(values, source.by_ratio)
        axes.plot(values, chances, label=label, markevery=(at % 6, 12), mfc=face, lw=1, **style)
    log_axis(axes, "x")
    if not sources[0].by_ratio:
        share_ticks(axes.xaxis, sources[0])
    percent_axis(axes, "y")
    axes.set(ylabel="Chance of passing", ylim=(0, 1.02), xlabel=quality_label(sources[0]))
    columns = -(-len(curves) // _LEGEND_ROWS)
    figure.legend(loc="outside right center", fontsize=6.5, frameon=False, ncols=columns)


def draw_lot_oc(figure: Figure, result: LotOC) -> None:
    """Draw each characteristic's OC curve in a panel of its own."""
    if len(result.curves) > _MOST_PANELS:
        raise InputError(
            f"A chart holds {_MOST_PANELS} OC curves at most. The inspection plan has them all."
        )
    columns = min(len(result.curves), 2)
    rows = -(-len(result.curves) // columns)
    figure.set_size_inches(9, _INCHES_A_ROW * rows)
    for at, (name, curve) in enumerate(result.curves.items(), 1):
        draw_on(axes := figure.add_subplot(rows, columns, at), curve)
        axes.set_title(printable(name)[:_NAME_LENGTH])
        axes.set_ylabel("Chance of passing")
