"""PySAT's opinion of a formula. Nothing here is checked: its assignments and proofs are only proposals."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TypeVar

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Glucose4

from reductions.formula import Formula
from reductions.interruptible import run_interruptibly

T = TypeVar("T")


def satisfying_assignment(formula: Formula, time_limit: Fraction | None) -> tuple[bool, ...] | None:
    """None if the formula is unsatisfiable. Raises TimeoutError."""
    if not all(formula.clauses):
        return None
    with Glucose4(bootstrap_with=formula.clauses) as solver:
        verdict = _in_time(lambda: solver.solve_limited(expect_interrupt=True), solver.interrupt, time_limit)
        return _assignment(formula, solver.get_model()) if verdict else None


def best_assignment(formula: Formula, time_limit: Fraction | None) -> tuple[bool, ...]:
    """An assignment that satisfies the most clauses, by RC2. Raises TimeoutError."""
    weighted = WCNF()
    for clause in filter(None, formula.clauses):
        weighted.append(list(clause), weight=1)
    if not weighted.soft:
        return _assignment(formula, [])
    with RC2(weighted) as solver:
        return _assignment(
            formula, _in_time(lambda: solver.compute(expect_interrupt=True), solver.interrupt, time_limit)
        )


def refutation(clauses: Iterable[Sequence[int]], time_limit: Fraction | None) -> list[str] | None:
    """The lines of a DRUP proof that the clauses cannot all hold, or None if they can. Raises TimeoutError."""
    with Glucose4(bootstrap_with=clauses, with_proof=True) as solver:
        verdict = _in_time(lambda: solver.solve_limited(expect_interrupt=True), solver.interrupt, time_limit)
        return None if verdict else list(solver.get_proof())


def _in_time(solve: Callable[[], T | None], interrupt: Callable[[], object], time_limit: Fraction | None) -> T:
    """Interrupted, PySAT's solvers return None."""
    if (answer := run_interruptibly(solve, interrupt, time_limit)) is None:
        raise TimeoutError
    return answer


def _assignment(formula: Formula, model: Iterable[int]) -> tuple[bool, ...]:
    true = set(model)
    return tuple(v in true for v in range(1, formula.variables + 1))
