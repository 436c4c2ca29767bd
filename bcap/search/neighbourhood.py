"""The best combination of many small trades, found exactly because they link the bidders in a forest.

A link joins two bidders and has a few options: do nothing, move units of an item, or swap units of two.
A bidder's payment depends only on the options taken on its own links, so dynamic programming from the
leaves finds the best of exponentially many combinations, long chains of moves among them.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

Trade = tuple[int, int, int]  # (bid that gives, bid that takes, units)


class Option(NamedTuple):
    changes: tuple[int, int]  # in the spend of the link's lower-numbered bidder, and of the other
    bonus: int  # added to the revenue that the option appears to earn
    trades: tuple[Trade, ...]


NO_TRADE = Option((0, 0), 0, ())
Links = Mapping[int, Mapping[int, Sequence[Option]]]  # bidder -> neighbour -> the options between them
_Plan = tuple[int, tuple[int, ...]]  # what a subtree earns, and the option taken towards each child


def best_trades(links: Links, unspent: Sequence[int], fine: int = 0) -> list[Trade]:
    """`unspent[i]` is budget less spend, so bidder i pays min(0, change - unspent[i]) plus a constant.

    A bidder who ends over its budget is charged `fine`.
    """
    trades: list[Trade] = []
    parent: dict[int, int] = {}
    for root in links:
        if root in parent:
            continue
        parent[root] = root
        order = [root]
        for bidder in order:
            for other in links[bidder]:
                if other not in parent:
                    parent[other] = bidder
                    order.append(other)
        plans: dict[int, list[_Plan]] = {}
        for bidder in reversed(order):
            plans[bidder] = _plans(bidder, parent[bidder], links[bidder], plans, unspent[bidder], fine)
        taken = {root: 0}
        for bidder in order:
            children = (other for other in links[bidder] if other != parent[bidder])
            for child, choice in zip(children, plans[bidder][taken[bidder]][1], strict=True):
                taken[child] = choice
                trades += links[bidder][child][choice].trades
    return trades


def _plans(
    bidder: int,
    parent: int,
    around: Mapping[int, Sequence[Option]],
    plans: Mapping[int, list[_Plan]],
    unspent: int,
    fine: int,
) -> list[_Plan]:
    """The best plan for the bidder's subtree, for each option on the link to its parent."""
    combinations: list[tuple[int, int, tuple[int, ...]]] = [(-unspent, 0, ())]
    for child, options in around.items():
        if child != parent:
            side = bidder > child
            effects = [
                (option.changes[side], option.bonus + plan[0], (choice,))
                for choice, (option, plan) in enumerate(zip(options, plans[child], strict=True))
            ]
            combinations = [
                (excess + change, earned + gain, choices + choice)
                for excess, earned, choices in combinations
                for change, gain, choice in effects
            ]
    best = []
    for option in around.get(parent, (NO_TRADE,)):
        change = option.changes[bidder > parent]
        best.append(
            max(
                [
                    (earned + excess + change if excess + change <= 0 else earned - fine, choices)
                    for excess, earned, choices in combinations
                ]
            )
        )
    return best
