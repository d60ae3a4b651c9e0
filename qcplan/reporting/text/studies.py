"""Ratings and simulations in words and tables."""

from collections import Counter

from qcplan.reporting.text.table import Table, distribution_text
from qcplan.studies.contenders import label
from qcplan.studies.findings import StudyRow, Winner
from qcplan.studies.rating import SystemRating
from qcplan.studies.simulation import Simulation
from qcplan.studies.study import Study
from qcplan.wording.words import counted, listed, number, percent, rounded

Subject = tuple[str, float | None]
"""A quantity's name and its time."""


def rating_answer(rating: SystemRating) -> str:
    sentences = []
    for row in rating.reliability[:1]:
        outcome = f"of these systems survive to {number(row.time, 6)}."
        if row.value is not None:
            sentences.append(f"{percent(row.value, 4)} {outcome}")
        elif row.low is not None and rating.distribution.unknown:
            least = float(rounded(row.low, 4, up=False))
            sentences.append(f"At least {percent(least, 4)} {outcome}")
    if rating.mean_life is not None:
        sentences.append(f"The system's mean life is {number(rating.mean_life)}.")
    elif rating.distribution.unknown:
        sentences.append("No unit failed, so the system's reliability has only a lower bound.")
    else:
        sentences.append("The system's mean life cannot be given.")
    return " ".join(sentences)


def rating_text(rating: SystemRating) -> str:
    fit = rating.fit
    fitted = f", fitted by {fit.method}" if fit and fit.known != fit.distribution else ""
    return (
        f"The system is {rating.system}. "
        f"A part's life is {distribution_text(rating.distribution)}{fitted}."
    )


def rating_table(rating: SystemRating) -> Table:
    fit, bounds = rating.fit, ""
    if fit and fit.interval_kind:
        bounds = f"Bounds: {percent(fit.confidence)}, {fit.interval_kind}."
    rows = [
        [number(row.time, 6), *(percent(share, 4) for share in (row.value, row.low, row.high))]
        for row in rating.reliability
    ]
    width = 4 if bounds else 2
    headers = ["Time", "Surviving", "Low", "High"][:width]
    return Table("System reliability", headers, [row[:width] for row in rows], bounds)


def subject_text(quantity: str, time: float | None) -> str:
    if time is None:
        return quantity
    return f"{'system ' if quantity == 'system' else ''}reliability at {number(time, 6)}"


def by_subject(result: Simulation) -> dict[Subject, list[StudyRow]]:
    groups: dict[Subject, list[StudyRow]] = {}
    for row in result.rows:
        groups.setdefault((row.quantity, row.time), []).append(row)
    return groups


def study_answer(result: Simulation) -> str:
    if not result.winners:
        return _accuracy(result)
    wins = Counter(label(w.method, w.prior) for w in result.winners if w.method).most_common()
    total = len(result.winners)
    if not wins:
        return "No estimator clearly has the smallest mean squared error (MSE) in this study."
    (leader, count), undecided = wins[0], total - sum(count for _, count in wins)
    share = f"{count} of {total} comparisons" if total > 1 else "the one comparison"
    clauses = [f"{leader} has the smallest mean squared error (MSE) in {share}"]
    clauses += [f"{name} has it in {count}" for name, count in wins[1:]]
    rest = f" In {undecided}, there is no clear winner." if undecided else ""
    return f"{'; '.join(clauses)}.{rest}"


def _accuracy(result: Simulation) -> str:
    scored = [row for row in result.rows if row.mse is not None]
    if not scored:
        return "No mean squared error (MSE) could be found in this study: see the warnings."
    row = max(scored, key=lambda row: row.n)
    return (
        f"At n = {row.n}, {label(row.method, row.prior)} misses the "
        f"{subject_text(row.quantity, row.time)} of {number(row.truth)} by "
        f"{number((row.mse or 0.0) ** 0.5, 3)} (the root of the mean squared error, MSE)."
    )


def study_text(study: Study) -> str:
    text = (
        f"Drew {study.replicates:,} samples of each size from "
        f"{distribution_text(study.distribution)}, with seed {study.seed}."
    )
    if study.known:
        text += f" Known: {listed(study.known)}."
    if study.censor_time:
        text += f" Each test stops at time {number(study.censor_time, 6)}."
    if study.censor_count:
        text += f" Each test stops after {counted(study.censor_count, 'failure')}."
    if study.loss:
        text += f" Loss: {study.loss}."
    if study.shape_prior:
        text += f" Prior on the shape: {study.shape_prior}."
    return text + (f" The system is {study.system}." if study.system else "")


def study_legend(result: Simulation) -> str:
    marks = ' "best" beats every rival on the same samples. A "tie" is too close to call.'
    return f"+/- is the MSE's Monte Carlo standard error.{marks if result.winners else ''}"


def study_tables(result: Simulation) -> list[Table]:
    winners = {(w.n, w.quantity, w.time): w for w in result.winners}
    failures = ["Failed"] if any(row.failed for row in result.rows) else []
    headers = ["n", "Method", "Mean", "Bias", "MSE", "+/-", *failures, ""]
    tables = []
    for subject, rows in by_subject(result).items():
        cells = [
            [
                str(row.n),
                label(row.method, row.prior),
                number(row.mean),
                number(row.bias, 3),
                number(row.mse),
                number(row.mse_se, 2),
                *([f"{row.failed:,}"] if failures else []),
                _mark(row, winners.get((row.n, *subject))),
            ]
            for row in rows
        ]
        title = f"Estimates of {subject_text(*subject)} (true value {number(rows[0].truth)})"
        tables.append(Table(title, headers, cells, labels=2))
    return tables


def _mark(row: StudyRow, winner: Winner | None) -> str:
    if winner and (winner.method, winner.prior) == (row.method, row.prior):
        return "best"
    return "tie" if winner and label(row.method, row.prior) in winner.tied else ""


def view(result: SystemRating | Simulation) -> tuple[str, list[Table], tuple[str, ...]]:
    """Return the headline, tables and warnings that a result shows in Python."""
    if isinstance(result, SystemRating):
        tables = [rating_table(result)] if result.reliability else []
        return f"{rating_answer(result)} {rating_text(result)}", tables, result.warnings
    sentences = [study_answer(result), study_text(result.study), study_legend(result)]
    return " ".join(sentences), study_tables(result), result.warnings
