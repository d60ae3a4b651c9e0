"""Record results for an inspection."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.inspection.clock import AheadOfClock, time_caution
from qcplan.inspection.file_answers import FileAnswers
from qcplan.inspection.lots.dispositions import refuse_if_ended
from qcplan.inspection.lots.entries import admit, first_sample_again
from qcplan.inspection.lots.progress import Progress, shown_by
from qcplan.inspection.lots.records import GivenVerdict, Observation, UnitReading
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic
from qcplan.inspection.products.verdict import LotResults
from qcplan.lifetimes.sample import SourceFile
from qcplan.planning.decision import REJECT, Results
from qcplan.storage.log import chain, index, products
from qcplan.storage.log.encoding import dumps, messages_text, observations_text, verdicts_text
from qcplan.storage.log.inspection import Inspection, load_inspection
from qcplan.storage.log.loading import lot_key
from qcplan.storage.log.repeated_files import repeated_file_warnings
from qcplan.storage.log.signing import By, now, signed, written_before
from qcplan.storage.log_database import transaction
from qcplan.storage.output import PathLike
from qcplan.wording.fields import as_typed
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined


@dataclass(frozen=True)
class EntryDraft:
    """Results that are ready to be recorded."""

    observations: tuple[Observation, ...]
    file: SourceFile | None = None
    warnings: tuple[str, ...] = ()
    answers: FileAnswers | None = None


def record_results(
    log: PathLike,
    number: int,
    *,
    data: Any = None,
    characteristic: str | None = None,
    failures: int | Iterable[int] | None = None,
    defects: Mapping[str, Any] | Iterable[tuple[str, int]] | None = None,
    tested: int | None = None,
    elapsed: float | None = None,
    total_time: float | None = None,
    mean: float | None = None,
    sd: float | None = None,
    measurements: Iterable[float] = (),
    sample: int | None = None,
    defect: str = "",
    gauge: str = "",
    by: By = None,
    key: str | None = None,
    **reading: Any,
) -> Inspection:
    """Add an entry to an inspection, and give the verdict that follows from all its entries.

    Counts and files give everything found so far in one sample, so a later entry cannot show
    fewer failures, units or hours. Only `measurements` are added to what is there.

    Parameters
    ----------
    log : str or path
        The lot log.
    number : int
        The inspection.
    data : path, open file or data frame, optional
        The results of any of the characteristics. A file is stored with the entry.
    characteristic : str, optional
        Whose results these are. It may be left out with `data`, or if there is only one.
    failures : int, optional
        The units that have failed. A group plan may take one number for each tester.
    defects : dict, optional
        The count of each class of defect, in place of `failures`.
    tested : int, optional
        The units tested in this sample. Counts and a mean always need it.
    elapsed : float, optional
        How long the units of a life test have run. Give 0 to record its start.
    total_time : float, optional
        The time that an MTBF test has run, over all its units.
    mean, sd : float, optional
        The mean and the standard deviation of the measurements, in place of `measurements`.
    measurements : list of float, optional
        The readings of the next units that have none.
    sample : int, optional
        2 for the second sample of a double plan.
    defect : str, optional
        What was wrong with the units that failed.
    gauge : str, optional
        The gauge or the rig that was used.
    by : str, optional
        Who found the results. The default is the login name.
    key : str, optional
        Any text that marks this request. A key that was used before adds nothing more.
    **reading
        How to read `data`, as in `read_results`. The answers are kept for the product's next
        file with the same headings.

    Returns
    -------
    Inspection
        Its `verdict`, its `characteristics`, its `warnings`, and the number of this `entry`.

    Examples
    --------
    >>> import qcplan
    >>> thread = qcplan.Characteristic("Thread", {"aql": "2.5%"})
    >>> stored = qcplan.add_product(qcplan.Product("Nut", "A", "", [thread]), "results.db")
    >>> lot = {"product": "Nut", "supplier": "Acme", "lot": "41", "lot_size": 1200}
    >>> number = qcplan.start_inspection("results.db", **lot).number
    >>> qcplan.record_results("results.db", number, failures=1, tested=40).verdict
    'continue'
    >>> qcplan.record_results("results.db", number, failures=2, tested=80).verdict
    'accept'
    """
    pairs = defects.items() if isinstance(defects, Mapping) else defects or ()
    typed = Results(
        None,
        None if failures is None else tuple(checks.several(failures)) or None,
        *(tested, elapsed, total_time, mean, sd),
        tuple((name, each) for name, counts in pairs for each in checks.several(counts)) or None,
    )
    values = tuple(checks.several(measurements))
    if [data is not None, typed != Results(), bool(values)].count(True) != 1:
        raise InputError(
            _("Give the results in one way: `data`, `measurement`, or counts with `tested`.")
        )
    if data is not None:
        draft = read_entry(
            log, number, data, characteristic=characteristic, sample=sample, **reading
        )
        draft = replace(
            draft, observations=(*(replace(o, defect=defect) for o in draft.observations),)
        )
    elif reading:
        raise InputError(f"`{next(iter(reading))}` works only with `data`. Leave it out.")
    else:
        units = tuple(UnitReading(0, value, defect=defect) for value in values)
        own = Observation(characteristic or "", None if values else typed, units, sample, defect)
        draft = EntryDraft((own,))
    return add_entry(log, number, draft, gauge=gauge, by=by, key=key)


def read_entry(
    log: PathLike,
    number: int,
    data: Any,
    *,
    characteristic: str | None = None,
    sample: int | None = None,
    **reading: Any,
) -> EntryDraft:
    """Read a file of results against an inspection's plan. Nothing is written."""
    from qcplan.reading.results import read_with_answers
    from qcplan.reading.sources.content import rereadable
    from qcplan.tasks.lots.entry_files import heads_only_others, is_form

    with transaction(log) as database:
        inspection = load_inspection(database, inspection_number(number))
        known = [
            FileAnswers(*each) for each in products.known_answers(database, inspection.product)
        ]
    check_takes_entries(inspection)
    plan, options = inspection.plan, {"lot": inspection.lot, "inspection": number} | reading
    planned = None if characteristic is None else plan.characteristic(characteristic)
    data = rereadable(data)[0]
    on_form = is_form(data, plan, options)
    if planned and not (on_form or heads_only_others(data, plan, planned.name, options)):
        rows, answers = read_with_answers(data, planned.plan, known, **options)
        found = LotResults({planned.name: Results(rows)}, rows.file)
    else:
        found, answers = read_with_answers(data, plan, known, **options)
    if planned and (others := [name for name in found.characteristics if name != planned.name]):
        message = _(
            "The file has results for {names}. Leave out `characteristic` to record all that it "
            "holds, or use a file with only the results of {name}."
        )
        raise InputError(message.format(names="; ".join(others)[:400], name=planned.name))
    observations = []
    for name, results in found.characteristics.items():
        own = _sample_on_form(plan.characteristic(name), results) if on_form else sample
        own = 2 if name in found.second_samples else own
        observations.append(Observation(name, results, sample=own))
        if own == 2 and found.file:
            _refuse_first_file_again(inspection, observations[-1], found.file)
    return EntryDraft(tuple(observations), found.file, found.warnings, answers)


