"""Refuse a sampling table that contradicts itself, and name the row that is at fault."""

import re
from collections.abc import Sequence
from itertools import pairwise

from qcplan.guards.errors import InputError
from qcplan.planning.standards.tables import NORMAL, REDUCED, TableLine

_AQL = re.compile(r"(?:\d+(?:\.\d+)?(?:e-\d+)?)?")
Placed = tuple[str, TableLine]
"""A line, after the words that tell the user where it is, such as "row 7"."""


def check_lines(placed: Sequence[Placed]) -> None:
    plans = [each for each in placed if each[1].n is not None]
    for place, line in placed:
        if fault := fault_in(line):
            raise InputError(f"On {place}, {fault}")
    if not any(line.inspection == NORMAL for _, line in plans):
        raise InputError("It has no plan for normal inspection. Add those rows.")
    _check_filled(plans, "an AQL", [bool(line.aql) for _, line in plans])
    sampled = [each for each in plans if each[1].n]
    _check_filled(sampled, "a k", [line.k is not None for _, line in sampled])
    ranged = [each for each in placed if each[1].lot_min is not None]
    _check_filled(ranged, "a level", [bool(line.level) for _, line in ranged])
    _check_ranges(ranged)
    _check_letters(placed)


def fault_in(line: TableLine) -> str:
    """Return a clause that says what is wrong with one line, or else nothing."""
    if not _AQL.fullmatch(line.aql) or any(x is not None and x < 0 for x in line[6:]):
        return "a value is no number, or is below 0. Correct it."
    if line.lot_min is None and (line.n is None or not line.code_letter):
        return "there is no lot size. Fill it in."
    if line.n is None and not line.code_letter:
        return "there is no sample size. Give a number, or 'all' for every unit."
    if line.lot_max is not None and line.lot_max < (line.lot_min or 0):
        return "the lot sizes run backwards. Put the smaller one first."
    if line.k is not None:
        if line.accept or line.n2:
            return "there is both a k and an acceptance number. Keep one."
        return "k needs a sample of 2 or more. Correct n." if line.n == 1 else ""
    stages = [(line.accept, line.reject)] + [(line.accept2, line.reject2)] * bool(line.n2)
    if line.n is not None and any((accept or 0) >= (reject or 0) for accept, reject in stages):
        return "the reject number is not above the accept number. Correct one of them."
    if (
        line.n is not None
        and line.inspection != REDUCED
        and stages[-1][1] != (stages[-1][0] or 0) + 1
    ):
        return "some counts neither accept nor reject. Only reduced inspection can have those."
    if line.n2:
        (accept, reject), (accept2, reject2) = ((a or 0, r or 0) for a, r in stages)
        if not line.n or reject == accept + 1 or accept2 < accept or reject2 < reject:
            return "the two samples make no double plan. The second's numbers count both samples."
    return ""


def _check_filled(placed: Sequence[Placed], noun: str, filled: list[bool]) -> None:
    if any(filled) and not all(filled):
        has, lacks = (placed[filled.index(state)][0] for state in (True, False))
        raise InputError(f"There is {noun} on {has}, but none on {lacks}. Fill in every row.")


def _check_ranges(ranged: Sequence[Placed]) -> None:
    series: dict[object, list[Placed]] = {}
    for place, line in ranged:
        key = line.level, line.inspection, line.aql, line.n is None, bool(line.n2)
        series.setdefault(key, []).append((place, line))
    for each in series.values():
        each.sort(key=lambda placed: placed[1].lot_min or 0)
        for (before, lower), (after, upper) in pairwise(each):
            end, start = lower.lot_max, upper.lot_min or 0
            if end is None or start <= end:
                raise InputError(
                    f"The lot sizes on {before} and {after} overlap: a lot of {start:,} is in "
                    "both. Correct one of them. If they are for another AQL, level or inspection, "
                    "say so in a column."
                )
            # Where a double plan is absent, the single plan is used.
            if start > end + 1 and not upper.n2:
                lots = f"{end + 1:,}" + (f" to {start - 1:,}" if start > end + 2 else "")
                raise InputError(
                    f"The lot sizes on {before} and {after} leave a gap: no plan is for a lot of "
                    f"{lots}. Correct one of them, or add a row."
                )


def _check_letters(placed: Sequence[Placed]) -> None:
    seen: dict[object, str] = {}
    by_letter = [(place, line) for place, line in placed if line.lot_min is None]
    for place, line in by_letter:
        key = line.level, line.code_letter, line.inspection, line.aql, bool(line.n2)
        if (first := seen.setdefault(key, place)) != place:
            raise InputError(f"The plans on {first} and {place} are for the same lots. Delete one.")
    letters = {line.code_letter for _, line in by_letter}
    ranges = [(place, line) for place, line in placed if line.n is None]
    for place, line in ranges:
        if line.code_letter not in letters:
            raise InputError(f"No plan is for the code letter on {place}. Add its sample size.")
    if by_letter and (not ranges or any(line.n is not None and line.lot_min for _, line in placed)):
        raise InputError(
            f"On {by_letter[0][0]}, there is no lot size. Fill it in, or give every code letter's "
            "lot sizes in rows that have no sample size."
        )
