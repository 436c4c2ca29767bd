"""Propositions D and I: a tree of splits, prices and parts, whose leaves cover every allocation.

Each rule is a generator. It yields a region for each of its subtrees, is sent that subtree's bound, leaves the
region as it found it, and returns its own bound. So a tree of any depth needs no recursion.
"""

from collections.abc import Callable, Generator, Sequence
from fractions import Fraction

from verification.certificate import Branch, Duals, Node, Number, Parts, Prices, uses_new_rules
from verification.numerals import brief
from verification.rules.duals import DualReader
from verification.rules.region import Region
from verification.rules.verdicts import Rejected
from verification.rules.work import STEPS_TO_COPY

Bound = tuple[Number, str]  # in grid steps and rounded down, with the node that sets it
Rule = Generator[Region, Bound, Bound]


class TreeWalk:
    def __init__(self, reader: DualReader, on_leaf: Callable[[Fraction, str], object] | None = None) -> None:
        self.reader, self.accounts, self.on_leaf = reader, reader.accounts, on_leaf
        self.allowance = reader.accounts.allowance

    def bound(self, tree: Sequence[Node], region: Region) -> Bound:
        if uses_new_rules(tree):  # version 1 has no limit on steps: it takes at most its leaves times the bids
            self.allowance.start()
        waiting: list[Rule] = []
        for k, node in enumerate(tree):
            self.allowance.earn(1)
            if isinstance(node, Duals):
                bound = self._leaf(node, region, f"tree[{k}]")
            else:
                waiting.append(self._rule(node, region, f"tree[{k}]"))
                region = next(waiting[-1])
                continue
            while waiting:
                try:
                    region = waiting[-1].send(bound)
                    break
                except StopIteration as finished:
                    bound = finished.value
                    waiting.pop()
            else:
                if k + 1 < len(tree):
                    raise Rejected(f"tree[{k + 1}]: this node follows the end of the tree")
                return bound
        raise Rejected("tree: a branch is missing, so some allocations are not covered")

    def _rule(self, node: Branch | Prices | Parts, region: Region, where: str) -> Rule:
        if isinstance(node, Branch):
            return self._split(node, region, where)
        return self._prices(node, region, where) if isinstance(node, Prices) else self._parts(node, region, where)

    def _leaf(self, node: Duals, region: Region, where: str) -> Bound:
        undo = self._reprice(node, region, where)
        steps = region.bound()
        undo()
        if self.on_leaf:
            self.on_leaf(steps * self.accounts.unit, f"the leaf {where}")
        steps = self.accounts.round_down(steps)
        self.allowance.pay_for(steps.numerator, steps.numerator)  # for comparing it with the other leaves
        return steps, f"the leaf {where}"

    def _prices(self, node: Prices, region: Region, where: str) -> Rule:
        undo = self._reprice(node.prices, region, where)
        bound = yield region
        undo()
        return bound

    def _split(self, node: Branch, region: Region, where: str) -> Rule:
        bid = self.accounts.bid_number(node.bidder, node.item, where)
        if self.reader.bidder[node.bidder] not in region.keep:
            raise Rejected(f"{where}: {node.bidder!r} is not in this part")
        if node.at_most.denominator != 1 or node.at_least.denominator != 1:
            raise Rejected(f"{where}: the split is fractional")
        if node.at_least != node.at_most + 1:
            raise Rejected(f"{where}: the branches leave a gap or overlap; at_least must be at_most + 1")
        low, high = region.ranges.low[bid], region.ranges.high[bid]
        if not low <= node.at_most < high:
            raise Rejected(f"{where}: the split lies outside the bid's range, {brief(low)} to {brief(high)}")
        region.narrow(bid, low, int(node.at_most))
        fewer = yield region
        region.narrow(bid, int(node.at_least), high)
        more = yield region
        region.narrow(bid, low, high)
        return max(fewer, more)

    def _parts(self, node: Parts, region: Region, where: str) -> Rule:
        """Any partition of the bidders is sound. It loses nothing if no two parts compete for an item."""
        parts = [[self.reader.bidder.get(name, -1) for name in names] for names in node.parts]
        if not parts or sorted(i for part in parts for i in part) != sorted(region.keep):
            raise Rejected(f"{where}: the parts must name each bidder that is here exactly once")
        self.allowance.earn(len(region.keep))
        steps: Number = 0
        for part in parts:
            self.allowance.spend(STEPS_TO_COPY * sum(len(self.accounts.bids_of[i]) for i in part))
            more, _ = yield Region(self.accounts, region.ranges, {i: region.keep[i] for i in part})
            steps = self.allowance.plus(steps, more)
        return steps, f"the parts at {where}"

    def _reprice(self, duals: Duals, region: Region, where: str) -> Callable[[], None]:
        """Put the duals in force, and return the way to take them back."""
        keep, cost = self.reader.read(duals, where)
        if outside := [name for name in duals.bidders if self.reader.bidder[name] not in region.keep]:
            raise Rejected(f"{where}: {outside[0]!r} is not in this part")
        self.allowance.earn(len(keep) + len(cost))
        before = {i: region.keep[i] for i in keep}, {j: region.cost[j] for j in cost}
        region.reprice(keep, cost)
        return lambda: region.reprice(*before)
