"""Observers that put Fig. 1 on the clock."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from flint import fmpq

from bcap.solving.clock import Clock
from reference.auction import Auction
from verification.monitor import Monitor


class TooLate(Exception):
    """Fig. 1 has used up the time that it was given."""


class Timekeeper:
    def __init__(self, has_time: Callable[[], bool]) -> None:
        self.has_time = has_time

    def look(self, *_: object, **__: object) -> None:
        if not self.has_time():
            raise TooLate

    transformed = started = iterated = look

    def finished(self, quantities: Mapping[int, int]) -> None:
        """What is finished is kept."""


class TimedMonitor(Monitor):
    def __init__(self, auction: Auction, lp_bound: Fraction, clock: Clock) -> None:
        self.clock = clock
        with clock.phase("monitor"):
            super().__init__(auction, lp_bound)

    def started(self, amounts: Mapping[int, fmpq]) -> None:
        with self.clock.phase("monitor"):
            super().started(amounts)

    def iterated(self, path: Sequence[int], case: int, changes: Mapping[int, fmpq]) -> None:
        with self.clock.phase("monitor"):
            super().iterated(path, case, changes)
        self.clock.report(lambda: f"iteration {self.iteration:,}")

    def finished(self, quantities: Mapping[int, int]) -> None:
        with self.clock.phase("monitor"):
            super().finished(quantities)
