"""The switching rules against a plain second implementation, and from the lot log."""

import csv
import json
import random

import numpy as np
import pytest
from matplotlib.figure import Figure

import qcplan as api
from harness import DATA, as_json, qcplan, refusal
from qcplan.planning.standards.switching import Standing
from qcplan.reporting.plots import drawing_of

LOT_SIZES = {"F": 100, "H": 400, "J": 1000, "K": 2000, "L": 5000}
SCHEME = list(csv.DictReader((DATA / "scheme_oc.csv").read_text().splitlines()))


def by_the_book(inspection, spell, approved):
    """MIL-STD-105E, 4.7 and 4.8. `spell` holds the outcomes since the last switch."""
    if inspection == "normal" and spell[-5:].count("failed") >= 2:
        return "tightened"
    if inspection == "normal" and approved and spell[-10:] == ["passed"] * 10:
        return "reduced"
    if inspection == "tightened" and spell.count("failed") >= 5:
        return "discontinued"
    if inspection == "tightened" and spell[-5:] == ["passed"] * 5:
        return "normal"
    if inspection == "reduced" and (not approved or spell[-1:] not in ([], ["passed"])):
        return "normal"
    return inspection


def test_the_state_machine_agrees_with_the_rules_as_written():
    rng, seen = random.Random(1), set()
    for rejecting in (0.03, 0.15, 0.4):
        standing, inspection, spell = Standing(), "normal", []
        for _ in range(5000):
            outcome = "failed" if rng.random() < rejecting else "passed"
            if inspection == "reduced" and rng.random() < 0.1:
                outcome = "marginal"
            approved = rng.random() < 0.9
            standing = standing.after(outcome).approved(approved)
            following = by_the_book(inspection, spell := [*spell, outcome], approved)
            assert standing.inspection == following
            seen.add((inspection, following))
            if following != inspection:
                spell = []
            inspection, standing = (
                following.replace("discontinued", "tightened"),
                standing.resumed(),
            )
    assert len(seen) == 8


@pytest.mark.parametrize("rules", ["normal_tightened", "z14_no_limit_numbers"])
def test_the_scheme_has_the_reference_curve(rules):
    for row in (row for row in SCHEME if row["rules"] == rules):
        test = api.AQLTest(float(row["aql"]) / 100, allow_reduced=rules != "normal_tightened")
        plan = api.design(test, lot_size=LOT_SIZES[row["code_letter"]])
        (point,) = plan.oc(p=[float(row["p"])]).points
        assert point.scheme_pa == pytest.approx(float(row["accept_probability"]), abs=1e-6)
        assert point.scheme_asn == pytest.approx(float(row["average_sample"]), abs=1e-3)


@pytest.mark.parametrize("kind", [api.Single(), api.Double()])
def test_the_scheme_and_its_chart_are_those_of_a_simulated_run_of_lots(kind):
    plans = {
        name: api.design(
            api.AQLTest(0.01, inspection=name, allow_reduced=True), lot_size=1200, kind=kind
        )
        for name in ("normal", "tightened", "reduced")
    }
    rng, p, lots = np.random.default_rng(1), 0.014, 40_000
    inspection, spell, accepted, units = "normal", [], 0, 0
    for _ in range(lots):
        count = 0
        for n, accept, reject in plans[inspection].stages:
            count, units = count + rng.binomial(n, p), units + n
            if not accept < count < reject:
                break
        spell.append("passed" if count <= accept else "failed" if count >= reject else "marginal")
        accepted += spell[-1] != "failed"
        if (following := by_the_book(inspection, spell, True)) != inspection:
            inspection, spell = following.replace("discontinued", "tightened"), []
    (point,) = plans["normal"].oc(p=[p]).points
    # Lots in a spell are alike, so these are about four standard errors.
    assert point.scheme_pa == pytest.approx(accepted / lots, abs=0.012)
    assert point.scheme_asn == pytest.approx(units / lots, rel=0.025)
    drawing_of(plans["normal"])(figure := Figure())
    (line,) = (line for line in figure.axes[0].lines if line.get_label() == "With switching")
    assert np.interp(p, *line.get_xydata().T) == pytest.approx(point.scheme_pa, abs=0.002)


