"""A verification campaign: many small auctions, through every method, against the checker and brute force."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from signal import SIG_IGN, SIGINT, signal

from bcap.solving.examination import Disagreement, Failure, Tally, examine, run_batch, shrunk
from reference.errors import InputError
from verification.campaign.cases import random_auction, small_auction, smallest_auctions

# Programs and pickles of release 0.1.0 look for all of these here.
__all__ = ["Disagreement", "Failure", "Tally", "examine", "run_batch", "stress"]

BATCH = 50
MAX_COUNT = 10_000_000  # every batch is queued at the start; for more, use more seeds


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
        tally.failures[0] = shrunk(tally.failures[0])
    return tally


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
