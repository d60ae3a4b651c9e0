"""The reference cases, which the tests run and docs/validation.md reports."""

import contextlib
import csv
import json

from harness import DATA, TESTS, as_json

CASES = json.loads((DATA / "cases.json").read_text())
GE_TABLE = list(csv.DictReader((DATA / "ge_plan_table.csv").read_text().splitlines()))


def results(case):
    """qcplan's value for each field that the case names, such as `points.0.pa`."""
    with contextlib.chdir(TESTS):
        document = as_json(case["command"])
    found = {}
    for path in case["expect"]:
        value = document
        for key in path.split("."):
            value = value[int(key)] if isinstance(value, list) else value[key]
        found[path] = value
    return found


def ge_table_sizes():
    """qcplan's sample size for each row of GE_TABLE."""
    options = [
        f"--{option} {value}"
        for option, column in (("confidence", "confidence"), ("time-ratio", "time_over_scale"))
        for value in dict.fromkeys(row[column] for row in GE_TABLE)
    ]
    table = as_json(f"table --dist ge --shape 2.7 --basis scale --max-c 10 {' '.join(options)}")
    sizes = {(row["confidence"], row["c"], row["time_ratio"]): row["n"] for row in table["rows"]}
    return [
        sizes[float(row["confidence"]), int(row["c"]), float(row["time_over_scale"])]
        for row in GE_TABLE
    ]
