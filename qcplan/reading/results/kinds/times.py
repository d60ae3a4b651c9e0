"""Find how long each row's units ran, for a life test or an MTBF test."""

import re
from dataclasses import replace

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import canonical_unit, unit_in_header
from qcplan.numerics.arrays import Array
from qcplan.reading.columns.time_columns import NoTimes
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column, only_one
from qcplan.reading.results.columns.evidence import is_numeric
from qcplan.reading.results.columns.readings import unit_in
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.marks import says_nothing_found
from qcplan.reading.results.words.terms import plain, terms_of
from qcplan.reading.values.numbers import without_units
from qcplan.reading.values.spans import Spans, dates_note, read_spans
from qcplan.reading.words.looks import DATE, is_missing
from qcplan.reading.words.messages import some
from qcplan.reading.words.vocabulary import WORDS, Status, says
from qcplan.wording.translation import gettext as _

_PER_DAY = {"hours": 24, "minutes": 24 * 60, "seconds": 24 * 3600}
_STRESSES = WORDS.stress | {"v", "vdc", "vac", "bar", "kn"}
# These languages write a point between thousands.
_WITH_DECIMAL_COMMA = re.compile(
    "stunden|zeit|dauer|zyklen|wechsel|heures|duree|horas|tiempo|ciclos"
)


def spans_of(table: ResultsTable) -> tuple[Spans, Array]:
    """Return each row's time, and whether a column of failure times says that its unit failed."""
    _settle_bounds(table)
    failed = np.zeros(len(table), bool)
    failure_times = only_one("time", table.take("failure time"))
    if not table["start"]:
        _settle_time(table, failure_times)
    for column in failure_times if failure_times and failure_times[0].role != "time" else []:
        failed = _put_in_failure_times(table, column)
    columns = table.take("time", "start", "end", "entry", "unit")
    if table.delimiter == ";" and _WITH_DECIMAL_COMMA.search(plain(columns[0].name)):
        grouped = [c for c in columns[0].sample if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}\+?", c)]
        is_sure = not any(re.search(r"\.(?!\d{3})", cell) for cell in columns[0].sample)
        if grouped and is_sure and table.hints.decimal is None:
            table.hints = replace(table.hints, decimal=",")
            table.notes.add(
                _(
                    "Read {cell} as {number}. If the file has decimal points, give "
                    "`decimal='point'`."
                ).format(
                    cell=table.cited(columns[0], grouped[0]), number=grouped[0].replace(".", "")
                )
            )
    spans = read_spans(table)
    if spans.entry is not None and spans.entry.any():
        raise AmbiguousData(
            f"By {table.all('entry')[0].label}, some units had run before the test began. A lot "
            "is judged from new units, and the time that each ran in the test.",
            [suppose("that column holds no ages", entry_column="none")],
        )
    if _is_meter(table):
        table.refuse(spans.end == np.inf, "The meter has no last reading on {}. Fill it in.")
        spans = spans._replace(start=spans.end - spans.start, end=spans.end - spans.start)
    named = unit_in("".join(re.findall(r"[(\[].*[)\]]", columns[0].name)))
    # A unit that qcplan does not know must not pass for the plan's.
    return _in_plans_unit(table, spans._replace(unit=spans.unit or named)), failed


def _is_meter(table: ResultsTable) -> bool:
    """Say whether a start and an end are readings of an hour meter, before and after the run."""
    start = table["start"]
    if start is None or start.is_calendar or table.hints.start_column is not None:
        return False
    is_repaired = table.need.wanted is Wanted.RUNNING_TIME and bool(table["failures"])
    return is_repaired and not start.says(WORDS.lower_bound)


