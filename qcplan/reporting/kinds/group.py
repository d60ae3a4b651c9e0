"""The group plan in words."""

from qcplan.planning.kinds.group import GroupPlan
from qcplan.reporting.kinds.counted import CountedWords
from qcplan.reporting.text.record import BLOCKS, ROWS, Record, numbered, record
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext


class GroupWords(CountedWords[GroupPlan]):
    def rule(self) -> list[str]:
        opening, *deciding = super().rule()
        plan = self.plan
        testers = ngettext(
            "Use {n:,} tester of {size:,}.", "Use {n:,} testers of {size:,}.", plan.groups
        )
        if plan.limits_each and plan.c:
            c = plan.c
            deciding = [
                ngettext(
                    "Accept the lot if at most {c:,} fails in each tester.",
                    "Accept the lot if at most {c:,} fail in each tester.",
                    c,
                ).format(c=c),
                plan.rejecting(plan.stages[0]),
            ]
        loading = testers.format(n=plan.groups, size=plan.requirement.group_size)
        return [joined([opening, loading]), *deciding]

    def steps(self) -> list[str]:
        draw, run, count = super().steps()
        size = self.plan.requirement.group_size or 1
        loading = ngettext("Put {n} unit in each tester.", "Put {n} units in each tester.", size)
        if self.plan.limits_each:
            count = _("Count the failures in each tester, and apply the rule above.")
        return [joined([draw, loading.format(n=size)]), run, count]

    def record(self) -> Record:
        plan, room = self.plan, ROWS * BLOCKS
        if plan.groups <= room:
            headers = [_("Tester"), _("Units run"), _("Failures")]
            return record(_("Record by tester"), headers, numbered(plan.groups))
        failures = plan.n if plan.limits_each else 0
        return self.record_of(numbered(room + 1), [_("Tester")], failures=failures)
