"""The gettext functions through which all text for the inspector passes.

Each message is a whole sentence with named placeholders: `_("Test {n} units.").format(n=n)`.
The result is the English text, which also remembers how it was made. So it can be computed once,
compared, printed and stored, and still be put into any language where it is shown.

`+`, `joined` and a place in another message keep that memory. An f-string, `str.join` and the
other methods of `str` lose it, and their result stays English.
"""

from collections.abc import Iterable, Iterator, Mapping
from string import Formatter
from typing import Any, NamedTuple

_FORMATTER = Formatter()


class Sentence(NamedTuple):
    """A message of the catalogue, with the text that fills each placeholder."""

    singular: str
    plural: str | None
    amount: int
    values: Mapping[str, str]


class Joined(NamedTuple):
    separator: str
    parts: tuple[str, ...]


class Capitalized(NamedTuple):
    text: str


class Grouped(NamedTuple):
    """A number whose commas part its thousands. Other languages would read them as decimals."""

    text: str


Source = Sentence | Joined | Capitalized | Grouped


class Message(str):
    """English text that remembers its `source`, from which it can be said in another language."""

    source: Source

    def format(self, /, *unnamed: Any, **values: Any) -> str:
        source = self.source
        if unnamed or not isinstance(source, Sentence):
            return super().format(*unnamed, **values)
        texts = {
            name: _value_text(_FORMATTER.get_field(name, (), values)[0], spec, conversion)
            for form in (source.singular, source.plural or "")
            for _words, name, spec, conversion in _FORMATTER.parse(form)
            if name
        }
        return message(source._replace(values=texts))

    def __add__(self, other: str) -> str:
        return joined((self, other), "") if _is_plain_text(other) else NotImplemented

    def __radd__(self, other: str) -> str:
        return joined((other, self), "") if _is_plain_text(other) else NotImplemented

    def __str__(self) -> str:
        # This lets `str(error)` keep the memory.
        return self


def gettext(text: str) -> str:
    """Mark a message for translation."""
    return message(Sentence(text, None, 1, {}))


def ngettext(singular: str, plural: str, count: int) -> str:
    """Mark a message for translation, in the form that fits `count`."""
    return message(Sentence(singular, plural, int(count), {}))


def joined(parts: Iterable[str], separator: str = " ") -> str:
    """Join the sentences that are not empty, so that each can still be translated."""
    kept = tuple(part for part in parts if part)
    if len(kept) == 1:
        return kept[0]
    if not any(isinstance(each, Message) for each in (separator, *kept)):
        return separator.join(kept)
    return message(Joined(separator, kept))


def message(source: Source) -> Message:
    match source:
        case Sentence(singular, plural, amount, values):
            form = singular if plural is None or amount == 1 else plural
            english = "".join(text for text, _is_value in filled(form, values))
        case Joined(separator, parts):
            english = separator.join(parts)
        case Capitalized(text):
            english = text[:1].upper() + text[1:]
        case Grouped(text):
            english = text
    made = Message(english)
    made.source = source
    return made


def filled(form: str, values: Mapping[str, str]) -> Iterator[tuple[str, bool]]:
    """Yield a message's own words and its values in their order, and whether each is a value."""
    if not values:
        yield form, False
        return
    for words, name, _spec, _conversion in _FORMATTER.parse(form):
        yield words, False
        if name:
            yield values.get(name, ""), True


def _is_plain_text(value: object) -> bool:
    """Markup is a kind of text too, and has to escape what is added to it."""
    return isinstance(value, str) and not hasattr(value, "__html__")


def _value_text(value: Any, spec: str | None, conversion: str | None) -> str:
    if isinstance(value, Message) and not spec and not conversion:
        return value
    text = format(_FORMATTER.convert_field(value, conversion), spec or "")
    return message(Grouped(text)) if "," in (spec or "") and "," in text else text
