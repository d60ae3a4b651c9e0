"""A request for a verdict on a lot."""

from dataclasses import dataclass, replace
from typing import Any

from qcplan.errors import InputError
from qcplan.files.output import PathLike
from qcplan.planning.decision import Results
from qcplan.planning.judge import Judgement, judgement
from qcplan.planning.plan import Plan
from qcplan.tasks.labels import LabelInputs
from qcplan.tasks.request import input_
from qcplan.tasks.sources import FileInputs
from qcplan.tasks.values import FILE, NUMBER, TEXT, WHOLE


@dataclass(frozen=True, kw_only=True)
class JudgeRequest(LabelInputs, FileInputs):
    title = "The results"
    failures: tuple[int, ...] = input_(
        WHOLE, "Once for each stage, or for each tester.", repeatable=True
    )
    tested: int | None = input_(WHOLE, "Units tested so far. A sequential plan needs it.")
    elapsed: float | None = input_(NUMBER, "Time run so far, if the test is not over.", "T")
    data: Any = input_(FILE, "In place of `failures`: a file with each unit's result.")
    group_column: str | None = input_(TEXT, "The column of stages, or of testers.", "NAME")

    def judgement(self, plan: Plan) -> Judgement:
        if bool(self.failures) == (self.data is not None):
            raise InputError("Give the results in one way: `failures=K`, or `data=FILE`.")
        rows = None
        if self.data is None:
            self.refuse_idle("`data`", "group_column", *self.reading)
        else:
            from qcplan.files.results import read_results

            picked = {"group_column": self.group_column, "lot": self.lot}
            rows = read_results(self.data, plan, **picked, **self.reading)
        results = Results(rows, self.failures or None, self.tested, self.elapsed)
        # A plan serves many lots, so the one that it was printed for is no evidence.
        return judgement(plan.labelled(**{"lot": "", **self.labels()}), results)


def logged(result: Judgement, log: PathLike, key: str | None = None) -> Judgement:
    """Record the verdict, and add what the log says about it."""
    from qcplan.files.lot_log import log_verdict

    row = log_verdict(result, log, key=key)
    figures = {**result.figures, "log_number": row.number, "submission": row.submission}
    return replace(result, warnings=(*row.warnings, *result.warnings), figures=figures)
