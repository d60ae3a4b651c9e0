"""Write a result's chart to a file."""

from functools import partial
from typing import TYPE_CHECKING

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.storage.output import File, as_path, file_name, write_whole

if TYPE_CHECKING:
    from qcplan.reporting.charts.canvas import Drawing

_KINDS = ("png", "svg", "pdf")


def plot_kind(path: File) -> str:
    is_open = hasattr(path, "write")
    kind = as_path(file_name(path) if is_open else path).suffix[1:].casefold()
    if kind in _KINDS:
        return kind
    if is_open:
        return "svg" if hasattr(path, "encoding") else "png"
    raise InputError(f"A plot cannot be written as {path}. End its name in .png, .svg or .pdf.")


def write_plot(result: object, path: File, *, format: str | None = None) -> None:
    """Draw a result's chart, and save it as PNG, SVG or PDF.

    Parameters
    ----------
    result : object
        A plan, an OC curve, a fit, a distribution, a description, a simulation, a system's
        rating or a lot log.
    path : path or open file
        Where to write the chart. Its ending gives the format.
    format : {"png", "svg", "pdf"}, optional
        The format, if the ending does not give it. An open file with neither gets PNG, or SVG if
        it takes text.

    Examples
    --------
    >>> import pathlib
    >>> qcplan.write_plot(qcplan.design(qcplan.AttributeTest(rql=0.10)), "oc.svg")
    >>> "<svg" in pathlib.Path("oc.svg").read_text("utf-8")
    True
    """
    from qcplan.reporting.charts.canvas import render

    kind = plot_kind(path) if format is None else checks.choice(format, "format", _KINDS)
    write_whole(path, render(drawing_of(result), kind))


def drawing_of(result: object) -> "Drawing":
    from qcplan.fitting.diagnostics.paper_plot import paper_plot
    from qcplan.fitting.result import Fit
    from qcplan.inspection.products.oc import LotOC, lot_oc
    from qcplan.inspection.products.plan import LotPlan
    from qcplan.lifetimes.description import Description
    from qcplan.lifetimes.distribution import Distribution, require_single
    from qcplan.planning.oc import OC
    from qcplan.planning.plan import Plan
    from qcplan.reporting.charts import lifetimes, lot_log, plans, products, stresses, studies
    from qcplan.reporting.text.table import distribution_text
    from qcplan.storage.lot_log import LotLog
    from qcplan.studies.rating import SystemRating
    from qcplan.studies.simulation import Simulation

    match result:
        case Fit() if result.law:
            return partial(stresses.draw_stress_fit, fit=result)
        case Fit(confidence=confidence, sample=sample):
            plot, family = paper_plot(result), distribution_text(result.distribution)
            return partial(
                lifetimes.draw_fit,
                plot=plot,
                family=family,
                confidence=confidence,
                unit=sample.unit,
            )
        case Plan():
            return partial(plans.draw_plan, plan=result)
        case LotPlan():
            return drawing_of(lot_oc(result))
        case LotOC():
            return partial(products.draw_lot_oc, result=result)
        case LotLog():
            return partial(lot_log.draw_log, log=result)
        case OC():
            return partial(plans.draw_oc, source=result.source)
        case SystemRating():
            return partial(studies.draw_rating, rating=result)
        case Simulation():
            return partial(studies.draw_simulation, result=result)
        case Description():
            return partial(lifetimes.draw_distribution, member=result.distribution)
        case Distribution():
            return partial(lifetimes.draw_distribution, member=require_single(result))
    raise InputError(f"A {type(result).__name__} has no chart. Give another `result`.")
