"""A fractional solution A, with its residual graph R(A), as section 3 and Fig. 1 change it."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from flint import fmpq

from reference.forest import Forest
from reference.observer import Observer
from reference.program import Program
from reference.rational import is_whole

Path = Sequence[int]  # vertices of R(A), bidders and items by turns


class Solution:
    """The discount d is not stored: by repair 5 it is always max(0, -slack).

    The exception is step s3.2, where one bidder, `discounted`, has d = (1 - p)D. It can never spend all of
    that (proofs.md), so it simply counts as unsatisfied, and every amount stays rational.
    """

    def __init__(self, program: Program, amounts: Mapping[int, fmpq], observers: Sequence[Observer] = ()) -> None:
        self.program = program
        self.observers = observers
        # What is won at price 0 earns nothing and has no exchange ratio, so it goes back on the shelf.
        self.amounts = {bid: amount for bid, amount in amounts.items() if program.price[bid]}
        self.slack = list(program.limit)  # unspent budget, or unsold stock
        self.edges: dict[int, dict[int, int]] = {}  # R(A), as vertex -> neighbour -> bid
        for bid, amount in self.amounts.items():
            bidder, item = program.bidder[bid], program.item[bid]
            self.slack[bidder] -= program.price[bid] * amount
            self.slack[item] -= amount
            if not is_whole(amount):
                self.edges.setdefault(bidder, {})[item] = bid
                self.edges.setdefault(item, {})[bidder] = bid
        self.discounted: int | None = None
        self.forest: Forest | None = None  # set once R(A) has no cycle; it never gains an edge
        self.unsettled = dict.fromkeys(self.edges)  # vertices whose trees may not be simple
        self.changes: dict[int, fmpq] = {}  # since the last report to the observers

    def has_room(self, vertex: int) -> bool:
        """Is this an unsatisfied bidder, or an item that is not sold out?"""
        return self.slack[vertex] > 0 or vertex == self.discounted

    def money_left(self, bidder: int) -> fmpq | None:
        """D + d - spend for an unsatisfied bidder; None where the discount puts it out of reach."""
        return None if bidder == self.discounted else self.slack[bidder]

    def bids_on(self, path: Path) -> list[int]:
        return [self.edges[here][there] for here, there in pairwise(path)]

    def prices_on(self, path: Path) -> list[fmpq]:
        return [self.program.price[bid] for bid in self.bids_on(path)]

    def set_discounted(self, bidder: int | None) -> None:
        before, self.discounted = self.discounted, bidder
        self.unsettled.update((vertex, None) for vertex in (before, bidder) if vertex is not None)

    def shift(self, bid: int, change: fmpq) -> None:
        """Change the amount of an edge of R(A). The edge goes if the amount becomes whole."""
        self.move_along((self.program.bidder[bid], self.program.item[bid]), [self.amounts[bid] + change])

    def move_along(self, path: Path, amounts: Sequence[fmpq]) -> None:
        """Give the path's edges new amounts, which change the spend or sales of its two ends only (Lemma 1)."""
        bids = self.bids_on(path)
        for end in 0, -1:
            vertex, bid = path[end], bids[end]
            change = amounts[end] - self.amounts[bid]
            self.slack[vertex] -= self.program.price[bid] * change if self.program.is_bidder(vertex) else change
        self.unsettled[self.program.bidder[bids[0]]] = self.unsettled[self.program.item[bids[0]]] = None
        for position, (bid, amount) in enumerate(zip(bids, amounts, strict=True)):
            self.amounts[bid] = self.changes[bid] = amount
            if is_whole(amount):
                self.unsettled[path[position]] = self.unsettled[path[position + 1]] = None
                self._remove_edge(bid)
        self.unsettled[path[-1]] = None

    def take_changes(self) -> dict[int, fmpq]:
        changes, self.changes = self.changes, {}
        return changes

    def _remove_edge(self, bid: int) -> None:
        bidder, item = self.program.bidder[bid], self.program.item[bid]
        del self.edges[bidder][item], self.edges[item][bidder]
        if self.forest:
            self.forest.split(bidder, item)
