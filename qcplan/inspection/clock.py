"""Compare the time that a life test is said to have run with the time that has really passed."""

from datetime import datetime

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.progress import is_life_test, shown_by
from qcplan.inspection.lots.records import InspectionRecord, Observation
from qcplan.inspection.products.plan import PlannedCharacteristic
from qcplan.lifetimes.units import SECONDS_IN, canonical_unit
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import number

# A start is often recorded a little late, and a time is often rounded up.
_SLACK_SECONDS, _SLACK_SHARE = 3600, 0.02


class AheadOfClock(InputError):
    """A life test is said to have run for longer than the log's own times allow."""


def time_caution(
    record: InspectionRecord, planned: PlannedCharacteristic, new: Observation, at: str
) -> str:
    """Return a caution if the new results claim more time than can have passed by `at`.

    The time is counted from the sample's first entry, or else from the lot's receipt.
    """
    seconds = SECONDS_IN.get(canonical_unit(planned.plan.requirement.unit or "") or "")
    if not (seconds and is_life_test(planned) and (claimed := _time_each(planned, new))):
        return ""
    earlier = (
        (entry.signed.at, _time_each(planned, each))
        for entry in record.valid_entries
        for each in entry.observations
        if (each.characteristic, each.sample) == (planned.name, new.sample)
    )
    since, run = next(earlier, (record.started.at, 0.0))
    passed = (datetime.fromisoformat(at) - datetime.fromisoformat(since)).total_seconds()
    possible = run + max(passed, 0) / seconds
    if claimed * (1 - _SLACK_SHARE) <= possible + _SLACK_SECONDS / seconds:
        return ""
    message = _(
        "{name}: each unit is said to have run {claimed}, but by the clock it could have run only "
        "{possible} when this was entered. Check the time on the rig."
    )
    claimed_text, possible_text = (
        planned.plan.with_unit(number(round(time, 1))) for time in (claimed, possible)
    )
    return message.format(name=planned.name, claimed=claimed_text, possible=possible_text)


def _time_each(planned: PlannedCharacteristic, observation: Observation) -> float:
    """Return how long each unit has run. It is 0 if the results do not say."""
    if observation.results is None:
        return 0.0
    found = shown_by(planned, observation.results)
    if "total_time" not in planned.plan.judged_by:
        return found.time or 0.0
    return (found.time or 0.0) / found.tested if found.tested else 0.0
