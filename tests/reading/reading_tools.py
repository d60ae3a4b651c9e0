"""Short ways to write a file and what should be read from it."""

import io
import math
import zipfile

import openpyxl
import pytest

from qcplan.guards.errors import InputError
from qcplan.reading import read_lifetimes
from qcplan.reading.results import read_for_needs
from qcplan.reading.results.needs import Need, Wanted
from qcplan.wording.fields import with_options


def source_of(data):
    return data.encode() if isinstance(data, str) else data


def read_results(source, *, timed=True, test_time=None, grouped_by=None, **options):
    """Read as for a plan that is not at hand, so that no doubt is settled by its verdict."""
    wanted = Wanted.LIVES if timed else Wanted.PASSES
    need = Need(wanted, test_time=test_time, grouped_by=grouped_by)
    return read_for_needs(source, {"": need}, options)


def read_measurements(source, **options):
    return read_for_needs(source, {"": Need(Wanted.MEASUREMENTS)}, options)


def read_unit_hours(source, **options):
    return read_for_needs(source, {"": Need(Wanted.RUNNING_TIME)}, options)


def written(sample):
    """The rows as "312.5 1500+ 10..20 7*3": a failure, a survivor, an interval, a count."""
    rows = []
    for start, end, count in zip(sample.start, sample.end, sample.counts, strict=True):
        tail = "" if start == end else "+" if end == math.inf else f"..{end:.10g}"
        rows.append(f"{start:.10g}{tail}" + ("" if count == 1 else f"*{count:.0f}"))
    return " ".join(rows)


def read(data, **options):
    return written(read_lifetimes(source_of(data), **options))


def refusal(data, reader=read_lifetimes, **options):
    with pytest.raises(InputError) as caught:
        reader(source_of(data), **options)
    return with_options(str(caught.value))


def warned(data, reader=read_lifetimes, **options):
    return with_options(" ".join(reader(source_of(data), **options).warnings))


def book(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return workbook


def saved(workbook):
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def edited(data, part, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        assert old in source.read(part)
        for name in source.namelist():
            xml = source.read(name)
            target.writestr(name, xml.replace(old, new) if name == part else xml)
    return stream.getvalue()
