"""bcap hardness"""

import json
from argparse import ArgumentParser, Namespace
from fractions import Fraction

from bcap.api.reduction_check import hardness
from bcap.commands.options import add_formula, add_json, seconds
from bcap.views.summary import columns


def configure(parser: ArgumentParser) -> None:
    add_formula(parser)
    parser.add_argument(
        "--time-limit",
        type=seconds,
        metavar="S",
        help="stop each outside solver after S seconds (default: 10 for CP-SAT, none for PySAT)",
    )
    add_json(parser)


def run(arguments: Namespace) -> int:
    found = hardness(arguments.formula, time_limit=arguments.time_limit)
    if arguments.json:
        members = {key: str(value) if isinstance(value, Fraction) else value for key, value in vars(found).items()}
        print(json.dumps({**members, "steps": [step._asdict() for step in found.steps]}))
    else:
        answer = {True: "satisfiable", False: "unsatisfiable", None: "not settled"}[found.satisfiable]
        optimum = "not settled" if found.optimum is None else found.optimum
        print(f"The formula is {answer}. The auction's optimum is {optimum}; its target is {found.target_revenue}.")
        print("", *columns(found.steps), sep="\n")
    return int(found.disagrees)
