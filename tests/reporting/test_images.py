"""Logos. The colours that are expected are those that each test drew."""

import io
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageFile

from qcplan import InputError
from qcplan.reporting.images import logo_for_print

NOISE = Image.fromarray(np.random.default_rng(0).integers(256, size=(40, 40, 3), dtype=np.uint8))


def saved(image, kind, **options):
    image.save(stream := io.BytesIO(), kind, **options)
    return stream.getvalue()


def svg(inside, attributes='viewBox="0 0 30 10"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {attributes}>{inside}</svg>'.encode()


def printed(content):
    return ElementTree.fromstring(logo_for_print(content)[0])


@pytest.mark.parametrize(
    ("mode", "colour", "kind", "options", "expected"),
    [
        ("I;16", 0x8000, "PNG", {}, (128, 128, 128, 255)),
        ("I;16", 0x8000, "PNG", {"transparency": 0x8000}, (128, 128, 128, 0)),
        ("CMYK", (0, 255, 255, 0), "JPEG", {}, (255, 0, 0, 255)),
        ("LA", (60, 100), "PNG", {}, (60, 60, 60, 100)),
        ("1", 1, "PNG", {}, (255, 255, 255, 255)),
        ("RGB", (0, 0, 255), "JPEG", {"progressive": True}, (0, 0, 255, 255)),
    ],
)
def test_a_raster_keeps_its_colour_in_8_bit_rgb(mode, colour, kind, options, expected):
    content, _ = logo_for_print(saved(Image.new(mode, (8, 8), colour), kind, **options))
    image = Image.open(io.BytesIO(content))
    assert image.mode in ("RGB", "RGBA")
    assert image.convert("RGBA").getpixel((4, 4)) == pytest.approx(expected, abs=2)


@pytest.mark.parametrize("whole", [saved(NOISE, "PNG"), saved(NOISE, "JPEG"), svg("<g/>")], ids=len)
def test_a_file_cut_short_anywhere_is_refused(whole, monkeypatch):
    monkeypatch.setattr(ImageFile, "LOAD_TRUNCATED_IMAGES", True)  # As WeasyPrint leaves it.
    logo_for_print(whole)
    for length in range(0, len(whole) - 12, 7):
        with pytest.raises(InputError, match="not a whole"):
            logo_for_print(whole[:length])


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"<html><body>" + svg("<g/>") + b"</body></html>", "not a whole"),
        (svg("<foreignObject><p>Acme</p></foreignObject>"), "foreignObject"),
        (svg('<rect fill="var(--from-the-page)"/>'), "var"),
        (svg('<style>a{--c:red} b{--c:blue}</style><rect fill="var(--c)"/>'), "var"),
        (svg('<rect style="--c:var(--c) var(--c);fill:var(--c)"/>'), "var"),
        (svg('<rect fill="light-dark(red, blue)"/>'), "light-dark"),
        (svg("<g/>", 'viewBox="0 0 0 0"'), "viewBox"),
    ],
)
def test_what_would_print_wrongly_is_refused(content, reason):
    with pytest.raises(InputError, match=reason):
        logo_for_print(content)


@pytest.mark.parametrize(
    ("fill", "colour"),
    [
        ("var(--brand)", "#d00"),
        ("var(--brand, blue)", "#d00"),
        ("var(--alias)", "#d00"),
        ("var(--none, rgb(0, 0, 9))", "rgb(0, 0, 9)"),
        ("var(--none, var(--brand))", "#d00"),
    ],
)
def test_variables_are_filled_in(fill, colour):
    style = "<style>:root { --brand: #d00; --alias: var(--brand) }</style>"
    assert printed(svg(f'{style}<rect fill="{fill}"/>'))[1].get("fill") == colour


def test_html_gives_way_to_its_fallback():
    (switch,) = printed(svg("<switch><foreignObject/><text>Acme</text></switch>"))
    assert [choice.text for choice in switch] == ["Acme"]


@pytest.mark.parametrize("size", ["", 'width="100%" height="100%"'])
def test_a_drawing_with_no_size_fills_its_place(size):
    root = printed(svg("<g/>", f'viewBox="0,0,3,1" {size}'))
    assert float(root.get("width")) == 3 * float(root.get("height")) > 300
