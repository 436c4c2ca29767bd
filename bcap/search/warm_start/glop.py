"""LP1's optimal basis as GLOP sees it, for auctions whose bids form long chains.

News travels one bid in each step of a gradient method, so that would stop far from the optimum, and each exact pivot
would then walk a whole chain in long numbers. On other auctions GLOP is the slower way.
"""

import numpy as np

from bcap.search.warm_start.scaled import Scaled
from reference.lp.basis import Start
from reference.program import Program

LONG_CHAIN, NEARBY = 100, 500  # bids from end to end, found among so many of the nearest vertices
PROBES = 5


def has_long_chains(program: Program) -> bool:
    """Judged from where most of a few bids lie."""
    starts = program.bidder[:: 1 + len(program.bidder) // PROBES]
    return 2 * sum(_reaches_far(program, start) for start in starts) > len(starts)


def _reaches_far(program: Program, start: int) -> bool:
    seen, frontier = {start}, {start}
    for _ in range(LONG_CHAIN):
        bids = [bid for vertex in frontier for bid in program.bids_at[vertex]]
        frontier = {ends[bid] for bid in bids for ends in (program.bidder, program.item)} - seen
        seen |= frontier
        if not frontier or len(seen) > NEARBY:
            return False
    return True


def basis_by_glop(lp: Scaled) -> Start | None:
    """None if GLOP finds no optimum."""
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("GLOP")
    objective = solver.Objective()
    objective.SetMaximization()
    rows = [solver.Constraint(-np.inf, limit) for limit in np.concatenate([lp.budget, lp.stock]).tolist()]
    amounts = [solver.NumVar(0, cap, "") for cap in lp.cap.tolist()]
    ends = lp.bidder.tolist(), (lp.item + len(lp.budget)).tolist()
    for amount, price, i, j in zip(amounts, lp.price.tolist(), *ends, strict=True):
        objective.SetCoefficient(amount, price)
        rows[i].SetCoefficient(amount, price)
        rows[j].SetCoefficient(amount, 1)
    if solver.Solve() != solver.OPTIMAL:
        return None
    statuses = [amount.basis_status() for amount in amounts]
    return Start(
        roots=[vertex for vertex, row in enumerate(rows) if row.basis_status() == solver.BASIC],
        basic=[bid for bid, status in enumerate(statuses) if status == solver.BASIC],
        at_cap=[bid for bid, status in enumerate(statuses) if status == solver.AT_UPPER_BOUND],
    )
