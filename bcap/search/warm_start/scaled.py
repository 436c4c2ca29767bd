"""LP1 in floats. Each item is measured in money at its highest price, so prices and duals lie in [0, 1]."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from reference.program import Program
from reference.rational import to_ratios

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass
class Point:
    amount: Floats
    a: Floats
    r: Floats


@dataclass(frozen=True)
class Scaled:
    bidder: Indices
    item: Indices
    price: Floats
    cap: Floats  # infinite where the stock enforces it
    size: Floats  # the most that a bid could take
    budget: Floats
    stock: Floats

    @classmethod
    def of(cls, program: Program) -> "Scaled":
        price, limit = _floats(program.price), _floats(program.limit)
        bidder, item = np.array(program.bidder), np.array(program.item) - program.bidder_count
        budget, stock = limit[: program.bidder_count], limit[program.bidder_count :]
        cap = np.array(program.cap, dtype=np.float64)
        highest = np.full(len(stock), np.finfo(np.float64).tiny)
        np.maximum.at(highest, item, price)
        share = price / highest[item]
        size = np.fmin(np.minimum(cap, stock[item]) * highest[item], budget[bidder] / share)
        cap = np.where(cap < stock[item], cap * highest[item], np.inf)
        return cls(bidder, item, share, cap, np.where(price > 0, size, 0), budget, stock * highest)

    def origin(self) -> Point:
        return Point(np.zeros_like(self.price), np.zeros_like(self.budget), np.zeros_like(self.stock))

    def slacks(self, amount: Floats) -> tuple[Floats, Floats]:
        spent, sold = (
            add_up(self.bidder, self.price * amount, self.budget),
            add_up(self.item, amount, self.stock),
        )
        return self.budget - spent, self.stock - sold

    def leeway(self, point: Point) -> Floats:
        """How far each column, the bids and then the slacks, is from its nearest bound."""
        unspent, unsold = self.slacks(point.amount)
        bids = np.minimum(point.amount, self.cap - point.amount)
        return np.concatenate([bids, np.where(point.a > 0, 0, unspent), np.where(point.r > 0, 0, unsold)])


def add_up(row: Indices, terms: Floats, like: Floats) -> Floats:
    """The sum of the terms in each row, for as many rows as `like` has."""
    return np.asarray(np.bincount(row, terms, len(like)), dtype=np.float64)


def _floats(values: Sequence[fmpq]) -> Floats:
    return np.array([top / bottom for top, bottom in to_ratios(values)])
