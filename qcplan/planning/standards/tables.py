"""A sampling table: the one form in which a standard, or a table of the user's own, is held."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.planning.counting.procedure import Stage
from qcplan.wording.words import listed

NORMAL, TIGHTENED, REDUCED = INSPECTIONS = "normal", "tightened", "reduced"
# A higher AQL than this, in percent, counts defects in a table that offers both.
_MOST_DEFECTIVE = 10.0


class TableLine(NamedTuple):
    """One plan, for a range of lot sizes or for a code letter, or one code letter's lot sizes."""

    level: str = ""
    lot_min: int | None = None
    lot_max: int | None = None
    """It is None if the range has no upper end."""
    code_letter: str = ""
    inspection: str = NORMAL
    aql: str = ""
    """The AQL as the table prints it, in percent or in defects per hundred units."""
    n: int | None = None
    """It is 0 where every unit is inspected, and None in a line that only gives a code letter."""
    accept: int | None = None
    reject: int | None = None
    n2: int | None = None
    accept2: int | None = None
    reject2: int | None = None
    k: float | None = None

    def covers(self, lot_size: int) -> bool:
        return self.lot_min is not None and self.lot_min <= lot_size <= (self.lot_max or math.inf)

    def stages(self, lot_size: int) -> tuple[Stage, ...]:
        first = Stage(self.n or lot_size, self.accept, self.reject or 1)
        return (first, Stage(self.n2, self.accept2, self.reject2 or 1)) if self.n2 else (first,)


@dataclass(frozen=True, repr=False)
class SamplingTable:
    """A table that gives a plan for each lot size. `read_table` makes one.

    Attributes
    ----------
    name : str
        The standard's name, or the name of the table's file.
    title : str
        The first line of text above the table, if there is one.
    lines : tuple of TableLine
        The plans, with their lot sizes.
    warnings : tuple of str
        What was assumed when the table was read.
    """

    name: str
    title: str
    lines: tuple[TableLine, ...]
    default_level: str = ""
    note: str = ""
    """A sentence that each plan from the table states."""
    warnings: tuple[str, ...] = field(default=(), compare=False, metadata={"in_json": False})

    def __repr__(self) -> str:
        return f"<SamplingTable {self.name}>"

    @classmethod
    def headed(cls, name: str, remarks: Iterable[str], lines: Iterable[TableLine]) -> Self:
        """Make a table whose title, default level and note come from the text around it."""
        title, settings = "", {"default level": "", "note": ""}
        for remark in (each.lstrip("# ").strip() for each in remarks):
            key, _, value = remark.partition(":")
            if key.casefold() in settings:
                settings[key.casefold()] = value.strip()
            else:
                title = title or remark
        return cls(name, title, tuple(lines), settings["default level"], settings["note"])

    @cached_property
    def _plans_by_aql(self) -> Mapping[str, list[TableLine]]:
        found: dict[str, list[TableLine]] = {}
        for line in self.lines:
            if line.n is not None:
                found.setdefault(line.aql, []).append(line)
        return found

    @cached_property
    def _letters(self) -> list[TableLine]:
        return [line for line in self.lines if line.n is None]

    @cached_property
    def aqls(self) -> tuple[str, ...]:
        return tuple(sorted(filter(None, self._plans_by_aql), key=float))

    @cached_property
    def levels(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(line.level for line in self.lines if line.level))

    @cached_property
    def has_double_plans(self) -> bool:
        return any(line.n2 for line in self.lines)

    @cached_property
    def is_for_variables(self) -> bool:
        return any(line.k for line in self.lines)

    def checked_level(self, level: object) -> str:
        """Return the level as the table spells it, or the table's default for None."""
        if level not in (None, "") and not self.levels:
            raise InputError(f"{self.name} has no inspection levels. Leave out `level`.")
        if level in (None, "") and not self.default_level and len(self.levels) > 1:
            raise InputError(f"Give `level`: {self.name} has {listed(self.levels)}.")
        if not self.levels:
            return ""
        return checks.choice(level or self.default_level or self.levels[0], "`level`", self.levels)

    def heading(self, aql: float | None, counts_defects: bool, subject: str = "`aql`") -> str:
        """Return the table's spelling of an AQL that is given for one unit: 0.01 is "1.0"."""
        if not self.aqls:
            return ""
        is_for_both = float(self.aqls[-1]) >= 100
        most = _MOST_DEFECTIVE if is_for_both and not counts_defects else math.inf
        offered = [each for each in self.aqls if float(each) <= most]
        sign = "" if counts_defects else "%"
        if aql is None and len(offered) == 1:
            return offered[0]
        if aql is None:
            choices = listed((f"{each}{sign}" for each in offered), "or")
            raise InputError(f"Give `aql`: {self.name} has plans for {choices}.")
        for heading in offered:
            if math.isclose(100 * aql, float(heading)):
                return heading
        below = sum(float(heading) < 100 * aql for heading in offered)
        nearest = [f"{each}{sign}" for each in offered[max(below - 1, 0) : below + 1]]
        remedies = [listed(nearest, "or")] if nearest else []
        if below == len(offered) < len(self.aqls):
            remedies.append("`count='defects'`")
        raise InputError(
            f"{subject} is {100 * aql:.6g}{sign}, which {self.name} does not have. "
            f"Use {', or '.join(remedies)}."
        )

    @cached_property
    def _found(self) -> dict[tuple[str, str], list[TableLine]]:
        return {}

    def plans(self, level: str, heading: str) -> list[TableLine]:
        """Return the plans for one level and AQL, each with its own lot sizes."""
        if (level, heading) not in self._found:
            self._found[level, heading] = self._with_lot_sizes(level, heading)
        return self._found[level, heading]

    def _with_lot_sizes(self, level: str, heading: str) -> list[TableLine]:
        own = [line for line in self._plans_by_aql.get(heading, ()) if line.level in ("", level)]
        ranges: dict[str, list[TableLine]] = {}
        for each in self._letters:
            if each.level == level:
                ranges.setdefault(each.code_letter, []).append(each)
        return [line for line in own if line.lot_min is not None] + [
            TableLine(level, each.lot_min, each.lot_max, *line[3:])
            for line in own
            if line.lot_min is None
            for each in ranges.get(line.code_letter, ())
        ]

    def excerpt(self, level: str, headings: Iterable[str]) -> Self:
        """Return the part of the table that a saved plan needs, so that it opens without it."""
        lines = (line for each in dict.fromkeys(headings) for line in self.plans(level, each))
        return replace(self, lines=tuple(lines), default_level="", warnings=())

    def switches(self, level: str, heading: str) -> bool:
        """Say whether the switching rules apply. They need plans for tightened inspection."""
        return any(line.inspection == TIGHTENED for line in self.plans(level, heading))

    def usual_sample(self, code_letter: str, inspection: str) -> int | None:
        """Return the single sample that most AQLs have at a code letter. The rest follow arrows."""
        samples = [
            line.n
            for line in self.lines
            if line.code_letter == code_letter and line.inspection == inspection and not line.n2
        ]
        return max(filter(None, samples), key=samples.count, default=None)
