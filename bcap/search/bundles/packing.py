"""The best allocation made of a short list of bundles, proposed by SCIP.

Near the best prices few bundles lose little, and choosing among them is far easier than the auction itself.
"""

from collections.abc import Sequence

from bcap.search.bundles.market import Column, Market
from bcap.search.bundles.pricing import Limit
from bcap.search.bundles.rounding import Allocation, filled
from bcap.search.bundles.scip import LARGEST_COEFFICIENT, finds_solution, new_solver

FEW_COLUMNS = 6  # for each bidder. With more near the best, as when bids tie, SCIP is slow to choose.
FEWEST_BIDDERS, MOST_BIDDERS = 150, 2000  # for fewer a dive does as well, and for more SCIP takes too long
SHARE = 0.3  # of the time that is left, at most


def suits_packing(market: Market, columns: Sequence[Column]) -> bool:
    bidders = len(market.live)
    return FEWEST_BIDDERS <= bidders <= MOST_BIDDERS and len(columns) <= FEW_COLUMNS * bidders and market.is_lumpy


def packed(market: Market, columns: Sequence[Column], limit: Limit) -> Allocation:
    """Nothing rests on SCIP's answer: only what is there is awarded, and the revenue is worked out again."""
    seconds = limit.seconds_left()
    return filled(market, _chosen(market, columns, seconds and seconds * SHARE))


def _chosen(market: Market, columns: Sequence[Column], seconds: float | None) -> list[Column]:
    solver = new_solver(cut_rounds=0)
    stock = {j: solver.Constraint(0, float(market.supply[j])) for j in market.items}
    choice = {i: solver.Constraint(0, 1) for i in market.live}
    objective, taken = solver.Objective(), [solver.BoolVar("") for _ in columns]
    unit = 1 + max(market.price) // LARGEST_COEFFICIENT
    for variable, column in zip(taken, columns, strict=True):
        objective.SetCoefficient(variable, market.pays(column) / unit)
        choice[column[0]].SetCoefficient(variable, 1)
        for bid, units in column[1]:
            stock[market.program.item[bid]].SetCoefficient(variable, float(units))
    if not finds_solution(solver, seconds):
        return []
    return [column for variable, column in zip(taken, columns, strict=True) if round(variable.solution_value())]
