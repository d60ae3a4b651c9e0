"""What is asked of the first release, and of every later one, through public names alone.

`record.py` keeps the release's answers in `answers.json`. The tests ask again, and compare.
"""

import inspect
import json
import os
import re
import shlex
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import qcplan as api
from harness import BEARINGS, DATA, qcplan

HERE = Path(__file__).parent
ANSWERS = HERE / "answers.json"
PLANS = DATA / "plans" / "format-1"
MODULES = ("qcplan", "qcplan.plugin", "qcplan_distributions")
METHODS = (
    "qcplan:Plan.oc",
    "qcplan:Plan.labelled",
    "qcplan:Sample.of",
    "qcplan:Fit.reliability",
    "qcplan:Fit.b_life",
    "qcplan:Fit.goodness",
)
# The manual has users receive these, and never make them.
RECEIVED = {"Array", "Batch", "Fit", "Plan", "Problem", "hookimpl"}
COMMANDS = (
    *("design", "judge", "report", "oc", "table", "fit", "describe", "system", "simulate"),
    *("plugins list", "plugins new", "plugins check"),
)

LIFE = "--dist weibull --shape 2 --life 1000"
FITTED = "--data bearings.csv --life 50 --test-time 40"
KNOWN = "--dist weibull --shape 2 --param scale=1000"
SAVED = {
    "pass-single": "--rql 10% --aql 1% --product 'Мост 6204' --lot 4711 --supplier 'A & B'",
    "pass-double": "--rql 20% --aql 4% --kind double --second-ratio 2 --lot-size 500",
    "pass-group": "--rql 20% -c 1 --kind group --group-size 4",
    "pass-group-each": "--rql 40% -c 1 --kind group --group-size 4 --group-rule each",
    "pass-sequential": "--rql 40% --aql 5% --kind sequential",
    "pass-poisson": "--rql 10% -c 1 --model poisson",
    "pass-hypergeometric": "--rql 10% --aql 2% --lot-size 100 --model hypergeometric",
    "life-single": f"{LIFE} --test-time 500 -c 2 --unit cycles",
    "life-double": f"{LIFE} --test-time 800 --good-life 2500 --kind double",
    "life-group": f"{LIFE} --test-time 800 -c 2 --kind group --group-size 5 --model poisson",
    "life-group-each": f"{LIFE} --test-time 800 -c 1 --kind group --group-size 4 --group-rule each",
    "life-sequential": f"{LIFE} --test-time 1000 --good-life 3000 --kind sequential",
    "life-hypergeometric": f"{LIFE} --test-time 700 --lot-size 60 --model hypergeometric",
    "life-solved-time": f"{LIFE} -n 12 -c 1 --basis mean",
    "life-accelerated": f"{LIFE} --reliability 90% --test-time 300 --acceleration 4",
    "life-shape-range": "--dist weibull --shape-range 1.5 2.5 --life 1000 --test-time 700",
    "fitted-average": f"--dist weibull --shape-risk average {FITTED}",
    "fitted-worst": f"--dist lognormal --shape-risk worst {FITTED} --good-life 150",
    "fitted-ignore": f"--dist gamma --shape-risk ignore {FITTED} --method moments",
    "fitted-auto": f"--dist auto --shape-risk worst {FITTED}",
    "plugin": "--dist acme --shape 3 --life 1000 --basis B10 --test-time 1500",
}
# Every option that may be repeated is repeated here.
LINES = (
    f"design {LIFE} --test-time 500 --lot-size 900",
    f"design {LIFE} --test-time 500 --good-life 2500 --confidence 95% --producer-risk 10%",
    f"design {LIFE} -n 12 -c 1 --consumer-risk 0.05",
    f"design --dist weibull --shape-risk worst {FITTED}",
    "design --aql 1% --rql 5% --kind double --c2 4",
    "design --aql 4% --rql 25% --kind sequential",
    "design --rql 20% -c 1 --kind group --group-size 4 --group-rule total",
    "design --rql 5",
    "judge life-single.json --failures 2",
    "judge life-single.json --failures 3",
    "judge life-single.json --failures 0 --elapsed 100",
    "judge pass-double.json --failures 1 --failures 0",
    "judge pass-sequential.json --failures 0 --tested 2",
    "judge missing.json --failures 0",
    "report pass-single.json --html sheet.html --lot 4712 --paper letter",
    "report pass-single.json --html /dev/full",
    "oc life-single.json --ratio 1 --ratio 2",
    "oc -n 52 -c 2 --lot-size 5000 --p 1% --p 5% --csv oc.csv",
    "oc --stage 50,1,4 --stage 100,3,4 --p 5%",
    "table --dist ge --shape 2.7 --confidence 90% --confidence 95% --time-ratio 1 --time-ratio 2",
    "fit bearings.csv --dist weibull --at 50 --at 80 --confidence 90%",
    "fit bearings.csv --dist auto",
    "fit bearings.csv --dist rayleigh --method all",
    "fit bearings.csv --dist weibull --shape 2 --method bayes --prior power:2 --loss quadratic",
    "describe --dist weibull --param shape=2 --param scale=1000 --at 500 --at 900",
    f"system {KNOWN} --at 500 --at 900 --components 3 --spares 1 --redundancy system",
    "system --dist weibull --shape 2 --data bearings.csv --at 40 --spares 1",
    f"simulate {KNOWN} --known shape -n 5 -n 9 --method mle --method bayes --prior jeffreys "
    "--prior power:2 --at 500 --at 900 --reps 50 --seed 1",
    "plugins list",
    "plugins new frechet",
    "plugins check exponential",
)
HEADLINES = ("kind", "n", "c", "groups", "test_time", "verdict", "failures", "tested", "passed")
# The manual says that these exist, but not what is in them.
OPAQUE = {"plot", "ends", "rivals", "study", "refused_methods", "data"}


