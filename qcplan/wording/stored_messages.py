"""Store how messages were made beside their English text, so that a record prints in any language.

The English text is the record. A source is used only if it gives exactly that text.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from qcplan.wording.translation import Capitalized, Grouped, Joined, Message, Sentence, message


def sources_of(value: Any) -> list[Any]:
    """Return, as JSON's types, the source of each message in some lists and dictionaries."""
    return [_stored(each) for each in dict.fromkeys(_messages_in(value))]


def messages_from(sources: Any) -> dict[str, str]:
    """Make stored sources into messages again, each under its English text."""
    known: dict[str, str] = {}
    for source in sources if isinstance(sources, list) else ():
        try:
            text = _restored(source)
        except (TypeError, ValueError, LookupError, RecursionError):
            continue  # The English text is whole without its source.
        known[text] = text
    return known


def _messages_in(value: Any) -> Iterator[Message]:
    if isinstance(value, Message):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _messages_in(item)


def with_messages(value: Any, known: Mapping[str, str]) -> Any:
    """Return lists and dictionaries from JSON, with the known messages in place of their text."""
    if isinstance(value, str):
        return known.get(value, value)
    if isinstance(value, dict):
        return {name: with_messages(item, known) for name, item in value.items()}
    return [with_messages(item, known) for item in value] if isinstance(value, list) else value


def _stored(text: str) -> Any:
    match text.source if isinstance(text, Message) else None:
        case Sentence(singular, plural, amount, values):
            forms = {"plural": plural, "count": amount} if plural else {}
            filling = {"values": {k: _stored(v) for k, v in values.items()}} if values else {}
            return {"message": singular, **forms, **filling}
        case Joined(separator, parts):
            return {"joined": [*map(_stored, parts)], "by": _stored(separator)}
        case Capitalized(inner):
            return {"capitalized": _stored(inner)}
        case Grouped(digits):
            return {"grouped": digits}
    return text


def _restored(stored: Any) -> str:
    match stored:
        case str():
            return stored
        case {"message": str(singular)}:
            values = {k: _restored(v) for k, v in dict(stored.get("values", {})).items()}
            plural = str(stored["plural"]) if "plural" in stored else None
            return message(Sentence(singular, plural, int(str(stored.get("count", 1))), values))
        case {"joined": list(parts), "by": separator}:
            return message(Joined(_restored(separator), tuple(map(_restored, parts))))
        case {"capitalized": inner}:
            return message(Capitalized(_restored(inner)))
        case {"grouped": str(digits)}:
            return message(Grouped(digits))
    raise ValueError("This is not the source of a message.")
