"""The chain of hashes, backups, searches, reports, and the sample of a version 2 log."""

import csv
import html
import re
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import qcplan as api
from harness import DATA, as_json, qcplan, refusal
from inspection.lots.lot_tools import record, start
from qcplan.storage.log import chain, index
from qcplan.storage.log.search import LotSearch
from qcplan.storage.log_database import transaction
from qcplan.tasks.lots.finding import find_inspections, series_due

SAMPLE = DATA / "logs" / "version-2.db"


@pytest.fixture
def log(store, tmp_path):
    """The sample. tests/data/README.md lists what it holds."""
    return shutil.copy(SAMPLE, tmp_path / "lots.db")


def tamper(*statements):
    with closing(sqlite3.connect("lots.db")) as database, database:
        for (name,) in database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            database.execute(f"DROP TRIGGER {name}")
        assert all(database.execute(each).rowcount for each in statements)


def page_text(path):
    body = path.read_text("utf-8").partition("<body>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def test_the_sample_opens_whole_and_takes_more(log):
    listed = as_json("lots")
    assert [(i["lot"], i["verdict"], i["disposition"]) for i in listed["inspections"]] == [
        ("41", "accept", "release"),
        ("42", "reject", "sort"),
        ("42", "continue", None),
        ("43", "reject", "concession"),
        ("7", "reject", None),
    ]
    assert listed["summary"] == {"lots": 4, "accepted_first_time": 1, "undecided": 0}
    assert [(due.product, due.inspection) for due in series_due(log)] == [("Bush", "tightened")]
    assert as_json("lots --verify")["intact"]
    assert log.read_bytes() == SAMPLE.read_bytes()
    assert record(3, "--characteristic Thread --failures 0 --tested 80")["entry"] == 1
    assert as_json("lots --verify")["intact"]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("UPDATE verdicts SET verdict = 'accept'", "Row 5 of the table verdicts was altered"),
        (
            "UPDATE entries SET verdicts = replace(verdicts, 'reject', 'accept')",
            "Entry 1 of inspection 1",
        ),
        ("UPDATE entries SET verdicts = '{' WHERE number = 2", "Entry 1 of inspection 2"),
        (
            "UPDATE closings SET signed_by = 'Eve' WHERE number = 4",
            "closings (inspection 4) was altered",
        ),
        ("DELETE FROM voids", "voids (inspection 1) was removed"),
        ("DELETE FROM inspections WHERE number = 2", "Row 2 of the table inspections was removed"),
        ("UPDATE revisions SET document = document || '#'", "Row 1 of the table revisions"),
        ("UPDATE plans SET document = document || ' '", "names a plan that was altered"),
        ("UPDATE files SET content = x'00'", "names a file that was altered"),
        ("DELETE FROM chain WHERE position = 3", "Link 3 of the chain was removed"),
        (
            "DELETE FROM chain WHERE source = 'verdicts'; DELETE FROM verdicts",
            "of the chain was removed",
        ),
        ("UPDATE chain SET hash = digest WHERE position = 2", "Link 2 of the chain was altered"),
        (
            "INSERT INTO resumptions VALUES (9, '', '', '', '', '', '', 0, '')",
            "not added by qcplan",
        ),
        ("UPDATE lot_index SET tracks = replace(tracks, 'tightened', 'normal')", "table lot_index"),
        ("DELETE FROM series_index", "table series_index"),
    ],
)
def test_verify_names_the_first_row_that_was_changed(log, change, named):
    tamper(*change.split("; "))
    outcome = qcplan("lots --verify")
    assert (outcome.code, named in outcome.text) == (1, True), outcome.text


def test_a_replaced_verdict_shows_in_the_list_and_the_report_and_is_not_released(log, tmp_path):
    with closing(sqlite3.connect(log)) as database, database:
        database.execute("CREATE TEMP TABLE forged AS SELECT * FROM verdicts")
        database.execute("UPDATE forged SET verdict = 'accept'")
        database.execute("REPLACE INTO verdicts SELECT * FROM forged")
    for command in ("lots", "lots --lot 7", "inspect show 5 --html report.html"):
        assert "Row 5 of the table verdicts was altered" in as_json(command)["warnings"][0]
    assert "ALTERED RECORD" in page_text(tmp_path / "report.html")
    assert "was altered" in refusal("inspect close 5 --disposition release")


def test_only_a_printed_head_shows_a_rebuilt_chain(log):
    printed = as_json("inspect show 1")["head"]
    record(3, "--characteristic Thread --failures 0 --tested 80")
    assert as_json(f"lots --verify --head {printed[:12]}")["intact"]
    tamper("UPDATE closings SET why = 'x'", "DELETE FROM chain", "DELETE FROM sqlite_sequence")
    with transaction(log, adding="x") as database:
        for table in chain.CHAINED:
            chain.link(database, table)
        index.rebuild(database)
    assert "does not show that" in qcplan("lots --verify").text
    assert "never had the head" in as_json(f"lots --verify --head {printed}", code=1)["changes"][0]


