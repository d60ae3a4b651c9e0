"""The gettext functions through which all text for the inspector passes.

Each message is a whole sentence with named placeholders, filled in after it is translated:
`_("Test {n} units.").format(n=n)`. Call these functions when the text is shown, never on import.
"""

from gettext import NullTranslations

_catalogue = NullTranslations()


def gettext(message: str) -> str:
    """Return the message in the reader's language."""
    return _catalogue.gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    """Return the form of the message that fits `count`, in the reader's language."""
    return _catalogue.ngettext(singular, plural, count)
