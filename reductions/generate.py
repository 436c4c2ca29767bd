"""Seeded 3-SAT formulas."""

from random import Random

from reductions.formula import Formula, is_true
from reference.auction import MAX_BIDS
from reference.errors import InputError


def random_formula(variables: int, clauses: int | None = None, *, seed: int = 0, planted: bool = False) -> Formula:
    """Each clause has three different variables. The default is 4.26 clauses a variable, the hardest ratio.

    A planted formula keeps only clauses that a hidden assignment satisfies, so its auction's optimum is
    known to be the target. They must suit the opposite assignment too; otherwise the signs would give it away.
    """
    clauses = (426 * variables + 50) // 100 if clauses is None else clauses
    if variables < 3 or clauses < 0:
        raise InputError("a 3-SAT formula needs at least 3 variables, and a number of clauses that is not negative")
    if 4 * variables + 6 * clauses > MAX_BIDS:
        raise InputError(f"the auction of so large a formula would be over the limit of {MAX_BIDS:,} bids")
    random = Random(f"{variables}/{clauses}/{seed}")
    hidden = [bool(random.getrandbits(1)) for _ in range(variables)]
    chosen: list[tuple[int, ...]] = []
    while len(chosen) < clauses:
        clause = tuple(v * random.choice((1, -1)) for v in sorted(random.sample(range(1, variables + 1), 3)))
        if not planted or len({is_true(literal, hidden) for literal in clause}) == 2:
            chosen.append(clause)
    return Formula(variables, tuple(chosen))
