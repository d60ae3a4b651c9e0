"""One verdict on a lot, from the results of each of its characteristics."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic, named_warnings
from qcplan.lifetimes.sample import SourceFile
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT, Results
from qcplan.planning.judge import Judgement, judgement
from qcplan.values import notebook
from qcplan.values.plain import plain
from qcplan.wording.fields import as_typed
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import ngettext

FIRST_SAMPLE_MISSING = "The form's first units have no results. Fill in the first sample too."


@dataclass(frozen=True)
class LotResults:
    """What was found on one lot."""

    characteristics: Mapping[str, Results]
    """The results of each characteristic by its name. Any may be absent."""
    file: SourceFile | None = None
    warnings: tuple[str, ...] = ()
    """The reader's warnings about the whole file."""
    lot: str | None = None
    """The lot that the file names."""
    summary: str | None = None
    """What was read, in a sentence."""
    second_samples: tuple[str, ...] = ()
    """The characteristics of which a form holds the second sample's measurements alone."""


@dataclass(frozen=True)
class CharacteristicVerdict:
    """What one characteristic's plan makes of its results."""

    name: str
    verdict: str
    tested: int
    failures: int
    judgement: Judgement | None = field(repr=False)
    """It is None if the characteristic has no results yet."""

    @property
    def reason(self) -> str:
        """Why the characteristic has this verdict, in everyday words."""
        return self.judgement.reason if self.judgement else _("There are no results yet.")

    def as_json(self) -> dict[str, Any]:
        found = self.judgement
        own = {**plain(found), **found.findings.as_json()} if found else {}
        counts = {"verdict": self.verdict, "tested": self.tested, "failures": self.failures}
        failed = plain(found.failed_units if found else ())
        return {"name": self.name, **own, **counts, "reason": self.reason, "failed_units": failed}


@dataclass(frozen=True, repr=False)
class LotVerdict(notebook.Shown):
    """The verdict on a whole lot."""

    verdict: str
    characteristics: tuple[CharacteristicVerdict, ...]
    plan: LotPlan
    warnings: tuple[str, ...] = ()
    """All the warnings. One about a single characteristic starts with its name."""
    results_file: SourceFile | None = None
    data: str | None = None
    """A sentence that says what was read, as in the JSON of a single check."""

    def __repr__(self) -> str:
        return f"<LotVerdict {self.verdict}, characteristics={len(self.characteristics)}>"

    @property
    def reason(self) -> str:
        """Why the lot has this verdict, in one sentence."""
        if self.verdict == ACCEPT:
            return _("Every characteristic passes.")
        names = [each.name for each in self.characteristics if each.verdict == self.verdict]
        if self.verdict == REJECT:
            sentence = ngettext(
                "This characteristic fails: {names}.",
                "These characteristics fail: {names}.",
                len(names),
            )
        else:
            sentence = ngettext(
                "This characteristic is not decided yet: {names}.",
                "These characteristics are not decided yet: {names}.",
                len(names),
            )
        return sentence.format(names="; ".join(names))

    def as_json(self) -> dict[str, Any]:
        """Return the fields that `judge` prints as JSON, besides the warnings."""
        return {
            "verdict": self.verdict,
            "reason": self.reason,
            "id": self.plan.id,
            "data": self.data,
            "characteristics": [each.as_json() for each in self.characteristics],
        }


def judge_lot(plan: LotPlan, results: LotResults) -> LotVerdict:
    """Accept a lot only if every characteristic accepts it. One rejection rejects it."""
    for name in results.second_samples:
        raise InputError(as_typed(name) + ": " + FIRST_SAMPLE_MISSING)
    given = {plan.characteristic(name).name: each for name, each in results.characteristics.items()}
    if len(given) < len(results.characteristics):
        raise InputError("The results name one characteristic twice. Give each of them once.")
    plan = plan.labelled(lot=results.lot or None)
    found = tuple(_judged(each, given.get(each.name)) for each in plan.characteristics)
    verdicts = {each.verdict for each in found}
    own = named_warnings(
        (
            each.name,
            (w for w in (each.judgement or part.plan).warnings if w not in results.warnings),
        )
        for each, part in zip(found, plan.characteristics, strict=True)
    )
    return LotVerdict(
        next(each for each in (REJECT, CONTINUE, ACCEPT) if each in verdicts),
        found,
        plan,
        (*results.warnings, *own, *plan.warnings),
        results.file,
        results.summary,
    )


def _judged(planned: PlannedCharacteristic, results: Results | None) -> CharacteristicVerdict:
    if results is None or all(value is None for value in vars(results).values()):
        return CharacteristicVerdict(planned.name, CONTINUE, 0, 0, None)
    try:
        found = judgement(planned.plan, results)
    except InputError as error:
        raise InputError(as_typed(planned.name) + ": " + str(error)) from None
    return CharacteristicVerdict(planned.name, found.verdict, found.tested, found.failures, found)