def _settle_bounds(table: ResultsTable) -> None:
    """Two columns bound a failure or a run. A lone start or end only describes the test."""
    _join_dates_and_clocks(table)
    starts = table.all("start")
    if len(starts) == 1 and not table.all("end", "time") and not starts[0].is_calendar:
        table.give("end", table.all("failure time")[:1])
    ends = table.all("end")
    is_pair = len(starts) == len(ends) == 1
    if table.hints.start_column is not None or table.hints.end_column is not None:
        if not is_pair:
            raise InputError("A span of time needs both `start_column` and `end_column`.")
        for column in table.all("time"):
            column.role = "description"
    elif is_pair and not table["time"]:
        _check_is_interval(table, starts[0], ends[0])
    else:
        for column in starts + ends:
            is_last_look = column.says(WORDS.inspection | {"ok", "good", "working"})
            is_beside_time = table["time"] and table.hints.time_column is None
            if column in starts and is_last_look and is_beside_time and not column.is_calendar:
                raise table.unaccounted(column)
            is_only_time = not starts and not table["time"] and column.is_numeric
            other_role = "description" if column.is_calendar else "value"
            column.role = "time" if is_only_time else other_role


def _join_dates_and_clocks(table: ResultsTable) -> None:
    """Make one timestamp of "Start date" and "Start time", and likewise for the end."""
    for side in ("start", "end"):
        days = [column for column in table.all(side) if column.is_dates]
        clocks = [column for column in table.all(side) if column.is_calendar and column not in days]
        if len(days) == len(clocks) == 1:
            pairs = zip(days[0].cells, clocks[0].cells, strict=True)
            table.put(days[0], [f"{day} {clock}".strip() for day, clock in pairs])
            clocks[0].role = "description"


def _check_is_interval(table: ResultsTable, start: Column, end: Column) -> None:
    """Beside a status, a plain "Start" and "End" may be readings of an hour meter."""
    is_open = any(is_missing(cell) for cell in end.cells)
    if start.is_calendar or not table["status"] or start.says(WORDS.lower_bound) or is_open:
        return
    if any(cell.strip("0.,") for cell in start.cells):
        columns = {"start_column": start.number, "end_column": end.number}
        raise AmbiguousData(
            f"Cannot tell whether {start.label} and {end.label} are readings of an hour meter. "
            "Give the time that each unit ran in the test, from new, and no `entry_column`.",
            [suppose("a unit failed between the two", **columns)],
        )
    start.role, end.role = "description", "time"


def _settle_time(table: ResultsTable, failure_times: list[Column]) -> None:
    times = table.all("time")
    clocks = [
        c for c in times if c.is_calendar and not c.is_amounts and terms_of(c.name) == {"time"}
    ]
    for column in clocks if len(clocks) < len(times) and table.hints.time_column is None else []:
        column.role = "portion"
    times = table.all("time")
    planned = canonical_unit(table.need.unit or "")
    fitting = [column for column in times if planned and unit_in_header(column.name) == planned]
    if len(fitting) == 1 and all(unit_in_header(column.name) for column in times):
        for column in times:
            column.role = "time" if column in fitting else "description"
    if only_one("time", table.all("time")):
        return
    stated = table.stated({"time"}, {"check", "run", "total"})
    unnamed = [column for column in table.all("value") if is_numeric(column)]
    is_alone = len(unnamed) == 1 and (len(table.columns) == 1 or not unnamed[0].name)
    if len(stated) == 1 and stated[0].value[:1].isdecimal() and not unnamed and table["status"]:
        _add_stated_time(table, stated[0].key, stated[0].value)
    elif failure_times or is_alone:
        (failure_times or unnamed)[0].role = "time"
    else:
        for column in (c for c in table.all("requirement") if "time" in terms_of(c.name)):
            doubt = f"The numbers in {column.label} are not the time that each unit ran."
            meaning = "does hold the time run"
            raise NoTimes(doubt, [c.as_role("time", meaning) for c in [*unnamed, column]])
        if unnamed:
            readings = [column.as_role("time", "holds them") for column in unnamed]
            raise NoTimes("No heading names the times.", readings)
        raise NoTimes(
            f"Found no times in {some(column.label for column in table.columns)}. Name their "
            "column with `time_column`. If all ran the full time, give the count with `failures`."
        )


