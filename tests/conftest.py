import os

import pexpect
import pytest
from hypothesis import HealthCheck, settings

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
    pexpect.spawn = lambda *command, **options: pytest.skip("pexpect needs a POSIX terminal")
