"""What a heading says that its column holds."""

import re
from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import takewhile
from typing import Literal

from qcplan.lifetimes.units import bracketed, canonical_unit
from qcplan.reading.words.vocabulary import WORDS, words_in

Topic = Literal["time", "status", "mode", "count", "number", "other", "unknown"]
"""A "number" is either a count or a serial number."""
SURE_SERIAL = 3


@dataclass(eq=False)
class Heading:
    name: str

    @cached_property
    def words(self) -> list[str]:
        return words_in(self.name)

    def says(self, words: Set[str]) -> bool:
        return not words.isdisjoint(self.words)

    @cached_property
    def topic(self) -> Topic:
        """What the column is about. The first rule that fits decides."""
        name, ordered, words, says = self.name, self.words, set(self.words), self.says
        if self.names_lot or (self.is_share and says(WORDS.verdict | WORDS.count | {"yield"})):
            return "other"
        is_bound = says(WORDS.lower_bound | WORDS.end | {"first"}) and "date" not in words
        if is_bound and says(WORDS.inspection):
            return "time" if _names_time(words, name) else "unknown"
        if says(WORDS.no_life) or re.search(r"\w/(?:h|s|min|day)\b|^s/n$|°", name.casefold()):
            if says(WORDS.status - {"code"}):
                return "status"
            # "Usage at return date" and "Hours at 85 °C" are lives.
            is_life = "at" in words and _names_time(set(ordered[: ordered.index("at")]))
            return "time" if is_life else "other"
        if _names_time(words, name) or (says(WORDS.verdict) and ordered[-1] in ("at", "after")):
            return "time"
        if "last" in words and says({"ok", "good", "working"}):
            return "unknown"  # The start of an interval.
        if says(WORDS.mode) or (says(WORDS.failure) and says({"type", "description", "code"})):
            return "mode"
        if says({"code", "flag"}) and says(WORDS.label):
            return "other"
        if says(WORDS.verdict | WORDS.status) or words - {"or"} in ({"f", "s"}, {"p", "f"}):
            return "count" if ordered[:3] == ["number", "in", "state"] else "status"
        if says(WORDS.count) or ordered[-2:] in (["sample", "size"], ["group", "size"]):
            return "count" if words <= WORDS.of_a_count else "unknown"
        if says({"of", "in"}) and words <= WORDS.of_a_count:
            return "count"
        if words and words <= WORDS.number:
            return "number"
        is_label = says(WORDS.label) and words <= WORDS.label | WORDS.number | {"size", "type"}
        return "other" if is_label or name == "#" else "unknown"

    @property
    def is_share(self) -> bool:
        """It is true for "Defective %", but not for "100% inspected" or "Time to 10% failed"."""
        is_marked = re.search(r"(?<!\d)(?<!\d )[%‰]", self.name) or self.says(WORDS.share)
        return bool(is_marked) and not self.says(WORDS.time)

    @property
    def is_planned(self) -> bool:
        """It is true for "Target hours" and "Max defects", but not for "Hours at rated load"."""
        words = list(takewhile(lambda word: word != "at", self.words))
        is_bound = len(words) > 1 and words[0] in ("min", "max")
        is_bound |= words in (["accept", "number"], ["acceptance", "number"], ["reject", "number"])
        return is_bound or not WORDS.planned.isdisjoint(words)

    @property
    def yes_means_failed(self) -> bool | None:
        """It is true under "Failed", False under "Censored", None under "Status" or "Pass/Fail"."""
        if self.words == ["observed"]:  # Survival programs say so of the event.
            return True
        failed, survived = self.says(WORDS.any_failure), self.says(WORDS.survival)
        unbracketed = words_in(re.split(r"[(\[]", self.name)[0])
        others = set(unbracketed) - WORDS.of_a_verdict
        if failed == survived or not all(map(canonical_unit, others)):
            return None
        return failed != bool({"not", "no", "non"} & set(unbracketed[:-1]) and not self.is_tally)

    @property
    def tells_failure(self) -> bool:
        """It is true for "cracked housing", which is more likely a result than a heading."""
        is_heading = self.says(WORDS.status | WORDS.survival) or self.yes_means_failed is not None
        return self.says(WORDS.any_failure) and self.topic == "status" and not is_heading

    @property
    def is_tally(self) -> bool:
        """Whether it speaks of several units, as "Failures" and "Number failed" do."""
        plural = any(word in WORDS.verdict and word.endswith("s") for word in self.words)
        counting = self.says(WORDS.count | {"number", "num", "units", "of"})
        abbreviated = self.words[:1] == ["n"] or self.name.casefold().startswith(("no.", "#"))
        return (plural and not self.says({"pass", "success"})) or counting or abbreviated

    @property
    def mentions_count(self) -> bool:
        """It is true for "Inspected", but not for "Last inspected", which is a time."""
        counts = self.says(WORDS.count) or re.search(r"(?i)\b(?:number|no\.?) of\b", self.name)
        return bool(counts) and self.topic != "time" and not self.side

    @property
    def side(self) -> Literal["start", "end"] | None:
        """The side of a span of time that the heading could name, if any."""
        if self.says(WORDS.start):
            return "start"
        is_found = self.words[:2] in (["first", "seen"], ["first", "found"])
        return "end" if is_found or self.words[:1] == ["to"] or self.says(WORDS.end) else None

    @property
    def is_plain_label(self) -> bool:
        """Whether every word is one that heads a column, as in "Serial no" but not "Unit A"."""
        known = set(self.words) <= WORDS.no_life | WORDS.label | WORDS.number
        return bool(self.words) and known and not any(map(str.isdecimal, self.name))

    @property
    def names_lot(self) -> bool:
        """It is true for "Batch no" and "Wafer lot", but not for "Lot size"."""
        words = [word for word in self.words if word not in WORDS.numbering]
        if not words or self.says({"in", "of", "per", "from"}):
            return False
        return words[-1] in WORDS.lot and (len(words) == 1 or words[-1] not in ("charge", "los"))

    @property
    def serial_rank(self) -> int:
        """How surely it names units: 3 for "Serial", 2 for "Unit", 1 for "Sample" or "ID"."""
        words = set(self.words)
        noun = words - WORDS.numbering - {"test"}
        if self.says(WORDS.place - {"test", "product"} | WORDS.lot):
            return 0
        if self.says(WORDS.serial) or noun == {"s", "n"}:
            return SURE_SERIAL
        if noun and noun <= WORDS.unit:
            return 2
        is_part_number = "part" in words and not words <= {"part", "id"}
        return int(("id" in words or bool(noun and noun <= WORDS.thing)) and not is_part_number)


@lru_cache(maxsize=4096)
def topic_of(text: str) -> Topic:
    return Heading(text).topic


def _names_time(words: set[str], name: str = "") -> bool:
    spelt_out = [word for word in words - WORDS.weak_units if len(word) > 1]
    return bool(words & WORDS.time) or any(map(canonical_unit, [*bracketed(name), *spelt_out]))