class Bench:
    """Letter J at AQL 1.0: accept on 2 of 80, tightened on 1 of 80, and reduced 1/3 of 32."""

    def __init__(self, folder):
        self.log, self.plan, self.lots = folder / "lots.db", folder / "plan.json", 0
        self.series = f"--log {self.log} --product Bolt --supplier Acme"
        self.design = f"design --lot-size 1200 {self.series} --save {self.plan}"

    def judge(self, results, lot=None):
        self.lots += 1
        outcome = qcplan(
            f"judge {self.plan} {self.series} --lot {lot or self.lots} {results} --json"
        )
        return json.loads(outcome.out)

    def run(self, *counts, options=""):
        """The inspection that each lot leaves for the next."""
        found = []
        for count in counts:
            as_json(f"{self.design} --aql 1% {options}")
            result = self.judge(f"--failures {count}")
            assert not any("was due" in text for text in result["warnings"])
            found.append(result["next_inspection"][0])
        return "".join(found)


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


def test_a_series_is_tightened_discontinued_and_resumed(bench):
    assert bench.run(3, 0, 0, 0, 0, 3, 0, 0, 0, 3) == "nnnnnnnnnt"
    assert "tightened: lots 6 and 10 were rejected" in qcplan(f"{bench.design} --aql 1%").text
    assert "not discontinued" in refusal(f"lots {bench.series.removeprefix('--log')} --resume")
    assert bench.run(2, 2, 0, 2, 2, 2) == "tttttd"
    assert "lots 11, 12, 14, 15 and 16 were rejected" in refusal(f"{bench.design} --aql 1%")
    assert "discontinued" in refusal(f"{bench.design} --class major=1% --inspection normal")
    assert "inspection was discontinued" in bench.judge("--failures 0")["warnings"][0]
    assert "Give --supplier" in refusal("lots --product Bolt --resume", bench.log)
    listed = as_json("lots --product bolt --supplier ACME --resume", bench.log)
    assert len(listed["resumptions"]) == 1
    assert [due["inspection"] for due in listed["inspections_due"]] == ["tightened"]
    assert bench.run(1, 1, 1, 1, 1) == "ttttn"
    judging = f"judge {bench.plan} --log {bench.log} --supplier Other --failures 0"
    assert "The next lot gets normal inspection: the last lot passed." in qcplan(judging).text
    assert [len(each.resumptions) for each in api.read_log(bench.log).series()] == [1, 0]


def test_reduced_inspection_needs_approval_and_ends_on_a_count_in_between(bench):
    assert bench.run(*[0] * 11) == "n" * 11
    assert "needs approval" in as_json(f"{bench.design} --aql 1%")["why"]
    assert bench.run(1, options="--allow-reduced") == "r"
    assert api.load_plan(bench.plan).n == 32
    assert as_json(f"{bench.design} --aql 1%")["standard"]["inspection"] == "normal"
    assert bench.run(2, 0, options="--allow-reduced") == "nn"
    assert api.read_log(bench.log).lots[-2].verdict == "accept"


def test_resubmissions_and_other_suppliers_do_not_count(bench):
    assert bench.run(3) == "n"
    assert bench.judge("--failures 3", lot="1")["next_inspection"] == "normal"
    assert bench.judge("--failures 1 --tested 9", lot="7")["next_inspection"] == "normal"
    qcplan(f"judge {bench.plan} --log {bench.log} --supplier Other --lot 2 --failures 3")
    assert [due.inspection for due in api.inspections_due(api.read_log(bench.log))] == [
        "normal"
    ] * 2
    assert bench.judge("--failures 3", lot="7")["next_inspection"] == "tightened"
    with pytest.raises(api.InputError, match="several series"):
        api.AQLTest(0.01, history=api.read_log(bench.log))


