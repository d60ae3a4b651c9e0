"""A request for a verdict on a lot."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import Person
from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.verdict import LotResults, LotVerdict, judge_lot
from qcplan.planning.decision import Results
from qcplan.planning.judge import Judgement, check_given, judgement
from qcplan.planning.plan import Plan
from qcplan.storage.output import PathLike
from qcplan.tasks.labels import LabelInputs
from qcplan.tasks.request import input_
from qcplan.tasks.sources import FileInputs
from qcplan.tasks.values import CLASS_COUNT, FILE, NUMBER, TEXT, WHOLE


@dataclass(frozen=True, kw_only=True)
class JudgeRequest(LabelInputs, FileInputs):
    title = "The results"
    failures: tuple[int, ...] = input_(
        WHOLE, "Once for each stage, or for each tester.", repeatable=True
    )
    tested: int | None = input_(WHOLE, "Units tested so far. A sequential plan needs it.")
    elapsed: float | None = input_(NUMBER, "Time run so far, if the test is not over.", "T")
    total_time: float | None = input_(NUMBER, "MTBF: the time run so far, over all units.", "T")
    mean: float | None = input_(NUMBER, "Variables: the mean of the measurements.")
    sd: float | None = input_(NUMBER, "Variables: their standard deviation, with n - 1.", "S")
    defects: tuple[tuple[str, int], ...] = input_(
        CLASS_COUNT, "Classes: the count of each, once for each sample.", repeatable=True
    )
    data: Any = input_(FILE, "In place of those: a file with each unit's result.")
    group_column: str | None = input_(TEXT, "The column of stages, or of testers.", "NAME")
    value_column: str | None = input_(TEXT, "The column of measurements.", "NAME")
    passed_value: str | None = input_(
        TEXT, "The marks that mean passed, such as o, blank or Leak=no."
    )

    characteristic: str | None = input_(
        TEXT, "The check that these results are for, where a lot gets several.", "NAME"
    )

    def judgement(self, plan: Plan) -> Judgement:
        # A plan serves many lots, so the one that it was printed for is no evidence.
        return judgement(plan.labelled(**{"lot": "", **self.labels()}), self.results(plan))

    def lot_verdict(self, plan: LotPlan, typed: Mapping[str, Results] | None = None) -> LotVerdict:
        """Judge a whole lot: from a file, from `typed`, or from one characteristic's results."""
        plan = plan.labelled(**{"lot": "", **self.labels()})
        given = self.given(*vars(Results()))
        if self.characteristic is not None and given:
            own = plan.characteristic(self.characteristic)
            found = self.results(own.plan)
            file, lot = (found.data.file, found.data.lot) if found.data else (None, None)
            return judge_lot(plan, LotResults({own.name: found}, file, lot=lot))
        if given == ["data"]:
            return judge_lot(plan, self._read(plan))
        if given or typed is None:
            raise InputError(
                "This plan has several characteristics. Give the results of all with `data=FILE`, "
                "or name one with `characteristic=NAME` and give its results."
            )
        return judge_lot(plan, LotResults(typed))

    def results(self, plan: Plan) -> Results:
        given = {name: getattr(self, name) for name in self.given(*vars(Results()))}
        check_given(plan, list(given))
        if self.data is None:
            self.refuse_idle("`data`", *self._file_options)
        else:
            given["data"] = self._read(plan)
        return Results(**given)

    @property
    def _file_options(self) -> dict[str, Any]:
        columns = {
            name: getattr(self, name)
            for name in self.given("group_column", "value_column", "passed_value")
        }
        return columns | dict(self.reading)

    def _read(self, plan: Any) -> Any:
        from qcplan.reading.results import read_results

        return read_results(self.data, plan, lot=self.lot, **self._file_options)


def logged(
    result: Judgement,
    log: PathLike,
    key: str | None = None,
    *,
    characteristic: str | None = None,
    by: str | Person | None = None,
) -> Judgement:
    """Record the verdict, and add what the log says about it."""
    from qcplan.storage.lot_log import log_verdict

    row = log_verdict(result, log, key=key, characteristic=characteristic or "", by=by)
    findings = replace(result.findings, logged=row.findings.logged)
    return replace(result, warnings=(*row.warnings, *result.warnings), findings=findings)
