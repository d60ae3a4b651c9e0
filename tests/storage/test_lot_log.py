import csv
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from matplotlib.figure import Figure

import qcplan as api
from harness import DATA, as_json, qcplan, refusal
from qcplan.reporting.plots import drawing_of
from qcplan.storage import log_database

SAMPLE = DATA / "logs" / "version-1.db"


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    qcplan("design --rql 5% -c 1 --product Relay --supplier Acme --lot FIRST --save plan.json")
    return tmp_path


def judged(more):
    return qcplan(f"judge plan.json --log lots.db {more}")


def logged(more=""):
    return as_json(f"lots lots.db {more}")["lots"]


def test_each_verdict_is_added_and_later_ones_are_marked(bench):
    runs = ["0 --tested 9 --lot a1", "2 --lot 'A 1'", "0 --lot A1", "0 --lot A1 --supplier Best"]
    outcomes = [judged(f"--failures {run}") for run in runs]
    assert [outcome.code for outcome in outcomes] == [4, 3, 0, 0]
    assert ["resubmission" in outcome.err for outcome in outcomes] == [False, False, True, False]
    assert [(r["number"], r["tested"], r["failures"], r["submission"]) for r in logged()] == [
        (1, 9, 0, "first"),
        (2, 77, 2, "continuation"),
        (3, 77, 0, "resubmission"),
        (4, 77, 0, "first"),
    ]
    assert [row["number"] for row in logged("--supplier ' best' --product RELAY")] == [4]
    assert logged("--product Fuse") == []
    assert "On first submission, 1 of 2 lots passed." in qcplan("lots lots.db").text
    assert api.read_log("lots.db").lots[0].plan.id == api.load_plan("plan.json").id


def test_unnamed_lots_are_not_taken_for_the_one_that_the_plan_was_printed_for(bench):
    assert "Name it with --lot" in judged("--failures 0").text
    judged("--failures 0")
    assert [(row["lot"], row["submission"]) for row in logged()] == [("", "first")] * 2


def test_a_key_that_was_used_adds_nothing(bench):
    verdict = api.judge(api.load_plan("plan.json"), 0)
    numbers = [api.log_verdict(verdict, "lots.db", key=key).number for key in ("a", "a", "b")]
    assert numbers == [1, 1, 2]


@pytest.mark.parametrize("change", ["UPDATE verdicts SET verdict = 'accept'", "DELETE FROM plans"])
def test_rows_cannot_be_changed(bench, change):
    judged("--failures 5")
    with closing(sqlite3.connect("lots.db")) as database, pytest.raises(sqlite3.IntegrityError):
        database.execute(change)


def test_users_text_stays_text(bench):
    name = "=1+1'); DROP TABLE verdicts;--\x1b[2J<b>$x$"
    qcplan("judge plan.json --log lots.db --failures 0 --lot", name, "--product", name)
    shown = qcplan("lots lots.db --csv out.csv --html out.html")
    assert "\x1b" not in shown.out
    assert "<b>$x$" not in (bench / "out.html").read_text()
    [row] = csv.DictReader((bench / "out.csv").read_text().splitlines())
    assert (row["lot"], logged()[0]["lot"]) == (f"'{name}", name)


def test_the_chart_plots_each_decided_lot(bench):
    for lot, failures in enumerate(["0", "3", "1", "0 --tested 5"]):
        judged(f"--lot {lot} --failures {failures}")
    drawing_of(api.read_log("lots.db"))(figure := Figure())
    series, rejected = (list(line.get_ydata()) for line in figure.axes[0].lines)
    assert (series, rejected) == ([0, 3 / 77, 1 / 77], [3 / 77])


def other_database(path):
    with closing(sqlite3.connect(path)) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE parts (name)")


