"""`qcplan read`, and the function behind it."""

import io
import json
import sys

import pexpect
import pytest

import qcplan
from qcplan.cli.main import run
from qcplan.reading import explain_file, review_file, uploaded
from qcplan.tasks.reader_fields import READER_FIELDS
from qcplan.values.plain import plain
from reading.reading_tools import read_results, written

SHEET = (
    "Life test\nSerial,Lot,Hours,Result,Qty,Temp\nA,7,312.5,F,1,85\nB,7,,S,1,85\nC,7,1500,S,4,95\n"
)


@pytest.fixture
def sheet(tmp_path):
    (path := tmp_path / "sheet.csv").write_text(SHEET)
    return str(path)


def test_json(sheet, capsys):
    assert run(["read", sheet, "--stress-column", "temp", "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    roles = [column["role"] for column in shown["columns"]]
    assert roles == ["serial", "lot", "time", "status", "count", "stress"]
    assert (shown["header_row"], shown["failures"], shown["survivors"]) == (2, 1, 4)
    assert shown["left_out"] == [{"line": 4, "reason": "it has no time"}]
    assert [row["line"] for row in shown["first_rows"]] == [3, 5]


def test_text(sheet, capsys):
    assert run(["read", sheet]) == 0
    text = capsys.readouterr().out
    for words in ("1 failure and 4 survivors", "line 2", "not used", "it has no time"):
        assert words in text


def test_a_file_that_is_refused_still_shows_its_columns(tmp_path, capsys):
    (path := tmp_path / "two.csv").write_text("hours,cycles\n10,300\n20,500")
    assert run(["read", str(path)]) == 2
    text, error = capsys.readouterr()
    assert "300 | 500" in text
    assert "--time-column 2" in error


def test_other_commands_send_people_to_read(tmp_path, capsys):
    (path := tmp_path / "two.csv").write_text("hours,cycles\n10,300\n20,500")
    assert run(["fit", str(path)]) == 2
    assert "`qcplan read " in capsys.readouterr().err
    assert run(["fit", str(path), "--time-column", "1", "--dist", "none such"]) == 2
    assert "qcplan read" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "outcome"),
    [
        ("fit {} --dist exponential", "1 failure and 2 survivors, from cycles and status"),
        ("design --data {}", "Read 1 failure and 2 survivors"),
    ],
)
def test_a_terminal_is_asked(tmp_path, command, outcome):
    (path := tmp_path / "two.csv").write_text("hours,cycles,status\n10,300,1\n20,500,0\n30,700,0")
    arguments = ["-m", "qcplan", *(word.format(path) for word in command.split())]
    child = pexpect.spawn(sys.executable, arguments, encoding="utf-8", timeout=120)
    for question, answer in (("hold the times", "2"), ("means failed", "1")):
        child.expect(f"{question}.*>")
        child.sendline(answer)
    child.expect(outcome)
    child.close(force=True)


class Upload:
    """As a web framework gives it: named for its field, and passing calls on to its stream."""

    name = "field"

    def __init__(self, filename, content):
        self.filename, self.stream = filename, io.BytesIO(content)

    def __getattr__(self, name):
        return getattr(self.stream, name)


def test_an_upload_is_read_from_its_content_and_never_from_its_name(sheet):
    for name in (sheet, "C:\\Users\\me\\sheet.csv"):
        sample = read_results(Upload(name, b"hours\n7+"))
        assert (sample.file.name, written(sample)) == ("sheet.csv", "7+")
    with pytest.raises(qcplan.InputError, match="open file"):
        uploaded(sheet)


def test_a_review_has_the_choices_that_correct_it():
    file = uploaded(Upload("two.csv", b"hours,cycles\n10,300\n20,500"))
    review = plain(review_file(file))
    assert (review["reading"], review["columns"][1]["cells"]) == (None, ["300", "500"])
    reading = review_file(file, **review["choices"][1]["keywords"]).reading
    assert [row["time (cycles)"] for row in reading.first_rows] == [300, 500]


@pytest.mark.parametrize(
    "text",
    [
        SHEET,
        "kcycles\n1.204\n902.5\n<3\n1e22+",
        "entry,lower,upper,count\n1,2,3,4\n0,5,,6\n2,7,7,1",
        "start,stop,event,id\n0,5,0,1\n5,9,1,1",
        "Installed,Returned\n2023-01-01,2023-02-01 06:00",
    ],
)
def test_the_clean_table_reads_back_the_same(text, tmp_path):
    qcplan.write_csv(explain_file(text.encode()), path := tmp_path / "clean.csv")
    first, second = qcplan.read_lifetimes(text.encode()), qcplan.read_lifetimes(path)
    assert (written(first), first.unit, first.lot) == (written(second), second.unit, second.lot)
    assert str(first.entry) == str(second.entry)


def test_results_and_measurements():
    assert explain_file(b"sn,result\nA,pass\nB,fail").failures == 1
    reading = explain_file(b"sn,gap\nA,-1.5\nB,2", value_column="gap")
    assert [column.role for column in reading.columns] == ["serial", "value"]
    assert reading.rows == [{"serial": "A", "value": -1.5}, {"serial": "B", "value": 2}]


def test_every_option_reaches_the_reader():
    assert qcplan.read_lifetimes(b"1\n2", **dict.fromkeys(READER_FIELDS)).units == 2
