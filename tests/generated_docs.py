"""The pages that are generated, so that they cannot drift. `make docs` rewrites them."""

import math
import re
from itertools import groupby

import click

from cases import CASES, GE_TABLE, ge_table_sizes, results
from harness import ROOT, as_json
from qcplan.cli.main import COMMANDS, qcplan

TOPICS = {
    "single": "Single plans and first fits",
    "fit": "Estimators",
    "plans": "Staged plans, groups and doubt about the shape",
    "families": "Doubt about the family",
    "acceleration": "Tests under stress",
    "aql": "AQL tables",
    "kinds": "MTBF, variables and curtailed inspection",
    "studies": "Systems",
    "products": "Products, and the plans that drawings call for",
    "contracts": "Users' tables, MIL-STD-414, given variables plans and failure rates",
    "assumptions": "When an assumption fails",
}


def _help(command, path):
    context = click.Context(command, info_name=path, terminal_width=88, **qcplan.context_settings)
    return f"## {path}\n\n```text\n{command.get_help(context)}\n```\n"


def commands():
    parts = [
        "# Commands\n\nGenerated from `--help` by `make docs`. "
        "[Exit codes and JSON](json.md) describes what they return.\n"
    ]
    for name in COMMANDS:
        command = qcplan.get_command(None, name)
        for sub, each in getattr(command, "commands", {"": command}).items():
            parts.append(_help(each, f"qcplan {name} {sub}".strip()))
    return "\n".join(parts)


def tolerance(expected, value, relative):
    """Say what the test allows. A count is exact only if the test passes no other count."""
    if isinstance(value, int) and expected % 1 == 0 and relative * abs(expected) < 1:
        return "exact"
    return f"{100 * relative:.12f}".rstrip("0").rstrip(".") + "%"


def _case_rows(case):
    digits = round(-math.log10(case["rel_tol"])) + 1
    for index, (field, value) in enumerate(results(case).items()):
        shown = [
            f"{v:.{min(digits, 6)}g}" if v % 1 else f"{v:.0f}"
            for v in (case["expect"][field], value)
        ]
        command, source = (f"`{case['command']}`", case["source"]) if index == 0 else ("", "")
        allowed = tolerance(case["expect"][field], value, case["rel_tol"])
        yield f"| {command} | {field} | {' | '.join(shown)} | {allowed} | {source} |"


def _ge_table():
    rows = list(zip(GE_TABLE, ge_table_sizes(), strict=True))
    times = list(dict.fromkeys(row["time_over_scale"] for row in GE_TABLE))
    lines = [f"| Confidence | c | {' | '.join(times)} |", "|---" * (len(times) + 2) + "|"]

    def plan(pair):
        return float(pair[0]["confidence"]), int(pair[0]["c"])

    for (confidence, c), group in groupby(sorted(rows, key=plan), plan):
        cells = {
            r["time_over_scale"]: f"{n} / {r['exact_n']} / {r['published_n']}" for r, n in group
        }
        lines.append(f"| {confidence:.0%} | {c} | {' | '.join(cells[t] for t in times)} |")
    gaps = [int(row["published_n"]) - n for row, n in rows]
    counts = {
        "agreeing": sum(n == int(row["exact_n"]) for row, n in rows),
        "same": gaps.count(0),
        "small": sum(gap < 0 for gap in gaps),
        "large": sum(gap > 0 for gap in gaps),
    }
    return counts | {"ge_table": "\n".join(lines)}


def _ge_rate_study(shape):
    study = f"--dist ge --shape {shape} --param rate=1 --known shape -n 20 --method ls --reps 20000"
    (row,) = (row for row in as_json(f"simulate {study}")["rows"] if row["quantity"] == "rate")
    return f"{row['mean']:.2f} and {row['mse']:.2f}"


def validation():
    sections = []
    for topic, title in TOPICS.items():
        rows = [row for case in CASES if case["topic"] == topic for row in _case_rows(case)]
        header = "| Command | Field | Expected | qcplan | Tolerance | Source |\n" + "|---" * 6 + "|"
        sections.append("\n".join([f"## {title}\n", header, *rows]))
    example = "oc -n 20 -c 2 --dist ge --shape 2.7 --life 1000 --basis scale --test-time 896"
    weibull = as_json("describe --dist weibull --shape 0.746 --param theta=13.14033")
    values = _ge_table() | {
        "cases": "\n\n".join(sections),
        "rate_study_05": _ge_rate_study(0.5),
        "rate_study_06": _ge_rate_study(0.6),
        "example_risk": f"{as_json(f'{example} --ratio 1')['points'][0]['pa']:.1%}",
        "mode": f"{weibull['mode']:g}",
        "kurtosis": f"{weibull['excess_kurtosis']:.1f}",
    }
    template = (ROOT / "tests" / "data" / "validation.template").read_text(encoding="utf-8")
    return re.sub(r"\{(\w+)\}", lambda match: str(values[match[1]]), template)


PAGES = {"commands.md": commands, "validation.md": validation}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (ROOT / "docs" / name).write_text(page(), encoding="utf-8")