def _sample_on_form(planned: PlannedCharacteristic, results: Results) -> int | None:
    """A form starts with the first sample. Its rows tell the samples apart if it has both."""
    return 1 if shown_by(planned, results).tested <= (planned.plan.n or 0) else None


def _refuse_first_file_again(inspection: Inspection, new: Observation, file: SourceFile) -> None:
    planned = inspection.plan.characteristic(new.characteristic)
    earlier = (
        each.results
        for entry in inspection.valid_entries
        for each in entry.observations
        if (entry.file_sha256, each.characteristic, each.sample) == (file.sha256, planned.name, 1)
    )
    if new.results and shown_by(planned, new.results) in (
        shown_by(planned, r) for r in earlier if r
    ):
        raise InputError(joined((as_typed(planned.name), first_sample_again()), ": "))


def inspection_number(number: object) -> int:
    return checks.whole(number, _("The inspection's number"), 1, limits.LOT_SIZE)


def check_takes_entries(inspection: Inspection) -> None:
    if inspection.is_single_check:
        raise InputError(
            f"Inspection {inspection.number} is a single check that `qcplan judge` logged. Add "
            "its further results in the same way."
        )
    refuse_if_ended(inspection)


def add_entry(
    log: PathLike,
    number: int,
    draft: EntryDraft,
    *,
    gauge: str = "",
    by: By = None,
    key: str | None = None,
    query_time: bool = False,
) -> Inspection:
    """Judge a draft together with the earlier entries, and write it.

    A reading whose unit is 0 goes to the next unit that has none. A life test's time that is
    ahead of the clock gets a warning, or with `query_time` raises `AheadOfClock`.
    """
    writer, gauge = signed(by, key), checks.label(gauge, "`gauge`").strip()
    with transaction(log, adding=_("The entry was NOT logged."), may_create=False) as database:
        if earlier := written_before(database, "entries", key):
            return load_inspection(database, earlier["number"], earlier["entry"])
        inspection, at = load_inspection(database, inspection_number(number)), now()
        check_takes_entries(inspection)
        observations, verdicts = _judged(inspection, draft.observations, at)
        cautions = _time_cautions(inspection, observations, verdicts, at)
        if cautions and query_time:
            raise AheadOfClock(cautions[0])
        entry, file = len(inspection.entries) + 1, draft.file
        if file:
            cautions += repeated_file_warnings(database, inspection, file.sha256, observations)
        draft = replace(draft, warnings=(*draft.warnings, *cautions))
        said = draft.answers.sentences() if draft.answers else ()
        row = {
            "number": inspection.number,
            "entry": entry,
            "results": observations_text(observations),
            "verdicts": verdicts_text(verdicts),
            "gauge": gauge,
            "results_file": file and file.name,
            "results_sha256": file and chain.keep(database, file.content),
            "answers": dumps(said),
            "warnings": dumps(draft.warnings),
            "messages": messages_text(said, draft.warnings, verdicts=verdicts),
            "signed_at": at,
        }
        chain.append(database, "entries", row | writer)
        if draft.answers:
            answers = (draft.answers.headings, draft.answers.options)
            products.remember_answers(database, inspection.product, answers, (number, entry))
        index.refresh(database, lot_key(inspection))
        return load_inspection(database, inspection.number, entry)


