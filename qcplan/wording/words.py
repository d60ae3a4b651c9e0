"""Numbers and names as people read them."""

import math
import unicodedata
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from qcplan.wording.translation import Capitalized, Grouped, Message, joined, message
from qcplan.wording.translation import gettext as _

_NUMBER_MARKS = str.maketrans(
    dict.fromkeys(
        "\N{ARABIC DECIMAL SEPARATOR}\N{FULLWIDTH FULL STOP}\N{IDEOGRAPHIC FULL STOP}", "."
    )
    | dict.fromkeys("\N{ARABIC COMMA}\N{FULLWIDTH COMMA}\N{IDEOGRAPHIC COMMA}", ",")
    | dict.fromkeys(
        "\N{ARABIC THOUSANDS SEPARATOR}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}", " "
    )
    | dict.fromkeys("\N{MINUS SIGN}\N{FULLWIDTH HYPHEN-MINUS}", "-")
    | dict.fromkeys("\N{LEFT-TO-RIGHT MARK}\N{RIGHT-TO-LEFT MARK}\N{ARABIC LETTER MARK}", "")
)


def number(value: float | None, digits: int = 4) -> str:
    """Write a number to `digits` significant figures, but never round left of the point."""
    if value is None or math.isnan(value):
        return "-"
    if math.isinf(value):
        return "infinite"
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def rounded(value: float, digits: int, *, up: bool) -> str:
    """Write a number rounded to its safe side: up for a test time, down for a proven life."""
    exact = Decimal(f"{value:.12g}")
    step = Decimal(1).scaleb(min(exact.adjusted() - digits + 1, max(exact.adjusted() - 11, 0)))
    return number(float(exact.quantize(step, ROUND_CEILING if up else ROUND_FLOOR)), 12)


def estimate(value: float, *, up: bool) -> str:
    """Write a computed life or time on its safe side, with no more digits than it deserves."""
    if value < 1e4:
        return rounded(value, 4, up=up)
    exact = Decimal(f"{value:.12g}")
    step = Decimal(1).scaleb(exact.adjusted() - (3 if value < 1e6 else 2))
    shown = float(exact.quantize(step, ROUND_CEILING if up else ROUND_FLOOR))
    if 1e6 <= shown < 1e12:
        return _("{number} million").format(number=grouped(number(shown / 1e6, 12)))
    return grouped(number(shown, 12)) if shown < 1e6 else number(shown, 3)


def chance_text(chance: float, *, is_bound: bool) -> str:
    """Write a risk, as "at most 9.7%" and rounded up if it is the worst of several."""
    if is_bound:
        return _("at most {chance}").format(chance=percent(chance, up=True))
    return percent(chance)


def bounding(value: float | None, digits: int, *, up: bool) -> str:
    """Write a bound as `rounded` does, and a missing or infinite one as `number` does."""
    return rounded(value, digits, up=up) if value and math.isfinite(value) else number(value)


def grouped(digits: str | int) -> str:
    """Put commas between the thousands of a count, or of a number from `number` or `rounded`."""
    if not (text := str(digits)).lstrip("-").replace(".", "").isdecimal():
        return text
    text = f"{Decimal(text):,}"
    return message(Grouped(text)) if "," in text else text


def percent(fraction: float | None, digits: int = 3, *, up: bool | None = None) -> str:
    """Write a fraction as a percentage that shows 0% or 100% only when it is exactly that.

    A figure that is stated as "at most" is rounded `up`, and one stated as "at least" is not.
    """
    if fraction is None or math.isnan(fraction):
        return "-"
    if 0 < fraction < 1e-8:
        return "<0.000001%"
    if 1 - 1e-8 < fraction < 1:
        return ">99.999999%"
    if up is not None and fraction > 0:
        # The last digits of a computed risk are noise, and must not round 10% up to 10.1%.
        exact = float(f"{100 * fraction:.10g}")
        while (shown := float(rounded(exact, digits, up=up))) >= 100 > exact:
            digits += 1
        return f"{Decimal(f'{shown:.12g}'):f}%"
    while 0 < fraction < 1 and float(f"{100 * fraction:.{digits}g}") >= 100:
        digits += 1
    return f"{Decimal(f'{100 * fraction:.{digits}g}'):f}%"


def capitalized(text: str) -> str:
    """Make the first letter a capital. The other letters stay as they are."""
    made = message(Capitalized(text))
    return made if isinstance(text, Message) else made[:]


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    *head, last = [*items] or ["none"]
    if not head:
        return last
    pair = {"and": _("{first} and {last}"), "or": _("{first} or {last}")}.get(conjunction)
    first = joined(head, ", ")
    return pair.format(first=first, last=last) if pair else f"{first} {conjunction} {last}"


def suggestion(wrong: str, choices: Iterable[str]) -> str:
    """Return the sentence to print after an unknown name: the nearest match, and the choices."""
    from difflib import get_close_matches

    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(wrong.casefold(), by_folded, n=1)
    guess = f"Did you mean '{by_folded[nearest[0]]}'? " if nearest else ""
    return f"{guess}Choose from {listed(by_folded.values(), 'or')}."


def printable(text: str) -> str:
    """Spell out the control characters in the text, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1] if char != "\n" and _is_control(char) else char for char in text
    )


def _is_control(char: str) -> bool:
    overrides_direction = "\u202a" <= char <= "\u202e" or "\u2066" <= char <= "\u2069"
    return overrides_direction or unicodedata.category(char) in ("Cc", "Cs")


def latin_numerals(text: str) -> str:
    """Write a typed number's digits and marks in ASCII, as for Arabic or full-width digits."""
    return "".join(str(unicodedata.decimal(char, char)) for char in text).translate(_NUMBER_MARKS)
