"""How results show themselves in a notebook, and how a data frame gets in.

Both need layers above the results. Those load by name on first use, so imports still run one way.
"""

from collections.abc import Mapping, Sequence, Sized
from importlib import import_module
from typing import Any

from qcplan.errors import InputError
from qcplan.fields import with_words
from qcplan.lifetimes.sample import Sample, as_sample
from qcplan.words import printable

# By a result's layer: the module whose view(result) gives its headline, tables and warnings,
# and the one whose draw_on(axes, result) draws its main chart.
_TEXT = {
    "planning": "plan_views",
    "files": "text.lot_log",
    "fitting": "text.fit",
    "lifetimes": "text.fit",
    "studies": "text.studies",
}
_CHARTS = {
    "planning": "charts.plans",
    "files": "charts.lot_log",
    "fitting": "charts.lifetimes",
    "lifetimes": "charts.lifetimes",
    "studies": "charts.studies",
}


def sample_from(data: Any) -> Sample:
    """Plain numbers are failure times. A table, or durations, are read as a file would be."""
    if getattr(data, "ndim", 0) == 1 and getattr(getattr(data, "index", None), "name", None):
        # The times may be the index, and the values their counts.
        data = data.reset_index(allow_duplicates=True)
    kind = getattr(getattr(data, "dtype", None), "kind", "")
    if hasattr(data, "columns") or kind == "m" or isinstance(data, Mapping):
        sample: Sample = import_module("qcplan").read_lifetimes(data)
        return sample
    is_one_thing = isinstance(data, str | bytes) or not isinstance(data, Sample | Sized)
    if kind == "b" or is_one_thing:
        raise InputError(
            f"`data` must be failure times, a data frame or a Sample, not {data!r:.60}. "
            "For a file, use read_lifetimes."
        )
    return as_sample(data)


def results_from(data: Any, plan: object) -> Any:
    """A table is read as a file would be, and rows that share a serial are one unit."""
    has_serials = isinstance(data, Sample) and data.serials and not data.file
    if has_serials or hasattr(data, "columns"):
        return import_module("qcplan").read_results(data, plan)
    return data


def _home(result: object, modules: Mapping[str, str]) -> Any:
    own = next(base for base in type(result).__mro__ if base.__module__.startswith("qcplan."))
    return import_module(f"qcplan.reporting.{modules[own.__module__.split('.')[1]]}")


class Shown:
    """Gives a result its `str` and its HTML."""

    def __str__(self) -> str:
        headline, tables, warnings = _home(self, _TEXT).view(self)
        notes = "\n".join(f"Warning: {warning}" for warning in warnings)
        return printable("\n\n".join(filter(None, [headline, *map(_table_text, tables), notes])))

    def _repr_html_(self) -> str:
        headline, tables, warnings = _home(self, _TEXT).view(self)
        notes = [_tag("p", f"Warning: {warning}") for warning in warnings]
        return "".join([_tag("p", headline), *map(_table_html, tables), *notes])


def _table_text(table: Any) -> str:
    rows = [table.headers, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]

    def line(row: Sequence[str]) -> str:
        cells = (
            cell.ljust(widths[i]) if i < table.labels else cell.rjust(widths[i])
            for i, cell in enumerate(row)
        )
        return "  ".join(cells).rstrip()

    return "\n".join(filter(None, [table.title, *map(line, rows), with_words(table.note)]))


def _table_html(table: Any) -> str:
    rows = [
        "".join(_tag("td" if index else "th", cell) for cell in row)
        for index, row in enumerate([table.headers, *table.rows])
    ]
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    note = _tag("p", with_words(table.note)) if table.note else ""
    return f"<table>{_tag('caption', table.title)}{body}</table>{note}"


def _tag(name: str, text: str) -> str:
    from html import escape

    return f"<{name}>{escape(text)}</{name}>"


def plot(result: object, ax: Any) -> Any:
    """Draw a result's main chart on matplotlib axes, or on new ones, and return them."""
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    elif not isinstance(ax, Axes):
        raise InputError(f"`ax` must be matplotlib axes, not {ax!r:.60}. Give those, or None.")
    _home(result, _CHARTS).draw_on(ax, result)
    return ax
