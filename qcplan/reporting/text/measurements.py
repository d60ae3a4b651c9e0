"""What the sheet and the certificate show of any plan that measures each unit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from qcplan.guards.limits import FAILED_UNITS_LISTED, READINGS_ON_A_SHEET
from qcplan.lifetimes.measurements import Measurements
from qcplan.planning.measuring.limits import Limits
from qcplan.reporting.text.record import READINGS_A_LINE, ROWS, Record, box_lines, numbered, record
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

    from qcplan.planning.judge import Judgement

# The columns of measurements on a sheet, and on a certificate.
_SHEET_BLOCKS, _CERTIFICATE_BLOCKS = 6, 5


def limit_rows(limits: Limits) -> list[list[str]]:
    names = {"lower": _("Lower limit"), "upper": _("Upper limit")}
    return [[names[side], limits.text(limit)] for side, limit in limits.by_side.items()]


def specification(limits: Limits) -> str:
    sentence = _("Each must be from {lower} to {upper}.")
    if limits.upper is None:
        sentence = _("Each must be at least {lower}.")
    elif limits.lower is None:
        sentence = _("Each must be at most {upper}.")
    return sentence.format(**{side: limits.text(at) for side, at in limits.by_side.items()})


def _title(unit: str | None) -> str:
    return _("Measurements ({unit})").format(unit=unit) if unit else _("Measurements")


def blank_readings(limits: Limits, units: int) -> Record:
    """Make room for every reading. Those that do not fit on page 1 get boxes after it."""
    room, title = ROWS * _SHEET_BLOCKS, _title(limits.unit)
    if units > room:
        title = _("{title}. Continue on the next page").format(title=title)
    first = record(title, [_("Unit"), _("Value")], numbered(min(units, room)), _SHEET_BLOCKS)
    rest = range(room + 1, min(units, READINGS_ON_A_SHEET) + 1)
    in_a_file = _("Record the readings that do not fit here in a file.")
    note = joined([specification(limits), in_a_file if units > READINGS_ON_A_SHEET else ""])
    return replace(first, more=box_lines(rest, READINGS_A_LINE), more_note=note)


def readings(limits: Limits, result: Judgement) -> Table | None:
    if not isinstance(rows := result.rows, Measurements):
        return None
    values = rows.values[:FAILED_UNITS_LISTED].tolist()
    names = rows.serials or [str(index + 1) for index in range(len(values))]
    cells = [
        f"{name}: {value:.12g}{' *' if limits.is_outside(value) else ''}"
        for name, value in zip(names, values, strict=False)
    ]
    lines = [
        cells[at : at + _CERTIFICATE_BLOCKS] for at in range(0, len(cells), _CERTIFICATE_BLOCKS)
    ]
    note = _("A star marks a unit that is out of specification.")
    if rest := len(rows.values) - len(values):
        note = joined([note, _("The results file has the other {rest:,}.").format(rest=rest)])
    return Table(_("Measurements, by unit"), [""] * len(lines[0]), lines, note, _CERTIFICATE_BLOCKS)


def histogram(limits: Limits, result: Judgement) -> Callable[[FigureBase], None] | None:
    rows = result.rows
    return partial(_draw_histogram, limits, rows) if isinstance(rows, Measurements) else None


def _draw_histogram(limits: Limits, rows: Measurements, figure: FigureBase) -> None:
    from qcplan.reporting.charts.canvas import ACCENT, INK, SHADE

    axes, unit = figure.subplots(), limits.unit or rows.unit
    axes.hist(rows.values, bins="sturges", color=SHADE, edgecolor=ACCENT)
    ends = zip(limit_rows(limits), limits.by_side.values(), ("-", "-."), strict=False)
    for (name, _text), limit, dash in ends:
        axes.axvline(limit, color=INK, ls=dash, label=f"{name} {limit:.12g}")
    axes.axvline(rows.values.mean(), color=ACCENT, ls="--", label=_("Mean"))
    axes.set(xlabel=_title(unit), ylabel=_("Units"))
    axes.locator_params(axis="y", integer=True)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
