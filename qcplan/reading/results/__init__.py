"""Read a lot's results against its plan, and account for every cell of the file.

A sheet is cut into tables (`layout`), every column gets one role (`columns`), and the table is
read as the plan needs it (`kinds`). What no step accounts for raises a question (`accounting`).
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.file_answers import FileAnswers
from qcplan.inspection.products.plan import LotPlan
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.sample import Sample
from qcplan.planning.plan import Plan
from qcplan.reading.advice import read_or_advise
from qcplan.reading.hints import Hints
from qcplan.reading.results.columns.identity import note_repeats, rows_by_unit
from qcplan.reading.results.kinds.read_outs import merged
from qcplan.reading.results.needs import Need, Wanted, needs_of
from qcplan.reading.results.reader import found_tables, read_source
from qcplan.reading.sources.content import rereadable
from qcplan.reading.words.messages import Notes
from qcplan.wording.names import name_key
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined

# These say something of one file's contents, and not of every file with its headings.
_NOT_REMEMBERED = ("lot", "inspection", "remarks")
_LISTS = ("ignore_column", "status_column", "failed_value", "passed_value")


def read_results(source: Any, plan: Plan | LotPlan, **options: Any) -> Any:
    """Read a lot's results from a file or a table, in the form that its plan is judged by.

    Every column, row and sheet must be a result, name a unit, or describe one. If something is
    left over that could be a result, this raises `AmbiguousData`.

    Parameters
    ----------
    source : path, open file, bytes, rows, dictionary of columns or data frame
        The results: text, a workbook, a Q-DAS file, or the form from `write_form`.
    plan : Plan or LotPlan
        The plan of one check, or of a whole product from `plan_for_lot`.
    **options
        The keywords of `read_lifetimes`, and these. `value_column` is the column of measurements.
        `passed_value` gives the marks that mean passed, as `failed_value` gives those that mean
        failed; "Leak=yes" gives one for a single column. `inspection` is the number that a form
        must carry.

    Returns
    -------
    results
        What `judge` takes, or for a product what `judge_lot` takes. It has the `lot` that the
        file names, the `file` itself, a `summary`, and `warnings`.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.design(qcplan.AttributeTest(rql=0.6), c=0)
    >>> sheet = {"Unit": [1, 2, 3], "Visual": ["OK", "NG", "OK"], "Function": ["OK", "OK", "OK"]}
    >>> results = qcplan.read_results(sheet, plan)
    >>> results.summary
    '1 failure and 2 survivors, from Visual and Function'
    >>> qcplan.judge(plan, results).verdict
    'reject'
    """
    return read_for_needs(source, needs_of(plan), options, plan)


def read_for_needs(
    source: Any,
    needs: Mapping[str, Need],
    options: Mapping[str, Any],
    plan: Plan | LotPlan | None = None,
) -> Any:
    is_measured = any(need.wanted is Wanted.MEASUREMENTS for need in needs.values())
    if options.get("value_column") is not None and not is_measured:
        raise InputError("`value_column` is for a variables plan. Leave it out.")
    if isinstance(source, Sample):
        return _with_units_merged(source, needs.get("", Need(Wanted.PASSES)))
    if isinstance(source, Measurements):
        return source
    source, size = rereadable(source)

    def read(keywords: Mapping[str, Any]) -> Any:
        return read_source(source, needs, Hints(judging=True, **keywords), plan).results

    return read_or_advise(read, options, size)


def _with_units_merged(sample: Sample, need: Need) -> Sample:
    serials, notes = sample.serials or (), Notes()
    units = rows_by_unit([name_key(serial) or row for row, serial in enumerate(serials)])
    note_repeats(notes, serials, units)
    if not notes.remarks:
        return sample
    warnings = sample.warnings + notes.warnings()
    return replace(merged(sample, units, need.test_time), warnings=warnings)


def read_with_answers(
    source: Any, plan: Plan | LotPlan, known: Iterable[FileAnswers] = (), **options: Any
) -> tuple[Any, FileAnswers | None]:
    """Read as `read_results` does, with the answers that were given for a file with its headings.

    `known` are the stored answers, oldest first. The `options` add to them or replace them.
    Return the results, and the answers that were used, or None if the file needed none.
    """
    source = rereadable(source)[0]
    given = Hints(**options)
    headings = _headings(source, plan, given.encoding)
    key = tuple(map(name_key, headings))
    earlier = [each for each in known if key and tuple(map(name_key, each.headings)) == key]
    stored = dict(earlier[-1].options) if earlier else {}
    answers = _combined(stored, given, [name for name in options if name not in _NOT_REMEMBERED])
    own = {name: options[name] for name in _NOT_REMEMBERED if name in options}
    results = read_results(source, plan, **answers, **own)
    if not answers or not headings:
        return results, None
    used = FileAnswers(headings, tuple(sorted(answers.items())))
    if stored:
        note = joined(
            [
                _("This file was read like an earlier file with the same headings."),
                *used.sentences(),
            ],
            " ",
        )
        results = replace(results, warnings=(note, *results.warnings))
    return results, used


def _combined(stored: dict[str, str], given: Hints, names: list[str]) -> dict[str, str]:
    """Return the stored answers with the new ones. Lists grow, and an item has its last meaning."""
    new_items = {item for name in _LISTS for item in given.listed(name)}
    answers = stored | {n: str(value) for n in names if (value := getattr(given, n)) is not None}
    for name in _LISTS:
        kept = [item for item in stored.get(name, "").split(",") if item and item not in new_items]
        answers[name] = ",".join(kept + given.listed(name))
    return {name: value for name, value in answers.items() if value}


def _headings(source: Any, plan: Plan | LotPlan, encoding: str | None) -> tuple[str, ...]:
    """Return the headings that qcplan finds by itself, which are the same in the next export."""
    with suppress(InputError):
        tables = found_tables(source, plan, Hints(encoding=encoding))
        names = tuple(column.name for table in tables for column in table.columns)
        return names if any(names) else ()
    return ()
