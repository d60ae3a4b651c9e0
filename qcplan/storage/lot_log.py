"""The lot log: every verdict, in the order given. Rows are only ever added."""

import hashlib
import json
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from qcplan.guards import checks
from qcplan.planning.decision import CONTINUE
from qcplan.planning.findings import VerdictFindings
from qcplan.planning.judge import Judgement
from qcplan.planning.plan import Plan
from qcplan.storage.log_database import transaction
from qcplan.storage.output import PathLike
from qcplan.storage.plan_file import parse_plan, plan_text
from qcplan.values import notebook
from qcplan.values.plain import NOT_IN_JSON
from qcplan.version import __version__
from qcplan.wording.words import counted, folded

FIRST, CONTINUATION, RESUBMISSION = "first", "continuation", "resubmission"


@dataclass(frozen=True)
class LoggedLot:
    number: int
    judged_at: str
    """In ISO 8601, with the bench's offset from UTC."""
    product: str
    supplier: str
    lot: str
    plan_id: str
    tested: int
    failures: int
    verdict: str
    submission: str
    """`first`; `continuation` of an undecided test; `resubmission` of a decided lot."""
    reason: str
    results_file: str | None
    results_sha256: str | None
    is_first_verdict: bool = field(metadata=NOT_IN_JSON)
    """Whether this row is the first to accept or reject its lot."""
    findings: VerdictFindings = field(repr=False, metadata=NOT_IN_JSON)
    plan_file: str = field(repr=False, metadata=NOT_IN_JSON)

    @property
    def figures(self) -> Mapping[str, Any]:
        """The findings under their names in JSON, as released templates read them."""
        return self.findings.as_json()

    @property
    def plan(self) -> Plan:
        return plan_in(self.plan_file).labelled(lot=self.lot)

    @property
    def warnings(self) -> tuple[str, ...]:
        if not self.lot:
            return ("The log cannot tell if this lot was judged before. Name it with `lot`.",)
        if self.submission == RESUBMISSION:
            return (
                f"This is a resubmission: lot {self.lot} was decided before, and the log keeps "
                "both verdicts. Testing a rejected lot again raises the consumer's risk.",
            )
        return ()


@dataclass(frozen=True)
class Resumption:
    """A discontinued series was started again, after the row whose number is `after`."""

    after: int
    resumed_at: str
    product: str
    supplier: str


@dataclass(frozen=True, repr=False)
class LotLog(notebook.Shown):
    lots: tuple[LoggedLot, ...] = ()
    resumptions: tuple[Resumption, ...] = ()

    def __repr__(self) -> str:
        return f"<LotLog of {counted(len(self.lots), 'verdict')}>"

    def plot(self, ax: Any = None) -> Any:
        """Draw the lots over time on matplotlib axes, or on new ones, and return them."""
        return notebook.plot(self, ax)

    def series(self) -> list["LotLog"]:
        """The rows of each product and supplier, in the order of their names."""
        groups: dict[tuple[str, str], list[LoggedLot]] = {}
        for row in self.lots:
            groups.setdefault(_series(row), []).append(row)
        return [
            LotLog(tuple(rows), tuple(each for each in self.resumptions if _series(each) == key))
            for key, rows in sorted(groups.items())
        ]


def _series(row: LoggedLot | Resumption) -> tuple[str, str]:
    return folded(row.product), folded(row.supplier)


@lru_cache(maxsize=32)
def plan_in(text: str) -> Plan:
    """Open the text of a plan file. Many lots share a plan, so the last few are kept."""
    return parse_plan(text.encode(), "the lot log")


def _now() -> str:
    return datetime.now(UTC).astimezone().isoformat(timespec="seconds")


