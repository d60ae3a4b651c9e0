"""Results show themselves."""

import qcplan
from qcplan_distributions import Exponential


def test_a_rating():
    """Two exponential parts in series have half the mean life, and survive it with 1/e."""
    rating = qcplan.rate_system(qcplan.System(2, 0, "standby"), Exponential(scale=100), at=[50])
    assert (
        repr(rating) == "<SystemRating of 2 parts in series, with exponential lives: mean life 50>"
    )
    lines = [line.split() for line in str(rating).splitlines()]
    assert lines[3:5] == [["Time", "Surviving"], ["50", "36.79%"]]
    assert "no spares" in str(rating)
    assert "<tr><td>50</td><td>36.79%</td></tr>" in rating._repr_html_()


def test_a_simulation():
    result = qcplan.simulate(qcplan.Study(Exponential(scale=100), sizes=[5, 9], replicates=200))
    assert len(repr(result)) < 100
    header, *lines = (line.split() for line in str(result).splitlines()[3:6])
    for row, cells in zip([r for r in result.rows if r.quantity == "scale"], lines, strict=True):
        assert cells[header.index("MSE")] == f"{row.mse:.4g}"
    assert all(f"<td>{row.mse:.4g}</td>" in result._repr_html_() for row in result.rows)
