"""Seeded runs of starts, entries, voids, revisions and closes, against a plain second log.

The second log keeps lists, and works everything out afresh at each step. Its plans are those of
MIL-STD-105E for code letter J (tables II-A, II-B, III-A and III-B), and it switches by 4.7 and 4.8.
"""

import random
from collections import Counter
from dataclasses import dataclass, field

import pytest

import qcplan as api

# Each sample's size, accept number and reject number.
PLANS = {
    ("1%", "normal"): [(80, 2, 3)],
    ("1%", "tightened"): [(80, 1, 2)],
    ("2.5%", "normal"): [(80, 5, 6)],
    ("2.5%", "tightened"): [(80, 3, 4)],
    ("double", "normal"): [(50, 0, 3), (50, 3, 4)],
    ("double", "tightened"): [(50, 0, 2), (50, 1, 2)],
}
DISPOSITIONS = ["release", "release", "return", "concession"]


class Refused(Exception):
    pass


def need(condition):
    if not condition:
        raise Refused


def decide(plan, samples):
    """`samples` maps 1 and 2 to (tested, failures). Gives the verdict, and the totals."""
    tested = failed = 0
    for number, (n, accept, reject) in enumerate(plan, 1):
        units, failures = samples.get(number, (0, 0))
        tested, failed = tested + units, failed + failures
        if failed >= reject:
            return "reject", tested, failed
        if units < n:
            return "continue", tested, failed
        if failed <= accept:
            return "accept", tested, failed
    raise AssertionError


def together(verdicts):
    return next(each for each in ("reject", "continue", "accept") if each in verdicts)


@dataclass
class Submitted:
    supplier: str
    lot: str
    plans: dict
    entries: list = field(default_factory=list)
    disposition: str | None = None

    def samples(self, name):
        return {e["sample"]: e["found"] for e in self.entries if e["name"] == name and e["valid"]}

    def result(self, name):
        return decide(PLANS[self.plans[name]], self.samples(name))

    @property
    def verdict(self):
        return together([self.result(name)[0] for name in self.plans])


@dataclass
class PlainLog:
    required: dict
    inspections: list = field(default_factory=list)
    resumed: list = field(default_factory=list)

    def of_lot(self, supplier, lot):
        return [each for each in self.inspections if (each.supplier, each.lot) == (supplier, lot)]

    def firsts(self):
        return [e for e in self.inspections if self.of_lot(e.supplier, e.lot)[0] is e]

    def counts(self, own, name):
        """The first decision counts, unless it is a pass that follows failures."""
        tries = [each.result(name) for each in self.of_lot(own.supplier, own.lot)]
        at = [id(each) for each in self.of_lot(own.supplier, own.lot)].index(id(own))
        if tries[at][0] == "continue" or any(each[0] != "continue" for each in tries[:at]):
            return False
        return tries[at][0] == "reject" or not any(each[2] for each in tries[:at])

    def due(self, supplier, name):
        state, spell, last = "normal", [], None
        for number, each in enumerate(self.inspections, 1):
            verdict, tested, failed = each.result(name)
            if each.supplier == supplier and self.counts(each, name):
                required, used = each.plans[name]
                if required != last:
                    spell = [o.replace("passed", "no credit") for o in spell]
                n, accept, _ = PLANS[required, "tightened"][0]
                proved = used == "tightened" or (tested >= n and failed <= accept)
                outcome = "passed" if proved or state == "normal" else "no credit"
                spell, last = [*spell, "failed" if verdict == "reject" else outcome], required
                if state == "normal" and spell[-5:].count("failed") >= 2:
                    state, spell = "tightened", []
                elif state == "tightened" and spell.count("failed") >= 5:
                    state = "discontinued"
                elif state == "tightened" and spell[-5:] == ["passed"] * 5:
                    state, spell = "normal", []
            if state == "discontinued" and (supplier, number) in self.resumed:
                state, spell = "tightened", []
        return state

    def is_stopped(self, supplier):
        return any(self.due(supplier, name) == "discontinued" for name in self.required)

    def start(self, supplier, lot):
        need(all(each.disposition for each in self.of_lot(supplier, lot)))
        need(not self.is_stopped(supplier))
        plans = {name: (own, self.due(supplier, name)) for name, own in self.required.items()}
        self.inspections.append(Submitted(supplier, lot, plans))

    def record(self, number, name, sample, tested, failures):
        own = self.inspections[number - 1]
        plan, samples, before = PLANS[own.plans[name]], own.samples(name), own.result(name)[0]
        first = {1: samples.get(1, (0, 0))}
        wants_second = first[1][0] == plan[0][0] and decide(plan, first)[0] == "continue"
        need(not own.disposition)
        need(sample or not (wants_second or 2 in samples))
        need(sample != 2 or wants_second)
        old = samples.get(sample := sample or 1, (0, 0))
        need(tested >= old[0] and failures >= old[1])
        after = decide(plan, samples | {sample: (tested, failures)})[0]
        need(before == "continue" or after in (before, "reject"))
        own.entries.append({"name": name, "sample": sample, "found": (tested, failures)})
        own.entries[-1]["valid"] = True

    def void(self, number, entry):
        own = self.inspections[number - 1]
        need(entry <= len(own.entries) and own.entries[entry - 1]["valid"])
        own.entries[entry - 1]["valid"], own.disposition = False, None

    def close(self, number, disposition):
        own = self.inspections[number - 1]
        passes = own.verdict == self.of_lot(own.supplier, own.lot)[-1].verdict == "accept"
        need(not own.disposition and disposition != ("concession" if passes else "release"))
        own.disposition = disposition

    def resume(self, supplier):
        need(self.is_stopped(supplier))
        self.resumed.append((supplier, len(self.inspections)))


