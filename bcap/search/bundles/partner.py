"""A second process, which searches neighbourhoods on another core and trades allocations with the first.

It only proposes, so if it fails to start, or dies, the search goes on without it.
"""

import gc
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any

from bcap.search.bundles.market import Market
from bcap.search.bundles.mixture import Mixture
from bcap.search.bundles.neighbourhoods import Neighbourhoods
from bcap.search.bundles.pricing import Limit


class Channel:
    """Pickles over a pair of pipes. Threads do the waiting, and only the latest message is of interest."""

    def __init__(self, source: IO[bytes], sink: IO[bytes]) -> None:
        self.inbox, self.outbox, self.is_open = SimpleQueue[Any](), SimpleQueue[bytes](), True
        self.sent = 0  # the revenue that the other side knows of
        Thread(target=self._read, args=(source,), daemon=True).start()
        Thread(target=self._write, args=(sink,), daemon=True).start()

    def trade(self, search: Neighbourhoods) -> None:
        """Take in the other side's allocation, and send this one if it is news."""
        while not self.inbox.empty():
            revenue, bundles = self.inbox.get()
            self.sent = max(self.sent, revenue)
            if self.inbox.empty():
                search.merge(bundles)
        if search.revenue > self.sent and self.outbox.empty():
            self.sent = search.revenue
            self.outbox.put(pickle.dumps((search.revenue, search.bundles)))

    def _read(self, source: IO[bytes]) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), source:
            while True:
                self.inbox.put(pickle.load(source))
        self.is_open = False

    def _write(self, sink: IO[bytes]) -> None:
        with suppress(OSError), sink:
            while message := self.outbox.get():
                sink.write(message)
                sink.flush()


class Partner:
    def __init__(self, market: Market, root: Mixture) -> None:
        # In a session of its own it does not hear Ctrl-C. It ends when its input does.
        self.process = process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )
        self.channel = Channel(process.stdout, process.stdin)  # type: ignore[arg-type]
        whole_numbers = replace(market, program=replace(market.program, limit=(), price=()))
        self.channel.outbox.put(pickle.dumps((whole_numbers, root)))

    def close(self) -> None:
        self.process.kill()
        self.channel.outbox.put(b"")
        self.process.wait()


def has_spare_core() -> bool:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return cores > 1 and bool(sys.executable) and not getattr(sys, "frozen", False)


def serve() -> None:
    gc.set_threshold(100_000)  # a large market is millions of objects without cycles
    market, root = pickle.load(sys.stdin.buffer)
    channel = Channel(sys.stdin.buffer, sys.stdout.buffer)
    search = Neighbourhoods(market, root, Limit(lambda: channel.is_open), seed=1)
    while channel.is_open:
        channel.trade(search)
        search.step()


if __name__ == "__main__":
    serve()
