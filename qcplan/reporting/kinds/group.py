"""The group plan in words."""

from qcplan.planning.kinds.group import GroupPlan
from qcplan.reporting.kinds.counted import CountedWords
from qcplan.reporting.text.record import BLOCKS, ROWS, Record, numbered, record
from qcplan.wording.words import counted


class GroupWords(CountedWords[GroupPlan]):
    def rule(self) -> list[str]:
        plan = self.plan
        testers = f" ({counted(plan.groups, 'tester')} of {plan.requirement.group_size:,})"
        where = (" in each tester", " in one tester") if plan.limits_each else ("", "")
        return self.first_stage(testers, *where)

    def steps(self) -> list[str]:
        loading = f" Put {self.plan.requirement.group_size:,} in each tester."
        return self.first_steps(loading, " in each tester" if self.plan.limits_each else "")

    def record(self) -> Record:
        plan, room = self.plan, ROWS * BLOCKS
        if plan.groups <= room:
            headers = ["Tester", "Units run", "Failures"]
            return record("Record by tester", headers, numbered(plan.groups))
        failures = plan.n if plan.limits_each else 0
        return self.record_of(numbered(room + 1), ["Tester"], failures=failures)
