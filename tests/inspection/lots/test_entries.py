import pickle
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest

import qcplan as api
from harness import as_json, qcplan, refusal
from inspection.lots.lot_tools import levels, record, start
from qcplan.inspection.lots.records import Observation, UnitReading
from qcplan.planning.kinds.aql import AQLPlan
from qcplan.tasks.lots.recording import EntryDraft, add_entry


def counts(found):
    return [
        (each["verdict"], each["tested"], each["failures"]) for each in found["characteristics"]
    ]


@pytest.mark.parametrize(
    "second", ["--failures 3 --tested 50 --sample 2", "--failures 6 --failures 3 --tested 100"]
)
def test_a_second_sample_is_added_to_the_first_and_never_guessed(store, second):
    store("Panel")
    start("Panel")
    assert "not complete" in refusal("inspect record 1 --failures 3 --tested 50 --sample 2")
    assert record(1, "--failures 6 --tested 50")["verdict"] == "continue"
    assert "--sample 2" in refusal("inspect record 1 --failures 3 --tested 50")
    assert counts(record(1, second)) == [("reject", 100, 9)]
    assert counts(as_json("inspect void 1 --entry 2 --why x")) == [("continue", 50, 6)]


@pytest.mark.parametrize(
    ("product", "earlier", "results", "cause"),
    [
        ("Nut", None, "--failures 0", "--tested"),
        ("Nut", None, "--failures 0 --tested 1201", "the lot has 1200"),
        ("Nut", None, "--failures 0 --tested 80 --sample 2", "only one sample"),
        ("Nut", None, "--measurement 3", "not measured"),
        ("Bush", None, "--failures 0 --tested 80", "--characteristic"),
        ("Cap", None, "--defects major=0 --defects minor=0", "--tested"),
        ("Relay", None, "--failures 0 --tested 38", "--elapsed"),
        ("Hook", None, "--mean 60 --sd 1", "--tested"),
        ("Nut", "--failures 2 --tested 40", "--failures 1 --tested 80", "2 are recorded"),
        ("Nut", "--failures 2 --tested 40", "--failures 2 --tested 39", "40 are recorded"),
        ("Cap", "--defects major=1 --tested 9", "--defects minor=0 --tested 80", "class major"),
        (
            "Relay",
            "--failures 0 --tested 38 --elapsed 336",
            "--failures 0 --tested 38 --elapsed 168",
            "336 is recorded",
        ),
        ("Hook", "--mean 50 --sd 1 --tested 9", "--mean 60 --sd 1 --tested 9", "have decided"),
        ("Hook", "--measurement 49", "--mean 60 --sd 1 --tested 9", "1 are recorded"),
        ("Hook", "--measurement 51", "--mean 60 --sd 1 --tested 9", "reading 51"),
        ("Hook", *["--measurement 51 --measurement 52 --measurement 53"] * 2, "recorded already"),
    ],
)
def test_nothing_is_assumed_and_nothing_is_forgotten(store, product, earlier, results, cause):
    store(product)
    start(product)
    if earlier:
        record(1, earlier)
    assert cause in " ".join(refusal(f"inspect record 1 {results}").split())
    assert len(as_json("inspect show 1")["entries"]) == bool(earlier)


def test_a_tester_cannot_lose_a_failure(store):
    store("Relay", "A", ("c = 1", 'c = 1\nkind = "group"\ngroup-size = 20\ngroup-rule = "each"'))
    (life,) = start("Relay")["characteristics"]

    def line(*failures):
        each = [*failures, *[0] * (life["groups"] - 2)]
        return " ".join(f"--failures {k}" for k in each) + f" --tested {life['n']} --elapsed 9"

    record(1, line(1, 0))
    assert "a tester fewer failures" in refusal(f"inspect record 1 {line(0, 1)}")


def test_a_life_test_says_when_it_ends_and_passes_only_then(store):
    store("Relay")
    start("Relay")
    # 38 units with c = 1 show 90% reliability with 90% confidence, by the binomial.
    found = record(1, "--failures 1 --tested 38 --elapsed 336")
    end, at = found["characteristics"][0]["ends_at"], found["entries"][0]["at"]
    assert found["verdict"] == "continue"
    assert datetime.fromisoformat(end) - datetime.fromisoformat(at) == timedelta(hours=168)
    assert record(1, "--failures 1 --tested 38 --elapsed 504")["verdict"] == "accept"


def test_a_mistake_stays_visible_and_counts_for_nothing(store):
    store("Nut")
    for lot in (1, 2):
        start("Nut", lot)
        record(lot, "--failures 11 --tested 80 --by Ana --gauge G7")
    as_json("inspect close 2 --disposition scrap")
    assert "is closed" in refusal("inspect record 2 --failures 11 --tested 80")
    assert "--why" in refusal("inspect void 2 --entry 1")
    voided = as_json("inspect void 2 --entry 1 --why 'Typed 11 for 1' --by Ben")
    assert (voided["disposition"], voided["open"]) == (None, True)
    assert voided["corrections"][0]["reopened"]
    found = record(2, "--failures 1 --tested 80 --by Ana")
    assert [
        (e["by"], e["gauge"], e["void"], e["verdicts"]["Thread"]) for e in found["entries"]
    ] == [
        ("Ana", "G7", True, "reject"),
        ("Ana", "", False, "accept"),
    ]
    assert levels(start("Nut", 3)) == ["normal"]
    assert as_json("lots")["summary"] == {"lots": 3, "accepted_first_time": 1, "undecided": 1}


