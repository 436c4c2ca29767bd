"""The best allocation made of a short list of bundles, proposed by SCIP.

Near the best prices few bundles lose little, and choosing among them is far easier than the auction itself.
"""

from collections.abc import Sequence

from bcap.search.bundles.market import Column, Market
from bcap.search.bundles.scip import LARGEST_COEFFICIENT, finds_solution, new_solver


def best_packing(market: Market, columns: Sequence[Column], seconds: float | None) -> list[Column]:
    """Nothing rests on the answer: the caller awards only what is there, and works out the revenue."""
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
