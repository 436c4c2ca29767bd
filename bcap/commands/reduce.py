"""bcap reduce"""

from argparse import ArgumentParser, Namespace

from bcap.api.hard_auctions import reduce
from bcap.commands.options import add_formula, add_json, add_output
from bcap.commands.output import deliver_auction


def configure(parser: ArgumentParser) -> None:
    add_formula(parser)
    parser.add_argument("--compact", action="store_true", help="merge the items that no clause bids on")
    add_output(parser, "AUCTION", "the auction")
    add_json(parser, "a summary (with -o)")


def run(arguments: Namespace) -> int:
    deliver_auction(reduce(arguments.formula, compact=arguments.compact), arguments)
    return 0