def test_only_an_accepted_lot_is_released_and_a_concession_counts_against_the_supplier(store):
    store("Nut")
    for lot in (1, 2):
        start("Nut", lot)
        assert "not decided" in refusal(f"inspect close {lot} --disposition release")
        record(lot, "--failures 6 --tested 80")
        assert "rejected" in refusal(f"inspect close {lot} --disposition release")
        assert "--why" in refusal(f"inspect close {lot} --disposition concession")
        as_json(f"inspect close {lot} --disposition concession --why 'The line has stopped'")
    assert levels(start("Nut", 3)) == ["tightened"]
    assert as_json("lots")["summary"]["accepted_first_time"] == 0
    assert "to 1,200" in refusal("inspect close 3 --disposition sort --accepted 1201")
    assert as_json("inspect void 2 --closing --why 'Wrong lot'")["verdict"] == "reject"
    assert [each["number"] for each in as_json("lots --open")["inspections"]] == [2, 3]


def test_a_verdict_is_kept_as_it_was_given(store, monkeypatch, tmp_path):
    store("Nut")
    start("Nut")
    given = record(1, "--failures 5 --tested 80")["characteristics"]
    monkeypatch.setattr(AQLPlan, "decide", None)
    assert as_json("inspect show 1 --html report.html")["characteristics"] == given
    assert given[0]["reason"] in (tmp_path / "report.html").read_text("utf-8")


def units(name, *readings):
    return EntryDraft((Observation(name, readings=readings),))


def test_benches_share_a_sample_unit_by_unit_and_lose_nothing(store):
    store("Bush")
    start("Bush")
    values = {
        unit: 10.1 if unit == 1 else 10.2 if unit in (7, 70) else 10.0 for unit in range(1, 81)
    }

    def bench(first):
        own = (UnitReading(unit, values[unit]) for unit in range(first, 81, 8))
        return add_entry("lots.db", 1, units("Diameter", *own), key=f"click {first}").entry

    with ThreadPoolExecutor(8) as pool:
        entries = list(pool.map(bench, [*range(1, 9), 3]))
    assert (sorted(entries[:8]), entries[8]) == ([*range(1, 9)], entries[2])
    inspection = pickle.loads(pickle.dumps(api.read_inspection("lots.db", 1)))
    assert inspection.progress("Diameter").current.so_far.values == tuple(values.values())
    assert counts(as_json("inspect show 1"))[1] == ("accept", 80, 2)
    with pytest.raises(api.InputError, match="Unit 7 already has a result"):
        add_entry("lots.db", 1, units("Diameter", UnitReading(7, 10.0)))


def test_a_class_passes_only_on_its_whole_sample(store):
    store("Cap")
    start("Cap")
    bad = UnitReading(2, failures=1, defect="Crack", defect_class="MAJOR")
    taps = [bad if unit == 2 else UnitReading(unit, failures=0) for unit in range(1, 81)]
    assert add_entry("lots.db", 1, units("Look", *taps[:1])).verdict == "continue"
    assert add_entry("lots.db", 1, units("Look", *taps[1:79])).verdict == "continue"
    (look,) = add_entry("lots.db", 1, units("Look", taps[79])).characteristics
    assert (look.verdict, look.defects) == ("accept", (("Crack", 1),))
    assert [(each.tested, each.failures) for each in look.counts] == [(80, 1), (80, 0)]
    assert api.make_void("lots.db", 1, entry=1, why="Wrong unit").verdict == "continue"


def test_a_sequential_plan_sees_the_order_of_the_units(store):
    store("Nut", "A", ('aql = "2.5%"', 'aql = "1%"\nrql = "20%"\nkind = "sequential"'))
    stages = start("Nut")["characteristics"][0]["stages"]
    # The last of these units would accept two failures, but two at the start reject at once.
    last = next(
        at for at, stage in enumerate(stages, 1) if stage["reject"] > 2 or at == len(stages)
    )
    taps = [UnitReading(unit, failures=int(unit <= 2)) for unit in range(1, last + 1)]
    with pytest.raises(api.InputError, match="in order"):
        add_entry("lots.db", 1, units("Thread", taps[1]))
    (found,) = add_entry("lots.db", 1, units("Thread", *taps)).characteristics
    assert (found.verdict, found.tested <= 2 < last) == ("reject", True)


def test_equal_first_readings_are_kept(store):
    store("Hook")
    start("Hook")
    assert counts(record(1, "--measurement 60 --measurement 60")) == [("continue", 2, 0)]


class Keys:
    """Answers a terminal's prompts in turn. None is Ctrl-C."""

    def __init__(self, monkeypatch, *answers):
        self.left = list(answers)
        monkeypatch.setattr("qcplan.cli.screen.can_ask", lambda options: True)
        monkeypatch.setattr("click.termui.visible_prompt_func", self)

    def __call__(self, prompt):
        if (answer := self.left.pop(0)) is None:
            raise KeyboardInterrupt
        return answer


def test_a_terminal_asks_for_what_is_missing_reading_by_reading(store, monkeypatch):
    store("Bush")
    start("Bush")
    keys = Keys(monkeypatch, "1", "Acne", "2", "1200", "", "12", "1")
    assert "Inspection 2: lot 2 of Bush, from Acme" in qcplan("inspect start").text
    keys.left += ["1", "", "1", "80", "burr"]
    keys.left += ["1", "G7", "10,01", "100.2", "no", "10.12", "back", "10.02 mm", None]
    asked = qcplan("inspect record 2")
    assert (asked.code, keys.left, "far outside" in asked.text) == (130, [], True)
    thread, diameter = api.read_inspection("lots.db", 2).entries
    assert (thread.verdicts[0].verdict, thread.verdicts[0].defects) == ("accept", (("burr", 1),))
    assert [(r.unit, r.value) for r in diameter.observations[0].readings] == [
        (1, 10.01),
        (2, 10.02),
    ]
    keys.left += ["40"]
    assert "0 of 40 units" in qcplan("inspect record 1 --characteristic Thread --failures 0").text
