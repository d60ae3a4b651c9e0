"""Write the report of a plan, a verdict, a fit or a table."""

import re
from contextlib import suppress
from itertools import count
from pathlib import Path

from qcplan.guards.errors import InputError, MachineError
from qcplan.reporting.browser.document import browser_pdf
from qcplan.reporting.browser.finding import SETTING
from qcplan.reporting.browser.printing import BrowserError
from qcplan.reporting.certificates import check_replaceable, write_keeping_certificate
from qcplan.reporting.contents import page_for
from qcplan.reporting.page_style import PageStyle
from qcplan.reporting.pages import Page, html, issue_date
from qcplan.reporting.pdf import PangoMissing, pango_advice, pdf
from qcplan.storage.output import File, PathLike, as_path, check_distinct, write_whole

# Enough of a page to hold the name of the program that wrote it.
_HEAD_BYTES = 2000


def write_html(
    result: object,
    path: File,
    *,
    paper: str = "a4",
    logo: File | None = None,
    templates: PathLike | None = None,
    language: str = "en",
) -> tuple[str, ...]:
    """Write a report as one self-contained web page.

    A certificate is never destroyed. Writing over that of another lot is refused, and an earlier
    certificate of the same lot is first copied aside.

    Parameters
    ----------
    result : object
        A plan, a verdict, a fit, a `FitReport`, a plan table or a lot log.
    path : path or open file
        Where to write the report.
    paper : {"a4", "letter"}
        The size of the printed page.
    logo : path or open file, optional
        A PNG, JPEG or SVG image for the top of the page.
    templates : path, optional
        A folder of your own templates, which extend or replace qcplan's.
    language : str
        The inspector's language: "en", "ar", "de", "es", "zh", or one of your own. The rule and
        the verdict also stand in English, and the pages for the engineer stay in English.

    Returns
    -------
    tuple of str
        Any warnings.

    Examples
    --------
    >>> import pathlib
    >>> qcplan.write_html(qcplan.design(qcplan.AttributeTest(rql=0.10)), "plan.html")
    ()
    >>> "Inspect 22 units" in pathlib.Path("plan.html").read_text("utf-8")
    True
    """
    style, page = _style(path, paper, logo, templates, language), page_for(result)
    content = html(page, style, issue_date()).encode()
    return (*_about_language(page, style), *write_keeping_certificate(path, content, page.mark))


def write_pdf(
    result: object,
    path: File,
    *,
    paper: str = "a4",
    logo: File | None = None,
    templates: PathLike | None = None,
    language: str = "en",
) -> tuple[str, ...]:
    """Write a report as a PDF, with the plan and the results attached to it.

    With the Pango library, the file is PDF/A-3. Without it, an installed browser prints the PDF.

    Parameters
    ----------
    result, path, paper, logo, templates, language
        As in `write_html`.

    Returns
    -------
    tuple of str
        Any warnings, such as about characters that no font could print.

    Raises
    ------
    MachineError
        If there is neither Pango nor a browser. The report is then written beside `path`, as a
        web page.

    Examples
    --------
    >>> qcplan.write_pdf(qcplan.design(qcplan.AttributeTest(rql=0.10)), "plan.pdf")
    ()
    >>> qcplan.load_plan("plan.pdf").n
    22
    """
    style = _style(path, paper, logo, templates, language)
    page, date = page_for(result), issue_date()
    text = html(page, style, date)
    try:
        try:
            content, warnings = pdf(text, page.attachments, date, page.mark)
        except PangoMissing:
            content, warnings = browser_pdf(text, page.attachments, date, page.mark)
    except BrowserError as error:
        remedy = "Write the report as a web page, and"
        if not hasattr(path, "write"):
            write_whole(stand_in := _page_beside(as_path(path)), text.encode())
            remedy = f"The same report is in {stand_in}:"
        raise MachineError(
            f"PDFs need Pango, which this machine lacks, or a browser. {error} {remedy} print it "
            f"from a browser.\nTo get PDFs, set {SETTING} to the path of Edge, Chrome or Chromium, "
            f"or {pango_advice()}."
        ) from error
    kept = write_keeping_certificate(path, content, page.mark)
    return (*_about_language(page, style), *warnings, *kept)


def _about_language(page: Page, style: PageStyle) -> tuple[str, ...]:
    text = "This report is for the engineer, so it is in English, whatever the `language`."
    return (text,) if page.is_for_engineers and not style.language.is_english else ()


def _style(
    path: File, paper: str, logo: File | None, templates: PathLike | None, language: str
) -> PageStyle:
    check_distinct({"The report": path}, filter(None, (logo, templates)))
    return PageStyle(paper, logo, templates, language)


def _page_beside(path: Path) -> Path:
    """A name that is free, or that holds only an earlier report, and no certificate."""
    names = (path.with_name(f"{path.stem}-{n}.html" if n else f"{path.stem}.html") for n in count())
    return next(name for name in names if not name.exists() or _is_report(name))


def _is_report(path: Path) -> bool:
    with suppress(OSError, InputError), path.open("rb") as stream:
        is_ours = re.search(rb'<meta name="generator" content="qcplan \d', stream.read(_HEAD_BYTES))
        return bool(is_ours) and check_replaceable(path, "") is None
    return False
