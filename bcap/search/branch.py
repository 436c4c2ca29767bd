"""Branch and bound on the exact simplex. The tree that it leaves behind is a proof of its bound."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from flint import fmpq

from bcap.search.penalties import first_pivots
from bcap.search.splitting import Forecast
from bcap.search.tidy import rounded
from reference.lp.basis import Start
from reference.lp.simplex import Optimum, solve_lp
from reference.program import Program
from reference.rational import ONE, ZERO, is_whole

Ranges = Mapping[int, tuple[int, int]]  # bid -> (low, high), for the bids that have been branched on
# Rounding is a large share of a node's work, and seldom gains later on.
# So after so many nodes, only one in so many gets it.
ALL_ROUNDED, LATER_ROUNDED = 500, 8


class Split(NamedTuple):
    """The bid's quantity is at most `at_most` in the first subtree, and more in the second."""

    bid: int
    at_most: int


@dataclass(slots=True)
class Node:
    value: fmpq
    bound: fmpq  # the value, rounded down to the grid
    duals: Sequence[fmpq | None]
    split: Split | None = None
    children: list["Node"] = field(default_factory=list)


class Open(NamedTuple):
    """A node that waits to be split, in the order: weakest bound first, then newest."""

    priority: tuple[fmpq, int]
    node: Node
    ranges: Ranges
    fractional: Mapping[int, fmpq]
    duals: Sequence[fmpq]
    basis: Start


class BranchAndBound:
    def __init__(self, program: Program, optimum: Optimum, quantities: Mapping[int, int]) -> None:
        self.program = program
        self.best, self.revenue = dict(quantities), program.revenue(quantities)
        self.open: list[Open] = []
        self.ages = count()
        self.nodes = 0
        self.forecast = Forecast(program)
        self.root = self._admit(program, optimum, {})

    @property
    def bound(self) -> fmpq:
        """No allocation earns more."""
        return max(self.revenue, self.open[0].node.bound) if self.open else self.revenue

    def offer(self, quantities: Mapping[int, int]) -> None:
        if (revenue := self.program.revenue(quantities)) > self.revenue:
            self.best, self.revenue = dict(quantities), revenue

    def step(self) -> None:
        """Split the node with the weakest bound. There is one as long as `bound` exceeds `revenue`."""
        _, node, ranges, fractional, duals, basis = heappop(self.open)
        program, gap = self.program, node.value - self.revenue
        pivots = first_pivots(restrict(program, ranges), duals, basis, fractional)
        bid = self.forecast.best(fractional, pivots, gap)
        low, high = ranges.get(bid, (0, program.cap[bid]))
        node.split = Split(bid, at_most := low + int(fractional[bid].floor()))
        for side, ends in ((bid, False), (low, at_most)), ((bid, True), (at_most + 1, high)):
            start = pivots[side].made(basis, side) if side in pivots else basis
            node.children.append(child := self._child(node, {**ranges, bid: ends}, start))
            self.forecast.learn(side, fractional[bid], pivots, min(gap, node.value - child.value))

    def _child(self, node: Node, ranges: Ranges, start: Start) -> Node:
        # One more unit than the floor still fits the stock, which is whole, but without discounts may break a budget.
        if over := self.program.overspenders({bid: low for bid, (low, _) in ranges.items()}):
            # No allocation is here, which the checker sees from this bidder's bundles.
            return Node(ZERO, ZERO, [None if v == over[0] else dual for v, dual in enumerate(node.duals)])
        rest = restrict(self.program, ranges)
        return self._admit(rest, solve_lp(rest, start), ranges)

    def proof(self) -> Iterator[Split | Sequence[fmpq | None]]:
        """The tree in preorder, with duals as leaves, cut off wherever a node already proves `bound`."""
        bound, stack = self.bound, [self.root]
        while stack:
            node = stack.pop()
            if node.split is None or node.bound <= bound:
                yield node.duals
            else:
                yield node.split
                stack += reversed(node.children)

    def _admit(self, rest: Program, optimum: Optimum, ranges: Ranges) -> Node:
        """Make the node for `ranges`, whose program `rest` has this optimum."""
        program = self.program
        fixed = {bid: low for bid, (low, _) in ranges.items() if low}
        value = program.revenue(fixed) + optimum.value
        # A bidder whose budget is used up pays exactly that, which is what a = 1 says.
        duals = [ONE if v < program.bidder_count and not rest.limit[v] else d for v, d in enumerate(optimum.duals)]
        node = Node(value, program.round_down(value), duals)
        self.nodes += 1
        if node.bound <= self.revenue:
            return node
        fractional = {bid: amount for bid, amount in optimum.amounts.items() if not is_whole(amount)}
        if not fractional or self.nodes < ALL_ROUNDED or self.nodes % LATER_ROUNDED == 0:
            quantities = rounded(rest, optimum.amounts)
            quantities.update({bid: low + quantities.get(bid, 0) for bid, low in fixed.items()})
            self.offer(quantities)
        if node.bound > self.revenue:  # so the optimum is fractional: rounding would have kept a whole one
            heappush(self.open, Open((-node.bound, -next(self.ages)), node, ranges, fractional, duals, optimum.basis))
        return node


def restrict(program: Program, ranges: Ranges) -> Program:
    """What is left to decide once each bid in `ranges` has been given its `low`."""
    limit, cap = list(program.limit), list(program.cap)
    for bid, (low, high) in ranges.items():
        cap[bid] = high - low
        if low:
            limit[program.item[bid]] -= low
            limit[program.bidder[bid]] = max(ZERO, limit[program.bidder[bid]] - program.price[bid] * low)
    return program.with_limits(limit, cap)
