"""The questions that build a product, and those for the results of one lot of it."""

import re
from dataclasses import replace
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.product import Characteristic, Product
from qcplan.inspection.products.tolerance import read_tolerance
from qcplan.planning.decision import Results
from qcplan.storage.output import as_path, check_writable
from qcplan.tasks.asking import answers, results
from qcplan.tasks.asking.design import ask_requirement
from qcplan.tasks.asking.interview import Interview, label_question
from qcplan.tasks.asking.measurements import unit_question
from qcplan.tasks.asking.questions import Asker, Choice, Question, choosing, optional
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.judge import JudgeRequest
from qcplan.tasks.products.loading import TRIAL_LOT_SIZES, read_product
from qcplan.tasks.products.requirement import characteristic_from
from qcplan.wording.names import same_name

_CHECKS = {
    "aql": "Each unit passes or fails, and there is an AQL.",
    "limits": "A measurement, with limits and an AQL.",
    "life": "A life: B10, L10, a mean, or 95% last 1000 hours.",
    "mtbf": "An MTBF.",
    "share": "A share of defective units that must be rejected.",
    "plan": "A plan that the customer has already fixed.",
    "table": "A sampling table: our own, c = 0, MIL-STD-414 or another.",
    "sample": "A measurement with 95/95, or with n and k.",
    "rate": "A failure rate such as 25 FIT, or an MTBF shown by a hot test.",
}
_NO_YES = (Choice("no", "No."), Choice("yes", "Yes."))


def file_question() -> Question[tuple[str, Product | None]]:
    """Its answer is a path, and the product in that file if the file exists."""

    def parse(answer: str) -> tuple[str, Product | None]:
        path = answers.path(answer)
        path += "" if as_path(path).suffix else ".toml"
        if as_path(path).suffix.casefold() != ".toml":
            raise InputError("The name must end in .toml.")
        check_writable(path)
        return path, read_product(path) if as_path(path).exists() else None

    text, hint = "What is the name of the product file?", "A new one, or one to add to."
    help = "It is a text file that lists the characteristics. You can edit it later."
    return Question("file", text, hint, help, parse, example="product.toml")


def _named(answer: str) -> str:
    if not (name := " ".join(answers.text(answer).split())):
        raise InputError("Give a name.")
    return name


def ask_product(asker: Asker) -> Product:
    """Ask for what names a product. It has no characteristic yet."""
    help = "It is printed on every page."
    name = Question("product", "What is the product's name?", "Or its part number.", help, _named)
    revision = Question(
        "revision", "What is its revision?", "For example A.", help, _named, default="A"
    )
    drawing = optional(Question("drawing", "What is its drawing number?", "Or none.", help, _named))
    return Product(asker.ask(name), asker.ask(revision), asker.ask(drawing) or "", ())


def ask_characteristic(asker: Asker, product: Product) -> tuple[Characteristic, list[str]]:
    """Ask for one more characteristic. Also return what had to be assumed."""

    def new_name(answer: str) -> str:
        if any(same_name(each.name, answer) for each in product.characteristics):
            raise InputError("The product has a characteristic of that name. Give another.")
        return _named(answer)

    text, help = "What is checked?", "This name heads its row, and its column in a file of results."
    name = asker.ask(Question("name", text, "For example Diameter.", help, new_name))
    choices = [Choice(*each) for each in _CHECKS.items()]
    help = "Look at the drawing, the contract or the purchase order, and choose the nearest."
    start = asker.ask(
        choosing("start", "What does the drawing say about it?", help, choices, "aql")
    )
    interview, specification = Interview(DesignRequest(), asker, is_thorough=True), ""
    if start == "limits":
        specification = _ask_limits(interview)
        interview.set(**read_tolerance(specification)._asdict())
    if start in ("aql", "limits", "table"):
        # No question is asked about the lot, since the product serves lots of every size.
        interview.set(lot_size=TRIAL_LOT_SIZES[0])
    ask_requirement(interview, "aql" if start == "limits" else start)
    if interview.request.given("lower_limit", "upper_limit"):
        interview.fill(unit_question())
    text, help = "How is it checked?", "The inspector reads this on the sheet."
    method = asker.ask(
        optional(Question("how", text, "For example Micrometer, or none.", help, _named))
    )
    timed = ("life", "mtbf", "failure_rate", "test_time", "total_time")
    destructive = bool(interview.request.given(*timed)) or _ask_destructive(asker)
    if specification:
        interview.set(lower_limit=None, upper_limit=None, unit=None)
    found = characteristic_from(interview.request, name, method or "", destructive=destructive)
    return replace(found, specification=specification), interview.assumed


def _ask_limits(interview: Interview) -> str:
    def parse(answer: str) -> str:
        if read_tolerance(text := _named(answer)).unit is None:
            raise InputError("Write the unit too, as in 10 +-0.1 mm.")
        return re.sub(r"\+/?-", "±", text).replace(">=", "≥").replace("<=", "≤")

    hint = "For example 10 +-0.1 mm, 9.9 to 10.1 mm, min 50 N or max 1.6 um."
    help = "Write them as the drawing does, with the unit. A reading on a limit is inside it."
    specification = interview.asker.ask(
        Question("specification", "What are its limits?", hint, help, parse)
    )
    choices = [
        Choice("count", "Count the units outside the limits."),
        Choice("variables", "Use their mean and spread. That takes fewer units."),
    ]
    help = (
        "Counting holds for any measurement. The mean and spread give true risks only if the "
        "readings follow a normal distribution."
    )
    if (
        interview.asker.ask(
            choosing("kind", "How should the readings be judged?", help, choices, "count")
        )
        != "count"
    ):
        interview.set(kind="variables")
    return specification


def _ask_destructive(asker: Asker) -> bool:
    text, help = "Does the check use its units up?", "If it does, it takes units of its own."
    return asker.ask(choosing("destructive", text, help, _NO_YES, "no")) == "yes"


def ask_lot_results(
    request: JudgeRequest, plan: LotPlan, asker: Asker
) -> tuple[JudgeRequest, dict[str, Results]]:
    """Ask for a file of results, or else for the typed results of each characteristic."""
    typed: dict[str, Results] = {}
    data = asker.ask(results.file_question())
    chosen = [plan.characteristic(request.characteristic)] if request.characteristic else None
    for at, each in enumerate(() if data else chosen or plan.characteristics):
        text, help = f"Does {each.name} have results?", "Without them, the lot is not accepted."
        if asker.ask(choosing(f"{at}_checked", text, help, _NO_YES[::-1], "yes")) == "yes":
            given: dict[str, Any] = {
                question.key: asker.ask(replace(question, key=f"{at}_{question.key}"))
                for question in results.typed_questions(each.plan)
            }
            typed[each.name] = results.with_answers(JudgeRequest(), each.plan, given).results(
                each.plan
            )
    lot = request.lot or asker.ask(optional(label_question("lot")))
    return replace(request, data=data, lot=lot), typed
