"""bcap report"""

from argparse import ArgumentParser, Namespace

from bcap.api import report
from bcap.commands.options import add_auction, add_json, add_output, read_auction
from bcap.commands.output import announce, progress_line
from bcap.commands.paths import Input


def configure(parser: ArgumentParser) -> None:
    add_auction(parser)
    parser.add_argument("--certificate", type=Input, metavar="CERT", help="the result to show (default: solve)")
    add_output(parser, "PAGE", "the page", required=True)
    add_json(parser, "a summary")


def run(arguments: Namespace) -> int:
    auction = read_auction(arguments)
    with progress_line() as progress:
        report(auction, arguments.output, certificate=arguments.certificate, progress=progress)
    announce(arguments)
    return 0
