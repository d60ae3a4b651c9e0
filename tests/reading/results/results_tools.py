"""Plans, and a short way to write a file of results and to say what came of it."""

import re
from functools import cache
from pathlib import Path

import qcplan

_LINES = Path(__file__).with_name("layouts.txt").read_text("utf-8").splitlines()
CASES = [line.split(" | ", 2) for line in _LINES if line and not line.startswith("#")]
_LIFE = (qcplan.family("weibull")(shape=2), qcplan.Life(1000, "mean"), 1000)
_LIMITS = {"lower_limit": 9.9, "upper_limit": 10.1, "unit": "mm"}
_CLASSES = {"critical": 0.0065, "major": 0.025, "minor": 0.065}
_DESIGNS = {
    "pass": lambda: qcplan.design(qcplan.AttributeTest(0.4), c=0),  # 5 units
    "double": lambda: qcplan.design(qcplan.AQLTest(0.1), lot_size=50, kind=qcplan.Double()),
    "aql": lambda: qcplan.design(qcplan.AQLTest(0.01), lot_size=1200),  # 80 units, accept on 2
    "defects": lambda: qcplan.design(qcplan.AQLTest(0.25, count="defects"), lot_size=25),
    "classes": lambda: qcplan.design(qcplan.AQLTest(classes=_CLASSES), lot_size=150),
    "measure": lambda: qcplan.design(qcplan.VariablesTest(0.5, 0.01, **_LIMITS)),
    "limits": lambda: qcplan.design(qcplan.AQLTest(0.025, **_LIMITS), lot_size=25),
    "life": lambda: qcplan.design(qcplan.LifeTest(*_LIFE, unit="hours"), c=0),  # 3 units
    "mtbf": lambda: qcplan.design(qcplan.MTBFTest(2000, unit="hours"), c=2, n=5),
}


@cache
def plan(name):
    return _DESIGNS[name]()


def file(text):
    """A " / " parts the rows. A row that starts with "3-5:" comes for # = 3, 4 and 5."""
    rows = []
    for row in text.split(" / "):
        match = re.match(r"(\d+)-(\d+):", row)
        numbers = range(int(match[1]), int(match[2]) + 1) if match else ()
        rows += [row[match.end() :].replace("#", str(n)) for n in numbers] or [row]
    return "\n".join(rows).encode()


def outcome(name, source, **options):
    """Return "accept 1/20" for 1 failure in 20 units, or the error."""
    source = file(source) if isinstance(source, str) else source
    try:
        found = qcplan.judge(plan(name), qcplan.read_results(source, plan(name), **options))
    except qcplan.InputError as error:
        return f"stopped: {error}"
    return f"{found.verdict} {found.failures}/{found.tested}"


BUSH = qcplan.Product(
    "Bush 20",
    "A",
    "",
    [
        qcplan.Characteristic("Thread", {"aql": "2.5%"}),
        qcplan.Characteristic("Diameter", {"aql": "2.5%"}, specification="10 ±0.1 mm"),
        qcplan.Characteristic(
            "Pull force",
            {"kind": "variables", "aql": "1%", "rql": "40%"},
            specification="≥ 50 N",
            destructive=True,
        ),
    ],
)


@cache
def bush():
    """Thread and Diameter take the first 5 units, and Pull force the next 4."""
    return qcplan.plan_for_lot(BUSH, 25)


def lot_outcome(source, lot_plan=None, **options):
    """Return the verdict, and the failures and units of each characteristic, or the error."""
    source = file(source) if isinstance(source, str) else source
    try:
        found = qcplan.judge_lot(lot_plan or bush(), source, **options)
    except qcplan.InputError as error:
        return f"stopped: {error}"
    return " ".join([found.verdict, *(f"{c.failures}/{c.tested}" for c in found.characteristics)])
