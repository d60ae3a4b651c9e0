"""The questions for an MTBF, or for a failure rate."""

from functools import partial

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.planning.requirements.failure_rate import parse_failure_rate
from qcplan.tasks.asking import answers, life, rig
from qcplan.tasks.asking.interview import Interview
from qcplan.tasks.asking.questions import Question, optional

# A test for a failure rate commonly runs for this many hours.
_USUAL_HOURS = 1000.0


def ask_mtbf(interview: Interview) -> None:
    if interview.lacks("mtbf", "failure_rate") and (
        interview.is_thorough or interview.lacks("total_time")
    ):
        text, hint = "What MTBF must the units reach?", "For example 2000 hours."
        help = "It is the mean time between failures, of units that are repaired or replaced."
        interview.fill(
            Question("mtbf", text, hint, help, interview.first_time, example="2000 hours")
        )
        interview.ask_unit()
    _ask_test(interview, offers_good_mtbf=interview.is_thorough)


def ask_failure_rate(interview: Interview) -> None:
    """Ask for a failure rate or an MTBF, and for how much harder than normal use the test is."""

    def parse(answer: str) -> dict[str, object]:
        if any(mark in answer.casefold() for mark in ("fit", "fpmh", "/", "per ", "%")):
            return {"failure_rate": answer, "unit": parse_failure_rate(answer).unit}
        mtbf, unit = answers.time_and_unit(answer)
        if unit is None:
            raise InputError(f"Write its unit too, as in {answer:.20} FIT or {answer:.20} hours.")
        return {"mtbf": mtbf, "unit": unit}

    if interview.lacks("mtbf", "failure_rate"):
        question = Question(
            "failure_rate",
            "What failure rate, or what MTBF, must the units reach in normal use?",
            "For example 25 FIT, 0.1%/1000 h or 50000 hours. Type none to see what a test shows.",
            "One FIT is one failure in 1,000 million hours of use.",
            parse,
        )
        interview.set(**interview.asker.ask(optional(question)) or {})
    if interview.lacks("mtbf", "failure_rate", "total_time"):
        text, hint = "How long does the test run, over all units?", "For example 720000 hours."
        help = "Add up the time of all units. 360 units for 2,000 hours are 720,000 hours."
        interview.fill(Question("total_time", text, hint, help, interview.first_time))
        interview.ask_unit()
    life.ask_stress(interview, needs_slope=True)
    _ask_test(interview, offers_good_mtbf=False)


def _ask_test(interview: Interview, *, offers_good_mtbf: bool) -> None:
    request, missing = interview.request, interview.request.missing()
    mtbf = parse_failure_rate(request.failure_rate).mtbf if request.failure_rate else request.mtbf
    if mtbf and (offers_good_mtbf or "`good_mtbf`" in missing):
        interview.ask_better("good_mtbf", "MTBF", mtbf, needed="`good_mtbf`" in missing)
    if "`n`" in missing:
        text, help = "How many units does the plan test?", "Each runs for the test time."
        parse = partial(answers.whole, most=limits.SAMPLE_SIZE)
        interview.fill(Question("n", text, "For example 77.", help, parse, example="77"))
    if "`c`" in missing:
        interview.ask_failures_allowed(limits.ACCEPTANCE_NUMBER)
    interview.ask_confidence()
    is_open = interview.is_thorough and interview.lacks("n", "kind") and mtbf
    if is_open and (positions := interview.asker.ask(rig.positions_question())):
        usual = mtbf if mtbf and offers_good_mtbf else _USUAL_HOURS
        rig.offer_mtbf_tests(
            interview, positions, interview.asker.ask(rig.time_question(interview, usual))
        )
