"""A web page to PDF/A-3, by WeasyPrint, which needs the system's Pango."""

import io
import logging
import os
import platform
import re
import threading
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from qcplan.guards.streams import printing_to
from qcplan.reporting.images import raster_for_print
from qcplan.reporting.pages import Attachment
from qcplan.wording.words import listed

# WeasyPrint does not promise that two threads may use it at once.
_PRINTING = threading.Lock()
_SPARE_FONTS = (
    ("DejaVu Sans", "normal", "DejaVuSans.ttf"),
    ("DejaVu Sans", "bold", "DejaVuSans-Bold.ttf"),
    ("DejaVu Sans Mono", "normal", "DejaVuSansMono.ttf"),
)
_MOST_NAMED = 8
# Homebrew's folders on Apple and Intel processors, then the system's own default.
_MACOS_LIBRARIES = ("/opt/homebrew/lib", "/usr/local/lib", "/usr/lib")
LEFT_OUT = (
    "The logo or a template names something that was left out of the PDF. Reports read no other "
    "files and no URLs: embed it, whole, as a data: URL."
)


class PangoMissing(Exception):
    pass


def pango_advice() -> str:
    system = platform.system()
    if system == "Windows":
        return (
            "install MSYS2 from msys2.org, run `pacman -S mingw-w64-ucrt-x86_64-pango` in it, "
            r"and set WEASYPRINT_DLL_DIRECTORIES to C:\msys64\ucrt64\bin"
        )
    if system == "Darwin":
        return "run `brew install pango`"
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    family = f"{release.get('ID')} {release.get('ID_LIKE')}"
    for names, command in (
        ("fedora|rhel", "sudo dnf install pango"),
        ("suse", "sudo zypper install pango"),
        ("arch", "sudo pacman -S pango"),
        ("alpine", "sudo apk add pango font-dejavu"),
    ):
        if re.search(names, family):
            return f"run `{command}`"
    return "run `sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0`"


def pdf(
    html: str, attachments: Sequence[Attachment], date: datetime, keyword: str = ""
) -> tuple[bytes, tuple[str, ...]]:
    """The document, and warnings about what could not be printed."""
    with _PRINTING, _logged_errors() as left_out:
        weasyprint = _weasyprint()
        attached = [
            weasyprint.Attachment(
                string=file.content,
                name=file.name,
                description=file.description,
                relationship="Source",
                created=date,
                modified=date,
            )
            for file in attachments
        ]
        # With a base, a relative name also comes to the fetcher, which notes its refusal.
        page = weasyprint.HTML(string=html, base_url="file:///", url_fetcher=_fetcher(left_out))
        _set_directions(page.etree_element)
        options = {"pdf_variant": "pdf/a-3b", "attachments": attached}
        document = page.render(_fonts(), **options)
        if keyword:
            document.metadata.keywords.append(keyword)
        content = document.write_pdf(finisher=_stop_interpolation, **options)
        missing = sorted({code for font in document.fonts.values() for code in font.missing})
    return content, _warnings(missing, left_out)


@cache
def _weasyprint() -> Any:
    if platform.system() == "Darwin":
        _search_homebrew()
    try:
        # Without Pango, WeasyPrint prints a notice of its own to standard output.
        with printing_to(io.StringIO()):
            import weasyprint
    except (OSError, ImportError) as error:
        raise PangoMissing from error
    return weasyprint


def _search_homebrew() -> None:
    """Only Homebrew's own Python looks in its folder. ctypes reads this variable at each search."""
    name = "DYLD_FALLBACK_LIBRARY_PATH"
    own = [f"{prefix}/lib"] if (prefix := os.environ.get("HOMEBREW_PREFIX")) else []
    folders = [*os.environ.get(name, "").split(":"), *own, *_MACOS_LIBRARIES]
    os.environ[name] = ":".join(dict.fromkeys(filter(None, folders)))


@contextmanager
def _logged_errors() -> Iterator[list[str]]:
    """WeasyPrint reports a drawing that it could not finish only in its log."""
    errors, thread = list[str](), threading.get_ident()

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if threading.get_ident() == thread:
                errors.append(record.msg)

    logger, collector = logging.getLogger("weasyprint"), Collector(logging.ERROR)
    logger.addHandler(collector)
    try:
        yield errors
    finally:
        logger.removeHandler(collector)


def _fetcher(left_out: list[str]) -> Any:
    """WeasyPrint's own would read any file or URL that the page names."""
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class DataOnly(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            try:
                response = super().fetch(url, headers)
                if not re.match(r"image/(?!svg)", response.content_type):
                    return response
                content, media_type = raster_for_print(response.read())
                return URLFetcherResponse(url, content, {"Content-Type": media_type})
            except Exception:
                left_out.append(url)
                raise

    return DataOnly(allowed_protocols={"data"})


def _set_directions(root: Element) -> None:
    """WeasyPrint lacks dir="auto", by which the first letter tells the direction."""
    for element in root.iter():
        if element.get("dir", "").casefold() == "auto":
            classes = map(unicodedata.bidirectional, "".join(element.itertext()))
            first = next((each for each in classes if each in ("L", "R", "AL")), "L")
            element.set("dir", "ltr" if first == "L" else "rtl")


def _fonts() -> Any:
    """With no font at all, Pango crashes the process. matplotlib's own then stand in."""
    from weasyprint.text.ffi import ffi, fontconfig
    from weasyprint.text.fonts import FontConfiguration

    fonts = FontConfiguration()
    system = ffi.gc(fontconfig.FcInitLoadConfigAndFonts(), fontconfig.FcConfigDestroy)
    installed = fontconfig.FcConfigGetFonts(system, fontconfig.FcSetSystem)
    if not (installed and installed.nfont):
        folder = Path(str(resources.files("matplotlib") / "mpl-data" / "fonts" / "ttf"))
        rules = "".join(
            f'@font-face {{ font-family: "{family}"; font-weight: {weight}; '
            f'src: url("{(folder / file).as_uri()}") }}'
            for family, weight, file in _SPARE_FONTS
        )
        _weasyprint().CSS(string=rules, font_config=fonts)
    return fonts


def _stop_interpolation(_: object, document: Any) -> None:
    """PDF/A forbids it, and WeasyPrint asks for it on every raster image."""
    for part in document.objects:
        getattr(part, "extra", {}).pop("Interpolate", None)


def _warnings(missing: list[int], left_out: list[str]) -> tuple[str, ...]:
    warnings = []
    if missing:
        named = [f"U+{code:04X}" for code in missing[:_MOST_NAMED]]
        if len(missing) > _MOST_NAMED:
            named.append("more")
        warnings.append(
            f"No installed font has {listed(named)}, so the PDF shows an empty box there, which "
            "PDF/A forbids. Install a font that has it, such as Noto."
        )
    if left_out:
        warnings.append(LEFT_OUT)
    return tuple(warnings)