def test_a_backup_is_whole_while_another_bench_is_in_mid_write(log, tmp_path):
    with closing(sqlite3.connect(log, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        other.execute("INSERT INTO resumptions VALUES (9, '', '', '', '', '', '', 0, '')")
        as_json("lots --backup monday.db")
    assert api.verify_log("monday.db") == api.verify_log(log)
    assert "was kept" in refusal("lots --backup monday.db")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["lots.db", "monday.db"]


def test_lots_are_found_by_name_day_and_state_and_in_pages(log):
    def numbers(options):
        return [each["number"] for each in as_json(f"lots {options}")["inspections"]]

    day = as_json("inspect show 1")["at"][:10]
    assert (numbers("--lot 042"), numbers("--open")) == ([2, 3], [3])
    assert numbers(f"--since {day} --until {day}") == [1, 2, 3, 4, 5]
    assert numbers("--until 2020-01-01") == numbers("--since 2999-01-01") == []
    assert "year first" in refusal("lots --since 01/02/2026")
    first = find_inspections(log, LotSearch(product="bush"), size=3)
    rest = find_inspections(log, LotSearch(product="bush"), before=first.next_before, size=3)
    assert [each.number for each in (*first.inspections, *rest.inspections)] == [4, 3, 2, 1]
    assert rest.next_before is None


def test_the_report_comes_from_the_log_alone(log, tmp_path):
    shown = as_json("inspect show 1 --html report.html --entry 3 --save bench.csv")
    text, file = page_text(tmp_path / "report.html"), (tmp_path / "bench.csv").read_text("utf-8")
    stated = ["Inspection report 1", "PO-77", "Ana (not verified)", "Released.", "by Ben", "G-7"]
    stated += ["failed: 11", "VOID", "Typed 11 for 1", shown["head"], shown["seed"]]
    readings = [line.split(",") for line in file.splitlines()[1:]]
    stated += [f"{serial}: {value}" for serial, value in readings]
    assert (len(readings), [each for each in stated if each not in text]) == (80, [])
    assert "certificate of lot 41" in qcplan("inspect show 2 --html report.html").err


def test_the_suppliers_report_sums_up_lots(log, tmp_path):
    text = qcplan("lots --product Bush --csv lots.csv").text
    assert "On first submission, 1 of 3 lots passed." in text
    assert "Thread burr (15) 3 3 2" in text
    # The 80 readings of lot 41 run evenly from 9.961 to 10.040.
    mean = re.search(r"Standard deviation 1 41 9.9 (\S+) 10.1 0.023", text)[1]
    assert float(mean) == pytest.approx(10.0005, abs=0.001)
    rows = list(csv.DictReader((tmp_path / "lots.csv").read_text("utf-8").splitlines()))
    assert [
        (r["characteristic"], r["tested"], r["failures"], r["disposition"]) for r in rows[:3]
    ] == [
        ("Thread", "80", "1", "release"),
        ("Diameter", "80", "0", "release"),
        ("Thread", "80", "6", "sort"),
    ]


def test_users_text_stays_text(store, tmp_path):
    store("Nut")
    text = "=1+1<b>{x}%(y)s\x1b[2J"
    given = [each for name in ("supplier", "lot", "order", "by") for each in (f"--{name}", text)]
    shown = [
        qcplan("inspect start --product Nut --lot-size 99 --html a.html", *given),
        qcplan("inspect record 1 --failures 9 --tested 9 --defect", text, "--gauge", text),
        qcplan("inspect void 1 --entry 1 --why", text),
        qcplan("inspect close 1 --disposition return --html b.html --why", text),
        qcplan("lots --csv lots.csv"),
    ]
    assert [(each.code, "\x1b" in each.text) for each in shown] == [
        (c, False) for c in (0, 3, 0, 0, 0)
    ]
    for name in ("a.html", "b.html"):
        assert "=1+1&lt;b&gt;{x}%(y)s" in (page := (tmp_path / name).read_text("utf-8"))
        assert "<b>{x}" not in page
    (row,) = csv.DictReader((tmp_path / "lots.csv").read_text("utf-8").splitlines())
    assert {row[name] for name in ("supplier", "lot", "order", "why")} == {f"'{text}"}


def test_a_mistyped_log_is_not_made(store, tmp_path):
    for command in ("record 1 --failures 0 --tested 9", "close 1 --disposition scrap", "show 1"):
        assert "no lot log" in refusal(f"inspect {command}")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="forks, and limits a file's size")
def test_many_writers_a_kill_and_a_full_disk_leave_the_record_whole(store):
    store("Nut")
    start("Nut", "first")
    script = """
import os, resource, signal, sys, qcplan
from qcplan.storage.log import index
def work(bench):
    for lot in range(3):
        names = dict(product="Nut", supplier="Acme", lot=f"{bench}/{lot}", lot_size=1200)
        number = qcplan.start_inspection("lots.db", **names).number
        qcplan.record_results("lots.db", number, failures=bench, tested=80)
def killed():
    index.refresh = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
    qcplan.record_results("lots.db", 1, failures=9, tested=80)
def full():
    resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))
    try:
        qcplan.record_results("lots.db", 1, failures=9, tested=80)
    except qcplan.MachineError as error:
        print(error, flush=True)
def at_once(*jobs):
    for job in jobs:
        if not os.fork():
            job()
            os._exit(0)
    return sorted(os.wait()[1] for _ in jobs)
work(0)
print(at_once(killed, *(lambda b=b: work(b) for b in range(1, 6))), flush=True)
at_once(full)
"""
    outcome = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert outcome.stdout.startswith("[0, 0, 0, 0, 0, 9]\nThe entry was NOT logged"), outcome.stderr
    listed = api.read_log("lots.db").inspections
    assert [each.number for each in listed] == list(range(1, 20))
    assert [each.verdict for each in listed] == ["continue", *["accept"] * 18]
    assert api.verify_log("lots.db").intact
