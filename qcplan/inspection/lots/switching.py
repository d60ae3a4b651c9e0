"""Follow one product from one supplier through the switching rules, lot by lot."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol, Self

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import LotCheck
from qcplan.planning.decision import REJECT
from qcplan.planning.findings import SwitchingOutcome
from qcplan.planning.standards.switching import (
    BY_STRICTNESS,
    DISCONTINUED,
    FAILED,
    FAILURES_TO_STOP,
    MARGINAL,
    PASSED,
    PASSES_TO_REDUCE,
    PASSES_TO_RELAX,
    Due,
    Standing,
    is_laxer,
)
from qcplan.planning.standards.tables import NORMAL, REDUCED, TIGHTENED
from qcplan.wording.counts import in_class
from qcplan.wording.names import name_key
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext
from qcplan.wording.words import listed

# The causes of a switch, besides the three outcomes of a lot.
_EARNED, _UNAPPROVED, _RESUMED, _CHANGED = "earned", "unapproved", "resumed", "changed"


class Discontinued(InputError):
    """Too many lots failed tightened inspection, so the next one gets no plan."""


class FirstResult(NamedTuple):
    """How the first submission of a lot fared, in one class of defect of one characteristic."""

    characteristic: str
    key: str
    """The characteristic's key. It is empty for a check that was logged without a name."""
    requirement: str
    """A fingerprint of what was required. It is empty if there is no stored product."""
    lot: str
    among: tuple[str, ...]
    """The `track_name` of all that the lot's revision follows. Only one result needs to give it."""
    outcome: SwitchingOutcome


def track_name(key: str, defect_class: str) -> str:
    return f"{key}\t{name_key(defect_class)}"


@dataclass(frozen=True)
class Track:
    """One class of defect of one characteristic, followed from lot to lot."""

    characteristic: str
    key: str
    defect_class: str
    requirement: str = ""
    standing: Standing = field(default_factory=Standing)
    is_approved: bool = False
    """Whether the last lot's plan allowed reduced inspection."""
    cause: str = ""
    """The code for the cause of the last switch."""
    cause_lots: tuple[str, ...] = ()
    rejected: tuple[str, ...] = ()
    """The last few lots that were rejected since that switch."""
    is_retired: bool = False
    """Whether a revision has dropped it, or named characteristics now carry on its history."""

    @property
    def title(self) -> str:
        return ", ".join(
            filter(None, [self.characteristic, self.defect_class and f"class {self.defect_class}"])
        )

    @property
    def why(self) -> str:
        """The cause of the last switch, as a clause."""
        if self.cause == FAILED:
            return _rejected(self.cause_lots)
        return {
            MARGINAL: _("lot {lots} passed only narrowly"),
            PASSED: _("{relax} consecutive lots passed tightened inspection"),
            _EARNED: _("{reduce} consecutive lots passed normal inspection"),
            _UNAPPROVED: _("reduced inspection is no longer approved"),
            _RESUMED: _("inspection was resumed"),
            _CHANGED: _("the requirement has changed"),
            "": _("no earlier lot calls for a switch"),
        }[self.cause].format(
            lots=listed(self.cause_lots), relax=PASSES_TO_RELAX, reduce=PASSES_TO_REDUCE
        )

    def under(self, requirement: str) -> Self:
        """Carry the history over to a requirement. A new one keeps the failures, but no credit."""
        if requirement in ("", self.requirement):
            return self
        standing = self.standing.approved(False)._replace(passes=0)
        return replace(self._moved(standing, _CHANGED), requirement=requirement)

    def after(self, lot: str, found: SwitchingOutcome) -> Self:
        track = replace(self, is_approved=found.allow_reduced, is_retired=False)
        # Reduced inspection starts with the first lot that gets it.
        if not found.allow_reduced or found.inspection == REDUCED:
            track = track._approved(found.allow_reduced)
        due, lots = track.standing.inspection, tuple[str, ...]()
        if found.verdict == REJECT:
            track = replace(track, rejected=(*track.rejected, lot)[-FAILURES_TO_STOP:])
            outcome, lots = FAILED, track.rejected[{NORMAL: -2, REDUCED: -1}.get(due, 0) :]
        elif found.ends_reduced or (is_laxer(found.inspection, due) and not found.passes_tightened):
            outcome, lots = MARGINAL, (lot,)
        else:
            outcome = PASSED
        return track._moved(track.standing.after(outcome), outcome, lots)

    def resumed(self) -> Self:
        return self._moved(self.standing.resumed(), _RESUMED)

    def _approved(self, is_given: bool) -> Self:
        return self._moved(self.standing.approved(is_given), _EARNED if is_given else _UNAPPROVED)

    def _moved(self, standing: Standing, cause: str, lots: tuple[str, ...] = ()) -> Self:
        if standing.inspection != self.standing.inspection:
            return replace(self, standing=standing, cause=cause, cause_lots=lots, rejected=())
        return self if standing == self.standing else replace(self, standing=standing)

    def due(self, allow_reduced: bool) -> Due:
        track = self._approved(allow_reduced)
        now = track.standing
        if now.inspection == TIGHTENED:
            left = PASSES_TO_RELAX - now.passes
            text = ngettext(
                "{reason}, and the next lot must pass to end it",
                "{reason}, and the next {n} lots must all pass to end it",
                left,
            )
            return Due(TIGHTENED, text.format(reason=track.why, n=left))
        if now.inspection != NORMAL or track is not self:
            return Due(now.inspection, track.why)
        if now.watch:
            text = ngettext(
                "{reason}, and inspection tightens if the next lot is rejected too",
                "{reason}, and inspection tightens if one of the next {n} lots is rejected too",
                now.watch,
            )
            return Due(NORMAL, text.format(reason=_rejected(self.rejected[-1:]), n=now.watch))
        if now.passes == PASSES_TO_REDUCE:
            text = _("the last {n} lots passed, but reduced inspection needs approval")
            return Due(NORMAL, text.format(n=now.passes))
        if now.passes:
            text = ngettext("the last lot passed", "the last {n} lots passed", now.passes)
            return Due(NORMAL, text.format(n=now.passes))
        return Due(NORMAL, self.why)


