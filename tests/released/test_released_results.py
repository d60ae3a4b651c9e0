"""The attributes and keywords that the first release's manual names."""

from operator import attrgetter

import pytest

import qcplan
from harness import BEARINGS, DATA
from qcplan.plugin import check_family
from qcplan_distributions import Exponential, Weibull
from released.probes import PLANS

PART = Weibull(shape=2, scale=1000)
RISK = "p risk limit asn"


def has(result, names):
    """The result, once it is known to have these attributes."""
    attrgetter(*names.split())(result)
    return result


@pytest.fixture(scope="module")
def fit():
    return qcplan.fit(qcplan.read_lifetimes(BEARINGS), Weibull)


def test_a_plan(fit):
    test = qcplan.LifeTest(fit, qcplan.Life(30, "B10"), test_time=60, shape_risk="worst")
    for plan in (qcplan.design(test), qcplan.load_plan(DATA / "plans" / "format-1-fitted.json")):
        has(plan, "id kind n c groups test_time producer warnings version command life savings")
        has(plan, "good_life_ratio good_p distribution.name distribution.params")
        has(plan.stages[0], "n accept reject")
        has(plan.consumer, RISK)
        has(plan.alternatives[0], "n c consumer_risk good_life_ratio good_p")
        has(plan.requirement, "consumer_risk producer_risk model lot_size rql aql life basis")
        has(plan.requirement, "reliability good_life test_time unit acceleration shape_risk")
        has(plan.requirement, "shape_range n c c2 second_ratio group_size group_rule")
        has(plan.doubt, "shape_risk parameters estimate ends units units_if_known")
        has(plan.evidence, "data failures censored method params confidence interval_kind")
        has(plan, "doubt.test_time_if_known evidence.intervals evidence.rivals evidence.plot")
        assert plan.labelled(product="P", lot="L", supplier="S").id == plan.id
    plan = qcplan.design(qcplan.AttributeTest(0.05, 0.01))
    has(plan.producer, RISK)
    assert has(plan.savings[0], "kind asn most_units").asn < plan.n


def test_curves_tables_and_verdicts(tmp_path):
    curve = has(qcplan.oc([(2, 0, 1)], p=[0.5], lot_size=100), "aoql warnings")
    assert has(curve.points[0], "p ratio asn aoq ati pa_low pa_high").pa == pytest.approx(0.5**2)
    table = qcplan.plan_table(qcplan.LifeTest(Weibull(shape=2), qcplan.Life(1)), max_c=0)
    has(has(table, "warnings").rows[0], "confidence c time_ratio n good_life_ratio")
    plan = qcplan.load_plan(PLANS / "life-single.json")
    rows = f"t,code,k\n300,x,1\n500,ok,{plan.n - 1}\n".encode()
    columns = {"time_column": "t", "status_column": "code", "count_column": "k"}
    results = qcplan.read_results(rows, plan, failed_value="x", encoding="utf-8", **columns)
    verdict = qcplan.judge(plan, results)
    has(verdict, "reason confidence life_lower_bound p_upper_bound data warnings")
    assert (verdict.verdict, verdict.failures, verdict.tested) == ("accept", 1, plan.n)
    for result, heading in ((curve, "pa"), (table, "time_ratio")):
        qcplan.write_csv(result, tmp_path / "rows.csv")
        assert heading in (tmp_path / "rows.csv").read_text().splitlines()[0].split(",")


def test_fits(fit):
    has(fit, "distribution.params distribution.derived_params known method sample loglik aicc")
    has(fit, "confidence interval_kind standard_errors posterior warnings")
    low, high = fit.intervals["shape"]
    assert low < fit.distribution.params["shape"] < high
    for estimate in (fit.reliability(50), fit.b_life(10)):
        assert estimate.low < estimate.value < estimate.high
    has(fit.goodness(0), "ks.statistic ad.statistic ks.p_value chi2")
    has(qcplan.rank_families(fit.sample), "fits best rivals refused")
    has(qcplan.compare_methods(qcplan.Sample.of([1, 2, 4]), Exponential), "fits refused")
    has(qcplan.describe(PART, [500]), "mean median mode variance skewness excess_kurtosis b_lives")
    assert qcplan.family("weibull") is Weibull


def test_studies(fit):
    study = qcplan.Study(PART, sizes=[10], methods=["mle", "rank"], replicates=40)
    result = has(qcplan.simulate(study), "warnings")
    has(result.rows[0], "n method prior quantity time truth mean bias mse mse_se failed")
    has(result.winners[0], "n quantity time method prior tied")
    rating = has(qcplan.rate_system(qcplan.System(3, 1), fit, at=[40]), "mean_life warnings")
    assert has(rating.reliability[0], "value low high").time == 40


def test_plugin_tools(tmp_path):
    listed = {plugin.name: plugin for plugin in qcplan.list_plugins()}
    has(listed["weibull"], "package parameters quality derived methods error")
    has(qcplan.new_plugin("frechet", tmp_path), "name folder module files")
    report = has(check_family("exponential"), "failures warnings")
    assert report.passed
    assert "monotone" in [has(check, "passed message").name for check in report.checks]


def test_errors():
    assert issubclass(qcplan.FitError, qcplan.InputError)
    assert issubclass(qcplan.InputError, ValueError)
    with pytest.raises(qcplan.MachineError):
        qcplan.save_plan(qcplan.design(qcplan.AttributeTest(0.1)), "/dev/full")
