"""bcap check"""

import json
from argparse import ArgumentParser, Namespace

from bcap.api.checking import check
from bcap.commands.options import add_auction, add_json, read_auction
from bcap.commands.paths import Input
from bcap.views.summary import columns, verdict
from verification.numerals import exact


def configure(parser: ArgumentParser) -> None:
    add_auction(parser)
    parser.add_argument("certificate", type=Input, metavar="CERT")
    add_json(parser, "the verdict")


def run(arguments: Namespace) -> int:
    result = check(read_auction(arguments), arguments.certificate)
    if arguments.json:
        figures = {name: exact(getattr(result, name)) for name in ("revenue", "lp_bound", "upper_bound")}
        print(json.dumps({"verified": True, **figures, "optimal": result.optimal}))
    else:
        print("The certificate is verified.", *columns(verdict(result)), sep="\n")
    return 0
