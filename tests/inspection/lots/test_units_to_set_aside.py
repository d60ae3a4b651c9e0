"""The report of an inspection names each unit that its file shows to be defective."""

import re
from pathlib import Path

from harness import qcplan
from inspection.lots.lot_tools import record


def test_a_unit_with_a_defect_of_some_class_is_named_even_beyond_that_sample(store):
    store("Cap")
    # For a lot of 150, MIL-STD-105E takes 13 units for major defects and 20 for minor ones.
    qcplan("inspect start --product Cap --supplier Acme --lot 1 --lot-size 150")
    found = {3: "minor", 17: "major"}
    rows = [f"S{unit},{found.get(unit, 'OK')}" for unit in range(1, 21)]
    Path("bench.csv").write_text("\n".join(["Serial,Look", *rows]), "utf-8")
    assert record(1, "--data bench.csv")["verdict"] == "accept"
    qcplan("inspect show 1 --html report.html")
    table = Path("report.html").read_text("utf-8").partition("Set these units aside")[2]
    table = table.partition("</table>")[0]
    assert re.findall(r"\bS\d+|Not named", table) == ["S3", "S17"]