def test_a_lot_inspected_too_laxly_is_warned_of_and_counts_only_on_proof(bench):
    assert bench.run(3, 3) == "nt"
    results = [bench.judge(f"--failures {count}") for count in (0, 0, 0, 0, 2, 1, 1, 1, 1, 1)]
    assert all("was due tightened inspection" in each["warnings"][0] for each in results)
    assert "".join(each["next_inspection"][0] for each in results) == "t" * 9 + "n"


def test_each_class_switches_on_its_own(bench):
    design = f"{bench.design} --class major=1% --class minor=4%"
    for _ in range(2):
        as_json(design)
        result = bench.judge("--defects major=3 --defects minor=0")
    assert [each["next_inspection"] for each in result["classes"]] == ["tightened", "normal"]
    assert result["next_inspection"] == "tightened"
    assert [each["c"] for each in as_json(design)["classes"]] == [1, 7]
    text = qcplan(design).text
    assert (
        "level II: a lot" in text and "Class major: Inspection is tightened: lots 1 and 2" in text
    )


def test_the_command_gives_the_same_plan_whatever_the_log_holds_later(bench):
    bench.run(3, 3)
    plan = as_json(f"{bench.design} --aql 1%")
    bench.log.unlink()
    assert as_json(plan["command"].removeprefix("qcplan"))["id"] == plan["id"]


def test_a_series_must_be_named(bench):
    assert "Give --product" in refusal("design --aql 1% --lot-size 99 --log", bench.log)
    bench.run(0)
    qcplan(f"design --rql 5% --save {bench.plan}")
    qcplan(f"judge {bench.plan} --failures 0 --product Bolt --log", bench.log)
    assert "Give --supplier" in refusal(
        "design --aql 1% --lot-size 99 --product Bolt --log", bench.log
    )


def reasons(path, *lots, allow_reduced=False):
    """Why the next lot gets its inspection, after each lot's counts in classes a and b."""
    found = []
    for counts in lots:
        log = api.read_log(path) if path.exists() else None
        test = api.AQLTest(classes={"a": 0.01, "b": 0.01}, history=log, allow_reduced=allow_reduced)
        lot = str(len(log.lots) + 1 if log else 1)
        plan = api.design(test, lot_size=1200).labelled(product="Bolt", supplier="Acme", lot=lot)
        api.log_verdict(api.judge(plan, dict(zip("ab", counts, strict=True))), path)
        found.append(api.inspections_due(api.read_log(path))[0].reason)
    return found


def test_the_reason_counts_the_lots_that_are_left(tmp_path):
    good, bad = (0, 0), (3, 3)
    watch = "lot 2 was rejected, and inspection tightens if {} is rejected too"
    tightened = "lots 2 and 6 were rejected, and the next {} pass to end it"
    assert reasons(tmp_path / "lots.db", good, bad, *[good] * 3, bad, *[good] * 5) == [
        "the last lot passed",
        *(watch.format(f"one of the next {left} lots") for left in (4, 3, 2)),
        watch.format("the next lot"),
        *(tightened.format(f"{left} lots must all") for left in (5, 4, 3, 2)),
        tightened.format("lot must"),
        "5 consecutive lots passed tightened inspection",
    ]
    assert reasons(tmp_path / "lots.db", (0, 3), (0, 3))[-1].startswith(
        "in class b, lots 12 and 13"
    )


def test_reduced_inspection_is_earned_again_once_its_approval_has_lapsed(tmp_path):
    path, good = tmp_path / "lots.db", (0, 0)
    waiting = "the last 10 lots passed, but reduced inspection needs approval"
    earned = "10 consecutive lots passed normal inspection"
    assert reasons(path, *[good] * 10)[-1] == waiting
    assert reasons(path, good, allow_reduced=True) == [earned]
    assert reasons(path, good) + reasons(path, good, allow_reduced=True) == [
        "the last lot passed",
        "the last 2 lots passed",
    ]
