"""The inputs of an MTBF plan."""

from dataclasses import dataclass
from typing import ClassVar

from qcplan.planning.requirements.specification import Specification
from qcplan.tasks.kinds.specification import RISKS, Given, SpecificationInputs, kind_of, picked
from qcplan.tasks.reader_fields import READER_FIELDS
from qcplan.tasks.request import input_
from qcplan.tasks.sources import SourceInputs
from qcplan.tasks.values import NUMBER


@dataclass(frozen=True, kw_only=True)
class MTBFInputs(SpecificationInputs):
    title = "In place of a life: an MTBF, for units that are repaired or replaced"
    plan_name = "an MTBF plan"
    shares: ClassVar[tuple[str, ...]] = (*RISKS, "c", "n", "kind", "unit", "data", *READER_FIELDS)
    kinds: ClassVar[tuple[str, ...]] = ("single", "sequential")

    mtbf: float | None = input_(NUMBER, "The mean time between failures to reject.")
    good_mtbf: float | None = input_(NUMBER, "An MTBF this good must pass.")
    total_time: float | None = input_(
        NUMBER, "For a plan that is given: its time over all units. Give `c` too.", "T"
    )

    @classmethod
    def lacking(cls, given: Given) -> list[str]:
        needed = ["mtbf"]
        if kind_of(given) == "sequential":
            needed.append("good_mtbf")
        elif "total_time" in given:
            needed.append("c")
        return [f"`{name}`" for name in needed if name not in given]

    @classmethod
    def specification(cls, given: Given) -> Specification:
        from qcplan.planning.requirements.mtbf import MTBFTest

        source = SourceInputs.of(given)
        if source.data is None:
            source.refuse_idle("`data`", *source.reading)
        history = None if source.data is None else source.sample()
        return MTBFTest(**picked(given, *cls.inputs(), "unit"), history=history)
