"""Build the results of a plan that counts defective units or defects."""

from dataclasses import replace

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.planning.decision import CONTINUE, Rows
from qcplan.planning.defect_counts import DefectCounts, FoundInSample
from qcplan.reading.results.kinds.counted_units import Counted, counted_units
from qcplan.reading.results.kinds.totals import counted_totals, holds_totals
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import Read, ResultsTable
from qcplan.reading.words.messages import Notes
from qcplan.wording.translation import gettext as _


def counts_of(table: ResultsTable) -> Read:
    if not holds_totals(table):
        return _built(table, counted_units(table))
    cautious, doubt = counted_totals(table, is_cautious=True)
    read = _built(table, cautious)
    if doubt and read.data:
        quiet = replace(table, notes=Notes())
        others = [counted_totals(quiet, is_cautious=False)[0]]
        if table.need.verdict(read.data) == CONTINUE and doubt.readings:
            own_rows = replace(quiet, hints=replace(table.hints, serial_column="none"))
            others.append(counted_totals(own_rows, is_cautious=False)[0])
        table.require_same_verdict(read.data, [_built(table, one).data for one in others], doubt)
        if others[0] != cautious:
            table.notes.add(_("One unit may have had several of the defects. Each was counted."))
    return read


def _built(table: ResultsTable, found: list[Counted]) -> Read:
    serials = tuple(dict.fromkeys(each.serial for each in found if each.found and each.serial))
    found = [each for each in found if each.tested]
    if not found:
        return Read(None, [])
    if table.need.wanted is Wanted.DEFECTS:
        return Read(_defect_counts(table, found, serials), [each.row for each in found])
    rows = [
        (each, end, count)
        for each in found
        for end, count in ((1, each.found), (np.inf, each.tested - each.found))
        if count
    ]
    sample = Sample(
        np.ones(len(rows)),
        np.array([end for _, end, _ in rows], dtype=float),
        np.array([count for _, _, count in rows]),
        groups=tuple(each.group or "" for each, _, _ in rows) if table["group"] else None,
        serials=tuple(each.serial for each, _, _ in rows) if table["serial"] else None,
    )
    return Read(sample, [each.row for each, _, _ in rows])


def _defect_counts(table: ResultsTable, found: list[Counted], serials: tuple[str, ...]) -> Rows:
    classes: dict[str, list[FoundInSample]] = {}
    for each in found:
        stage = each.group if table.need.grouped_by and each.group else "1"
        if stage not in ("1", "2"):
            raise InputError(f"'{stage:.40}' is no stage of this plan. Number them from 1 to 2.")
        samples = classes.setdefault(each.defect_class, [])
        samples += [FoundInSample(0, 0)] * (int(stage) - len(samples))
        tested, count = samples[int(stage) - 1]
        samples[int(stage) - 1] = FoundInSample(tested + each.tested, count + each.found)
    counts = {name: tuple(samples) for name, samples in classes.items()}
    return DefectCounts(counts, failed_serials=serials)
