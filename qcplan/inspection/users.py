"""The people who may sign in to the web page, and what each role may do."""

from dataclasses import dataclass

INSPECTOR, ENGINEER = "inspector", "engineer"
ROLES = (INSPECTOR, ENGINEER)


@dataclass(frozen=True)
class User:
    """Someone who may sign in to the web page."""

    name: str
    role: str
    """`inspector` or `engineer`."""
    added_by: str
    added_at: str
    """The time in ISO 8601, with the offset from UTC."""

    def may_act_as(self, role: str) -> bool:
        """Say whether the user may do the work of this role. An engineer may also inspect."""
        return self.role in (role, ENGINEER)
