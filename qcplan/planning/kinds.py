"""The kinds of plan, each with its own settings and its own search."""

from dataclasses import dataclass
from typing import ClassVar

from qcplan import checks, limits
from qcplan.errors import InputError
from qcplan.planning.double import DoubleSearch, double, given_numbers
from qcplan.planning.goal import Goal
from qcplan.planning.models import Model
from qcplan.planning.procedure import Procedure, single
from qcplan.planning.sequential import best_sequential
from qcplan.planning.single import SingleSearch


@dataclass(frozen=True)
class Single:
    """One sample."""

    name: ClassVar[str] = "single"

    def _search(self, goal: Goal, c: int | None) -> Procedure:
        return _one_sample(SingleSearch(goal), c)

    def _of_size(self, n: int, c: int, model: Model) -> Procedure:
        return single(n, c, model)


@dataclass(frozen=True)
class Group:
    """Testers of `size` units. c limits all failures (`total`) or each tester's (`each`)."""

    name: ClassVar[str] = "group"
    size: int
    rule: str = "total"

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "size", checks.whole(self.size, "`group_size`", 1, limits.TESTER_SIZE)
        )
        object.__setattr__(self, "rule", checks.choice(self.rule, "group rule", ("total", "each")))

    def _search(self, goal: Goal, c: int | None) -> Procedure:
        return _one_sample(SingleSearch(goal, self.size, self.rule == "each"), c)

    def _of_size(self, n: int, c: int, model: Model) -> Procedure:
        if n % self.size:
            raise InputError(
                f"`n={n}` does not fill testers of {self.size}. Give a multiple of it."
            )
        return single(n, c, model, n // self.size if self.rule == "each" else 1)


@dataclass(frozen=True)
class Double:
    """A second sample, `second_ratio` times the first, when the first is not decisive."""

    name: ClassVar[str] = "double"
    c2: int | None = None
    second_ratio: float = 1.0

    def __post_init__(self) -> None:
        if self.c2 is not None:
            most = limits.STAGED_ACCEPTANCE_NUMBER * 3
            object.__setattr__(self, "c2", checks.whole(self.c2, "`c2`", 1, most))
        if not 0.1 <= checks.real(self.second_ratio, "`second_ratio`") <= 5:
            raise InputError(f"`second_ratio` is {self.second_ratio:g}. Give one from 0.1 to 5.")

    def _second_number(self, c: int) -> int:
        checks.whole(c, "`c`", 0, limits.STAGED_ACCEPTANCE_NUMBER)
        if self.c2 is not None and self.c2 <= c:
            raise InputError(
                f"`c2={self.c2}` counts the failures of both samples, so it must exceed `c={c}`."
            )
        return self.c2 or c + 1

    def _search(self, goal: Goal, c: int | None) -> Procedure:
        second = self._second_number(c or 0)
        if goal.good is None or (c is not None and self.c2 is not None):
            return given_numbers(goal, self.second_ratio, c or 0, second)
        return DoubleSearch(goal, self.second_ratio, _yardstick(goal), c, self.c2).best()

    def _of_size(self, n: int, c: int, model: Model) -> Procedure:
        second = self._second_number(c)
        return double(n, self.second_ratio, c, second + 1, second, model)


@dataclass(frozen=True)
class Sequential:
    """One unit after another, until the count of failures crosses a line."""

    name: ClassVar[str] = "sequential"

    def _search(self, goal: Goal, c: int | None) -> Procedure:
        if goal.good is None:
            raise InputError(
                "A sequential plan needs a good quality too. Give `good_life` or `aql`."
            )
        if c is not None:
            raise InputError("A sequential plan chooses its own acceptance numbers. Leave out `c`.")
        return best_sequential(goal, _yardstick(goal))

    def _of_size(self, n: int, c: int, model: Model) -> Procedure:
        raise InputError("A sequential plan has no fixed sample. Give `test_time` in place of `n`.")


Kind = Single | Group | Double | Sequential
KINDS = (Single.name, Double.name, Group.name, Sequential.name)


def check_model(kind: str, group_rule: str | None, model: Model) -> None:
    if group_rule == "each" and model.depletes_lot:
        raise InputError(
            "Rule `each` treats testers as independent, which they are not in a finite lot. "
            "Use `model='binomial'`, or `group_rule='total'`."
        )
    if kind == Sequential.name and model.name == "poisson":
        raise InputError(
            "A sequential plan tests single units, which fail once at most. Use `model='binomial'`."
        )


def _one_sample(search: SingleSearch, c: int | None) -> Procedure:
    return search.best() if c is None and search.goal.good else search.given(c or 0)


def _yardstick(goal: Goal) -> Procedure:
    plan = SingleSearch(goal).best()
    if plan.boundaries.accept[0] > limits.STAGED_ACCEPTANCE_NUMBER:
        raise InputError(
            "The two qualities are too close for a staged search: the single plan already allows "
            f"over {limits.STAGED_ACCEPTANCE_NUMBER} failures. Use `kind='single'`, or set them "
            "further apart."
        )
    return plan
