"""The `bcap` command. Exit status: 0 done or verified, 1 rejected or violated, 2 bad input or usage."""

import argparse
import gc
import io
import json
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from bcap import __version__
from bcap.commands.paths import require_safe_paths
from bcap.formats.files import notes
from reference.errors import InputError
from verification.checker import Rejected
from verification.violation import InvariantViolation

# Each has a module in bcap.commands, with `configure(parser)` and `run(arguments)`.
COMMANDS = {
    "solve": "allocate the items and certify the result",
    "check": "verify a certificate without solving anything",
    "certify": "prove what an allocation earns and how far from the best it can be",
    "convert": "turn a spreadsheet into an auction file",
    "export": "write the model or the proof for another program",
    "report": "write an HTML page about an auction's result",
    "reduce": "turn a DIMACS formula into an auction",
    "decode": "turn an allocation back into a truth assignment",
    "hardness": "test the reduction end to end on a formula",
    "formula": "generate a random or planted 3-SAT formula",
    "stress": "run a seeded verification campaign",
    "errata": "run the counterexamples to the printed paper",
    "lemmas": "run the symbolic checks of the proofs",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    arguments = _parser(words[0] if words else "").parse_args(words)
    if argv is None:
        _own_the_process()
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("bcap: note: %(message)s"))
    notes.addHandler(handler)
    try:
        require_safe_paths(arguments)
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(2, f"error: {error}")
    except (Rejected, InvariantViolation) as error:
        if getattr(arguments, "json", False):
            print(json.dumps({"verified": False, "reason": str(error)}))
        return _fail(1, f"rejected: {error}")
    except KeyboardInterrupt:
        return _fail(130, "interrupted")
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _fail(2, f"error: {error.filename or 'standard output'}: {error.strerror}")
    finally:
        notes.removeHandler(handler)
    return status


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="bcap", description="Exact, checked budget-constrained auctions.")
    parser.add_argument("--version", action="version", version=f"bcap {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, job in COMMANDS.items():
        command = commands.add_parser(name, help=job, description=f"{job[0].upper()}{job[1:]}.")
        if name == chosen:  # the others stay unloaded, with all that they import
            module = import_module(f"bcap.commands.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def _own_the_process() -> None:
    """Settings that a program may choose for itself, but a library must leave alone."""
    # A large auction is millions of objects without cycles, which the collector would scan again and again.
    gc.set_threshold(1_000_000, 50, 100)
    # The warm start uses no BLAS, whose idle threads would only compete with it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")


def _fail(status: int, message: str) -> int:
    print(f"bcap: {message}", file=sys.stderr)
    return status
