"""Charts of a rated system and of a simulation."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qcplan.reporting.charts.canvas import ACCENT, INK, SERIES, SHADE, log_axis, percent_axis
from qcplan.reporting.text.studies import by_subject, subject_text
from qcplan.reporting.text.table import distribution_text
from qcplan.studies.contenders import label
from qcplan.studies.findings import StudyRow
from qcplan.studies.rating import SystemRating, SystemReliability, reliability_rows
from qcplan.studies.simulation import Simulation
from qcplan.studies.system import System, quantiles
from qcplan.wording.words import percent

Rows = tuple[SystemReliability, ...]
_MOST_PANELS, _MOST_TICKS = 24, 6
# A system's curve is drawn between these shares failed, but not far into a long tail.
_FIRST_SHARE, _LAST_SHARE, _MOST_MEDIANS = 0.002, 0.995, 30
_POINTS = 35
_MSE = "MSE, +/- 2 standard errors"
# Beyond this range, an axis's own arithmetic overflows.
_SMALLEST, _LARGEST = 1e-100, 1e100


def draw_on(axes: Axes, result: SystemRating | Simulation) -> None:
    """Draw a result's main chart on the caller's own axes."""
    if isinstance(result, SystemRating):
        _draw_survival(axes, result)
        return
    subject, rows = next(iter(by_subject(result).items()))
    _draw_errors(axes, rows)
    axes.set(title=subject_text(*subject), xlabel="Sample size n", ylabel=_MSE)
    axes.legend()


def draw_rating(figure: Figure, rating: SystemRating) -> None:
    _draw_survival(figure.subplots(), rating)


def _draw_survival(axes: Axes, rating: SystemRating) -> None:
    """Draw the system's reliability against time, beside that of one part."""
    whole, alone = _curves(rating)
    field = "low" if rating.distribution.unknown else "value"
    suffix = ", lower bound" if rating.distribution.unknown else ""
    times, low, high = (_column(whole, name) for name in ("time", "low", "high"))
    axes.plot(times, _column(whole, field), color=ACCENT, label=f"System{suffix}")
    if rating.system != System(redundancy=rating.system.redundancy):
        axes.plot(times, _column(alone, field), "--", color=INK, lw=1, label=f"One part{suffix}")
    if rating.fit and np.isfinite(low + high).any():
        band = f"{percent(rating.fit.confidence)} bounds"
        axes.fill_between(times, low, high, color=SHADE, label=band)
    axes.plot(*(_column(rating.reliability, name) for name in ("time", field)), "o", color=ACCENT)
    title = f"{rating.system}: {distribution_text(rating.distribution)}"
    axes.set(title=title, xlabel="Time", ylabel="Surviving", ylim=(0, 1.02))
    axes.set_xlim(left=0)
    percent_axis(axes, "y")
    axes.legend()


def _curves(rating: SystemRating) -> list[Rows]:
    """Return the rows of the system and of one part, at the same times."""
    typical = member = rating.distribution
    if rating.fit and member.unknown:
        typical = member.with_params(**{member.quality: rating.fit.intervals[member.quality][0]})
    lives = quantiles(rating.system, typical, np.array([_FIRST_SHARE, 0.5, _LAST_SHARE]))
    early, median, late = np.nan_to_num(lives, posinf=_LARGEST)
    asked = [row.time for row in rating.reliability]
    last = min(max(min(late, _MOST_MEDIANS * median), *asked, 0.0) or 1.0, _LARGEST)
    # The steep part gets its own points, in case a time that was asked for lies far beyond it.
    steep = np.linspace(np.clip(early, 0, last), np.clip(late, 0, last), _POINTS)
    times = tuple(np.unique([*np.linspace(0, last, _POINTS), *steep]).tolist())
    return [reliability_rows(s, member, rating.fit, times)[0] for s in (rating.system, System())]


def _column(rows: Rows | list[StudyRow], name: str) -> np.ndarray:
    return np.array([getattr(row, name) for row in rows], dtype=float)


def draw_simulation(figure: Figure, result: Simulation) -> None:
    """Draw the MSE against the sample size, in one panel for each quantity."""
    groups = list(by_subject(result).items())
    shown = groups[:_MOST_PANELS]
    columns = 2 if len(shown) == 4 else min(len(shown), 3)
    lines = math.ceil(len(shown) / columns)
    figure.set_size_inches(7, 1.2 + 2.1 * lines)
    for index, (subject, rows) in enumerate(shown, start=1):
        axes = figure.add_subplot(lines, columns, index)
        _draw_errors(axes, rows)
        axes.set(title=subject_text(*subject), xlabel="Sample size n")
        axes.set_ylabel("" if (index - 1) % columns else _MSE)
    cut = f": the first {len(shown)} of {len(groups)} quantities" if groups != shown else ""
    figure.suptitle(f"Samples from {distribution_text(result.study.distribution)}{cut}")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)


def _draw_errors(axes: Axes, rows: list[StudyRow]) -> None:
    names = dict.fromkeys(label(row.method, row.prior) for row in rows)
    drawn = [row for row in rows if row.mse and _SMALLEST < row.mse < _LARGEST]
    for index, name in enumerate(names):
        own = [row for row in drawn if label(row.method, row.prior) == name]
        sizes, mse, doubt = (_column(own, field) for field in ("n", "mse", "mse_se"))
        style, fill = SERIES[index % len(SERIES)], "none" if index >= len(SERIES) else "full"
        axes.plot(sizes, mse, label=name, linewidth=1, fillstyle=fill, **style)
        low = np.maximum(mse - 2 * doubt, mse / 10)
        axes.vlines(sizes, low, mse + 2 * doubt, color=style["color"], linewidth=0.8)
    if not drawn:
        axes.text(0.5, 0.5, "Zero, or out of range", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    log_axis(axes, "y")
    axes.yaxis.set_major_formatter("{x:g}")
    log_axis(axes, "x")
    if len(ticks := sorted({row.n for row in rows})) <= _MOST_TICKS:
        axes.set_xticks(ticks)
