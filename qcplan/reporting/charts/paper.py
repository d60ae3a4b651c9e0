"""What every probability plot shares."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from qcplan.numerics.arrays import Array

LEGEND_SIZE = 7.5
# More labels than this would overlap.
_MOST_TICKS = 11

Values = Sequence[float] | Array


def label_heights(axes: Axes, heights: Values, percents: Values, line_heights: Values) -> None:
    gap, ticks = (line_heights[-1] - line_heights[0]) / _MOST_TICKS, dict[float, str]()
    for height, share in zip(heights[::-1], percents[::-1], strict=True):
        if all(abs(height - other) > gap for other in ticks):
            ticks[height] = f"{share:g}%"
    axes.set_yticks(list(ticks), list(ticks.values()))
