"""Choosing the bid to split: the one that is expected to lower the bounds of both sides most."""

from collections.abc import Mapping

from flint import fmpq

from bcap.search.penalties import WHOLE, Pivot, Side
from reference.program import Program

LEAST_FALL = 20  # a side counts as closing at least a 20th of the gap, so that the other side's fall matters
FIRST_GUESS = WHOLE // 2  # of a side's further loss, for a single lot. With more units, one pivot is more often all.


class Forecast:
    """For each unit, a side loses what its first pivot does, and as much more as it has lost on top of that before."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.history: dict[Side, tuple[int, int]] = {}  # the further losses as shares of the price, and their count

    def best(self, fractional: Mapping[int, fmpq], pivots: Mapping[Side, Pivot], gap: fmpq) -> int:
        def promise(bid: int) -> int:
            weight, product = int((self.program.price[bid] * WHOLE / gap).floor()), 1
            for side in (bid, False), (bid, True):
                further, count = self._of(side)
                loss = _first_loss(pivots, side) + further // count
                product *= weight * loss * _distance(fractional[bid], side) + WHOLE**3 // LEAST_FALL
            return product

        return max(fractional, key=promise)

    def learn(self, side: Side, amount: fmpq, pivots: Mapping[Side, Pivot], fall: fmpq) -> None:
        loss = int((fall * WHOLE**2 / self.program.price[side[0]]).floor()) // _distance(amount, side)
        further, count = self._of(side)
        self.history[side] = further + max(0, loss - _first_loss(pivots, side)), count + 1

    def _of(self, side: Side) -> tuple[int, int]:
        return self.history.get(side) or (FIRST_GUESS // self.program.cap[side[0]] ** 2, 1)


def _distance(amount: fmpq, side: Side) -> int:
    """To the next whole number on that side, as a share of a unit, rounded up."""
    return WHOLE - int(((amount if side[1] else -amount) * WHOLE).floor()) % WHOLE


def _first_loss(pivots: Mapping[Side, Pivot], side: Side) -> int:
    return pivots[side].loss if side in pivots else 0