def _add_stated_time(table: ResultsTable, key: str, time: str) -> None:
    """Take "Test time: 1000 h" as the time of each unit, unless a unit is said to be running."""
    status = table.all("status")[0]
    is_running = [
        says(cell, {"running", "removed", "withdrawn", "suspended"}) for cell in status.cells
    ]
    table.refuse(
        np.array(is_running), "The unit on {} has no time of its own. Add a column of times."
    )
    table.columns.append(Column(key, len(table.columns) + 1, [time] * len(table), "time"))
    table.notes.add(
        _("The rows have no times, so each unit was taken to have been tested for {time}.").format(
            time=time
        )
    )


def _put_in_failure_times(table: ResultsTable, column: Column) -> Array:
    """A unit that has a failure time ran until then, whatever the test's own time is."""
    target = table.all("time", "end")[0]
    units = {unit_in_header(one.name) for one in (column, target)} - {None}
    if len(units) > 1 or (column.is_dates != target.is_dates and column.sample):
        raise InputError(
            f"The times in {column.label} and {target.label} mix units. Convert them to one."
        )
    lasted = [
        is_missing(c)
        or c[0] in ">≥"
        or c[-1] == "+"
        or (not c[0].isdecimal() and says_nothing_found(c))
        for c in column.cells
    ]
    rows = zip(target.cells, column.cells, lasted, strict=True)
    table.put(target, [time if survived else failure for time, failure, survived in rows])
    return ~np.array(lasted)


def _in_plans_unit(table: ResultsTable, spans: Spans) -> Spans:
    """Two timestamps give the plan's unit. Bare dates do not say the hours."""
    unit, bounds = canonical_unit(table.need.unit or ""), table.all("start", "end")
    dates = (DATE.fullmatch(cell) for column in bounds for cell in column.sample)
    if spans.unit == "days" and unit in _PER_DAY and any(date and date["time"] for date in dates):
        time = np.round(spans.start * _PER_DAY[unit], 4)
        table.notes.remarks[-1] = dates_note(unit, bounds)
        return Spans(time, time, np.full(len(time), Status.UNSTATED), unit)
    return spans


def give_stress_role(table: ResultsTable) -> None:
    """Find the stress at which the units ran, if the plan names one."""
    law = table.need.stress_law
    if law and table.lacks("stress"):
        table.give("stress", _stress_columns(table, law))
    if law == "arrhenius" and table.lacks("stress") and (levels := _written_temperatures(table)):
        cells = [min(levels, key=float)] * len(table)
        table.columns.append(Column("", len(table.columns) + 1, cells, "stress"))
    table.take("stress")


def _stress_columns(table: ResultsTable, law: str) -> list[Column]:
    """Prefer the kind of stress that the law takes, and a measured stress to a planned one."""
    temperatures, others = [], []
    for column in table.all("value", "description", "requirement", "limit", "portion"):
        (bare, units), terms = without_units(column), terms_of(column.name)
        written = " ".join([column.name, *units])
        if not bare.is_numeric or "time" in terms:
            continue
        is_ambient = terms == {"ambient"} and not says(written, {"humidity", "rh"})
        if is_ambient or says(written, WORDS.temperature | {"c"}) or "°" in written:
            temperatures.append(column)
        elif says(written, {"stress"} if law == "arrhenius" else _STRESSES):
            others.append(column)
    found = (temperatures or others) if law == "arrhenius" else (others or temperatures)
    return [column for column in found if not column.is_planned] or found


def _written_temperatures(table: ResultsTable) -> list[str]:
    """Return the temperatures in text such as "Hours at 85 °C", "Temp: 85 C" or "85C/85RH"."""
    texts = [column.name for column in table.all("time", "read point")]
    texts += [f"@{fact.value}" for fact in table.stated({"ambient"}, {"check", "place"})]
    cells = (cell for column in table.all("portion", "description") for cell in column.distinct)
    texts += [f"@{cell}" for cell in cells if re.search(r"(?i)%|rh", cell)]
    matches = (re.search(r"(?:\bat |@ ?)(\d+(?:\.\d+)?) ?°? ?C\b", text) for text in texts)
    return [match[1] for match in matches if match]
