"""The questions for a plan from a sampling table: a standard, or a file of the user's own."""

from dataclasses import replace
from functools import partial
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.planning.standards.built_in import (
    DEFAULT_STANDARD,
    FILES,
    standard_named,
    standard_table,
)
from qcplan.planning.standards.tables import INSPECTIONS, SamplingTable
from qcplan.tasks.asking import answers, measurements
from qcplan.tasks.asking.interview import Interview, label_question
from qcplan.tasks.asking.questions import Choice, Question, choosing, optional
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.kinds.aql import AQLInputs
from qcplan.tasks.kinds.variables import VariablesInputs
from qcplan.wording.words import counted, listed

_OWN = "own"
_ROMAN = {"1": "I", "2": "II", "3": "III", "4": "IV", "5": "V"}


def table_of(request: DesignRequest) -> SamplingTable:
    if request.table is not None:
        return AQLInputs.own_table(request.values())
    return standard_table(standard_named(request.standard or DEFAULT_STANDARD))


def ask_table(interview: Interview) -> None:
    """Ask which table the contract names, and then for the place in it."""
    if interview.lacks("table", "standard"):
        choices = [
            Choice(_OWN, "One that I have as a file: our own, a c = 0 table, Z1.9 or another."),
            *(Choice(key, f"{standard_table(key).name}.") for key in FILES),
        ]
        help = "qcplan has only the standards that are listed. Type any other into a spreadsheet."
        which = interview.asker.ask(choosing("which", "Which table is it?", help, choices, _OWN))
        interview.set(**{"table": _ask_file(interview)} if which == _OWN else {"standard": which})
    if not table_of(interview.request).is_for_variables and interview.lacks(
        "lower_limit", "upper_limit"
    ):
        choices = [
            Choice("passes", "It passes or fails."),
            Choice("measured", "It is measured, and compared with limits."),
        ]
        text, help = "How is each unit checked?", "The plan counts the bad units in either case."
        if interview.asker.ask(choosing("checking", text, help, choices, "passes")) == "measured":
            measurements.ask_limits(interview, with_unit=True)
    ask_aql(interview)


def _ask_file(interview: Interview) -> Any:
    def parse(answer: Any) -> Any:
        source = answers.path(answer) if isinstance(answer, str) else answer
        table = table_of(replace(interview.request, table=source))
        plans = counted(sum(line.n is not None for line in table.lines), "plan")
        aqls = f", for the AQLs {listed(table.aqls)}" if table.aqls else ""
        interview.asker.tell(f"Read {plans}{aqls}.")
        return source

    question = Question(
        "data",
        "Which file holds the table?",
        "A spreadsheet or a CSV file.",
        "Give one row for each plan, with the columns lot_min, lot_max, n and accept. Or type it "
        "as a book prints it: lot sizes down the side, AQLs across the top, and sample sizes in "
        "the cells.",
        parse,
        takes_file=True,
        needs_review=False,
    )
    return interview.asker.ask(question)


def ask_aql(interview: Interview) -> None:
    """Ask for the AQL, the lot size and the level, as far as the table has them."""
    table, request = table_of(interview.request), interview.request
    if table.is_for_variables or VariablesInputs.is_named(request.values()) or request.sigma:
        measurements.ask_limits(interview, with_unit=table.is_for_variables)
    if interview.lacks("aql", "classes"):
        question = _aql_question(interview, table)
        if len(table.aqls) > 1:
            interview.set(**interview.asker.ask(question))
        elif not table.aqls and interview.is_thorough:
            hint = "For example 1.0, or none. It changes no plan, and only shows the risk there."
            interview.set(**interview.asker.ask(optional(replace(question, hint=hint))) or {})
    text, help = "How many units are in the lot?", "Count all the units that are judged together."
    parse = partial(answers.whole, least=2)
    interview.fill(Question("lot_size", text, "For example 1200.", help, parse, example="1200"))
    if len(table.levels) > 1 and (interview.is_thorough or not table.default_level):
        usual = table.default_level
        question_of_level = Question(
            "level",
            "What is the inspection level?",
            f"If the specification does not say, keep {usual}." if usual else "",
            f"The level sets how large the samples are. This table has {listed(table.levels)}.",
            partial(_level, table),
            default=usual or None,
        )
        interview.fill(question_of_level)


def _aql_question(interview: Interview, table: SamplingTable) -> Question[dict[str, Any]]:
    is_measured = not interview.lacks("lower_limit", "upper_limit")

    def parse(answer: str) -> dict[str, Any]:
        found = answers.aqls(answer)
        if "classes" in found and is_measured:
            raise InputError("A measurement has one AQL. Give one number, as in 1.0.")
        aqls = [aql for _name, aql in found.get("classes", ())] or [found["aql"]]
        if not any(aqls):
            raise InputError("An AQL of 0 has no sample of its own. Give one above 0 too.")
        for aql in filter(None, aqls):
            table.heading(aql, str(interview.request.count).casefold() == "defects")
        return found

    example = "1.0" if "1.0" in table.aqls or not table.aqls else table.aqls[0]
    hint = f"For example {example}." + ("" if is_measured else " For classes: major 2.5, minor 4.")
    help = "It is a percentage of defective units, and heads a column of the sampling table."
    return Question("aql", "What is the AQL?", hint, help, parse, example=example)


def _level(table: SamplingTable, answer: str) -> str:
    def plain(name: str) -> str:
        return name.upper().replace(" ", "").replace("-", "")

    spellings = {plain(each): each for each in table.levels}
    name = plain(answer).removeprefix("LEVEL")
    general = _ROMAN.get(name.removeprefix("G"), name.removeprefix("G"))
    return spellings.get(name) or spellings.get(general) or table.checked_level(answer)


def ask_inspection(interview: Interview, log: str | None) -> None:
    """Ask which inspection is due, if the table has more than one."""
    had = {line.inspection for line in table_of(interview.request).lines}
    if interview.is_thorough and interview.lacks("inspection", "log") and len(had) > 1:
        choices = [Choice(name, f"{name.capitalize()}.") for name in INSPECTIONS if name in had]
        if log:
            choices.insert(0, Choice("log", "What the lot log calls for."))
        help = "Start with normal. It is tightened after 2 of 5 lots in a row were rejected."
        question = choosing(
            "inspection", "Which inspection is due?", help, choices, choices[0].name
        )
        due = interview.asker.ask(question)
        interview.set(**{"log": log} if due == "log" else {"inspection": due})
    for name in ("product", "supplier") if interview.request.log else ():
        interview.fill(replace(label_question(name), hint="As it is written in the lot log."))
