"""The tree of a search, in the order of a certificate, and cut off wherever a node already proves its bound."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bcap.search.branch import Split
from bcap.search.bundles.tree import UNCHANGED, BranchAndPrice, Change, Node


class Leaf(NamedTuple):
    change: Change


class Repricing(NamedTuple):
    change: Change


class Division(NamedTuple):
    parts: Sequence[Sequence[int]]


Step = Split | Leaf | Repricing | Division


def proved_bound(search: BranchAndPrice) -> int:
    """What the checker will find. It is `search.bound`, or less if a node's bound was below its children's.

    The sides that cuts close are only known to be at most the target. That never shows: the whole auction's target
    is earned by an allocation, and a part that comes down to its cutoff has closed the node that it belongs to.
    """
    order = [search.root]
    for node in order:
        order += node.children
    bounds: dict[int, int] = {}
    for node in reversed(order):
        below = [sum(map(proved_bound, node.parts))] if node.parts else [bounds[id(child)] for child in node.children]
        bounds[id(node)] = min(node.bound, max(below, default=node.bound))
    return max(search.target, bounds[id(search.root)])


def proof_steps(search: BranchAndPrice) -> Iterator[Step]:
    bound = proved_bound(search)
    waiting: list[Node | Leaf] = [search.root]
    while waiting:
        node = waiting.pop()
        if isinstance(node, Leaf) or node.bound <= bound:
            yield Leaf(node.change)
            continue
        if node.change is not UNCHANGED and (node.change.keeps or not node.parts):  # parts start without prices
            yield Repricing(node.change)
        if node.parts:
            yield Division([list(part.market.bidders) for part in node.parts])
            for part in node.parts:
                yield from proof_steps(part)
        for cut in node.cuts:
            yield Split(cut.bid, cut.at_most)
            if cut.keeps_more:
                yield Leaf(UNCHANGED)
            else:
                waiting.append(Leaf(UNCHANGED))
        if node.split:
            yield node.split
        waiting += reversed(node.children)
