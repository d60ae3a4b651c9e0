"""The inspection that is due, worked out afresh from the rows of one product and supplier."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from qcplan.guards.errors import InputError
from qcplan.planning.decision import CONTINUE, REJECT
from qcplan.planning.findings import SwitchingOutcome
from qcplan.planning.standards.switching import (
    BY_STRICTNESS,
    DISCONTINUED,
    FAILED,
    MARGINAL,
    PASSED,
    PASSES_TO_REDUCE,
    PASSES_TO_RELAX,
    Standing,
    is_laxer,
)
from qcplan.planning.standards.tables import NORMAL, REDUCED, TIGHTENED
from qcplan.wording.words import counted, folded, listed


class History(Protocol):
    """A lot log, as `read_log` gives it."""

    @property
    def lots(self) -> Sequence[Any]: ...

    @property
    def resumptions(self) -> Sequence[Any]: ...

    def series(self) -> Sequence["History"]: ...


class Due(NamedTuple):
    inspection: str
    reason: str
    """A clause, such as "lots 41 and 44 were rejected"."""


def strictest(dues: Mapping[str, Due]) -> Due:
    """Of the classes of defect, by name. Its reason names those that it is for."""
    worst = max((due.inspection for due in dues.values()), key=BY_STRICTNESS.index)
    if len(set(dues.values())) == 1:
        return next(iter(dues.values()))
    named = [(name, due.reason) for name, due in dues.items() if due.inspection == worst]
    return Due(worst, "; ".join(f"in class {n}, {why}" if n else why for n, why in named))


@dataclass
class Track:
    """One class of defect, followed from lot to lot."""

    name: str
    standing: Standing = field(default_factory=Standing)
    is_approved: bool = False
    """Whether the last lot's plan allowed reduced inspection."""
    cause: str = ""
    """Of the last switch."""
    rejected: list[str] = field(default_factory=list)
    """The lots rejected since then."""

    def add(self, lot: str, found: SwitchingOutcome) -> None:
        used, self.is_approved = found.inspection, found.allow_reduced
        # Reduced inspection starts with the first lot that gets it.
        if not self.is_approved or used == REDUCED:
            self._move(self.standing.approved(self.is_approved), _approval(self.is_approved))
        due = self.standing.inspection
        if found.verdict == REJECT:
            self.rejected.append(lot)
            named = self.rejected[{NORMAL: -2, REDUCED: -1}.get(due, 0) :]
            outcome, cause = FAILED, f"{_lots(named)} rejected"
        elif found.ends_reduced or (is_laxer(used, due) and not found.passes_tightened):
            outcome, cause = MARGINAL, f"{_lots([lot])} between the accept and reject numbers"
        else:
            outcome, cause = PASSED, f"{PASSES_TO_RELAX} lots running passed tightened inspection"
        self._move(self.standing.after(outcome), cause)

    def resume(self) -> None:
        self._move(self.standing.resumed(), "inspection was resumed")

    def _move(self, standing: Standing, cause: str) -> None:
        if standing.inspection != self.standing.inspection:
            self.cause, self.rejected = cause, []
        self.standing = standing

    def due(self, allow_reduced: bool) -> Due:
        now = self.standing.approved(allow_reduced)
        if now.inspection != self.standing.inspection:
            return Due(now.inspection, _approval(allow_reduced))
        if now.inspection == TIGHTENED:
            left = counted(PASSES_TO_RELAX - now.passes, "more lot")
            return Due(TIGHTENED, f"{self.cause}, and {left} running must pass to end it")
        if now.inspection != NORMAL:
            return Due(now.inspection, self.cause)
        if now.watch:
            again = "the next lot" if now.watch == 1 else f"one of the next {now.watch}"
            return Due(
                NORMAL, f"{_lots(self.rejected[-1:])} rejected, and it tightens if {again} is"
            )
        if now.passes == PASSES_TO_REDUCE:
            return Due(NORMAL, f"{_approval(True)}, but reduced inspection needs approval")
        if now.passes:
            return Due(NORMAL, f"the last {counted(now.passes, 'lot').removeprefix('1 ')} passed")
        return Due(NORMAL, self.cause or "no earlier lot calls for a switch")


def _approval(is_given: bool) -> str:
    if is_given:
        return f"{PASSES_TO_REDUCE} lots running passed normal inspection"
    return "reduced inspection is no longer approved"


def _lots(names: Sequence[str]) -> str:
    return f"lot {names[0]} was" if len(names) == 1 else f"lots {listed(names)} were"


class Tracks:
    """Every class of defect in a series, as it stood before the row numbered `before`."""

    def __init__(self, history: History, before: float = float("inf")) -> None:
        self._tracks: dict[str, Track] = {}
        events = [(row.number, 0, row) for row in history.lots if row.is_first_verdict]
        events += [(each.after, 1, None) for each in history.resumptions]
        for number, _, row in sorted(events, key=lambda event: event[:2]):
            if number >= before:
                break
            if row is None:
                for track in self:
                    track.resume()
                continue
            for found in row.findings.switching:
                if found.verdict != CONTINUE:
                    track = self._tracks.setdefault(folded(found.name), Track(found.name))
                    track.add(row.lot or f"(unnamed, row {number})", found)

    def __iter__(self) -> Iterator[Track]:
        return iter(self._tracks.values())

    @property
    def stopped(self) -> Track | None:
        return next((each for each in self if each.standing.inspection == DISCONTINUED), None)

    def due(self, name: str, allow_reduced: bool) -> Due:
        """One class that is discontinued stops the whole series."""
        if track := self.stopped or self._tracks.get(folded(name)):
            return track.due(allow_reduced)
        which = " with this class" if name and self._tracks else ""
        return Due(NORMAL, f"the log has no AQL lot{which} of this product from this supplier")


@dataclass(frozen=True)
class InspectionDue:
    product: str
    supplier: str
    inspection: str
    """`normal`, `tightened`, `reduced` or `discontinued`: the strictest of the classes'."""
    reason: str


def inspections_due(log: History) -> tuple[InspectionDue, ...]:
    """For each product and supplier that has lots judged by the AQL tables.

    Reduced inspection counts as approved if the last lot's plan allowed it.
    """
    if not hasattr(log, "series"):
        raise InputError("`log` must be a lot log, as `read_log` gives it.")
    found = []
    for series in log.series():
        last, tracks = series.lots[-1], Tracks(series)
        if dues := {track.name: track.due(track.is_approved) for track in tracks}:
            found.append(InspectionDue(last.product, last.supplier, *strictest(dues)))
    return tuple(found)
