"""The data that a plan's charts plot, against scipy."""

import itertools

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from harness import BEARINGS, qcplan
from oracles import by_generator, walk
from qcplan import read_lifetimes
from qcplan.reporting.plots import drawing_of
from reporting.documents.printed import (
    LIFE,
    at_least,
    at_most,
    designed,
    failing,
    figure_in,
    median_for,
    pct,
    printed,
    up,
)

PA = "Chance that the lot is accepted"


def curve(axes, index=0, every=10):
    return axes.lines[index].get_xydata()[::every].T


def marks(axes):
    points = (line for line in axes.lines if len(line.get_xdata()) == 1)
    return {line.get_label(): pytest.approx(line.get_xydata()[0].tolist()) for line in points}


@pytest.mark.parametrize("is_life", [False, True])
def test_every_panel_of_a_double_plan(is_life):
    quality = f"{LIFE} --good-life 3000 --test-time 900" if is_life else "--aql 5% --rql 25%"
    options = f"{quality} --lot-size 400 --kind double"
    stages, panels = designed(options).stages, printed(options).panels()

    def share(across):
        return failing(0.9, across) if is_life else across

    across = curve(panels[PA])[0]
    pa, asn, tested = np.transpose([walk(stages, p) for p in share(across)])
    expected = {
        PA: pa,
        "Average units tested (ASN)": asn,
        "Outgoing quality (AOQ)": share(across) * (pa - tested / 400),
        "Average units inspected (ATI)": tested + 400 * (1 - pa),
    }
    assert set(panels) == set(expected) and np.ptp(pa) > 0.98
    for title, values in expected.items():
        assert curve(panels[title]) == pytest.approx(np.array([across, values]), 1e-5, 1e-9)
        assert panels[title].get_ylim()[0] == 0 and panels[title].get_ylim()[1] >= max(values)
    label = "True life over specified life" if is_life else "Defective in the lot"
    assert panels[PA].get_xlabel() == label
    assert panels[PA].get_xscale() == ("log" if is_life else "linear")
    assert panels[PA].yaxis.get_major_formatter()(0.5) == "50%"
    assert panels["Outgoing quality (AOQ)"].yaxis.get_major_formatter()(0.02) == "2%"
    bad, good = (1, 3) if is_life else (0.25, 0.05)
    passes = {at: walk(stages, share(at))[0] for at in (bad, good)}
    assert marks(panels[PA]) == {
        f"Consumer's risk {pct(passes[bad])}": [bad, passes[bad]],
        f"Producer's risk {pct(1 - passes[good])}": [good, passes[good]],
    }


def test_a_plan_with_one_risk_marks_the_lot_that_passes():
    good = stats.beta.ppf(0.05, 2, 39)
    shares = designed("--rql 10% -n 40 -c 1").plot(Figure().subplots())
    p, pa = curve(shares)
    assert pa == pytest.approx(stats.binom.cdf(1, 40, p))
    assert marks(shares)[f"Passes 95% at {at_least(good)}"] == [good, 0.95]
    lives = designed(f"{LIFE} --test-time 500 -n 40 -c 1").plot(Figure().subplots())
    ratios, pa = curve(lives)
    assert pa == pytest.approx(stats.binom.cdf(1, 40, failing(0.5, ratios)), rel=1e-5)
    ratio = median_for(0.5, good)
    assert marks(lives)[f"Passes 95% at {up(ratio, 3):g}"] == [ratio, 0.95]


def test_the_band_of_a_range_of_shapes():
    options = "--dist weibull --shape-range 1.5 3 --life 1000 --good-life 4000 --test-time 500"
    plan, (band,) = designed(options), printed(options).panels()[PA].collections
    ratios, heights = band.get_paths()[0].vertices.T
    for ratio in np.unique(ratios)[::10]:
        ends = stats.binom.cdf(plan.c, plan.n, 1 - 0.5 ** ((0.5 / ratio) ** np.array([1.5, 3])))
        drawn = heights[ratios == ratio]
        assert [drawn.min(), drawn.max()] == pytest.approx(sorted(ends), abs=1e-5)


def test_the_curve_inside_a_band_is_that_of_one_shape_and_the_risks_are_rounded_up():
    options = "--dist weibull --shape-range 1.5 3 --life 1000 --good-life 4000 --test-time 500"
    plan, axes = designed(options), printed(options).panels()[PA]

    def accepted(ratio, shape):
        return stats.binom.cdf(plan.c, plan.n, 1 - 0.5 ** ((0.5 / ratio) ** shape))

    ratios, pa = curve(axes)
    assert pa == pytest.approx(accepted(ratios, 2.25), abs=1e-5)
    assert marks(axes) == {
        f"Consumer's risk at most {at_most(accepted(1, 3))}": [1, accepted(1, 3)],
        f"Producer's risk at most {at_most(1 - accepted(4, 1.5))}": [4, accepted(4, 1.5)],
    }


def test_the_curve_of_a_range_of_accelerations_is_that_of_its_middle():
    options = "--mtbf 1000 -c 1 --acceleration-range 2 8"
    ratios, pa = curve(printed(options).panels()[PA])
    expected_failures = designed(options).total_time * 4 / (1000 * ratios)
    assert pa == pytest.approx(stats.poisson.cdf(1, expected_failures))