def _time_cautions(
    inspection: Inspection, new: list[Observation], verdicts: list[GivenVerdict], at: str
) -> list[str]:
    """A test that has failed is not queried, since too long a time cannot have caused that."""
    failed = {each.name for each in verdicts if each.verdict == REJECT}
    found = (
        time_caution(inspection, inspection.plan.characteristic(each.characteristic), each, at)
        for each in new
        if each.characteristic not in failed
    )
    return [*filter(None, found)]


def _judged(
    inspection: Inspection, new: Iterable[Observation], at: str
) -> tuple[list[Observation], list[GivenVerdict]]:
    plan, stored = inspection.plan, list[Observation]()
    before, after = {each.name: each for each in inspection.characteristics}, {}
    for each in new:
        planned = plan.characteristic(each.characteristic or _only_name(plan))
        name = planned.name
        earlier = [*inspection.observations(name), *(o for o in stored if o.characteristic == name)]
        each = _placed(each, Progress.of(planned, earlier))
        admitted, after[name] = admit(planned, earlier, before[name], each, plan.lot_size, at)
        before[name], stored = after[name], [*stored, *admitted]
    if not stored:
        raise InputError(_("There are no results to record. Fill in at least one."))
    return stored, [*after.values()]


def _only_name(plan: LotPlan) -> str:
    names = [each.name for each in plan.characteristics]
    if len(names) > 1:
        message = _("Say whose results these are, with `characteristic`: {names}.")
        raise InputError(message.format(names="; ".join(names)[:400]))
    return names[0]


def _placed(observation: Observation, progress: Progress) -> Observation:
    if not (readings := observation.readings) or all(each.unit for each in readings):
        return observation
    if not progress.takes_readings:
        return observation
    sample, name = progress.samples[observation.sample == 2], progress.planned.name
    values = [each.value for each in readings]
    for earlier in progress.observations if len(set(values)) > 2 else ():
        # A command that is run twice must not count the same units twice.
        if [each.value for each in earlier.readings] == values:
            raise InputError(_("{name}: These readings are recorded already.").format(name=name))
    if len(readings) > len(free := sample.free_units):
        asks_for_sample = progress.needs_second_sample and observation.sample is None
        message = (
            _("{name}: The first sample is complete. Give `sample=2` for the second.")
            if asks_for_sample
            else _("{name}: There are {given} readings, but only {free} units still need one.")
        )
        raise InputError(message.format(name=name, given=len(readings), free=len(free)))
    placed = (replace(each, unit=unit) for each, unit in zip(readings, free, strict=False))
    return replace(observation, readings=tuple(placed))
