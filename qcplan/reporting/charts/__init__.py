"""Charts, on matplotlib's Figure API. Import them only when one is to be drawn."""

import os
import sys
from contextlib import suppress

# matplotlib fails to import if MPLBACKEND names a backend that is not installed, as a notebook's
# may not be. These charts need none, but the caller's own may.
if "matplotlib" not in sys.modules and (_backend := os.environ.pop("MPLBACKEND", None)):
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = _backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = _backend
