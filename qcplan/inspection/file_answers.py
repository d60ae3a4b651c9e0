"""The answers that a person gave about a file, kept so that its like is read with no question."""

from dataclasses import dataclass

from qcplan.wording.translation import gettext as _


@dataclass(frozen=True)
class FileAnswers:
    """How to read every file of results that has these headings."""

    headings: tuple[str, ...]
    options: tuple[tuple[str, str], ...]
    """Each of the reader's keywords that was given, with its value. Columns go by heading."""

    def sentences(self) -> tuple[str, ...]:
        """Return the answers in words, for a report."""
        return tuple(_sentence(name, value) for name, value in self.options)


def _sentence(name: str, value: str) -> str:
    if name.endswith("_column") and value == "none":
        return _("The file has no column of this kind: {kind}.").format(kind=name.split("_")[0])
    sentences = {
        "ignore_column": _("These columns hold no result: {value}."),
        "failed_value": _("These marks mean that a unit failed: {value}."),
        "passed_value": _("These marks mean that a unit passed: {value}."),
        "status_column": _("These columns hold results: {value}."),
        "value_column": _("This column holds the measurements: {value}."),
        "time_column": _("This column holds the times: {value}."),
        "serial_column": _("This column names the units: {value}."),
        "count_column": _("This column counts the units: {value}."),
        "sheet": _("This sheet holds the results: {value}."),
    }
    other = _("The file was read with the setting {name} = {value}.")
    return sentences.get(name, other).format(name=name.replace("_", " "), value=value)
