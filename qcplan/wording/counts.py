"""The sentences that state a count and the rule for it. Sheets and verdicts share them."""

from typing import Literal

from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import ngettext

Counted = Literal["failures", "defectives", "defects", "outside"]
"""What a plan counts. "outside" is the units whose readings are out of specification."""


def accepting(what: Counted, c: int) -> str:
    """Tell the inspector to accept the lot at a count of `c` or fewer."""
    if not c:
        return {
            "failures": _("Accept the lot if none fails."),
            "defectives": _("Accept the lot if none is defective."),
            "defects": _("Accept the lot if no defect is found."),
            "outside": _("Accept the lot if none is out of specification."),
        }[what]
    return {
        "failures": ngettext(
            "Accept the lot if at most {c:,} fails.", "Accept the lot if at most {c:,} fail.", c
        ),
        "defectives": ngettext(
            "Accept the lot if at most {c:,} is defective.",
            "Accept the lot if at most {c:,} are defective.",
            c,
        ),
        "defects": ngettext(
            "Accept the lot if at most {c:,} defect is found.",
            "Accept the lot if at most {c:,} defects are found.",
            c,
        ),
        "outside": ngettext(
            "Accept the lot if at most {c:,} is out of specification.",
            "Accept the lot if at most {c:,} are out of specification.",
            c,
        ),
    }[what].format(c=c)


def rejecting(what: Counted, r: int) -> str:
    """Tell the inspector to reject the lot when the count reaches `r`."""
    return {
        "failures": ngettext(
            "Reject the lot as soon as {r:,} unit has failed.",
            "Reject the lot as soon as {r:,} units have failed.",
            r,
        ),
        "defectives": ngettext(
            "Reject the lot as soon as {r:,} unit is defective.",
            "Reject the lot as soon as {r:,} units are defective.",
            r,
        ),
        "defects": ngettext(
            "Reject the lot as soon as {r:,} defect is found.",
            "Reject the lot as soon as {r:,} defects are found.",
            r,
        ),
        "outside": ngettext(
            "Reject the lot as soon as {r:,} unit is out of specification.",
            "Reject the lot as soon as {r:,} units are out of specification.",
            r,
        ),
    }[what].format(r=r)


def found_in(what: Counted, count: int, n: int) -> str:
    """Say what was found in `n` units."""
    if what == "failures":
        text = ngettext("{count:,} of {n:,} unit failed.", "{count:,} of {n:,} units failed.", n)
    elif what == "defects":
        text = ngettext(
            "Defects found in {n:,} unit: {count:,}.", "Defects found in {n:,} units: {count:,}.", n
        )
    elif what == "defectives":
        text = ngettext(
            "{count:,} of {n:,} units is defective.",
            "{count:,} of {n:,} units are defective.",
            count,
        )
    else:
        text = ngettext(
            "{count:,} of {n:,} measured units is out of specification.",
            "{count:,} of {n:,} measured units are out of specification.",
            count,
        )
    return text.format(count=count, n=n)


def allowed(c: int) -> str:
    """Give the reason for accepting: the count is at most `c`."""
    return _("The plan allows at most {c:,}.").format(c=c) if c else _("The plan allows none.")


def too_many(r: int) -> str:
    """Give the reason for rejecting: the count has reached `r`."""
    return _("The plan rejects the lot at {r:,} or more.").format(r=r)


def in_class(name: str, sentence: str) -> str:
    """Name the class of defect that a sentence is about."""
    return _("Class {name}: {sentence}").format(name=name, sentence=sentence)
