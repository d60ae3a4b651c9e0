"""The inputs of `record_results`, as a front end gives them."""

from dataclasses import dataclass
from typing import Any

from qcplan.storage.log.inspection import Inspection
from qcplan.storage.log.signing import By
from qcplan.storage.output import PathLike
from qcplan.tasks.lots.recording import record_results
from qcplan.tasks.request import input_
from qcplan.tasks.sources import FileInputs
from qcplan.tasks.values import CLASS_COUNT, FILE, NUMBER, TEXT, WHOLE


@dataclass(frozen=True, kw_only=True)
class RecordRequest(FileInputs):
    title = "The results"
    data: Any = input_(FILE, "The filled form, or any file with each unit's result.")
    characteristic: str | None = input_(TEXT, "The check that these results are for.", "NAME")
    failures: tuple[int, ...] = input_(
        WHOLE, "All that have failed in this sample, or on each tester.", repeatable=True
    )
    defects: tuple[tuple[str, int], ...] = input_(
        CLASS_COUNT, "Classes: the count of each in this sample.", repeatable=True
    )
    tested: int | None = input_(WHOLE, "The units tested in this sample. Counts need it.")
    elapsed: float | None = input_(NUMBER, "Life tests: the time run so far. 0 is the start.", "T")
    total_time: float | None = input_(NUMBER, "MTBF: the time run so far, over all units.", "T")
    measurement: tuple[float, ...] = input_(
        NUMBER, "The reading of the next unit.", repeatable=True
    )
    mean: float | None = input_(NUMBER, "Variables: the mean of the measurements.")
    sd: float | None = input_(NUMBER, "Variables: their standard deviation, with n - 1.", "S")
    sample: int | None = input_(WHOLE, "2 for the second sample of a double plan.")
    defect: str | None = input_(TEXT, "What was wrong with the units that failed.")
    gauge: str | None = input_(TEXT, "The gauge or the rig that was used.")
    group_column: str | None = input_(TEXT, "The column of samples, or of testers.", "NAME")
    value_column: str | None = input_(TEXT, "The column of measurements.", "NAME")
    passed_value: str | None = input_(
        TEXT, "The marks that mean passed, such as o, blank or Leak=no."
    )

    def record(self, log: PathLike, number: int, by: By) -> Inspection:
        values = self.values()
        return record_results(
            log, number, by=by, measurements=values.pop("measurement", ()), **values
        )
