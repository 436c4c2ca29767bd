"""Turns "at most k clauses hold at once" into a formula to refute. It needs only the standard library."""

from collections.abc import Generator, Iterator, Sequence
from itertools import count, product

Clause = Sequence[int]


def more_than(most: int, variables: int, clauses: Sequence[Clause]) -> Iterator[Clause]:
    """Clauses that are satisfiable exactly when more than `most` of the given ones can hold at once.

    Let d = m - most. Each clause gains a new variable that excuses it. The excuses are the leaves of a binary tree, in
    which each node has a variable for "at least t of my leaves are true", for t up to d. The root's d-th is denied.

    Take an assignment that fails fewer than d clauses. Excuse just those, and give each node's variables their stated
    meaning. Then every clause here holds. So a refutation shows that there is no such assignment.
    """
    if not 0 <= most < len(clauses):
        raise ValueError(f"the count {most} must be at least 0, and below the number of clauses, {len(clauses)}")
    # Any order is right. With like clauses under one node, proofs for random formulas are up to half as long.
    ordered = sorted(clauses, key=lambda clause: sorted((abs(literal), literal) for literal in clause))
    too_many = len(clauses) - most
    at_least = yield from _count_failures(ordered, too_many, count(variables + 1))
    yield [-at_least[too_many]]


def _count_failures(
    clauses: Sequence[Clause], limit: int, fresh: Iterator[int]
) -> Generator[Clause, None, dict[int, int]]:
    """Yields a subtree's clauses, and returns t -> a variable that must be true if t of `clauses` fail."""
    at_least = {t: next(fresh) for t in range(1, min(len(clauses), limit) + 1)}
    if len(clauses) == 1:
        yield [*clauses[0], at_least[1]]
        return at_least
    left = yield from _count_failures(clauses[: len(clauses) // 2], limit, fresh)
    right = yield from _count_failures(clauses[len(clauses) // 2 :], limit, fresh)
    for i, j in product([0, *left], [0, *right]):
        if i + j in at_least:
            yield [*([-left[i]] if i else []), *([-right[j]] if j else []), at_least[i + j]]
    return at_least