def log_verdict(judgement: Judgement, path: PathLike, *, key: str | None = None) -> LoggedLot:
    """Add a verdict to the log, which is made if it is missing.

    A `key` that was used before adds nothing, and gives the row that it added then.
    """
    checks.instance(judgement, Judgement, "`judgement`")
    plan, source = judgement.plan, judgement.results_file
    document = plan_text(plan.labelled(lot=""))
    row = {
        **vars(plan.labels),
        **{f"{name}_key": folded(text) for name, text in vars(plan.labels).items()},
        "plan_id": plan.id,
        "plan_sha256": hashlib.sha256(document.encode()).hexdigest(),
        "tested": judgement.tested,
        "failures": judgement.failures,
        "verdict": judgement.verdict,
        "reason": judgement.reason,
        "figures": json.dumps(replace(judgement.findings, logged=None).as_json()),
        "warnings": json.dumps(judgement.warnings),
        "results_file": source and source.name,
        "results_sha256": source and source.sha256,
        "request_key": None if key is None else checks.label(key, "`key`"),
        "version": __version__,
    }
    row = {name: _storable(value) for name, value in row.items()}
    with transaction(path, adding="The verdict") as database:
        if not (added := _lots(database, "request_key = :request_key", row)):
            database.execute(
                "INSERT OR IGNORE INTO plans VALUES (?, ?)", (row["plan_sha256"], document)
            )
            row |= {"judged_at": _now(), **_standing(database, row)}
            names, marks = ", ".join(row), ", ".join(f":{name}" for name in row)
            cursor = database.execute(f"INSERT INTO verdicts ({names}) VALUES ({marks})", row)
            added = _lots(database, "number = :number", {"number": cursor.lastrowid})
    return added[0]


def _storable(value: Any) -> Any:
    """A name that the system could not decode holds characters that SQLite refuses."""
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value


def _standing(database: sqlite3.Connection, row: Mapping[str, Any]) -> dict[str, Any]:
    same_lot = (
        "SELECT verdict FROM verdicts WHERE lot_key <> '' AND lot_key = :lot_key "
        "AND product_key = :product_key AND supplier_key = :supplier_key"
    )
    earlier = {verdict for (verdict,) in database.execute(same_lot, row)}
    decided = bool(earlier - {CONTINUE})
    return {
        "submission": RESUBMISSION if decided else CONTINUATION if earlier else FIRST,
        "is_first_verdict": not decided and row["verdict"] != CONTINUE,
    }


def log_resumption(path: PathLike, product: str, supplier: str) -> None:
    names = [_storable(text) for text in (product, supplier, folded(product), folded(supplier))]
    with transaction(path, adding="The restart") as database:
        database.execute(
            "INSERT INTO resumptions SELECT coalesce(max(number), 0), ?, ?, ?, ?, ? FROM verdicts",
            (_now(), *names),
        )


def read_log(path: PathLike, *, product: str | None = None, supplier: str | None = None) -> LotLog:
    """Names match in any letter case and spacing."""
    asked = {"product": product, "supplier": supplier}
    keys = {
        name: _storable(folded(checks.label(text, f"`{name}`")))
        for name, text in asked.items()
        if text is not None
    }
    where = " AND ".join(["1", *(f"{name}_key = :{name}" for name in keys)])
    with transaction(path) as database:
        restarts = database.execute(
            f"SELECT after, resumed_at, product, supplier FROM resumptions WHERE {where}", keys
        ).fetchall()
        return LotLog(_lots(database, where, keys), tuple(Resumption(*row) for row in restarts))


def _lots(
    database: sqlite3.Connection, where: str, values: Mapping[str, Any]
) -> tuple[LoggedLot, ...]:
    used = f"SELECT * FROM plans WHERE sha256 IN (SELECT plan_sha256 FROM verdicts WHERE {where})"
    plans = dict(database.execute(used, values))
    rows = database.execute(
        "SELECT number, judged_at, product, supplier, lot, plan_id, tested, failures, verdict, "
        "submission, reason, results_file, results_sha256, is_first_verdict, figures, plan_sha256 "
        f"FROM verdicts WHERE {where} ORDER BY number",
        values,
    )
    return tuple(_lot(row, plans) for row in rows)


def _lot(row: tuple[Any, ...], plans: Mapping[str, str]) -> LoggedLot:
    tested, failures, verdict = row[6:9]
    findings = VerdictFindings.from_json(json.loads(row[-2]), verdict, failures, tested)
    return LoggedLot(*row[:-3], bool(row[-3]), findings, plans[row[-1]])  # type: ignore[call-arg]
