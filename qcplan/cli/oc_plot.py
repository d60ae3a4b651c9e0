"""A small OC curve in ASCII. Importing plotext would take longer than the whole design."""

from qcplan.planning.oc import OCCurve
from qcplan.reporting.text.plan_tables import quality_label
from qcplan.wording.words import number

_WIDTH, _HEIGHT = 57, 9


def oc_plot(source: OCCurve) -> list[str]:
    values = source.spaced(_WIDTH)
    chances = source.inside_band().acceptance(values, source.by_ratio)
    lines = ["Chance that the lot is accepted"]
    for row in reversed(range(_HEIGHT)):
        scale = f"{100 * row // (_HEIGHT - 1)}%" if row % 2 == 0 else ""
        marks = "".join("*" if round(pa * (_HEIGHT - 1)) == row else " " for pa in chances)
        lines.append(f"{scale:>5} |{marks}".rstrip())
    step = (_WIDTH - 1) // 4
    digits = 3 if values[-1] > 1.1 * values[0] else 6
    ticks = [number(v, digits) if source.by_ratio else source.share(v, 2) for v in values[::step]]
    return [
        *lines,
        " " * 6 + " +" + ("-" * (step - 1) + "+") * 4,
        "".join(tick.center(step) for tick in ticks).rstrip(),
        quality_label(source).center(70).rstrip(),
    ]