def product(required, revision):
    inputs = {"double": {"aql": "1%", "kind": "double"}}
    each = [api.Characteristic(n, inputs.get(own, {"aql": own})) for n, own in required.items()]
    return api.Product("Bolt", str(revision), "", each)


class Bench:
    """Takes each step in both logs, which must both take it or both refuse it."""

    def __init__(self, path, seed, bad):
        self.path, self.rng, self.bad, self.seen = path, random.Random(seed), bad, Counter()
        self.plain, self.revision = PlainLog({"Thread": "1%", "Paint": "double"}), 0
        api.add_product(product(self.plain.required, 0), path)

    def both(self, step, arguments, real):
        try:
            getattr(self.plain, step)(*arguments)
        except Refused:
            self.seen[f"refused {step}"] += 1
            with pytest.raises(api.InputError):
                real()
            return
        self.seen[step] += 1
        if found := real():
            self.compare(found)

    def compare(self, found):
        own = self.plain.inspections[found.number - 1]
        assert (found.verdict, found.disposition) == (own.verdict, own.disposition)
        assert [(c.verdict, c.tested, c.failures) for c in found.characteristics] == [
            own.result(name) for name in own.plans
        ]
        assert [entry.void is None for entry in found.entries] == [e["valid"] for e in own.entries]
        assert [list(each.plan.stages) for each in found.plan.characteristics] == [
            PLANS[each] for each in own.plans.values()
        ]
        earlier = self.plain.of_lot(own.supplier, own.lot)
        assert found.submission == 1 + [id(each) for each in earlier].index(id(own))
        self.seen.update([*(used for _, used in own.plans.values()), f"try {found.submission}"])

    def step(self):
        rng, every, path = self.rng, self.plain.inspections, self.path
        waiting = [at for at, each in enumerate(every, 1) if not each.disposition]
        supplier, dice = rng.choice(["Acme"] * 5 + ["Zenith"]), rng.random()
        if not waiting or dice < 0.08:
            lot = str(len(every)) if not every or rng.random() < 0.85 else rng.choice(every).lot
            names = {"supplier": rng.choice([supplier, f"{supplier.upper()}."]), "lot": f"0{lot}"}
            given = {"product": "bolt", "lot_size": 1200, **names}
            self.both("start", (supplier, lot), lambda: api.start_inspection(path, **given))
            if rng.random() < 0.5:
                self.both("resume", (supplier,), lambda: api.resume(path, "Bolt", supplier))
            return
        number = rng.choice(waiting) if rng.random() < 0.9 else rng.randint(1, len(every))
        own = every[number - 1]
        undecided = [name for name in own.plans if own.result(name)[0] == "continue"]
        if dice < 0.10:
            self.revision += 1
            self.plain.required["Thread"] = rng.choice(["1%", "2.5%"])
            api.add_product(product(self.plain.required, self.revision), path)
        elif dice < 0.17:
            number, entry = rng.randint(max(1, len(every) - 8), len(every)), rng.randint(1, 2)
            self.both(
                "void", (number, entry), lambda: api.make_void(path, number, entry=entry, why="x")
            )
        elif dice < 0.22 or (not undecided and dice < 0.9):
            how = rng.choice(DISPOSITIONS)
            self.both(
                "close", (number, how), lambda: api.close_inspection(path, number, how, why="x")
            )
        else:
            self.record(number, rng.choice(undecided or [*own.plans]))

    def record(self, number, name):
        rng, own = self.rng, self.plain.inspections[number - 1]
        sample = (
            rng.choice([None, 1, 2, 2] if own.samples(name) else [None])
            if name == "Paint"
            else None
        )
        tested = PLANS[own.plans[name]][0][0] // rng.choice([1, 1, 1, 1, 2])
        failures = rng.randint(2, 7) if rng.random() < self.bad else rng.choice([0, 0, 0, 0, 1, 2])
        given = {"characteristic": name, "sample": sample, "tested": tested, "failures": failures}
        self.both(
            "record",
            (number, *given.values()),
            lambda: api.record_results(self.path, number, **given),
        )

    def compare_whole(self):
        log, plain = api.read_log(self.path), self.plain
        assert [(i.verdict, i.disposition, i.open) for i in log.inspections] == [
            (each.verdict, each.disposition, not each.disposition) for each in plain.inspections
        ]
        assert log.summary.lots == len(plain.firsts())
        assert log.summary.accepted_first_time == [e.verdict for e in plain.firsts()].count(
            "accept"
        )
        for series in log.switching:
            supplier = series.supplier.rstrip(".").capitalize()
            for track in series.tracks:
                assert track.standing.inspection == plain.due(supplier, track.characteristic)


def test_the_log_agrees_with_a_plain_second_log(tmp_path):
    seen = Counter()
    for seed, bad in ((1, 0.08), (2, 0.5)):
        bench = Bench(tmp_path / f"{seed}.db", seed, bad)
        for step in range(1, 241):
            bench.step()
            if step % 20 == 0:
                bench.compare_whole()
        assert api.verify_log(bench.path).changes == ()
        seen += bench.seen
    steps = ("start", "record", "void", "close", "resume")
    assert seen.keys() >= {*steps, *(f"refused {step}" for step in steps), "tightened", "try 2"}
