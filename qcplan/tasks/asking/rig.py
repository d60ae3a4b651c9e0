"""The questions about the rig, and the plans that fit on it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.planning.plan import Plan
from qcplan.planning.practice import WEAK_UNITS, runs_needed
from qcplan.tasks.asking import answers
from qcplan.tasks.asking.interview import Interview
from qcplan.tasks.asking.questions import Choice, Question, choosing, optional
from qcplan.tasks.values import typed
from qcplan.wording.words import counted, number, rounded

# Plans are tried with up to so many runs, and so many failures allowed.
_MOST_RUNS, _MOST_FAILURES = 6, 3
# A long test is worth a word if weak units could raise its risk this many times.
_MUCH_RISKIER = 2


class Offer(NamedTuple):
    inputs: dict[str, Any]
    plan: Plan
    runs: int = 1

    @property
    def time(self) -> float:
        """How long the test occupies the rig."""
        return self.runs * (self.plan.test_time or 0.0)


def positions_question() -> Question[int | None]:
    question = Question(
        "positions",
        "How many positions does the rig have?",
        "That is the units that it can run at once. Type none if there is no limit.",
        "If a plan needs more units than that, they can run one group after another.",
        lambda answer: answers.whole(answer, 1, limits.SAMPLE_SIZE),
    )
    return optional(question)


def time_question(interview: Interview, usual: float) -> Question[float]:
    question = interview.time_question(
        "test_time",
        "For how long is the rig free?",
        f"In {interview.unit or 'the unit of the life'}. A shorter test takes more units.",
        "The test will be no longer than this. You can type a time such as 3 weeks, if the life "
        "is a time too: the rig is then taken to run day and night.",
    )
    return replace(question, example=typed(usual))


def _offer_if_possible(interview: Interview, positions: int, **inputs: Any) -> Iterator[Offer]:
    with suppress(InputError):
        plan = replace(interview.request, **inputs).plan()
        yield Offer(inputs, plan, runs_needed(plan, positions))


def _offers_with_larger_c(
    interview: Interview, positions: int, free: float, **inputs: Any
) -> list[Offer]:
    """List the plans that allow more failures and still fit the rig, unless c is already fixed."""
    found: list[Offer] = []
    for c in range(1, _MOST_FAILURES + 1) if interview.lacks("c", "good_life", "good_mtbf") else ():
        if not (
            fitting := [
                o for o in _offer_if_possible(interview, positions, c=c, **inputs) if o.time <= free
            ]
        ):
            break
        found += fitting
    return found


def offer_life_tests(interview: Interview, positions: int) -> None:
    free = interview.request.test_time or 0.0
    whole_time = [*_offer_if_possible(interview, positions, test_time=free)]
    whole_rig = [*_offer_if_possible(interview, positions, test_time=None, n=positions)]
    offers = [*whole_time, *whole_rig]
    if whole_time and whole_time[0].runs == 1:
        offers += _offers_with_larger_c(interview, positions, free, test_time=free)
    else:
        for runs in range(2, _MOST_RUNS + 1):
            shared = [
                *_offer_if_possible(
                    interview, positions, test_time=float(rounded(free / runs, 3, up=False))
                )
            ]
            if shared and shared[0].time <= free:
                offers += shared
                break
    _choose(interview, offers, positions, free)


def offer_mtbf_tests(interview: Interview, positions: int, free: float) -> None:
    offers = [
        *_offer_if_possible(interview, positions, n=positions),
        *_offers_with_larger_c(interview, positions, free, n=positions),
    ]
    _choose(interview, offers, positions, free)


def _choose(interview: Interview, offers: list[Offer], positions: int, free: float) -> None:
    if not offers:
        return
    fitting = [offer for offer in offers if offer.time <= free]
    offers = sorted(offers, key=lambda offer: offer.time)
    shown = fitting or [offer for offer in offers if offer.runs <= _MOST_RUNS] or offers[:1]
    text = "These plans fit on the rig. Which do you want?"
    if not fitting:
        text = (
            f"No plan fits on the rig in {interview.with_unit(free)}. Which longer one do you want?"
        )
    help = (
        "All protect you equally well. One that allows more failures rejects fewer good lots. "
        "Runs follow each other, and their failures are counted together."
    )
    if any(_is_beyond_life(offer.plan) for offer in shown):
        interview.asker.tell(WEAK_UNITS)
    named = {f"plan-{number}": offer for number, offer in enumerate(shown, start=1)}
    choices = [Choice(name, _described(interview, offer)) for name, offer in named.items()]
    chosen = named[interview.asker.ask(choosing("offer", text, help, choices, "plan-1"))]
    interview.set(**chosen.inputs)
    if chosen.runs > 1:
        interview.set(positions=positions)


def _is_beyond_life(plan: Plan) -> bool:
    """Tell whether the plan tests for longer than the life, and so relies on the shape."""
    found = plan.sensitivity
    return (
        plan.curve is not None
        and plan.consumer is not None
        and (_MUCH_RISKIER * plan.consumer.risk < (found.any_distribution or 0) < 1)
    )


def _described(interview: Interview, offer: Offer) -> str:
    plan, runs = offer.plan, "one run"
    if offer.runs > 1:
        runs = f"{offer.runs:,} runs ({interview.with_unit(float(number(offer.time)))} in all)"
    allowed = f"{counted(plan.c, 'failure')} allowed" if plan.c else "no failure allowed"
    return f"{counted(plan.n or 0, 'unit')} for {plan.duration}, in {runs}; {allowed}."
