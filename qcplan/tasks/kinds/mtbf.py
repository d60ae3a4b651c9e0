"""The inputs of an MTBF plan."""

from dataclasses import dataclass
from typing import ClassVar

from qcplan.guards.errors import InputError
from qcplan.planning.requirements.specification import Specification
from qcplan.tasks.kinds.specification import RISKS, Given, SpecificationInputs, kind_of, picked
from qcplan.tasks.life import StressInputs
from qcplan.tasks.reader_fields import READER_FIELDS
from qcplan.tasks.request import input_
from qcplan.tasks.sources import LAW_FIELDS, SourceInputs
from qcplan.tasks.values import FAILURE_RATE, NUMBER

_STRESS = (*StressInputs.inputs(), *LAW_FIELDS)


@dataclass(frozen=True, kw_only=True)
class MTBFInputs(SpecificationInputs):
    title = "In place of a life: an MTBF, for units that are repaired or replaced"
    plan_name = "an MTBF plan"
    shares: ClassVar[tuple[str, ...]] = (
        *(*RISKS, "c", "n", "test_time", "kind", "unit"),
        *(*_STRESS, "data", *READER_FIELDS),
    )
    kinds: ClassVar[tuple[str, ...]] = ("single", "sequential")

    mtbf: float | None = input_(NUMBER, "The mean time between failures to reject.")
    failure_rate: str | None = input_(
        FAILURE_RATE, "In place of `mtbf`: the rate to reject, as 25FIT or 0.1%/1000h."
    )
    good_mtbf: float | None = input_(NUMBER, "An MTBF this good must pass.")
    total_time: float | None = input_(
        NUMBER, "For a plan that is given: its time over all units. Give `c` too.", "T"
    )

    @classmethod
    def lacking(cls, given: Given) -> list[str]:
        needed = ["n"] if "test_time" in given else []
        if kind_of(given) == "sequential":
            needed.append("good_mtbf")
        elif picked(given, "total_time", "test_time"):
            needed.append("c")
        lacking = [f"`{name}`" for name in needed if name not in given]
        if picked(given, "mtbf", "failure_rate", "total_time"):
            return lacking
        return ["`mtbf` (or `failure_rate`)", *lacking]

    @classmethod
    def specification(cls, given: Given) -> Specification:
        from qcplan.planning.requirements.mtbf import MTBFTest

        source = SourceInputs.of(given)
        if source.data is None:
            source.refuse_idle("`data`", *source.reading)
        history = None if source.data is None else source.sample()
        keywords = picked(given, *cls.inputs(), *_STRESS, "unit")
        if "test_time" in given:
            if "total_time" in given or "n" not in given or kind_of(given) == "sequential":
                raise InputError(
                    "In an MTBF plan, `test_time` is each unit's time in a fixed plan that is "
                    "given. Give it with `n` and `c`, or give `total_time` in its place."
                )
            keywords["total_time"] = given["n"] * given["test_time"]
        return MTBFTest(**keywords, history=history)
