"""Limits as drawings write them. The expected limits are worked out by hand."""

import random
from decimal import Decimal

import pytest

from qcplan import InputError
from qcplan.inspection.products.tolerance import read_tolerance


@pytest.mark.parametrize(
    ("text", "lower", "upper", "unit"),
    [
        ("10 ±0.1 mm", 9.9, 10.1, "mm"),
        ("10±0.1mm", 9.9, 10.1, "mm"),
        ("10 mm +/- 0.1 mm", 9.9, 10.1, "mm"),
        ("Ø10,5 ±0,010 mm", 10.49, 10.51, "mm"),
        ("0.7 +-0.1 V", 0.6, 0.8, "V"),
        ("100 Ω ±5%", 95, 105, "Ω"),
        ("45° ±0.5°", 44.5, 45.5, "°"),
        ("20 +0/-0.010 mm", 19.99, 20, "mm"),
        ("20 0/\u22120.010 mm", 19.99, 20, "mm"),
        ("20 -0.020/-0.041 mm", 19.959, 19.98, "mm"),
        ("20 +0.021 +0.008 mm", 20.008, 20.021, "mm"),
        ("20 mm -0.1/+0.2", 19.9, 20.2, "mm"),
        ("9.9 to 10.1 mm", 9.9, 10.1, "mm"),
        ("9.9-10.1 mm", 9.9, 10.1, "mm"),
        ("9.9 mm \u2013 10.1 mm", 9.9, 10.1, "mm"),
        ("-40 to -10 °C", -40, -10, "°C"),
        ("10 to 14 %", 10, 14, "%"),
        ("5 to 7 min", 5, 7, "min"),
        ("≥ 50 N", 50, None, "N"),
        (">=12 N m", 12, None, "N m"),
        ("50 N min", 50, None, "N"),
        ("min 5 min", 5, None, "min"),
        ("max 1.6 µm", None, 1.6, "µm"),
        ("Ra ≤ 1.6 µm", None, 1.6, "µm"),
        ("1e-6 mbar·L/s MAX", None, 1e-6, "mbar·L/s"),
        ("≤ 400 N/mm2", None, 400, "N/mm2"),
        ("10 ±0.1", 9.9, 10.1, None),
    ],
)
def test_forms(text, lower, upper, unit):
    assert read_tolerance(text) == (lower, upper, unit)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("10.1 to 9.9 mm", "wrong way round"),
        ("10 ±0 mm", "are equal"),
        ("≥ 1,500 N", "1500 or 1.500"),
        ("≥ 1 500 N", "cannot be read"),
        ("> 50 N", "Write ≥ or ≤"),
        ("10 mm ±5 µm", "both mm and µm"),
        ("12 ±2 %", "could be the unit"),
        ("20 H7", "cannot be read"),
        ("20 +0.1 mm", "cannot be read"),
        ("0.5 -0.7 mm", "cannot be read"),
        ("50 N", "cannot be read"),
        ("10 ±0.1 mm max", "cannot be read"),
        ("min 5 max 7 mm", "cannot be read"),
        ("≥ 50 N at 20 °C", "cannot be read"),
    ],
)
def test_what_could_be_misread_is_refused(text, advice):
    with pytest.raises(InputError, match=advice):
        read_tolerance(text)


def test_a_limit_is_the_number_that_a_gauge_would_show():
    chance = random.Random(1)
    for _ in range(200):
        nominal, half = chance.randint(-99_999, 99_999), chance.randint(1, 999)
        middle, size, low, high = (
            Decimal(each).scaleb(-3) for each in (nominal, half, nominal - half, nominal + half)
        )
        for text in (f"{middle} ±{size} mm", f"{middle} +{size}/-{size} mm", f"{low} to {high} mm"):
            assert read_tolerance(text) == (float(low), float(high), "mm")
