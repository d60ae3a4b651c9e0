"""Time `design` for a product of 30 characteristics, beside the imports that it cannot avoid.

With --cpu, it counts processor time in place of the clock's, which suits a busy machine.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import agree, heading, race, within

AQLS = ("0.65%", "1%", "1.5%", "2.5%", "4%")
# The single normal plans of MIL-STD-105E for those AQLs and code letter J, a lot of 1,200.
SAMPLE, ACCEPTANCE_NUMBERS = 80, (1, 2, 3, 5, 7)


def product_file():
    """Ten checks pass or fail, ten count the readings outside limits, and ten are by variables."""
    lines = ['product = "Housing 30"', 'revision = "A"']
    for at in range(30):
        lines += ["[[characteristic]]", f'name = "Feature {at + 1}"', f'aql = "{AQLS[at % 5]}"']
        lines.append('method = "Gauge"')
        if at >= 10:
            limits = f"{at} ±0.1 mm" if at < 25 else f"min {at} N"
            lines.append(f'specification = "{limits}"')
        if at >= 20:
            lines.append('kind = "variables"')
    return "\n".join(lines)


def children_time():
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main(folder):
    (folder / "housing.toml").write_text(product_file(), encoding="utf-8")
    design = [str(Path(sys.executable).with_name("qcplan")), "design", "housing.toml"]
    clock = children_time if "--cpu" in sys.argv else time.perf_counter

    def run(*command, **settings):
        environment = os.environ | settings
        return subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)

    def timed(name, options, imports, target, rounds):
        def peer():
            run(sys.executable, "-c", f"import {imports}")

        times = race(lambda: run(*design, *options.split()), peer, rounds, clock=clock)
        within(name, f"`import {imports}`", times, target)

    plans = json.loads(run(*design, "--lot-size", "1200", "--json").stdout)["characteristics"]
    expected = [(SAMPLE, c) for c in ACCEPTANCE_NUMBERS] * 4
    agree("The table's plans", [(each["n"], each["c"]) for each in plans[:20]], expected, 0)
    sheet = "--lot-size 1200 --pdf sheet.pdf"
    if b" matplotlib" in run(*design, *sheet.split(), PYTHONPROFILEIMPORTTIME="1").stderr:
        raise SystemExit("The sheet loads matplotlib, though it has no chart.")
    heading()
    timed("30 characteristics, a lot of 1,200", "--lot-size 1200", "scipy.special", 2, 7)
    timed("The same, for lots of every size", "", "scipy.special", 2, 3)
    timed("The sheet for that lot, as a PDF", sheet, "weasyprint", 3, 5)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