def named(name):
    module, _, path = name.partition(":")
    return reduce(getattr, path.split("."), import_module(module))


def parameters(name):
    """`name` or `name=default` for each, with `*` before those that are keywords only."""
    thing, found = named(name), []
    if name.partition(":")[2] in RECEIVED or "Error" in name or not callable(thing):
        return found
    for each in inspect.signature(thing).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in found:
            found.append("*")
        if each.kind is not each.VAR_KEYWORD:
            found.append(each.name + ("" if each.default is each.empty else f"={each.default!r}"))
    return found


def options(command):
    return re.findall(r"^ +(--?[a-z][a-z0-9-]*)(?=[ ,\n])", qcplan(f"{command} --help").out, re.M)


def fields(value, path=""):
    """The dotted path of every field in a JSON value."""
    if isinstance(value, list):
        return set().union(*(fields(item, path) for item in value))
    if not isinstance(value, dict):
        return set()
    inner = (fields(item, f"{path}{key}.") for key, item in value.items() if key not in OPAQUE)
    return {path + key for key in value}.union(*inner)


def outcome(line):
    """Run in an empty folder, since some of the lines write files."""
    files = {path.name: path for path in (BEARINGS, *PLANS.iterdir())}
    ran = qcplan("", *(files.get(word, word) for word in shlex.split(line)), "--json")
    document = json.loads(ran.out) if ran.code in (0, 3, 4) else {}
    return {
        "code": ran.code,
        "fields": " ".join(sorted(fields(document))),
        "values": {name: document[name] for name in HEADLINES if name in document},
    }


def with_plugin(*arguments, **keywords):
    """Python, in a process of its own where the plugin is installed."""
    path = os.pathsep.join(filter(None, [str(HERE / "site"), os.environ.get("PYTHONPATH")]))
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        env={**os.environ, "PYTHONPATH": path},
        capture_output=True,
        text=True,
        **keywords,
    )


def _verdict(plan, counts, **keywords):
    try:
        return api.judge(plan, counts, **keywords).verdict
    except api.InputError:
        return "refused"


def _verdicts(plan):
    if plan.kind == "sequential":
        units = range(1, len(plan.stages) + 1)
        return [_verdict(plan, [failed], tested=n) for n in units for failed in (0, 1, 2)]
    if plan.requirement.group_rule == "each":
        return [_verdict(plan, [failed] + [1] * (plan.groups - 1)) for failed in range(4)]
    counts = range(plan.stages[-1].reject + 1)
    seconds = [[plan.c + 1, more] for more in counts if plan.kind == "double"]
    return [_verdict(plan, each) for each in [*([failed] for failed in counts), *seconds]]


def behaviour(plan):
    """The rule, the risks, points of the OC curve and verdicts of a plan that was opened."""
    oc = plan.oc(ratio=[0.8, 1, 2, 4]) if plan.life else plan.oc(p=[0.01, 0.05, 0.1, 0.3])
    risks = [risk for risk in (plan.consumer, plan.producer) if risk]
    return {
        "id": plan.id,
        "rule": [plan.kind, plan.n, plan.c, plan.groups, plan.test_time],
        "stages": [x for stage in plan.stages for x in (stage.n, stage.accept, stage.reject)],
        "risks": [x for risk in risks for x in (risk.p, risk.risk, risk.limit, risk.asn)],
        "oc": [x for at in oc.points for x in (at.p, at.pa, at.asn, at.pa_low, at.pa_high)],
        "labels": [plan.labels.product, plan.labels.lot, plan.labels.supplier],
        "verdicts": " ".join(_verdicts(plan)),
    }


def one_row_a_line(answers):
    """Write the answers as JSON in which a change shows as one line."""
    sections = (
        f'"{title}": {{\n'
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in rows.items())
        + "\n}"
        for title, rows in answers.items()
    )
    return "{" + ",\n".join(sections) + "}\n"
