"""Results show themselves."""

import qcplan
from qcplan_distributions import Exponential


def test_a_rating():
    """Two exponential parts in series have half the mean life, and survive it with 1/e."""
    rating = qcplan.rate_system(qcplan.System(2, 0, "standby"), Exponential(scale=100), at=[50])
    assert (
        repr(rating) == "<SystemRating of 2 parts in series, with exponential lives: mean life 50>"
    )
    _, header, row, warning = str(rating).splitlines()
    assert (header.split(), row.split()) == (["time", "value"], ["50", "0.3679"])
    assert "no spares" in warning
    assert "<tr><td>50</td><td>0.3679</td></tr>" in rating._repr_html_()


def test_a_simulation():
    result = qcplan.simulate(qcplan.Study(Exponential(scale=100), sizes=[5, 9], replicates=200))
    assert len(repr(result)) < 100
    header, *lines = (line.split() for line in str(result).splitlines()[1:])
    for row, cells in zip(result.rows, lines, strict=False):
        assert cells[header.index("mse")] == f"{row.mse:.4g}"
    assert result._repr_html_().count("<tr>") == 1 + len(result.rows)
