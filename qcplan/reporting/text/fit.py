"""A fit in words and tables."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, astuple, dataclass

import numpy as np

from qcplan.fitting.diagnostics.comparison import Comparison, Ranking
from qcplan.fitting.diagnostics.goodness import Goodness
from qcplan.fitting.diagnostics.law_tests import MOST_LEVELS
from qcplan.fitting.diagnostics.support import is_candidate
from qcplan.fitting.result import Estimate, Fit
from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.description import B_LIVES, Description
from qcplan.reporting.text import past_lots
from qcplan.reporting.text.table import Table, distribution_text, parameter_text
from qcplan.wording.words import listed, number, percent, rounded

_METHODS = {
    "mle": "maximum likelihood",
    "ls": "least squares",
    "wls": "weighted least squares",
    "rank": "rank regression",
    "rank-y": "rank regression of probability on time",
    "moments": "the method of moments",
    "lmoments": "L-moments",
    "bayes": "Bayes",
    "lindley": "Lindley's approximation",
}


def method_text(method: str) -> str:
    return _METHODS.get(method, method)


def answer(fit: Fit) -> str:
    unit = f" {fit.sample.unit}" if fit.sample.unit else ""
    median, b10 = fit.b_life(50), fit.b_life(10)
    if fit.distribution.unknown:
        bound = "unknown" if median.low is None else rounded(median.low, 4, up=False) + unit
        return (
            f"No unit failed. With {percent(fit.confidence)} confidence, the median life is at "
            f"least {bound}, for {distribution_text(fit.distribution)}."
        )
    if law := fit.law:
        return (
            f"At the use stress, {law.form.text(law.use_stress)}, half of the units fail by "
            f"{number(median.value)}{unit}, and one in ten by {number(b10.value)}{unit}. That is "
            f"by {law}, and the {fit.distribution.name} distribution: "
            f"{parameter_text(fit.distribution)}."
        )
    how = f"fitted by {method_text(fit.method)}" if fit.known.unknown else "as given"
    how += " to all lots pooled" if fit.by_lot else ""
    return (
        f"The {fit.distribution.name} distribution, {how}: {parameter_text(fit.distribution)}. "
        f"Half of the units fail by {number(median.value)}{unit}, and one in ten by "
        f"{number(b10.value)}{unit}."
    )


def _cells(estimate: Estimate, show: Callable[[float | None], str] = number) -> list[str]:
    return [show(value) for value in estimate]


def parameters(fit: Fit) -> Table:
    member, rows = fit.distribution, []
    for item in member.parameters:
        value = member.params.get(item.name)
        if item.name in fit.intervals:
            rows.append([item.name, *_cells(Estimate(value, *fit.intervals[item.name]))])
        else:
            held = "known" if item.name in fit.known.params else "derived"
            rows.append([f"{item.name} ({held})", number(value), "", ""])
    rows += [[f"{name} (derived)", number(v), "", ""] for name, v in member.derived_params.items()]
    note = (
        f"Intervals: {percent(fit.confidence)}, {fit.interval_kind}." if fit.interval_kind else ""
    )
    if fit.loglik is not None:
        note += f" Log-likelihood {number(fit.loglik, 6)}, AICc {number(fit.aicc, 6)}."
    return Table("Parameters", ["Parameter", "Estimate", "Low", "High"], rows, note.strip(), 1)


def stress_law(fit: Fit) -> list[Table]:
    if (law := fit.law) is None:
        return []
    form, tests = law.form, fit.inference.law_tests
    name = form.slope_name + (f" ({form.slope_unit})" if form.slope_unit else "")
    slope = Estimate(law.slope, *law.interval)
    rows = [[name, *_cells(slope)]]
    tried = [stress for stress in law.stresses if stress != law.use_stress]
    for stress in tried if len(tried) <= MOST_LEVELS else (tried[0], tried[-1]):
        value, *ends = (None if end is None else law.factor(stress, end) for end in slope)
        ends = ends if stress >= law.use_stress else ends[::-1]
        rows.append([f"factor at {form.text(stress)}", *map(number, (value, *ends))])
    note = (
        f"Time at a stress counts its factor times as much as time at {form.text(law.use_stress)}. "
        "All other lives are for that use stress. No statistics can show that units fail in the "
        "same way there."
    )
    named = {
        "The same shape at every stress": tests.common_shape,
        f"The {form.title} law": tests.law,
    }
    checked = [
        [claim, number(test.statistic), str(test.degrees_of_freedom), number(test.p_value, 3)]
        for claim, test in named.items()
        if test
    ]
    verdict = "Likelihood-ratio tests: a p-value below 0.05 speaks against the assumption."
    return [
        Table(f"The {form.title} law", ["Quantity", "Estimate", "Low", "High"], rows, note, 1),
        Table(
            "Tests of the law", ["Assumption", "Statistic", "df", "p-value"], checked, verdict, 1
        ),
    ]


def lots(fit: Fit) -> list[Table]:
    return past_lots.tables(fit.by_lot, fit.known.quality, fit.confidence)


def posterior(fit: Fit) -> Table:
    rows = [[name, *map(number, summary)] for name, summary in fit.posterior.items()]
    note = "A dash: the mean is infinite, or the method gives no median."
    shown = any(None in summary for summary in fit.posterior.values())
    return Table("Posterior", ["Parameter", "Mean", "Median"], rows, note if shown else "", 1)


def b_lives(fit: Fit) -> Table:
    rows = [[f"B{share:g}", *_cells(fit.b_life(share))] for share in B_LIVES]
    note = "B10 is the time by which 10% have failed."
    return Table("B-lives", ["Life", "Estimate", "Low", "High"], rows, note, 1)


def reliability(fit: Fit, times: Sequence[float]) -> Table:
    rows = [
        [number(time, 6), *_cells(fit.reliability(time), lambda value: percent(value, 4))]
        for time in times
    ]
    return Table("Reliability", ["Time", "Surviving", "Low", "High"], rows)


def goodness(result: Goodness) -> Table:
    tests = {
        "Kolmogorov-Smirnov": result.ks,
        "Anderson-Darling": result.ad,
        "Chi-squared": result.chi2,
    }
    rows = [[name, number(test.statistic), number(test.p_value, 3)] for name, test in tests.items()]
    if result.ad.p_value is None:
        note = "Smaller is better. `test_fit` adds bootstrap p-values."
    else:
        note = "Bootstrap p-values: one below 0.05 speaks against this distribution."
    return Table("Goodness of fit", ["Test", "Statistic", "p-value"], rows, note, 1)


def ranking(result: Ranking) -> Table:
    best = result.best.aicc or 0.0
    rows = [
        [
            item.distribution.name,
            parameter_text(item.distribution),
            f"{item.aicc:.2f}",
            f"{(item.aicc or 0.0) - best:.2f}",
        ]
        for item in result.fits
    ]
    return Table("Families, best first", ["Family", "Fit", "AICc", "Behind by"], rows, labels=2)


def methods(result: Comparison) -> Table:
    names = result.fits[0].known.unknown
    rows = [
        [
            item.method,
            *(number(item.distribution.params.get(name), 5) for name in names),
            number(None if item.distribution.unknown else item.distribution.quantile(0.1).item()),
            number(item.loglik, 6),
        ]
        for item in result.fits
    ]
    by_reason: dict[str, list[str]] = {}
    for name, reason in result.refused.items():
        by_reason.setdefault(reason.replace(f"`method='{name}'`", "Such a method"), []).append(name)
    note = " ".join(f"Not shown, {listed(each)}: {reason}" for reason, each in by_reason.items())
    return Table("Methods", ["Method", *names, "B10", "Log-likelihood"], rows, note, 1)


@dataclass(frozen=True)
class FitReport:
    """A fit, together with what else its report should show. `write_pdf` and `write_html` take it.

    Parameters
    ----------
    fit : Fit
        The fit to report.
    at : list of float, optional
        The times at which to give the reliability.
    goodness : Goodness, optional
        The result of `fit.goodness`. By default the report has the statistics without p-values.
    ranking : Ranking, optional
        The result of `rank_families`.
    methods : Comparison, optional
        The result of `compare_methods`.

    Examples
    --------
    >>> lives = qcplan.read_lifetimes("bearings.csv")
    >>> report = qcplan.FitReport(qcplan.fit(lives, "weibull"), at=[50])
    >>> "Reliability" in [table.title for table in report.tables]
    True
    """

    fit: Fit
    _: KW_ONLY
    at: Sequence[float] = ()
    goodness: Goodness | None = None
    ranking: Ranking | None = None
    methods: Comparison | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.fit, Fit):
            raise InputError(f"`fit` must be a Fit, not {self.fit!r:.60}.")
        for name, kind in (("goodness", Goodness), ("ranking", Ranking), ("methods", Comparison)):
            if not isinstance(value := getattr(self, name), kind | None):
                raise InputError(f"`{name}` must be a {kind.__name__} or None, not {value!r:.60}.")
        times = self.at if np.iterable(self.at) else [self.at]
        object.__setattr__(self, "at", tuple(checks.time(time, "`at`") for time in times))

    @property
    def fit_for_lots(self) -> Fit:
        """The fit whose lots are shown. A family with no shape would hide how they differ."""
        ranked = self.ranking.fits if self.ranking else ()
        return next((each for each in ranked if is_candidate(each.known) and each.by_lot), self.fit)

    @property
    def tables(self) -> list[Table]:
        fit = self.fit
        tested = self.goodness or (fit.goodness() if fit.sample.failures else None)
        every = [
            self.ranking and ranking(self.ranking),
            self.methods and methods(self.methods),
            *stress_law(fit),
            *(parameters(fit), posterior(fit), reliability(fit, self.at), b_lives(fit)),
            tested and goodness(tested),
            *lots(self.fit_for_lots),
        ]
        return [table for table in every if table and table.rows]

    @property
    def warnings(self) -> tuple[str, ...]:
        parts = (self.fit, self.ranking, self.goodness)
        notes = tuple(warning for part in parts if part for warning in part.warnings)
        lots_differ = self.fit.by_lot and self.fit.by_lot.differ
        if self.fit.fits_badly and not (self.ranking or lots_differ):
            return (*notes, "Another family may fit better: try `distribution='auto'`.")
        return notes


def view(
    result: Fit | Comparison | Goodness | Description,
) -> tuple[str, list[Table], Sequence[str]]:
    """Return the headline, tables and warnings that a result shows in Python."""
    match result:
        case Fit():
            tables = [*stress_law(result), parameters(result), b_lives(result), *lots(result)]
            headline = f"{answer(result)} Read {result.sample.summary}."
            return headline, [table for table in tables if table.rows], result.warnings
        case Ranking():
            return answer(result.best), [ranking(result)], result.warnings
        case Comparison():
            return f"The {result.fits[0].distribution.name} distribution.", [methods(result)], ()
        case Goodness():
            return "", [goodness(result)], result.warnings
    moments = ("mean", "median", "mode", "variance", "skewness", "excess_kurtosis")
    rows = [[name.replace("_", " "), number(getattr(result, name))] for name in moments]
    rows += [[f"B{life.percent:g}", number(life.value)] for life in result.b_lives]
    tables = [Table("Figures", ["Figure", "Value"], rows, labels=1)]
    if result.at:
        headers = ["Time", "Density", "CDF", "Reliability", "Hazard"]
        tables.append(
            Table("Functions", headers, [[*map(number, astuple(at))] for at in result.at])
        )
    return distribution_text(result.distribution), tables, result.warnings
