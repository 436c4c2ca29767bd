"""What several commands print: a progress line, and a certified result."""

import json
import shutil
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from time import monotonic_ns

from bcap.commands.options import add_json, add_output
from bcap.commands.paths import Output
from bcap.formats.files import notes
from bcap.formats.saving import save_allocation, save_auction, save_certificate, save_payments
from bcap.result import Result
from bcap.solving.clock import SECOND, Progress
from bcap.views.summary import columns, remarks, shown, summary
from reference.auction import Auction


@contextmanager
def progress_line() -> Iterator[Progress | None]:
    """On a terminal, one line that is rewritten as the run goes on, and wiped at its end."""
    if not sys.stderr.isatty():
        yield None
        return
    started = monotonic_ns()

    def show(text: str) -> None:
        if elapsed := (monotonic_ns() - started) // SECOND:
            line = f"[{elapsed} s] {text}"[: shutil.get_terminal_size().columns - 1]
            print(f"\r\x1b[K{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def time_left(limit: Fraction | None, started: int) -> Fraction | None:
    """Reading the files counts against a time limit too."""
    return None if limit is None else max(Fraction(0), limit - Fraction(monotonic_ns() - started, SECOND))


def add_result_options(parser: ArgumentParser) -> None:
    add_output(parser, "CERT", "the certificate")
    parser.add_argument("--allocation-csv", type=Output, metavar="FILE", help="write who gets what, as CSV")
    parser.add_argument("--payments-csv", type=Output, metavar="FILE", help="write who pays what, as CSV")
    add_json(parser, "the certificate")


def is_for_a_program(arguments: Namespace) -> bool:
    return arguments.json or "-" in (arguments.output, arguments.allocation_csv, arguments.payments_csv)


def deliver(result: Result, arguments: Namespace) -> None:
    if arguments.output:
        save_certificate(result.certificate, arguments.output)
    if arguments.allocation_csv:
        save_allocation(result, arguments.allocation_csv)
    if arguments.payments_csv:
        save_payments(result, arguments.payments_csv)
    if arguments.json and arguments.output != "-":
        save_certificate(result.certificate, "-")
    if is_for_a_program(arguments):
        for remark in remarks(result):
            notes.warning(remark)
    else:
        print(summary(result))


def deliver_auction(auction: Auction, arguments: Namespace) -> None:
    """Print the auction, or save it and print a summary."""
    save_auction(auction, arguments.output or "-")
    if arguments.output in (None, "-"):
        return
    if arguments.json:
        sizes = {"bidders": len(auction.bidders), "items": len(auction.items), "bids": len(auction.prices)}
        print(json.dumps({"output": arguments.output, **sizes, **auction.meta}))
    else:
        print(f"Wrote {arguments.output}: {auction.size()}.")
        for line in columns([(shown(key), shown(text)) for key, text in auction.meta.items()]):
            print(line)


def announce(arguments: Namespace) -> None:
    """Say that the output file is written, unless it went to standard output."""
    if arguments.output not in (None, "-"):
        print(json.dumps({"output": arguments.output}) if arguments.json else f"Wrote {arguments.output}.")
