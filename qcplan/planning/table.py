"""Sample sizes over a grid of confidences, acceptance numbers and test lengths."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array, finite, floats
from qcplan.numerics.roots import find_root
from qcplan.planning.counting.models import Binomial
from qcplan.planning.counting.one_sample_search import SingleSearch
from qcplan.planning.counting.procedure import single
from qcplan.planning.doubt.families import families_for
from qcplan.planning.doubt.life_goal import LifeGoal
from qcplan.planning.doubt.lots import PossibleLots
from qcplan.planning.doubt.outcome import Outcome
from qcplan.planning.requirements.life import Life, LifeTest, complement
from qcplan.values.notebook import Shown
from qcplan.wording.words import counted

CONFIDENCES = (0.90, 0.95)
# A row takes about this many times longer if the shape is in doubt.
_COST_OF_DOUBT = 20
TIME_RATIOS = (0.25, 0.5, 0.75, 1.0, 1.5, 2.0)


@dataclass(frozen=True)
class TableRow:
    confidence: float
    c: int
    time_ratio: float
    n: int | None
    """The sample size, or None if no sample within the limits is enough."""
    good_life_ratio: float | None
    """The true life, over the specified one, at which the chance of rejection is the producer's
    risk.
    """


@dataclass(frozen=True, repr=False)
class PlanTable(Shown):
    distribution: Distribution
    life: Life
    producer_risk: float
    shape_risk: str | None
    """How doubt about the shape is treated: "average", "worst", "ignore", or None without doubt."""
    rows: tuple[TableRow, ...]
    warnings: tuple[str, ...]
    families: tuple[str, ...] = ()
    """The families that the plans hold for. The first is the best fit, `distribution`."""

    def __repr__(self) -> str:
        return f"<PlanTable for a {self.life.name}, {counted(len(self.rows), 'row')}>"


def plan_table(
    test: LifeTest,
    *,
    confidence: Iterable[float] = CONFIDENCES,
    time_ratio: Iterable[float] = TIME_RATIOS,
    max_c: int = 5,
    producer_risk: float = 0.05,
) -> PlanTable:
    """Tabulate the sample sizes of single life-test plans.

    Parameters
    ----------
    test : LifeTest
        The distribution and the specified life. It needs no test time.
    confidence : list of float
        Each is 1 minus a consumer's risk.
    time_ratio : list of float
        The test times, as multiples of the specified life.
    max_c : int
        The table has the acceptance numbers from 0 to this one.
    producer_risk : float
        Each row says how good a lot must be for its risk of rejection to be this small.

    Returns
    -------
    PlanTable
        Its `rows` each have `confidence`, `c`, `time_ratio`, `n` and `good_life_ratio`.

    Examples
    --------
    Half of the units fail by the median life, and 0.5 ** 4 is the first power below 10%:

    >>> test = qcplan.LifeTest("exponential", qcplan.Life(1000))
    >>> qcplan.plan_table(test, confidence=[0.90], time_ratio=[1], max_c=0).rows[0].n
    4
    """
    confidences = [
        *dict.fromkeys(checks.probability(v, "`confidence`") for v in checks.several(confidence))
    ]
    ratios = [
        *dict.fromkeys(checks.positive(v, "`time_ratio`") for v in checks.several(time_ratio))
    ]
    producer_risk = checks.probability(producer_risk, "`producer_risk`")
    c = np.arange(checks.whole(max_c, "`max_c`", 0, limits.AVERAGED_ACCEPTANCE_NUMBER) + 1.0)
    families = families_for(checks.instance(test, LifeTest, "`test`"))
    most = limits.TABLE_ROWS // (1 if families.treatment in (None, "ignore") else _COST_OF_DOUBT)
    columns = len(confidences) * len(ratios)
    if not 0 < columns * len(c) <= most or columns > limits.TABLE_COLUMNS:
        raise InputError(
            f"A table has from 1 to {most:,} rows, and {limits.TABLE_COLUMNS} pairs of confidence "
            "and time ratio at most. Ask for fewer, or a smaller `max_c`."
        )
    rows, outcomes = [], []
    for level in confidences:
        goal = LifeGoal(test, families.lots, Binomial(), complement(level), producer_risk)
        for ratio in ratios:
            time = ratio * test.life.value
            sizes = SingleSearch(goal.at(time)).fewest_testers(c)
            sizes = np.where(sizes > limits.SAMPLE_SIZE, np.nan, sizes)
            good = _good_ratios(families.lots, time, sizes, c, producer_risk)
            rows += [
                TableRow(level, int(k), ratio, None if np.isnan(n) else int(n), finite(g))
                for k, n, g in zip(c, sizes, good, strict=True)
            ]
            if not np.isnan(sizes[0]):
                last = np.flatnonzero(~np.isnan(sizes))[-1]
                procedure = single(int(sizes[last]), int(c[last]), goal.model)
                outcomes.append(Outcome(families, goal, procedure, time))
    rows.sort(key=lambda row: (confidences.index(row.confidence), row.c))
    warnings = _cautions(outcomes) if outcomes else []
    if any(row.n is None for row in rows):
        warnings.append(f"Some tests are too short: they need over {limits.SAMPLE_SIZE:,} units.")
    if not families.is_scale_free:
        warnings.append(
            f"For this distribution, the table holds only for a life of {test.life.value:g}."
        )
    nominal = families.best.nominal.shapes
    names = tuple(family.name for family in families.designed)
    return PlanTable(
        nominal, test.life, producer_risk, families.treatment, tuple(rows), tuple(warnings), names
    )


def _cautions(outcomes: list[Outcome]) -> list[str]:
    """Return the warnings of the one plan whose risk is most in doubt."""
    if outcomes[0].families.best.fit is None:
        return list(outcomes[0].cautions())

    def danger(each: Outcome) -> tuple[float, float]:
        rival = max((family.consumer_risk for family in each.by_family), default=0.0)
        excess = max(rival - each.goal.consumer_limit, 0.0)
        return excess, abs(np.log(each.time / each.goal.life_on_test))

    worst = max(outcomes, key=danger)
    (n, c, _), ratio = worst.procedure.stages[0], worst.time / worst.goal.test.life.value
    own = set(worst.about_risks())
    plan = f"For the plan of {n:,} units, with c = {c} and a time ratio of {ratio:g}: "
    return [plan + text if text in own else text for text in worst.cautions()]


def _good_ratios(
    scenarios: tuple[PossibleLots, ...], time: float, sizes: Array, c: Array, limit: float
) -> Array:
    def rejection(lots: PossibleLots, log_ratios: Array) -> Array:
        hazards = lots.hazards(time, np.exp(log_ratios))
        hazards = np.where(np.isnan(hazards), np.where(log_ratios < 0, np.inf, 0.0), hazards)
        fractions, weights = lots.fractions(hazards, bad=False)
        return floats(weights @ Binomial().more_than(c, sizes, fractions))

    def margin(log_ratios: Array) -> Array:
        greatest = np.max([rejection(lots, log_ratios) for lots in scenarios], axis=0)
        return floats(np.where(np.isnan(sizes), np.nan, limit - greatest))

    return floats(np.exp(find_root(margin, np.zeros(len(c)), reach=200, tolerance=1e-12)))
