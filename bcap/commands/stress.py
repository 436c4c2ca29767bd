"""bcap stress"""

import json
import os
from argparse import ArgumentParser, Namespace
from itertools import count

from tqdm import tqdm

from bcap.api.campaigns import Tally, stress
from bcap.commands.options import add_json, add_output, whole_number
from bcap.formats.numbers import readable
from bcap.formats.saving import save_auction
from bcap.views.summary import columns, counted
from verification.numerals import exact


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--count", type=whole_number, metavar="N", help="default: 1,000, or all with --exhaustive")
    parser.add_argument("--seed", type=whole_number, default=0, metavar="S")
    parser.add_argument("--exhaustive", action="store_true", help="try the smallest auctions in turn, not random ones")
    parser.add_argument(
        "--jobs",
        type=whole_number,
        default=os.cpu_count() or 1,
        metavar="J",
        help="default: one for each core",
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add_output(parser, "AUCTION", "the first failure, shrunk (default: a new file named stress-failure),")
    add_json(parser)


def run(arguments: Namespace) -> int:
    with tqdm(unit=" auctions", disable=None, leave=False) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        tally = stress(
            arguments.count,
            seed=arguments.seed,
            exhaustive=arguments.exhaustive,
            jobs=arguments.jobs,
            scheduler=arguments.scheduler,
            on_progress=advance,
        )
    saved = None
    if tally.failures:
        names = (f"stress-failure-{number}.json" for number in count(1))
        saved = arguments.output or next(name for name in names if not os.path.exists(name))
        save_auction(tally.failures[0].auction, saved)
    print(_as_json(tally, saved) if arguments.json else _as_text(tally, saved))
    return int(bool(tally.failures))


def _as_json(tally: Tally, saved: str | None) -> str:
    return json.dumps(
        {
            "auctions": tally.auctions,
            "violations": len(tally.failures),
            "counts": dict(sorted(tally.counts.items())),
            "worst": {method: {"ratio": exact(ratio), "case": case} for method, (ratio, case) in tally.worst.items()},
            "failures": [{"case": failure.case, "reason": failure.reason} for failure in tally.failures],
            "saved": saved,
        }
    )


def _as_text(tally: Tally, saved: str | None) -> str:
    counts = [(name, f"{number:,}") for name, number in sorted(tally.counts.items())]
    worst = [(method, readable(ratio), f"case {case}") for method, (ratio, case) in tally.worst.items()]
    lines = [f"{counted(tally.auctions, 'auction')}, {counted(len(tally.failures), 'violation')}", ""]
    lines += [*columns(counts, numeric=[1]), "", "The worst revenue / LP1:", *columns(worst)]
    if tally.failures:
        lines += [
            "",
            f"Case {tally.failures[0].case}, shrunk and saved as {saved}:",
            tally.failures[0].reason,
        ]
    return "\n".join(lines)
