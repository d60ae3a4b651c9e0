"""Sampling tables as users save them. Expected values are read off each table by eye."""

import io

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from harness import DATA
from qcplan import InputError
from qcplan.planning.standards.built_in import FILES, standard_table
from qcplan.reading.sampling_tables.table_file import read_table

GRID = (DATA / "tables" / "own_grid.csv").read_text("utf-8")
LIST = "lot_min,lot_max,n\n"


def plans(content):
    table = read_table(content.encode() if isinstance(content, str) else content)
    return [(line.lot_min, line.lot_max, line.aql, line.n, line.accept) for line in table.lines]


def workbook(rows, percent_row=None):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet, percent = book.add_worksheet(), book.add_format({"num_format": 10})
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row, percent if at == percent_row else None)
    return stream.getvalue()


@pytest.mark.parametrize("key", FILES)
def test_a_built_in_standard_is_a_table_that_a_user_could_give(key):
    own, built_in = read_table(FILES[key]), standard_table(key)
    assert own.lines == built_in.lines and own.warnings == ()
    assert (own.title, own.default_level) == (built_in.name, built_in.default_level)


def test_the_grid_that_books_print():
    found = plans(GRID)
    assert len(found) == 20 and found[0] == (2, 25, "0.65", 0, 0)
    assert found[14] == (501, 3200, "2.5", 24, 0) and found[-1] == (3201, None, "4.0", 25, 0)


@pytest.mark.parametrize(
    "content",
    [
        "Lot size;1,0;2,5\n2 - 1.200;13;5\n> 1200;all;9\n",
        "Lot or batch size,AQL 1.0,2.5%\n2\N{EN DASH}1 200,13,5\n1201+,100%,9\n\n* is all\n",
        "Lot size,AQL,\n,1.0,2.5\n,Sample size,\n2-1200,13,5\n1201 or more,*,9\n",
        "Table 7, c = 0\nLot size\t1.0\t2.5\n"
        "from 2 to 1,200\t13\t5\n\N{GREATER-THAN OR EQUAL TO}1,201\t*\t9\n",
        "From,To,AQL (%),Sample size,Ac,Notes\n2,1200,1.0,13,0,\n2,1.2E+03,2.5E+00,5,0,new\n"
        "1201,and over,1,all,,\n1201,,2.50,9,0,\n",
        workbook([["Lot size", "1.0", 2.5], ["2 to 1200", 13, 5], ["over 1200", "*", 9]]),
    ],
    ids=range(6),
)
def test_ways_to_write_one_table(content):
    assert plans(content) == [
        *((2, 1200, "1.0", 13, 0), (2, 1200, "2.5", 5, 0)),
        *((1201, None, "1.0", 0, 0), (1201, None, "2.5", 9, 0)),
    ]


def test_a_workbook_that_shows_its_aqls_as_percentages():
    content = workbook([["Lot size", 0.01, 0.1], ["2 to 90", 13, 5]], percent_row=0)
    assert read_table(content).aqls == ("1", "10")


def test_a_grid_says_that_it_assumed_zero_acceptance():
    assert read_table(GRID.encode()).warnings == ()
    (warning,) = read_table(GRID.partition("\n")[2].encode()).warnings
    assert "no defect is allowed" in warning


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"{LIST}2,50,5\n52,90,8\n", "line 2 and line 3 leave a gap: no plan is for a lot of 51."),
        (f"{LIST}2,50,5\n50,90,8\n", "line 2 and line 3 overlap: a lot of 50"),
        (f"{LIST}2,,5\n51,90,8\n", "line 2 and line 3 overlap"),
        (f"{LIST}50,2,5\n", "line 2, the lot sizes run backwards"),
        (f"{LIST}2,50,\n", "line 2, there is no sample size"),
        (f"{LIST}2,50,5\n,90,8\n", "line 3, there is no lot size"),
        (f"{LIST}2,50,5.5\n", "'5.5' is not a sample size"),
        (f"{LIST}2,50,0\n", "'0' is not a sample size"),
        (LIST, "no plan for normal inspection"),
        (GRID.replace("151 to", "160 to"), r"line 4 \(AQL 0.65\) and line 5 .* 151 to 159"),
        (GRID.replace(",48,", ",,"), r"line 5 \(AQL 0.65\), there is no sample size"),
        (GRID.replace(",48,", ",\N{DOWNWARDS ARROW},"), "arrow points to"),
        (GRID.replace(",48,", ",48/1,"), "columns n and accept"),
        (GRID.replace("Accept on 0", "c = 1"), "no column 'accept'"),
        (GRID.replace('"', ""), "under no heading"),
        (GRID.replace("2 to 25", "2026-02-25"), "into a date"),
        (GRID.replace("4.0", "1"), "Two columns are for AQL 1"),
        ("lot_min,lot_max,n,allowed\n2,50,5,1\n", "'allowed' is unknown"),
        ("lot_min,lot_max,n,accept\n2,50,5,1\n51,90,8,\n", "line 3, the accept column is empty"),
        ("lot_min,lot_max,n,ac,re\n2,50,5,1,1\n", "not above the accept number"),
        ("lot_min,lot_max,n,k\n2,50,5,1.5\n51,90,8,\n", "a k on line 2, but none on line 3"),
        ("lot_min,lot_max,n,k,accept\n2,50,5,1.5,1\n", "both a k and"),
        ("lot_min,lot_max,n,aql\n2,50,5,1\n51,90,8,\n", "an AQL on line 2, but none"),
        ("lot_min,lot_max,n,inspection\n2,50,5,strict\n", "is no inspection"),
        ("lot_min,lot_max,letter,n\n2,50,A,\n51,90,B,\n,,A,5\n", "code letter on line 3"),
        ("hours\n12\n15\n", "No row has a heading for the lot size"),
        ("", "No row has a heading"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_table_that_cannot_be_trusted_is_refused_by_row(content, message):
    with pytest.raises(InputError, match=message):
        read_table(content.encode())


@settings(max_examples=40)
@given(
    st.sets(st.integers(2, 10**6), min_size=3, max_size=8), st.randoms(), st.sampled_from([-1, 1])
)
def test_rows_in_any_order_are_read_and_any_shifted_end_is_refused(ends, random, shift):
    starts = sorted(ends)
    rows = [[low, high - 1, n] for n, (low, high) in enumerate(zip(starts, starts[1:]), 1)]  # noqa: B905, RUF007

    def text():
        shuffled = random.sample(rows, len(rows))
        return "Lot size,n\n" + "".join(f'"{low:,} to {high:,}",{n}\n' for low, high, n in shuffled)

    assert sorted(plans(text())) == [(low, high, "", n, 0) for low, high, n in rows]
    random.choice(rows[:-1])[1] += shift
    with pytest.raises(InputError, match=r"gap|overlap|backwards"):
        plans(text())