def _rejected(names: tuple[str, ...]) -> str:
    text = ngettext("lot {lots} was rejected", "lots {lots} were rejected", len(names))
    return text.format(lots=listed(names))


def strictest(dues: Mapping[str, Due]) -> Due:
    """Return the strictest of what is due under each title, with the titles in its reason."""
    worst = max((due.inspection for due in dues.values()), key=BY_STRICTNESS.index)
    if len(set(dues.values())) == 1:
        return next(iter(dues.values()))
    named = [(title, due.reason) for title, due in dues.items() if due.inspection == worst]
    place = _("in {name}, {reason}")
    reasons = (place.format(name=title, reason=why) if title else why for title, why in named)
    return Due(worst, joined(reasons, "; "))


@dataclass(frozen=True)
class InspectionDue:
    product: str
    supplier: str
    inspection: str
    """`normal`, `tightened`, `reduced` or `discontinued`: the strictest of the characteristics'."""
    reason: str


@dataclass(frozen=True)
class Series:
    """Where one product from one supplier stands, in every characteristic and class."""

    product: str = ""
    supplier: str = ""
    tracks: tuple[Track, ...] = ()

    def after(self, results: Iterable[FirstResult]) -> Self:
        """Return the series as it stands after one more lot."""
        tracks = self._by_key()
        for characteristic, key, requirement, lot, among, outcome in results:
            for place, old in tracks.items() if among else ():
                if old.requirement and track_name(*place) not in among:
                    tracks[place] = replace(old, is_retired=True)
            kind = name_key(outcome.name)
            track = _track_of(tracks, key, kind) or Track(characteristic, key, outcome.name)
            if track.key != key:
                tracks["", kind] = replace(track, is_retired=True)
            if (track.key, track.characteristic) != (key, characteristic):
                track = replace(track, key=key, characteristic=characteristic)
            tracks[key, kind] = track.under(requirement).after(lot, outcome)
        return replace(self, tracks=tuple(tracks.values()))

    def resumed(self) -> Self:
        return replace(self, tracks=tuple(track.resumed() for track in self.tracks))

    def _by_key(self) -> dict[tuple[str, str], Track]:
        return {(track.key, name_key(track.defect_class)): track for track in self.tracks}

    @property
    def followed(self) -> list[Track]:
        return [track for track in self.tracks if not track.is_retired or track is self.stopped]

    @property
    def stopped(self) -> Track | None:
        """The track that has discontinued the whole series, if any has."""
        return next((t for t in self.tracks if t.standing.inspection == DISCONTINUED), None)

    def refuse_if_stopped(self) -> None:
        if track := self.stopped:
            where = f" of {track.characteristic}" if track.characteristic else ""
            raise Discontinued(
                f"Inspection is discontinued: {track.why} on tightened inspection{where}. When the "
                "supplier has corrected the cause, restart it with `qcplan lots` and `resume`."
            )

    def track(self, key: str, defect_class: str) -> Track | None:
        return _track_of(self._by_key(), key, name_key(defect_class))

    def due(self, key: str, defect_class: str, allow_reduced: bool, requirement: str = "") -> Due:
        """Return what is due. A check with no name may be any, so it gets the strictest."""
        if self.stopped:
            return self.stopped.due(allow_reduced)
        if key:
            tracks = [*filter(None, [self.track(key, defect_class)])]
        else:
            kind = name_key(defect_class)
            tracks = [each for each in self.followed if name_key(each.defect_class) == kind]
        if tracks:
            dues = {t.characteristic: t.under(requirement).due(allow_reduced) for t in tracks}
            return strictest(dues)
        if key and self.tracks:
            return Due(NORMAL, _("no earlier lot from this supplier was decided in this check"))
        if defect_class and self.tracks:
            return Due(
                NORMAL,
                _("the log has no AQL lot with this class of this product from this supplier"),
            )
        return Due(NORMAL, _("the log has no AQL lot of this product from this supplier"))

    @property
    def next_inspection(self) -> InspectionDue | None:
        """Reduced inspection counts as approved if the last lot's plan allowed it."""
        dues = {track.title: track.due(track.is_approved) for track in self.followed}
        return InspectionDue(self.product, self.supplier, *strictest(dues)) if dues else None

    def carried_over(self, checks: Iterable[LotCheck]) -> list[str]:
        """Warn of each characteristic on tightened inspection that a revision changes or drops."""
        required = {(c.key, kind): each for c in checks for kind, each in c.requirements.items()}
        warnings = []
        for track in (t for t in self.followed if is_laxer(NORMAL, t.standing.inspection)):
            now = required.get((track.key, name_key(track.defect_class)))
            if now is None and track.requirement:
                message = _(
                    "{name} from {supplier} is on tightened inspection, but this revision no "
                    "longer checks it in the same way. That ends it with no proof of better lots."
                )
            elif now is not None and track.requirement not in ("", now):
                message = _(
                    "{name} from {supplier} is on tightened inspection, and this revision changes "
                    "its AQL or its limits. It stays tightened until 5 consecutive lots pass, but "
                    "a laxer requirement makes that easier."
                )
            else:
                continue
            warnings.append(message.format(name=track.title, supplier=self.supplier))
        return warnings

    def laxness(self, key: str, outcomes: Iterable[SwitchingOutcome]) -> list[str]:
        """Warn of each class in which a lot had a laxer inspection than was due."""
        warnings = []
        for each in outcomes:
            due = self.due(key, each.name, each.allow_reduced)
            if is_laxer(each.inspection, due.inspection):
                text = {
                    NORMAL: _("This lot was due normal inspection, but had less: {reason}."),
                    TIGHTENED: _("This lot was due tightened inspection, but had less: {reason}."),
                    DISCONTINUED: _(
                        "This lot was inspected, but inspection was discontinued: {reason}."
                    ),
                }[due.inspection].format(reason=due.reason)
                warnings.append(in_class(each.name, text) if each.name else text)
        return warnings


