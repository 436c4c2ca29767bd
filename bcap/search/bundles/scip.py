"""SCIP, as OR-Tools ships it, set up for short searches. It only proposes."""

from typing import Any

from bcap.search.bundles.master import milliseconds

LARGEST_COEFFICIENT = 10**6  # up to this, SCIP's tolerances can tell whole grid steps apart
# Its models here are tight already, so restarts and most cuts only cost time. Nodes, unlike seconds, are repeatable.
OPTIONS = """
separating/maxrounds = 0
separating/maxroundsroot = {cut_rounds}
presolving/maxrestarts = 0
limits/totalnodes = 200
misc/catchctrlc = FALSE
"""


def new_solver(cut_rounds: int) -> Any:
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("SCIP")
    if solver is None:
        raise ImportError("this build of OR-Tools has no SCIP")
    solver.SetSolverSpecificParametersAsString(OPTIONS.format(cut_rounds=cut_rounds))
    solver.Objective().SetMaximization()
    return solver


def finds_solution(solver: Any, seconds: float | None) -> bool:
    from ortools.linear_solver import pywraplp

    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    if seconds is not None:
        solver.SetTimeLimit(milliseconds(seconds))
    return solver.Solve(parameters) in (solver.OPTIMAL, solver.FEASIBLE)
