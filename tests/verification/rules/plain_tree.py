"""The bound that a tree proves, worked out afresh at each leaf, with bundles by enumeration.

It shares nothing with the checker but the classes of the nodes. Money is the auction's own, and not grid steps.
"""

from itertools import product

from verification.certificate import Branch, Duals, Prices


class PlainTree:
    def __init__(self, auction, grid):
        self.grid, self.discounts, self.leaves = grid, auction.discounts, []
        self.budget = dict(zip(auction.bidders, auction.budgets, strict=True))
        self.stock = dict(zip(auction.items, auction.stock, strict=True))
        self.price, self.whole_range = {}, {}
        for bidder, item, price, cap in auction.bids():
            is_dropped = price > self.budget[bidder] and not self.discounts
            self.price[bidder, item] = min(price, self.budget[bidder])
            self.whole_range[bidder, item] = 0, 0 if is_dropped else cap

    def bound(self, tree, root):
        nodes = iter(tree)
        bound = self.subtree(nodes, root.bidders, root.items, self.whole_range)
        assert next(nodes, None) is None
        return bound

    def subtree(self, nodes, a, r, ranges):
        """The keys of `a` are the bidders that are here."""
        node = next(nodes)
        if isinstance(node, Duals):
            self.leaves.append(bound := self.leaf({**a, **node.bidders}, {**r, **node.items}, ranges))
            return bound if self.grid is None else bound // self.grid * self.grid
        if isinstance(node, Prices):
            return self.subtree(nodes, {**a, **node.prices.bidders}, {**r, **node.prices.items}, ranges)
        if isinstance(node, Branch):
            low, high = ranges[bid := (node.bidder, node.item)]
            sides = (low, node.at_most), (node.at_least, high)
            return max(self.subtree(nodes, a, r, {**ranges, bid: side}) for side in sides)
        return sum(self.subtree(nodes, {i: a[i] for i in part}, dict.fromkeys(r, 0), ranges) for part in node.parts)

    def leaf(self, a, r, ranges):
        terms = [self.bundles(i, r, ranges) if a[i] is None else self.linear(i, a[i], r, ranges) for i in a]
        if any(term is None for term in terms):
            return 0
        return sum(terms) + sum(r[j] * self.left_by_others(j, a, ranges) for j in r if r[j])

    def left_by_others(self, item, bidders, ranges):
        return self.stock[item] - sum(low for (i, j), (low, _) in ranges.items() if j == item and i not in bidders)

    def linear(self, bidder, a, r, ranges):
        gains = {(i, j): price * (1 - a) - r[j] for (i, j), price in self.price.items() if i == bidder}
        return self.budget[bidder] * a + sum(max(gain * end for end in ranges[bid]) for bid, gain in gains.items())

    def bundles(self, bidder, r, ranges):
        choices = []
        for (i, j), (low, high) in ranges.items():
            if i == bidder:
                most = max(low, min(high, self.left_by_others(j, [bidder], ranges)))
                choices.append([(self.price[i, j] * x, r[j] * x) for x in range(low, most + 1)])
        surpluses = []
        for bundle in product(*choices):
            spend = sum(value for value, _ in bundle)
            if self.discounts or spend <= self.budget[bidder]:
                surpluses.append(min(spend, self.budget[bidder]) - sum(cost for _, cost in bundle))
        return max(surpluses, default=None)
