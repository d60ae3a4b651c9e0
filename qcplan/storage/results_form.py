"""Write the workbook in which an inspector records a lot's results."""

import io
import re
from collections.abc import Sequence
from typing import Any

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan
from qcplan.planning.plan import Plan
from qcplan.reading.results import form
from qcplan.reading.results.form import FormColumn
from qcplan.storage.catalogues import load_language
from qcplan.storage.log.inspection import Inspection
from qcplan.storage.output import File, write_whole
from qcplan.wording.languages import Language
from qcplan.wording.translation import Message, joined
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import number

_LONGEST_SHEET_NAME = 31
_BOX = {"border": 1, "border_color": "#999999", "valign": "vcenter"}
_STYLES = {
    "title": {"bold": True, "font_size": 14},
    "stamp": {"font_size": 8, "font_color": "#555555"},
    "label": {"bold": True},
    "heading": _BOX | {"bold": True, "text_wrap": True, "align": "center", "bg_color": "#DDE5EE"},
    "limits": _BOX | {"text_wrap": True, "align": "center", "bg_color": "#DDE5EE", "font_size": 9},
    "fixed": _BOX | {"align": "center"},
    "open": _BOX | {"locked": False, "align": "center"},
    "second": _BOX | {"locked": False, "align": "center", "bg_color": "#FFF8DC"},
    "text": _BOX | {"locked": False, "num_format": "@"},
    "closed": _BOX | {"bg_color": "#BFBFBF"},
    "wrong": {"bg_color": "#FFC7CE", "font_color": "#9C0006"},
}


class _TranslatedSheet:
    """A worksheet that writes each text in one language, and runs in that language's direction."""

    def __init__(self, book: Any, language: Language) -> None:
        self.language = language
        name = re.sub(r"[][:*?/\\']", " ", language.say(_("Results")))
        self._sheet = book.add_worksheet(name[:_LONGEST_SHEET_NAME])
        if language.is_right_to_left:
            self._sheet.right_to_left()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._sheet, name)

    def write_string(self, row: int, column: int, text: str, style: Any = None) -> None:
        said = self.language.say(text) if isinstance(text, Message) else text
        self._sheet.write_string(row, column, said, style)


def write_form(
    plan: Plan | LotPlan | Inspection,
    path: File,
    *,
    inspection: int | None = None,
    units: Sequence[str] = (),
    language: str = "en",
) -> None:
    """Write a blank workbook for a plan's results, which `read_results` reads with no question.

    Parameters
    ----------
    plan : Plan, LotPlan or Inspection
        The plan of one check, or of a whole product for one lot. The form carries its id and
        its lot, and is refused for any other. An inspection also gives its number and its units.
    path : path or open binary file
        Where to write the workbook. Its name should end in ``.xlsx``.
    inspection : int, optional
        The number of the inspection in the lot log.
    units : sequence of str, optional
        Where to find each unit of the sample, in order, such as "carton 3, unit 7".
    language : str
        The inspector's language, as in `write_html`. The form is read back in any language.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.plan_for_lot(qcplan.load_product("pump.toml"), 150)
    >>> qcplan.write_form(plan, "results.xlsx")
    """
    if isinstance(plan, Inspection):
        inspection, units, plan = plan.number, plan.unit_labels, plan.plan
    write_whole(path, form_bytes(plan, inspection=inspection, units=units, language=language))


def form_bytes(
    plan: Plan | LotPlan,
    *,
    inspection: int | None = None,
    units: Sequence[str] = (),
    language: str = "en",
) -> bytes:
    import xlsxwriter  # type: ignore[import-untyped]

    if not isinstance(plan, Plan | LotPlan):
        raise InputError("A form is for the plan of one lot. Give `lot_size`.")
    if inspection is not None:
        inspection = checks.whole(inspection, "`inspection`", 1, limits.LOT_SIZE)
    columns, stream = form.form_columns(plan), io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = _TranslatedSheet(book, load_language(language))
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        _write_top(sheet, styles, plan, inspection, columns)
        _write_units(sheet, styles, columns, units)
        for at, column in enumerate(columns, form.FIRST_RESULT_COLUMN):
            sheet.write_string(form.HEADER_ROW, at, _heading(column), styles["heading"])
            hint = _requirement(plan, column, sheet.language)
            sheet.write_string(form.LIMITS_ROW, at, hint, styles["limits"])
            _check_entries(sheet, styles, column, at)
        _lay_out(sheet, len(columns), has_units=bool(units))
    return stream.getvalue()


