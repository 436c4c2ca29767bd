"""The best allocation made of a short list of bundles, proposed by SCIP.

Near the best prices few bundles lose little, and choosing among them is far easier than the auction itself.
"""

from collections.abc import Sequence

from bcap.search.bundles.market import Column, Market
from bcap.search.bundles.master import milliseconds

# The relaxation is nearly whole already, so cuts and restarts only cost time. Nodes, unlike seconds, are repeatable.
SCIP_OPTIONS = """
separating/maxrounds = 0
separating/maxroundsroot = 0
presolving/maxrestarts = 0
limits/totalnodes = 200
misc/catchctrlc = FALSE
"""
LARGEST_COEFFICIENT = 10**6  # money stays in whole grid steps up to this, which lets SCIP round its bounds


def best_packing(market: Market, columns: Sequence[Column], seconds: float | None) -> list[Column]:
    """Nothing rests on the answer: the caller awards only what is there, and works out the revenue."""
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("SCIP")
    if solver is None:  # a build of OR-Tools may lack it
        return []
    solver.SetSolverSpecificParametersAsString(SCIP_OPTIONS)
    stock = {j: solver.Constraint(0, float(market.supply[j])) for j in market.items}
    choice = {i: solver.Constraint(0, 1) for i in market.live}
    objective, taken = solver.Objective(), [solver.BoolVar("") for _ in columns]
    objective.SetMaximization()
    unit = 1 + max(market.price) // LARGEST_COEFFICIENT
    for variable, column in zip(taken, columns, strict=True):
        objective.SetCoefficient(variable, market.pays(column) / unit)
        choice[column[0]].SetCoefficient(variable, 1)
        for bid, units in column[1]:
            stock[market.program.item[bid]].SetCoefficient(variable, float(units))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    if seconds is not None:
        solver.SetTimeLimit(milliseconds(seconds))
    if solver.Solve(parameters) not in (solver.OPTIMAL, solver.FEASIBLE):
        return []
    return [column for variable, column in zip(taken, columns, strict=True) if round(variable.solution_value())]
