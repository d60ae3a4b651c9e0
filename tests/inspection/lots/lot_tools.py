"""The steps of an inspection, as a user would type them."""

import json

from harness import as_json, qcplan


def start_line(product, lot="1", more="", supplier="Acme"):
    names = f"--product {product} --supplier {supplier} --lot {lot}"
    return f"inspect start {names} --lot-size 1200 {more}"


def start(*arguments, **keywords):
    return as_json(start_line(*arguments, **keywords))


def record(number, results):
    outcome = qcplan(f"inspect record {number} {results} --json")
    assert outcome.code in (0, 3, 4), outcome.err
    found = json.loads(outcome.out)
    assert outcome.code == {"accept": 0, "reject": 3, "continue": 4}[found["verdict"]]
    return found


def fail_threads(product, *lots):
    for lot in lots:
        number = start(product, lot)["number"]
        record(number, "--characteristic Thread --failures 9 --tested 80")
        as_json(f"inspect close {number} --disposition return")


def levels(started):
    return [each["standard"]["inspection"] for each in started["characteristics"]]