def _write_top(
    sheet: Any,
    styles: dict[str, Any],
    plan: Plan | LotPlan,
    inspection: int | None,
    columns: list[FormColumn],
) -> None:
    """Only `write_string` is used, so that a name which starts with = is never a formula."""
    product = plan.product if isinstance(plan, LotPlan) else plan.labels.product
    title = _("Inspection results: {product}") if product else _("Inspection results")
    if isinstance(plan, LotPlan) and plan.revision:
        title = _("Inspection results: {product}, revision {revision}")
    title = title.format(product=product, revision=getattr(plan, "revision", ""))
    sheet.write_string(form.TITLE_ROW, 0, title, styles["title"])
    sheet.write_string(form.STAMP_ROW, 0, form.stamp(plan, inspection), styles["stamp"])
    sheet.write_string(form.LOT_ROW, 0, _("Lot"), styles["label"])
    lot_style = styles["fixed" if plan.labels.lot else "text"]
    sheet.write_string(form.LOT_ROW, 1, plan.labels.lot, lot_style)
    advice = [_("Fill in every white cell. Leave the grey cells empty.")]
    if any(column.plan.grouped_by == "stage" for column in columns):
        advice.append(_("The yellow cells are for a second sample, if one is needed."))
    sheet.write_string(form.ADVICE_ROW, 0, joined(advice))
    if notice := sheet.language.notice:
        sheet.write_string(form.ADVICE_ROW + 1, 0, notice, styles["stamp"])
    last = form.FIRST_RESULT_COLUMN + len(columns)
    headings = {
        form.PLACE_COLUMN: (_("Unit"), ""),
        form.PULL_COLUMN: (_("Where to take it from"), ""),
        form.SERIAL_COLUMN: (_("Serial number"), _("If it has one")),
        last: (_("Remarks"), ""),
    }
    for at, (heading, hint) in headings.items():
        sheet.write_string(form.HEADER_ROW, at, heading, styles["heading"])
        sheet.write_string(form.LIMITS_ROW, at, hint, styles["limits"])


def _write_units(
    sheet: Any, styles: dict[str, Any], columns: list[FormColumn], units: Sequence[str]
) -> None:
    testers = [column for column in columns if column.plan.grouped_by == "tester"]
    for place in range(1, max(column.places.stop for column in columns)):
        row = form.FIRST_UNIT_ROW + place - 1
        where = [str(units[place - 1])] if place <= len(units) else []
        for column in [column for column in testers if place in column.places][:1]:
            where.append(_("Tester {number}").format(number=form.group_at(column, place)))
        sheet.write_number(row, form.PLACE_COLUMN, place, styles["fixed"])
        sheet.write_string(row, form.PULL_COLUMN, joined(where, "; "), styles["fixed"])
        for at in (form.SERIAL_COLUMN, form.FIRST_RESULT_COLUMN + len(columns)):
            sheet.write_blank(row, at, None, styles["text"])
        for at, column in enumerate(columns, form.FIRST_RESULT_COLUMN):
            is_second = column.plan.grouped_by == "stage" and form.group_at(column, place) == "2"
            style = "closed" if place not in column.places else "second" if is_second else "open"
            sheet.write_blank(row, at, None, styles[style])


def _heading(column: FormColumn) -> str:
    subjects = {
        "time": _("Time run"),
        "life result": _("Result"),
        "failures": _("Failures"),
    }
    alone = {"result": _("Result"), "value": _("Measurement"), "defects": _("Defects")}
    subject = column.defect_class or subjects.get(column.holds, "")
    text = joined((column.characteristic, subject), ": ") or alone[column.holds]
    unit = column.plan.requirement.unit if column.holds in ("value", "time") else None
    return text + f" ({unit})" if unit else text


