"""Write `answers.json`, and any sample file that is missing. Only the release may answer.

With commit d4e765e checked out in OLD, run from this repository's `tests` folder:

    PYTHONPATH=OLD:OLD/plugins:OLD/templates python -m released.second.record
"""

import contextlib
import json
import re
import shutil
import tempfile
from importlib import import_module
from pathlib import Path

import qcplan as api
from harness import DATA, qcplan
from released import probes as first
from released.second import probes

GOOD, BAD = "--failures 0", "--failures 9"
SERIES = {
    "Watched": [GOOD, BAD, GOOD],
    "Tightened": [BAD, GOOD, BAD, GOOD, GOOD],
    "Relaxed": [BAD] * 2 + [GOOD] * 5,
    "Reduced": [GOOD] * 11,
    "Reduced and ended": [GOOD] * 10 + ["--failures 2"],
    "Discontinued": [BAD] * 7,
    "Resumed": [BAD] * 7,
}


def _run(line):
    ran = qcplan(line)
    assert ran.code in (0, 3, 4), ran.text


def _judge(product, lot, results, design=f"{probes.TABLE} --allow-reduced --log lots.db"):
    names = f"--product '{product}' --supplier Acme"
    _run(f"design {design} {names} --save plan.json")
    _run(f"judge plan.json {results} {names} --lot {lot} --log lots.db")


def _write_log():
    for product, lots in SERIES.items():
        for lot, results in enumerate(lots, 1):
            _judge(product, lot, results)
    _run("lots lots.db --product Resumed --supplier Acme --resume")
    _judge("Resumed", 8, GOOD)
    for lot, major in enumerate((6, 0, 7), 1):
        counts = f"--defects critical=0 --defects major={major}"
        _judge("Classes", lot, counts, f"{probes.CLASSES} --log lots.db")
    for results in ("--failures 1", "--failures 1 --failures 1"):
        _judge("Continued", 1, results, probes.SAVED["aql-double"])
    for results in ("--failures 0 --elapsed 100", "--failures 1"):
        _judge("Continued life", 1, results, probes.SAVED["single-life"])
    for lot, results in ((1, BAD), (1, BAD), (1, GOOD), (2, GOOD)):
        _judge("Resubmitted", lot, results)
    for lot, results in enumerate((BAD, BAD, *["--failures 2"] * 5), 1):
        _judge("Too lax", lot, results, probes.TABLE)
    for lot in (1, 2):
        _judge(probes.MISCOUNTED, lot, "--mean 11 --sd 0.1", probes.SAVED["variables"])
        _judge(probes.MISCOUNTED, lot, BAD, probes.TABLE)
    _judge("Repaired", 1, "--failures 1 --total-time 11000", probes.SAVED["mtbf"])
    Path("units.csv").write_text(probes.FILES["units.csv"])
    _judge("Мост 6204", "0041", "--data units.csv")
    _run(f"design {probes.TABLE} --save plan.json")
    _run(f"judge plan.json {GOOD} --log lots.db")
    shutil.copy("lots.db", probes.LOG)


@contextlib.contextmanager
def _empty_folder():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        yield folder


def _outcome(line):
    with _empty_folder():
        return probes.outcome(line)


def record():
    assert api.__version__ == "0.1.0" and hasattr(api, "read_log"), "this is not the release"
    for name, line in probes.SAVED.items():
        if not (path := probes.PLANS / f"{name}.json").exists():
            with contextlib.chdir(DATA):
                _run(f"design {line} --save '{path}'")
    if not probes.LOG.exists():
        with _empty_folder():
            _write_log()
    paths = {name: probes.PLANS / f"{name}.json" for name in probes.SAVED}
    plans = {name: api.load_plan(path) for name, path in paths.items()}
    names = [f"{home}:{name}" for home in first.MODULES for name in import_module(home).__all__]
    with _empty_folder() as folder, probes.served(folder) as browser:
        used = re.findall(r'href="(/judge/\w+)', browser.open("/judge")[3].decode())
        bookmarks = {
            f"/design?{each}": browser.plan_id(f"/design?{each}") for each in probes.DESIGNS
        }
        pages = probes.pages(browser) | {used[0]: "{} {}".format(*browser.open(used[0])[:2])}
    answers = {
        "signatures": {name: first.parameters(name) for name in (*names, *probes.METHODS)},
        "options": {command: " ".join(first.options(command)) for command in probes.COMMANDS},
        "lines": {line: _outcome(line) for line in probes.LINES},
        "plans": {name: probes.behaviour(name, plan) for name, plan in plans.items()},
        "attributes": {
            name: probes.attributes(plan, json.loads(paths[name].read_bytes()))
            for name, plan in plans.items()
        },
        "log": probes.log_contents(probes.LOG),
        "bookmarks": bookmarks,
        "pages": pages,
    }
    probes.ANSWERS.write_text(first.one_row_a_line(answers))


if __name__ == "__main__":
    record()
