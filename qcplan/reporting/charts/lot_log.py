"""The lot log over time."""

from datetime import datetime

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure

from qcplan.planning.decision import CONTINUE, REJECT
from qcplan.reporting.charts.canvas import INK, SERIES, percent_axis
from qcplan.reporting.text.lot_log import series_name
from qcplan.storage.lot_log import LoggedLot, LotLog
from qcplan.wording.words import printable

_NAME_LENGTH = 32
# The time axis reaches at least this many days beyond the first and the last lot.
_MARGIN_DAYS = 0.0001


def draw_log(figure: Figure, log: LotLog) -> None:
    draw_on(axes := figure.subplots(), log)
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1))


def draw_on(axes: Axes, log: LotLog) -> None:
    every, decided = log.series(), list[LoggedLot]()
    for index, series in enumerate(every):
        rows = [row for row in series.lots if row.verdict != CONTINUE and row.tested]
        name = printable(series_name(series.lots[-1]))[:_NAME_LENGTH].lstrip("_")
        label = name if len(every) <= len(SERIES) else None
        axes.plot(*_points(rows), label=label, clip_on=False, **SERIES[index % len(SERIES)])
        decided += rows
    rejected = _points([row for row in decided if row.verdict == REJECT])
    axes.plot(*rejected, "x", color=INK, markersize=9, label="Rejected", clip_on=False)
    if days := _points(decided)[0]:
        margin = max(0.03 * (max(days) - min(days)), _MARGIN_DAYS)
        axes.set_xlim(min(days) - margin, max(days) + margin)
    axes.xaxis.set_major_locator(ticks := AutoDateLocator())  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(ConciseDateFormatter(ticks))  # type: ignore[no-untyped-call]
    axes.set_ylim(0, max(axes.get_ylim()[1], 0.01))
    axes.set_title("Failures for each unit tested, by lot")
    percent_axis(axes, "y")
    axes.legend()


def _points(rows: list[LoggedLot]) -> tuple[list[float], list[float]]:
    # Each bench's own clock time is what its inspector remembers.
    moments = [datetime.fromisoformat(row.judged_at).replace(tzinfo=None) for row in rows]
    days = [float(date2num(moment)) for moment in moments]  # type: ignore[no-untyped-call]
    return days, [row.failures / row.tested for row in rows]
