"""qcplan fit"""

from collections.abc import Sequence
from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.options import (
    Options,
    at_option,
    bayes_options,
    distribution_options,
    json_option,
    options_for,
    page_options,
    pdf_option,
    plot_option,
    reader_options,
)
from qcplan.cli.values import CHANCE, INPUT, WHOLE
from qcplan.fitting.diagnostics.comparison import Comparison, compare_methods
from qcplan.fitting.diagnostics.goodness import Goodness
from qcplan.fitting.result import Fit
from qcplan.guards.errors import InputError
from qcplan.lifetimes.description import B_LIVES
from qcplan.reporting.text import fit as text
from qcplan.tasks.sources import BAYES_FIELDS, LAW_FIELDS, Source, SourceInputs
from qcplan.values.plain import plain

_REPLICATES = 999


@click.command("fit", cls=Command)
@click.argument("data", type=INPUT, metavar="FILE")
@distribution_options
@click.option(
    "--method",
    metavar="M",
    help="mle (default), ls, wls, rank, rank-y, moments, lmoments, bayes, lindley, minimax, "
    "a plugin's own, or all.",
)
@bayes_options
@options_for(SourceInputs, *LAW_FIELDS)
@at_option
@click.option("--confidence", type=CHANCE, default=0.95, help="Of the intervals. Default: 95%.")
@click.option("--test-fit", is_flag=True, help="Add bootstrap p-values for the goodness of fit.")
@click.option("--seed", type=WHOLE, default=0, help="For the bootstrap. Default: 0.")
@plot_option
@pdf_option
@page_options
@reader_options
@json_option
def command(**options: Any) -> None:
    """Fit a distribution to the lifetimes in FILE (- for standard input).

    Without --dist, or with --dist auto, it takes the family with the best AICc.

    \b
    Example:
      qcplan fit bearings.csv --dist weibull --at 50 --plot fit.png
    """
    options["distribution"] = options["distribution"] or "auto"
    source, comparison = _fitted(options)
    assert source.fit is not None
    fit, times = source.fit, options["at"]
    tested = _goodness(fit, options)
    report = text.FitReport(
        fit, at=times, goodness=tested, ranking=source.ranking, methods=comparison
    )
    warnings = [*report.warnings, *source.warnings]
    written = outputs.write(options, fit, report)
    if options["json"]:
        ranking = source.ranking and [
            {"name": item.distribution.name, "aicc": item.aicc} for item in source.ranking.fits
        ]
        others = comparison and [_document(item, times) for item in comparison.fits]
        goodness = tested and {"ks": tested.ks, "ad": tested.ad, "chi2": tested.chi2}
        document = _document(fit, times) | {"goodness": goodness, "ranking": ranking}
        document["by_lot"] = report.fit_for_lots.by_lot
        refused = comparison and comparison.refused
        screen.emit(
            document | {"methods": others, "refused_methods": refused},
            [*warnings, *written.warnings],
        )
    else:
        tables = report.tables
        screen.headline(text.answer(fit))
        screen.say_what_was_read(source.summary)
        screen.show(*tables)
    written.finish(warnings)


def _fitted(options: Options) -> tuple[Source, Comparison | None]:
    confidence = options["confidence"]
    if str(options["method"]).casefold() != "all":
        return SourceInputs.of(options).source(confidence), None
    if options["law"] is not None:
        raise InputError("Only `method='mle'` fits a `law`, so there is nothing to compare.")
    by_likelihood = options | dict.fromkeys(["method", *BAYES_FIELDS])
    source = SourceInputs.of(by_likelihood).source(confidence)
    assert source.fit is not None
    bayes = {name: options[name] for name in BAYES_FIELDS}
    return source, compare_methods(
        source.fit.sample, source.fit.known, confidence=confidence, **bayes
    )


def _goodness(fit: Fit, options: Options) -> Goodness | None:
    if not fit.sample.failures:
        return None
    if not options["test_fit"]:
        return fit.goodness()
    with screen.progress("Bootstrap") as progress:
        return fit.goodness(_REPLICATES, seed=options["seed"], progress=progress)


def _document(fit: Fit, times: Sequence[float]) -> dict[str, Any]:
    return {
        "distribution": fit.distribution,
        "derived": fit.distribution.derived_params,
        "law": _law(fit),
        "method": fit.method,
        "loglik": fit.loglik,
        "aicc": fit.aicc,
        "data": fit.sample.summary,
        "failures": fit.sample.failures,
        "censored": fit.sample.survivors,
        "confidence": fit.confidence,
        "interval_kind": fit.interval_kind,
        "intervals": fit.intervals,
        "standard_errors": fit.standard_errors,
        "posterior": fit.posterior or None,
        "reliability": [{"time": time, **fit.reliability(time)._asdict()} for time in times],
        "b_lives": [{"percent": share, **fit.b_life(share)._asdict()} for share in B_LIVES],
    }


def _law(fit: Fit) -> dict[str, Any] | None:
    if fit.law is None:
        return None
    return {**plain(fit.law), "tests": fit.inference.law_tests}
