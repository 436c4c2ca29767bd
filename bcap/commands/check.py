"""bcap check"""

import json
from argparse import ArgumentParser, Namespace

from bcap.api.checking import check, check_proved
from bcap.commands.next_command import next_rows
from bcap.commands.options import add_auction, add_json, read_auction
from bcap.commands.paths import Input
from bcap.views.summary import verdict
from bcap.views.text import columns
from verification.numerals import exact


def configure(parser: ArgumentParser) -> None:
    add_auction(parser)
    parser.add_argument("certificate", type=Input, metavar="CERT")
    parser.add_argument(
        "--proved", action="store_true", help="also run the checker that is proved in Coq; needs Coq and OCaml once"
    )
    add_json(parser, "the verdict")


def run(arguments: Namespace) -> int:
    result = (check_proved if arguments.proved else check)(read_auction(arguments), arguments.certificate)
    if arguments.json:
        figures = {name: exact(getattr(result, name)) for name in ("revenue", "lp_bound", "upper_bound")}
        route = {"proved": True} if arguments.proved else {}
        print(json.dumps({"verified": True, **route, **figures, "optimal": result.optimal}))
    else:
        route_taken = ", by the proved checker and the Python one" if arguments.proved else ""
        print(
            f"The certificate is verified{route_taken}.",
            *columns(verdict(result, next_rows(result, arguments))),
            sep="\n",
        )
    return 0