def _requirement(plan: Plan | LotPlan, column: FormColumn, language: Language) -> str:
    own = column.plan
    if column.holds == "value" and own.limits:
        drawn = (
            isinstance(plan, LotPlan) and plan.characteristic(column.characteristic).specification
        )
        lower, upper = (number(limit, 12) for limit in (own.limits.lower, own.limits.upper))
        if own.limits.lower is None or own.limits.upper is None:
            text = _("At most {upper}") if own.limits.lower is None else _("At least {lower}")
        else:
            text = _("{lower} to {upper}")
        return language.say(drawn) if drawn else text.format(lower=lower, upper=upper)
    if column.holds == "time" and own.test_time:
        return _("Test for {duration}. If a unit fails, give its time.").format(
            duration=own.duration
        )
    hints = {"defects": _("How many? Write 0 for none."), "time": _("The total for this unit")}
    hints["failures"] = hints["defects"]
    return hints.get(column.holds) or " / ".join(_choices(column, language))


def _choices(column: FormColumn, language: Language) -> list[str]:
    """Each choice ends in its English word, so that reading it does not depend on a catalogue."""
    words = [_("survived"), _("failed"), _("found failed")]
    if column.holds == "result":
        words = [_("pass"), _("fail")]
    if language.is_english:
        return words
    # A comma or a quotation mark would end a choice in the spreadsheet's list.
    return [re.sub('[,"]', "", f"{language.say(word)} = {word}") for word in words]


def _check_entries(sheet: Any, styles: dict[str, Any], column: FormColumn, at: int) -> None:
    """Let the spreadsheet offer the choices, refuse other entries, and colour each failure."""
    rows = [form.FIRST_UNIT_ROW + place - 1 for place in (column.places[0], column.places[-1])]
    cells, limits = (rows[0], at, rows[1], at), column.plan.limits
    rule: dict[str, Any] = {"validate": "decimal", "criteria": ">=", "value": 0}
    message, failures = _("Write a number."), []
    if column.holds in ("result", "life result"):
        choices = _choices(column, sheet.language)
        rule, message = {"validate": "list", "source": choices}, _("Choose from the list.")
        failures = [("==", f'"{word}"') for word in choices[1:]]
    elif column.holds == "value" and limits:
        rule["value"] = -1e300
        sides = (("<", limits.lower), (">", limits.upper))
        failures = [(sign, float(number(limit, 12))) for sign, limit in sides if limit is not None]  # type: ignore[misc]
    elif column.holds != "time":
        rule["validate"], message = "integer", _("Write a whole number, or 0 for none.")
    sheet.data_validation(*cells, rule | {"error_message": sheet.language.say(message)})
    sheet.conditional_format(*cells, {"type": "blanks", "stop_if_true": True})
    for sign, value in failures:
        test = {"type": "cell", "criteria": sign, "value": value, "format": styles["wrong"]}
        sheet.conditional_format(*cells, test)


def _lay_out(sheet: Any, results: int, *, has_units: bool) -> None:
    last = form.FIRST_RESULT_COLUMN + results
    sheet.set_column(form.PLACE_COLUMN, form.PLACE_COLUMN, 7)
    sheet.set_column(form.PULL_COLUMN, form.PULL_COLUMN, 24 if has_units else 16)
    sheet.set_column(form.SERIAL_COLUMN, last - 1, 16)
    sheet.set_column(last, last, 30)
    sheet.set_row(form.HEADER_ROW, 48)
    sheet.set_row(form.LIMITS_ROW, 38)
    sheet.freeze_panes(form.FIRST_UNIT_ROW, 1)
    sheet.repeat_rows(form.TITLE_ROW, form.LIMITS_ROW)
    sheet.repeat_columns(form.PLACE_COLUMN)
    sheet.set_landscape()
    sheet.fit_to_pages(1 + results // 12, 0)
    sheet.set_footer("&C&P / &N")
    sheet.protect(options={"format_columns": True, "format_rows": True})
