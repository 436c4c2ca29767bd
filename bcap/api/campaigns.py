"""A verification campaign: many small auctions, through every method, against the checker and brute force."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from signal import SIG_IGN, SIGINT, signal

from bcap.solving.clock import Clock
from reference.auction import Auction
from reference.errors import InputError
from verification.campaign.cases import random_auction, shrink, small_auction, smallest_auctions
from verification.campaign.oracles import NoOpinion, brute_force
from verification.checker import Rejected
from verification.violation import InvariantViolation

BATCH = 50
MAX_COUNT = 10_000_000  # every batch is queued at the start; for more, use more seeds


class Disagreement(Exception):
    """Brute force contradicts a certificate."""


@dataclass(frozen=True, order=True)
class Failure:
    case: int
    reason: str
    auction: Auction = field(compare=False)  # shrunk, if it is the first failure of a campaign


@dataclass
class Tally:
    """Adding tallies gives the same sum in any order, so the result does not depend on who ran what."""

    auctions: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    worst: dict[str, tuple[Fraction, int]] = field(default_factory=dict)  # method -> (revenue / LP1, case)
    failures: list[Failure] = field(default_factory=list)

    def add(self, other: "Tally") -> None:
        self.auctions += other.auctions
        self.counts += other.counts
        self.worst.update({method: min(low, self.worst.get(method, low)) for method, low in other.worst.items()})
        self.failures = sorted(self.failures + other.failures)


def stress(
    count: int | None = None,
    *,
    seed: int = 0,
    exhaustive: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[int, int], object] = lambda done, count: None,
) -> Tally:
    """Try `count` random auctions (default 1,000), or the first `count` of the smallest ones (default all)."""
    if jobs < 1 or not (count is None or 1 <= count <= MAX_COUNT):
        raise InputError(f"the number of jobs must be at least 1, and the count from 1 to {MAX_COUNT:,}")
    count = min(count or MAX_COUNT, len(smallest_auctions())) if exhaustive else count or 1000
    batches = [range(start, min(start + BATCH, count)) for start in range(0, count, BATCH)]
    work = partial(run_batch, small_auction if exhaustive else partial(random_auction, seed))
    tally = Tally()
    for part in _on_cluster(work, batches, scheduler) if scheduler else _locally(work, batches, jobs):
        tally.add(part)
        on_progress(tally.auctions, count)
    if tally.failures:
        tally.failures[0] = _shrunk(tally.failures[0])
    return tally


def run_batch(make: Callable[[int], Auction], cases: range) -> Tally:
    tally = Tally()
    for case in cases:
        auction = make(case)
        try:
            tally.add(examine(auction, case))
        except Exception as error:  # a crash is a finding too
            tally.add(Tally(1, failures=[Failure(case, _reason(error), auction)]))
    return tally


def examine(auction: Auction, case: int = 0) -> Tally:
    """Each method's certificate passes the checker, which also holds it to that method's guarantee."""
    from bcap.solving.pipeline import Run  # loaded late, so that checking needs no dependency

    run = Run(auction, Clock(), warm_start=False)
    results = {"paper": run.certified("paper", run.figure1(monitor=True, explain=True))}
    results["chord"] = run.certified("chord", run.chord())
    run.improve(until_deadline=False)
    results["best"] = run.certified("best", run.quantities)
    run.branch()
    results["optimal"] = final = run.certified("optimal", run.quantities)

    counts: Counter[str] = Counter()
    if trace := run.trace:
        counts.update(move.name for move in trace.first_moves)
        counts.update(move.name for iteration in trace.iterations for move in iteration.moves)
        counts.update(f"case {iteration.case} of Fig. 1" for iteration in trace.iterations)
    counts["branch trees"] += bool(final.certificate.tree)
    try:
        if not final.revenue == (optimum := brute_force(auction)) == final.upper_bound:
            raise Disagreement(f"the optimum is {optimum}, but bcap proves {final.revenue} to {final.upper_bound}")
        counts["optima confirmed by brute force"] += 1
    except NoOpinion:
        counts["too large for brute force"] += 1
    worst = {method: (result.revenue / result.lp_bound, case) for method, result in results.items() if result.lp_bound}
    return Tally(1, counts, worst)


def _reason(error: Exception) -> str:
    kind = error.invariant if isinstance(error, InvariantViolation) else type(error).__name__
    is_finding = isinstance(error, InvariantViolation | Rejected | Disagreement)
    return f"{kind}: {error}" if is_finding else f"{kind}: crash: {error}"


def _shrunk(failure: Failure) -> Failure:
    def failure_of(auction: Auction) -> Failure | None:
        found = run_batch(lambda _: auction, range(failure.case, failure.case + 1)).failures
        return found[0] if found and found[0].reason.split(":")[0] == failure.reason.split(":")[0] else None

    return failure_of(shrink(failure.auction, lambda auction: failure_of(auction) is not None)) or failure


def _locally(work: Callable[[range], Tally], batches: Sequence[range], jobs: int) -> Iterator[Tally]:
    if min(jobs, len(batches)) == 1:
        yield from map(work, batches)
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # The workers leave Ctrl-C to this process, which then cancels what has not started.
    pool = ProcessPoolExecutor(min(jobs, len(batches)), get_context("spawn"), signal, (SIGINT, SIG_IGN))
    try:
        yield from pool.map(work, batches)
    finally:
        pool.shutdown(cancel_futures=True)


def _on_cluster(work: Callable[[range], Tally], batches: Sequence[range], address: str) -> Iterator[Tally]:
    """Dask gives the batches of a lost worker to the others."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError('--scheduler needs Dask: run pip install ".[cluster]" in a clone of bcap') from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address}: {error}") from None
    with client:
        for future in as_completed(client.map(work, batches, pure=False)):
            yield future.result()
