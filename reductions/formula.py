"""Formulas in conjunctive normal form."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import index

from reference.errors import InputError

Assignment = Sequence[bool]  # variable v is at index v - 1


@dataclass(frozen=True, repr=False)
class Formula:
    """Variables are numbered from 1, and a negative literal is a negated variable, as in DIMACS."""

    variables: int
    clauses: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        try:
            object.__setattr__(self, "variables", index(self.variables))
            object.__setattr__(self, "clauses", tuple(tuple(map(index, clause)) for clause in self.clauses))
        except TypeError:
            raise InputError(
                "variables must be an int, and clauses lists of ints, as in Formula(2, [[1, -2]])"
            ) from None
        if self.variables < 0:
            raise InputError("the number of variables is negative")
        for k, clause in enumerate(self.clauses, 1):
            for literal in clause:
                if not 0 < abs(literal) <= self.variables:
                    raise InputError(f"clause {k}: the literal {literal} names no variable from 1 to {self.variables}")

    def count_satisfied(self, assignment: Assignment) -> int:
        return sum(any(is_true(literal, assignment) for literal in clause) for clause in self.clauses)

    def __repr__(self) -> str:
        n, m = self.variables, len(self.clauses)
        return f"<Formula: {n:,} variable{'s' * (n != 1)}, {m:,} clause{'s' * (m != 1)}>"


def is_true(literal: int, assignment: Assignment) -> bool:
    return assignment[abs(literal) - 1] == (literal > 0)
