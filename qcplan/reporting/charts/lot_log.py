"""The lot log over time."""

from datetime import datetime
from math import nan
from typing import Any

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure

from qcplan.inspection.lots.records import SampleCount
from qcplan.planning.decision import CONTINUE, REJECT
from qcplan.reporting.charts.canvas import INK, SERIES, percent_axis
from qcplan.reporting.lots.trends import Trend, series_name
from qcplan.storage.lot_log import LotLog
from qcplan.wording.words import printable

_Counted = tuple[str, SampleCount]
_NAME_LENGTH, _LOT_LENGTH = 40, 10
_TREND_LOTS, _LOTS_NAMED = 100, 7
# The time axis reaches at least this many days beyond the first and the last lot.
_MARGIN_DAYS = 0.0001


def draw_log(figure: Figure, log: LotLog) -> None:
    draw_on(axes := figure.subplots(), log)
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1))


def draw_on(axes: Axes, log: LotLog) -> None:
    every = log.series()
    lines = [line for series in every for line in _lines(series, len(every) > 1)]
    for index, (name, rows) in enumerate(lines):
        label = printable(name)[:_NAME_LENGTH].lstrip("_") if len(lines) <= len(SERIES) else None
        axes.plot(*_points(rows), label=label, clip_on=False, **SERIES[index % len(SERIES)])
    decided = [row for _name, rows in lines for row in rows]
    rejected = _points([row for row in decided if row[1].verdict == REJECT])
    axes.plot(*rejected, "x", color=INK, markersize=9, label="Rejected", clip_on=False)
    # With nothing decided the axis would show the year 1970.
    if days := _points(decided)[0] or [_day(each.started_at) for each in log.inspections]:
        margin = max(0.03 * (max(days) - min(days)), _MARGIN_DAYS)
        axes.set_xlim(min(days) - margin, max(days) + margin)
    axes.xaxis.set_major_locator(ticks := AutoDateLocator())  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(ConciseDateFormatter(ticks))  # type: ignore[no-untyped-call]
    axes.set_ylim(0, max(axes.get_ylim()[1], 0.01))
    axes.set_title("Failures for each unit tested, by lot")
    percent_axis(axes, "y")
    axes.legend()


def _lines(series: LotLog, is_one_of_many: bool) -> list[tuple[str, list[_Counted]]]:
    """Return a line for each characteristic and class, since each has its own sample."""
    found: dict[tuple[str, str], tuple[str, list[_Counted]]] = {}
    for record in (each.record for each in series.inspections):
        for check, given in zip(record.checks, record.characteristics, strict=True):
            measured = given.findings.measured
            for count in () if measured and measured.out_of_specification is None else given.counts:
                if count.verdict != CONTINUE and count.tested:
                    name = ", ".join(filter(None, (check.name, count.defect_class)))
                    if is_one_of_many or not name:
                        name = ": ".join(filter(None, (series_name(series), name)))
                    line = found.setdefault((check.key, count.defect_class), (name, []))
                    line[1].append((record.started.at, count))
    return [*found.values()]


def _day(at: str) -> float:
    # Each bench's own clock time is what its inspector remembers.
    moment = datetime.fromisoformat(at).replace(tzinfo=None)
    return float(date2num(moment))  # type: ignore[no-untyped-call]


def _points(rows: list[_Counted]) -> tuple[list[float], list[float]]:
    days = [_day(at) for at, _count in rows]
    return days, [(count.failures or 0) / count.tested for _at, count in rows]


def draw_trend(figure: Figure, trend: Trend, series: str) -> None:
    """Draw each lot's mean and spread between the limits that it was inspected by."""
    axes, points = figure.subplots(), trend.points[-_TREND_LOTS:]
    places, spreads = range(len(points)), [point.sd or 0 for point in points]
    label = "Mean \N{PLUS-MINUS SIGN} 1 standard deviation"
    axes.errorbar(places, [p.mean for p in points], spreads, label=label, capsize=2, **SERIES[0])
    for side in ("upper", "lower"):
        ends = [getattr(point.plan.limits, side) for point in points]
        if any(end is not None for end in ends):
            values, edges = [nan if e is None else e for e in ends], [*places, len(points)]
            style: Any = {"color": INK, "linestyle": "--" if side == "upper" else ":"}
            label = f"{side.capitalize()} limit"
            axes.stairs(values, [e - 0.5 for e in edges], baseline=None, label=label, **style)
    if rejected := [(at, point.mean) for at, point in enumerate(points) if point.is_rejected]:
        axes.plot(*zip(*rejected, strict=True), "x", color=INK, markersize=9, label="Rejected")
    named = places[:: 1 + len(points) // _LOTS_NAMED]
    axes.set_xticks(named, [printable(points[at].lot)[:_LOT_LENGTH] for at in named])
    axes.set(xlabel="Lot", ylabel=printable(points[-1].plan.requirement.unit or ""))
    axes.set_title(printable(f"{trend.name}: {series}")[: 2 * _NAME_LENGTH])
    axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1))