def test_each_class_is_drawn_from_below_its_aql():
    (axes,) = printed("--class a=1% --class b=2.5% --lot-size 1200").panels().values()
    assert [line.get_label() for line in axes.lines] == ["a, AQL 1%", "b, AQL 2.5%"]
    for index, (aql, c) in enumerate([(0.01, 2), (0.025, 5)]):  # MIL-STD-105E, letter J.
        p, pa = curve(axes, index)
        assert pa == pytest.approx(stats.binom.cdf(c, 80, p)) and p[0] < aql and pa[-1] < 0.01


def test_the_time_that_an_mtbf_test_takes():
    panels = printed("--mtbf 1000 -c 1 -n 7").panels()
    ratios, times = curve(panels["Average total time on test"])
    end = [1000 * stats.chi2.ppf(0.9, 4) / 2] * 2
    assert times == pytest.approx([by_generator(end, [0, 0], 0.001 / each)[1] for each in ratios])


def test_the_evidence_plots_the_past_lifetimes_in_order():
    page = printed(f"--data {BEARINGS} --dist weibull --life 50 --test-time 20 --shape-risk worst")
    times, heights = curve(page.panels(1)["Probability plot: weibull"], every=1)
    assert times == pytest.approx(np.sort(read_lifetimes(BEARINGS).start))
    ranks = (np.arange(1, 24) - 0.3) / 23.4  # Benard's approximation to the median ranks.
    assert -np.expm1(-np.exp(heights)) == pytest.approx(ranks, abs=0.03)


def zones(axes):
    """What the two shaded areas say of a point, and whether each has its line for an edge."""
    assert [line.get_label() for line in axes.lines] == ["Reject on or above", "Accept on or below"]
    paths = [area.get_paths()[0] for area in axes.collections]
    for line, path in zip(axes.lines, paths, strict=True):
        assert {*map(tuple, line.get_path().vertices)} <= {*map(tuple, path.vertices)}
    return lambda across, failed: (
        paths[0].contains_point((across, failed + 0.01)),
        paths[1].contains_point((across, failed - 0.01)),
    )


def test_the_stopping_lines_are_the_rule():
    stages = designed(options := "--aql 5% --rql 25% --kind sequential").stages
    axes = printed(options).panels(1)["When to stop"]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Units tested", "Failures so far")
    at = zones(axes)
    for (unit, stage), failed in itertools.product(
        enumerate(stages, 1), range(stages[-1].reject + 1)
    ):
        rejects, accepts = (
            failed >= stage.reject,
            stage.accept is not None and failed <= stage.accept,
        )
        # A step is drawn on the side of a unit where the verdict is the same.
        if failed < unit:
            assert at(unit - 0.01, failed)[0] == rejects
        if unit < len(stages):
            assert at(unit + 0.01, failed)[1] == accepts
    assert not at(stages[0].reject - 0.5, stages[0].reject)[0]
    assert axes.get_xlim()[1] >= len(stages) and axes.get_ylim()[1] > stages[-1].reject
    drawing_of(designed(options))(alone := Figure())
    assert [each.get_title() for each in alone.axes][::2] == [PA, "When to stop"]


def test_the_staircase_is_the_rule():
    plan = designed(options := "--mtbf 1000 --good-mtbf 4000 --kind sequential")
    (axes,) = printed(options).panels(1).values()
    labels = axes.get_xlabel(), axes.get_ylabel()
    assert labels == ("Total time of all units (hours)", "Failures so far")
    at = zones(axes)
    for time in np.linspace(1, plan.total_time - 1, 60):
        for failed, accept, reject in plan.boundaries:
            assert at(time, failed) == (time < (reject or 0), time >= accept)
        assert at(time, plan.c + 1) == (True, False)
    assert at(plan.total_time + 1, plan.c) == (False, True)
    assert axes.get_xlim()[1] > plan.total_time and axes.get_ylim()[1] > plan.c + 1


@pytest.mark.parametrize("is_life", [False, True])
def test_the_plot_on_the_terminal(is_life):
    quality = f"{LIFE} --test-time 500" if is_life else "--rql 10%"
    lines = (
        qcplan(f"design {quality} -n 40 -c 1 --details").out.partition(f"{PA}\n")[2].splitlines()
    )
    scale, rows = zip(*(line.split("|") for line in lines[:9]), strict=True)
    assert " ".join(scale).split() == ["100%", "75%", "50%", "25%", "0%"]
    ticks, width = [*map(figure_in, lines[10].split())], len(lines[9].strip())
    across = (np.geomspace if is_life else np.linspace)(ticks[0], ticks[-1], width)
    assert across[:: width // 4] == pytest.approx(ticks, rel=0.05)
    stars = {
        at: 1 - row / 8 for row in range(9) for at, mark in enumerate(rows[row]) if mark == "*"
    }
    pa = stats.binom.cdf(1, 40, failing(0.5, across) if is_life else across)
    # Half a row, and a little for the rounding of the last tick.
    assert [stars[at] for at in range(width)] == pytest.approx(pa, abs=1 / 16 + 0.015)
