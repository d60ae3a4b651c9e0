"""The questions for tables, given variables plans and failure rates give the options' plans."""

import pytest

from harness import DATA, as_json
from tasks.test_interview import talked

GRID, LIST = (DATA / "tables" / name for name in ("own_grid.csv", "own_table.csv"))
LIMITS = {"lower_limit": "10", "upper_limit": "none", "unit": "mm"}
HOT = {"stress": "hotter", "use_stress": "25", "test_stress": "125", "activation_energy": "0.4"}


@pytest.mark.parametrize(
    ("script", "options"),
    [
        (
            {"start": "table", "data": str(GRID), "aql": "2,5", "lot_size": "400"},
            f"--table '{GRID}' --aql 2.5% --lot-size 400",
        ),
        (
            {"start": "table", "data": str(LIST), "checking": "measured", **LIMITS},
            f"--table '{LIST}' --lot-size 1200 --lower-limit 10 --unit mm",
        ),
        (
            {"start": "table", "which": "mil-std-414", "aql": "15", "level": "5", **LIMITS},
            "--standard mil-std-414 --aql 15% --lot-size 1200 --level V --lower-limit 10 --unit mm",
        ),
        (
            {"start": "sample", "reliability": "99", "confidence": "95", "n": "20", **LIMITS},
            "--reliability 99% --confidence 95% -n 20 --lower-limit 10 --unit mm",
        ),
        (
            {"start": "sample", "stated": "k", "n": "10", "k": "1,72", **LIMITS},
            "-n 10 -k 1.72 --lower-limit 10 --unit mm",
        ),
        (
            {"start": "rate", "failure_rate": "25 FIT", "positions": "360", "test_time": "2100"}
            | {"confidence": "60", **HOT},
            "--failure-rate 25FIT --confidence 60% -n 360 --activation-energy 0.4 "
            "--use-stress 25 --test-stress 125",
        ),
        (
            {"start": "rate", "total_time": "720k h", "stress": "factor", "acceleration": "5 to 9"},
            "--total-time 720000 -c 0 --acceleration-range 5 9",
        ),
    ],
    ids=range(7),
)
def test_the_answers_give_the_plan_that_the_options_give(script, options):
    assert talked(**script).request.plan().id == as_json(f"design {options}")["id"]
