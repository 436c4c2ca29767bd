"""Seeded auctions with random trees."""

from fractions import Fraction
from functools import cache
from random import Random
from typing import NamedTuple

from tests.verification.rules.plain_tree import PlainTree
from verification.campaign.cases import auction_of
from verification.campaign.oracles import brute_force
from verification.certificate import Branch, Duals, Parts, Prices
from verification.checker import Ledger
from verification.rules.duals import DualReader
from verification.rules.tree import TreeWalk


class Case(NamedTuple):
    auction: object
    grid: object
    root: Duals
    tree: list


def random_case(number):
    """The number's last two bits choose the payment rule, and whether there is a grid."""
    random, discounts, has_grid = Random(number), number % 2 == 0, number % 4 < 2
    unit = random.choice([1, 1, Fraction(1, 6), Fraction(5, 2)])
    budgets = [random.choice([0, 3, 5, 7, 8, 11, 12, 17]) * unit for _ in range(random.randint(1, 3))]
    stock = [random.choice([0, 1, 1, 1, 2, 2, 3]) for _ in range(random.randint(1, 3))]
    bids = [
        (i, j, random.randint(0, 8) * unit, random.choice([units, units, random.randint(0, 4)]))
        for i in range(len(budgets))
        for j, units in enumerate(stock)
        if random.randrange(5)
    ]
    random.shuffle(bids)
    auction = auction_of(budgets, stock, bids, discounts=discounts)

    def a():
        return Fraction(random.randint(0, 6 if discounts else 9), 6)

    def r():
        return Fraction(random.randint(0, 9), random.choice([1, 2, 3, 5])) * unit

    def duals(here):
        share = random.choice([0, 3, 7]) / 10
        bidders = {i: random.choice([None, None, a()]) for i in here if random.random() < share}
        return Duals(bidders, {j: r() for j in auction.items if random.random() < share})

    def subtree(here, ranges, depth):
        kind = random.choice(["split", "split", "split", "prices", "parts", "leaf"]) if depth else "leaf"
        open_bids = [bid for bid, (low, high) in ranges.items() if low < high and bid[0] in here]
        if kind == "split" and open_bids:
            low, high = ranges[bid := random.choice(open_bids)]
            k = random.randrange(low, high)
            fewer, more = (subtree(here, {**ranges, bid: side}, depth - 1) for side in ((low, k), (k + 1, high)))
            return [Branch(*bid, k, k + 1), *fewer, *more]
        if kind == "prices":
            return [Prices(duals(here)), *subtree(here, ranges, depth - 1)]
        if kind == "parts":
            parts = [[] for _ in range(random.randint(1, 2))]
            for bidder in here:
                random.choice(parts).append(bidder)
            below = [node for part in parts for node in subtree(part, ranges, depth - 1)]
            return [Parts(tuple(map(tuple, parts))), *below]
        return [duals(here)]

    root = Duals({i: a() for i in auction.bidders}, {j: r() for j in auction.items})
    tree = subtree(auction.bidders, PlainTree(auction, None).whole_range, random.randint(2, 4))
    if random.randrange(2):
        tree.insert(0, Prices(Duals(dict.fromkeys(auction.bidders), {})))
    return Case(auction, Fraction(unit, random.choice([1, 1, 2])) if has_grid else None, root, tree)


def checked(auction, grid, root, tree):
    """The checker's bound for the tree, and for each leaf before it is rounded."""
    ledger, leaves = Ledger(auction, grid), []
    reader = DualReader(ledger)
    walk = TreeWalk(reader, lambda bound, _: leaves.append(bound))
    steps, _ = walk.bound(tree, reader.whole_auction(root, "duals"))
    return steps * ledger.unit, leaves


@cache
def solved_case(number):
    """The case, what `checked` must give for it, and its optimum."""
    case = random_case(number)
    plain = PlainTree(case.auction, case.grid)
    return case, (plain.bound(case.tree, case.root), plain.leaves), brute_force(case.auction)
