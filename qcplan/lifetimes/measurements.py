"""One measurement of each unit in a sample, for a variables plan."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import SourceFile, as_column
from qcplan.numerics.arrays import Array
from qcplan.wording.summaries import with_origin
from qcplan.wording.translation import ngettext


@dataclass(frozen=True, eq=False)
class Measurements:
    values: Array
    """One measurement for each unit. Measurements may be negative."""
    _: KW_ONLY
    serials: tuple[str, ...] | None = None
    lot: str | None = None
    unit: str | None = None
    origin: str = ""
    """The name of the column that the measurements came from."""
    file: SourceFile | None = None
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", as_column(self.values, "values"))
        if not self.values.size or not np.isfinite(self.values).all():
            raise InputError("Give one finite measurement for each unit.")
        if self.serials is not None and len(self.serials) != len(self.values):
            raise InputError("The columns differ in length. Give one serial for each measurement.")

    @property
    def summary(self) -> str:
        """What was read, such as "20 measurements, from Diameter"."""
        found = ngettext("{n:,} measurement", "{n:,} measurements", len(self.values))
        return with_origin(found.format(n=len(self.values)), self.origin)
