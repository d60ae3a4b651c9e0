"""The look that all charts share, and how they become bytes."""

import io
import threading
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import Normal
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from qcplan.wording.languages import runs_right_to_left
from qcplan.wording.words import number, percent

Drawing = Callable[[Figure], None]
"""A function that draws on an empty figure, and may resize it."""

INK, ACCENT, SHADE = "#111111", "#1f4e79", "#d5dde6"
# Series differ in dash and marker too, so that they can be told apart in black and white.
SERIES: list[dict[str, Any]] = [
    {"color": color, "linestyle": dash, "marker": marker}
    for color, dash, marker in zip(
        [ACCENT, "#b3541e", "#2e7d32", "#6a3d9a", INK, "#00838f", "#ad1457", "#7a6a00"],
        ["-", "--", "-.", ":"] * 2,
        "osD^v<>P",
        strict=True,
    )
]

_STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "text.parse_math": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "grid.color": "#dddddd",
    "grid.linewidth": 0.5,
    "legend.fancybox": False,
    "legend.framealpha": 1,
    "lines.markersize": 4,
    "svg.hashsalt": "qcplan",
}
# matplotlib keeps its style and its fonts in one place for all threads.
_RENDERING = threading.RLock()
# Inches, to fill a page's width; and dots to an inch.
_WIDTH, _DPI = 7, 160
# Ticks in each decade of a log axis, by the decades that it spans.
_TICK_STEPS = ((3.5, (1,)), (1.2, (1, 2, 5)))
_FINEST_STEPS = (1, 1.5, 2, 3, 4, 5, 7)
# Outside this span of decades, a log axis has evenly spaced ticks, or skips some decades.
_FEWEST_DECADES, _MOST_DECADES = 0.5, 5
_LONG_NUMBER = 10_000
_UNDATED: dict[str, Any] = {"svg": {"Date": None, "Creator": None, "Format": None, "Type": None}}


def render(drawing: Drawing, kind: str, *, live_text: bool = False, height: float = 3.4) -> bytes:
    """Draw a chart as png, svg or pdf. With `live_text`, an SVG keeps its labels as text."""
    style = {
        **matplotlib.rcParamsDefault,
        **_STYLE,
        "svg.fonttype": "none" if live_text else "path",
    }
    del style["backend"]
    with (
        _RENDERING,
        matplotlib.rc_context(style),
        warnings.catch_warnings(),
        np.errstate(all="ignore"),
    ):
        if live_text:
            # The page has other fonts, and reports its own missing glyphs.
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure = Figure(figsize=(_WIDTH, height), layout="constrained")
        drawing(figure)
        if live_text:
            _outline_right_to_left(figure)
        image = io.BytesIO()
        figure.savefig(image, format=kind, dpi=_DPI, metadata=_UNDATED.get(kind))
    return image.getvalue()


def _outline_right_to_left(figure: Figure) -> None:
    """WeasyPrint sets an SVG's text letter by letter from the left, which reverses Arabic."""
    for text in figure.findobj(Text):
        if runs_right_to_left(text.get_text()):
            text.set_path_effects([Normal()])


def percent_axis(axes: Axes, which: str) -> None:
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_formatter(FuncFormatter(lambda value, _: percent(round(value, 12), 4)))


def log_axis(axes: Axes, which: str, *, sparse: bool = False) -> None:
    """Give an axis a log scale with plain numbers.

    Call it after drawing, when the range is known.
    """
    (axes.set_xscale if which == "x" else axes.set_yscale)("log")
    axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    decades = np.log10(high / low)
    sparse |= which == "x" and high >= _LONG_NUMBER
    crowding = decades * (2 if sparse else 1)
    steps = next((steps for least, steps in _TICK_STEPS if crowding > least), _FINEST_STEPS)
    ticks = 4 if sparse else 6
    axis.set_major_locator(
        LogLocator(subs=steps, numticks=ticks if decades > _MOST_DECADES else 99)
        if decades > _FEWEST_DECADES
        else MaxNLocator(ticks)
    )
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axis.set_minor_locator(NullLocator())
