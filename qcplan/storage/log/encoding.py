"""Results and verdicts as the JSON that the log stores, and back."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any

from qcplan.inspection.lots.records import GivenVerdict, LotCheck, Observation, UnitReading
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.planning.decision import Results
from qcplan.planning.defect_counts import DefectCounts, FoundInSample
from qcplan.planning.findings import VerdictFindings
from qcplan.values.frozen import FrozenMap
from qcplan.values.plain import plain
from qcplan.wording.stored_messages import messages_from, sources_of, with_messages

_ROWS: Mapping[str, Any] = {
    "lifetimes": Sample,
    "measurements": Measurements,
    "times": UnitTimes,
    "defects": DefectCounts,
}


def dumps(value: Any) -> str:
    return json.dumps(plain(value), separators=(",", ":"))


def tuples(value: Any) -> Any:
    """Turn JSON's lists back into tuples."""
    if isinstance(value, dict):
        return FrozenMap({name: tuples(item) for name, item in value.items()})
    return tuple(map(tuples, value)) if isinstance(value, list) else value


def _given(value: Any) -> dict[str, Any]:
    """Return the fields that differ from their defaults."""
    every = ((each, getattr(value, each.name)) for each in fields(value))
    return {
        each.name: item
        for each, item in every
        if not (type(item) is type(each.default) and item == each.default)
    }


def observations_text(observations: Iterable[Observation]) -> str:
    return dumps([_observation(each) for each in observations])


def _observation(observation: Observation) -> dict[str, Any]:
    found = _given(observation)
    if observation.readings:
        found["readings"] = [*map(_given, observation.readings)]
    if results := observation.results:
        found["results"] = _given(results)
        if rows := results.data:
            kind = next(name for name, kind in _ROWS.items() if isinstance(rows, kind))
            found["results"]["data"] = {"kind": kind, **_given(replace(rows, file=None))}
    return found


def observations_in(text: str) -> tuple[Observation, ...]:
    return tuple(_observation_in(dict(each)) for each in tuples(json.loads(text)))


def _observation_in(found: dict[str, Any]) -> Observation:
    found["readings"] = tuple(UnitReading(**each) for each in found.get("readings", ()))
    if results := dict(found.get("results", {})):
        if rows := dict(results.get("data", {})):
            if "end" in rows:
                # JSON has no infinity, so a survivor's end is null.
                rows["end"] = [math.inf if end is None else end for end in rows["end"]]
            if "classes" in rows:
                rows["classes"] = {
                    name: tuple(FoundInSample(**each) for each in samples)
                    for name, samples in rows["classes"].items()
                }
            results["data"] = _ROWS[rows.pop("kind")](**rows)
        found["results"] = Results(**results)
    return Observation(**found)


def verdicts_text(verdicts: Iterable[GivenVerdict]) -> str:
    return dumps(
        [_given(v) | {"verdict": v.verdict, "findings": v.findings.as_json()} for v in verdicts]
    )


def messages_text(*texts: Any, verdicts: Iterable[GivenVerdict] = ()) -> str | None:
    """Return what a row needs to show its verdicts and other texts in any language."""
    sources = sources_of([texts, [(each.reason, each.warnings) for each in verdicts]])
    return dumps(sources) if sources else None


@lru_cache(maxsize=256)
def messages_in(text: str | None) -> Mapping[str, str]:
    return FrozenMap(messages_from(json.loads(text or "[]")))


def texts_in(text: str, messages: str | None) -> Any:
    return with_messages(json.loads(text), messages_in(messages))


def verdicts_in(text: str, messages: str | None) -> tuple[GivenVerdict, ...]:
    found = []
    for each in texts_in(text, messages):
        counts = (each["verdict"], each.get("failures", 0), each.get("tested", 0))
        each["findings"] = VerdictFindings.from_json(each["findings"], *counts)
        found.append(GivenVerdict(**tuples(each)))
    return tuple(found)


def checks_in(text: str) -> tuple[LotCheck, ...]:
    return tuple(
        LotCheck(each["name"], each["key"], each["requirements"], each.get("unnamed_key", ""))
        for each in tuples(json.loads(text))
    )
