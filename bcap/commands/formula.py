"""bcap formula"""

from argparse import ArgumentParser, Namespace

from bcap.api.hard_auctions import save_formula
from bcap.commands.options import add_json, add_output, whole_number
from bcap.commands.output import announce
from reductions.generate import random_formula
from reductions.reduction import target_revenue


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("variables", type=whole_number, metavar="VARIABLES")
    parser.add_argument("--clauses", type=whole_number, metavar="M", help="default: 4.26 for each variable")
    parser.add_argument("--seed", type=whole_number, default=0, metavar="S")
    parser.add_argument("--planted", action="store_true", help="make it satisfiable, so the optimum is known")
    add_output(parser, "CNF", "the formula")
    add_json(parser, "a summary (with -o)")


def run(arguments: Namespace) -> int:
    formula = random_formula(arguments.variables, arguments.clauses, seed=arguments.seed, planted=arguments.planted)
    comment = f"bcap formula {formula.variables} --clauses {len(formula.clauses)} --seed {arguments.seed}"
    if arguments.planted:
        comment += f" --planted\nsatisfiable, so the optimum of its auction is {target_revenue(formula)}"
    save_formula(formula, arguments.output or "-", comment)
    announce(arguments)
    return 0
