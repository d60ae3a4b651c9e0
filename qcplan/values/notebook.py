"""How results show themselves in a notebook.

The words and charts are in a higher layer. They load by name on first use, so that imports still
run one way.
"""

from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.wording.fields import with_words
from qcplan.wording.words import printable

# By a result's layer: the module whose view(result) gives its headline, tables and warnings,
# and the one whose draw_on(axes, result) draws its main chart.
_TEXT = {
    "inspection": "products.views",
    "planning": "plan_views",
    "storage": "text.lot_log",
    "fitting": "text.fit",
    "lifetimes": "text.fit",
    "studies": "text.studies",
}
_CHARTS = {
    "planning": "charts.plans",
    "storage": "charts.lot_log",
    "fitting": "charts.lifetimes",
    "lifetimes": "charts.lifetimes",
    "studies": "charts.studies",
}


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
