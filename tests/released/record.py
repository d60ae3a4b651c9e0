"""Write `answers.json`, and any saved plan that is missing. Only the release may answer.

With commit 4fa3eba checked out in OLD, run from this repository's `tests` folder:

    PYTHONPATH=OLD:OLD/plugins:OLD/templates python -m released.record
"""

import contextlib
import json
import shlex
import tempfile
from importlib import import_module

import qcplan
from harness import DATA
from released import probes


def record():
    for name, line in probes.SAVED.items():
        if not (path := probes.PLANS / f"{name}.json").exists():
            design = ("-m", "qcplan", "design", *shlex.split(line), "--save", path)
            probes.with_plugin(*design, cwd=DATA, check=True)
    plans = sorted((DATA / "plans").glob("format-1-*.json")) + sorted(probes.PLANS.iterdir())
    assert all(json.loads(path.read_bytes())["format"] == 1 for path in plans)
    names = [f"{home}:{name}" for home in probes.MODULES for name in import_module(home).__all__]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        lines = {line: probes.outcome(line) for line in probes.LINES}
    answers = {
        "signatures": {name: probes.parameters(name) for name in (*names, *probes.METHODS)},
        "options": {command: " ".join(probes.options(command)) for command in probes.COMMANDS},
        "lines": lines,
        "plans": {
            path.relative_to(DATA / "plans").as_posix(): probes.behaviour(qcplan.load_plan(path))
            for path in plans
        },
    }
    probes.ANSWERS.write_text(probes.one_row_a_line(answers))


if __name__ == "__main__":
    record()
