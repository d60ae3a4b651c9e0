"""What the doubt about the lives cost a plan, in plain words."""

from qcplan.lifetimes.registry import title_of
from qcplan.planning.doubt.evidence import Doubt, Scenario
from qcplan.planning.doubt.shapes import ACCELERATION
from qcplan.planning.plan import Plan
from qcplan.planning.practice import MOST_ON_TEST, WEAK_UNITS
from qcplan.reporting.text.table import Table
from qcplan.wording.words import counted, listed, number, percent, rounded

_TINY = 0.0001


def values_text(scenario: Scenario, names: tuple[str, ...]) -> str:
    return ", ".join(f"{name} {number(scenario.params[name], 3)}" for name in names)


def shapes(plan: Plan) -> list[str]:
    """Say what the doubt about the shape cost, and what the risks are at its two ends."""
    if (found := plan.doubt) is None:
        return []
    names = listed(found.parameters)
    span = "range" if plan.requirement.shape_range else "80% interval"
    how = {
        "average": f"The risks are averaged over the doubt about the {names}.",
        "worst": f"The risks hold for every {names} in its {span}.",
        "ignore": f"The risks take the fitted {names} as exact.",
    }
    ends = listed(
        f"{_risk_pair(end)} at {values_text(end, found.parameters)}" for end in found.ends
    )
    cost = "" if found.shape_risk == "ignore" else _cost(plan, found)
    at_ends = f"At the ends of the {span}, the consumer's risk is {ends}."
    return [" ".join(filter(None, (how[found.shape_risk], cost, at_ends))), _way_out(plan, found)]


def _risk_pair(scenario: Scenario) -> str:
    producer = scenario.producer_risk
    aside = "" if producer is None else f" (producer's {percent(producer, 2)})"
    risk = scenario.consumer_risk
    return f"{percent(risk) if risk >= _TINY else f'below {percent(_TINY)}'}{aside}"


def _is_costly(plan: Plan, found: Doubt) -> bool:
    if found.units_if_known is None or found.test_time_if_known is None:
        return False
    return (
        found.units > found.units_if_known
        or (plan.test_time or 0) > 1.001 * found.test_time_if_known
    )


def _cost(plan: Plan, found: Doubt) -> str:
    known = (
        f"{listed(found.estimate)} were known to be {listed(map(number, found.estimate.values()))}"
    )
    if (
        found.units_if_known is None
        or found.test_time_if_known is None
        or plan.requirement.is_given
    ):
        return ""
    if not _is_costly(plan, found):
        return "That doubt costs no units."
    if plan.requirement.test_time is None:
        time = plan.with_unit(rounded(found.test_time_if_known, 4, up=True))
        return f"That doubt costs test time: {time} would do if the {known}."
    extra = counted(found.units - found.units_if_known, "unit")
    most = "at most " if len(plan.stages) > 1 else ""
    return f"That doubt costs {extra}: {most}{found.units_if_known:,} would do if the {known}."


def _way_out(plan: Plan, found: Doubt) -> str:
    life = plan.life
    is_factor_open = ACCELERATION in found.parameters or plan.requirement.acceleration_range
    if life is None or is_factor_open or not _is_costly(plan, found):
        return ""
    if life.fraction_failed is None:
        return "A test to exactly a median or a B-life would not depend on the shape."
    factor = plan.requirement.acceleration or 1
    time = plan.with_unit(number(life.value / factor, 8)) + ("" if factor == 1 else " on the rig")
    return (
        f"A test of exactly the {life.name}, {time}, has the same consumer's risk for every "
        "shape and family."
    )


def families(plan: Plan) -> str:
    if "," not in (plan.requirement.distribution or ""):
        return ""
    return "The family is not known, so the risks hold in every one that fits the past lifetimes."


def family_table(plan: Plan) -> Table | None:
    if not plan.families:
        return None
    headers = ["Family", "AICc", "Consumer's risk", "Producer's risk"][: 4 if plan.producer else 3]
    rows = [
        [
            title_of(each.name),
            f"{each.aicc or 0:.1f}",
            percent(each.consumer_risk),
            percent(each.producer_risk),
        ][: len(headers)]
        for each in plan.families
    ]
    note = "A lower AICc is a better fit, but these are too close to choose between."
    title = "Risks in each family that fits the data"
    return Table(title, headers, rows, note if len(rows) > 1 else "", labels=1)


def longer_tests(plan: Plan) -> Table | None:
    """Return the table of longer tests, if doubt or a very short test costs many units."""
    units, asked = sum(stage.n for stage in plan.stages), plan.requirement
    matters = plan.doubt or plan.families or asked.acceleration_range or units > MOST_ON_TEST
    if not (matters and plan.longer_tests and 2 * plan.longer_tests[-1].n <= units):
        return None
    return units_against_time(plan)


def units_against_time(plan: Plan) -> Table:
    rows = [
        [plan.with_unit(number(each.test_time, 12)), f"{each.n:,}", f"{each.c:,}"]
        for each in plan.longer_tests
    ]
    note = ("These are single plans. " if len(plan.stages) > 1 else "") + WEAK_UNITS
    headers = ["Test time", "Units", "Failures allowed"]
    return Table("A longer test takes fewer units", headers, rows, note)


def fit_table(plan: Plan) -> Table | None:
    from qcplan.reporting.text.fit import method_text

    if (evidence := plan.evidence) is None:
        return None
    rows = [
        [
            name,
            number(value),
            *(
                map(number, evidence.intervals[name])
                if name in evidence.intervals
                else ("known", "")
            ),
        ]
        for name, value in evidence.params.items()
    ]
    note = f"{evidence.data}. Fitted by {method_text(evidence.method)}."
    if evidence.interval_kind:
        note += f" Intervals: {percent(evidence.confidence)}, {evidence.interval_kind}."
    if evidence.by_lot:
        note += (
            " Each lot has its own scale. The table and the plot show a typical lot, and every "
            "lot's lives are moved to its scale. Lives from small lots then seem to scatter less "
            "than the line."
        )
    return Table("Fit to past lifetimes", ["Parameter", "Estimate", "Low", "High"], rows, note, 1)
