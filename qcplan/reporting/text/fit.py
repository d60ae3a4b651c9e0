"""A fit in words and tables."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

from qcplan.fitting.diagnostics.comparison import Comparison, Ranking
from qcplan.fitting.diagnostics.goodness import Goodness
from qcplan.fitting.result import Estimate, Fit
from qcplan.lifetimes.description import B_LIVES
from qcplan.reporting.text.table import Table, distribution_text, parameter_text
from qcplan.words import number, percent, rounded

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
    how = f"fitted by {method_text(fit.method)}" if fit.known.unknown else "as given"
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
    note = " ".join(f"Not shown, {name}: {reason}" for name, reason in result.refused.items())
    return Table("Methods", ["Method", *names, "B10", "Log-likelihood"], rows, note, 1)


@dataclass(frozen=True)
class FitReport:
    """A fit, with whatever else its report should show."""

    fit: Fit
    _: KW_ONLY
    at: Sequence[float] = ()
    goodness: Goodness | None = None
    """Default: the statistics without p-values."""
    ranking: Ranking | None = None
    methods: Comparison | None = None

    @property
    def tables(self) -> list[Table]:
        fit = self.fit
        tested = self.goodness or (fit.goodness() if fit.sample.failures else None)
        every = [
            self.ranking and ranking(self.ranking),
            self.methods and methods(self.methods),
            *(parameters(fit), posterior(fit), reliability(fit, self.at), b_lives(fit)),
            tested and goodness(tested),
        ]
        return [table for table in every if table and table.rows]

    @property
    def warnings(self) -> tuple[str, ...]:
        parts = (self.fit, self.ranking, self.goodness)
        return tuple(warning for part in parts if part for warning in part.warnings)