def _track_of(tracks: Mapping[tuple[str, str], Track], key: str, kind: str) -> Track | None:
    """A characteristic with no history starts from that of the lots that named none."""
    return tracks.get((key, kind)) or tracks.get(("", kind))


@dataclass(frozen=True)
class CheckHistory:
    """The history of one characteristic, from which a plan takes its inspection."""

    of_series: Series
    key: str = ""
    requirements: Mapping[str, str] = field(default_factory=dict)

    def series(self) -> list[Self]:
        return [self]

    def due(self, defect_class: str, allow_reduced: bool) -> Due:
        self.of_series.refuse_if_stopped()
        requirement = self.requirements.get(name_key(defect_class), "")
        return self.of_series.due(self.key, defect_class, allow_reduced, requirement)


class SwitchingLog(Protocol):
    @property
    def switching(self) -> tuple[Series, ...]: ...


def inspections_due(log: SwitchingLog) -> tuple[InspectionDue, ...]:
    """Say which inspection the next lot gets, for each product and supplier in a lot log.

    Parameters
    ----------
    log : LotLog
        The log, as `read_log` gives it.

    Returns
    -------
    tuple of InspectionDue
        The `product`, `supplier`, `inspection` and `reason` of each series that follows the
        switching rules. Reduced inspection counts as approved if the last lot's plan allowed it.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.design(qcplan.AQLTest(0.01), lot_size=1200)
    >>> for lot in ("41", "42"):
    ...     labelled = plan.labelled(product="Bolt", supplier="Acme", lot=lot)
    ...     row = qcplan.log_verdict(qcplan.judge(labelled, 3), "due.db")
    >>> qcplan.inspections_due(qcplan.read_log("due.db"))[0].inspection
    'tightened'
    """
    if not hasattr(log, "switching"):
        raise InputError("`log` must be a lot log, as `read_log` gives it.")
    return tuple(filter(None, (series.next_inspection for series in log.switching)))
