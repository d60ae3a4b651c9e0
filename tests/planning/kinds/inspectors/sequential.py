import re

from planning.kinds.inspectors.counted import LIFE, SHARE, inspect  # noqa: F401

DESIGNS = [f"{LIFE} --kind sequential", f"{SHARE} --kind sequential"]


def promises(text):
    table = text.partition("Unit that failed")[2].partition("Units tested")[0]
    rows = re.findall(r"(\d+) (\d+|-) (\d+|-)", table)
    assert [int(row[0]) for row in rows] == list(range(len(rows))) and rows
    for failures, last, first in rows:
        if last != "-":
            yield f"--failures {failures} --tested {last}", "reject"
        if first != "-":
            yield f"--failures {failures} --tested {first}", "accept"
            if last == "-" or int(last) + 1 < int(first):
                yield f"--failures {failures} --tested {int(first) - 1}", "continue"
            if last != "-" and int(last) + 1 < int(first):
                yield f"--failures {failures} --tested {int(last) + 1}", "continue"
