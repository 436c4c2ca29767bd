"""bcap stress"""

import json
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from signal import SIGTERM, signal
from threading import current_thread, main_thread

from bcap.api.campaigns import WAIT_SECONDS, Campaign, CampaignStopped, OnProgress, Tally
from bcap.commands.endings import FAILED, FALSE, INTERRUPTED, TERMINATED, say
from bcap.commands.options import add_json, add_output, seconds, whole_number
from bcap.formats.noting import notes
from bcap.formats.numbers import readable
from bcap.formats.saving import save_auction
from bcap.views.text import columns, counted
from reference.auction import Auction
from reference.errors import InputError
from verification.numerals import exact


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--count", type=whole_number, metavar="N", help="default: 1,000, or all with --exhaustive")
    parser.add_argument("--seed", type=whole_number, default=0, metavar="S", help="default: 0")
    parser.add_argument("--exhaustive", action="store_true", help="try the smallest auctions in turn, not random ones")
    parser.add_argument(
        "--no-discounts", dest="discounts", action="store_false", help="try the auctions without discounts"
    )
    parser.add_argument(
        "--jobs",
        type=whole_number,
        default=os.cpu_count() or 1,
        metavar="J",
        help="default: one for each core",
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument(
        "--wait",
        type=seconds,
        default=WAIT_SECONDS,
        metavar="S",
        help="give up on a cluster that has had no workers for S seconds (default: %(default)s)",
    )
    add_output(parser, "AUCTION", "the first failure, shrunk (default: a new stress-failure-N.json),", kind="JSON")
    add_json(parser)


class _Terminated(BaseException):
    """SIGTERM. Like KeyboardInterrupt it is no Exception, which a case would count as its own crash."""


def run(arguments: Namespace) -> int:
    campaign = Campaign(arguments.count, arguments.seed, arguments.exhaustive, arguments.discounts)
    status, stopped = 0, None
    try:
        with _noticing_sigterm(), _progress_bar() as advance:
            campaign.run(arguments.jobs, arguments.scheduler, arguments.wait, advance)
    except CampaignStopped as error:
        status, stopped = FAILED, str(error)
    except KeyboardInterrupt:
        status, stopped = INTERRUPTED, f"{campaign.stopped()}: interrupted"
    except _Terminated:
        status, stopped = TERMINATED, f"{campaign.stopped()}: terminated"
    tally = campaign.tally
    saved = _save(tally.failures[0].auction, arguments.output) if tally.failures else None
    if arguments.json:
        print(_as_json(tally, saved, stopped))
    elif tally.auctions:
        print(_as_text(tally, saved, is_shrunk=not stopped))
    if stopped:
        say(status, stopped)
    elif crashes := _crashes(tally):
        status = say(FAILED, f"failed: bcap crashed on {counted(crashes, 'auction')}")
    return FALSE if len(tally.failures) > _crashes(tally) else status


def _save(auction: Auction, path: str | None) -> str | None:
    """Where it went. A full disk must not cost the counts, or the status of a violation."""
    names = (f"stress-failure-{number}.json" for number in count(1))
    path = path or next(name for name in names if not os.path.exists(name))
    try:
        save_auction(auction, path)
    except InputError as error:
        notes.warning("%s", error)
        return None
    return path


@contextmanager
def _noticing_sigterm() -> Iterator[None]:
    def stop(*_: object) -> None:
        raise _Terminated

    if current_thread() is not main_thread():  # only that one may handle signals
        yield
        return
    before = signal(SIGTERM, stop)
    try:
        yield
    finally:
        signal(SIGTERM, before)


@contextmanager
def _progress_bar() -> Iterator[OnProgress]:
    from tqdm import tqdm  # here, so that --help needs no dependency

    with tqdm(unit=" auctions", disable=None, leave=False) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance


def _crashes(tally: Tally) -> int:
    """The failures that show nothing to be false, such as running out of memory."""
    return sum(failure.reason.split(": ")[1:2] == ["crash"] for failure in tally.failures)


def _as_json(tally: Tally, saved: str | None, stopped: str | None) -> str:
    return json.dumps(
        {
            "auctions": tally.auctions,
            "violations": len(tally.failures),
            "counts": dict(sorted(tally.counts.items())),
            "worst": {method: {"ratio": exact(ratio), "case": case} for method, (ratio, case) in tally.worst.items()},
            "failures": [{"case": failure.case, "reason": failure.reason} for failure in tally.failures],
            "saved": saved,
            **({"stopped": stopped} if stopped else {}),
        }
    )


def _as_text(tally: Tally, saved: str | None, is_shrunk: bool) -> str:
    counts = [(name, f"{number:,}") for name, number in sorted(tally.counts.items())]
    worst = [(method, readable(ratio), f"case {case}") for method, (ratio, case) in tally.worst.items()]
    lines = [f"{counted(tally.auctions, 'auction')}, {counted(len(tally.failures), 'violation')}", ""]
    lines += [*columns(counts, numeric=[1]), "", "The worst revenue / LP1:", *columns(worst)]
    if tally.failures:
        fate = f"{'shrunk and saved' if is_shrunk else 'saved'} as {saved}" if saved else "not saved"
        lines += ["", f"Case {tally.failures[0].case}, {fate}:", tally.failures[0].reason]
    return "\n".join(lines)
