"""One outside solver in a process of its own, since their libraries clash in one.

python -m benchmarks.peers glop MODEL.mps                  prints LP1's value
python -m benchmarks.peers highs|scip MODEL SECONDS OUT    writes the solver's solution file
python -m benchmarks.peers cp-sat AUCTION SECONDS OUT      writes an allocation
"""

import json
import os
import sys
from fractions import Fraction
from pathlib import Path


def glop(model_file: str) -> None:
    from ortools.linear_solver.python import model_builder_helper as helper

    model, solver = helper.ModelBuilderHelper(), helper.ModelSolverHelper("glop")
    model.import_from_mps_file(model_file)
    solver.solve(model)
    print(solver.objective_value())


def highs(model_file: str, seconds: str, output: str) -> None:
    import highspy

    solver = highspy.Highs()
    solver.readModel(model_file)
    solver.setOptionValue("time_limit", float(seconds))
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.run()
    if solver.getSolution().value_valid:
        solver.writeSolution(output, 0)


def scip(model_file: str, seconds: str, output: str) -> None:
    import pyscipopt

    model = pyscipopt.Model()
    model.readProblem(model_file)
    model.setParam("limits/time", float(seconds))
    model.optimize()
    if model.getNSols():
        model.writeBestSol(output)


def cp_sat(auction_file: str, seconds: str, output: str) -> None:
    from bcap import load_auction
    from verification.campaign import oracles

    try:
        opinion = oracles.cp_sat(load_auction(auction_file), Fraction(seconds), workers=os.cpu_count() or 1)
    except oracles.NoOpinion:
        return
    Path(output).write_text(json.dumps([award._asdict() for award in opinion.allocation]))


if __name__ == "__main__":
    globals()[sys.argv[1].replace("-", "_")](*sys.argv[2:])
