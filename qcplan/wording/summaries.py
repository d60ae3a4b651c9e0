"""The phrases that say what was read from a file of results."""

from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import ngettext


def failures_read(count: float) -> str:
    return ngettext("{n:,} failure", "{n:,} failures", round(count)).format(n=round(count))


def units_read(count: float) -> str:
    return ngettext("{n:,} unit", "{n:,} units", round(count)).format(n=round(count))


def with_origin(found: str, origin: str | None) -> str:
    # Translators: {found} is such as "20 measurements", and {columns} are a file's headings.
    return _("{found}, from {columns}").format(found=found, columns=origin) if origin else found
