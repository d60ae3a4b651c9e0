"""Any input gives a sample or a short refusal; any tidy table is read exactly."""

from functools import partial

from hypothesis import given, settings
from hypothesis import strategies as st

from qcplan.guards.errors import InputError
from qcplan.reading import read_lifetimes
from qcplan.wording.words import printable
from reading.reading_tools import read_results

QUICK = settings(max_examples=150, derandomize=True, deadline=None, database=None)
HEADERS = "hours|Time (h)|status|failed|censored|count|n|start|end|stage|failures|tested|cause|unit"
VALUES = "F|S|yes|pass|0|1|2|312.5|1,204|1 500|500+|<5|-3|inf|1e999|10:30:00|2024-01-01|5 km"
CLUTTER = 'N/A|#REF!|# x|Total|"|---|||'
LIKELY = f"{HEADERS}|{VALUES}|{CLUTTER}".split("|")
cells = st.sampled_from(LIKELY) | st.text(max_size=4)
values = cells | st.none() | st.booleans() | st.floats() | st.integers() | st.timedeltas()
readers = st.sampled_from(
    [
        read_lifetimes,
        partial(read_results, timed=True, grouped_by="stage"),
        partial(read_results, timed=False, grouped_by="tester"),
    ]
)
columns = st.sampled_from([1, 2, 3, "hours", "none", -1, ""])
options = st.just({}) | st.fixed_dictionaries(
    {},
    optional={
        "time_column": columns,
        "status_column": columns,
        "count_column": columns,
        "failed_value": cells,
        "decimal": st.sampled_from([".", ","]),
    },
)


def check(reader, source, keywords):
    try:
        sample = reader(source, **keywords)
    except InputError as error:
        shown = [str(error)]
    else:
        assert sample.units > 0
        shown = [sample.summary, *sample.warnings]
    for text in shown:
        assert text == printable(text)
        assert "\n" not in text
        assert len(text) < 800


@QUICK
@given(readers, st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"hours\n"]), st.binary())
def test_arbitrary_bytes(reader, start, data):
    check(reader, start + data, {})


@QUICK
@given(
    readers, st.lists(st.lists(cells, max_size=4), max_size=7), st.sampled_from(",;\t |"), options
)
def test_arbitrary_text_tables(reader, rows, delimiter, keywords):
    check(reader, "\n".join(map(delimiter.join, rows)).encode(), keywords)


@QUICK
@given(readers, st.lists(values | st.lists(values, max_size=4), max_size=7), options)
def test_arbitrary_python_rows(reader, rows, keywords):
    check(reader, rows, keywords)


@QUICK
@given(
    st.lists(st.tuples(st.integers(1, 10**8), st.booleans()), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), (" ", "."), ("  ", ",")]),
    st.sampled_from([("status", "F", "S"), ("event", "1", "0"), ("censored", "no", "yes")]),
    st.sampled_from(["", "Life test\n\n"]),
)
def test_tidy_table_is_read_exactly(units, style, codes, title):
    delimiter, decimal = style
    name, failure, survivor = codes
    lines = [f"{title}hours{delimiter}{name}"]
    for hundredths, failed in units:
        time = f"{hundredths / 100:.2f}".replace(".", decimal)
        lines.append(f"{time}{delimiter}{failure if failed else survivor}")
    sample = read_lifetimes("\n".join(lines).encode())
    assert sample.start.tolist() == [hundredths / 100 for hundredths, _ in units]
    assert (sample.end == sample.start).tolist() == [failed for _, failed in units]
