"""Requests work without the command line, and errors say which input they are about."""

import math
import subprocess
import sys

import pytest

import qcplan as api
from harness import BEARINGS, ROOT, as_json, refusal
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.judge import JudgeRequest
from qcplan.tasks.oc import OCRequest
from qcplan.tasks.table import TableRequest
from qcplan.wording.fields import is_input, with_options, with_words, without_options
from qcplan_distributions import Weibull


def test_a_request_gives_the_plan_and_the_command_that_repeats_it():
    request = DesignRequest(distribution="weibull", shape=2.0, life=1000.0, test_time=500.0)
    plan = request.plan()
    assert plan.n == math.ceil(4 * math.log(0.1) / math.log(0.5))
    assert as_json(plan.command.removeprefix("qcplan"))["id"] == plan.id
    assert JudgeRequest(failures=(1,)).judgement(plan).verdict == "reject"


def test_python_and_the_command_line_give_one_id():
    fit = api.fit(api.read_lifetimes(BEARINGS), Weibull)
    plan = api.design(api.LifeTest(fit, api.Life(50), 25), c=2)
    typed = as_json("design --dist weibull --life 50 --test-time 25 -c 2 --data", BEARINGS)
    assert typed["id"] == plan.id


def test_the_id_does_not_hang_on_last_digits(monkeypatch):
    def plan(shape=2):
        return api.design(api.LifeTest(Weibull(shape=shape), api.Life(1000)), n=12, c=1)

    here, exact = plan(), Weibull.log_reliability
    assert plan(2.0000001).id != here.id
    monkeypatch.setattr(Weibull, "log_reliability", lambda self, t: exact(self, t) * (1 + 1e-11))
    elsewhere = plan()
    assert elsewhere.test_time != here.test_time
    assert elsewhere.id == here.id


def test_each_front_end_names_the_field_in_its_own_way():
    with pytest.raises(api.InputError, match=r"^`consumer_risk` is 200%") as caught:
        api.design(api.AttributeTest(0.05), consumer_risk=2)
    assert caught.value.field == "consumer_risk"
    assert "Give --lot-size." in refusal("design --rql 5% --model hypergeometric")
    text = "Use `model='binomial'`, `c=3` or `scale=X`; see `qcplan oc` and `each`."
    assert (
        with_options(text)
        == "Use --model binomial, -c 3 or --param scale=X; see `qcplan oc` and `each`."
    )
    old = "--shape-risk average allows for that, with a larger -n, --dist ge or --no-such."
    assert with_options(without_options(old)) == old
    assert with_words(without_options(old)) == (
        "“shape risk” average allows for that, with a larger “sample size”, “distribution” ge or "
        "--no-such."
    )


def test_an_error_knows_its_input_before_any_command_is_imported():
    code = "import qcplan; print(qcplan.InputError('`my_own` needs more `replicates`.').field)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "replicates"


@pytest.mark.parametrize("request_type", [DesignRequest, JudgeRequest, OCRequest, TableRequest])
def test_every_input_can_be_named_in_a_message(request_type):
    assert all(map(is_input, request_type.inputs()))


def test_a_saved_warning_names_inputs_as_python_does():
    assert "`model='binomial'`" in as_json("design --rql 5% --model poisson")["warnings"][0]
    first_release = ROOT / "tests/data/plans/format-1/pass-poisson.json"
    plan = api.load_plan(first_release)
    assert plan.warnings[0].endswith("Prefer `model` binomial.")
    assert f'"id": "{plan.id}"' in first_release.read_text(encoding="utf-8")
