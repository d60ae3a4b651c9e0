import gc
import os
from functools import wraps

import pexpect
import pytest
from hypothesis import HealthCheck, settings

from harness import has_pango

# An unexpected exception must fail its test, not become a polite message.
os.environ["QCPLAN_TRACEBACK"] = "1"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

if os.name == "nt":
    from qcplan.reporting import pdf

    pexpect.spawn = lambda *command, **options: pytest.skip("pexpect needs a POSIX terminal")
    if not has_pango():
        pdf._weasyprint = wraps(pdf._weasyprint)(lambda: pytest.skip("needs Pango"))


def pytest_collection_finish():
    # Otherwise the garbage collector scans every module and every test again and again.
    gc.freeze()
    gc.set_threshold(50_000)
