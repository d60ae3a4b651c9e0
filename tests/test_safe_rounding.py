"""A figure that is stated as a bound never lies on the wrong side of the true one."""

import numpy as np
import pytest

from qcplan.wording.words import percent


def test_a_bound_is_never_rounded_past_the_true_figure():
    rng = np.random.default_rng(1)
    for share in [*10 ** rng.uniform(-7, 0, 300), *(1 - 10 ** rng.uniform(-7, 0, 300))]:
        low, high = (float(percent(share, up=up)[:-1]) / 100 for up in (False, True))
        assert 0 < low <= share * (1 + 1e-9) and share * (1 - 1e-9) <= high < 1
        assert high - low <= 0.0101 * share


@pytest.mark.parametrize(
    ("share", "text"), [(0.1 * (1 + 1e-12), "10%"), (0.10001, "10.1%"), (0, "0%"), (1, "100%")]
)
def test_the_noise_of_arithmetic_is_not_rounded_up(share, text):
    assert percent(share, up=True) == text