def newer_log(path):
    shutil.copy(SAMPLE, path)
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 99")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: path.write_text("x"), "not a qcplan lot log"),
        (other_database, "not a qcplan lot log"),
        (newer_log, "newer qcplan"),
        (lambda path: path.write_bytes(SAMPLE.read_bytes()[:5000]), "damaged"),
    ],
)
def test_another_file_is_refused_and_left_untouched(bench, make, cause):
    make(bench / "lots.db")
    before = {path: path.read_bytes() for path in bench.iterdir()}
    message = refusal("judge plan.json --failures 0 --log lots.db --html verdict.html")
    assert "NOT logged" in message
    assert cause in message
    assert cause in refusal("lots lots.db")
    assert {path: path.read_bytes() for path in bench.iterdir()} == before


def test_listing_makes_no_log(bench):
    assert "no lot log" in refusal("lots lots.db")
    (bench / "lots.db").touch()
    assert logged() == []
    assert (bench / "lots.db").read_bytes() == b""


def test_the_saved_sample_opens_through_a_later_migration(bench, monkeypatch):
    shutil.copy(SAMPLE, "lots.db")
    later = (*log_database.MIGRATIONS, ("ALTER TABLE verdicts ADD COLUMN bench TEXT",))
    monkeypatch.setattr(log_database, "MIGRATIONS", later)
    log = api.read_log("lots.db")
    assert [(row.lot, row.verdict, row.submission, row.plan.n) for row in log.lots] == [
        ("41", "accept", "first", 77),
        ("42", "reject", "first", 77),
        ("42", "accept", "resubmission", 77),
    ]
    assert [each.after for each in log.resumptions] == [2]
    assert (bench / "lots.db").read_bytes() == SAMPLE.read_bytes()
    assert judged("--failures 0 --lot 43").code == 0
    with closing(sqlite3.connect("lots.db")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (len(later),)
    assert len(logged()) == 4


def test_released_migrations_never_change():
    with closing(sqlite3.connect(f"{SAMPLE.as_uri()}?mode=ro", uri=True)) as saved:
        stored = {sql for (sql,) in saved.execute("SELECT sql FROM sqlite_master")}
    assert {sql for sql in log_database.MIGRATIONS[0] if sql.startswith("CREATE")} <= stored


def in_a_process(code):
    start = (
        "import os, signal, sys, qcplan\nverdict = qcplan.judge(qcplan.load_plan('plan.json'), 0)\n"
    )
    return subprocess.run([sys.executable, "-c", start + code], capture_output=True, text=True)


needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="forks, and limits a file's size")


@needs_posix
def test_twelve_benches_start_a_log_at_once_and_lose_nothing(bench):
    outcome = in_a_process("""
import qcplan.storage.lot_log
for bench in range(12):
    if not os.fork():
        for lot in range(5):
            qcplan.log_verdict(verdict, 'lots.db', key=f'{bench} {lot}')
        os._exit(0)
sys.exit(any(os.wait()[1] for _ in range(12)))
""")
    assert outcome.returncode == 0, outcome.stderr
    assert [row["number"] for row in logged()] == list(range(1, 61))
    assert [row["submission"] for row in logged()] == ["first", *["resubmission"] * 59]


@needs_posix
@pytest.mark.parametrize("earlier", [0, 2])
def test_a_kill_in_mid_write_leaves_a_log_that_opens(bench, earlier):
    for _ in range(earlier):
        judged("--failures 0")
    in_a_process("""
from qcplan.storage.log_database import transaction
with transaction('lots.db', adding='x') as database:
    database.execute('PRAGMA cache_size = 1')
    database.executemany('INSERT INTO plans VALUES (?, ?)', [(n, 'x' * 9999) for n in range(50)])
    os.kill(os.getpid(), signal.SIGKILL)
""")
    assert (bench / "lots.db-journal").exists()
    assert len(logged()) == earlier
    assert judged("--failures 0").code == 0
    assert len(logged()) == earlier + 1


@needs_posix
def test_a_full_disk_fails_the_verdict_and_keeps_the_log(bench):
    judged("--failures 0")
    outcome = in_a_process("""
import resource, qcplan.cli.main
resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))
sys.exit(qcplan.cli.main.run('judge plan.json --failures 0 --log lots.db'.split()))
""")
    assert (outcome.returncode, outcome.stdout) == (1, "")
    assert "NOT logged" in outcome.stderr
    assert len(logged()) == 1
