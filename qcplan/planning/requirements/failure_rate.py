"""A failure rate as a data sheet writes it, such as 25 FIT or 0.1%/1000 h."""

import re
from dataclasses import dataclass

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import canonical_unit
from qcplan.wording.words import grouped, number, rounded

# These names count the failures in so many hours.
_NAMED_FORMS = {"FIT": 1e9, "FPMH": 1e6}
_SHARES = {"": 1.0, "%": 100.0, "ppm": 1e6}
_MULTIPLES = {"": 1.0, "hundred": 1e2, "thousand": 1e3, "million": 1e6, "billion": 1e9}
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_RATE = re.compile(
    rf"(?P<value>{_NUMBER}) ?(?:(?P<name>fit|fpmh)s?|(?P<share>%|ppm|)(?: ?failures?)? ?(?:/|per )"
    rf" ?(?P<span>10\^\d\d?|[1-9]\d{{0,2}}(?:,\d{{3}})+|{_NUMBER})? ?(?P<unit>[^\W\d].*))",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class FailureRate:
    value: float
    """The number as it was written, such as 25."""
    form: str
    """What follows the number, such as "FIT" or "%/1,000 hours"."""
    span: float
    """The time in which a unit has `value` failures, on average. It is 1e9 for FIT."""
    unit: str
    """The unit of that time."""

    @property
    def mtbf(self) -> float:
        return self.span / self.value

    def __str__(self) -> str:
        return self._with_form(number(self.value, 12))

    def text_for(self, mtbf: float, *, up: bool) -> str:
        """Write another MTBF as a rate in this form, rounded `up` or down."""
        return self._with_form(rounded(self.span / mtbf, 3, up=up))

    def _with_form(self, digits: str) -> str:
        return f"{grouped(digits)}{' ' if self.form[0].isalpha() else ''}{self.form}"


FIT = FailureRate(1.0, "FIT", _NAMED_FORMS["FIT"], "hours")


def parse_failure_rate(text: object) -> FailureRate:
    """Read a rate. A number alone is refused, because data sheets use several scales."""
    if isinstance(text, FailureRate):
        return text
    typed = re.sub(r"^([1-9]\d{0,2}),(\d{3}) ?(?=fit)", r"\1\2", str(text).strip(), flags=re.I)
    match = _RATE.fullmatch(" ".join(typed.split())) if len(typed) < 80 else None
    unit = match and ("hours" if match["name"] else canonical_unit(match["unit"]))
    if not match or not unit:
        raise InputError(
            f"'{text!s:.40}' is not a failure rate. Write the number with its scale, as in 25FIT, "
            "0.1%/1000h or 2 per million cycles."
        )
    value = checks.positive(float(match["value"]), "The failure rate")
    if name := (match["name"] or "").upper():
        return FailureRate(value, name, _NAMED_FORMS[name], unit)
    multiple, _, unit = unit.rpartition(" ")
    span = float((match["span"] or "1").replace(",", "").replace("10^", "1e"))
    span = checks.positive(span * _MULTIPLES[multiple], "The time in the failure rate")
    share = match["share"].casefold()
    per = unit.removesuffix("s") if span == 1 else f"{grouped(number(span, 12))} {unit}"
    form = f"{share}/{per}" if share else f"per {per}"
    return FailureRate(value, form, span * _SHARES[share], unit)
